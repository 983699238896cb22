"""Says which of the paper's figures a chart is, and whether it still is that figure."""

from ordc.markets.building_blocks import PAPER


def label(number: int, is_unchanged: bool) -> str:
    """The first words of a subtitle."""
    return (
        f"The paper's Fig. {number}, recomputed"
        if is_unchanged
        else f"Adapted from the paper's Fig. {number}"
    )


def note(number: int, is_unchanged: bool) -> str:
    """A line under a printed figure, whose reader may not know what "the paper" is."""
    figure = f"Fig. {number} of {PAPER}, “the paper”"
    if is_unchanged:
        return f"This recomputes {figure}, from its text."
    return f"Adapted from {figure}, whose markets, rules or assumptions differ from these."
