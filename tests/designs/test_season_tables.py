"""A table of 24 errors as people save it."""

from importlib.resources import files

import pytest

from ordc import InputError, Scenario
from ordc.curves.seasons import GROUPS
from ordc.designs.files import designs_in
from ordc.designs.season_tables import read_season_table
from ordc.markets.ercot_reserve_error import reserve_errors

PAIRS = tuple((number - 5.5, 900.0 + number) for number in range(24))
TEXT = "season,hours_ending,mean_mw,sd_mw\n" + "".join(
    f"{season},{hours},{mean},{sd}\n" for (season, hours), (mean, sd) in zip(GROUPS, PAIRS, strict=True)
)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"fall": "Autumn", "mean_mw,sd_mw": "Mean (MW),Standard deviation (MW)", "15-18": "HE 15 – 18"},
        {"23-2": "23-Feb", "3-6": "06-Mar", "7-10": "7/10/2026", "11-14": "Nov-14"},  # as Excel leaves them
        {",": ";", ".": ","},
        {"\nwinter,3-6": "\n,3-6"},  # a merged cell
        {"923.0\n": "923.0\nTotal,,1,2\n"},
    ],
)
def test_a_table_is_read_however_it_is_spelt(changes):
    text = TEXT
    for old, new in changes.items():
        text = text.replace(old, new)
    assert read_season_table(text.encode()).pairs == PAIRS


def test_ercots_own_table_imports_as_a_design_at_the_scenarios_voll():
    content = (files("ordc.markets") / "ercot_2013_reserve_error.csv").read_bytes()
    (design,) = designs_in(content, "table.csv", system=Scenario(voll=9000))
    slope = design.requirements[0].slope
    assert (slope.by_season.pairs, slope.voll) == (reserve_errors().pairs, 9000)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("winter,3-6", "winter,7-10", "row 4: winter, hours ending 7-10 comes twice"),
        ("winter,3-6", "winter,1-4", "row 3: the hours ending must be one of"),
        ("winter,3-6", "monsoon,3-6", "row 3: the season must be one of"),
        (",sd_mw", ",other", 'no column is headed "sd_mw"'),
        (",901.0", ",-901", "row 3: the deviation must be"),
        ("fall,19-22,17.5,923.0\n", "", "lacks fall, hours ending 19-22"),
    ],
)
def test_a_bad_table_is_named_with_its_row(old, new, message):
    with pytest.raises(InputError, match=message):
        designs_in(TEXT.replace(old, new).encode(), "table.csv")
