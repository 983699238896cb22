"""One market's premium as a stack of its parts, and the outages behind a sloped price."""

import math
from dataclasses import replace

import numpy as np

from ordc.analysis.idle_keys import idle_keys, rules_of
from ordc.curves.binomial import UnitLoss
from ordc.curves.sampling import CERTAIN_MW
from ordc.curves.slope import HORIZONS, Slope
from ordc.errors import InputError
from ordc.explanation.breakdown import Breakdown, Explanation, Part, breakdown
from ordc.markets import RULE_SETS, SEVEN, own_size_of
from ordc.plotting.model import Axis, Chart, Details, Panel, ReferenceLine, Series
from ordc.plotting.palette import INK, LINE_STYLES, SERIES
from ordc.table import Column, Table
from ordc.text import dollars, format_number, gigawatts, megawatts, percent
from ordc.units import Floats
from ordc.views import captions
from ordc.views.axes import PREMIUM, RESERVE, fitted, in_gigawatts, price_axis, reserve_axis, round_levels
from ordc.views.compare.charts import base_at_same_size, reference_name
from ordc.views.explain import words
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_ADJUSTMENTS = {
    "cap": ("Removed by the cap", "#e3e6ea"),
    "common_steps": ("Added by common steps", "#aab2bd"),
    "common_first_step": ("Changed by the common first step", "#d9cfb4"),
}
_BIN_MW = 100
_MAX_BINS = 400
_DEVIATIONS = np.linspace(-4, 4, 81)


def explained(link: Link) -> tuple[Breakdown, Explanation]:
    """The breakdown of the link's market, and its explanation at the link's reserve level."""
    system, view = link.scenario, link[SharedKeys]
    whole = breakdown(system.market(view.market), system)
    return whole, whole.at(view.at_mw)


def stack_chart(link: Link) -> Chart:
    whole, why = explained(link)
    market, system = why.market, why.scenario
    mw, adds = whole.outline
    tops = np.vstack([np.zeros_like(mw), adds.cumsum(axis=0)])
    styles = [(part.name, _color(why, part)) for part in why.parts]
    styles += [_ADJUSTMENTS[change.key] for change in why.adjustments]
    series = [
        _band(name, color, mw, base, top)
        for (name, color), base, top in zip(styles, tops, tops[1:], strict=False)
        if np.abs(top - base).max() > 1e-4
    ]
    series.append(Series("Premium", *in_gigawatts(whole.premium, system.axis_mw), INK))
    before = _reference_line(link, whole)
    series += before
    highest = max([float(tops.max()), *(line.y[0] for line in before)])
    guides = [
        ReferenceLine("x", why.reserve_mw / 1000, f"{dollars(why.premium)} at {megawatts(why.reserve_mw)}")
    ]
    if market.cap is not None:
        # A cap far above the curve is named in the subtitle, and not allowed to flatten the stack.
        highest = max(highest, market.cap) if market.cap <= 2 * highest else highest
        guides.append(ReferenceLine("y", market.cap, f"Cap {dollars(market.cap)}"))
    price = price_axis([highest], link[SharedKeys].log_price)
    panel = Panel(reserve_axis(system.axis_mw), price, series, guides=guides, legend=True)

    def details() -> Details:
        columns = [RESERVE, *(Column(name, f"{name} ($/MWh)", ",.2f") for name in whole.names), PREMIUM]

        def on_grid(rows: int) -> Table:
            at = np.array(round_levels(system.axis_mw, rows))
            return Table("Grid", columns, np.vstack([at, whole.adds(at), whole.premium(at)]).T.tolist())

        points = Table("Breakpoints", columns, np.vstack([mw, adds, tops[-1]]).T.tolist())
        summed = [f"At {megawatts(why.reserve_mw)}: {line}."] if (line := words.sum_line(why)) else []
        return _details(why, [points, on_grid(200)], summed, on_grid(40))

    capped = "" if market.cap is None else f" Capped at {dollars(market.cap)}/MWh."
    faint = "".join(f" The faint line is {line.name}." for line in before)
    return Chart(
        f"What each requirement adds to the premium in {market.name}",
        _assumptions_line(why) + capped + faint,
        captions.source_line([market]),
        [fitted(panel, link[SharedKeys].whole_axis)],
        details,
        _stem("parts", why),
    )


def _reference_line(link: Link, whole: Breakdown) -> list[Series]:
    """The same market in the pinned baseline, or else in the base case, if it differs there."""
    system, name = link.baseline or base_at_same_size(link.scenario), whole.market.id
    if name not in RULE_SETS and all(design.id != name for design in system.designs):
        return []
    premium = system.market(name).premium(system)
    line = Series(reference_name(link), *in_gigawatts(premium, system.axis_mw), INK, weight="faint")
    return [] if premium == whole.premium else [line]


