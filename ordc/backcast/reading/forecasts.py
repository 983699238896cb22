"""Which columns hold forecast errors, or a forecast and an actual, and which sign the errors take."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from ordc.errors import quoted
from ordc.io.bad_rows import are_placeholders
from ordc.io.chosen_columns import RowsKey, ask_for_columns, column_key, headers_to_take
from ordc.io.headers import Wanted, find_header, listed, missing_column, names_unit, words_of
from ordc.io.question import Question
from ordc.io.reader import TableSource, read_header
from ordc.keys.group import KeyGroup
from ordc.keys.kinds import Choice
from ordc.notes import Note
from ordc.units import MW, SHARE, Floats

_ERRORS = ("error", "forecast error", "net load error", "errors", "net load change", "deviation")
_WEIGHTS = ("probability", "chance", "count", "frequency", "weight", "share")
WANTED = {
    "error": Wanted((*_ERRORS, "MW", "GW", "kW"), MW, required=False),
    "forecast": Wanted(("forecast",), MW, required=False),
    "actual": Wanted(("actual",), MW, required=False),
    "weight": Wanted(_WEIGHTS, SHARE, required=False),
}

# These match a header's words.
_ERROR = re.compile(r"\b(err|errors?)\b|forecast.* (minus|less) actual|actual.* (minus|less) forecast")
_FORECAST_FIRST = re.compile(r"(forecast|fcst|\bf)\W*([-−–]|minus|less)\W*(act|obs|a\b)", re.IGNORECASE)
_BARE_ERROR = re.compile(r"(forecast )?err(ors?)?( [mgk]w)?")
_FORECAST = re.compile(r"forecast|fcst|predict|\b(day ahead|hour ahead|[sm]tlf|stwpf|stppf)\b")
_ACTUAL = re.compile(r"actual|observed|measured|metered|reali[sz]ed")
_DEMAND = re.compile(r"load|demand")
_SUPPLY = re.compile(r"wind|solar|\bpv\b|renewable|reserve|generation|\b(stwpf|stppf)\b")
_CAPACITY = re.compile(r"cap|line|spin|outage|requirement|price")
_NO_QUANTITY = re.compile(
    r"\b(date|time|datetime|timestamp|beginning|ending|area|zone id|type|model|id|flag|horizon|price|temp\w*"
    r"|abs|absolute|squared|pct|percent)\b|(?<!time )\bzone$"
)


class ErrorKeys(KeyGroup):
    """How a table of forecast errors is read."""

    column_error: Annotated[str, column_key("Error", "the error, actual less forecast")] = ""
    column_forecast: Annotated[str, column_key("Forecast", "the forecast, in place of an error")] = ""
    column_actual: Annotated[str, column_key("Actual", "what came about, beside a forecast")] = ""
    column_weight: Annotated[str, column_key("Weight", "each error's count or probability")] = ""
    error_of: Annotated[
        str,
        Choice(
            "What was forecast",
            "For wind, solar or reserve the sign turns, so that a positive error always uses up reserve.",
            {"auto": "as the headers say", "load": "load or net load", "supply": "wind, solar or reserve"},
        ),
    ] = "auto"
    error_rows: Annotated[
        str, RowsKey("Rows to use", "A header and a value, such as Zone=North, with ; between conditions.")
    ] = ""


@dataclass(frozen=True)
class ErrorColumns:
    """The columns that a table's errors come from."""

    headers: tuple[str, ...]
    """Every header in the table. Empty if it has no header."""
    taken: dict[str, str]
    """The header of `error`, or those of `forecast` and `actual`; and that of any `weight`."""
    is_supply: bool

    @property
    def _turns_sign(self) -> bool:
        return self.is_supply != bool(_FORECAST_FIRST.search(self.taken.get("error", "")))

    @property
    def wanted(self) -> dict[str, Wanted]:
        return {key: Wanted((header,), WANTED[key].unit) for key, header in self.taken.items()}

    def errors(self, values: Mapping[str, Floats]) -> Floats:
        """The errors in MW, from the columns as read. A positive one uses up reserve."""
        errors = values["error"] if "error" in self.taken else values["actual"] - values["forecast"]
        return (-errors if self._turns_sign else errors).round(9) + 0.0

    def doubts(self, values: Mapping[str, Floats]) -> list[Note]:
        """Warnings of numbers that may stand for a missing value, and of two columns of unlike size."""
        found = []
        for key in (key for key in self.taken if key != "weight"):
            column = values[key]
            # A load is above zero, while an error of 9,999 MW is all but unknown.
            is_load = key != "error" and not self.is_supply
            odd = column[column <= 0 if is_load else are_placeholders(column)]
            if odd.size:
                said = f"{quoted(self.taken[key], 60)} is {odd[0]:g} in some rows, and was used so."
                found.append(
                    Note(f"{said} Where that stands for a missing value, empty the cell.", "warning", "gap")
                )
        if "error" not in self.taken:
            small, large = sorted(float(np.nanmean(abs(values[key]))) for key in ("forecast", "actual"))
            if large > 2 * small:
                pair = " and ".join(quoted(self.taken[key], 60) for key in ("forecast", "actual"))
                said = f"{pair} differ more than twofold on average. Check that they are of one quantity"
                found.append(Note(f"{said}, and give each its unit in the header.", "warning", "unit"))
        return found

    @property
    def note(self) -> Note:
        """Which columns and which sign were taken. It is a warning where the sign rests on a guess."""
        if "error" not in self.taken:
            order = ("forecast", "actual") if self.is_supply else ("actual", "forecast")
            why = "wind, solar or reserve" if self.is_supply else "load"
            difference = " less ".join(quoted(self.taken[key], 60) for key in order)
            return Note(f"The errors are {difference}, as for {why}.", topic="sign")
        taken = f"The errors are {quoted(self.taken['error'], 60)}"
        if _FORECAST_FIRST.search(self.taken["error"]):
            return Note(f"{taken}, signed so that a positive one uses up reserve.", topic="sign")
        if not self.is_supply:
            return Note(f"{taken}, taken as actual less forecast load.", topic="sign")
        return Note(
            f"{taken} with the sign turned, as for actual less forecast wind, solar or reserve. If a "
            "positive error already uses up reserve, set error_of=load.",
            "warning",
            "sign",
        )


