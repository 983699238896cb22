"""`Lesson`, the result of one Theory topic, and helpers for building its chart and tables."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from ordc.curves.curve import Curve
from ordc.curves.tree import Market
from ordc.plotting.model import Axis, Chart, Details, Panel, ReferenceLine, Series
from ordc.plotting.palette import SERIES
from ordc.table import Column, Table
from ordc.text import PRODUCT, dollars, megawatts
from ordc.theory.net_load import NetLoadError
from ordc.views import captions
from ordc.views.axes import in_gigawatts, price_axis, reserve_axis, round_step
from ordc.views.keys import kind_of, owners
from ordc.views.link import Link
from ordc.views.theory.designs import CITATION
from ordc.views.theory.keys import TOPICS

RESERVE_PRICE = "Reserve price ($/MWh)"


@dataclass(frozen=True)
class Lesson:
    """Everything that the page and the exports show for one topic."""

    title: str
    subtitle: str
    equations: str
    """The place in Hogan and Pope (2019), such as "equation 14"."""
    panel: Panel
    keys: tuple[str, ...]
    """Every key that the result depends on."""
    tables: Sequence[Table]
    """The results. The first is the one that goes with the chart."""
    plotted: Callable[[], Table] | None = None
    """Builds a table of the plotted points, if the first table does not hold them."""
    notices: Sequence[str] = ()
    """Warnings about these inputs, such as an action that was left out."""
    assumed: Sequence[str] = ()
    """What we assume where Hogan and Pope do not say."""
    ours: str = ""
    """The inputs that we chose, in a few words for the source line."""
    designs: Callable[[], Sequence[Market]] | None = None
    """Builds the designs to send to Compare or Back cast. None if the topic has no curve for one area."""

    def chart(self, name: str, link: Link) -> Chart:
        def details() -> Details:
            groups = dict.fromkeys(owners()[key] for key in self.keys)
            every = captions.assumptions_table(*(link[group] for group in groups))
            assumptions = replace(every, rows=[row for row in every.rows if row[0] in self.keys])
            inputs = [
                f"{kind_of(key).label}: {kind_of(key).spoken(link.value(key)) or 'none'}"
                for key, *_ in assumptions.rows
            ]
            source = (f"{CITATION}, {self.equations}", " ".join([*self.assumed, *self.notices]))
            sources = Table(
                "Sources", [Column("source", "Source"), Column("assumed", "What we assume")], [source]
            )
            tables = [*([self.plotted()] if self.plotted else []), *self.tables, assumptions, sources]
            return Details(tables, ["; ".join(inputs) + ".", *self.assumed, *self.notices], self.tables[0])

        source = f"Source: {PRODUCT}, from {CITATION}, {self.equations}. {inputs_words(link, self.keys)}"
        if self.ours:
            source += f" Our choice: {self.ours}."
        topic = f"{TOPICS[name.removeprefix('theory-')]}: reserve prices from first principles"
        return Chart(self.title, self.subtitle, source, [self.panel], details, name, neutral_title=topic)


def inputs_words(link: Link, keys: Iterable[str]) -> str:
    """Say that the inputs are an example, and name those of `keys` that the link changes."""
    changed = [key for key in keys if key in link[owners()[key]].changes()]
    said = [f"{kind_of(key).label} {kind_of(key).spoken(link.value(key)) or 'none'}" for key in changed]
    return f"Example inputs, not a market's.{captions.listed('Changed', said)}"


def per_mwh(price: float) -> str:
    """A price to the dollar, with its unit."""
    return f"{dollars(round(price))}/MWh"


def describe_error(error: NetLoadError, own: bool) -> str:
    kind = "your own errors" if own else "a normal error"
    mean, sd = megawatts(round(error.mean_mw)), megawatts(round(error.sd_mw))
    return f"{kind} with mean {mean} and standard deviation {sd}"


def axis_end(curves: Mapping[str, Curve]) -> float:
    """A round MW level past which every curve is under a 500th of its top."""
    end = max(*(curve.mw_at(curve.peak / 500) for curve in curves.values()), 10.0) * 1.02
    step = round_step(end, 10)
    return step * math.ceil(end / step)


def curves_panel(
    curves: Mapping[str, Curve], styles: Sequence[Series], guides: Mapping[str, float], x_title: str = ""
) -> Panel:
    """Each curve against GW, in the colour, dash and weight of its entry in `styles`."""
    end_mw = axis_end(curves)
    series = []
    for (name, curve), style in zip(curves.items(), styles, strict=True):
        x, y = in_gigawatts(curve, end_mw)
        series.append(replace(style, name=name, x=x, y=y))
    x_axis = reserve_axis(end_mw)
    return Panel(
        replace(x_axis, title=x_title or x_axis.title),
        price_axis((curve.peak for curve in curves.values()), title=RESERVE_PRICE),
        series,
        guides=[ReferenceLine("x", mw / 1000, label) for label, mw in guides.items() if 0 < mw < end_mw],
    )


def bars_panel(groups: Sequence[str], prices: Mapping[str, Sequence[float]], title: str) -> Panel:
    """A horizontal bar for each series in each group, with an empty row between groups."""
    rows = len(prices) + 1
    series = [
        Series(name, values, [rows * group + place for group in range(len(groups))], SERIES[place], "bar")
        for place, (name, values) in enumerate(prices.items())
    ]
    names = []
    for number, group in enumerate(groups):
        names += [*(f"{group}: {dollars(round(values[number]))}" for values in prices.values()), ""]
    top = max(map(max, prices.values()))
    return Panel(
        horizontal_price_axis(top, title), Axis("", "category", categories=names[:-1]), series, legend=True
    )


def horizontal_price_axis(top: float, title: str = RESERVE_PRICE) -> Axis:
    return Axis(title, range=(0, 1.05 * top or 1), unit="$", digits=2)


def line_style(color: str, dashed: bool = False) -> Series:
    return Series("", (), (), color, dash="dash" if dashed else "solid")


def prices_table(curves: Mapping[str, Curve], reserve_name: str = "Reserve") -> Table:
    """Each curve's price at round levels of reserve. `reserve_name` names that reserve."""
    end_mw = axis_end(curves)
    step = round_step(end_mw, 10)
    levels = [step * number for number in range(int(end_mw / step) + 1)]
    columns = [Column("reserve_mw", f"{reserve_name} (MW)", ",.0f")]
    columns += [Column(column_key(name), f"{name} ($/MWh)", ",.0f") for name in curves]
    return Table("Prices", columns, [(mw, *(curve(mw) for curve in curves.values())) for mw in levels])


def breakpoints_table(curves: Mapping[str, Curve]) -> Table:
    columns = [Column("curve", "Curve"), Column("reserve_mw", "Reserve (MW)", ",.1f")]
    rows = [(name, mw, price) for name, curve in curves.items() for mw, price in curve.points]
    return Table("Breakpoints", [*columns, Column("price", "Price ($/MWh)", ",.2f")], rows)


def column_key(name: str) -> str:
    """A column's key from its label: `With the minimum` gives `with_the_minimum`."""
    return "_".join("".join(letter if letter.isalnum() else " " for letter in name.lower()).split())
