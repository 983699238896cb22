"""The keys by which a user names a table's columns, where the reader does not find them itself."""

from collections.abc import Mapping

from ordc.io.headers import Wanted
from ordc.keys.kinds import Text

NO_COLUMN = "none"


def column_key(label: str, holds: str) -> Text:
    """A key for the header of an optional column. `holds` says what is in the column."""
    return Text(label, f"The header of the column with {holds}. Empty finds it; {NO_COLUMN} takes none.")


def headers_to_take(choices: Mapping[str, str], wanted: Mapping[str, Wanted]) -> dict[str, str]:
    """The header for each column that the user has named. An empty header takes no column."""
    return {
        key: "" if name.lower() == NO_COLUMN and not wanted[key].required else name
        for key, name in choices.items()
        if name
    }
