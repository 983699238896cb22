"""`Question`, which every reader raises when the user has to say how a table is to be read."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from ordc.errors import InputError
from ordc.text import printable


class Question(InputError):
    """A table that cannot be used until `keys` name one of its columns, choose its rows, or the like.

    The message is `problem` followed by `advice`, which says what to type. A page leaves the advice out and
    shows its picker. Everything is kept in attributes, so that a question survives pickling.
    """

    def __init__(
        self,
        problem: str,
        keys: tuple[str, ...] = (),
        advice: str = "",
        *,
        headers: Sequence[str] = (),
        found: Mapping[str, str] = {},
        missing: Sequence[str] = (),
        choices: Mapping[str, str] = {},
        sheet: str = "",
        column: str = "",
    ) -> None:
        super().__init__(f"{problem} {advice}" if advice else problem, keys)
        self.problem, self.advice = printable(problem), advice
        self.sheet = sheet
        """What messages call the sheet that came closest to having the wanted columns."""
        self.headers = tuple(headers)
        self.found = dict(found)
        """The header that was taken for each column, by the reader's name for that column."""
        self.missing = tuple(missing)
        """The reader's names for the columns that were not found."""
        self.column = column
        """The reader's name for a column that was found, but whose unit or cells cannot be read."""
        self.choices = dict(choices)
        """Where the answers can be listed: each value that the first of `keys` may take, with a caption."""

    @property
    def can_be_picked(self) -> bool:
        """Whether a list could hold the answer: one of the `choices`, or one of several headers."""
        return bool(self.choices or (self.keys and len(self.headers) > 1))

    def advising(self, advice: str, keys: tuple[str, ...] = ()) -> "Question":
        """The same question with other advice, and with other keys if any are given."""
        table = {name: getattr(self, name) for name in ("headers", "found", "missing", "choices", "sheet")}
        return Question(self.problem, keys or self.keys, advice, **table)


@contextmanager
def asking_about(headers: Sequence[str], found: Mapping[str, str]) -> Iterator[None]:
    """Raise any refusal inside as a `Question` about this table, since other columns or rows may mend it."""
    try:
        yield
    except InputError as error:
        question = error if isinstance(error, Question) else Question(str(error), error.keys)
        question.headers, question.found = tuple(headers), dict(found)
        raise question from None
