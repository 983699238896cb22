"""The Dispatch page's actions, given what a stale or odd page might send."""

import pytest

from callbacks.dispatch import PAGE, PRESETS
from callbacks.framework.page import Event
from ordc import InputError
from ordc.views.link import Link


def test_an_unknown_preset_is_refused_by_name():
    with pytest.raises(InputError, match='no preset named "Gone"'):
        PAGE.actions["preset"](Link(), Event("Gone"))


@pytest.mark.parametrize("action", ["open-fleet", "open-histogram", "open-case"])
@pytest.mark.parametrize("name", ["", ".toml", "a\0\ud800.csv", "x" * 5000], ids=range(4))
@pytest.mark.parametrize("data", [b"", b"\xff\xfe\x00", b"PK\x03\x04", b"format = 1\nunit = [1]", b"a,b\n1"])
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
