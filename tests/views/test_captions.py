"""The source line under a chart."""

import pytest

from ordc import Market, Scenario
from ordc.curves.tree import Source
from ordc.designs.text import from_text, to_text
from ordc.markets import RULE_SETS
from ordc.views.captions import source_line


def test_the_source_line_names_each_work_once_without_its_sections():
    markets = map(Scenario().market, ["pjm", "ercot-2018", "nyiso-2007", "isone-2007", "spp-2026"])
    assert source_line(markets) == (
        "Source: ORDC Explorer, from Mehrtash, Hobbs and Ela (2023); CAISO (2007); SPP Market Protocols. "
        "Approximate: SPP 2026."
    )


def test_a_users_citation_is_shown_whole():
    source = Source("Smith, with Jones (2020), Table 2", mark="published")
    assert source.citation in source_line([Market("mine", "Mine", source=source)])


@pytest.mark.parametrize("name", RULE_SETS)
def test_the_works_agree_with_the_citation_and_do_not_affect_a_saved_design(name):
    market = Scenario().market(name)
    assert all(work in market.source.citation for work in market.source.works)
    assert from_text(to_text(market)).source == market.source
