"""Every assumption of a comparison, each declared once."""

import re
import unicodedata
from dataclasses import replace
from functools import lru_cache
from inspect import cleandoc
from typing import Annotated, Any, Self

from pydantic import PlainValidator, model_validator

from ordc.curves.limits import MAX_NAME
from ordc.curves.seasons import DEFAULT_GROUP, HOUR_BLOCKS, SEASONS
from ordc.curves.tree import Market, in_season, with_origin
from ordc.errors import InputError, quoted, wrong_type
from ordc.keys.group import KeyGroup, describe_keys
from ordc.keys.kinds import Choice, Levels, Names, Number, Switch
from ordc.markets import OPERATORS, RULE_SETS, SEVEN, copies
from ordc.markets.own_size import KEY_OF_PRODUCT
from ordc.text import format_number
from ordc.units import MAX_MW, MAX_PRICE, MW, PRICE, SHARE

MAX_DESIGNS = 20
DESIGN_SUFFIX = " (design)"

_OPERATOR_NAME = re.compile(
    r"ercot|caiso|nyiso|pjm|\b(miso|spp|iso ?ne|ne ?iso)(?![a-z])|\biso\b|midcontinent|southwest power pool"
    r"|independent system operator|electric reliability council"
    + "".join(rf"|\b{re.escape(name)}\b" for name in OPERATORS)
)
SIZED_KEYS = frozenset(KEY_OF_PRODUCT.values()).union(
    *(rule_set.sizing.keys.values() for rule_set in RULE_SETS.values())
)
"""The MW that `requirements=fleet` works out, unless they are set."""


def _price(label: str, help: str, slider: tuple[float, float, float]) -> Number:
    return Number(label, help, PRICE, 0, MAX_PRICE, slider)


def mw_key(label: str, help: str, slider_end: float) -> Number:
    return Number(label, help, MW, 0, MAX_MW, (0, slider_end, 50))


def _checked_designs(value: Any) -> tuple[Market, ...]:
    if not isinstance(value, list | tuple) or not all(isinstance(item, Market) for item in value):
        raise InputError("designs must be a list of Market objects.", ("design",))
    if len(value) > MAX_DESIGNS:
        raise InputError(f"At most {MAX_DESIGNS} designs can be compared; got {len(value)}.", ("design",))
    ids = [design.id for design in value]
    for market_id in ids:
        if ids.count(market_id) > 1:
            raise InputError(f"Two designs have the id {quoted(market_id)}; rename one.", ("design",))
    return tuple(map(_marked_as_design, value))


def _marked_as_design(market: Market) -> Market:
    """Only built-in rule sets are published, reported or approximate, whatever a link or program says."""
    if market.origin and market.origin.system:
        market = with_origin(market, copies.recorded(market.origin))
    if market.source.mark == "design":
        return market
    return replace(market, source=replace(market.source, mark="design"))


def names_an_operator(text: str) -> bool:
    """Whether a name or id mentions an operator, in any case and with any punctuation."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return bool(_OPERATOR_NAME.search(re.sub(r"[\W_]+", " ", plain.replace(".", ""))))


def _with_distinct_name(design: Market, designs: tuple[Market, ...]) -> Market:
    """The design with its id in its name, if another has that name, as two saved copies of PJM do."""
    name = design.name.removesuffix(DESIGN_SUFFIX)
    namesakes = sum(other.name.removesuffix(DESIGN_SUFFIX) == name for other in designs if not other.is_edit)
    if namesakes < 2 or design.is_edit or design.id.casefold() == name.casefold():
        return design
    half = (MAX_NAME - len(DESIGN_SUFFIX)) // 2 - 1
    return replace(design, name=f"{name[:half]}: {design.id[-half:]}")


def _named_as_design(design: Market) -> Market:
    """The design under a name that cannot be taken for an operator's rule: "PJM" becomes "PJM (design)"."""
    name = design.name
    if (
        name.startswith("My ")
        or name.endswith((DESIGN_SUFFIX, copies.EDITED_SUFFIX))
        or not names_an_operator(name)
    ):
        return design
    return replace(design, name=name[: MAX_NAME - len(DESIGN_SUFFIX)] + DESIGN_SUFFIX)


