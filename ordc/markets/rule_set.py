"""What an operator's file declares: the operator, its rule sets, and each one's zones, caps and sizing."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from ordc.caching import cached_by_attributes, cached_property
from ordc.curves.curve import Curve
from ordc.curves.tree import Market, Origin, with_origin
from ordc.markets.own_size import NOT_FOUND, OwnSize

if TYPE_CHECKING:
    from ordc.scenario import Scenario

PAPERS_RULE, OUR_READING, OUR_SCALING = "The paper's rule", "Our reading of the paper", "Our scaling"
"""Whose a sizing rule is. The paper is Mehrtash, Hobbs and Ela (2023)."""

ENERGY = "Energy"
PENALTY_METHODS = {
    "1V": "VOLL times the chance of having to shed load",
    "1C": "The cost of committing another unit, times the chance of needing it",
    "1L": "The cost of leaning on neighbouring systems",
    "2R": "A ranking of shortages against a price or offer cap, with no probability behind it",
    "3W": "What consumers show, in a market, that they would pay to keep their power",
}
"""Where a penalty comes from, by its code in the paper's section 2.3."""


@dataclass(frozen=True)
class Classification:
    """What the paper's Table 1 says of a rule set, and its curves do not show. No price rests on it."""

    methods: Mapping[str, str] = field(default_factory=dict)
    """By requirement, or `ENERGY` for the price cap: a key of `PENALTY_METHODS`."""
    offer_cap: Callable[[Scenario], float] | None = None
    """The highest energy offer, $/MWh."""
    is_adder: bool = False
    """Whether the premium is added after the dispatch, and is not co-optimized with it."""
    remark: str = ""
    """A few words to follow the framework's name."""
    prices_products: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By requirement: the products that it prices, where its name does not say."""


@dataclass(frozen=True)
class ZoneRule:
    """One of an operator's reserve zones. The prices are the operator's, and the share is our assumption."""

    name: str
    inside: str
    """The zone that contains it. Empty if only the whole system does."""
    share: float
    """Its share of the test system's units, without those of the zones inside it."""
    curves: Mapping[str, Callable[[float], Curve]]
    """By product: the demand curve for a requirement of some MW."""
    increment: tuple[str, float] | None = None
    """The product and the price of the MW that the key `seny_increment_mw` adds to this zone."""


@dataclass(frozen=True)
class Zoning:
    """A rule set's reserve zones, and the source of their prices."""

    source: str
    zones: tuple[ZoneRule, ...]
    """A zone is listed after the zone that contains it."""
    system_wide: tuple[str, ...] = ()
    """The products that meet no zone's requirement, and so have one price."""
    own_mw: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The operator's own requirements by zone and product, where we have any."""
    own_mw_note: str = ""
    """Where `own_mw` comes from and what we assume, in full sentences."""


@dataclass(frozen=True)
class UnitRule:
    """A requirement as a multiple of the largest unit, plus a multiple of the second largest."""

    largest: float
    words: str
    basis: str
    """Whose rule it is."""
    second: float = 0.0


class OnFleet(NamedTuple):
    """A rule set built on a fleet's MW."""

    market: Market
    restated: Mapping[str, tuple[float, str]] = {}
    """By requirement, where it is not built as sized: its MW, and words to add to its rule."""


@dataclass(frozen=True)
class SizingRules:
    """How `requirements=fleet` sizes a rule set. A requirement with no rule is scaled with the load."""

    rules: Mapping[str, UnitRule] = field(default_factory=dict)
    assumed: bool = False
    """Whether the rules are those of another year, which we assume for this one."""
    anchor: str = ""
    """A requirement with a rule. The rest of its nest scales with it and not the load, to stay in order."""
    in_zones: bool = False
    """Whether a zone applies the rules to its own largest unit, or takes a share of the system's MW."""
    also: tuple[str, ...] = ()
    """MW figures that are part of another requirement's curve, such as replacement reserve."""
    keys: Mapping[str, str] = field(default_factory=dict)
    """By requirement: the scenario's key for its MW, where the rule set has one of its own."""
    remark: str = ""
    build: Callable[[Market, Scenario, float], OnFleet] | None = None
    """Adjusts the market that was built on the sized scenario. The number is the load over the test load."""


class Voll(NamedTuple):
    """How a rule set's value of lost load is set."""

    key: str = ""
    """The scenario's key for it. With none, it is fixed at the VOLL of the rule set's sloped curve."""
    moves: str = "whole curve"
    """What follows the key, in words that come after the market's name."""


@dataclass(frozen=True, eq=False)
class RuleSet:
    """All of an operator's rules of one date. Called with a scenario, it gives the market."""

    rules: Callable[[Scenario], Market]
    own_size: OwnSize = NOT_FOUND
    sizing: SizingRules = SizingRules()
    zoning: Zoning | None = None
    product_caps: Mapping[str, float] = field(default_factory=dict)
    """The most that a product is paid, $/MWh, where that is not the market's cap."""
    energy_cap: Callable[[Scenario], float] | None = None
    """The cap on the energy price, $/MWh. The market's cap is at most this less the energy cost."""
    premium_cap: float | None = None
    """A cap on the premium that holds beside `energy_cap`, $/MWh."""
    regulation_down: Callable[[Scenario, float], Curve] | None = None
    """The demand curve for a requirement of some MW."""
    flexiramp_down: Callable[[Scenario, float], Curve] | None = None
    """The same for downward ramp."""
    flexiramp_down_note: str = ""
    """Where that curve comes from, and what we assume."""
    flexiramp_from_errors: bool = False
    """Whether the operator builds its flexiramp curve from a histogram of forecast errors."""
    dispatch_note: str = ""
    """How the operator's own dispatch differed from ours."""
    classification: Classification = Classification()
    voll: Voll | None = None
    """None for rules that do not price lost load."""

    def __call__(self, system: Scenario) -> Market:
        market = self._build(self.own_size.applied(system))
        return with_origin(market, Origin(market.id, system=system))

    @cached_property
    def _build(self) -> Callable[[Scenario], Market]:
        """Builds the market again only when a key that it reads has changed. Most keys move few markets."""

        def build(system: Scenario) -> Market:
            market = self.rules(system)
            return self.own_size.stated_in(market) if system.requirements == "own" else market

        return cached_by_attributes(build)


@dataclass(frozen=True)
class Feed:
    """How to price an operator's own history, which gives each product's MW and requirement."""

    market: Market
    """The id, name and source of its rules of the day."""
    eras: tuple[tuple[str, str], ...]
    """Each rule set's first day, as YYYY-MM-DD, and its id. The first also stands in for earlier dates."""
    total_reserve: str
    """The reserve at which other operators' curves are read, in words."""
    assumptions: Callable[[Scenario], str] = lambda system: ""
    """What we assume about the feed's columns, in full sentences."""
    keys: tuple[str, ...] = ()
    """The scenario's keys that move its rules of the day."""
    last_known_year: int = 2025


@dataclass(frozen=True, eq=False)
class Operator:
    """A grid operator and its rule sets."""

    id: str
    name: str
    region: str
    colour: str
    """As #rrggbb. It should differ from the others in lightness as well as hue, for the colour-blind."""
    rule_sets: Mapping[str, RuleSet]
    """By id, oldest first. One has the operator's id, and the last is the latest known."""
    feed: Feed | None = None
    peak_mw: float | None = None
    """Its highest hourly load of 2022, from EIA-930. Its load shape is a column of load_shapes_2022.csv."""

    @property
    def latest(self) -> str:
        return list(self.rule_sets)[-1]
