"""The case that a link selects, for the page, its charts and the command alike."""

import time
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

import numpy as np

from ordc import progress
from ordc.analysis.idle_keys import idle_keys
from ordc.caching import cached_property
from ordc.curves.seasons import chosen_group, group_name
from ordc.curves.tree import Market
from ordc.dispatch.case import Case
from ordc.dispatch.clearing import Clearing
from ordc.dispatch.examples import EXAMPLES, example_fleet, example_histogram, named_case
from ordc.dispatch.files import from_toml
from ordc.dispatch.fleet import fleet_text
from ordc.dispatch.flexiramp import (
    flexiramp_curve,
    histogram_text,
    read_histogram,
    with_flexiramp,
    with_flexiramp_down,
)
from ordc.dispatch.from_market import market_case
from ordc.dispatch.lp.arrays import Arrays
from ordc.dispatch.sizing import Sizing, set_by_user, size_to_fleet, zonal_sizes
from ordc.dispatch.solver import TIME_LIMIT_S, clear
from ordc.dispatch.zoning import zoning_of
from ordc.errors import InputError, prefix_errors
from ordc.markets import rule_set_of
from ordc.markets.building_blocks import FLEXIRAMP_DOWN, REGULATION_DOWN
from ordc.markets.copies import scenario_behind
from ordc.notes import Note, topic_of
from ordc.scenario import Scenario
from ordc.text import format_count, megawatts
from ordc.views import captions, workload
from ordc.views.dispatch import report
from ordc.views.dispatch.held_fleet import held_units
from ordc.views.dispatch.keys import MARKET_OPTIONS, OWN_CASE, DispatchKeys
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_OTHER_LOAD = "other_load"
_SWEEP_LEVELS, _FEW_LEVELS = 41, 9
"""The reserve levels that `price_sweep` clears: usually, and for a large case."""
_LARGE_AWARDS = 1500
"""A case is large if its units times its products, with energy as one, come to more than this."""


@dataclass(frozen=True)
class Selection:
    """A case, with what the page needs to know of where it came from."""

    case: Case
    market: Market | None = None
    """The rules, where the case was built from a market on the link's scenario."""
    follows_curve: bool = False
    """True for the test system as one zone, whose energy price should lie on the market's own curve."""
    published: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """A named case's published prices, by zone and product, if it is at its own load."""
    basis: str = ""
    """Whose units and rules the prices rest on, in a few words to show beside them."""
    is_file: bool = False
    """True for a user's case file, whose name, source and notes are only what its author says."""
    sizing: Sizing | None = None
    """How the market was sized to the user's fleet, with the zones' requirements too. None if it was not."""
    warnings: tuple[str, ...] = ()
    """What in a user's fleet may make the prices wrong. The case's notes start with these."""
    one_zone: Callable[[], Case] | None = None
    """For a market with zones: builds its case without them."""

    @property
    def title(self) -> str:
        return f"{self.case.name} ({self.basis})"

    @property
    def is_sized(self) -> bool:
        """Whether the requirements were sized to a fleet. Those of a design from scratch never are."""
        origin = self.sizing and self.sizing.market.origin
        return bool(origin and not origin.fixed)

    @property
    def source(self) -> str:
        if self.is_file:
            return captions.users_source("a user's case file", self.case.source)
        return self.case.source

    @property
    def notes(self) -> list[str]:
        """The case's notes. Those that a user wrote are marked, so that they do not pass for ours."""
        if self.is_file:
            return [n if topic_of(n) == _OTHER_LOAD else f"The case file says: {n}" for n in self.case.notes]
        own = self.market.source.note if self.market and self.market.source.mark == "design" else None
        own = None if self.market and self.market.is_edit else own  # an edited market has its rule set's
        return [f"The design says: {note}" if note == own else note for note in self.case.notes]

    @cached_property
    def clearing(self) -> Clearing:
        workload.check_case(self.case)
        return clear(self.case)

    def story(self, result: Clearing) -> list[str]:
        """The sentences that explain `result`, which is this case's clearing."""
        return report.story(result, clear(self.one_zone()) if self.one_zone else None)


