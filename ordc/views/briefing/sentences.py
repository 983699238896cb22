"""The briefing's findings, as sentences that are true for any scenario."""

from collections.abc import Collection, Mapping, Sequence

from ordc.analysis import sensitivity
from ordc.comparison import TAIL_PRICE, Comparison, cached_compare
from ordc.curves.tree import MARKS
from ordc.scenario import Scenario
from ordc.text import dollars, format_count, join_words, megawatts
from ordc.views import captions
from ordc.views.compare.charts import reference, reference_name
from ordc.views.compare.findings import market_names
from ordc.views.compare.headline import headline_of
from ordc.views.link import Link
from ordc.views.outcomes.findings import headline as year_headline
from ordc.views.outcomes.selection import outcomes_of

_MAX_NAMED = 3


def introduction(system: Scenario) -> str:
    """What the curves are, what "the paper" is, and whose MW they are drawn on."""
    drawn = (
        "to one made-up test system, so the results are not any operator's own prices. VOLL is the value of "
        "lost load: what a MWh of blackout is taken to cost"
    )
    if system.requirements == "own":
        drawn = (
            "to each operator's own requirements where we found them, mostly means of requirements that move "
            "by the hour. The paper does not do this; the choice of figures is ours"
        )
    return (
        "When a grid runs short of reserves, its operator adds a scarcity premium to the price of energy, "
        "read off an operating reserve demand curve (ORDC). This briefing draws such curves after Mehrtash, "
        f"Hobbs and Ela (2023), “the paper”. The rules are applied {drawn}."
    )


def findings(link: Link) -> list[str]:
    result = cached_compare(link.scenario)
    year = outcomes_of(link)
    said = [_peaks_and_tails(result), _areas(result)]
    if not year.against:  # a proposal has a section of its own
        said = [f"{headline_of(link).sentence}.", *said, f"{year_headline(year)}."]
    if has_cases(link) and result.has_index:
        said.append(_leading_case(link.scenario))
    if link.baseline is not None or moved(result, reference(link)):
        said.append(change(link))
    return list(filter(None, [*said, _designs(result), *result.curve_notices, _caveats(result)]))


def has_cases(link: Link) -> bool:
    """Whether the three cases say anything.

    They do not for one market, for a proposal beside only the rule that it would replace, or where no case
    moves the similarity index.
    """
    plain = sensitivity.without_cases(link.without("requirements").scenario)
    if len(plain.market_ids) < (3 if outcomes_of(link).against else 2):
        return False
    return len({round(case.similarity_index, 3) for case in sensitivity.cases(plain).values()}) > 1


def _designs(result: Comparison) -> str:
    """Each design's area against the built-in rule sets', or of many designs the range. It may be empty."""
    areas = {name: round(area, 3) for name, area in result.areas.items()}
    own = {name: areas[name] for name, market in result.markets.items() if market.source.mark == "design"}
    others, names = [area for name, area in areas.items() if name not in own], market_names(result)
    if not (own and others):
        return ""
    if len(own) > _MAX_NAMED:
        said = f"The area of the {len(own)} designs is {_span(own.values())} M$/h"
    else:
        each = [f"{area:.3f} M$/h in the design “{names[name]}”" for name, area in own.items()]
        said = f"The area is {join_words(each)}"
    return f"{said}, against {_span(others)} under the built-in rules."


def _span(areas: Collection[float]) -> str:
    return " to ".join(f"{area:.3f}" for area in sorted({min(areas), max(areas)}))


def _caveats(result: Comparison) -> str:
    """The changed assumptions and the rules that are less than published. It may be empty."""
    said = [captions.changes_note(result.scenario)] if result.scenario.assumptions() else []
    names = market_names(result)
    for mark in ("approximate", "reported"):
        markets = [names[name] for name, market in result.markets.items() if market.source.mark == mark]
        if markets:
            said.append(f"{mark.capitalize()} ({MARKS[mark]}): {join_words(markets)}.")
    return " ".join(said)


def has_index(result: Comparison) -> bool:
    """Whether the similarity index says anything: it needs one common system, and two markets."""
    return result.has_index and len(result.markets) > 1


def moved(result: Comparison, before: Comparison) -> list[str]:
    """The ids of the markets whose curve differs between two comparisons, or is in only one."""
    ids = {**result.curves, **before.curves}
    return [name for name in ids if result.curves.get(name) != before.curves.get(name)]


def _baseline_name(link: Link) -> str:
    """The page's name for the baseline, which says so if it is not the paper's own base case."""
    is_plain = link.baseline is not None or sensitivity.is_the_papers(link.scenario.base_case())
    return reference_name(link) if is_plain else f"the same markets in {reference_name(link)}"


