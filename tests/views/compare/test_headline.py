"""The headline that Compare chooses, and the reserve that it marks."""

import json
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from callbacks.framework.exchange import respond
from ordc import Curve, Scenario, compare
from ordc.analysis.presets import LATEST
from ordc.markets.copies import as_edit
from ordc.views import catalog
from ordc.views.compare.gaps import largest_gap
from ordc.views.compare.headline import headline_of
from ordc.views.link import Link

OWN_SIZE = f"requirements=own&markets={','.join(LATEST)}"


def edited(name, *steps):
    """A rule set with these steps for its slowest requirement."""
    market = Scenario().market(name)
    slowest, *others = market.requirements
    return as_edit(replace(market, requirements=[replace(slowest, steps=Curve.from_steps(steps)), *others]))


WIDER_PJM = edited("pjm", (3001, 850), (3190, 300))


def marks(chart):
    (panel,) = chart.panels
    return [guide.at for guide in panel.guides], {line.market: line.dot for line in panel.series if line.dot}


def test_the_largest_gap_is_no_smaller_than_any_on_a_grid_and_is_where_it_is_said_to_be(random_scenarios):
    for system in random_scenarios(12, seed=3):
        grid = np.linspace(0, system.axis_mw, 4001)
        for first, second in pairwise(compare(system).curves.values()):
            gap = largest_gap(first, second)
            assert abs(gap.size) >= np.abs(first(grid) - second(grid)).max() - 1e-5
            inside = np.linspace(gap.start, gap.end, 7)[1:-1] if gap.start < gap.end else []
            for mw in (gap.at, *inside):
                assert first(mw) - second(mw) == pytest.approx(gap.size, abs=0.01)


def test_an_edit_is_set_against_its_original():
    chart = catalog.build("overlay", Link(Scenario(designs=[WIDER_PJM])))
    assert chart.title == (
        "The largest gap is from 3,000 to 3,001 MW of reserve: PJM (edited) pays $550/MWh more than its "
        "original ($850 against $300)"
    )
    assert 3 < marks(chart)[0][0] <= 3.001
    assert any(
        "Differs from the base case: the rules of PJM (edited)" in line for line in chart.details().notes
    )


def test_of_several_edits_the_largest_leads():
    no_thirty_minute = edited("isone", (4600, 250))
    sentence = headline_of(Link(Scenario(designs=[WIDER_PJM, no_thirty_minute]))).sentence
    assert sentence == (
        "Of 2 edits, the largest gap is from 0 to 4,500 MW of reserve: ISO-NE (edited) pays $750/MWh less "
        "than its original"
    )


def test_an_edit_that_common_steps_undo_is_said_to_change_nothing():
    link = Link(Scenario(designs=[WIDER_PJM], common_steps=True, step_edges_mw=[5000]))
    assert headline_of(link).sentence == "PJM (edited) pays the same as its original at any reserve"


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("markets=caiso,caiso-2026", "At every reserve, CAISO's 2022 and CAISO's 2026 rules pay the same"),
        (
            "markets=pjm,ercot",
            "The largest gap is just above 3,190 MW of reserve: ERCOT's rules pay $4,3",
        ),
        (
            "markets=pjm,isone",
            "The largest gap is from 1,690 to 3,000 MW of reserve: ISO-NE's rules pay $1,650",
        ),
        ("markets=miso,miso-2026&requirements=own", "MW of reserve: MISO's 2026 rules pay $4,"),
        ("markets=pjm,isone&requirements=own", "% of each market's requirement: "),
        (OWN_SIZE, "With reserve at 50% of each market's requirement, "),
        (f"{OWN_SIZE}&at_mw=3100", "At 3,100 MW of reserve, "),
        ("markets=pjm,isone&at_mw=1000&suggested=at_mw", "The largest gap"),
        ("", "At 3,100 MW of reserve, "),
    ],
)
def test_the_headline_fits_what_is_drawn_until_a_reserve_is_chosen(query, said):
    assert said in headline_of(Link.parse(query)).sentence


def test_a_share_is_a_dot_on_each_curve_or_a_line_on_the_share_axis():
    guides, dots = marks(catalog.build("overlay", Link.parse(OWN_SIZE)))
    assert not guides and dots["nyiso-2026"] == (2.62 / 2, 1500)
    assert marks(catalog.build("overlay", Link.parse(f"{OWN_SIZE}&reserve_axis=share"))) == ([50], {})


def test_the_table_and_the_workbook_give_the_prices_that_the_headline_compares():
    numbers = json.dumps(respond({"link": OWN_SIZE})["panels"]["numbers"])
    assert "Premium at 50% of the requirement" in numbers and '"1,500.00"' in numbers
    sheets = {table.name: table for table in catalog.build("overlay", Link.parse(OWN_SIZE)).details().tables}
    assert ("nyiso-2026", "NYISO 2026", 1310, 1500) in sheets["Headline"].rows


def test_no_share_is_read_where_a_short_axis_has_cut_a_curve():
    headline = headline_of(Link.parse(f"{OWN_SIZE}&load_mw=49000"))
    assert 950 < max(headline.reserves_mw.values()) <= 1000


@pytest.mark.parametrize("query", ["", OWN_SIZE, "reserve_axis=share&at_mw=500"])
def test_without_a_headline_the_title_is_neutral_and_nothing_is_marked(query):
    chart = catalog.build("overlay", Link.parse(f"{query}&headline=false"))
    assert (chart.title, marks(chart)) == ("Scarcity premium at each level of reserve", ([], {}))
    assert "Dots" not in chart.subtitle


@pytest.mark.parametrize(("name", "number"), [("overlay", 11), ("sensitivity", 12)])
def test_a_figure_is_the_papers_only_while_nothing_is_changed(name, number):
    for system in (Scenario(), Scenario(voll=9000), Scenario(markets=LATEST), Scenario(designs=[WIDER_PJM])):
        chart = catalog.build(name, Link(system))
        start = "The" if system == Scenario() else "Adapted from the"
        assert chart.subtitle.startswith(f"{start} paper's Fig. {number}")
        assert any(
            f"Fig. {number} of Mehrtash, Hobbs and Ela (2023)" in line for line in chart.details().notes
        )


def test_sensitivitys_panels_are_lettered_and_use_the_edits():
    lower = edited("pjm", (3000, 100))
    panels = catalog.build("sensitivity", Link(Scenario(designs=[lower]))).panels
    assert [panel.title[:10] for panel in panels] == ["(a) No cas", "(b) Case 1", "(c) Case 2", "(d) Case 3"]
    for panel in panels:
        (line,) = [line for line in panel.series if line.market == "pjm"]
        assert (line.name, np.interp(3.1, line.x, line.y)) == ("PJM (edited)", 0)  # not $300


@pytest.mark.parametrize("name", ["sensitivity", "design-overlay", "theory-types", "outcomes"])
def test_other_figures_that_state_a_finding_have_a_neutral_title_too(name):
    neutral = catalog.build(name, Link.parse("headline=false")).title
    assert neutral != catalog.build(name, Link()).title and not any(map(str.isdigit, neutral))
