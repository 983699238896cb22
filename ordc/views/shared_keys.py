"""The keys that several pages share: the market and reserve level in view, and display options."""

from typing import Annotated, Any, Self

from ordc.explanation.breakdown import RESERVE_LEVEL
from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Choice, Names, Switch, Text

CHOICES = ("market", "at_mw")
"""A link states these keys once they are set, even to their defaults, so that no suggestion replaces them."""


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
    headline: Annotated[
        bool,
        Switch(
            "Headline", "Off, a figure has a neutral title and no marker, for a report with its own point."
        ),
    ] = True
    focus: Annotated[
        tuple[str, ...], Names("Markets in focus", "These stand out on the charts, and the rest are dimmed.")
    ] = ()
    at_mw: Annotated[float, RESERVE_LEVEL] = 3100.0
    market: Annotated[str, Text("Market", "The id of the rule set or design that a page looks at.")] = "ercot"
    edit_market: Annotated[
        str,
        Text(
            "Market to edit",
            "A compared market whose steps are typed or dragged on Compare. The edit takes its place.",
        ),
    ] = ""
    status_quo: Annotated[
        str,
        Text(
            "Status quo",
            "The id of today's rule. Outcomes and Back cast give every other market as a difference from it.",
        ),
    ] = ""
    suggested: Annotated[
        str,
        Text(
            "Suggested keys",
            "Which of market and at_mw the navigation filled in. Links to Compare leave those out.",
        ),
    ] = ""

    def changes(self) -> dict[str, Any]:
        """The keys that differ from their defaults, and any of `CHOICES` that was set."""
        stated = super().changes().keys() | self.model_fields_set.intersection(CHOICES)
        return {key: value for key, value in self.__dict__.items() if key in stated}

    def replace(self, **changes: Any) -> Self:
        """A checked copy with new values. A suggested key that is set becomes the visitor's own choice."""
        still_suggested = ",".join(key for key in self.suggested.split(",") if key not in changes)
        return super().replace(**{"suggested": still_suggested, **changes})
