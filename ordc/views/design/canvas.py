"""The overlay's panel made ready for dragging one market's handles, on Design and on Compare."""

from dataclasses import replace

from ordc.plotting.model import Chart, ReferenceLine, Series
from ordc.text import dollars
from ordc.views.axes import fitted, price_axis
from ordc.views.design import drafts, dragging
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_MOST_HEADROOM = 2
"""The price axis grows to hold the cap, and the curve before it, up to this many times the highest curve."""


def for_dragging(chart: Chart, link: Link) -> Chart:
    """The overlay with the chosen market in bold, its cap, its curve before the cap, and room for handles."""
    system, view, market = link.scenario, link[SharedKeys], drafts.chosen(link)
    (panel,), subtitle = chart.panels, chart.subtitle
    # A click that misses a handle must not open another page.
    series = [replace(line, link="") for line in panel.series]
    place = system.market_ids.index(market.id)
    series[place] = edited = replace(series[place], weight="bold", dimmed=False)
    highest = max(line.y[0] for line in series)
    peaks, guides = [highest], list(panel.guides)
    if typed := dragging.as_typed(link):
        curve, causes = typed
        mw, prices = curve.drawn_to(system.axis_mw)
        scale = dragging.mw_per_x(link)
        name = f"{edited.name} before {causes}"
        series.append(
            Series(name, [x / scale for x in mw], prices, edited.color, dash="dash", weight="faint")
        )
        subtitle += f" The pale dashed line is {name}."
        peaks.append(curve.peak)
    if market.cap is not None:
        guides.append(ReferenceLine("y", market.cap, f"Cap, {dollars(market.cap)}"))
        peaks.append(market.cap)
    prices_shown = price_axis([peak for peak in peaks if peak <= _MOST_HEADROOM * highest], view.log_price)
    across = replace(panel.x, range=panel.x.whole)
    last_handle = ReferenceLine("x", dragging.last_handle_x(link))  # fitted to, and not drawn
    panel = replace(panel, x=across, y=prices_shown, series=series, guides=[*panel.guides, last_handle])
    # Drawing lines side by side would take the edited one from its handles.
    panel = replace(fitted(panel, view.whole_axis), guides=guides, side_by_side=False)
    return replace(chart, subtitle=subtitle, panels=[panel])
