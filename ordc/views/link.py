"""The whole state of a view, and its text in a link. The server keeps none of it."""

import hashlib
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, TypeVar, cast
from urllib.parse import parse_qsl, quote_plus

from ordc.backcast.replay import OWN_IDS
from ordc.designs.text import from_text, to_text
from ordc.errors import InputError, quoted
from ordc.keys.group import KeyGroup, defaults_of, kinds_of, unknown_key
from ordc.keys.kinds import Switch, Text, read_number
from ordc.markets import OPERATORS
from ordc.scenario import MAX_DESIGNS, Scenario
from ordc.text import exact
from ordc.views.keys import owners
from ordc.views.shared_keys import CHOICES, SharedKeys

Group = TypeVar("Group", bound=KeyGroup)
Zoom = tuple[tuple[float, float] | None, ...]
"""The range of each axis in data units: x, then y, panel by panel. None fits the data."""

MAX_ADDRESS = 7000
"""Characters. Common proxies refuse a request line beyond 8,192."""
MAX_KEYS = 300
MAX_ZOOMS = 40
_MAX_AXES = 16
_OVERLAYS = ("overlay", "design-overlay")
"""The charts that follow the key `reserve_axis`."""

BASELINE, ZOOM, PIN, KEPT = "baseline.", "zoom.", "pin", "kept"
_PIN = Switch("Pinned baseline", "Compare against the `baseline.` keys in place of the base case.")
_TRACKERS = re.compile(r"utm_\w+|fbclid|gclid|mc_[ce]id")  # mail and social sites add these to any link
_DEFAULT = Scenario()


