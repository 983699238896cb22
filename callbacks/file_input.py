"""How any page takes a visitor's table: open or paste it, ask how to read it, and read it again."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from callbacks.framework.page import ActionHandler, ActionResult, Event, NeedsConsent
from layouts.components.nodes import Node
from layouts.components.picker import picker
from ordc.errors import InputError, quoted
from ordc.io.chosen_columns import RowsKey
from ordc.io.question import Question
from ordc.keys.group import KeyGroup, kinds_of
from ordc.views import workload
from ordc.views.file_kinds import opened_as
from ordc.views.held_file import HeldFile
from ordc.views.link import Link

PASTED = "Pasted cells"


class Used(NamedTuple):
    """What a page made of a file, and what the picker may offer for reading it otherwise."""

    result: ActionResult
    headers: Sequence[str] = ()
    found: Mapping[str, str] = {}
    row_choices: Mapping[str, str] = {}


@dataclass(frozen=True)
class FileInput:
    """A place on a page that takes a table. Add `actions` to the page's, and show `picker` in a panel.

    The actions are `open-<name>` for a `file_picker`, `paste-<name>` for a box, `read-<name>` and
    `close-<name>-file`. A `Question` from `use` keeps the file and opens the picker.
    """

    name: str
    """One of the kinds of file in `ordc.views.file_kinds`."""
    held_key: str
    """The key of the link that holds the file. Declare it with `held_file_key`."""
    keys: type[KeyGroup]
    """The keys that say how to read it."""
    use: Callable[[Link, bytes | str, str, Any], Used]
    """Takes the link, the file, its name (empty for pasted cells) and the `keys`."""
    first: Mapping[str, str]
    """The keys that the picker shows, each with an example for its box."""
    others: Sequence[str] = ()
    """The keys that the picker folds away."""
    keys_in_link: bool = False
    """Whether a link shares the `keys`. Otherwise they stay with the file, and touch no other page's."""
    most_kept: float = math.inf
    """The most characters of a file to keep once it is in use, since each redraw carries them."""
    waits: bool = False
    """Whether the picker's choices wait for a button, since reading takes long."""

    @property
    def actions(self) -> dict[str, ActionHandler]:
        return {
            f"open-{self.name}": lambda link, event: self.open(
                link, event.data, event.value, event.confirmed
            ),
            f"paste-{self.name}": self._paste,
            f"read-{self.name}": self._read_again,
            f"close-{self.name}-file": lambda link, _: self.closed(link),
        }

    def held(self, link: Link) -> HeldFile | None:
        return HeldFile.from_key(link.value(self.held_key))

    def picker(self, link: Link) -> Node:
        held = self.held(link)
        if not held or not held.packed:
            return None
        return picker(self.name, held, self._reading(link, held), self.first, self.others, self.waits)

    def waiting(self, link: Link) -> list[str]:
        """A notice to show beside the results while the file awaits an answer."""
        held = self.held(link)
        if not held or not held.question:
            return []
        return [f"{held.name} is not in use yet, so these results are not its own. {held.question}"]

    def closed(self, link: Link) -> Link:
        """The link without the held file and its keys."""
        return link.without(self.held_key, *(kinds_of(self.keys) if self.keys_in_link else ()))

    def open(
        self, link: Link, source: bytes | str, name: str, confirmed: bool = False, **reading: str
    ) -> ActionResult:
        """Read a new file. The choices made for another file are dropped, but those of a link are kept.

        A file that only raises a question may be the wrong one. Unless `confirmed`, it does not replace a
        file that is in use or has choices made for it.
        """
        earlier, held = self.held(link), HeldFile.of(source, name)
        held.reading = reading
        if not earlier:
            return self._read(link, source, held)
        is_other = earlier.name != held.name or held.is_pasted
        result = self._read(self.closed(link) if is_other else link, source, held)
        is_at_stake = self._reading(link, earlier).changes() or (self.keys_in_link and not earlier.question)
        after = self.held(result.link)
        if after and after.question and is_at_stake and not confirmed:
            cost = f"Nothing has changed. Choosing how to read it would close {earlier.name}."
            raise NeedsConsent(f"{after.question} {cost}", "Open it anyway")
        return result

    def _paste(self, link: Link, event: Event) -> Link | ActionResult:
        return self.open(link, event.value, PASTED, event.confirmed) if event.value.strip() else link

    def _read_again(self, link: Link, event: Event) -> ActionResult:
        """Set the key `arg` to `value`, and read the held file with it. The picker's button has no `arg`."""
        if event.arg not in (*kinds_of(self.keys), *([""] if self.waits else [])):
            raise InputError(f"The picker has no setting {quoted(event.arg)}. Reload the page.")
        held = self.held(link) or HeldFile()
        if self.keys_in_link:
            link = link.replace(**{event.arg: event.value})
        elif event.arg:
            held.reading[event.arg] = event.value
        if self.waits and event.arg:
            return ActionResult(link.replace(**{self.held_key: held.model_dump_json()}))
        workload.check_file(held.packed.encode(errors="replace"))
        return self._read(link, held.source(), held)

    def _reading(self, link: Link, held: HeldFile) -> KeyGroup:
        return link[self.keys] if self.keys_in_link else self.keys(**held.reading)

    def _read(self, link: Link, source: bytes | str, held: HeldFile) -> ActionResult:
        reading, name = self._reading(link, held), "" if held.is_pasted else held.name
        try:
            with opened_as(self.name, source, name):
                used = self.use(link, source, name, reading)
        except Question as question:
            has_other_columns = len(question.headers) > max(1, len(question.found))
            if not (reading.changes() or question.can_be_picked or has_other_columns):
                raise  # there is nothing to choose
            return self._ask(link, held, question)
        rows_keys = (key for key, kind in kinds_of(self.keys).items() if isinstance(kind, RowsKey))
        held.headers, held.found, held.question, held.asked = list(used.headers), dict(used.found), "", []
        held.choices = {key: dict(used.row_choices) for key in rows_keys if used.row_choices}
        kept = held.model_dump_json() if len(held.packed) <= self.most_kept else ""
        return replace(used.result, link=used.result.link.replace(**{self.held_key: kept}))

    def _ask(self, link: Link, held: HeldFile, question: Question) -> ActionResult:
        if not held.packed:
            raise InputError(
                f"{question.problem} The file is too large to keep while you choose. Save only the rows "
                "and columns that you need, and open that."
            )
        asked = link.replace(**{self.held_key: held.asking(question).model_dump_json()})
        return ActionResult(asked, f'{question.problem} Choose under "How to read it".')
