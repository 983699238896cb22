"""Size a rule set's requirements and outage risk to a fleet and its load (`requirements=fleet`).

docs/operators.md lists the rules. Section numbers are those of Mehrtash, Hobbs and Ela (2023), "the paper".
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from heapq import nlargest

from ordc.curves.curve import Curve
from ordc.curves.tree import Market, Requirement
from ordc.dispatch.case import SYSTEM, Unit, lineage
from ordc.dispatch.operators import UNCERTAINTY, Zoning
from ordc.markets import RULE_SETS, ercot
from ordc.markets.building_blocks import FLEXIRAMP, OPERATING, SPINNING, TEN_MINUTE, THIRTY_MINUTE
from ordc.markets.own_size import KEY_OF_PRODUCT, MINIMUM_LEVEL, REPLACEMENT
from ordc.scenario import Scenario
from ordc.text import format_count, join_words, megawatts, percent
from ordc.units import MAX_MW

PAPERS_RULE, OUR_READING, OUR_SCALING = "The paper's rule", "Our reading of the paper", "Our scaling"
NYISOS_RULE, USERS_SETTING = "NYISO's rule, not in the paper's text", "Your setting"

_TEST = Scenario()
_KEYS = KEY_OF_PRODUCT | {UNCERTAINTY: KEY_OF_PRODUCT[FLEXIRAMP]}


@dataclass(frozen=True)
class _Rule:
    """A requirement as a multiple of the largest unit, plus a multiple of the second largest."""

    largest: float
    words: str
    basis: str
    second: float = 0.0


_PJM = {
    SPINNING: _Rule(1, "100% of the largest unit", f"{PAPERS_RULE}, section 3.3.2.2"),
    TEN_MINUTE: _Rule(1.5, "150% of the largest unit", f"{PAPERS_RULE}, section 3.3.2.2"),
}
_MISO = {
    OPERATING: _Rule(
        1 / 0.89, "The largest unit is 89% of it", f"{OUR_READING}, section 3.2.1.2 and footnote 7"
    )
}
_NYISO = {
    SPINNING: _Rule(0.5, "50% of the largest unit", NYISOS_RULE),
    TEN_MINUTE: _Rule(1, "100% of the largest unit", NYISOS_RULE),
    THIRTY_MINUTE: _Rule(2, "200% of the largest unit", NYISOS_RULE),
}
_ISONE = {
    SPINNING: _Rule(0.25, "25% of the largest unit", f"{OUR_SCALING}, as ISO-NE's 398 of 1,590 MW"),
    TEN_MINUTE: _Rule(1, "100% of the largest unit", f"{OUR_READING}, section 3.3.3.1"),
    THIRTY_MINUTE: _Rule(
        1, "The largest unit and half the second", f"{OUR_READING}, section 3.3.3.1; the half is ours", 0.5
    ),
}
_RULES = {
    "pjm": _PJM,
    "miso": _MISO,
    "nyiso": _NYISO,
    "nyiso-2007": _NYISO | {THIRTY_MINUTE: _Rule(1.5, "150% of the largest unit", NYISOS_RULE)},
    "isone": _ISONE,
}
"""By rule set, or else by operator. Any other requirement is scaled from the test system's."""
_ANCHORS = {"miso": OPERATING, "pjm": TEN_MINUTE}
"""Where part of a nest has a rule, the rest scales with that part and not the load, to stay in order."""

_FIXED_STEPS = {
    "pjm": "PJM's second step stays 190 MW wide, as in its rule, and a shortage is counted to its end.",
    "nyiso": "NYISO's steps stay at the MW short that its rules give.",
    "caiso": "CAISO's steps stay at the MW short that its rules give.",
}
_REWORDED = {
    "the test system's outages": "the fleet's outages",
    ercot.ON_OWN_MW_2013: "",
    ercot.ON_OWN_MW_2026: "",
    ercot.AS_FOR_2022: "",
}
"""The phrases of the rule sets' notes that do not hold on a fleet, and what takes their place."""


@dataclass(frozen=True)
class SizedRequirement:
    """A requirement's MW, how they were found, and whose rule that is."""

    name: str
    mw: float
    rule: str
    basis: str
    key: str = ""
    """The scenario's key that sets these MW in place of the rule."""

    def __str__(self) -> str:
        return f"{self.name} {megawatts(self.mw)} ({self.rule}. {self.basis})"


@dataclass(frozen=True)
class OutageRisk:
    """The MW that a fleet loses within the hour, as a normal distribution."""

    mean_mw: float
    sd_mw: float