@dataclass(frozen=True)
class Link:
    """What a page shows: a scenario, an optional baseline, the pages' own keys and the charts' zooms."""

    scenario: Scenario = _DEFAULT
    baseline: Scenario | None = None
    """A pinned scenario to compare against."""
    options: Mapping[type[KeyGroup], KeyGroup] = field(default_factory=dict)
    zooms: Mapping[str, Zoom] = field(default_factory=dict)
    """By chart name."""

    @classmethod
    def parse(cls, url: str) -> "Link":
        """Read a link from a whole address, or from its query alone."""
        return cls().replace(**edits_in(url))

    def __getitem__(self, group: type[Group]) -> Group:
        """The values of one group of options."""
        if group is Scenario:
            return cast(Group, self.scenario)
        return cast(Group, self.options[group] if group in self.options else _defaults(group))

    def value(self, key: str) -> Any:
        return getattr(self[owners()[key]], key)

    def replace(self, /, **edits: Any) -> "Link":
        """A checked copy with any keys changed, given as text or as values."""
        link, refusals = self.edited(edits)
        if refusals:
            raise refusals[0]
        return link

    def without(self, *keys: str) -> "Link":
        """A copy with these keys at their defaults."""
        link = self.replace(**{key: defaults_of(owners()[key])[key] for key in keys}).unchosen(*keys)
        return replace(link, scenario=link.scenario.without(*keys))

    def as_shown_on(self, page: str) -> "Link":
        """The link as this page draws it. Only Dispatch has a fleet to size the requirements to."""
        if page == "dispatch":
            return self
        scenario, baseline = _without_fleet(self.scenario), self.baseline and _without_fleet(self.baseline)
        is_same = scenario is self.scenario and baseline is self.baseline
        return self if is_same else replace(self, scenario=scenario, baseline=baseline)

    def unchosen(self, *keys: str) -> "Link":
        """A copy that does not state the market or the reserve level, where `keys` names them."""
        named = [key for key in keys if key in CHOICES]
        if not named:
            return self
        return replace(self, options={**self.options, SharedKeys: self[SharedKeys].without(*named)})

    def edited(self, edits: Mapping[str, Any]) -> tuple["Link", list[InputError]]:
        """A copy with the valid edits applied, and an error for each edit that was refused."""
        link = self
        refusals: list[InputError] = []
        by_group: dict[type[KeyGroup] | str, dict[str, Any]] = {}
        for key, value in edits.items():
            name = key.removeprefix(BASELINE)
            try:
                if name in ("design", "designs"):
                    designs = _parse_designs(value, refusals) if name == "design" else _design_objects(value)
                    by_group.setdefault(Scenario if name == key else BASELINE, {})["designs"] = designs
                elif key in owners() or owners().get(name) is Scenario:
                    by_group.setdefault(owners().get(key, BASELINE), {})[name] = value
                else:
                    link = link._with_pin_or_zoom(key, value)
            except InputError as error:
                refusals.append(error)
        for group, changes in by_group.items():
            if isinstance(group, str):
                faults: list[InputError] = []
                link = replace(link, baseline=_apply_valid(link.baseline or _DEFAULT, changes, faults))
                refusals += [InputError(f"In the pinned baseline: {fault}") for fault in faults]
            elif group is Scenario:
                link = replace(link, scenario=_apply_valid(link.scenario, changes, refusals))
            else:
                link = replace(
                    link, options={**link.options, group: _apply_valid(link[group], changes, refusals)}
                )
        if link[SharedKeys].reserve_axis != self[SharedKeys].reserve_axis:
            link = link._without_reserve_zooms(but=edits)
        if link[SharedKeys].focus:
            # An id that was valid before belongs to a design that has just been removed, which is no fault.
            link = link._with_known_focus(refusals if "focus" in edits else [])
        if link[SharedKeys].status_quo:
            link = link._with_known_status_quo(refusals if "status_quo" in edits else [])
        if link[SharedKeys].edit_market:
            link = link._with_compared_edit_market(refusals if "edit_market" in edits else [])
        return link, refusals

    def in_focus(self) -> set[str]:
        """The ids in focus. A rule set that is not compared passes its focus to its operator's that are."""
        return {name for chosen in self[SharedKeys].focus for name in self._stood_for(chosen)}

    def _stood_for(self, chosen: str) -> list[str]:
        compared = self.scenario.market_ids
        related = next((one.rule_sets for one in OPERATORS.values() if chosen in one.rule_sets), ())
        return [chosen] if chosen in compared else [chosen, *(name for name in compared if name in related)]

    def toggle_focus(self, market: str) -> "Link":
        """A copy with this market put in focus, or taken out of it. An empty id clears the focus."""
        if not market:
            return self.without("focus")
        name, focus = self._market_id(market), self[SharedKeys].focus
        if name not in self.in_focus():
            return self.replace(focus=[*focus, name])
        kept = []
        for chosen in focus:
            stood_for = self._stood_for(chosen)
            kept += [other for other in stood_for[1:] if other != name] if name in stood_for else [chosen]
        return self.replace(focus=kept)

    def _market_id(self, name: str, key: str = "focus") -> str:
        designs = [design.id for design in self.scenario.designs]
        alike = (other for other in designs if name not in designs and other.lower() == name.strip().lower())
        return self.scenario.market_id(next(alike, name), key)

    def _with_known_focus(self, refusals: list[InputError]) -> "Link":
        """Spell the ids in `focus` as the scenario does. Drop those that it lacks, and add to `refusals`."""
        view, ids = self[SharedKeys], []
        for typed in view.focus:
            try:
                ids.append(self._market_id(typed))
            except InputError as error:
                try:
                    ids += [self._market_id(word) for word in typed.split()]
                except InputError:
                    refusals.append(error)
        if tuple(ids) == view.focus:
            return self
        return replace(self, options={**self.options, SharedKeys: view.replace(focus=ids)})

    def _with_known_status_quo(self, refusals: list[InputError]) -> "Link":
        """Spell `status_quo` as the scenario does. Drop an id that it lacks, and add to `refusals`."""
        view = self[SharedKeys]
        try:
            known = view.status_quo.strip().lower()
            if known not in OWN_IDS:  # a back cast's rules of the day can be the status quo too
                known = self._market_id(view.status_quo, "status_quo")
        except InputError as error:
            refusals.append(error)
            known = ""
        if known == view.status_quo:
            return self
        return replace(self, options={**self.options, SharedKeys: view.replace(status_quo=known)})

    def _with_compared_edit_market(self, refusals: list[InputError]) -> "Link":
        """Spell `edit_market` as the scenario does. Drop one that is not compared, and add to `refusals`."""
        view, key = self[SharedKeys], "edit_market"
        try:
            known = self._market_id(view.edit_market, key)
            if known not in self.scenario.market_ids:
                raise InputError(
                    f"The market to edit ({key}) must be compared; {quoted(known)} is not.", (key,)
                )
        except InputError as error:
            refusals.append(error)
            known = ""
        if known == view.edit_market:
            return self
        return replace(self, options={**self.options, SharedKeys: view.replace(edit_market=known)})

    def _without_reserve_zooms(self, but: Collection[str]) -> "Link":
        """Drop the overlays' zooms along the reserve axis, whose unit changed, except for the keys `but`."""
        zooms = {
            name: (None, *zoom[1:]) if name in _OVERLAYS and ZOOM + name not in but else zoom
            for name, zoom in self.zooms.items()
        }
        return replace(self, zooms={name: zoom for name, zoom in zooms.items() if any(zoom)})

    def _with_pin_or_zoom(self, key: str, value: Any) -> "Link":
        if key == PIN:
            try:
                return replace(self, baseline=(self.baseline or _DEFAULT) if _PIN.parse(value) else None)
            except ValueError as error:
                raise InputError(f"{_PIN.label} ({PIN}) {error}", (PIN,)) from None
        if key == KEPT:
            raise InputError(
                "This link leaves out a design or a file that stayed in the sender's browser, because it is "
                "private or too large for a link. Ask for the file; the rest of the link is used.",
                (KEPT,),
            )
        if re.fullmatch(r"zoom\.[a-z0-9_-]{1,40}", key):
            zooms = {**self.zooms, key.removeprefix(ZOOM): _parse_zoom(key, value)}
            return replace(self, zooms={name: z for name, z in list(zooms.items())[-MAX_ZOOMS:] if any(z)})
        raise unknown_key(key, [*owners(), "design", PIN])

    def private_keys(self) -> list[str]:
        """The keys that hold a visitor's own data."""
        return [key for options in self.options.values() for key in options.changes() if _is_private(key)]

    def query(self) -> str:
        """Everything that differs from the defaults, as a link spells it."""
        return "&".join(text for _, text in self._parts())

    def address(self) -> tuple[str, str]:
        """The query for the address bar, and the rest, which the visitor's tab keeps.

        The rest is whatever is private and, longest first, whatever would make the address too long.
        The address then names the rest by a digest, so that another tab can tell that it is missing.
        """
        parts = self._parts()
        kept = set(self.private_keys())
        lengths: dict[str, int] = {}
        for key, text in parts:
            if key not in kept:
                lengths[key] = lengths.get(key, 0) + len(text) + 1
        while sum(lengths.values()) > MAX_ADDRESS:
            longest = max(lengths, key=lengths.__getitem__)
            kept.add(longest)
            del lengths[longest]
        shown = [text for key, text in parts if key not in kept]
        rest = "&".join(text for key, text in parts if key in kept)
        if rest:
            shown.append(f"{KEPT}={hashlib.sha256(rest.encode()).hexdigest()[:12]}")
        return "&".join(shown), rest

    def _parts(self) -> list[tuple[str, str]]:
        pairs = _pairs(self.scenario)
        for options in self.options.values():
            pairs += _pairs(options)
        if self.baseline is not None:
            pairs += [(PIN, "true"), *((BASELINE + key, text) for key, text in _pairs(self.baseline))]
        for name, zoom in self.zooms.items():
            ends = (",".join(map(exact, axis)) if axis else "," for axis in zoom)
            pairs.append((ZOOM + name, ",".join(ends)))
        return [(key, f"{key}={quote_plus(text, safe='(),:;@', errors='replace')}") for key, text in pairs]


