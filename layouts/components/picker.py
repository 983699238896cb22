"""The picker, in which a visitor says how a file is to be read: its columns, its rows and the like."""

from collections.abc import Mapping, Sequence

from layouts.components.nodes import Node, button, cell, choice, h, page_link, row
from ordc.io.chosen_columns import NO_COLUMN, ColumnKey
from ordc.keys.group import KeyGroup, kinds_of
from ordc.keys.kinds import Choice
from ordc.views.file_kinds import WrongPage
from ordc.views.held_file import HeldFile

_MAX_LISTED = 300


def column_options(chosen: str, found: str, headers: Sequence[str], required: bool) -> dict[str, str]:
    """The options of the list that picks a column. `found` is the header that the reader took, if any."""
    options = {"": "Find it" if chosen else f"{found} (found)" if found else "None found"}
    options |= {} if required else {NO_COLUMN: "Use none"}
    options |= {header: header for header in headers[:_MAX_LISTED]}
    return options | {chosen: options.get(chosen, chosen)}


def elsewhere(error: WrongPage) -> Node:
    """A link to the page that takes a refused file."""
    return page_link(f"Go to {error.page_name}", error.page)


def picker(
    name: str, held: HeldFile, reading: KeyGroup, first: Mapping[str, str], others: Sequence[str], waits: bool
) -> Node:
    """A list or a box for each key, with those that answer the file's question on top.

    `first` has the keys in view, each with an example for its box, and `others` those that are folded away.
    A change runs the action `read-<name>`, and so does a button if the picker `waits`.
    """
    kinds, action = kinds_of(type(reading)), f"read-{name}"

    def field(key: str) -> Node:
        kind, value, hint = kinds[key], getattr(reading, key), None
        if key in held.choices:
            options = {value: "Choose…" if key in held.asked else value, **held.choices[key]}
            box = choice(kind.label, value, options, action, key)
        elif isinstance(kind, ColumnKey):
            found = held.found.get(key.rpartition("column_")[2], "")
            box = choice(
                f"Column: {kind.label}",
                value,
                column_options(value, found, held.headers, kind.required),
                action,
                key,
            )
        elif isinstance(kind, Choice):
            box = choice(kind.label, value, {value: value, **kind.options}, action, key)
        else:
            box = cell(kind.label, kind.typed(value), action, key, placeholder=first.get(key) or None)
            hint = h("p.help", f"{key}: {kind.help.partition(', such as')[0].rstrip('.')}.")
        return h("div.control", h("label.stacked", h("span.named", kind.label), box), hint, key=key)

    use = button(f"Use these {'rows' if held.choices else 'columns'}", action)
    in_view = dict.fromkeys([*(key for key in held.asked if key in kinds), *first])
    folded = [key for key in others if key not in in_view]
    return h(
        "details.group",
        h("summary", "How to read it"),
        h("p.notice", held.question, id=f"{name}-question", role="alert") if held.question else None,
        h("", *map(field, in_view)),
        h("details.group", h("summary", "The other columns"), *map(field, folded)) if folded else None,
        row(use if waits else None, button("Close this file", f"close-{name}-file"))
        if held.question
        else None,
        id=f"{name}-picker",
        open=bool(held.question or reading.changes()),
    )