def select_case(link: Link) -> Selection:
    """The link's named case or case file, or else its market at its reserve level."""
    view = link[SharedKeys]
    return _select_case(
        link.scenario, view.market, view.at_mw, link[DispatchKeys].replace(dispatch_chart="prices")
    )


def idle_in(link: Link) -> set[str]:
    """The changed keys that leave the link's case as it is: the scenario's, and `MARKET_OPTIONS`."""
    view, choice = link[SharedKeys], select_case(link)
    ours = link[DispatchKeys].replace(dispatch_chart="prices")

    def numbers(of: Selection) -> list[object]:
        can_shed = len(of.case.zones) > 1 or of.case.load_mw > Arrays(of.case).highest.sum()
        unused = ("notes",) if can_shed else ("notes", "voll")  # a case's `voll` is the price of shed load
        return [of.sizing and of.sizing.risk, *(v for name, v in vars(of.case).items() if name not in unused)]

    def case_in(system: Scenario, keys: DispatchKeys = ours) -> list[object]:
        is_shown = system is link.scenario and keys is ours
        return numbers(
            choice if is_shown else _select_case.__wrapped__(system, view.market, view.at_mw, keys)
        )

    options = ours.changes().keys() & set(MARKET_OPTIONS)
    is_set = [size.key for size in choice.sizing.requirements] if choice.sizing else []
    idle = idle_keys(link.scenario, case_in, used=is_set)
    return idle | {key for key in options if case_in(link.scenario, ours.without(key)) == numbers(choice)}


def changes_in_words(link: Link, idle: set[str], stated: Collection[str] = ()) -> tuple[list[str], list[str]]:
    """The changed keys that bear on the link's case, other than the `stated` ones; and the `idle` keys."""
    system, keys = link.scenario, link[DispatchKeys]
    options = keys.changes().keys() & set(MARKET_OPTIONS)
    used = captions.changed(system, select_case(link).is_sized, {*idle, *stated})
    unused = captions.spoken(system, idle) + captions.spoken(keys, idle)
    return used + captions.spoken(keys, options - idle), unused


def changes_note(link: Link, idle: set[str]) -> str:
    return captions.changes_line(*changes_in_words(link, idle))


def price_sweep(link: Link) -> dict[float, dict[str, float]]:
    """Each zone's energy price by reserve level (capacity less load), from one clearing at each."""
    keys = link[DispatchKeys].replace(dispatch_chart="prices", dispatch_load_mw=None, load_share=1)
    return _price_sweep(link.scenario, link[SharedKeys].market, keys)


@lru_cache(maxsize=2)
def _select_case(system: Scenario, market_id: str, reserve_mw: float, keys: DispatchKeys) -> Selection:
    if not keys.case:
        return _from_market(system, market_id, reserve_mw, keys)
    case = _own_case(keys.case_file) if keys.case == OWN_CASE else named_case(keys.case)
    return at_chosen_load(case, keys)


def at_chosen_load(case: Case, keys: DispatchKeys) -> Selection:
    """A named case or a case file, at the load that the keys ask for."""
    load_mw = case.load_mw * keys.load_share if keys.dispatch_load_mw is None else keys.dispatch_load_mw
    is_file = keys.case not in EXAMPLES
    basis = "a user's case file" if is_file else "an example with made-up units"
    if load_mw != case.load_mw:
        kept = f"The load is changed from {megawatts(case.load_mw)}. The requirements keep their MW."
        changed = replace(case.with_load(load_mw), notes=[Note(kept, topic=_OTHER_LOAD), *case.notes])
        return Selection(changed, basis=f"{basis}; load changed", is_file=is_file)
    published = {} if is_file else EXAMPLES[keys.case].published
    return Selection(case, published=published, basis=basis, is_file=is_file)


