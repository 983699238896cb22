"""Forecasts: what curves do your own forecast errors give, by season and hour?"""

from callbacks.file_input import PASTED, FileInput, Used
from callbacks.framework.page import ActionResult, Answer, Event, Page
from layouts import errors as show
from ordc.backcast.reading.columns import TIME_KEYS
from ordc.curves.tree import Market
from ordc.designs.toml import to_toml
from ordc.estimation.estimate import estimate, read_forecasts
from ordc.estimation.keys import EstimateKeys
from ordc.views.design.drafts import with_added
from ordc.views.errors import results
from ordc.views.link import Link

_MAX_FILE_NAME = 120


def _use(link: Link, source: bytes | str, name: str, keys: EstimateKeys) -> Used:
    history = read_forecasts([(name[:_MAX_FILE_NAME] or PASTED, source)], keys)
    table, account = estimate(history, keys).model_dump_json(), history.account
    found = {key: headers[0] for key, headers in account.taken.items()}
    return Used(ActionResult(link.replace(forecast_table=table)), account.headers, found, account.row_choices)


FORECASTS = FileInput(
    "forecasts",
    "forecast_file",
    EstimateKeys,
    _use,
    first=dict.fromkeys(("column_forecast", "column_actual", "time_zone", "time_marks", "local_zone"), ""),
    others=("error_of", "column_error", "only_rows", "date_order", *(f"column_{key}" for key in TIME_KEYS)),
)


def answer(link: Link) -> Answer:
    found = results.estimate_in(link)
    return Answer(
        charts={"errors": "errors"},
        panels={
            "forecast-file": show.forecast_file(found, FORECASTS.picker(link)),
            "groups": show.groups(found),
        },
        notices=[*FORECASTS.waiting(link), *found.warnings],
    )


def _design(link: Link) -> Market:
    return results.design_of(results.estimate_in(link), link.scenario, "My 24 curves")


def _make_design(link: Link, event: Event) -> ActionResult:
    """Add the design, and let go of the file, which every redraw of every page would otherwise carry."""
    after = with_added(FORECASTS.closed(link), [_design(link)])
    return ActionResult(
        after, f"{after.scenario.designs[-1].name} is now one of your designs.", open_page="design"
    )


PAGE = Page(
    "errors",
    "Forecasts",
    "What curves do your own forecast errors give, by season and hour?",
    show.layout,
    answer,
    {
        **FORECASTS.actions,
        "remove": lambda link, event: FORECASTS.closed(link).without("forecast_table"),
        "make-design": _make_design,
    },
    {"design": lambda link: ("24-curves-design.toml", to_toml(_design(link)).encode())},
)
