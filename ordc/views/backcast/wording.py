"""What anyone who quotes a back cast's figures must know, for a row of a table or for a whole chart."""

from ordc.backcast.ercot import B_PLUS
from ordc.backcast.keys import SELECTION
from ordc.backcast.periods import selection_words
from ordc.backcast.pricing import Method
from ordc.backcast.remarks import HELD_FIXED, RELIABILITY_APART
from ordc.backcast.replay import Backcast
from ordc.backcast.seasonal import seasonal_note
from ordc.backcast.totals import Totals
from ordc.keys.group import kinds_of
from ordc.notes import topic_of
from ordc.text import dollars, join_words, megawatts
from ordc.views.captions import NO_EFFECT, own_size_gaps

METHODS: dict[Method, str] = {
    "by_product": "Each product priced at its own shortage",
    "online_and_offline": "Online and offline reserve priced apart",
    "one_total": "Read at one total of reserve",
}
"""The heading of each method's markets, in the order in which they are shown."""
ONE_TOTAL_MARK = "one total"
LAMBDA_MARK = "lambda assumed: too high"
DOUBT_MARKS = {"misread": "file probably misread", "raised_requirement": "asks for more MW: too high"}
"""By the topic of a warning: its words beside the name of a market that it concerns."""
BEHAVIOUR_FIXED = "Assumes that nobody reacts to these prices."


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def marked(name: str, *marks: str) -> str:
    """A name with its marks in brackets. Empty marks are skipped."""
    return f"{name} ({'; '.join(filter(None, marks))})" if any(marks) else name


def lambda_mark(totals: Totals) -> str:
    return LAMBDA_MARK if totals.assumes_lambda else ""


def mixes_methods(result: Backcast) -> bool:
    """Whether some markets are priced in the operator's way and others at one total."""
    return len(set(map(result.method, result.rows))) > 1


def doubts_about(result: Backcast, market: str) -> list[str]:
    return [warning for warning, markets in result.doubts.items() if market in markets]


def against_words(result: Backcast) -> str:
    """What the differences are taken from, to complete "Change from". Empty if there are none."""
    if result.status_quo not in result.markets:
        return "each edited market's original" if result.against else ""
    its_own = " (its own, from its original)" if result.status_quo in result.against else ""
    return f'"{result.markets[result.status_quo].name}"{its_own}'


def selection_note(result: Backcast) -> str:
    words = selection_words(result.options)
    return f"Dates chosen: {words}." if words else ""


def battery_note(result: Backcast) -> str:
    return sentences(*(note for note in result.notes if topic_of(note) == "battery"))


def other_notes(result: Backcast) -> list[str]:
    """The back cast's notes, without those that `caveats` already sums up."""
    said = (HELD_FIXED, RELIABILITY_APART, result.rules_in_words)
    return [note for note in result.notes if note not in said and topic_of(note) != "seasons"]


def changes_note(result: Backcast, with_grid: bool = False) -> str:
    """Every changed key with its value, and which had no effect. `with_grid` counts the B+ grid too."""
    idle = set(result.idle_keys)
    if (with_grid or result.options.b_plus) and "lambda" in result.history.values:
        idle.discard("old_offer_cap")
    changed, unused = [], []
    for group, changes in (
        (result.scenario, result.scenario.assumptions()),
        (result.options, result.options.changes()),
    ):
        for key, value in changes.items():
            kind = kinds_of(type(group))[key]
            words = kind.label if getattr(kind, "private", False) else f"{kind.label} {kind.spoken(value)}"
            if key in idle:
                unused.append(words)
            elif key not in SELECTION:  # the dates have a sentence of their own
                changed.append(words)
    lists = {"Read with": result.history.account.read_with, "Changed": changed, NO_EFFECT: unused}
    return sentences(*(f"{label}: {'; '.join(words)}." for label, words in lists.items() if words))


def lambda_note(result: Backcast, subject: str) -> str:
    """That `subject` rests on an assumed lambda, and which way it errs."""
    where = " in empty cells" if "lambda" in result.history.values else ""
    return (
        f"{subject} is probably too high: the energy price before any adder (lambda) is assumed to be only "
        f"{dollars(result.scenario.energy_cost)}/MWh{where}."
    )