def edits_in(url: str) -> dict[str, Any]:
    """The keys of a link with their text. `design` may repeat, and so gives a list."""
    text = url.strip().strip("<>\"'").partition("#")[0]
    head, mark, tail = text.partition("?")
    query = tail if mark and "=" not in head else "" if re.match(r"/|[a-z]+://", text) else text
    try:
        pairs = parse_qsl(query.replace("&amp;", "&"), keep_blank_values=True, max_num_fields=MAX_KEYS)
    except ValueError:
        raise InputError(f"A link holds at most {MAX_KEYS} keys.") from None
    return collected(pair for pair in pairs if not _TRACKERS.fullmatch(pair[0]))


def collected(pairs: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """Edits from (key, text) pairs. Of a repeated key the last holds, except for designs, which add up."""
    edits: dict[str, Any] = {}
    for typed, text in pairs:
        key = typed.strip()
        if key.removeprefix(BASELINE) == "design":
            edits.setdefault(key, []).append(text)
        else:
            edits[key] = text
    return edits


def _without_fleet(system: Scenario) -> Scenario:
    return system.replace(requirements="test") if system.requirements == "fleet" else system


@cache
def _defaults(group: type[KeyGroup]) -> KeyGroup:
    return group()


def _apply_valid(settings: Group, changes: dict[str, Any], refusals: list[InputError]) -> Group:
    """Apply the changes together, as some are valid only so. Drop those refused, and add to `refusals`."""
    while changes:
        try:
            return settings.replace(**changes)
        except InputError as error:
            refusals.append(error)
            blamed = {"designs" if key == "design" else key for key in error.keys} & changes.keys()
            changes = {key: value for key, value in changes.items() if blamed and key not in blamed}
    return settings


def _parse_designs(texts: Any, refusals: list[InputError]) -> tuple[Any, ...]:
    texts = texts if isinstance(texts, list) else [texts]
    if len(texts) > MAX_DESIGNS:
        raise InputError(f"At most {MAX_DESIGNS} designs can be compared; got {len(texts)}.", ("design",))
    designs = []
    for text in texts:
        try:
            designs.append(from_text(str(text)))
        except InputError as error:
            refusals.append(error)
    return tuple(designs)


def _design_objects(designs: Any) -> Any:
    """`designs` takes Market objects, from Python. In a link the key is `design`."""
    if isinstance(designs, str):
        raise unknown_key("designs", ["design"])
    return designs


def _parse_zoom(key: str, value: Any) -> Zoom:
    ends = str(value).split(",") if value else []
    try:
        axes = [
            (read_number(low), read_number(high)) if low or high else None
            for low, high in zip(ends[::2], ends[1::2], strict=True)
        ]
        if len(axes) > _MAX_AXES or not all(_is_range(*axis) for axis in axes if axis):
            raise ValueError(value)
    except ValueError:
        raise InputError(
            f"Zoom ({key}) must be each axis's low and high end, such as 2,5,0,1000; got {quoted(value)}.",
            (key,),
        ) from None
    return tuple(axes)


def _is_range(low: float, high: float) -> bool:
    """Whether an axis can show this range: rising, not huge, and wider than rounding error."""
    return -1e14 < low < high < 1e14 and high - low > 1e-12 * max(abs(low), abs(high), 1e3)


def _pairs(settings: KeyGroup) -> list[tuple[str, str]]:
    kinds, changes = kinds_of(type(settings)), settings.changes()
    designs = [("design", to_text(design)) for design in changes.pop("designs", ())]
    return [(key, kinds[key].text(value)) for key, value in changes.items()] + designs


def _is_private(key: str) -> bool:
    kind = kinds_of(owners()[key])[key]
    return isinstance(kind, Text) and kind.private