def outage_chart(link: Link) -> Chart:
    _, why = explained(link)
    system, market = why.scenario, why.market
    sloped = [(part, part.requirement.slope) for part in why.parts if part.requirement.slope]
    if not sloped:
        raise InputError(
            f"No price of {market.name} follows the chance of losing load, so it has no outage chart. "
            "Choose a market such as ercot or miso.",
            ("market",),
        )
    one_slope = len(sloped) == 1
    densities: list[Series] = []
    tails: list[Series] = []
    chances: list[Series] = []
    spare_lines: list[ReferenceLine] = []
    for part, slope in sloped:
        color, spare = _color(why, part), max(0.0, part.held_mw - slope.minimum_mw)
        spare_lines.append(
            ReferenceLine("x", spare / 1000, f"{megawatts(spare)} to spare" if one_slope else "")
        )
        for horizon, mw, density in _distributions(why, part, slope, spare):
            name = f"Loss in the {horizon}" if one_slope else f"{part.name}, {horizon}"
            densities.append(
                Series(
                    name,
                    _gw(mw),
                    density.tolist(),
                    color,
                    dash=LINE_STYLES[len(densities) % len(LINE_STYLES)],
                )
            )
            over = mw >= spare
            tails.append(Series("", _gw(mw[over]), density[over].tolist(), color, "area", weight="faint"))
        at = np.linspace(0, system.axis_mw, 201)
        at = np.union1d(at, [part.held_mw, slope.minimum_mw, np.nextafter(slope.minimum_mw, math.inf)])
        if isinstance(slope.loss(system), UnitLoss):  # both sides of each step
            steps = np.array(slope.curve(system).cut(system.axis_mw).mw)
            at = np.union1d(at, [*steps, *(steps + CERTAIN_MW)])
        name, color = ("Chance of losing load", INK) if one_slope else (part.name, color)
        chances.append(Series(name, _gw(at), (100 * slope.chance(system, at)).tolist(), color))
    said = ", ".join(percent(why.chance(p) or 0) + ("" if one_slope else f" for {p.name}") for p, _ in sloped)
    by_rule = "" if all(guide.at for guide in spare_lines) else " With none to spare it is 100% by rule."
    held = dict.fromkeys(part.held_mw for part, _ in sloped)
    lost = Axis("Capacity lost (GW)", unit="GW", digits=3)
    chance_axis = Axis("Chance (%)", range=(-1, 108), unit="%", digits=3)
    panels = [
        Panel(
            lost,
            Axis(f"Chance per {_BIN_MW} MW (%)", unit="%", digits=3),
            [*tails, *densities],
            "What may be lost",
            list(dict.fromkeys(spare_lines)),
            legend=True,
        ),
        Panel(
            reserve_axis(system.axis_mw),
            chance_axis,
            chances,
            "Chance of losing load",
            [ReferenceLine("x", mw / 1000, said if one_slope else megawatts(mw)) for mw in held],
        ),
    ]

    def details() -> Details:
        points = [
            _points(
                "Loss distribution", densities, "lost_mw", "Lost", f"percent_per_{_BIN_MW}_mw", panels[0].y
            ),
            _points("Chance of losing load", chances, "reserve_mw", "Reserve", "percent", chance_axis),
        ]
        return _details(why, points, words.risk_lines(why), None)

    return Chart(
        f"The chance of losing load behind the price in {market.name}",
        f"With {megawatts(why.reserve_mw)} of reserve the chance is {said}.{by_rule} Shading marks "
        f"losses beyond the reserve to spare. {_assumptions_line(why)}",
        captions.source_line([market]),
        panels,
        details,
        _stem("outages", why),
    )


def _distributions(
    why: Explanation, part: Part, slope: Slope, spare_mw: float
) -> list[tuple[str, Floats, Floats]]:
    """For each horizon, lost MW and their density in percent per bin. A certain loss is a spike to 100%."""
    loss = slope.loss(why.scenario)
    if isinstance(loss, UnitLoss):
        horizons = zip(words.HORIZON_NAMES[slope.horizon], slope.by_horizon(loss), strict=True)
        return [(name, *_histogram(one, part.held_mw, spare_mw)) for name, one in horizons]
    hourly_mean, hourly_sd = map(float, loss.at(part.held_mw))
    drawn = []
    for name, (a, b) in zip(words.HORIZON_NAMES[slope.horizon], HORIZONS[slope.horizon], strict=True):
        mean, sd = a * (hourly_mean + slope.shift * hourly_sd), b * hourly_sd
        if sd < CERTAIN_MW:
            mw, density = mean + np.array([-500.0, 0, 0, 0, 500]), np.array([0.0, 0, 100, 0, 0])
        else:
            mw = np.union1d(mean + sd * _DEVIATIONS, [spare_mw])
            density = 100 * _BIN_MW * np.exp(-(((mw - mean) / sd) ** 2) / 2) / (sd * math.sqrt(math.tau))
        drawn.append((name, mw, density))
    return drawn


