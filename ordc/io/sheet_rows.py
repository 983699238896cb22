"""Writes a long sheet's plain rows as XML, as XlsxWriter would but several times quicker."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any

_NEEDS_NO_ESCAPE = re.compile(r"[A-Za-z0-9]([A-Za-z0-9 /():+.,-]{0,58}[A-Za-z0-9)])?")
_is_plain_text = lru_cache(maxsize=64)(_NEEDS_NO_ESCAPE.fullmatch)
_EXCEL_EPOCH = datetime(1899, 12, 31)
_DAY_S = 86_400


class PlainRows:
    """Adds rows to an XlsxWriter sheet in `constant_memory` mode. It uses the private parts of the sheet."""

    def __init__(self, sheet: Any, number_formats: Sequence[Any], time_format: Any) -> None:
        from xlsxwriter.utility import xl_col_to_name

        self._sheet, self._time_style = sheet, time_format._get_xf_index()
        self._columns = [
            (f'<c r="{xl_col_to_name(index)}', f'" s="{style._get_xf_index()}"><v>')
            for index, style in enumerate(number_formats)
        ]

    def add(self, number: int, row: Sequence[Any]) -> bool:
        """Write the row with this 0-based number. If a cell needs care, write nothing and return False."""
        cells, name = [], str(number + 1)
        for value, (start, as_number) in zip(row, self._columns, strict=True):
            kind = type(value)
            if (kind is float or kind is int) and value - value == 0:  # finite
                cells.append(f"{start}{name}{as_number}{value:.16G}</v></c>")
            elif kind is str and _is_plain_text(value):
                cells.append(f'{start}{name}" t="inlineStr"><is><t>{value}</t></is></c>')
            elif kind is bool:
                cells.append(f'{start}{name}" t="b"><v>{value:d}</v></c>')
            elif kind is datetime and value.tzinfo is None and value.year > 1900:
                since = value - _EXCEL_EPOCH
                days = since.days + (since.seconds + since.microseconds / 1e6) / _DAY_S
                days += 1  # Excel counts a 29 February 1900
                cells.append(f'{start}{name}" s="{self._time_style}"><v>{days:.16G}</v></c>')
            elif value is not None and (kind is not float or value == value):
                return False
        sheet = self._sheet
        if sheet.table:  # a row that XlsxWriter still holds
            sheet._write_single_row(number)
        if cells:
            sheet.fh.write(f'<row r="{name}">{"".join(cells)}</row>')
            sheet.dim_rowmax = number
        return True
