"""Add, change, rename and remove the designs in a link.

The link's `market` key names the one being edited. An edit of a built-in rule set takes that rule set's
place. A copy stands beside it.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from ordc.curves.tree import Market
from ordc.designs.limits import MAX_NAME, checked_name
from ordc.errors import InputError, quoted
from ordc.markets import RULE_SETS
from ordc.markets.copies import EDITED_SUFFIX, as_design, as_edit, saved_in_scenario
from ordc.scenario import DESIGN_SUFFIX, Scenario
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_BUILT_IN_NAMES = [rule_set(Scenario()).name for rule_set in RULE_SETS.values()]
_EDITED_NAMES = [name + EDITED_SUFFIX for name in _BUILT_IN_NAMES]


def chosen(link: Link) -> Market:
    """The market that is being edited, with the numbers in view. A design has its name as it was typed."""
    design = _design(link)
    system = link.scenario
    return saved_in_scenario(design, system) if design else system.market(link[SharedKeys].market)


def as_on_design(link: Link) -> Link:
    """The link with Compare's `edit_market` as the chosen market, which is what the editor's code acts on."""
    return link.replace(market=link[SharedKeys].edit_market)


def _design(link: Link) -> Market | None:
    return next((design for design in link.scenario.designs if design.id == link[SharedKeys].market), None)


def is_design(link: Link) -> bool:
    """Whether the chosen market is a design of its own: neither a built-in rule set nor an edit of one."""
    design = _design(link)
    return design is not None and not design.is_edit


def copy_of(market: Market) -> Market:
    """A design copied from a market. A copy of the rule set PJM, edited or not, is named "My PJM"."""
    is_own = market.source.mark == "design" and not market.is_edit
    return replace(as_design(market), name=market.name if is_own else f"My {original_name(market)}")


def original_name(market: Market) -> str:
    """The name of a built-in rule set, whether or not it is edited."""
    return market.name.removesuffix(EDITED_SUFFIX)


def with_compared(link: Link, market_id: str, is_on: bool = True) -> Link:
    """Switch a rule set or a design on or off."""
    system = link.scenario
    if (market_id in system.market_ids) == is_on:
        return link
    if any(design.id == market_id for design in system.designs):
        others = [name for name in system.designs_off if name != market_id]
        return link.replace(designs_off=others if is_on else [*others, market_id])
    names = {*system.markets, market_id} if is_on else set(system.markets) - {market_id}
    return link.replace(markets=[name for name in RULE_SETS if name in names])


def with_chosen_compared(link: Link) -> Link:
    """The link that Design draws: the chosen market is on its chart even if it is switched off."""
    return with_compared(link, link.scenario.market_id(link[SharedKeys].market))


def with_added(link: Link, markets: Iterable[Market]) -> Link:
    """Add markets as designs, each with an unused name and id, and choose the last for editing."""
    designs = list(link.scenario.designs)
    for market in markets:
        wanted = f"My {market.name}" if market.name in _EDITED_NAMES else market.name
        name = _unused(wanted, [*_BUILT_IN_NAMES, *_EDITED_NAMES, *_names(designs)])
        designs.append(replace(market, id=_id_for(name, designs), name=name))
    return link.replace(designs=designs, market=designs[-1].id)


def with_changed(link: Link, changed: Market) -> Link:
    """Put `changed` in the chosen market's place. A rule set that has its own numbers back is no edit."""
    if is_design(link):
        return link.replace(designs=[changed if d.id == changed.id else d for d in link.scenario.designs])
    edit = as_edit(changed)
    if rules_in(edit) == rules_in(as_edit(RULE_SETS[edit.id](link.scenario))):
        return with_restored(link, [edit.id])
    designs = {design.id: design for design in link.scenario.designs} | {edit.id: edit}
    return with_compared(link, edit.id).replace(designs=list(designs.values()))


def rules_in(market: Market) -> tuple[object, ...]:
    """All that the editor can change, other than the name."""
    return market.requirements, market.cap, market.cap_kind, market.sloped


