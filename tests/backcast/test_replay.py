"""What the back cast's public functions and classes accept, and what they say."""

from dataclasses import replace

import numpy as np
import pytest

from ordc import InputError, Scenario
from ordc.backcast import Backcast, backcast, read_history, simulated_week
from ordc.backcast.keys import ReplayKeys
from ordc.backcast.reading.keys import ReadingKeys


def test_a_participant_s_empty_cells_are_counted(history_of):
    history = history_of("time,reserve,participant_output", "2022-07-01,4000,5", "2022-07-02,4000,")
    assert "There is no participant_output in 1 interval, so 0 MW is used." in backcast(history).warnings


def test_likely_slips_in_python_are_named():
    with pytest.raises(InputError, match="read_history first"):
        backcast("history.csv")
    with pytest.raises(InputError, match=r"Scenario\(voll="):
        backcast(simulated_week(), voll=9000)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"utc": np.array([300, 0])}, "order of time"),
        ({"utc": np.array([0.0, 0.5])}, "utc .* whole seconds"),
        ({"local": "noon"}, "local .* NumPy array"),
        ({"hours": np.array([1.0])}, "hours must have one value for each"),
        ({"hours": np.array([1.0, -1.0])}, "negative"),
        ({"values": {}}, "online reserve"),
        ({"values": {"online": np.array([1, np.nan])}}, "online must be finite"),
        ({"values": {"online": np.ones(2), "load": np.array([1, np.inf])}}, "load must be finite"),
        ({"account": None}, "account"),
    ],
)
def test_a_history_refuses_nonsense(changes, message):
    with pytest.raises(InputError, match=message):
        replace(simulated_week()[:2], **changes)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda week: week[3], "slice"),
        (lambda week: backcast(week[:0]), "at least one interval"),
        (lambda week: backcast(week, "pjm"), "must be a Scenario"),
        (lambda week: Backcast(week, Scenario(), {}), "options"),
        (lambda week: backcast(week).totals_of(["pjm"]), "no market"),
        (lambda week: backcast(week).adders("mars"), "no market mars"),
        (lambda week: read_history(None), "must be a path"),
        (lambda week: read_history([5]), "must be a path"),
        (lambda week: read_history(b"time,reserve"), "must be a path"),
    ],
)
def test_odd_arguments_are_input_errors(call, message):
    with pytest.raises(InputError, match=message):
        call(simulated_week())


@pytest.mark.parametrize(("function", "keys"), [(backcast, ReplayKeys), (read_history, ReadingKeys)])
def test_every_key_is_in_the_docstring(function, keys):
    documented = function.__doc__.replace(",", " ").split()
    assert [key for key in keys.model_fields if key not in documented] == []


def test_the_whole_peaker_margin_needs_lambda(history_of):
    lines = ("time,reserve,lambda", "2022-07-01 12:00,100,900", "2022-07-01 13:00,30000,20")
    totals = backcast(history_of(*lines), peaker_cost=80).totals["ercot-actual"]
    assert (totals.peaker_net_margin, totals.whole_peaker_net_margin) == pytest.approx((4100, 4920))
    assert backcast(history_of(*lines, column_lambda="none")).totals["pjm"].whole_peaker_net_margin is None


@pytest.mark.parametrize("header", ["rtordpa", "RTORDPA ($/MWh)", "Reliability Deployment Price Adder"])
def test_the_reliability_adder_is_reported_and_added_to_nothing(history_of, header):
    lines = (f"time,reserve,PRC,{header}", "2022-07-01 12:00,4000,1,700", "2022-07-01 13:00,5000,1,100")
    result, without = (backcast(history_of(*lines, column_reliability_adder=name)) for name in ("", "none"))
    assert (result.reliability_adder.mean_adder, result.reliability_adder.highest_adder) == (400, 700)
    assert result.totals == without.totals and without.reliability_adder is None
    assert "Columns not used: PRC." in result.notes


def test_out_of_market_mw_shift_every_curve_by_that_much(history_of):
    def replay(header, *cells):
        rows = (f"2022-07-01 1{hour}:00,{cell}" for hour, cell in enumerate(cells))
        return backcast(history_of(f"time,published online adder,{header}", *rows), b_plus=True)

    result = replay("reserve,out_of_market_mw", "5,4000,2500", "5,3500,")
    lower, same = replay("reserve", "5,1500", "5,3500"), replay("reserve", "5,4000", "5,3500")
    assert (result.totals, result.b_plus_grid) == (lower.totals, lower.b_plus_grid)
    assert result.without_out_of_market.totals == same.totals != lower.totals
    assert result.errors == same.errors and same.without_out_of_market is None
    assert result.to_frame()["online_mw"].tolist() == [4000, 3500]


def test_a_column_that_chooses_the_rows_is_not_called_unused(history_of):
    lines = ("time,reserve,Zone,PRC", "2022-07-01 12:00,4000,North,1", "2022-07-01 12:00,5000,South,1")
    assert "Columns not used: PRC." in backcast(history_of(*lines, only_rows="zone=north")).notes


@pytest.mark.parametrize("requirements", ["own", "test"])
def test_the_notes_give_the_operators_own_mw_where_they_are_used(history_of, requirements):
    history = history_of("time,reserve", "2022-07-13 15:00,2200")
    notes = backcast(history, Scenario(markets="pjm", requirements=requirements)).notes
    assert any("requirements=own" in note and "2,473" in note for note in notes) == (requirements == "own")
