"""The Dispatch page's actions, given what a stale or odd page might send."""

import pytest

from callbacks.dispatch import PAGE, PRESETS
from callbacks.framework.page import Event
from ordc import InputError
from ordc.views import catalog
from ordc.views.link import Link


def test_an_unknown_preset_is_refused_by_name():
    with pytest.raises(InputError, match='no preset named "Gone"'):
        PAGE.actions["preset"](Link(), Event("Gone"))


@pytest.mark.parametrize("action", ["open-fleet", "open-histogram", "open-case"])
@pytest.mark.parametrize("name", ["", ".toml", "a\0\ud800.csv", "x" * 5000], ids=range(4))
@pytest.mark.parametrize("data", [b"", b"\xff\xfe\x00", b"PK\x03\x04", b"format = 1\nunit = [1]", b"a;b"])
def test_an_unusable_file_is_refused_in_words(action, name, data):
    with pytest.raises(InputError):
        PAGE.actions[action](Link(), Event(value=name, data=data))


@pytest.mark.parametrize("text", ["\0", "\ud800", "capacity,offer", "capacity,offer\n-1,1"], ids=range(4))
def test_unusable_pasted_cells_are_refused_in_words(text):
    with pytest.raises(InputError):
        PAGE.actions["paste-fleet"](Link(), Event(value=text))


@pytest.mark.parametrize("name", PRESETS)
def test_each_preset_gives_a_page_with_a_table_of_prices(name):
    link = PAGE.actions["preset"](Link(), Event(name))
    assert "dispatch-prices-section" in str(PAGE.answer(link).panels["tables"])


def test_a_column_is_picked_without_opening_the_file_again():
    file = Event(value="ours.csv", data=b"Plant,Size,Dollars\nDam,9000,30\nWind farm,500,0\n")
    link = PAGE.actions["open-fleet"](Link(), file).link
    assert "ours.csv is not in use yet" in PAGE.answer(link).notices[0]
    link = PAGE.actions["read-fleet"](link, Event("fleet_column_capacity", "Size")).link
    assert "has no offers" in str(PAGE.answer(link).panels["fleet"])
    link = PAGE.actions["read-fleet"](link, Event("fleet_column_offer", "Dollars")).link
    answer = PAGE.answer(link)
    assert "2 units, 9,500 MW" in str(answer.panels["fleet"]) and not answer.notices
    assert "Wind and solar" in str(answer.panels["story"])
    assert any("Wind and solar" in note for note in catalog.build("dispatch-prices", link).details().notes)
    assert "Dam" not in link.address()[0] and "fleet_source" not in link.address()[0]
    other = PAGE.actions["open-fleet"](link, Event(value="b.csv", data=b"MW,cost\n8000,5\n"))
    assert "b.csv: 1 unit" in other.message


@pytest.mark.parametrize("held", ["", "{", '{"packed": "é"}', '{"packed": "AAAA"}'])
def test_a_file_that_is_not_held_is_asked_for_again(held):
    with pytest.raises(InputError, match="Open it again"):
        PAGE.actions["read-fleet"](Link().replace(fleet_source=held), Event("fleet_rows", "a=b"))