def with_restored(link: Link, market_ids: Iterable[str]) -> Link:
    """Drop the edits of these rule sets. Each stays on or off as it was."""
    system = link.scenario
    restored = set(market_ids).intersection(system.edited_ids)
    names = dict.fromkeys([*system.markets, *system.edited_ids])
    markets = [name for name in names if name in (system.market_ids if name in restored else system.markets)]
    return link.replace(designs=[d for d in system.designs if d.id not in restored], markets=markets)


def unedited(system: Scenario) -> Scenario:
    """The scenario with each edited market's original in its place."""
    return with_restored(Link(system), system.edited_ids).scenario if system.edited_ids else system


def with_both(link: Link) -> Link:
    """Make the chosen rule set, with its edits, a design of its own beside the restored original."""
    market = chosen(link)
    return with_added(with_restored(link, [market.id]), [copy_of(market)])


def replaceable(link: Link) -> Market | None:
    """The rule set whose place the chosen design may take: its origin, unless a design is there already."""
    design, system = _design(link), link.scenario
    original = system.original(design) if design else None
    return None if original is None or any(d.id == original.id for d in system.designs) else original


def with_original_replaced(link: Link) -> Link:
    """The reverse of `with_both`: the chosen design becomes an edit of the rule set that it began as."""
    design, original = chosen(link), replaceable(link)
    if original is None:
        raise InputError(f"{quoted(design.name)} is not a copy of a rule set that it could replace.")
    link = with_removed(with_compared(link, original.id)).replace(market=original.id)
    link = link.replace(designs=[*link.scenario.designs, as_edit(design)])
    return with_changed(link, chosen(link))


def with_renamed(link: Link, name: str) -> Link:
    """Rename the chosen design. Its id changes too, since CSV files show the id.

    A rule set keeps its name, so a copy of it gets the new one.
    """
    name = checked_name(name, "The design's name").strip()
    if name == chosen(link).name:
        return link
    link = link if is_design(link) else with_both(link)
    old_id = link[SharedKeys].market
    others = [design for design in link.scenario.designs if design.id != old_id]
    if name.casefold() in map(str.casefold, [*_names(others), *_EDITED_NAMES]):
        raise InputError(
            f"The name {quoted(name)} is taken. Choose another, so that results tell them apart."
        )
    new_id = _id_for(name, others)

    def renamed(market_id: str) -> str:
        return new_id if market_id == old_id else market_id

    def rename(system: Scenario) -> Scenario:
        return system.replace(
            designs=[replace(d, id=new_id, name=name) if d.id == old_id else d for d in system.designs],
            designs_off=list(map(renamed, system.designs_off)),
        )

    baseline, view = link.baseline, link[SharedKeys]
    if baseline is not None and all(design.id != new_id for design in baseline.designs):
        baseline = rename(baseline)
    return replace(link, scenario=rename(link.scenario), baseline=baseline).replace(
        market=new_id,
        focus=list(map(renamed, view.focus)),
        status_quo=renamed(view.status_quo),
        edit_market=renamed(view.edit_market),
    )


def with_removed(link: Link) -> Link:
    """Remove the chosen design. If it was the only market compared, compare the seven default markets."""
    old_id, system = link[SharedKeys].market, link.scenario
    alone = {"markets": Scenario().markets} if system.market_ids == (old_id,) else {}
    rest = [design for design in system.designs if design.id != old_id]
    link = link.replace(designs=rest, **alone)
    return link.replace(market=rest[-1].id) if rest else link.without("market")


def _names(designs: Iterable[Market]) -> list[str]:
    """The names under which these designs may be shown."""
    plain = [design.name.removesuffix(DESIGN_SUFFIX) for design in designs if not design.is_edit]
    return [*plain, *(name + DESIGN_SUFFIX for name in plain)]


def _id_for(name: str, others: Iterable[Market]) -> str:
    listable = " ".join(name.replace(",", " ").replace(";", " ").split()) or "design"
    return _unused(listable, [*RULE_SETS, "iso-ne", *(design.id for design in others)])


def _unused(name: str, taken: Iterable[str]) -> str:
    used = {other.casefold() for other in taken}
    numbered = (f"{name[: MAX_NAME - 3]} {n}" if n > 1 else name for n in count(1))
    return next(candidate for candidate in numbered if candidate.casefold() not in used)
