import pytest

from ordc.analysis import sensitivity
from ordc.views import catalog
from ordc.views.link import Link


@pytest.mark.parametrize(
    ("query", "words"),
    [("", "a common first step"), ("markets=miso,pjm&first_step_mw=1", "dropping flexiramp")],
)
def test_the_title_names_the_case_that_the_table_ranks_first(query, words):
    link = Link.parse(query)
    base, first, *_ = sensitivity.cases_table(link.scenario).rows
    assert first[0].split()[-1] == words.split()[-1]
    ending = f"{words} brings the markets closest: index {first[2]:.3f}, down from {base[2]:.3f}"
    assert catalog.build("sensitivity", link).title.endswith(ending)


def test_no_case_is_praised_when_none_lowers_the_index():
    assert catalog.build("sensitivity", Link.parse("markets=pjm")).title.startswith("None of the three")
