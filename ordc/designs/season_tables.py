"""A table of 24 errors in a user's CSV file or workbook, and the design that ERCOT's formula makes of it."""

import re
from collections.abc import Sequence

from ordc.curves.limits import MAX_NAME, MAX_NOTE, checked
from ordc.curves.seasons import DEVIATION, HOUR_BLOCKS, MEAN, SEASONS, SeasonalErrors, group_name
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Requirement, Source
from ordc.errors import InputError, prefix_errors, quoted
from ordc.io.bad_rows import without_totals
from ordc.io.headers import find_header
from ordc.io.reader import TableSource, Wanted, name_of, read_table
from ordc.scenario import Scenario
from ordc.text import dollars, megawatts, printable
from ordc.units import MW

WANTED = {
    "season": Wanted(("season",), text=True),
    "hours": Wanted(("hours_ending", "hour ending", "hours", "HE", "block", "hour block"), text=True),
    "mean": Wanted(("mean_mw", "mean", "mean error", "mu", "μ", "average"), MW),
    "sd": Wanted(
        ("sd_mw", "sd", "standard deviation", "deviation", "sigma", "σ", "std", "stdev", "std dev"), MW
    ),
}
_MAX_ROWS = 1000
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ENDS = {frozenset(map(int, block.split("-"))): block for block in HOUR_BLOCKS}


def is_season_table(headers: Sequence[str]) -> bool:
    found = find_header([(1, headers)], WANTED, {}, ()).columns.keys()
    return "season" in found and bool(found & {"mean", "sd"})


def read_season_table(source: TableSource, name: str = "") -> SeasonalErrors:
    """Read 24 rows of season, hours ending, mean and deviation, as `ordc errors` writes them."""
    cells, _ = without_totals(read_table(source, WANTED, max_rows=_MAX_ROWS, name=name), ["season"])
    columns = cells.texts("season"), cells.texts("hours"), cells.numbers("mean"), cells.numbers("sd")
    table: dict[tuple[str, str], tuple[float, float]] = {}
    season = ""
    for position, (label, hours, mean_mw, sd_mw) in enumerate(zip(*columns, strict=True)):
        with prefix_errors(cells.where(position)):
            season = _season(label) if label or not season else season  # a merged cell names it once
            group = season, _block(hours)
            if group in table:
                raise InputError(f"{group_name(group)} comes twice.")
            table[group] = checked(MEAN, mean_mw, "the mean"), checked(DEVIATION, sd_mw, "the deviation")
    with prefix_errors(name or name_of(source)):
        return SeasonalErrors.of(table)


def _season(label: str) -> str:
    words = label.lower().replace("autumn", "fall")
    if season := next((season for season in SEASONS if words.startswith(season)), None):
        return season
    raise InputError(f"the season must be one of {', '.join(SEASONS)}; got {quoted(label)}.")


def _block(label: str) -> str:
    """The block that `15-18` or `15 16 17 18` names, or that a spreadsheet took for a date: `06-Mar`."""
    text = re.sub(r"\b\d{4}\b|\d\d:\d\d:\d\d|:00", " ", label.lower())  # a date's year and time
    numbers = [int(digits) for digits in re.findall(r"\d{1,9}", text)]
    numbers += [number for number, month in enumerate(_MONTHS, start=1) if month in text]
    if len(numbers) == 4:
        numbers = [23, 2] if set(numbers) == {23, 24, 1, 2} else [min(numbers), max(numbers)]
    if block := _ENDS.get(frozenset(numbers)):
        return block
    raise InputError(f"the hours ending must be one of {', '.join(HOUR_BLOCKS)}; got {quoted(label)}.")


def seasonal_design(table: SeasonalErrors, system: Scenario, name: str, about: str) -> Market:
    """ERCOT's formula on a table of 24, at the scenario's VOLL and minimum level. `about` joins its note."""
    slope = Slope(system.voll, True, system.min_contingency_mw, horizon="blended", by_season=table)
    note = (
        f"Made as ERCOT's formula on 24 errors, with a VOLL of {dollars(system.voll)}/MWh, a minimum "
        f"level of {megawatts(system.min_contingency_mw)} and no shift. {about}"
    )
    name, source = (
        printable(name)[:MAX_NAME].strip() or "24 curves",
        Source(note=printable(note)[:MAX_NOTE].strip()),
    )
    return Market(name, name, (Requirement("Reserve", slope=slope),), sloped=True, source=source)
