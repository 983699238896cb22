"""A sentence about a result, with the facts that code needs to sort it without reading its words."""

from collections.abc import Iterable
from typing import Literal, Self

Level = Literal["note", "assumption", "warning"]


class Note(str):
    """A sentence with a level and a topic. It is a `str`, so public results can hand it out as it is.

    A "warning" can move the price, and stands beside it. An "assumption" is ours, not a source's. The topic
    is a short name for what the sentence is about, such as "all_online". Choose notes by these two, never
    by their wording. Formatting a note gives plain text.

    >>> note = Note("These offers leave out fuel.", "warning", "fuel")
    >>> note.level, note.topic, note.upper()
    ('warning', 'fuel', 'THESE OFFERS LEAVE OUT FUEL.')
    """

    level: Level
    topic: str
    parts: tuple[str, ...] = ()
    """The sentences that `joined` made it from."""

    def __new__(cls, text: str, level: Level = "note", topic: str = "") -> Self:
        note = super().__new__(cls, text)
        note.level, note.topic = level, topic
        return note


def topic_of(note: str) -> str:
    """A note's topic. Plain text, such as a note from a saved file, has none."""
    return note.topic if isinstance(note, Note) else ""


def warnings_in(notes: Iterable[str]) -> list[Note]:
    return [note for note in notes if isinstance(note, Note) and note.level == "warning"]


def joined(*sentences: str) -> Note:
    """Sentences as one paragraph, from which `without` can take some out again."""
    parts = tuple(part for each in sentences if each for part in _parts_of(each))
    paragraph = Note(" ".join(parts))
    paragraph.parts = parts
    return paragraph


def without(paragraph: str, *topics: str) -> Note:
    """A paragraph without its sentences on these topics.

    >>> without(joined("It is capped.", Note("All is online.", topic="all_online")), "all_online")
    'It is capped.'
    """
    return joined(*(part for part in _parts_of(paragraph) if topic_of(part) not in topics))


def _parts_of(text: str) -> tuple[str, ...]:
    return text.parts if isinstance(text, Note) and text.parts else (text,)