@dataclass(frozen=True)
class Sizing:
    """A market sized to a fleet at one load."""

    market: Market
    system: Scenario
    """The scenario with the sized MW. Draw `market` with this one, since it has the common steps too."""
    requirements: tuple[SizedRequirement, ...]
    """Empty for a design, which keeps its own MW."""
    risk: OutageRisk | None
    """None if no curve rests on the chance of losing load."""
    notes: tuple[str, ...]


def size_to_fleet(market: str | Market, system: Scenario, units: Sequence[Unit], load_mw: float) -> Sizing:
    """Size a rule set to these units at this load, whatever `system.requirements` is.

    Only online units count. A key of `system` that differs from its default wins over the rule. A design,
    or a rule set that a program has changed, keeps its MW and takes only the fleet's outage risk.
    """
    system = system.model_copy(update={"requirements": "fleet"})
    given = system.market(market) if isinstance(market, str) else market
    online = [unit for unit in units if unit.online]
    share = max(0.0, load_mw) / _TEST.load_mw
    sized_system, case_notes = _with_scaled_cases(system, share)
    figures: list[SizedRequirement] = []
    if _is_unchanged_rule_set(given, system):
        figures = _figures(given, system, online, load_mw)
        sized_system = _with_figures(sized_system, figures)
        sized = _rebuilt(given, system, sized_system, share)
        figures = _as_built(figures, sized, sized_system)
        notes = _requirement_notes(sized, figures, online)
    else:
        sized, notes = (
            given,
            [f"{given.name} keeps its own MW: only unchanged rule sets are sized to a fleet."],
        )
    risk = None
    if any(part.slope and part.slope.sd_mw is None for _, part in sized.walk()):
        risk = _outage_risk(online, system)
        sized = replace(sized, requirements=_with_risk(sized.requirements, risk))
        notes += _risk_notes(risk, online, system)
    return Sizing(sized, sized_system, tuple(figures), risk, (*notes, *case_notes))


def zonal_sizes(sizing: Sizing, zoning: Zoning, units: Sequence[Unit]) -> list[tuple[str, SizedRequirement]]:
    """Each zone's name with each of its requirements. The units' zones must be spelt as in `zoning`."""
    inside = {SYSTEM: ""} | {zone.name: zone.inside or SYSTEM for zone in zoning.zones}
    online = [unit for unit in units if unit.online]
    total_mw = sum(unit.capacity_mw for unit in online)
    whole = {figure.name: figure for figure in sizing.requirements}
    sizes = []
    for zone in zoning.zones:
        names = {name for name in inside if zone.name in lineage(name, inside)}
        capacities = [unit.capacity_mw for unit in online if unit.zone in names]
        if not any(capacities):
            continue
        for product in (product for product in zone.curves if product in whole):
            if sizing.market.operator == "pjm" and whole[product].basis != USERS_SETTING:
                rule = _PJM[product]
                mw = _rounded(rule.largest * max(capacities))
                figure = SizedRequirement(product, mw, f"{rule.words} in the zone", whole[product].basis)
            else:
                share = sum(capacities) / total_mw
                words = f"The system's, times the zone's {percent(share)} of online capacity"
                figure = SizedRequirement(product, _rounded(share * whole[product].mw), words, OUR_SCALING)
            sizes.append((zone.name, figure))
    return sizes


def set_by_user(name: str, key: str, mw: float) -> SizedRequirement:
    return SizedRequirement(name, mw, f"{key} is set, so it is not sized", USERS_SETTING, key)


def _rounded(mw: float) -> float:
    """To the kW, and within the limit of a curve."""
    return min(round(mw, 3), MAX_MW)


def _is_unchanged_rule_set(market: Market, system: Scenario) -> bool:
    """Whether the market is a built-in rule set on this scenario. Its flexiramp may have been replaced."""
    if market.source.mark == "design" or market.id not in RULE_SETS:
        return False
    built_in = RULE_SETS[market.id](system)
    return [r for r in market.requirements if not r.flexiramp] == [
        r for r in built_in.requirements if not r.flexiramp
    ]


def _has_own_flexiramp(market: Market, system: Scenario) -> bool:
    return market.requirements != RULE_SETS[market.id](system).requirements


def _products(market: Market, system: Scenario) -> list[str]:
    """The names of the MW figures that a rule set has, fastest first."""
    if market.id == "miso-monitor":  # one slope from 0 MW
        return []
    parts = [part for _, part in market.in_force(system).walk()]
    if _has_own_flexiramp(market, system):
        parts = [part for part in parts if not part.flexiramp]
    names = {part.name if part.name in _KEYS else MINIMUM_LEVEL for part in parts}
    if market.id in ("isone", "isone-2026"):
        names.add(REPLACEMENT)
    return [name for name in _KEYS if name in names]


