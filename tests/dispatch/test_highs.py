"""How HiGHS is run: with one thread, and against processor time."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import scipy.optimize

from ordc.dispatch import clear, market_case

pytestmark = pytest.mark.filterwarnings("error::scipy.optimize.OptimizeWarning")


def price():
    return clear(market_case("pjm", 2000)).energy_price


def test_a_threads_first_solve_asks_for_one_thread(monkeypatch):
    asked, linprog = [], scipy.optimize.linprog

    def spy(*arguments, options, **keywords):
        result = linprog(*arguments, options=options, **keywords)
        asked.append((options.get("threads"), result.status))
        return result

    monkeypatch.setattr(scipy.optimize, "linprog", spy)
    with ThreadPoolExecutor(1) as new_thread:
        new_thread.submit(lambda: (price(), price())).result()
    assert asked[0] == (1, 0) and set(asked[1:]) == {(None, 0)}


def test_a_caller_who_has_already_run_highs_with_more_threads_gets_the_same_price():
    def after_their_own():
        with pytest.warns(scipy.optimize.OptimizeWarning):
            scipy.optimize.linprog([1.0], options={"threads": 3})
        return price()

    with ThreadPoolExecutor(1) as new_thread:
        assert new_thread.submit(after_their_own).result() == price()


def test_time_spent_waiting_for_a_core_is_not_held_against_the_case(monkeypatch):
    expected, linprog, waited = price(), scipy.optimize.linprog, []
    monotonic = time.monotonic

    def starved_once(*arguments, options, **keywords):
        if not waited:
            waited.append(options["time_limit"])
            options = options | {"time_limit": 0}
        return linprog(*arguments, options=options, **keywords)

    monkeypatch.setattr(scipy.optimize, "linprog", starved_once)
    monkeypatch.setattr(time, "monotonic", lambda: monotonic() + sum(waited))
    assert price() == expected and waited
