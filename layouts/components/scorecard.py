"""The scorecard's cards, as Explain and Design both show them."""

from layouts.components.nodes import Node, h
from ordc.analysis.scorecard import RECOMMENDATIONS, Score


def score_cards(score: Score) -> Node:
    """A card for each recommendation: its title, what this curve does, and how that is measured."""
    cards = [
        h("div", h("h3", title), h("p", finding), h("p.help", method))
        for (title, method), finding in zip(RECOMMENDATIONS, score.findings(), strict=True)
    ]
    return h("div.findings", *cards)
