"""`ordc explain`"""

import textwrap
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import click

from ordc.analysis.idle_keys import idle_keys, rules_of
from ordc.analysis.scorecard import CREDIT, score
from ordc.cli.common import notify, print_json, print_table, with_format, with_link
from ordc.curves.tree import MARKS, Market
from ordc.errors import InputError, quoted
from ordc.explanation.breakdown import Explanation, Part, explain
from ordc.scenario import Scenario
from ordc.views import captions
from ordc.views.explain import words
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys


@click.command("explain")
@click.argument("named", metavar="[MARKET]", required=False)
@click.option("--market", metavar="ID", help="The same as MARKET.")
@click.option("--at", "--reserve-mw", "at_mw", metavar="MW", help="The reserve level, such as 3100 or 3.1GW.")
@with_link(Scenario, SharedKeys)
@with_format("csv", "json")
def command(link: Link, named: str | None, market: str | None, at_mw: str | None, form: str) -> None:
    """Say why a market's premium is what it is.

    MARKET is a rule set's id, or a design's. By default it is the link's market, or else the last design
    given, or else ercot.
    """
    system, view = link.scenario, link[SharedKeys]
    if named is not None and market is not None and system.market_id(named) != system.market_id(market):
        raise InputError(f"Give one market; got {quoted(named)} and --market {quoted(market)}.", ("market",))
    from_file = click.get_current_context().params["files"] and "market" not in view.model_fields_set
    default = system.designs[-1].id if from_file else view.market
    chosen = next(name for name in (named, market, default) if name is not None)
    why = explain(chosen, view.at_mw if at_mw is None else view.replace(at_mw=at_mw).at_mw, system)
    notes = [
        *captions.caveats(system, [why.market], idle_keys(system, rules_of([why.market.id]))),
        *why.notices,
    ]
    notify(notes)
    if form == "json":
        print_json(_as_json(why) | {"notes": notes})
    elif form == "csv":
        print_table(words.parts_table(why), form)
    else:
        _print(why)


def _print(why: Explanation) -> None:
    _paragraphs([words.headline(why), words.sum_line(why)])
    _paragraphs(words.reasons(why), "- ")
    print_table(words.parts_table(why), skip=["source"])
    click.echo()
    _paragraphs(words.risk_lines(why))
    card = words.scorecard_table(why.market, why.scenario)
    _paragraphs([f"Scorecard. {CREDIT}"])
    _paragraphs([f"{aim}: {finding}" for aim, finding, _ in card.rows], "- ")
    cited = [(part.name, part.source) for part in why.parts]
    cited += [(change.name, change.source) for change in why.adjustments]
    others = [f"{name}: {source}." for name, source in cited if source != why.market.source.citation]
    _paragraphs([f"Source: {_rules_line(why.market)}", *others], end=False)


def _rules_line(market: Market) -> str:
    """The rule set's source, dates and mark, and what we assume."""
    source = market.source
    mark = MARKS["design"] if source.mark == "design" else f"{source.mark}: {MARKS[source.mark]}"
    return f"{source.citation} ({'; '.join(filter(None, (source.dates, mark)))}). {source.note}".rstrip()


def _paragraphs(texts: Iterable[str], bullet: str = "", end: bool = True) -> None:
    wrapper = textwrap.TextWrapper(100, bullet, " " * len(bullet), break_on_hyphens=False)
    lines = [line for text in texts for line in wrapper.wrap(text)]
    if lines:
        click.echo("\n".join(lines) + "\n" * end)


def _as_json(why: Explanation) -> dict[str, Any]:
    parts = [_requirement(why, part) for part in why.parts]
    parts += [{"name": a.name, "kind": a.key, "adds": a.adds, "source": a.source} for a in why.adjustments]
    return {
        "market": why.market.id,
        "name": why.market.name,
        "reserve_mw": why.reserve_mw,
        "premium": why.premium,
        "parts": parts,
        "words": list(filter(None, [words.headline(why), words.sum_line(why), *words.reasons(why)])),
        "scorecard": asdict(score(why.market, why.scenario)),
        "source": {key: getattr(why.market.source, key) for key in ("citation", "dates", "mark", "note")},
    }


def _requirement(why: Explanation, part: Part) -> dict[str, Any]:
    entry = {
        "name": part.name,
        "kind": "requirement",
        "adds": part.adds,
        "source": part.source,
        "counts_toward": part.counts_toward,
        **{key: getattr(part, key) for key in ("needs_mw", "held_mw", "short_mw", "price")},
    }
    if slope := part.requirement.slope:
        mean, sd = map(float, slope.loss(why.scenario).at(part.held_mw))
        entry |= {"chance_of_losing_load": why.chance(part), "loss_mean_mw": mean, "loss_sd_mw": sd}
    return entry
