"""An operator's own requirements in MW, and how a rule set is drawn on them (`requirements=own`)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from ordc.caching import cached_property
from ordc.curves.tree import Mark, Market, Requirement
from ordc.markets.building_blocks import FLEXIRAMP, OPERATING, REGULATION, SPINNING, TEN_MINUTE, THIRTY_MINUTE
from ordc.notes import joined
from ordc.text import join_words, megawatts

if TYPE_CHECKING:
    from ordc.scenario import Scenario

Evidence = Literal["first-hand", "reported", "inferred", ""]

EVIDENCE = (
    "A first-hand figure was read in the operator's or its monitor's text, or computed from its data. A "
    "reported one was not: it comes through a third party, mostly the open-source project "
    "jessicacohen554-cyber/market-simulator. An inferred one is worked out from such figures."
)
REPLACEMENT, MINIMUM_LEVEL = "Replacement", "Minimum contingency level"
ERROR = "Distribution of outages and errors"

KEY_OF_PRODUCT = {
    REGULATION: "regulation_mw",
    SPINNING: "spinning_mw",
    TEN_MINUTE: "ten_minute_mw",
    OPERATING: "operating_mw",
    THIRTY_MINUTE: "thirty_minute_mw",
    REPLACEMENT: "replacement_mw",
    FLEXIRAMP: "flexiramp_mw",
    MINIMUM_LEVEL: "min_contingency_mw",
}
_FIRMEST_FIRST: tuple[Mark, ...] = ("published", "reported", "approximate")


@dataclass(frozen=True)
class Figure:
    """One of an operator's requirements, which includes the faster ones that count toward it."""

    product: str
    mw: float | None
    """None if it was not found."""
    when: str = ""
    evidence: Evidence = ""
    source: str = ""
    note: str = ""
    weak: bool = False
    left_out: bool = False

    @property
    def mark(self) -> str:
        """The evidence, with ", weak" where it rests on one season, a range or a limit; or "not found"."""
        if self.mw is None:
            return "not found"
        return f"{self.evidence}, weak" if self.weak else self.evidence


def left_out(product: str, why: str = "") -> Figure:
    """A requirement whose MW were not found, and which is not drawn."""
    return Figure(product, None, note=f"Left out. {why}".strip(), left_out=True)


def from_test_system(product: str) -> Figure:
    """A figure that was not found, and for which the test system's is kept."""
    return Figure(product, None, note="The test system's is kept.")


@dataclass(frozen=True)
class OwnSize:
    """What a rule set is drawn on at its operator's own size."""

    whose: str
    """Completes "Drawn on", as in "PJM's own MW of 2022"."""
    figures: tuple[Figure, ...]
    assumed: str = ""
    """A sentence on what we assume in using these figures. It makes the rule set's mark approximate."""

    @cached_property
    def caveat(self) -> str:
        """In short, what is left out, kept from the test system or assumed. Empty if nothing is."""
        missing = [figure for figure in self.figures if figure.mw is None]
        absent = [figure.product.lower() for figure in missing if figure.left_out]
        kept = [figure.product.lower() for figure in missing if not figure.left_out]
        sentences = [self.assumed]
        if absent:
            sentences.append(f"Not found, so left out: {join_words(absent)}.")
        if kept:
            sentences.append(f"Not found, so we assume the test system's: {join_words(kept)}.")
        return " ".join(filter(None, sentences))

    @cached_property
    def summary(self) -> str:
        """Whose MW these are, and then the `caveat`."""
        return f"Drawn on {self.whose}. {self.caveat}".strip()

    @cached_property
    def note(self) -> str:
        """The `summary`, and then each figure with its mark and source."""
        by_source: dict[str, list[str]] = {}
        for figure in self.figures:
            if figure.mw is not None:
                words = f"{figure.product.lower()} {megawatts(figure.mw)} ({figure.mark})"
                by_source.setdefault(figure.source, []).append(words)
        cited = (f"From {source}: {join_words(words)}." for source, words in by_source.items())
        return " ".join([self.summary, *cited])

    @cached_property
    def mark(self) -> Mark:
        """The firmest mark that a rule set can have on these figures."""
        used = [figure for figure in self.figures if not figure.left_out]
        if self.assumed or any(figure.weak or figure.evidence in ("inferred", "") for figure in used):
            return "approximate"
        return "reported" if any(figure.evidence == "reported" for figure in used) else "published"

    @cached_property
    def keys(self) -> dict[str, float]:
        """The scenario's keys that these figures stand in for, with their MW."""
        fixed = (figure for figure in self.figures if figure.mw is not None or figure.left_out)
        keys = {KEY_OF_PRODUCT[f.product]: float(f.mw or 0) for f in fixed if f.product in KEY_OF_PRODUCT}
        if "operating_mw" in keys:  # operating reserve is MISO's and SPP's ten-minute reserve
            keys["ten_minute_mw"] = keys["operating_mw"]
        return keys

    def applied(self, system: Scenario) -> Scenario:
        """The scenario with these MW in place of the test system's, if it asks for own requirements."""
        return system.model_copy(update=self.keys) if system.requirements == "own" else system

    def stated_in(self, market: Market) -> Market:
        """A market that was built on these MW, with their mark and note, and without what is left out."""
        source = replace(
            market.source,
            mark=max(market.source.mark, self.mark, key=_FIRMEST_FIRST.index),
            note=joined(market.source.note, self.note),
            own_size=self.note,
        )
        absent = {figure.product for figure in self.figures if figure.left_out}
        kept = _without(absent, market.requirements) if absent else market.requirements
        return replace(market, requirements=kept, source=source)


NOT_FOUND = OwnSize("the test system", (), "The operator's own MW were not found.")


def _without(names: set[str], requirements: Iterable[Requirement]) -> tuple[Requirement, ...]:
    kept: list[Requirement] = []
    for requirement in requirements:
        counts = _without(names, requirement.counts)
        if requirement.name in names:
            kept += counts
        else:
            kept.append(requirement if counts == requirement.counts else replace(requirement, counts=counts))
    return tuple(kept)


def not_found(year: str, *products: str) -> OwnSize:
    """For a rule set of a year for which none of the operator's MW were found."""
    return OwnSize(
        f"the test system, since no MW of {year} were found", tuple(map(from_test_system, products))
    )