def _figures(market: Market, system: Scenario, online: list[Unit], load_mw: float) -> list[SizedRequirement]:
    first_mw, second_mw = nlargest(2, [0.0, 0.0, *(unit.capacity_mw for unit in online)])
    rules = _RULES.get(market.id) or _RULES.get(market.operator, {})
    changed = system.changes()

    def sized(name: str) -> SizedRequirement:
        key = _KEYS[name]
        if market.id == "ercot-2013" and key not in changed:
            key = "ercot_2013_minimum_mw"
        if key in changed:
            return set_by_user(name, key, changed[key])
        if rule := rules.get(name):
            is_assumed = market.id != market.operator and rule.basis != NYISOS_RULE
            basis = f"{rule.basis}; we assume it for these rules too" if is_assumed else rule.basis
            mw = rule.largest * first_mw + rule.second * second_mw
            return SizedRequirement(name, _rounded(mw), rule.words, basis, key)
        test_mw = getattr(_TEST, key)
        if market.operator == "ercot":  # most of its rule sets have a level of their own
            slope = RULE_SETS[market.id](_TEST).requirements[0].slope
            test_mw = slope.minimum_mw if slope else test_mw
        whole, whole_mw, share = "the load", max(0.0, load_mw), test_mw / _TEST.load_mw
        if (anchor := _ANCHORS.get(market.operator)) and name not in (FLEXIRAMP, MINIMUM_LEVEL):
            whole, whole_mw = f"the {anchor.lower()} requirement", sized(anchor).mw
            share = test_mw / getattr(_TEST, _KEYS[anchor])
        words = f"{percent(share)} of {whole}, as on the test system"
        return SizedRequirement(name, _rounded(share * whole_mw), words, OUR_SCALING, key)

    return [sized(name) for name in _products(market, system)]


def _with_figures(system: Scenario, figures: list[SizedRequirement]) -> Scenario:
    sized = {figure.key: figure.mw for figure in figures}
    if "ercot_2013_minimum_mw" in sized:
        sized["min_contingency_mw"] = sized["ercot_2013_minimum_mw"]
    return system.model_copy(update=sized)


def _rebuilt(given: Market, system: Scenario, sized_system: Scenario, share: float) -> Market:
    """The rule set's requirements on the sized MW, with its note reworded to suit."""
    if given.id == "miso" and system.ten_minute_mw == _TEST.ten_minute_mw:
        # Where thirty-minute reserve is not nested, these MW are taken off it.
        mw = _rounded(sized_system.operating_mw * _TEST.ten_minute_mw / _TEST.operating_mw)
        sized_system = sized_system.model_copy(update={"ten_minute_mw": mw})
    roots = RULE_SETS[given.id](sized_system).requirements
    if given.operator == "ercot":
        roots = (_ercot_curve(roots[0], given.id, sized_system, share),)
    if _has_own_flexiramp(given, system):
        roots = (*(r for r in roots if not r.flexiramp), *(r for r in given.requirements if r.flexiramp))
    note = given.source.note
    for phrase, instead in _REWORDED.items():
        note = note.replace(phrase, instead)
    return replace(given, requirements=roots, source=replace(given.source, note=note.strip()))


def _ercot_curve(curve: Requirement, market_id: str, system: Scenario, share: float) -> Requirement:
    """ERCOT's curve at the sized level, without its own error, and with its other levels scaled."""
    assert curve.slope is not None
    slope = replace(
        curve.slope,
        minimum_mw=system.min_contingency_mw,
        shift=system.ercot_shift if market_id == "ercot-2026" else curve.slope.shift,  # its mean held it
        mean_mw=None,
        sd_mw=None,
        knots_mw=(),
    )
    floors = Curve.from_points([(_rounded(share * mw), price) for mw, price in curve.steps.points])
    return replace(curve, slope=slope, steps=floors)


def _as_built(figures: list[SizedRequirement], market: Market, system: Scenario) -> list[SizedRequirement]:
    """The figures, with MISO's thirty-minute reserve as it is where that stands beside the rest."""
    if market.id != "miso" or system.miso_short_term_nested:
        return figures
    mw = _rounded(market.requirements[0].steps.end_mw)
    return [
        replace(f, mw=mw, rule=f"{f.rule}, less the ten-minute MW") if f.name == THIRTY_MINUTE else f
        for f in figures
    ]


