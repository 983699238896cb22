"""The table of 24 that a link holds, as a table, as sentences and as a design."""

from functools import cache, lru_cache

from pydantic import ValidationError
from scipy.special import ndtr

from ordc.curves.seasons import GROUPS, chosen_group
from ordc.curves.tree import Market
from ordc.designs.season_tables import seasonal_design
from ordc.errors import InputError
from ordc.estimation.estimate import Estimate, Group, pooled_warning
from ordc.markets.ercot_reserve_error import reserve_errors
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.text import format_count, format_number, megawatts
from ordc.views.errors.keys import ForecastKeys
from ordc.views.link import Link

DAY_AHEAD = (
    "Day-ahead errors are larger than the hour-ahead ones that a real-time curve needs, so a curve built on "
    "day-ahead forecasts pays too much. Errors of load alone leave out outages, wind and solar."
)
_RARE = 0.01


@cache
def example() -> Estimate:
    """What is shown until a file is open."""
    table = reserve_errors()
    return Estimate(
        name="ERCOT (2013), Table 11",
        groups=tuple(Group(mean_mw=mean, sd_mw=sd) for mean, sd in table.pairs),
        time_zone=table.time_zone,
        basis="ERCOT's hour-ahead errors of reserve, in US Central time.",
    )


def estimate_in(link: Link) -> Estimate:
    text = link[ForecastKeys].forecast_table
    return _decoded(text) if text else example()


@lru_cache(maxsize=4)
def _decoded(text: str) -> Estimate:
    try:
        return Estimate.model_validate_json(text)
    except ValidationError:
        raise InputError(
            "The table of 24 errors (forecast_table) cannot be read. Open the file again.",
            ("forecast_table",),
        ) from None


def groups_table(found: Estimate) -> Table:
    columns = [
        Column("season", "Season"),
        Column("hours_ending", "Hours ending"),
        Column("count", "Rows", ",d"),
    ]
    columns += [Column("mean_mw", "Mean (MW)", ",.1f"), Column("sd_mw", "Deviation (MW)", ",.1f")]
    rows = [(*name, g.count, g.mean_mw, g.sd_mw) for name, g in zip(GROUPS, found.groups, strict=True)]
    return Table("Errors by season and hour", columns, rows)


def chosen(found: Estimate, system: Scenario) -> Group:
    return found.groups[GROUPS.index(chosen_group(system))]


def headline(found: Estimate) -> str:
    """The lowest and the highest deviation."""
    ranked = sorted(zip((group.sd_mw for group in found.groups), GROUPS, strict=True))
    if ranked[0][0] == ranked[-1][0]:
        return f"The error's deviation is {megawatts(round(ranked[0][0]))} in every season and hour"
    low, high = (
        f"{megawatts(round(sd))} ({season}, hours {hours})" for sd, (season, hours) in (ranked[0], ranked[-1])
    )
    return f"The error's deviation runs from {low} to {high}"


def tail_words(group: Group) -> str:
    """How often a rare error came, beside how often the fitted normal expects it. Empty if too few tell."""
    if not group.count or group.is_pooled or not group.sd_mw or not group.tail:
        return ""
    rare = _RARE * group.count
    rank, mw = min(group.tail, key=lambda point: abs(point[0] - rare))
    expected = group.count * float(ndtr((group.mean_mw - mw) / group.sd_mw))
    return (
        f"{format_count(rank, 'error')} of its {group.count:,} reached {megawatts(round(mw))}, "
        f"where a normal expects {format_number(round(expected, 1))}. The largest was "
        f"{(group.tail[0][1] - group.mean_mw) / group.sd_mw:.1f} deviations above the mean."
    )


def caveats(found: Estimate) -> list[str]:
    """What must be said wherever the table goes."""
    said = [
        f"{found.name}: {found.basis}",
        found.sign,
        *found.warnings,
        "" if found is example() else DAY_AHEAD,
    ]
    return list(dict.fromkeys(filter(None, said)))


def design_of(found: Estimate, system: Scenario, name: str) -> Market:
    """The design. Its note travels in links, so it leaves out the warnings that quote the file's rows."""
    said = [line for line in caveats(found) if line == found.sign or line not in found.warnings]
    return seasonal_design(found.table, system, name, " ".join([*said, *pooled_warning(found.groups)]))
