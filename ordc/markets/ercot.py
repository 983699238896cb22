"""ERCOT: an adder of VOLL times the chance of losing load, and from December 2025 co-optimization."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from ordc.curves.curve import Curve
from ordc.curves.slope import Horizon, Slope
from ordc.curves.tree import CapKind, Market, Requirement, Source
from ordc.markets.building_blocks import (
    ALL_ONLINE,
    NOT_ON_A_FLEET,
    PAPER,
    SPINNING,
    TEST_OUTAGES,
    THIRTY_MINUTE,
)
from ordc.markets.ercot_reserve_error import reserve_errors, seasonal_errors
from ordc.markets.own_size import MINIMUM_LEVEL, Figure, OwnSize
from ordc.markets.rule_set import ENERGY, Classification, OnFleet, Operator, RuleSet, SizingRules, Voll
from ordc.notes import Note, joined
from ordc.units import MAX_MW

if TYPE_CHECKING:
    from ordc.scenario import Scenario

TOTAL_RESERVE = "Total reserve"
B_PLUS_KNOTS_MW = (1900.0, 3300.0, 4800.0, 6000.0, 8000.0)
FLOORS_2023 = Curve.from_steps([(6500, 20), (7000, 10)])

MEAN_ERROR, ERROR_DEVIATION = "Mean error", "Deviation of the error"


def _own_size(season: str, first_day: str, minimum_mw: float) -> OwnSize:
    mean_mw, sd_mw = seasonal_errors()[first_day]
    posted = "ERCOT's seasonal ORDC parameters"
    figures = (
        Figure(MINIMUM_LEVEL, minimum_mw, season, "reported", PAPER),
        Figure(MEAN_ERROR, mean_mw, season, "reported", posted, "It already holds ERCOT's shift."),
        Figure(ERROR_DEVIATION, sd_mw, season, "reported", posted),
    )
    return OwnSize(f"ERCOT's own minimum level and error of {season}", figures)


# Each rule set takes the last summer in which it was in force. The errors start in December 2018.
OWN_MW_2018 = _own_size("winter 2018-19", "2018-12-01", minimum_mw=2000)
OWN_MW_2019 = _own_size("summer 2019", "2019-06-01", minimum_mw=2000)
OWN_MW_2020 = _own_size("summer 2020", "2020-06-01", minimum_mw=2000)
OWN_MW_2022 = _own_size("summer 2022", "2022-06-01", minimum_mw=3000)
OWN_MW_2023 = _own_size("summer 2025", "2025-06-01", minimum_mw=3000)
OWN_MW_2013 = OwnSize("ERCOT's own minimum level and error of 2013, for the chosen season and hours", ())
_POSTED_2026 = "ERCOT's posted demand curve parameters"
OWN_MW_2026 = OwnSize(
    "ERCOT's own minimum level and error of December 2025",
    (
        Figure(MINIMUM_LEVEL, 3000, "from 2025-12-05", "first-hand", "ERCOT Nodal Protocols, section 4.4.12"),
        Figure(MEAN_ERROR, 675, "December 2025", "reported", _POSTED_2026),
        Figure(ERROR_DEVIATION, 1524, "December 2025", "reported", _POSTED_2026),
    ),
)


def _assumptions(system: Scenario) -> str:
    if system.requirements == "own":
        return joined(ALL_ONLINE, "The mean error already holds ERCOT's shift.")
    return joined(ALL_ONLINE, TEST_OUTAGES)


def _with_own_error(slope: Slope, own: OwnSize) -> Slope:
    mw = {figure.product: figure.mw for figure in own.figures}
    return replace(slope, shift=0, mean_mw=mw[MEAN_ERROR], sd_mw=mw[ERROR_DEVIATION])


def _adder(system: Scenario, voll: float, minimum_mw: float, shift: float, own: OwnSize) -> Requirement:
    horizon: Horizon = "hour" if system.ercot_horizon == "hour" else "blended"
    slope = Slope(
        voll,
        less_energy_cost=True,
        minimum_mw=minimum_mw,
        shift=shift,
        horizon=horizon,
        offer_cap=system.ercot_offer_cap,
    )
    if system.requirements == "own":
        slope = _with_own_error(slope, own)
    return Requirement(TOTAL_RESERVE, slope=slope)


def _market(year: str, adder: Requirement, source: Source, cap: float | None = None) -> Market:
    name = f"ERCOT {year}".strip()
    kind: CapKind = "premium" if cap is None else "energy"
    return Market(name.lower().replace(" ", "-"), name, (adder,), cap, True, "ercot", source, kind)


def rules_2022(system: Scenario) -> Market:
    adder = _adder(system, system.voll, system.min_contingency_mw, system.ercot_shift, OWN_MW_2022)
    return _market(
        "",
        adder,
        Source(f"{PAPER}, section 3.1.2", "2022", "published", _assumptions(system), works=(PAPER,)),
    )


def rules_2013(system: Scenario) -> Market:
    """Interim Solution B+, with ERCOT's own reserve levels and errors instead of the test system's."""
    slope = Slope(
        system.ercot_2013_voll,
        less_energy_cost=True,
        minimum_mw=system.ercot_2013_minimum_mw,
        horizon="blended",
        knots_mw=B_PLUS_KNOTS_MW,
        offer_cap=system.ercot_offer_cap,
        by_season=reserve_errors(),
    ).in_season(system)
    note = joined(
        Note("Drawn on ERCOT's own MW and error, not the test system's.", topic=NOT_ON_A_FLEET), ALL_ONLINE
    )
    source = Source(
        "ERCOT (2013), section 6.1",
        "2013 proposal (Interim Solution B+)",
        "published",
        note,
        works=("ERCOT (2013)",),
    )
    return _market("2013", Requirement(TOTAL_RESERVE, slope=slope), source)


def _before_uri(system: Scenario, year: str, dates: str, shift: float, own: OwnSize) -> Market:
    """The rules before Winter Storm Uri of February 2021, whose years differ only in the shift."""
    source = Source(
        f"{PAPER}, section 3.1.2 and Fig. 2", dates, "published", _assumptions(system), works=(PAPER,)
    )
    return _market(year, _adder(system, voll=9000, minimum_mw=2000, shift=shift, own=own), source)


def rules_2018(system: Scenario) -> Market:
    return _before_uri(system, "2018", "until February 2019", shift=0, own=OWN_MW_2018)


def rules_2019(system: Scenario) -> Market:
    return _before_uri(system, "2019", "March 2019 to February 2020", shift=0.25, own=OWN_MW_2019)


def rules_2020(system: Scenario) -> Market:
    return _before_uri(system, "2020", "March 2020 to February 2021", shift=0.5, own=OWN_MW_2020)


def rules_2023(system: Scenario) -> Market:
    adder = _adder(system, 5000, system.min_contingency_mw, system.ercot_shift, OWN_MW_2023)
    note = _assumptions(system)
    if system.requirements != "own":
        as_for_2022 = "The minimum contingency level and the shift are the scenario's, as for 2022."
        note = joined(note, Note(as_for_2022, topic=NOT_ON_A_FLEET))
    source = Source(
        "ERCOT (2024), Biennial Report on the ORDC", "2023-11-01 to 2025-12-04", "published", note
    )
    return _market("2023", replace(adder, steps=FLOORS_2023), source)


def rules_2026(system: Scenario) -> Market:
    """Real-time co-optimization, with ERCOT's own reserve levels and errors instead of the test system's."""
    slope = _with_own_error(Slope(system.ercot_2026_voll, minimum_mw=3000), OWN_MW_2026)
    note = joined(
        "The formula is published; its mean of 675 MW and deviation of 1,524 MW are reported. Below 3,000 MW "
        "four products pay $9,052 (Reg-Up), $7,051 (RRS), $5,050 (ECRS) and $5,000 (Non-Spin) and do not "
        "add; section 6.5.7.3 caps the energy price at $5,000. We leave out the $15 floor, which runs to "
        "each hour's planned quantity.",
        Note("Drawn on ERCOT's own MW.", topic=NOT_ON_A_FLEET),
    )
    source = Source(
        "ERCOT Nodal Protocols, sections 4.4.12 and 6.5.7.3",
        "from 2025-12-05",
        "reported",
        note,
        works=("ERCOT Nodal Protocols",),
    )
    cap = max(0, system.ercot_2026_voll - system.energy_cost)
    return _market("2026", Requirement("Ancillary services", slope=slope), source, cap)


def _on_fleet(market: Market, system: Scenario, load_share: float) -> OnFleet:
    """The curve at the sized minimum level, without ERCOT's own error, and with its floors scaled."""
    (adder,) = market.requirements
    assert adder.slope is not None
    slope = replace(
        adder.slope,
        minimum_mw=system.min_contingency_mw,
        mean_mw=None,
        sd_mw=None,
        by_season=None,
        knots_mw=(),
    )
    if market.id == "ercot-2026":  # the posted mean, which is dropped here, held the shift
        slope = replace(slope, shift=system.ercot_shift)
    floors = Curve.from_points(
        (min(round(load_share * mw, 3), MAX_MW), price) for mw, price in adder.steps.points
    )
    return OnFleet(replace(market, requirements=(replace(adder, slope=slope, steps=floors),)))


