"""Size a rule set's requirements and outage risk to a fleet and its load (`requirements=fleet`).

docs/operators.md lists the rules. Section numbers are those of Mehrtash, Hobbs and Ela (2023), "the paper".
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from heapq import nlargest

from ordc.curves.tree import Market, Requirement
from ordc.dispatch.case import SYSTEM, Unit, lineage
from ordc.markets import rule_set_of
from ordc.markets.building_blocks import EMERGENCY, FLEXIRAMP, NOT_ON_A_FLEET, UNCERTAINTY
from ordc.markets.copies import (
    carried,
    in_scenario,
    is_redrawn,
    moving_keys,
    names_in,
    original_of,
    scenario_behind,
)
from ordc.markets.own_size import KEY_OF_PRODUCT, MINIMUM_LEVEL
from ordc.markets.rule_set import OUR_SCALING, OnFleet, RuleSet, SizingRules, Zoning
from ordc.notes import without
from ordc.scenario import SIZED_KEYS, Scenario
from ordc.text import format_count, join_words, megawatts, percent
from ordc.units import MAX_MW

USERS_SETTING = "Your setting"

_TEST = Scenario()
_KEYS = KEY_OF_PRODUCT | {UNCERTAINTY: KEY_OF_PRODUCT[FLEXIRAMP]}


@dataclass(frozen=True)
class SizedRequirement:
    """A requirement's MW, how they were found, and whose rule that is."""

    name: str
    mw: float
    rule: str
    basis: str
    key: str = ""
    """The scenario's key that sets these MW in place of the rule."""
    from_unit: bool = False
    """Whether the rule rests on the largest unit."""
    edit_mw: float = 0.0
    """What a user's edit of the rule set adds to the rule's MW. `mw` includes it."""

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
    """Empty for a design that did not begin as a rule set, which keeps its own MW."""
    risk: OutageRisk | None
    """None if no curve rests on the chance of losing load."""
    notes: tuple[str, ...]


def size_to_fleet(market: str | Market, system: Scenario, units: Sequence[Unit], load_mw: float) -> Sizing:
    """Size a rule set to these units at this load, whatever `system.requirements` is.

    Only online units count. A requirement that `system` sets wins over the rule. A copy of a rule set is
    sized as that rule set is, and then edited as before. Any other design takes only the fleet's outage risk.
    """
    system = system if system.requirements == "fleet" else system.replace(requirements="fleet")
    given = system.market(market) if isinstance(market, str) else in_scenario(market, system)
    online = [unit for unit in units if unit.online]
    share = max(0.0, load_mw) / _TEST.load_mw
    sized_system, case_notes = _with_scaled_cases(system, share)
    figures: list[SizedRequirement] = []
    if (rule_set := rule_set_of(given)) and (original := original_of(given, system)):
        basis = _prices_of(given, system)
        figures = _figures(rule_set, basis, online, load_mw)
        sized_mw = {key: size.mw for size in figures for key in (_KEYS[size.name], size.key)}
        sized_system = sized_system.model_copy(update=sized_mw)
        built = _built(rule_set, basis.model_copy(update=sized_mw), share)
        sized = _with_edits(given, original, built.market)
        figures = _as_built(figures, built, sized, names_in(given, system))
        notes = _requirement_notes(sized, figures, online, rule_set.sizing)
    else:
        sized = given
        notes = [f"{given.name} keeps its own MW, since it records no rule set that it began as."]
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
    rules = rule_set.sizing if (rule_set := rule_set_of(sizing.market)) else SizingRules()
    sizes = []
    for zone in zoning.zones:
        names = {name for name in inside if zone.name in lineage(name, inside)}
        capacities = [unit.capacity_mw for unit in online if unit.zone in names]
        if not any(capacities):
            continue
        for product in (product for product in zone.curves if product in whole):
            if rules.in_zones and whole[product].from_unit:
                rule = rules.rules[product]
                mw = _rounded(rule.largest * max(capacities))
                figure = SizedRequirement(product, mw, f"{rule.words} in the zone", whole[product].basis)
            else:
                share = sum(capacities) / total_mw
                words = f"The system's, times the zone's {percent(share)} of online capacity"
                mw = _rounded(share * (whole[product].mw - whole[product].edit_mw))
                figure = SizedRequirement(product, mw, words, OUR_SCALING)
            sizes.append((zone.name, figure))
    return sizes


def set_by_user(name: str, key: str, mw: float) -> SizedRequirement:
    return SizedRequirement(name, mw, f"{key} is set, so it is not sized", USERS_SETTING, key)


def _rounded(mw: float) -> float:
    """To the kW, and within the limit of a curve."""
    return min(round(mw, 3), MAX_MW)


