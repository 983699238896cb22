"""An edit of a price that follows a rule set's VOLL sets the VOLL key, so that the two never disagree."""

import math

from ordc.curves.tree import Market
from ordc.errors import InputError
from ordc.views import voll
from ordc.views.design import drafts
from ordc.views.link import Link


def as_new_voll(link: Link, changed: Market) -> Link | None:
    """The link with the VOLL at which the chosen market has the one price that `changed` alters.

    None if the edit is of any other kind, or if that price does not move dollar for dollar with VOLL.
    """
    market = drafts.chosen(link)
    key = voll.key_of(market)
    if not key or _edges(changed) != _edges(market):
        return None
    before, wanted = _top_prices(market), _top_prices(changed)
    altered = [name for name in before if wanted.get(name, before[name]) != before[name]]
    if len(altered) != 1:
        return None
    (name,) = altered
    try:
        trial = link.replace(**{key: round(link.value(key) + wanted[name] - before[name], 6)})
    except InputError:
        return None
    reached = _top_prices(drafts.chosen(trial)).get(name, math.nan)
    return trial if math.isclose(reached, wanted[name], abs_tol=1e-6) else None


def _edges(market: Market) -> list[object]:
    return [(part.name, part.steps.mw) for _, part in market.walk()]


def _top_prices(market: Market) -> dict[tuple[str, str], float]:
    """The cap, and each requirement's first step, VOLL and highest sloped price, by requirement and field."""
    prices = {("", "cap"): market.cap}
    for _, part in market.walk():
        prices[part.name, "price"] = part.steps.peak
        if part.slope:
            prices[part.name, "voll"], prices[part.name, "max_price"] = part.slope.voll, part.slope.max_price
    return {name: price for name, price in prices.items() if price is not None}