def change(link: Link) -> str:
    """How the results differ from the baseline's."""
    result, before, against = cached_compare(link.scenario), reference(link), _baseline_name(link)
    ids = moved(result, before)
    if not ids:
        return f"Against {against}, no curve is changed."
    counts = {
        "changed": sum(name in result.curves and name in before.curves for name in ids),
        "added": sum(name not in before.curves for name in ids),
        "left out": sum(name not in result.curves for name in ids),
    }
    parts = [
        f"{format_count(count, 'curve')} {'is' if count == 1 else 'are'} {how}"
        for how, count in counts.items()
        if count
    ]
    sentence = f"Against {against}, {join_words(parts)}."
    if result.has_index != before.has_index:
        return f"{sentence} Only one of the two is on the test system, so size differs as well as rules."
    if not (has_index(result) and has_index(before)):
        return sentence
    old, new = (round(side.similarity_index, 3) for side in (before, result))
    if old == new:
        return f"{sentence} The similarity index stays at {new:.3f} M$/h."
    verb = "rises" if new > old else "falls"
    return f"{sentence} The similarity index {verb} from {old:.3f} to {new:.3f} M$/h."


def named(names: Sequence[str]) -> str:
    """A few names in full, or the first few and a count of the rest."""
    if len(names) <= _MAX_NAMED + 1:
        return join_words(names)
    return join_words([*names[:_MAX_NAMED], f"{len(names) - _MAX_NAMED} others"])


def _extremes(result: Comparison, values: Mapping[str, float], digits: int) -> list[tuple[float, str]]:
    """The lowest and the highest value as rounded, each with the markets that have it. One entry if equal."""
    names, rounded = market_names(result), {name: round(value, digits) for name, value in values.items()}
    ends = sorted({min(rounded.values()), max(rounded.values())})
    return [(end, named([names[name] for name in rounded if rounded[name] == end])) for end in ends]


def _peaks_and_tails(result: Comparison) -> str:
    peaks = _extremes(result, {name: curve.peak for name, curve in result.curves.items()}, 0)
    everywhere = " in every market" if len(result.markets) > 1 else ""
    sentence = f"With no reserve left, the premium is {dollars(peaks[0][0])}/MWh{everywhere}."
    if len(peaks) > 1:
        (low, lowest), (high, highest) = peaks
        sentence = (
            f"With no reserve left, the premium ranges from {dollars(low)}/MWh in {lowest} "
            f"to {dollars(high)}/MWh in {highest}."
        )
    *shorter, (tail_mw, longest) = _extremes(result, result.tails_mw, 0)
    if not tail_mw:
        return sentence
    where = f"{megawatts(tail_mw)} of reserve"
    if max(result.tails_mw.values()) >= result.scenario.axis_mw:
        where += ", where the axis ends"
    holds = f"It stays at {dollars(TAIL_PRICE)}/MWh or more"
    if not shorter:
        return f"{sentence} {holds} up to {where}."
    return f"{sentence} {holds} furthest in {longest}: up to {where}."


def _areas(result: Comparison) -> str:
    *smaller, (high, largest) = _extremes(result, result.areas, 3)
    unit = "million dollars an hour (M$/h)"
    if len(result.markets) == 1:
        return f"The area under the curve, which sums up its height and length, is {high:.3f} {unit}."
    sentence = "The area under a curve sums up its height and length. "
    if smaller:
        low, smallest = smaller[0]
        sentence += f"It ranges from {low:.3f} {unit} in {smallest} to {high:.3f} in {largest}."
    else:
        sentence += f"It is {high:.3f} {unit} in every market."
    if not result.has_index:
        return f"{sentence} These areas differ with size as well as rules, so they get no similarity index."
    return (
        f"{sentence} The paper's similarity index, the areas' mean distance from their average, is "
        f"{result.similarity_index:.3f} M$/h here; larger means less alike."
    )


def _leading_case(system: Scenario) -> str:
    """The case with the lowest index, and whether every open reading keeps it there."""
    (_, _, base, *_), *ranked = sensitivity.cases_table(sensitivity.without_cases(system)).rows
    leaders = [name for name, rank, *_ in ranked if rank == 1]
    index, start = ranked[0][2], "Of the paper's three ways to make the rules alike"
    if len(leaders) == len(ranked):
        return f"The paper's three ways to make the rules alike all give an index of {index:.3f} M$/h."
    words = join_words(["{} ({})".format(*name.split(": ")) for name in leaders])
    return (
        f"{start}, {words} {'leave' if leaders[1:] else 'leaves'} the lowest index: {index:.3f} M$/h, "
        f"against {base:.3f} with none of them. That is as the paper is read here; "
        "“The three cases” says how firm the order is."
    )


def subtitle(system: Scenario) -> str:
    count = format_count(len(system.market_ids), "rule set")
    size = "at the operators' own size" if system.requirements == "own" else "on a made-up test system"
    changes = len(system.assumptions().keys() - {"requirements"})
    return f"{count} {size}" + (f", with {format_count(changes, 'assumption')} changed" if changes else "")
