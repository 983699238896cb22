"""The keys that several pages share: the market and reserve level in view, and display options."""

from typing import Annotated

from ordc.explanation.breakdown import RESERVE_LEVEL
from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Choice, Names, Switch, Text


class SharedKeys(KeyGroup):
    average: Annotated[bool, Switch("Average curve", "Draw the mean of the compared premiums.")] = False
    log_price: Annotated[bool, Switch("Log price axis", "Spread out the low prices in the tails.")] = False
    reserve_axis: Annotated[
        str,
        Choice(
            "Reserve axis",
            "A share of each market's total requirement lets markets of different sizes be compared.",
            {"mw": "MW", "share": "share of requirement"},
        ),
    ] = "mw"
    whole_axis: Annotated[
        bool, Switch("Whole reserve axis", "Also show the reserves at which no market pays a visible price.")
    ] = False
    focus: Annotated[
        tuple[str, ...], Names("Markets in focus", "These stand out on the charts, and the rest are dimmed.")
    ] = ()
    at_mw: Annotated[float, RESERVE_LEVEL] = 3100.0
    market: Annotated[str, Text("Market", "The id of the rule set or design that a page looks at.")] = "ercot"