class Scenario(KeyGroup):
    """Every assumption of a comparison. It is immutable; `replace` gives a changed copy.

    The defaults are the base case of Mehrtash, Hobbs and Ela (2023), section 4.1. All arguments are keywords.
    A value may be a number, or text as people type it.

    Parameters
    ----------
    {keys}
    designs : sequence of Market, default ()
        Up to {max_designs} markets of your own, compared after `markets`. One with a built-in id replaces it.
        Each is marked "design", whatever mark its `source` has.

    Raises
    ------
    InputError
        If a key is unknown, a value is out of range, or capacity is not above load.

    Examples
    --------
    >>> Scenario(voll="$9,000", outage_rate="3%")
    Scenario(voll=9000.0, outage_rate=0.03)
    """

    voll: Annotated[
        float,
        _price(
            "VOLL",
            "Value of lost load: what a MWh of blackout is taken to cost.",
            (0, 20000, 100),
        ),
    ] = 5000.0
    miso_voll: Annotated[
        float, _price("MISO's VOLL", "MISO's value of lost load, which also caps its price.", (0, 20000, 100))
    ] = 3500.0
    ercot_2026_voll: Annotated[
        float,
        _price("ERCOT 2026's VOLL", "Its value of lost load, which also caps its price.", (0, 20000, 100)),
    ] = 5000.0
    miso_2026_voll: Annotated[
        float,
        _price(
            "MISO 2026's VOLL",
            "Its value of lost load, which caps its price. The curve has prices of its own.",
            (0, 20000, 100),
        ),
    ] = 10000.0
    outage_rate: Annotated[
        float,
        Number(
            "Outage rate",
            "Chance that a unit trips between dispatch and real time.",
            SHARE,
            0,
            0.25,
            (0, 0.1, 0.001),
        ),
    ] = 0.02
    flexiramp: Annotated[
        bool, Switch("Flexiramp", "Capacity held back for swings in net load. The paper's Case 3 drops it.")
    ] = True
    common_first_step: Annotated[
        bool, Switch("Common first step", "Every market pays VOLL in its first step: the paper's Case 1.")
    ] = False
    first_step_mw: Annotated[float, mw_key("First step", "How far the common first step runs.", 3000)] = 500.0
    common_steps: Annotated[
        bool, Switch("Common steps", "All stepped curves share one set of edges: the paper's Case 2.")
    ] = False
    step_edges_mw: Annotated[
        tuple[float, ...],
        Levels("Step edges", "Where the common steps end. The last runs to the axis's end.", MAX_MW, 200),
    ] = (500.0, 1500.0, 3000.0, 4500.0, 5000.0)
    step_sloped: Annotated[
        bool, Switch("Step the sloped curves too", "Common steps also apply to curves such as ERCOT's.")
    ] = False

    load_mw: Annotated[
        float, Number("Load", "Demand on the test system.", MW, 1, MAX_MW, (20000, 49000, 500))
    ] = 40000.0
    capacity_mw: Annotated[
        float,
        Number("Capacity", "All of the test system's units together.", MW, 1, MAX_MW, (41000, 70000, 500)),
    ] = 50000.0
    unit_mw: Annotated[
        float, Number("Unit size", "Larger units make outages lumpier.", MW, 1, 100_000, (50, 2000, 50))
    ] = 500.0
    energy_cost: Annotated[float, _price("Energy cost", "Marginal cost of every unit.", (0, 2000, 10))] = 50.0
    forecast_error_mw: Annotated[
        float, mw_key("Forecast error", "Standard deviation of net-load error. The paper has none.", 3000)
    ] = 0.0

    requirements: Annotated[
        str,
        Choice(
            "Requirements",
            "Draw every rule set on the test system's MW, or on its operator's own MW for its date. "
            "A dispatch can also size them to your fleet; where there is none, that gives the test system's.",
            {"test": "the test system's", "own": "each operator's own", "fleet": "sized to the fleet"},
        ),
    ] = "test"
    min_contingency_mw: Annotated[
        float,
        mw_key("Minimum contingency level", "ERCOT's X: at or below it, the adder is at its top.", 6000),
    ] = 3000.0
    regulation_mw: Annotated[
        float,
        mw_key("Regulation requirement", "Reserve that follows the operator's signal within seconds.", 1500),
    ] = 500.0
    spinning_mw: Annotated[
        float,
        mw_key(
            "Spinning requirement", "Online reserve ready in ten minutes; regulation counts toward it.", 3000
        ),
    ] = 1500.0
    ten_minute_mw: Annotated[
        float,
        mw_key(
            "Ten-minute requirement", "Any reserve ready in ten minutes; spinning counts toward it.", 6000
        ),
    ] = 3000.0
    thirty_minute_mw: Annotated[
        float,
        mw_key(
            "Thirty-minute requirement", "Any reserve ready in thirty minutes; all faster ones count.", 9000
        ),
    ] = 4500.0
    operating_mw: Annotated[
        float,
        mw_key("Operating requirement", "MISO's and SPP's requirement in place of the ten-minute one.", 8000),
    ] = 4000.0
    replacement_mw: Annotated[
        float,
        mw_key("Replacement reserve", "ISO-NE's extra reserve beyond the thirty-minute requirement.", 1000),
    ] = 100.0
    flexiramp_mw: Annotated[float, mw_key("Flexiramp requirement", "Upward ramp held back.", 3000)] = 1000.0

    caiso_bid_cap: Annotated[
        float, _price("CAISO's bid cap", "All of CAISO's prices scale with it.", (0, 5000, 100))
    ] = 1000.0
    spp_flexiramp_price: Annotated[
        float, _price("SPP's top flexiramp price", "The six steps of 2022 are sixths of this.", (0, 1500, 10))
    ] = 250.0
    ercot_horizon: Annotated[
        str,
        Choice(
            "ERCOT's horizon",
            "ERCOT averages a half-hour and a one-hour chance of losing load.",
            {"blended": "half hour and hour, blended", "hour": "the hour alone"},
        ),
    ] = "blended"
    ercot_shift: Annotated[
        float,
        Number("ERCOT's shift", "Added to the mean loss, in standard deviations.", "", -3, 3, (0, 2, 0.05)),
    ] = 0.5
    ercot_offer_cap: Annotated[
        float | None,
        Number(
            "ERCOT's offer cap",
            "Its curve subtracts this cap from VOLL in place of the marginal offer, and a dispatch holds "
            "offers to it: Approach 2 of ERCOT (2013).",
            PRICE,
            0,
            MAX_PRICE,
            (0, 5000, 100),
            blank="none",
        ),
    ] = None

    regulation_nested: Annotated[
        bool,
        Switch(
            "Regulation counts toward spinning",
            "In NYISO's and ISO-NE's 2022 rules, as the paper has it. Off, it stands beside the reserves.",
        ),
    ] = True
    miso_short_term_nested: Annotated[
        bool,
        Switch(
            "MISO's thirty-minute reserve is nested",
            "In its 2022 rules. Off, it stands beside the rest, with the thirty- less the ten-minute MW.",
        ),
    ] = True
    outage_model: Annotated[
        str,
        Choice(
            "Outage model",
            "The capacity lost: a normal approximation, or the exact count of units that trip.",
            {"normal": "normal", "binomial": "binomial (whole units)"},
        ),
    ] = "normal"

    ercot_2013_voll: Annotated[
        float, _price("B+ VOLL", "ERCOT (2013) studied $5,000, $7,000 and $9,000.", (5000, 9000, 100))
    ] = 7000.0
    ercot_2013_minimum_mw: Annotated[
        float,
        Number("B+ minimum level", "ERCOT (2013) studied 1,375 and 1,750 MW.", MW, 0, 7000, (1375, 1750, 25)),
    ] = 1750.0
    ercot_2013_season: Annotated[
        str,
        Choice(
            "Season",
            "With the hours, picks one of the 24 curves of ERCOT 2013 or of a design.",
            {s: s for s in SEASONS},
        ),
    ] = DEFAULT_GROUP[0]
    ercot_2013_hours: Annotated[
        str,
        Choice("Hours ending", "15-18 runs from 14:00 to 18:00.", {block: block for block in HOUR_BLOCKS}),
    ] = DEFAULT_GROUP[1]

    markets: Annotated[tuple[str, ...], Names("Markets", "The built-in rule sets that are compared.")] = SEVEN
    designs: Annotated[tuple[Market, ...], PlainValidator(_checked_designs)] = ()
    designs_off: Annotated[
        tuple[str, ...], Names("Designs switched off", "Designs that are kept but not compared.")
    ] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.capacity_mw <= self.load_mw:
            raise InputError(
                f"Capacity (capacity_mw) must be above load (load_mw); got "
                f"{format_number(self.capacity_mw)} MW for a load of {format_number(self.load_mw)} MW.",
                ("capacity_mw", "load_mw"),
            )
        own = [design.id for design in self.designs]
        ids = dict.fromkeys(self.market_id(name, "markets") for name in self.markets)
        self.__dict__["markets"] = tuple(name for name in ids if name in RULE_SETS)
        self.__dict__["designs_off"] = tuple(name for name in self.designs_off if name in own)
        if not self.market_ids:
            raise InputError(
                "Markets (markets) must name at least one market, such as ercot.", ("markets", "designs_off")
            )
        return self

    @property
    def axis_mw(self) -> float:
        """The end of the reserve axis, MW: capacity less load."""
        return self.capacity_mw - self.load_mw

    @property
    def market_ids(self) -> tuple[str, ...]:
        """The ids of the compared markets: the chosen rule sets, then the designs that are switched on."""
        ids = dict.fromkeys([*self.markets, *(design.id for design in self.designs)])
        return tuple(name for name in ids if name not in self.designs_off)

    def market_id(self, name: str, key: str = "market") -> str:
        """The id of the design or rule set `name`. Built-in ids may have any case, as in "ISO-NE".

        An unknown name raises an `InputError` that names `key` as the setting at fault.
        """
        if not isinstance(name, str):
            raise wrong_type(key, "a market's id, such as ercot", name)
        if name in RULE_SETS or any(design.id == name for design in self.designs):
            return name
        plain = name.strip().lower().replace("iso-ne", "isone")
        if plain in RULE_SETS:
            return plain
        raise InputError(
            f"Unknown market {quoted(name)} in {key}. The ids are {', '.join(SEVEN)}, "
            "and the other rule sets that `ordc markets` and the Method page list.",
            (key,),
        )

    def market(self, name: str) -> Market:
        """Look up a market, whether or not it is among those compared.

        Parameters
        ----------
        name : str
            The id of a design, or of a built-in rule set such as "pjm" or "ercot-2026".

        Returns
        -------
        Market
            The design, or the rule set built with this scenario's prices and requirements, which are the
            operator's own if `requirements` is "own". With "fleet" they are the test system's, until
            `market_case` sizes them. A design that is named after an operator has " (design)" added to
            its name, and an edited market " (edited)". Designs that share a name have their ids added.
        """
        market_id = self.market_id(name)
        for design in self.designs:
            if design.id == market_id:
                market = in_season(copies.saved_in_scenario(design, self), self)
                return _named_as_design(_with_distinct_name(market, self.designs))
        return RULE_SETS[market_id](self)

    @property
    def edited_ids(self) -> tuple[str, ...]:
        """The ids of the rule sets whose place a user's edit has taken, whether or not they are compared."""
        return tuple(design.id for design in self.designs if design.is_edit)

    def original(self, market: Market) -> Market | None:
        """The rule set that one of this scenario's markets began as, on the same MW and keys.

        All differences between the two are the user's edits. None for a design with no recorded origin.
        """
        return copies.original_of(market, self)

    def changes(self) -> dict[str, Any]:
        """The keys that differ from their defaults, and any MW that were set in place of a fleet's."""
        changes = super().changes()
        return changes | {key: getattr(self, key) for key in self._set_for_fleet if key not in changes}

    @property
    def _set_for_fleet(self) -> list[str]:
        """A requirement that is set wins over a fleet's sizing, even if it is set to its default."""
        return sorted(SIZED_KEYS & self.model_fields_set) if self.requirements == "fleet" else []

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scenario):
            return NotImplemented
        return self.__dict__ == other.__dict__ and self._set_for_fleet == other._set_for_fleet

    def __hash__(self) -> int:
        return hash(tuple(self.__dict__.values()))

    def assumptions(self) -> dict[str, Any]:
        """The keys that differ from the base case, other than the choice of markets and designs.

        `requirements="fleet"` is left out: it changes only a fleet's dispatch, whose result says so itself.
        """
        return {
            key: value
            for key, value in self.changes().items()
            if key not in ("markets", "designs", "designs_off") and (key, value) != ("requirements", "fleet")
        }

    def base_case(self) -> "Scenario":
        """The same markets and designs under the paper's assumptions."""
        return _base_case(self.markets, self.designs, self.designs_off)


if Scenario.__doc__:  # `python -OO` drops docstrings
    Scenario.__doc__ = cleandoc(Scenario.__doc__).format(
        keys=describe_keys(Scenario), max_designs=MAX_DESIGNS
    )


@lru_cache(maxsize=8)
def _base_case(markets: tuple[str, ...], designs: tuple[Market, ...], off: tuple[str, ...]) -> Scenario:
    return Scenario(markets=markets, designs=designs, designs_off=off)
