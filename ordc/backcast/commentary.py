"""Gathers a back cast's warnings and notes, in the order in which they are shown."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ordc.backcast import ercot, periods, remarks
from ordc.backcast.products import ByProduct
from ordc.backcast.seasonal import seasonal_note
from ordc.markets.ercot import rules_2013
from ordc.text import format_count, join_words

if TYPE_CHECKING:
    from ordc.backcast.replay import Backcast


def warnings_of(
    result: Backcast,
    by_product: Mapping[str, ByProduct],
    own_warnings: Sequence[str],
    unused_keys: Sequence[str],
) -> tuple[str, ...]:
    """`own_warnings` concern the rules of the day, and `unused_keys` are ERCOT's keys on another's feed."""
    history, cost = result.history, result.scenario.energy_cost
    too_high = [result.rows[name].name for name in result.assuming_lambda]
    if result.options.b_plus and any(row.totals.assumes_lambda for row in result.b_plus_grid):
        too_high.append("B+ grid")
    messages = [remarks.lambda_warning(history, cost, too_high)] if too_high else []
    messages += [*result.doubts, *history.account.warnings, *own_warnings]
    for name, rules in by_product.items():
        messages += remarks.product_warnings(result.rows[name].name, rules, history)
    with_b_plus = [rules_2013(result.scenario)] if ercot.B_PLUS.id in result.markets else []
    messages += remarks.above_offer_cap([*result.rows.values(), *with_b_plus], history)
    messages += remarks.cell_warnings(history, cost, result.options)
    if result.status_quo and result.status_quo not in result.markets:
        messages.append(
            f"{result.status_quo} is not replayed on this history, so status_quo has no effect. The "
            f"rules of the day are {result.actual.id}."
        )
    if unused_keys:
        messages.append(
            f"ERCOT's rules are not replayed on this feed, so it ignores {join_words(unused_keys)}."
        )
    if absent := periods.absent_months(result.whole_history, result.options):
        messages.append(f"The history has no interval in {join_words(absent)} to leave out (skip_months).")
    return tuple(messages)


def notes_of(
    result: Backcast, by_product: Mapping[str, ByProduct], own_notes: Sequence[str]
) -> tuple[str, ...]:
    """`own_notes` concern the rules of the day."""
    messages = [remarks.HELD_FIXED]
    for name, market in result.markets.items():
        if (own_mw := market.source.own_size) and (market.source.mark != "design" or market.is_edit):
            use = "give way to the file's requirements" if name in by_product else "hold in every interval"
            messages.append(f"{market.name} (requirements=own): {own_mw} These MW {use}.")
    if chosen := periods.selection_words(result.options):
        messages.append(
            f"The dates chosen are {chosen}, in {result.history.clock_name}: {len(result.history):,} of "
            f"{format_count(len(result.whole_history), 'interval')}."
        )
    messages += [result.rules_in_words, seasonal_note(result.rows.values(), result.history)]
    if result.options.battery_hours is not None:
        messages.append(remarks.battery_note(result.history, result.options))
    messages += remarks.column_notes(result.history, result.scenario.energy_cost, result.options)
    by_name = {result.rows[name].name: rules for name, rules in by_product.items()}
    messages += remarks.product_notes(by_name, result.scenario)
    messages += [
        remarks.cap_note(result.rows[name].name, rules, result.history)
        for name, rules in by_product.items()
        if result.rows[name].source.mark == "design"
    ]
    if result.operator:
        unknown = [
            result.rows[name] for name in result.curves if not result.scenario.original(result.rows[name])
        ]
        messages.append(remarks.no_origin_note([market.name for market in unknown]))
    return tuple(filter(None, (*messages, *own_notes)))
