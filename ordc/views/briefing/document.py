"""The briefing's sections, in order. Importing this loads python-docx and matplotlib."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date
from io import BytesIO
from typing import IO
from urllib.parse import quote, urlsplit

from ordc import __version__, progress
from ordc.adequacy.keys import OutcomeKeys
from ordc.analysis import readings, scorecard, sensitivity
from ordc.backcast.replay import Backcast
from ordc.comparison import cached_compare
from ordc.curves.tree import MARKS
from ordc.io.word import WordDocument
from ordc.plotting.model import Chart
from ordc.plotting.static import figure
from ordc.scenario import Scenario
from ordc.text import PRODUCT, file_stem, join_words
from ordc.views import captions, catalog
from ordc.views.backcast.keys import BackcastViewKeys
from ordc.views.briefing import effects, proposal, sentences, tables
from ordc.views.compare.charts import reference
from ordc.views.compare.findings import baseline_words, market_names
from ordc.views.compare.headline import headline_of
from ordc.views.compare.shares import Shares
from ordc.views.link import Link
from ordc.views.method import rules_table
from ordc.views.outcomes.charts import with_years_changes
from ordc.views.outcomes.keys import OwnSystemKeys
from ordc.views.outcomes.selection import outcomes_of
from ordc.views.shared_keys import SharedKeys

LOCAL_SITE = "http://127.0.0.1:8050/"
"""Where `ordc serve` opens the dashboard."""

_CHARTS = ("overlay", "sensitivity", "outcomes")
_PAGE = re.compile(
    r"/((embed|export)(/[^/]*)?|sensitivity|outcomes|explain|design|dispatch|backcast|theory|method"
    r"|briefing\.docx)/?$"
)
_LONGEST_STEM = 120
_LONGEST_SHOWN_LINK = 300
_LONGEST_HYPERLINK = 2000  # characters; Office may call a file with a longer one damaged
_MAX_DESIGNS_IN_FULL = 3
_PAPER = (
    "The paper is Mehrtash, Hobbs and Ela (2023), Reserve and energy scarcity pricing in United States power "
    "markets: A comparative review of principles and practices."
)


def write(link: Link, file: IO[bytes], site: str = "") -> None:
    """Write the briefing. `site` is the address of any page of the site that its link is to open."""
    link = link.as_shown_on("compare")
    today = date.today()
    subtitle = f"{sentences.subtitle(link.scenario)}. {today.day} {today:%B %Y}."
    document = WordDocument("Scarcity pricing briefing", subtitle, f"Made with {PRODUCT} {__version__}")
    sections = (
        _opening,
        _findings,
        _markets,
        effects.year,
        effects.back_cast,
        _changes,
        _designs,
        _cases,
        _assumptions,
        _sources,
    )
    for section in progress.tracked("Writing the briefing", sections):
        section(document, link)
    _link(document, link, _root_of(site))
    document.save(file)


def file_name(link: Link) -> str:
    stem = captions.stem("briefing", link.scenario)
    return (
        f"{file_stem(with_years_changes(stem, outcomes_of(link.as_shown_on('compare'))), _LONGEST_STEM)}.docx"
    )


def _png(chart: Chart, *notes: str) -> bytes:
    """The chart as it is exported, with `notes` in place of its own, which the briefing's tables repeat."""
    details, file = replace(chart.details(), notes=notes), BytesIO()
    figure.write(replace(chart, details=lambda: details), file, "png", "briefing", "color")
    return file.getvalue()


def _on_test_system(link: Link) -> Scenario:
    return link.without("requirements").scenario


def _opening(document: WordDocument, link: Link) -> None:
    """The curves. A proposal first gets what it would change, since one reserve level can mislead."""
    document.paragraph(sentences.introduction(link.scenario))
    year, replayed = outcomes_of(link), effects.loaded_back_cast(link)
    said = proposal.sentences(year, replayed if isinstance(replayed, Backcast) else None)
    if said:
        document.heading("What would change")
        document.bullets(said)
        link = _with_status_quo(link, year.status_quo)
    result, chart = cached_compare(link.scenario), catalog.build("overlay", link)
    chart = replace(chart, title=chart.neutral_title) if said else chart
    notes = [Shares(result).note()] if link[SharedKeys].reserve_axis == "share" else []
    names = join_words(list(market_names(result).values()))
    document.figure(
        _png(chart, *notes),
        "The scarcity premium at each level of reserve",
        f"Line chart of the scarcity premium against the reserve, for {names}. {chart.title}. "
        "The table under “The markets” has the numbers.",
    )
    if year.against:
        chart = catalog.build("outcomes", link)
        document.figure(
            _png(chart),
            chart.neutral_title,
            f"Line chart of a new peaker's earnings against the reserve margin, for {names}. {chart.title}.",
        )


