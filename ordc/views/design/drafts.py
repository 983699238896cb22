"""Add, change, rename and remove the designs in a link.

The link's `market` key names the one being edited. Editing a built-in rule set makes a copy of it.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from ordc.curves.tree import Market
from ordc.designs.limits import MAX_NAME, checked_name
from ordc.markets import RULE_SETS
from ordc.markets.copies import as_design
from ordc.scenario import Scenario
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys


def chosen(link: Link) -> Market:
    """The market that is being edited. A design has its name as the user typed it."""
    system, name = link.scenario, link[SharedKeys].market
    return next((design for design in system.designs if design.id == name), None) or system.market(name)


def is_design(link: Link) -> bool:
    """Whether the chosen market is one of the link's designs, and not a built-in rule set."""
    return any(design.id == link[SharedKeys].market for design in link.scenario.designs)


def copy_of(market: Market) -> Market:
    """A design copied from a market. A copy of the rule set PJM is named "My PJM"."""
    own = market.source.mark == "design"
    return replace(as_design(market), name=market.name if own else f"My {market.name}")


def with_added(link: Link, markets: Iterable[Market]) -> Link:
    """Add markets as designs, each with an unused name and id, and choose the last for editing."""
    designs = list(link.scenario.designs)
    built_in = [link.scenario.market(name).name for name in RULE_SETS]
    for market in markets:
        name = _unused(market.name, [*built_in, *(design.name for design in designs)])
        designs.append(replace(market, id=_id_for(name, designs), name=name))
    return link.replace(designs=designs, market=designs[-1].id)


def with_changed(link: Link, design: Market) -> Link:
    """Replace the chosen design by `design`. If a built-in rule set is chosen, add `design` as its copy."""
    if not is_design(link):
        return with_added(link, [copy_of(design)])
    return link.replace(designs=[design if d.id == design.id else d for d in link.scenario.designs])


def with_renamed(link: Link, name: str) -> Link:
    """Rename the chosen design. Its id changes too, since CSV files show the id."""
    link = with_changed(link, chosen(link))
    old, name = chosen(link), checked_name(name, "The design's name").strip()
    new_id = _id_for(name, [design for design in link.scenario.designs if design is not old])

    def rename(system: Scenario) -> Scenario:
        return system.replace(
            designs=[replace(d, id=new_id, name=name) if d.id == old.id else d for d in system.designs],
            designs_off=[new_id if off == old.id else off for off in system.designs_off],
        )

    baseline = link.baseline
    if baseline is not None and all(design.id != new_id for design in baseline.designs):
        baseline = rename(baseline)
    return replace(link, scenario=rename(link.scenario), baseline=baseline).replace(market=new_id)


def with_removed(link: Link) -> Link:
    """Remove the chosen design. If it was the only market compared, compare the seven default markets."""
    old, system = chosen(link), link.scenario
    alone = {"markets": Scenario().markets} if system.market_ids == (old.id,) else {}
    rest = [design for design in system.designs if design is not old]
    link = link.replace(designs=rest, **alone)
    return link.replace(market=rest[-1].id) if rest else link.without("market")


def _id_for(name: str, others: Iterable[Market]) -> str:
    listable = " ".join(name.replace(",", " ").replace(";", " ").split()) or "design"
    return _unused(listable, [*RULE_SETS, "iso-ne", *(design.id for design in others)])


def _unused(name: str, taken: Iterable[str]) -> str:
    used = {other.casefold() for other in taken}
    numbered = (f"{name[: MAX_NAME - 3]} {n}" if n > 1 else name for n in count(1))
    return next(candidate for candidate in numbered if candidate.casefold() not in used)
