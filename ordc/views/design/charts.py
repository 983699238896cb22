"""The overlay, with the market that is being edited in bold and the others behind it."""

from dataclasses import replace

from ordc.comparison import TAIL_PRICE, cached_compare
from ordc.curves.curve import Curve
from ordc.plotting.model import Chart
from ordc.text import dollars, megawatts
from ordc.views.compare.charts import overlay_chart
from ordc.views.design import drafts
from ordc.views.design.canvas import for_dragging
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys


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
    link = drafts.with_chosen_compared(link)
    system, market = link.scenario, drafts.chosen(link)
    chart = overlay_chart(link, has_headline=False)
    (panel,), in_front = chart.panels, ("", market.id, *link[SharedKeys].focus)
    # Lines name no market here, so that pointing at one does not dim the edited curve.
    series = [replace(line, market="", dimmed=line.market not in in_front) for line in panel.series]
    name = series[system.market_ids.index(market.id)].name
    subject = name if market.source.mark == "design" else f"The curve of {name}"
    title = _title(subject, cached_compare(system).curves[market.id], system.axis_mw)
    return for_dragging(replace(chart, title=title, panels=[replace(panel, series=series)]), link)


CHARTS = {"design-overlay": design_chart}