def _with_status_quo(link: Link, name: str) -> Link:
    """The link with the status quo among the compared markets."""
    system = link.scenario
    if name in ("", *system.market_ids):
        return link
    if name in system.designs_off:
        return link.replace(designs_off=[other for other in system.designs_off if other != name])
    return link.replace(markets=[name, *system.markets])


def _findings(document: WordDocument, link: Link) -> None:
    document.heading("Findings")
    document.bullets(sentences.findings(link))


def _markets(document: WordDocument, link: Link) -> None:
    result, headline = cached_compare(link.scenario), headline_of(link)
    note = (
        "The area is under the curve, over the whole axis. The tail length, a measure of ours, is the most "
        "reserve at which a market pays $1/MWh. “Sources” explains the marks."
    )
    if max(headline.reserves_mw.values()) > link.scenario.axis_mw:
        note += " The last column's reserve is beyond the end of the axis, where no premium is drawn."
    document.heading("The markets")
    document.table(tables.markets(result, headline), (2.4, 1.3, 1, 1, 1.1, 1.7), note)


def _changes(document: WordDocument, link: Link) -> None:
    result, before = cached_compare(link.scenario), reference(link)
    against = "the base case" if link.baseline is None else "the pinned baseline"
    assumed = tables.changed_assumptions(result, before, against)
    measured = tables.changed_results(result, before, link[SharedKeys].at_mw)
    if link.baseline is None and not assumed.rows:
        return
    document.heading(f"Changes from {against}")
    pinned = "" if link.baseline is None else f"The pinned baseline is {baseline_words(before)}. "
    document.paragraph(pinned + sentences.change(link), keep_with_next=bool(assumed.rows))
    if assumed.rows:
        document.table(assumed, (1, 1, 1))
    if measured.rows:
        note = "A market whose three figures are unchanged is not listed."
        if any(None in row for row in measured.rows):
            note += " A blank is a market that one side lacks."
        document.table(measured, (2, *[1] * 7), note)


def _designs(document: WordDocument, link: Link) -> None:
    system, result = link.scenario, cached_compare(link.scenario)
    if not system.designs:
        return
    designs = [market for market in result.markets.values() if market.source.mark == "design"]
    said = ["A design is a user's own set of rules, and not any operator's."]
    if switched_off := [system.market(name).name for name in system.designs_off]:
        said.append(f"Switched off, and so not compared: {sentences.named(switched_off)}.")
    if len(designs) > _MAX_DESIGNS_IN_FULL:
        said.append("The dashboard's Design page shows each one's steps and prices.")
    document.heading("Designs")
    document.paragraph(" ".join(said), keep_with_next=bool(designs))
    if not designs:
        return
    scores = scorecard.scorecard(designs, system, result.curves)
    aims = join_words([title.lower() for title, _ in scorecard.RECOMMENDATIONS])
    document.table(
        replace(scores, name="The designs against the paper's three recommendations"),
        (2.4, 1, 1.3, 1.1, 1.2, 1),
        f"The paper's section 5 would have a curve {aims}. The measures are ours: the reserve over which "
        "the premium climbs, the change in its area when the outage rate doubles, and its largest jump.",
    )
    if len(designs) <= _MAX_DESIGNS_IN_FULL:
        for design in designs:
            labels = dict.fromkeys(("requirement", "counts_toward", "demand"), "")
            rules = tables.with_columns(rules_table(design, system), f"The rules of {design.name}", labels)
            document.table(rules, (1, 1, 3))


