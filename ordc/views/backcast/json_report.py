"""What `ordc backcast --format json` prints."""

from dataclasses import asdict
from typing import Any

import numpy as np

from ordc.backcast.keys import SELECTION
from ordc.backcast.remarks import unused_columns
from ordc.backcast.replay import Backcast
from ordc.backcast.totals import MEASURES, Totals
from ordc.io.dates import HOUR
from ordc.views.backcast.wording import changes_note


def _record(totals: Totals) -> dict[str, Any]:
    record = asdict(totals)
    if money := totals.settlement:
        record["settlement"] |= {"imbalance": money.imbalance, "net": money.net}
    return record


def _with_and_without(totals: Totals, unshifted: Totals | None) -> dict[str, Any]:
    return _record(totals) | {"without_out_of_market": _record(unshifted) if unshifted else None}


def _market(result: Backcast, name: str) -> dict[str, Any]:
    """A market's totals and method. If any market is set against another, all have the differences' keys."""
    record = _record(result.totals_of(name)) | {"method": result.method(name)}
    if (market := result.rows[name]).is_edit:
        record["name"] = market.name  # its id is its rule set's
    if result.against:
        other, change = result.rows.get(result.against.get(name, "")), result.difference(name) or {}
        record["against"] = other.id if other else None
        record |= {f"{key}_change": change.get(key) for key in MEASURES}
    unshifted = result.without_out_of_market
    return record | {"without_out_of_market": _without_shift(unshifted, name) if unshifted else None}


def _without_shift(unshifted: Backcast, name: str) -> dict[str, Any]:
    return {key: value for key, value in _market(unshifted, name).items() if key != "without_out_of_market"}


def _results(result: Backcast) -> dict[str, Any]:
    """The keys that the whole back cast and each of its periods share."""
    history = result.history
    return {
        "intervals": len(history),
        "markets": {name: _market(result, name) for name in result.markets},
        "originals": {
            market.id: _market(result, name)
            for name, market in result.rows.items()
            if name not in result.markets
        },
        "reliability_adder": asdict(result.reliability_adder) if result.reliability_adder else None,
        "hours": float(history.hours.sum()),
        "start": f"{np.datetime64(int(history.utc[0]), 's')}Z",
        "end": f"{np.datetime64(int(history.utc[-1] + round(history.hours[-1] * HOUR)), 's')}Z",
    }


def _grid(result: Backcast) -> list[dict[str, Any]]:
    unshifted = result.without_out_of_market
    return [
        {"voll": voll, "minimum_mw": minimum_mw}
        | _with_and_without(totals, unshifted.b_plus_grid[number].totals if unshifted else None)
        for number, (voll, minimum_mw, totals) in enumerate(result.b_plus_grid)
    ]


def as_json(result: Backcast, by: str = "") -> dict[str, Any]:
    """The whole back cast. `by` is "month" or "year" to fill `periods`."""
    account, periods = result.history.account, result.periods(by) if by else {}
    return _results(result) | {
        "time_zone": result.history.time_zone,
        "selection": {key: getattr(result.options, key) or None for key in SELECTION},
        "periods": {name: {"partial": partial} | _results(part) for name, (part, partial) in periods.items()},
        "simulated": account.simulated,
        "credit": account.credit,
        "columns": account.taken,
        "unused_columns": unused_columns(account),
        "unreadable_rows": account.unreadable_rows,
        "duplicate_rows": account.duplicate_rows,
        "gaps": account.gaps,
        "gap_hours": account.gap_hours,
        "problems": [{"where": where, "problem": what} for where, what in account.problems],
        "published_errors": {kind: asdict(error) for kind, error in result.errors.items()},
        "operator": account.operator or None,
        "shortage_and_price": [asdict(case) for case in result.agreement],
        "b_plus_grid": _grid(result) if result.options.b_plus else [],
        "status_quo": result.status_quo if result.status_quo in result.markets else None,
        "rules_of_the_day": [rules._asdict() for rules in result.rules_of_the_day],
        "warnings": result.warnings,
        "notes": [*result.notes, *filter(None, [changes_note(result)])],
    }
