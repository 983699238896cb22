"""The part of Design's editor for a sloped curve's table of 24 errors."""

from layouts.components.nodes import Node, button, cell, file_picker, h, page_link, row
from ordc.curves.seasons import DEVIATION, GROUPS, MEAN, SeasonalErrors, group_name
from ordc.io.clock import clock_name

_KINDS = {"mean_mw": MEAN, "sd_mw": DEVIATION}


def season_table(position: int, table: SeasonalErrors | None) -> Node:
    """The table's cells, whose `arg` is `<position> <group's number> <field>`, and ways to get a table."""
    arg = str(position)
    if table is None:
        about = "A mean and a deviation for each season and block of hours, in place of one error all year."
        other = button("Start from ERCOT's", "start-seasons", arg)
    else:
        clock = clock_name(table.time_zone) if table.time_zone else "a history's own time, or Central for UTC"
        about = f"Back cast prices each interval on its own row, in {clock}."
        other = button("Keep only the chosen one", "drop-seasons", arg)
    columns = "Or paste season, hours_ending, mean_mw, sd_mw"
    return h(
        "details",
        h("summary", "Errors by season and hour" if table is None else "Its 24 errors, by season and hour"),
        h("p.help", about, " ", page_link("Estimate them from your forecasts", "errors"), "."),
        _cells(position, table) if table else None,
        row(file_picker("Open a table", "open-seasons", arg=arg), other),
        h(
            "div.stacked",
            cell("Paste a table of 24", "", "paste-seasons", arg, "textarea", placeholder=columns),
        ),
        key="seasons",
    )


def _cells(position: int, table: SeasonalErrors) -> Node:
    def line(number: int, group: tuple[str, str]) -> Node:
        boxes = (
            cell(
                f"{kind.label}, {group_name(group)}",
                kind.typed(mw),
                "season",
                f"{position} {number} {key}",
                type="text",
            )
            for (key, kind), mw in zip(_KINDS.items(), table[group], strict=True)
        )
        return h("tr", h("th", " ".join(group), scope="row"), *(h("td", box) for box in boxes))

    titles = (h("th", title, scope="col") for title in ("Hours ending", "Mean MW", "Deviation MW"))
    return h(
        "table.steps", h("thead", h("tr", *titles)), h("tbody", *(line(*each) for each in enumerate(GROUPS)))
    )