def _cases(document: WordDocument, link: Link) -> None:
    plain = sensitivity.without_cases(_on_test_system(link))
    if not sentences.has_cases(link):
        return
    table = tables.cases(plain)
    said = [
        "The paper makes one rule at a time the same in every market. The lower the similarity index that is "
        "left, the more that rule kept the markets apart."
    ]
    if link.scenario.requirements == "own":
        said.append("The index needs one common system, so this section alone uses the made-up test system.")
        table = replace(table, name=f"{table.name}, on the test system")
    if plain != _on_test_system(link):
        said.append("This scenario has a case switched on; here each case is taken alone.")
    notes = list(dict.fromkeys(text for case in sensitivity.cases(plain).values() for text in case.notices))
    if readings.changed_in(plain):
        notes.append("The table uses this scenario's readings of the paper, which are not the default.")
    if sensitivity.is_the_papers(plain):
        notes.append("The paper gives no data behind its indices, and nothing here is tuned to them.")
    document.heading("The three cases")
    document.paragraph(" ".join(said), keep_with_next=True)
    document.table(table, (2.3, 4.4, *[1] * (len(table.columns) - 2)), " ".join(notes))
    found = readings.indices(plain)
    document.paragraph(
        f"How firm is this order? The paper's text can be read in two ways on {len(sensitivity.READINGS)} "
        f"points, which we call the open readings. {readings.verdict(found)} The choice of readings is ours, "
        "and a count of combinations is not a probability."
    )
    chart = catalog.build("sensitivity", link)
    document.figure(
        _png(chart),
        "The curves with no case, and in each of the three",
        "Four line charts of each market's scarcity premium against the reserve, on the test system. "
        + " ".join(f"{panel.title}." for panel in chart.panels),
    )


def _assumptions(document: WordDocument, link: Link) -> None:
    document.heading("Assumptions")
    document.paragraph(
        "There is no congestion, and there are no zones or downward reserves. “Ours” marks what the paper "
        "leaves open and we chose. What we assume about each rule set is under “Sources”.",
        keep_with_next=True,
    )
    document.table(
        tables.assumptions(link.scenario, _on_test_system(link) if sentences.has_cases(link) else None),
        (1.1, 1, 1.1),
    )


def _sources(document: WordDocument, link: Link) -> None:
    now = {name: outcome.market for name, outcome in outcomes_of(link).markets.items()}
    earlier = [
        market
        for name, market in reference(link).markets.items()
        if name not in now or (link.baseline is not None and market.source != now[name].source)
    ]
    marks = [f"{mark}, {meaning}" for mark, meaning in MARKS.items()]
    document.heading("Sources")
    document.paragraph(f"{_PAPER} The marks are: {'; '.join(marks)}.", keep_with_next=True)
    document.table(tables.sources(now.values(), earlier), (1.4, 1.05, 5.6), is_last=True)


def _link(document: WordDocument, link: Link, root: str) -> None:
    has_files = bool(link[OwnSystemKeys].changes() or link[BackcastViewKeys].upload)
    link = Link(  # without the other pages' keys, among which are a visitor's own files
        link.scenario,
        link.baseline,
        {group: link[group] for group in (SharedKeys, OutcomeKeys)},
        {name: zoom for name, zoom in link.zooms.items() if name in _CHARTS},
    )
    query, left_out = link.address()
    address = f"{root}?{query}".removesuffix("?")
    said = ["The link opens this scenario in the dashboard, where any assumption can be changed."]
    if root == LOCAL_SITE:
        said.append("It leads to your own computer: install ORDC Explorer, and run “ordc serve” first.")
    if has_files:
        said.append("It does not hold the files of load, units or reserves that were used here.")
    if left_out:
        said.append(
            "The designs are too large for a link, which leaves some or all out: ask for their files."
        )
    if len(address) > _LONGEST_HYPERLINK:
        said.append(
            "It is too long for Word to follow, so copy the small print into a browser's address bar."
        )
    document.heading("Reproduce it")
    document.paragraph(" ".join(said), keep_with_next=True)
    if len(address) <= _LONGEST_HYPERLINK:
        short = address if len(address) <= _LONGEST_SHOWN_LINK else f"Open this scenario at {root}"
        document.hyperlink(short, address)
    else:
        document.hyperlink(f"The dashboard, without this scenario: {root}", root)
        document.paragraph(address, "Address")


def _root_of(address: str) -> str:
    """The site's front page, from the address of any page and without a password. Else `LOCAL_SITE`."""
    with suppress(ValueError):
        parts = urlsplit(address.strip().strip("<>\"'"))
        host = parts.netloc.rpartition("@")[2]
        if parts.scheme in ("http", "https") and re.fullmatch(r"[\w.:\[\]-]+", host):
            prefix = quote(_PAGE.sub("", parts.path).rstrip("/"), safe="/%~", errors="replace")
            return f"{parts.scheme}://{host}{prefix}/"
    return LOCAL_SITE