_SIZING = SizingRules(build=_on_fleet)
_SMOOTH = replace(
    _SIZING, remark="The curve is the smooth formula on the fleet's outage risk, not on ERCOT's own error."
)


_TABLE_1 = Classification(
    {ENERGY: "1V", TOTAL_RESERVE: "1V"},
    is_adder=True,
    remark="real time only",
    prices_products={TOTAL_RESERVE: (SPINNING, THIRTY_MINUTE)},
)


def _adder_rules(
    rules: Callable[[Scenario], Market], own: OwnSize, sizing: SizingRules = _SIZING, voll_key: str = ""
) -> RuleSet:
    note = "ERCOT added this curve to the price after the dispatch; here it is co-optimized."
    return RuleSet(rules, own, sizing, dispatch_note=note, classification=_TABLE_1, voll=Voll(voll_key))


OPERATOR = Operator(
    "ercot",
    "ERCOT",
    "Texas",
    "#b71f07",  # red
    {
        "ercot-2013": _adder_rules(
            rules_2013,
            OWN_MW_2013,
            replace(_SMOOTH, keys={MINIMUM_LEVEL: "ercot_2013_minimum_mw"}),
            "ercot_2013_voll",
        ),
        "ercot-2018": _adder_rules(rules_2018, OWN_MW_2018),
        "ercot-2019": _adder_rules(rules_2019, OWN_MW_2019),
        "ercot-2020": _adder_rules(rules_2020, OWN_MW_2020),
        "ercot": _adder_rules(rules_2022, OWN_MW_2022, voll_key="voll"),
        "ercot-2023": _adder_rules(
            rules_2023,
            OWN_MW_2023,
            replace(_SIZING, remark="The levels of the price floors are scaled with the load too."),
        ),
        "ercot-2026": RuleSet(
            rules_2026,
            OWN_MW_2026,
            _SMOOTH,
            energy_cap=lambda system: system.ercot_2026_voll,
            voll=Voll("ercot_2026_voll", "whole curve and its cap"),
        ),
    },
    peak_mw=79_830,
)