def error_columns(source: TableSource, name: str, keys: ErrorKeys, max_rows: int) -> ErrorColumns:
    """Find the errors' columns, or raise a `Question` where there are none or several."""
    chosen = headers_to_take({key: getattr(keys, f"column_{key}") for key in WANTED}, WANTED)
    locating = {"error": Wanted((*filter(None, chosen.values()), *WANTED["error"].names, "forecast"), MW)}
    sheet, located = read_header(source, locating, max_rows=max_rows, name=name, by_position=("error",))
    is_other = any(candidate_columns(located.cells)[key] for key in ("forecast", "actual"))
    if located.by_position and not is_other:
        return ErrorColumns((), {"error": located.taken["error"]}, keys.error_of == "supply")
    headers = [cell for cell in located.cells if cell]
    header = find_header([(located.row, located.cells)], WANTED, chosen, ())
    if header.missing or not headers:
        raise ask_for_columns(missing_column(sheet, header, WANTED, chosen))
    named = {key: header.taken[key] for key, title in chosen.items() if title}
    candidates = candidate_columns([title for title in headers if title not in named.values()])
    candidates |= {key: [named[key]] if title else [] for key, title in chosen.items()}
    if not candidates["error"] and "error" in header.taken and not candidates["forecast"]:
        candidates["error"] = [header.taken["error"]]
    # A bare "error" may be forecast less actual, or a percentage. A forecast and an actual leave no doubt.
    has_pair = len(candidates["forecast"]) == len(candidates["actual"]) == 1
    is_redundant = has_pair and all(_BARE_ERROR.fullmatch(words_of(title)) for title in candidates["error"])
    if "error" not in named and ("forecast" in named or "actual" in named or is_redundant):
        candidates["error"] = []
    if len(headers) == 1 and not candidates["forecast"] and not candidates["actual"]:
        candidates["error"] = headers
    needed = ["error"] if candidates["error"] else ["forecast", "actual"]
    taken = {key: candidates[key][0] for key in needed if len(candidates[key]) == 1}
    if unsettled := [key for key in needed if key not in taken]:
        raise _which_columns(f"{sheet}, row {located.row}", headers, taken, unsettled, candidates)
    words = words_of(" ".join(taken.values()))
    looks_like_supply = bool(_SUPPLY.search(words)) and not _DEMAND.search(words)
    if "weight" in header.taken and header.taken["weight"] not in taken.values():
        taken["weight"] = header.taken["weight"]
    is_supply = looks_like_supply if keys.error_of == "auto" else keys.error_of == "supply"
    return ErrorColumns(tuple(headers), taken, is_supply)


def candidate_columns(headers: Sequence[str]) -> dict[str, list[str]]:
    """The headers that could be those of the `error`, of the `forecast` and of the `actual`."""
    words = {title: words_of(title, split_capitals=True) for title in headers}
    errors = [title for title in headers if _ERROR.search(words[title])]
    free = [title for title in headers if not _NO_QUANTITY.search(words[title]) and "%" not in title]
    forecasts = [title for title in free if _FORECAST.search(words[title]) and title not in errors]
    rest = [title for title in free if title not in (*errors, *forecasts)]
    actuals = [title for title in rest if _ACTUAL.search(words[title])] or [
        title for title in rest if _DEMAND.search(words[title]) or _SUPPLY.search(words[title])
    ]
    return {"error": [title for title in errors if title in free], "forecast": forecasts, "actual": actuals}


def _which_columns(
    where: str,
    headers: Sequence[str],
    taken: Mapping[str, str],
    unsettled: Sequence[str],
    candidates: Mapping[str, Sequence[str]],
) -> Question:
    problems = [
        f"the {key} could be any of {listed(candidates[key])}"
        if candidates[key]
        else f"no column is headed {quoted(key)}"
        for key in unsettled
    ]
    keys = tuple(f"column_{key}" for key in unsettled)
    examples = (f'--set "column_{key}={(*candidates[key], "HEADER")[0]}"' for key in unsettled)
    advice = f"Name the right {'ones' if keys[1:] else 'one'}, as in {' '.join(examples)}."
    if not candidates["error"] and not candidates["forecast"]:
        problems = ['no column is headed "error" or "forecast"']
        keys = ("column_error", "column_forecast", "column_actual")
        advice = "Name yours as column_error, or as column_forecast and column_actual."
    there = "" if all(candidates[key] for key in unsettled) else f" The row has {listed(headers)}."
    return Question(f"{where}: {', and '.join(problems)}.{there}", keys, advice, headers=headers, found=taken)


def loads_among(headers: Sequence[str]) -> list[str]:
    """The headers that could be that of the actual load, or else the only one in MW beside a time."""
    if len(headers) == 2 and not any(candidate_columns(headers).values()):  # such as "PJME_MW"
        return [title for title in headers if names_unit(title, MW) and not _CAPACITY.search(words_of(title))]
    return [title for title in candidate_columns(headers)["actual"] if not _SUPPLY.search(words_of(title))]
