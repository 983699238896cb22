"""The 24 errors at a glance, the chosen one's tail against a normal, and the curves that they give."""

from dataclasses import replace

import numpy as np

from ordc.curves.seasons import GROUPS, HOUR_BLOCKS, SEASONS, chosen_group, group_name
from ordc.curves.slope import tail
from ordc.estimation.estimate import Estimate, Group
from ordc.plotting.model import Axis, Chart, Details, Panel, Series
from ordc.plotting.palette import INK, SERIES
from ordc.scenario import Scenario
from ordc.table import Column, Table
from ordc.text import PRODUCT, dollars, megawatts
from ordc.views import captions
from ordc.views.axes import fitted, in_gigawatts, price_axis, reserve_axis
from ordc.views.compare.bands import band
from ordc.views.errors import results
from ordc.views.link import Link

_COLOURS = dict(zip(SEASONS, (SERIES[0], SERIES[2], SERIES[5], SERIES[6]), strict=True))
_DEVIATIONS_DRAWN = 3.5


def _by_hour(title: str, values: list[float], chosen: tuple[str, str], from_zero: bool) -> Panel:
    """A line for each season across the six blocks, with a dot on the chosen group."""
    count, series = len(HOUR_BLOCKS), []
    for number, season in enumerate(SEASONS):
        line = Series(season.capitalize(), range(count), values[number * count :][:count], _COLOURS[season])
        dot = HOUR_BLOCKS.index(chosen[1]), values[GROUPS.index(chosen)]
        series.append(replace(line, dot=dot) if season == chosen[0] else line)
    up = Axis("MW", range=(0, 1.1 * max(values) or 1) if from_zero else None, unit="MW")
    return Panel(Axis("Hours ending", "category", categories=HOUR_BLOCKS), up, series, title, legend=True)


def _tail_rows(group: Group) -> list[tuple[float, float, float]]:
    """Each error of the tail, with the percent of errors that reached it: observed, and in a normal."""
    return [
        (mw, 100 * rank / group.count, 100 * float(tail(mw, group.mean_mw, group.sd_mw)))
        for rank, mw in reversed(group.tail)
        if group.count
    ]


def _tail_panel(group: Group, name: tuple[str, str]) -> Panel:
    rows = _tail_rows(group)
    ends = [group.mean_mw, group.mean_mw + _DEVIATIONS_DRAWN * group.sd_mw + 1, *(row[0] for row in rows)]
    mw = np.linspace(min(ends), max(ends) + 0.03 * np.ptp(ends), 80)
    least = min([0.01, *(row[1] / 2 for row in rows)])
    percent = np.maximum(100 * tail(mw, group.mean_mw, group.sd_mw), least / 10)
    series = [Series("Normal", mw.tolist(), percent.tolist(), INK)]
    if rows:
        series.append(
            Series("Observed", [r[0] for r in rows], [r[1] for r in rows], _COLOURS[name[0]], "points")
        )
    across = Axis("Error (MW)", range=(mw[0], mw[-1]), unit="MW")
    up = Axis("At least this large (%)", "log", (least, 100), unit="%", digits=3)
    return Panel(across, up, series, f"The tail: {name[0]}, {name[1]}", legend=True)


def _curve_panel(found: Estimate, system: Scenario) -> Panel:
    design, (season, hours) = results.design_of(found, system, "Design"), chosen_group(system)
    curve = design.premium(system)
    line = Series(season.capitalize(), *in_gigawatts(curve, system.axis_mw), _COLOURS[season])
    axes = reserve_axis(system.axis_mw), price_axis([curve.peak], title="Premium ($/MWh)")
    title = f"The curve: {season}, {hours}, among all 24"
    return fitted(Panel(*axes, [line, band(design, system, line)], title, legend=True))


def errors_chart(link: Link) -> Chart:
    found, system = results.estimate_in(link), link.scenario
    name, group = chosen_group(system), results.chosen(found, system)
    panels = [
        _by_hour("Standard deviation", [each.sd_mw for each in found.groups], name, from_zero=True),
        _by_hour("Mean", [each.mean_mw for each in found.groups], name, from_zero=False),
        _tail_panel(group, name),
        _curve_panel(found, system),
    ]
    formula = (
        f"The curves are ERCOT's formula at a VOLL of {dollars(system.voll)}/MWh less an energy cost of "
        f"{dollars(system.energy_cost)}, and a minimum level of {megawatts(system.min_contingency_mw)}."
    )

    def details() -> Details:
        columns = [Column("error_mw", "Error (MW)", ",.1f")]
        columns += [
            Column(f"{key}_percent", f"{key.capitalize()} (%)", ".3f") for key in ("observed", "normal")
        ]
        tables = [results.groups_table(found), Table("Tail", columns, _tail_rows(group))]
        design = results.design_of(found, system, "24 curves")
        tables += [captions.assumptions_table(system), captions.sources_table([design])]
        lines = [*results.caveats(found), formula]
        return Details([table for table in tables if table.rows], lines, more_notes=found.notes)

    fit = results.tail_words(group)
    marked = f"Dots mark {group_name(name)}" + (f": {fit}" if fit else ".")
    is_example = found is results.example()
    origin = found.name if is_example else "a user's forecasts, grouped as in ERCOT (2013)"
    return Chart(
        results.headline(found),
        f"{found.basis} A positive error uses up reserve. {marked}",
        f"Source: {PRODUCT}, from {origin}.",
        panels,
        details,
        f"errors-by-season_{'ercot-2013' if is_example else 'own'}_{'-'.join(name)}",
    )


CHARTS = {"errors": errors_chart}
