"""A year under each of a scenario's markets: `ordc.outcomes`, and its result."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ordc.adequacy import notes
from ordc.adequacy.keys import OutcomeKeys
from ordc.adequacy.load import Load, shaped_load
from ordc.adequacy.outcome import NUMBERS, Outcome, Study, outcomes_on
from ordc.adequacy.supply import Fleet, with_default_rate
from ordc.adequacy.system import System
from ordc.analysis.status_quo import set_against
from ordc.curves.tree import Market
from ordc.markets import operator_of
from ordc.markets.load_shapes import AVERAGE, load_shapes
from ordc.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go


@dataclass(frozen=True, eq=False)
class Outcomes:
    """The result of `ordc.outcomes`, which defines each market's numbers.

    Attributes
    ----------
    scenario : Scenario
        The markets and their assumptions.
    reserve_margin : float
        The margin at which the results are, as a share of the peak.
    markets : dict
        Each market's results by id, as attributes such as `cost_to_load`.
    against : dict
        By the id of each market that is set against another, the results of that other.
    notes : tuple of str
        What the numbers rest on and leave out.
    """

    scenario: Scenario
    keys: OutcomeKeys
    status_quo: str
    load: Load | None
    fleet: Fleet | None
    reserve_margin: float
    markets: dict[str, Outcome]
    against: dict[str, Outcome]

    @property
    def originals(self) -> dict[str, Outcome]:
        """Those of `against` that are the originals of edited markets."""
        return {name: old for name, old in self.against.items() if old.market.id == name}

    @property
    def is_own_size(self) -> bool:
        """Whether rule sets have their operators' loads. A user's load or fleet is one system for all."""
        return self.scenario.requirements == "own" and not (self.load or self.fleet)

    @property
    def studies(self) -> list[Study]:
        """One for each system: several only at the operators' own size."""
        return list(dict.fromkeys(outcome.study for outcome in self.markets.values()))

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(notes.all_notes(self))

    def records(self) -> list[dict[str, Any]]:
        """A flat record for each market. If any is set against another, all have the differences' keys."""
        records = []
        for name, outcome in self.markets.items():
            record = {"market": name, **outcome.results()}
            if self.against:
                other = self.against.get(name)
                change = outcome.less(other) if other else dict.fromkeys(NUMBERS)
                record["against"] = other.market.id if other else None
                record |= {f"{key}_change": value for key, value in change.items()}
            records.append(record)
        return records

    def to_frame(self) -> "pd.DataFrame":
        """A row for each market, with the columns `market` and the results. A missing number is NaN.

        Where markets are set against others, `against` and each `<result>_change` follow.
        """
        import pandas as pd

        frame = pd.DataFrame(self.records())
        return frame.astype({key: float for key in frame if str(key).removesuffix("_change") in NUMBERS})

    def figure(self) -> "go.Figure":
        """A Plotly figure of a new peaker's earnings against the reserve margin, with each break-even."""
        from ordc.plotting.plotly_figure import notebook_figure
        from ordc.views.outcomes.charts import earnings_chart

        return notebook_figure(earnings_chart(self))

    def __repr__(self) -> str:
        return f"<Outcomes of {', '.join(self.markets)} at a reserve margin of {self.reserve_margin:.1%}>"


def _load_of(market: Market, scenario: Scenario, shape: str) -> Load:
    """The scenario's load or, at own size, that of the market's operator, as far as it is known."""
    operator = operator_of(market) if scenario.requirements == "own" else None
    if operator is None:
        return shaped_load(shape, scenario.load_mw)
    shape = operator.id if operator.id in load_shapes() else AVERAGE
    return shaped_load(shape, operator.peak_mw or scenario.load_mw)


def yearly_outcomes(
    scenario: Scenario,
    keys: OutcomeKeys,
    status_quo: str = "",
    load: Load | None = None,
    fleet: Fleet | None = None,
) -> Outcomes:
    """Work out every compared market, the status quo, and the originals of edited markets."""
    ids = scenario.market_ids
    ids = ids if status_quo in ("", *ids) else (status_quo, *ids)
    markets = {(name, False): scenario.market(name) for name in ids}
    others = {name: other for name in ids if (other := set_against(scenario, name, status_quo))}
    markets |= {(name, True): other for name, other in others.items() if other.id == name}

    fleet = fleet and with_default_rate(fleet, keys.forced_outage_rate)
    margin = keys.reserve_margin
    if fleet and not keys.states_margin:
        margin = fleet.capacity_mw / (load.peak_mw if load else scenario.load_mw) - 1

    by_load: dict[Load, list[tuple[str, bool]]] = {}
    common = load or (fleet and shaped_load(keys.load_shape, scenario.load_mw))
    for row, market in markets.items():
        by_load.setdefault(common or _load_of(market, scenario, keys.load_shape), []).append(row)
    found: dict[tuple[str, bool], Outcome] = {}
    for shared, rows in by_load.items():
        system = System(shared, keys.peak_uncertainty, scenario.unit_mw, keys.forced_outage_rate, fleet)
        rules = [markets[row] for row in rows]
        curves = [market.premium(scenario) for market in rules]
        found |= zip(rows, outcomes_on(system, margin, keys.new_entry_cost, rules, curves), strict=True)
    against = {name: found[other.id, other.id == name] for name, other in others.items()}
    results = {name: found[name, False] for name in ids}
    return Outcomes(scenario, keys, status_quo, load, fleet, margin, results, against)
