"""The overlay, with the market that is being edited in bold."""

from dataclasses import replace

from ordc.plotting.model import Chart
from ordc.views.compare.charts import overlay_chart
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys


def design_chart(link: Link) -> Chart:
    chart, ids = overlay_chart(link), link.scenario.market_ids
    if link[SharedKeys].market not in ids:
        return chart
    (panel,), place = chart.panels, ids.index(link[SharedKeys].market)
    series = [replace(line, weight="bold") if n == place else line for n, line in enumerate(panel.series)]
    return replace(chart, panels=[replace(panel, series=series)])


CHARTS = {"design-overlay": design_chart}