def figure_note(result: Backcast, totals: Totals, unshifted: bool) -> str:
    """The caveats on one row of totals: its lambda, its shift, its dates and its battery."""
    parts = [lambda_note(result, "This")] if totals.assumes_lambda else []
    if result.lacks_some_lambda:
        parts.append(
            f"The whole peaker margin takes {dollars(result.scenario.energy_cost)}/MWh for an empty lambda."
        )
    if unshifted:
        parts.append("Not shifted by the MW committed out of market.")
    elif result.without_out_of_market:
        parts.append("Shifted by the MW committed out of market.")
    return sentences(*parts, selection_note(result), battery_note(result))


def _total_reserve(result: Backcast) -> str:
    feed = result.operator and result.operator.feed
    return feed.total_reserve if feed else "online plus offline reserve"


def _b_plus_words(result: Backcast) -> str:
    system = result.scenario
    voll, minimum = dollars(system.ercot_2013_voll), megawatts(system.ercot_2013_minimum_mw)
    cap = (
        "" if system.ercot_offer_cap is None else f", less an offer cap of {dollars(system.ercot_offer_cap)},"
    )
    return f"B+ has VOLL {voll}/MWh{cap} and a minimum of {minimum}."


def basis(result: Backcast, name: str) -> str:
    """How one market's figures were made."""
    market = result.rows[name]
    if result.operator and market is result.actual:
        opening = f"{result.operator.name}'s penalties at each product's own shortage, not a published price."
        return sentences(opening, result.rules_in_words, market.source.note)
    if name not in result.curves:
        figures = _b_plus_words(result) if market is B_PLUS else result.rules_in_words
        return sentences("ERCOT's formula on these reserves, not a published price.", figures)
    if result.method(name) == "by_product":
        return (
            "Each requirement is priced at its own product's shortage. The file's requirement stands in for "
            "the rule set's, and an edit's MW are added to it."
        )
    where = (
        "online and offline reserve apart"
        if result.method(name) == "online_and_offline"
        else _total_reserve(result)
    )
    return (
        f"Its curve read at {where}, with the scenario's requirements: not what that market would have paid."
    )


def methods_note(result: Backcast, one_total: str) -> str:
    """How the markets are read. `one_total` is the subject for those at one total, where others are not."""
    not_paid = "Curves use the scenario's requirements, so this is not what each market would have paid."
    if not mixes_methods(result):
        return not_paid if result.curves and "by_product" not in map(result.method, result.rows) else ""
    others = (
        "price each product against the file's requirement"
        if result.operator
        else "count offline reserve for only half the hour"
    )
    return (
        f"{one_total} are read at one total, {_total_reserve(result)}, and do not compare with the others, "
        f"which {others}. {not_paid}"
    )


def id_caveats(result: Backcast) -> str:
    """`caveats` for a table whose columns are named by id, which does not show that a market is edited."""
    edited = (f"{name} is {market.name}." for name, market in result.rows.items() if market.is_edit)
    return sentences(caveats(result), *edited)


def caveats(
    result: Backcast, one_total: str = "", with_formulas: bool = True, with_marks: bool = True
) -> str:
    """The caveats on a chart or table of all markets.

    `one_total` says how it shows the markets that are read at one total; by default they are named.
    `with_formulas` is false if it has only the curves, and `with_marks` if its rows' marks say enough.
    """
    # Plain quotation marks keep a CSV file ASCII, and so without a byte-order mark.
    names = join_words([f'"{result.rows[name].name}"' for name in result.assuming_lambda])
    subject = f"Each of {names}" if len(result.assuming_lambda) > 1 else names
    at_one_total = (market.name for name, market in result.rows.items() if result.method(name) == "one_total")
    doubts = [
        warning
        for warning, markets in result.doubts.items()
        if markets and (with_marks or topic_of(warning) not in DOUBT_MARKS)
    ]
    on_own_mw = [
        market
        for name, market in result.rows.items()
        if market.source.own_size and result.method(name) != "by_product"
    ]
    formulas = sentences(
        lambda_note(result, subject) if names and with_marks else "",
        result.rules_in_words,
        result.actual.source.note if result.operator else "",
        _b_plus_words(result) if B_PLUS in result.rows.values() else "",
        seasonal_note(result.rows.values(), result.history),
        methods_note(result, one_total or f"These markets ({', '.join(at_one_total)})"),
        "The reliability deployment adder is the file's own, and is added to none."
        if result.reliability_adder
        else "",
        "Curves are shifted by the MW committed out of market, except where marked unshifted."
        if result.without_out_of_market
        else "",
    )
    return sentences(
        *doubts,
        formulas if with_formulas else "Curves use the scenario's requirements.",
        f"The rule sets are on their operators' own MW.{own_size_gaps(on_own_mw)}" if on_own_mw else "",
        selection_note(result),
        changes_note(result),
    )