def _requirement_notes(market: Market, figures: list[SizedRequirement], online: list[Unit]) -> list[str]:
    if not figures:
        return []
    notes = [f"Sized to the fleet: {'; '.join(map(str, figures))}."]
    mw = {figure.name: figure.mw for figure in figures}
    largest = nlargest(2, online, key=lambda unit: unit.capacity_mw)
    said = []
    if any("largest" in figure.rule for figure in figures):
        named = join_words([f"{unit.name} ({megawatts(unit.capacity_mw)})" for unit in largest]) or "none"
        said.append(f"We take a contingency to be an online unit's whole capacity. Largest: {named}.")
    elif largest and max(mw.values()) < largest[0].capacity_mw:
        said.append(f"No requirement covers the largest online unit, of {megawatts(largest[0].capacity_mw)}.")
    if any(figure.basis == OUR_SCALING for figure in figures):
        said.append("Where the paper has no rule, we scale the test system's MW.")
    said += [
        f"{child.name} is larger than {part.name.lower()}, toward which it counts."
        for _, part in market.walk()
        for child in part.counts
        if mw.get(child.name, 0) > mw.get(part.name, math.inf)
    ]
    if market.operator in _FIXED_STEPS and MINIMUM_LEVEL not in mw and not market.sloped:
        said.append(_FIXED_STEPS[market.operator])
    if market.id in ("ercot-2013", "ercot-2026"):
        said.append("The curve is the smooth formula on the fleet's outage risk, not on ERCOT's own error.")
    if market.id == "ercot-2023":
        said.append("The levels of the price floors are scaled with the load too.")
    return [*notes, " ".join(said)] if said else notes


def _with_scaled_cases(system: Scenario, share: float) -> tuple[Scenario, list[str]]:
    """The scenario with the steps of the paper's Cases 1 and 2 scaled, unless the user set them."""
    scaled: dict[str, object] = {}
    notes = []
    if system.common_first_step and system.first_step_mw == _TEST.first_step_mw:
        scaled["first_step_mw"] = end_mw = _rounded(share * system.first_step_mw)
        notes.append(f"We scale the common first step with the load, to {megawatts(end_mw)}.")
    if system.common_steps and system.step_edges_mw == _TEST.step_edges_mw:
        scaled["step_edges_mw"] = tuple(_rounded(share * mw) for mw in system.step_edges_mw)
        scaled["capacity_mw"] = system.load_mw + _rounded(share * _TEST.axis_mw)  # where the last step ends
        notes.append(f"We scale the common steps' edges with the load, by {share:.4g}.")
    return system.model_copy(update=scaled), notes


def _outage_risk(online: list[Unit], system: Scenario) -> OutageRisk:
    """Section 4.1's mean and variance, summed over unequal units that trip independently."""
    rates = [system.outage_rate if unit.outage_rate is None else unit.outage_rate for unit in online]
    pairs = [(unit.capacity_mw, rate) for unit, rate in zip(online, rates, strict=True)]
    variance = math.fsum(mw**2 * rate * (1 - rate) for mw, rate in pairs) + system.forecast_error_mw**2
    return OutageRisk(
        min(math.fsum(mw * rate for mw, rate in pairs), MAX_MW), min(math.sqrt(variance), MAX_MW)
    )


def _with_risk(requirements: Iterable[Requirement], risk: OutageRisk) -> tuple[Requirement, ...]:
    """The tree with this risk in every slope that has no fixed error of its own."""
    parts = []
    for part in requirements:
        slope = part.slope
        if slope and slope.sd_mw is None:
            slope = replace(slope, mean_mw=risk.mean_mw, sd_mw=risk.sd_mw)
        parts.append(replace(part, slope=slope, counts=_with_risk(part.counts, risk)))
    return tuple(parts)


def _risk_notes(risk: OutageRisk, online: list[Unit], system: Scenario) -> list[str]:
    said = [
        f"The outage risk is that of the fleet's {format_count(len(online), 'online unit')}: a normal loss "
        f"with a mean of {megawatts(risk.mean_mw)} and a standard deviation of {megawatts(risk.sd_mw)}"
        f"{', forecast error included' if system.forecast_error_mw else ''}."
    ]
    without = sum(unit.outage_rate is None for unit in online)
    if without:
        said.append(
            f"The scenario's outage rate of {percent(system.outage_rate)} (outage_rate) is used for "
            f"{format_count(without, 'unit')} with no rate."
        )
    if without < len(online):
        said.append(
            "We read a unit's outage rate as its chance of tripping within the hour. A published forced "
            "outage rate is a long-run share and overstates that chance: divide it by the mean hours "
            "to repair."
        )
    if system.outage_model == "binomial":
        said.append("The binomial model (outage_model) is not used, since it counts equal units.")
    return [" ".join(said)]
