"""The limits on a workbook, and the count of what a sheet will take in memory."""

from dataclasses import dataclass

from ordc.errors import InputError, quoted

MAX_CELLS = 10_000_000
"""The most cells between A1 and a sheet's last filled row and column."""
MAX_TEXT = 200_000_000
"""The most bytes of text in a sheet's cells, and in a part that all sheets share, such as the styles."""
MAX_SHEETS = 1_000
SMALL_FILE_CELLS, CELLS_PER_BYTE = 3_000_000, 50
SMALL_FILE_TEXT, TEXT_PER_BYTE = 20_000_000, 100
"""A small file may take less than the maximum. Full sheets have under 1 cell for each byte of their file."""


def cells_allowed(file_bytes: int) -> int:
    """The cells that all sheets of a file may span together."""
    return max(SMALL_FILE_CELLS, CELLS_PER_BYTE * file_bytes)


class DamagedWorkbook(Exception):
    """The file breaks the rules of its format."""


@dataclass
class Extent:
    """What a sheet will take. The `earlier_` counts are of sheets that stay in memory beside it."""

    file_name: str
    file_bytes: int
    title: str = ""
    earlier_cells: int = 0
    earlier_text: int = 0
    rows: int = 0
    columns: int = 0
    filled: int = 0
    text: int = 0
    lowest: tuple[int, int] = (0, 0)
    rightmost: tuple[int, int] = (0, 0)

    def __post_init__(self) -> None:
        self.name = f"{self.file_name}, sheet {quoted(self.title)}" if self.title else self.file_name
        self.max_cells = min(MAX_CELLS, cells_allowed(self.file_bytes))
        self.max_text = min(MAX_TEXT, max(SMALL_FILE_TEXT, TEXT_PER_BYTE * self.file_bytes))

    @property
    def cells(self) -> int:
        return self.earlier_cells + max(self.rows * self.columns, self.filled)

    def sheet(self, title: str) -> "Extent":
        """An empty count for a sheet of the same file that is loaded alone."""
        return Extent(self.file_name, self.file_bytes, title)

    def following(self, title: str) -> "Extent":
        """The next sheet of an .xls or .ods file, whose sheets are all loaded at once."""
        return Extent(self.file_name, self.file_bytes, title, self.cells, self.earlier_text + self.text)

    def add(self, row: int, column: int, text: int = 0, count: int = 1) -> None:
        """Count filled cells that end at `row` and `column`, from 1. Raises `InputError` past a limit."""
        self.filled += count
        self.text += text
        if row > self.rows or column > self.columns or text or self.filled > self.max_cells:
            if row > self.rows:
                self.rows, self.lowest = row, (row, column)
            if column > self.columns:
                self.columns, self.rightmost = column, (row, column)
            if self.cells > self.max_cells or self.earlier_text + self.text > self.max_text:
                raise self._refusal(cell_name(row, column))

    def add_blanks(self, count: int, last_cell: str) -> None:
        """Count empty cells that take memory as filled ones do, wherever they are."""
        self.filled += count
        if self.cells > self.max_cells:
            raise too_many_cells(self.name, last_cell, self.max_cells, with_earlier=self.earlier_cells > 0)

    def _refusal(self, cell: str) -> InputError:
        if self.cells <= self.max_cells:
            return InputError(
                f"{self.name}: cell {cell} takes the content past {self.max_text / 1e6:.0f} MB, which is the "
                "limit for a workbook of this size. Delete rows or long text that are repeated many times."
            )
        corners = " and ".join(dict.fromkeys(cell_name(*at) for at in (self.rightmost, self.lowest)))
        return too_many_cells(self.name, corners, self.max_cells, with_earlier=self.earlier_cells > 0)


def too_many_cells(name: str, corners: str, limit: int, with_earlier: bool) -> InputError:
    subject = "it and the sheets before it span" if with_earlier else "it spans"
    return InputError(
        f"{name} reaches {corners}, so {subject} more than {limit:,} cells, which is the limit for a "
        "file of this size. Delete stray cells far from the table, or save the table alone as CSV."
    )


def cell_name(row: int, column: int) -> str:
    """A cell as spreadsheets name it, such as AB12. Both numbers count from 1."""
    letters = ""
    while column > 0:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


def check_sheet_count(count: int, name: str) -> None:
    if count > MAX_SHEETS:
        raise InputError(f"{name} has more than {MAX_SHEETS:,} sheets, which is the limit.")


def check_string_count(count: int, name: str) -> None:
    if count > MAX_CELLS:
        raise InputError(
            f"{name} lists more than {MAX_CELLS:,} different texts, which is the limit. "
            "Save it again, or save the table alone as CSV."
        )


def needs_password(name: str) -> InputError:
    return InputError(f"{name} needs a password. Save a copy without one.")
