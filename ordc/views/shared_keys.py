"""How the curves are looked at. Several pages share these keys."""

from typing import Annotated

from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Number, Switch, Text
from ordc.units import MAX_MW, MW


class SharedKeys(KeyGroup):
    average: Annotated[bool, Switch("Average curve", "Draw the mean of the compared premiums.")] = False
    log_price: Annotated[bool, Switch("Log price axis", "Spread out the low prices in the tails.")] = False
    at_mw: Annotated[
        float,
        Number("Reserve level", "The reserve at which prices are read.", MW, 0, MAX_MW, (0, 10000, 50)),
    ] = 3100.0
    market: Annotated[str, Text("Market", "The id of the rule set or design that a page looks at.")] = "ercot"
