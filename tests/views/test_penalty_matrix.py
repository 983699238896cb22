"""The computed Table 1, against the one that Mehrtash, Hobbs and Ela (2023) print."""

import csv
from dataclasses import replace
from io import BytesIO, StringIO

import openpyxl
import pytest

from callbacks.framework.exchange import respond
from layouts import method_paper
from ordc import Curve, Market, Requirement, Scenario
from ordc.analysis.frameworks import GROUPS
from ordc.analysis.presets import MARKET_SETS
from ordc.markets import RULE_SETS
from ordc.markets.copies import as_edit
from ordc.views import penalty_matrix


def cells(system):
    table = penalty_matrix.matrix(system)
    keys = [column.key for column in table.columns]
    return {row[0]: dict(zip(keys, row, strict=True)) for row in table.rows}


@pytest.mark.parametrize(
    ("market", "column", "words"),
    [
        ("ercot", "energy", "Price cap $5,000 [1V]"),
        ("ercot", "regulation", "No price"),
        (
            "ercot",
            "thirty_minute",
            "One curve for spinning and thirty-minute: $4,950 times the chance of losing load [1V]",
        ),
        ("miso", "energy", "Price cap $3,500 [1V]"),
        ("miso", "spinning", "2 steps ($98, $65)"),
        ("miso", "flexiramp", "$5 [2R]"),
        ("spp", "energy", "Offer cap $2,000"),
        ("spp", "non_spinning", "3 steps ($1,100, $550, $275)"),
        ("caiso", "regulation", "$200. Regulation down: 3 steps ($700, $600, $500)"),
        ("caiso", "flexiramp", "A line, $247 down to $0 [1L]"),
        ("nyiso", "regulation", "3 steps ($775, $525, $25)"),
        ("nyiso", "thirty_minute", "9 steps, $750 down to $40 [1V]"),
        ("pjm", "spinning", "2 steps ($850, $300)"),
        ("pjm", "thirty_minute", "No price"),
        ("isone", "non_spinning", "$1,500"),
        ("isone", "thirty_minute", "2 steps ($1,000, $250)"),
    ],
)
def test_the_cells_are_those_of_the_papers_table_1(market, column, words):
    assert cells(Scenario())[market][column] == words


def test_the_three_groups_are_those_of_section_2_2_and_are_presets():
    assert list(GROUPS.values()) == [("ercot",), ("miso", "spp", "caiso"), ("nyiso", "pjm", "isone")]
    assert GROUPS.items() <= MARKET_SETS.items()


def test_it_follows_the_keys_and_says_so():
    system = Scenario(voll=9000, caiso_bid_cap=2000)
    found = cells(system)
    assert (found["ercot"]["energy"], found["caiso"]["spinning"]) == ("Price cap $9,000 [1V]", "$200")
    assert "Not as in the paper: VOLL $9,000/MWh" in penalty_matrix.caption(system)
    idle = Scenario(outage_rate=0.05, requirements="own", flexiramp=False)
    assert cells(idle) == cells(Scenario())
    assert "Not as" not in penalty_matrix.caption(
        idle
    ) and "no effect here: Outage" in penalty_matrix.caption(idle)


def test_an_edited_price_loses_its_method_and_the_others_keep_theirs():
    nyiso = Scenario().market("nyiso")
    slowest = replace(nyiso.requirements[0], name="Slow", steps=Curve.from_steps([(4500, 900)]))
    system = Scenario(designs=[as_edit(replace(nyiso, requirements=[slowest]))])
    row = cells(system)["nyiso"]
    assert (row["name"], row["thirty_minute"], row["spinning"]) == ("NYISO (edited)", "$900", "$775 [1V]")
    assert "NYISO (edited) is a user's own" in penalty_matrix.caption(system)


def test_every_rule_set_and_a_design_from_scratch_has_a_row():
    mine = Market("mine", "Mine", [Requirement("All", Curve.from_steps([(900, 4000)]))])
    found = cells(Scenario(markets=list(RULE_SETS), designs=[mine]))
    assert found.keys() == {*RULE_SETS, "mine"}
    assert (found["mine"]["other"], found["mine"]["energy"]) == ("All: $4,000", "Not modelled")
    assert found["ercot-2026"]["framework"] == "Co-optimized, without flexiramp"


def test_the_files_hold_the_matrix_and_its_sources():
    name, content = penalty_matrix.file(Scenario(), "csv")
    rows = list(csv.DictReader(StringIO(content.decode("ascii"))))
    assert name == "table-1_base-case.csv" and list(rows[0])[-1] == "note"
    assert rows[6]["non_spinning"] == "$1,500" and "Table 5" in rows[6]["note"]
    assert "1V, VOLL times" in rows[0]["note"]
    book = openpyxl.load_workbook(BytesIO(penalty_matrix.file(Scenario(), "xlsx")[1]))
    assert book["Table 1"]["B3"].value == "MISO"


def test_each_link_to_a_figure_opens_without_a_message():
    addresses = [address for *_, address in method_paper._FIGURES if address[:1] not in ("", "#")]
    addresses += [address for *_, links in method_paper._RECOMMENDATIONS for address in links.values()]
    for address in addresses:
        page, _, link = address.removeprefix("./").partition("?")
        answer = respond({"page": page, "link": link})
        assert answer["charts"] and not answer["errors"], address
