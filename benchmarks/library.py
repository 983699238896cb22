"""`ordc.compare` for the seven markets, on the paper's system and on one ten times its size.

Median CPU time of 200 turns each. Each turn validates a `Scenario` with a new outage rate, so both sloped
curves are drawn anew. The larger system has ten times the load, the capacity and every requirement.
"""

from benchmarks.harness import Figure, median_seconds
from benchmarks.usual import TENFOLD, outage_rate
from ordc import Scenario, compare


def measure() -> list[Figure]:
    ours, tenfold = median_seconds(
        lambda number: compare(Scenario(outage_rate=outage_rate(number))),
        lambda number: compare(Scenario(outage_rate=outage_rate(number), **TENFOLD)),
        rounds=200,
    )
    return [Figure.ratio("ordc.compare, ten times the system / the paper's", tenfold, ours, at_most=1.5)]
