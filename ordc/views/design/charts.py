"""The overlay, with the market that is being edited in bold and the others behind it."""

from dataclasses import replace

from ordc.comparison import TAIL_PRICE, cached_compare
from ordc.curves.curve import Curve
from ordc.plotting.model import Chart, ReferenceLine, Series
from ordc.text import dollars, megawatts
from ordc.views.axes import fitted, price_axis
from ordc.views.compare.charts import overlay_chart
from ordc.views.design import dragging
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_MOST_HEADROOM = 2
"""The price axis grows to hold the cap, and the curve before it, up to this many times the highest curve."""


def _title(name: str, curve: Curve, axis_mw: float) -> str:
    if not curve.peak:
        return f"{name} adds nothing to the energy price"
    title = f"{name} adds up to {dollars(curve.peak)}/MWh to the energy price"
    tail_mw = curve.mw_at(TAIL_PRICE)
    if not 0 < tail_mw < axis_mw:
        return title
    if tail_mw == curve.end_mw:
        return f"{title}, and nothing above {megawatts(tail_mw)} of reserve"
    return f"{title}, and under {dollars(TAIL_PRICE)} above {megawatts(round(tail_mw))} of reserve"


def design_chart(link: Link) -> Chart:
    chart, system, view = overlay_chart(link, has_headline=False), link.scenario, link[SharedKeys]
    market, (panel,) = system.market(view.market), chart.panels
    # A click that misses a handle must not open another page.
    series = [replace(line, link="") for line in panel.series]
    if market.id not in system.market_ids:
        title = f"The markets to compare {market.name} with"
        return replace(chart, title=title, panels=[replace(panel, series=series, guides=[])])

    place, subtitle = system.market_ids.index(market.id), chart.subtitle
    # Lines name no market here, so that pointing at one does not dim the edited curve.
    series = [replace(line, market="", dimmed=line.market not in ("", *view.focus)) for line in series]
    series[place] = edited = replace(series[place], weight="bold", dimmed=False)
    highest = max(line.y[0] for line in series)
    peaks, guides = [highest], []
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
    panel = replace(panel, x=across, y=prices_shown, series=series, guides=[last_handle])
    # Drawing lines side by side would take the edited one from its handles.
    panel = replace(fitted(panel, view.whole_axis), guides=guides, side_by_side=False)
    subject = edited.name if market.source.mark == "design" else f"The curve of {edited.name}"
    title = _title(subject, cached_compare(system).curves[market.id], system.axis_mw)
    return replace(chart, title=title, subtitle=subtitle, panels=[panel])


CHARTS = {"design-overlay": design_chart}