def _histogram(loss: UnitLoss, held_mw: float, spare_mw: float) -> tuple[Floats, Floats]:
    """The outline of a binomial loss in bins. One starts at the spare MW, so the shading is the chance."""
    mean, sd = map(float, loss.at(held_mw))
    low = max(mean - 5 * sd, loss.shift_mw - 5 * loss.error_mw)
    high = mean + 5 * sd + loss.unit_mw
    width = _BIN_MW * math.ceil((high - low) / _BIN_MW / _MAX_BINS)
    edges = spare_mw + width * np.arange((low - spare_mw) // width - 1, (high - spare_mw) // width + 2)
    density = np.maximum(0, -np.diff(loss.chance(held_mw, edges))) * 100 * _BIN_MW / width
    return edges.repeat(2), np.pad(density.repeat(2), 1)


def _points(name: str, series: list[Series], x_key: str, x_label: str, y_key: str, y: Axis) -> Table:
    columns = [Column("series", "Series"), replace(RESERVE, key=x_key, label=f"{x_label} (MW)")]
    rows = [(one.name, 1000 * gw, value) for one in series for gw, value in zip(one.x, one.y, strict=True)]
    return Table(name, [*columns, Column(y_key, y.title, ".4f")], rows)


def _band(name: str, color: str, mw: Floats, base: Floats, top: Floats) -> Series:
    """The filled area between `base` and `top`, leaving out points where the two coincide."""
    thick = np.pad(np.abs(top - base) > 1e-6, 1)
    kept = thick[:-2] | thick[1:-1] | thick[2:]
    return Series(name, _gw(mw[kept]), top[kept].tolist(), color, "area", base=base[kept].tolist())


def _color(why: Explanation, part: Part) -> str:
    """A part's colour, by its place in the whole tree, so that switching flexiramp off changes no other."""
    names = [requirement.name for _, requirement in why.market.walk()]
    return SERIES[names.index(part.name) % len(SERIES)]


def idle_in(why: Explanation) -> set[str]:
    """The changed keys that do not move this market."""
    return idle_keys(why.scenario, rules_of([why.market.id]))


def _details(why: Explanation, points: list[Table], lines: list[str], shown: Table | None) -> Details:
    market, system = why.market, why.scenario
    tables = [*points, words.parts_table(why), words.scorecard_table(market, system)]
    tables += captions.own_mw_sheets([market])
    tables += [captions.assumptions_table(system), captions.sources_table([market])]
    return Details(
        tables,
        [*lines, *why.notices, captions.basis_note(system), *captions.notes(system, [market], idle_in(why))],
        shown,
    )


def _assumptions_line(why: Explanation) -> str:
    """The main assumptions that bear on this market. The scenario's VOLL is not every market's."""
    system = why.scenario
    slopes = [part.requirement.slope for part in why.parts if part.requirement.slope]
    said = []
    stated = ["requirements", *captions.CASE_KEYS]
    if system.requirements != "own" or any(slope.sd_mw is None for slope in slopes):
        said += [f"{gigawatts(system.load_mw)} load", f"{gigawatts(system.capacity_mw)} capacity"]
        stated += captions.SYSTEM_KEYS
        if system.requirements == "own":
            said[0] = f"outages of the test system's {said[0]}"
    if len({slope.voll for slope in slopes}) == 1:
        stated += [
            key for key in ("voll", "miso_voll", "ercot_2026_voll") if getattr(system, key) == slopes[0].voll
        ]
        kind = (
            "value of lost load (VOLL)"
            if slopes[0].less_energy_cost or slopes[0].offer_cap is not None
            else "the chance of losing load priced at"
        )
        said.append(f"{kind} {dollars(slopes[0].voll)}/MWh")
    if any(slope.sd_mw is None for slope in slopes):
        said.append(f"{format_number(100 * system.outage_rate)}% outage rate")
    if any(requirement.flexiramp for _, requirement in why.market.walk()):
        said.append(f"flexiramp {'on' if system.flexiramp else 'off'}")
    said += [change.name.lower() for change in why.adjustments if change.key != "cap"]
    others = captions.season_words(system, [why.market]) + captions.other_changes(
        system, stated, idle_in(why)
    )
    if system.requirements == "own":
        size = own_size_of(why.market)
        basis = f"Drawn on {size.whose if size else 'the MW of the design'}"
        caveat = f" {size.caveat}" if size and size.caveat else ""
        return f"{'; '.join([basis, *([', '.join(said)] if said else [])])}.{caveat}{others}"
    return f"{captions.TEST_SYSTEM}: {', '.join(said)}.{others}"


def _stem(subject: str, why: Explanation) -> str:
    assumptions = why.scenario.replace(markets=SEVEN, designs=(), designs_off=())
    return f"{captions.file_id(why.market)}_" + captions.stem(
        f"{subject}-at-{why.reserve_mw:.0f}-mw", assumptions, idle_in(why)
    )


def _gw(mw: Floats) -> list[float]:
    return list((mw / 1000).tolist())


CHARTS = {"explain": stack_chart, "explain-outages": outage_chart}