def fleet_words(keys: DispatchKeys) -> str:
    """Whose units a market is cleared on. This is told from the units, since a link can carry any note."""
    if not keys.fleet:
        return captions.TEST_SYSTEM.lower()
    is_example = keys.fleet.strip() == fleet_text(example_fleet()).strip()
    return "our made-up example fleet" if is_example else "a user's fleet"


@lru_cache(maxsize=2)
def _own_case(text: str) -> Case:
    if not text:
        raise InputError("No case file is open. Open one, or choose a market or an example.", ("case",))
    with prefix_errors("The case file", "case_file"):
        return from_toml(text.encode(errors="replace"))


def takes_histogram(market: Market) -> bool:
    """Whether a histogram of forecast errors may set this market's flexiramp."""
    rule_set = rule_set_of(market)
    return rule_set is not None and rule_set.flexiramp_from_errors


def _from_market(system: Scenario, market_id: str, reserve_mw: float, keys: DispatchKeys) -> Selection:
    market, notes, basis = system.market(market_id), [], [fleet_words(keys)]
    if market.source.own_size:
        basis = [fleet_words(keys) if keys.fleet else "made-up units", "the operator's own MW where found"]
    if market.source.mark != "published":
        basis.append("a user's design" if market.source.mark == "design" else f"{market.source.mark} rules")
    bins, bid_cap = [], 0.0
    if keys.ramp_errors and takes_histogram(market) and any(r.flexiramp for r in market.requirements):
        with prefix_errors("Forecast errors", "ramp_errors"):
            bins = read_histogram(keys.ramp_errors, "ramp_errors")
        bid_cap = scenario_behind(market, system).caiso_bid_cap
        market = with_flexiramp(market, flexiramp_curve(bins, keys.expected_ramp_mw, bid_cap))
        is_example = keys.ramp_errors.strip() == histogram_text(example_histogram()).strip()
        basis.append("flexiramp from made-up errors" if is_example else "flexiramp from a user's errors")
    elif keys.ramp_errors:
        notes.append("The histogram of forecast errors is not used: it sets CAISO's flexiramp only.")
        if takes_histogram(market) and market.source.own_size:
            notes.append("CAISO has flexiramp here only on the test system's requirements.")
    with prefix_errors("Fleet", "fleet"):
        fleet = held_units(keys.fleet) if keys.fleet else None
    if keys.dispatch_load_mw is not None:
        capacity_mw = sum(unit.capacity_mw for unit in fleet) if fleet else system.capacity_mw
        reserve_mw = capacity_mw - keys.dispatch_load_mw
    is_sized = bool(fleet) and system.requirements == "fleet"
    if is_sized:
        basis.append(
            "on its own MW" if system.original(market) is None else "requirements sized to the fleet"
        )
    elif system.requirements == "fleet":
        basis.append("no fleet to size the requirements to")
    elif fleet and market.source.own_size:
        notes.append("The requirements are not scaled to the fleet.")
    elif fleet and system.original(market):
        notes.append("The requirements and the outage risk are the scenario's, not scaled to the fleet.")
        notes.append("To size them to the fleet, set requirements=fleet.")
        basis.append("on its own MW" if market.source.mark == "design" else "the test system's requirements")

    def built(zones: bool) -> Case:
        case = market_case(
            market,
            reserve_mw,
            system,
            fleet=fleet,
            zones=zones,
            zone_import_mw=keys.zone_import_mw,
            seny_increment_mw=keys.seny_increment_mw,
            regulation_down_mw=keys.regulation_down_mw,
            flexiramp_down_mw=keys.flexiramp_down_mw,
        )
        return with_flexiramp_down(case, bins, keys.expected_ramp_mw, bid_cap) if bins else case

    case = built(keys.reserve_zones)
    follows_curve = not fleet and len(case.zones) == 1 and not any(product.down for product in case.products)
    if fleet and [unit.online for unit in fleet] != [unit.online for unit in case.units]:
        basis.append("dearest units assumed offline")
    if len(case.zones) > 1:
        basis.append("zone sizes assumed")
    warnings = _about_fleet(keys, keys.fleet_warnings)
    if fleet or notes:
        case = replace(case, notes=[*warnings, *case.notes, *notes, *_about_fleet(keys, keys.fleet_note)])
    if warnings:
        basis.append(f"{format_count(len(warnings), 'warning')} about the fleet")
    sizing = _sizing(market, system, case, keys) if is_sized else None
    if (sizing.market if sizing else market).is_seasonal:
        basis.append(group_name(chosen_group(system)))
    return Selection(
        case,
        sizing.market if sizing else market,
        follows_curve,
        basis="; ".join(basis),
        sizing=sizing,
        one_zone=partial(built, False) if len(case.zones) > 1 else None,
        warnings=warnings,
    )


