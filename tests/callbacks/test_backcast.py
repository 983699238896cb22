"""The Back cast page's actions."""

import pytest

from callbacks.backcast import own_errors, uploaded
from callbacks.framework.page import Event
from ordc import InputError
from ordc.views.link import Link


@pytest.mark.parametrize(
    ("action", "event", "message"),
    [
        (uploaded, Event(), "did not arrive"),
        (uploaded, Event(value="stale"), "has expired"),
        (uploaded, Event(value="x" * 1000), "upload"),
        (uploaded, Event("self=1", "stale"), "Unknown key"),
        (uploaded, Event("date_order=never", "stale"), "date_order"),
        (own_errors, Event(), "no table"),
        (own_errors, Event(value="e.png", data=b"\x89PNG\0"), "not a table"),
        (own_errors, Event(value="e.csv", data=b"date,mean,sd\n,1,1"), "row 2: the date"),
        (own_errors, Event(value="e.csv", data=b"date,mean,sd\n2022-01-01,,1"), "row 2: mean"),
    ],
)
def test_a_stale_or_odd_argument_is_an_input_error(store_folder, action, event, message):
    with pytest.raises(InputError, match=message):
        action(Link(), event)
