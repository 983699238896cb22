"""Which of a scenario's changed keys leave a result as it would be without them.

Unlike the trials in `influence`, which choose the controls to show, this is exact for one scenario.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, tee, zip_longest
from typing import Any

from ordc.curves.curve import Curve
from ordc.keys.group import defaults_of
from ordc.markets import RULE_SETS
from ordc.scenario import Scenario

Result = Callable[[Scenario], Iterable[object]]
"""Gives the parts of a result, one at a time, so that a comparison can stop at the first that differs."""


def idle_keys(system: Scenario, result: Result, used: Iterable[str] = ()) -> set[str]:
    """The changed keys that could each go back to its default with no change in `result`.

    The keys in `used` are known to matter, and are not tried. Nor is `requirements`, which captions state.
    """
    defaults, idle = defaults_of(Scenario), set()
    # Lazy, so that `result` is not called unless a key is tried.
    with_all: Iterator[object] = chain.from_iterable(map(result, [system]))
    for key in system.assumptions().keys() - {"requirements", *used}:
        without_key = system.model_copy(update={key: defaults[key]})
        if without_key.axis_mw <= 0:  # the default load or capacity cannot stand beside the other
            continue
        with_all, parts = tee(with_all)  # so that each part is worked out once
        if all(ours == theirs for ours, theirs in zip_longest(parts, result(without_key))):
            idle.add(key)
    return idle


def premiums(system: Scenario, known: Mapping[str, Curve] | None = None) -> Iterator[object]:
    """What Compare draws: the length of the reserve axis, then each compared market's premium curve.

    `known` holds this scenario's curves by market id, where the caller has already computed them.
    """
    yield system.axis_mw
    # Most keys move the first market or a stepped one. The other sloped curves cost more, so they come last.
    first, *others = system.market_ids
    for name in first, *sorted(others, key=lambda name: name in RULE_SETS and bool(RULE_SETS[name].voll)):
        yield known[name] if known else system.market(name).premium(system).cut(system.axis_mw)


def rules_of(market_ids: Iterable[str], *variants: dict[str, Any]) -> Result:
    """What Explain shows of these markets: each requirement's demand, and the premium at each stage.

    With `variants`, the same again for each of those changes to the scenario.
    """
    names = list(market_ids)

    def result(system: Scenario) -> Iterator[object]:
        yield system.axis_mw
        for changes in ({}, *variants):
            varied = system.model_copy(update=changes)
            for market in (varied.market(name).in_force(varied) for name in names):
                yield [(part.name, part.demand(varied)) for _, part in market.walk()], market.stages(varied)

    return result
