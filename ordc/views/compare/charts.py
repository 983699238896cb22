"""Every market's premium on one pair of axes: Fig. 11 of Mehrtash, Hobbs and Ela (2023)."""

from dataclasses import replace
from functools import lru_cache
from urllib.parse import quote_plus

from ordc.analysis import sensitivity
from ordc.analysis.idle_keys import idle_keys, premiums
from ordc.comparison import Comparison, cached_compare, originals_of
from ordc.plotting.model import Axis, Chart, Details, Panel, ReferenceLine, Series
from ordc.plotting.palette import AVERAGE, market_styles
from ordc.scenario import Scenario
from ordc.table import Table
from ordc.text import megawatts
from ordc.views import captions, figure_numbers
from ordc.views.axes import fitted, in_gigawatts, price_axis, reserve_axis
from ordc.views.compare import findings, results
from ordc.views.compare.bands import band_tables, bands
from ordc.views.compare.headline import Headline, headline_of
from ordc.views.compare.shares import AXIS_TITLE, Shares
from ordc.views.design import drafts
from ordc.views.design.canvas import for_dragging
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_NEUTRAL_TITLE = "Scarcity premium at each level of reserve"


def base_at_same_size(system: Scenario, with_edits: bool = False) -> Scenario:
    """The same markets in the base case, on the scenario's choice of the test system's MW or their own.

    Edited markets are restored, unless `with_edits`.
    """
    return _sized(system.base_case(), system.requirements, with_edits)


@lru_cache(maxsize=8)
def _sized(system: Scenario, requirements: str, with_edits: bool) -> Scenario:
    return (system if with_edits else drafts.unedited(system)).replace(requirements=requirements)


def reference(link: Link) -> Comparison:
    """What changes are measured from: the pinned baseline, or else the same markets in the base case."""
    return cached_compare(link.baseline or base_at_same_size(link.scenario))


def reference_name(link: Link) -> str:
    if link.baseline is not None:
        return "the pinned baseline"
    return "the base case at own size" if link.scenario.requirements == "own" else "the base case"


def _faint_lines(link: Link) -> list[tuple[Comparison, str, str]]:
    """Each edited market's original, and each curve that `reference` has otherwise.

    A line is given as the comparison that has it, its market's id, and the words that follow its name.
    """
    result, before = cached_compare(link.scenario), reference(link)
    originals = originals_of(result)
    unedited = originals.curves if originals else {}
    moved = [
        name
        for name, curve in before.curves.items()
        if curve not in (result.curves.get(name), unedited.get(name))
    ]
    lines = [(before, name, f"in {reference_name(link)}") for name in moved]
    return lines + [(originals, name, "before the edit") for name in unedited if originals]


def _faint_words(link: Link, faint: list[tuple[Comparison, str, str]]) -> str:
    """A sentence to append to the subtitle. It is empty if there are no faint lines."""
    edits = sum(market.is_edit for market in cached_compare(link.scenario).markets.values())
    kinds = [reference_name(link)] if len(faint) > edits else []
    if edits == len(faint) == 1:
        return f" The faint line is {faint[0][0].markets[faint[0][1]].name} before the edit."
    kinds += ["the markets before the edits"] if edits else []
    return f" Faint lines are {' and '.join(kinds)}." if kinds else ""


def market_series(result: Comparison, average: bool = False) -> list[Series]:
    axis_mw, styles = result.scenario.axis_mw, market_styles(result.markets.values())
    series = [
        Series(
            label,
            *in_gigawatts(result.curves[name], axis_mw),
            color=styles[name][0],
            dash=styles[name][1],
            link=f"explain?market={quote_plus(name)}",
            market=name,
        )
        for name, label in findings.market_names(result).items()
    ]
    if average:
        series.append(Series("Average", *in_gigawatts(result.average, axis_mw), AVERAGE, weight="bold"))
    return series


def _as_shares(series: list[Series], lines: list[tuple[Shares, str | None]]) -> tuple[Axis, list[Series]]:
    """The share axis, and the series redrawn on it. `lines` has each one's market id; None is the average."""
    end = max(shares.end for shares, _ in lines)
    redrawn = []
    for line, (shares, name) in zip(series, lines, strict=True):
        x, y = shares.points(name, end)
        redrawn.append(
            replace(line, x=x, y=y, mw_per_x=None if name is None else shares.totals_mw[name] / 100)
        )
    return Axis(AXIS_TITLE, range=(0, end), unit="% of requirement", digits=1), redrawn


def _marked(
    series: list[Series], result: Comparison, headline: Headline, shares: Shares | None
) -> tuple[list[Series], list[ReferenceLine], str]:
    """The series, guides and subtitle sentence that mark the headline's reserve.

    It is a line if it has one place on the axis, and otherwise a dot on each market's curve.
    """
    reserves_mw = {name: min(mw, result.scenario.axis_mw) for name, mw in headline.reserves_mw.items()}
    first_mw = next(iter(reserves_mw.values()))
    where = megawatts(first_mw) if headline.percent is None else headline.where
    if shares and headline.percent is not None:
        return series, [ReferenceLine("x", headline.percent, where)], ""
    if not shares and headline.percent is None:
        return series, [ReferenceLine("x", first_mw / 1000, where)], ""
    dotted = [
        replace(line, dot=(shares.percent(name, mw) if shares else mw / 1000, result.curves[name](mw)))
        for line, (name, mw) in zip(series, reserves_mw.items(), strict=False)  # the markets' lines are first
    ]
    return [*dotted, *series[len(dotted) :]], [], f" Dots mark {where}."


