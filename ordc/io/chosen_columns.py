"""The keys by which a user names a table's columns and rows. A page's picker is built from their kinds."""

from collections.abc import Mapping
from dataclasses import dataclass

from ordc.io.headers import Wanted
from ordc.io.question import Question
from ordc.keys.kinds import Text
from ordc.text import join_words

NO_COLUMN = "none"


@dataclass(frozen=True)
class ColumnKey(Text):
    """The header of a column. The key's name ends in `column_` and the reader's name for that column."""

    required: bool = False


@dataclass(frozen=True)
class RowsKey(Text):
    """The conditions of a `RowFilter`."""

    max_length: int = 1000


def column_key(label: str, holds: str, required: bool = False) -> ColumnKey:
    """A key for the header of a column. `holds` says what is in the column."""
    about = f"The header of the column with {holds}. Empty finds it"
    return ColumnKey(label, about + ("." if required else f"; {NO_COLUMN} takes none."), required=required)


def headers_to_take(choices: Mapping[str, str], wanted: Mapping[str, Wanted]) -> dict[str, str]:
    """The header for each column that the user has named. An empty header takes no column."""
    return {
        key: "" if name.lower() == NO_COLUMN and not wanted[key].required else name
        for key, name in choices.items()
        if name
    }


def ask_for_columns(question: Question, prefix: str = "column_") -> Question:
    """A question about missing columns, with advice that names their keys."""
    keys = tuple(prefix + name for name in question.missing)
    if len(question.headers) < 2 or not keys:
        return question
    return question.advising(f"Name the right {'ones' if keys[1:] else 'one'} as {join_words(keys)}.", keys)
