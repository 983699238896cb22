"""Method: fills in the assumptions, each market's rules and the published indices."""

from callbacks.framework.page import Answer, Page
from layouts import method as show
from layouts import method_paper
from layouts.components.nodes import table
from ordc.adequacy.ercot_record import against_ercots_record
from ordc.analysis import readings, sensitivity
from ordc.analysis.presets import LATEST
from ordc.keys.group import defaults_of, kinds_of
from ordc.markets import RULE_SETS, SEVEN
from ordc.scenario import Scenario
from ordc.views import penalty_matrix
from ordc.views.keys import keys_table, page_groups
from ordc.views.link import Link
from ordc.views.method import rules_table
from ordc.views.own_size import own_mw_table


def answer(link: Link) -> Answer:
    system, changes, defaults = link.scenario, link.scenario.changes(), defaults_of(Scenario)
    assumed = [
        (
            kind.label,
            key,
            kind.spoken(defaults[key]),
            kind.spoken(changes[key]) if key in changes else "same",
            kind.help,
        )
        for key, kind in kinds_of(Scenario).items()
    ]
    first = dict.fromkeys([*SEVEN, *system.market_ids])
    markets = [system.market(name) for name in {**first, **RULE_SETS}]
    rules = [(market, rules_table(market, system)) for market in markets]
    built_in = [rule_set(system) for rule_set in RULE_SETS.values()]
    current = [(m.name, own_mw_table([m])) for m in built_in if m.id in LATEST]
    others = [(m.name, own_mw_table([m])) for m in built_in if m.id not in LATEST]
    published = sensitivity.published_table()
    shares = [number for number, column in enumerate(published.columns) if column.key.endswith("_share")]
    worst = [max(abs(row[number] or 0) for row in published.rows) for number in shares]
    found = readings.indices(Scenario())
    cases_2_and_3 = {key: found[(key,)][2:] for key in sensitivity.READINGS}
    return Answer(
        panels={
            "table-1": method_paper.penalties(penalty_matrix.matrix(system), penalty_matrix.caption(system)),
            "assumptions": show.assumptions(assumed, keys_table(*page_groups())),
            "tariffs": show.market_rules(rules[: len(first)], rules[len(first) :]),
            "own-mw": show.own_mw(current, others),
            "readings": show.readings(cases_2_and_3, readings.verdict(found)),
            "indices": show.indices(published, *worst),
            "ercot-record": table(against_ercots_record()),
        }
    )


PAGE = Page(
    "method",
    "Method",
    "What was assumed, from which source, and how close is it to the published results?",
    show.layout,
    answer,
    files={
        "table-1-csv": lambda link: penalty_matrix.file(link.scenario, "csv"),
        "table-1-xlsx": lambda link: penalty_matrix.file(link.scenario, "xlsx"),
    },
)