def overlay_chart(link: Link, has_headline: bool = True) -> Chart:
    """The markets' curves. Without a headline, here or in the link, no reserve is marked."""
    system, view = link.scenario, link[SharedKeys]
    result, before = cached_compare(system), reference(link)
    series = market_series(result, view.average)
    faint = _faint_lines(link)
    styles = market_styles({**before.markets, **result.markets}.values()) if faint else {}
    series += [
        Series(
            f"{earlier.markets[name].name} {when}",
            *in_gigawatts(earlier.curves[name], earlier.scenario.axis_mw),
            color=styles[name][0],
            dash="solid" if name in system.edited_ids else styles[name][1],
            weight="faint",
            market=name,
        )
        for earlier, name, when in faint
    ]
    peaks = [
        curve.peak for curve in (*result.curves.values(), *(side.curves[name] for side, name, _ in faint))
    ]
    as_share = view.reserve_axis == "share"
    across, shares = reserve_axis(system.axis_mw), Shares(result) if as_share else None
    if shares:
        lines: list[tuple[Shares, str | None]] = [(shares, name) for name in result.curves]
        if view.average:
            lines.append((shares, None))
        lines += [(Shares(earlier), name) for earlier, name, _ in faint]
        across, series = _as_shares(series, lines)
    headline = headline_of(link) if has_headline and view.headline else None
    series, guides, dots = _marked(series, result, headline, shares) if headline else (series, [], "")
    is_unchanged = sensitivity.is_the_papers(system) and not system.assumptions().keys() & set(
        sensitivity.CASE_SWITCHES
    )
    prices = price_axis(peaks, view.log_price)
    ranges = bands(result, series)
    panel = fitted(
        Panel(across, prices, [*series, *ranges], guides=guides, side_by_side=True), view.whole_axis
    )

    drawn = [*result.markets.values(), *(earlier.markets[name] for earlier, name, _ in faint)]

    idle = idle_keys(system, lambda varied: premiums(varied, result.curves if varied is system else None))

    def grid(rows: int) -> Table:
        return results.share_grid(shares, rows) if shares else results.grid(result, rows)

    def details() -> Details:
        tables = [results.breakpoints(result, as_share), grid(200), results.summary(result, view.at_mw)]
        lines = [captions.basis_note(system), *captions.notes(system, result.markets.values(), idle)]
        if result.has_index:
            lines[1] += f" Similarity index {result.similarity_index:.3f} M$/h."
        elif gaps := captions.own_size_gaps(result.markets.values()):
            lines.insert(1, gaps.strip())
        lines.insert(0, f"{figure_numbers.note(11, is_unchanged)} The premium is added to the energy price.")
        if shares or (headline and headline.percent is not None):
            lines.append((shares or Shares(result)).note())
        if link.baseline is not None:
            tables.append(results.differences(result, before, view.at_mw))
            tables.append(replace(results.breakpoints(before, as_share), name="Baseline breakpoints"))
            index = f" (index {before.similarity_index:.3f} M$/h)" if before.has_index else ""
            lines.append(
                f"Pinned baseline{index}: "
                f"{findings.baseline_words(before)}. {captions.marks_note(before.markets.values())}"
            )
        if headline and headline.is_automatic:
            tables.append(results.at_headline(result, headline))
        sized = {m.id: m for m in (*result.markets.values(), *before.markets.values()) if m.source.own_size}
        tables += [*band_tables(result), *captions.own_mw_sheets(sized.values())]
        if not result.has_index:
            areas = (f"{result.markets[name].name}: {area:.3f}" for name, area in result.areas.items())
            lines.append(f"Areas, M$/h. {'; '.join(areas)}.")
        tables.append(captions.assumptions_table(system, baseline=link.baseline))
        tables.append(captions.sources_table([*result.markets.values(), *before.markets.values()]))
        return Details(tables, [*lines, *result.notices], grid(40))

    return Chart(
        headline.sentence if headline else _NEUTRAL_TITLE,
        f"{figure_numbers.label(11, is_unchanged)}. "
        + captions.short_system_line(system, result.markets.values(), idle)
        + (f" {findings.last_step_hint(system)}" if system.common_steps else "")
        + captions.season_words(system, result.markets.values())
        + (" A band is the range of all 24." if ranges else "")
        + dots
        + captions.cut_words(system, bool(result.curve_notices))
        + _faint_words(link, faint)
        + (shares.exceptions() if shares else ""),
        captions.source_line(drawn),
        [panel],
        details,
        captions.stem("premiums-by-share" if as_share else "premiums", system, idle),
        neutral_title=_NEUTRAL_TITLE,
    )


def _as_on_compare(link: Link) -> Chart:
    """The overlay, ready for the handles of the market that is being edited, if there is one."""
    chart = overlay_chart(link)
    return for_dragging(chart, drafts.as_on_design(link)) if link[SharedKeys].edit_market else chart


CHARTS = {"overlay": _as_on_compare}