def _prices_of(market: Market, system: Scenario) -> Scenario:
    """The scenario in which to size a market's rule set: `system`, with the keys that a copy was made under.

    Requirements that `system` sets still win.
    """
    assert market.origin is not None
    name, keys = market.origin.rule_set, system.changes()
    for key in moving_keys(name, system).keys() - SIZED_KEYS:
        del keys[key]
    set_now = {key: keys[key] for key in SIZED_KEYS & keys.keys()}
    keys |= moving_keys(name, scenario_behind(market, system)) | set_now
    return _TEST.model_copy(update=keys | {"requirements": "fleet"})


def _figures(
    rule_set: RuleSet, system: Scenario, online: list[Unit], load_mw: float
) -> list[SizedRequirement]:
    """The rule set's MW figures, fastest first."""
    first_mw, second_mw = nlargest(2, [0.0, 0.0, *(unit.capacity_mw for unit in online)])
    sizing, changed = rule_set.sizing, system.changes()
    test_mw = {name: getattr(_TEST, _KEYS[name]) for name in sizing.also}
    for _, part in rule_set(_TEST).in_force(system).walk():
        if part.name in _KEYS and part.required_mw:
            test_mw[part.name] = getattr(_TEST, _KEYS[part.name])
        elif part.name == EMERGENCY or (part.slope and part.slope.minimum_mw):
            test_mw[MINIMUM_LEVEL] = part.required_mw

    def sized(name: str) -> SizedRequirement:
        key = _KEYS[name] if _KEYS[name] in changed else sizing.keys.get(name, _KEYS[name])
        if key in changed:
            return set_by_user(name, key, changed[key])
        if rule := sizing.rules.get(name):
            basis = f"{rule.basis}; we assume it for these rules too" if sizing.assumed else rule.basis
            mw = rule.largest * first_mw + rule.second * second_mw
            return SizedRequirement(name, _rounded(mw), rule.words, basis, key, from_unit=True)
        whole, whole_mw, share = (
            f"a load of {megawatts(max(0.0, load_mw))}",
            max(0.0, load_mw),
            test_mw[name] / _TEST.load_mw,
        )
        if sizing.anchor and name not in (FLEXIRAMP, MINIMUM_LEVEL):
            whole, whole_mw = f"the {sizing.anchor.lower()} requirement", sized(sizing.anchor).mw
            share = test_mw[name] / test_mw[sizing.anchor]
        words = f"{percent(share)} of {whole}, as on the test system"
        return SizedRequirement(name, _rounded(share * whole_mw), words, OUR_SCALING, key)

    return [sized(name) for name in _KEYS if name in test_mw]


def _built(rule_set: RuleSet, sized_system: Scenario, load_share: float) -> OnFleet:
    market, adjust = rule_set(sized_system), rule_set.sizing.build
    built = adjust(market, sized_system, load_share) if adjust else OnFleet(market)
    return built._replace(market=replace(built.market, origin=market.origin))


def _with_edits(given: Market, original: Market, sized: Market) -> Market:
    """The given market on the sized rule set's MW, without the notes that no longer hold."""
    market = carried(given, original, sized)
    assert market.origin is not None
    source = replace(given.source, note=without(given.source.note, NOT_ON_A_FLEET))
    return replace(market, source=source, origin=replace(market.origin, follows=False))


def _as_built(
    figures: list[SizedRequirement], built: OnFleet, edited: Market, renamed: Mapping[str, str]
) -> list[SizedRequirement]:
    """The figures as the market has them: restated by its rule set, then moved or dropped by any edits."""
    mine = {part.name: part for _, part in edited.walk()}
    edits_mw: dict[str, float | None] = {}
    for _, part in built.market.walk():
        now = mine.get(renamed.get(part.name, part.name))
        is_gone = now is None or (not now.slope and is_redrawn(now.steps, part.steps))
        moved_mw = None if now is None or is_gone else round(now.required_mw - part.required_mw, 3)
        edits_mw[part.name if part.name in _KEYS else MINIMUM_LEVEL] = moved_mw
    stated = []
    for figure in figures:
        mw, words = built.restated.get(figure.name, (figure.mw, ""))
        if (edit_mw := edits_mw.get(figure.name, 0.0)) is None:
            continue
        if edit_mw:
            words += f", {'plus' if edit_mw > 0 else 'less'} the {megawatts(abs(edit_mw))} of your edit"
        stated.append(replace(figure, mw=_rounded(mw + edit_mw), rule=figure.rule + words, edit_mw=edit_mw))
    return stated


def _requirement_notes(
    market: Market, figures: list[SizedRequirement], online: list[Unit], rules: SizingRules
) -> list[str]:
    if not figures:
        return []
    notes = [f"Sized to the fleet: {'; '.join(map(str, figures))}."]
    mw = {figure.name: figure.mw for figure in figures}
    largest = nlargest(2, online, key=lambda unit: unit.capacity_mw)
    said = []
    if any(figure.from_unit for figure in figures):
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
    said += [rules.remark] if rules.remark else []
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