def _about_fleet(keys: DispatchKeys, text: str) -> tuple[str, ...]:
    """The lines of a key that says how the fleet was read, marked as being about the user's file."""
    return tuple(f"The fleet's file: {line}" for line in text.splitlines() if line and keys.fleet)


def _sizing(market: Market, system: Scenario, case: Case, keys: DispatchKeys) -> Sizing:
    """The sizing of a case that `market_case` built, with a figure for each of its requirements."""
    sizing = size_to_fleet(market, system, case.units, case.load_mw)
    figures = list(sizing.requirements)
    for name, key in (REGULATION_DOWN, "regulation_down_mw"), (FLEXIRAMP_DOWN, "flexiramp_down_mw"):
        if figures and any(product.down and product.name == name for product in case.products):
            figures.append(set_by_user(name, key, getattr(keys, key)))
    if len(case.zones) > 1 and (zones := zoning_of(market)):
        sizes = zonal_sizes(sizing, zones, case.units)
        figures += [replace(size, name=f"{size.name}, {zone}") for zone, size in sizes]
    return replace(sizing, requirements=tuple(figures))


@lru_cache(maxsize=4)
def _price_sweep(system: Scenario, market_id: str, keys: DispatchKeys) -> dict[float, dict[str, float]]:
    case = _select_case.__wrapped__(system, market_id, 0.0, keys).case
    workload.check_case(case)
    span_mw = system.axis_mw
    if keys.case or keys.fleet:
        wanted_mw = max((requirement.curve.end_mw for requirement in case.requirements), default=0)
        span_mw = (
            max(1.5 * wanted_mw + case.offline_mw, 1.25 * (case.capacity_mw - case.load_mw))
            or case.capacity_mw / 2
        )
        span_mw = min(span_mw, case.capacity_mw - float(Arrays(case).lowest.sum()))
    large = len(case.units) * (1 + len(case.products)) > _LARGE_AWARDS
    deadline, prices = time.thread_time() + TIME_LIMIT_S, {}
    levels = np.linspace(0, span_mw, _FEW_LEVELS if large else _SWEEP_LEVELS).round(3).tolist()
    is_sized = bool(keys.fleet) and not keys.case and system.requirements == "fleet"
    for reserve_mw in progress.tracked("Clearing at each load", levels):
        # A load that the units cannot run down to has no point.
        with suppress(InputError), progress.listening(None):
            if is_sized:  # the requirements move with the load
                at_level = _from_market(system, market_id, reserve_mw, keys).case
            else:
                at_level = case.with_load(case.capacity_mw - reserve_mw)
            result = clear(at_level, deadline - time.thread_time())
            prices[reserve_mw] = {name: zone.price for name, zone in result.zones.items()}
        if time.thread_time() > deadline:
            raise InputError(
                f"Clearing this case at many loads takes over {TIME_LIMIT_S:g} s. Choose another chart.",
                ("dispatch_chart",),
            )
    return prices
