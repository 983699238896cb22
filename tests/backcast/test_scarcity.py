"""ERCOT's formula in scarcity, and what an assumed lambda does to it."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from ordc import Scenario
from ordc.backcast import backcast, read_history

# ERCOT's hourly means for 2021-02-16, hours beginning 08 to 13, at second hand. The price sat at the cap,
# so lambda is inferred as 9,000 less the online and the reliability deployment adder.
PUBLISHED = np.array([4160.40, 915.04, 308.53, 116.54, 379.35, 32.75])
LAMBDAS = np.array([1733.88, 1446.52, 1131.16, 838.86, 1127.98, 827.78])


def test_six_published_hours_of_storm_uri(ercot_data):
    uri = read_history(ercot_data / "uri_2021_interval_reserve.csv")
    hours = backcast(uri, from_date="2021-02-16", to_date="2021-02-16").history[8 * 12 : 14 * 12]
    with_lambda = replace(hours, values=hours.values | {"lambda": LAMBDAS.repeat(12)})
    ours, assumed = (backcast(h).adders("ercot-actual").reshape(6, 12).mean(1) for h in (with_lambda, hours))
    assert ours.mean() == approx(PUBLISHED.mean(), rel=0.002)
    # The table in docs/backcast.md. Single hours miss by more than their mean does.
    assert (100 * (ours / PUBLISHED - 1)).round(1).tolist() == [0.2, -3.2, -2.8, -0.9, 9.2, -39.1]
    assert assumed.mean() == approx(1191.11, abs=0.01)


def test_the_formula_by_hand_at_those_lambdas(history_of):
    """The reserves are made up, so this checks the arithmetic and not ERCOT's published adders."""
    reserves = [1900, 2500, 3300, 4000, 4600, 6200]
    rows = (f"2021-02-16 {8 + n:02}:00,{reserves[n]},60,{LAMBDAS[n]}" for n in range(6))
    lines, keys = ["time,online,offline,lambda", *rows], {"actual_mean_mw": 900, "actual_sd_mw": 1200}

    def chance(excess_mw, mean, sd):
        return 1 if excess_mw <= 0 else 1 - NormalDist(mean, sd).cdf(excess_mw)

    shares = np.array([chance(mw - 2000, 450, 848.4) + chance(mw - 1940, 900, 1200) for mw in reserves]) / 2
    assert backcast(history_of(*lines), **keys).adders("ercot-actual") == approx((9000 - LAMBDAS) * shares)
    assumed = backcast(history_of(*lines, column_lambda="none"), **keys)
    assert assumed.adders("ercot-actual") == approx(8950 * shares)


@pytest.mark.parametrize(
    ("lines", "assumed"),
    [
        (("time,reserve", "2022-07-01 12:00,1000", "2022-07-01 13:00,30000"), True),
        (("time,reserve", "2022-07-01 12:00,30000", "2022-07-01 13:00,30000"), False),
        (("time,reserve,lambda", "2022-07-01 12:00,1000,", "2022-07-01 13:00,30000,20"), True),
        (("time,reserve,lambda", "2022-07-01 12:00,1000,900", "2022-07-01 13:00,30000,"), False),
        (("time,reserve,lambda", "2024-07-01 12:00,1000,", "2024-07-01 13:00,30000,20"), True),
    ],
)
def test_lambda_is_marked_only_where_it_is_assumed_in_scarcity(history_of, lines, assumed):
    result = backcast(history_of(*lines), Scenario(markets="pjm"), b_plus=True)
    marks = {name: totals.assumes_lambda for name, totals in result.totals.items()}
    assert marks == {"ercot-actual": assumed, "ercot-b-plus": assumed, "pjm": False}
    assert any("too high" in warning for warning in result.warnings[:1]) == assumed
    assert {row.totals.assumes_lambda for row in result.b_plus_grid if row.minimum_mw} == {assumed}
