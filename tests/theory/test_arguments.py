"""Every public name refuses nonsense with an `InputError` that names the argument."""

import numpy as np
import pytest

from ordc import InputError, theory
from ordc.theory import Action, Area, NetLoadError, Outcome

ERROR = NetLoadError.normal(0, 1000)
AREA = {"mean_mw": 0, "sd_mw": 100, "voll": 9000, "reserve_mw": 50, "interface_mw": 5, "minimum_mw": 1}
AREAS = {"rest": Area(**AREA), "zone": Area(**AREA)}
OUTCOME = {"name": "Low", "chance": 1, "offer": 50, "reserve_mw": 0, "generates": True}
CALLS = [
    (Action, {"mw": 5, "cost": 5}),
    (Area, AREA | {"actions": [Action(5, 5)]}),
    (Outcome, OUTCOME),
    (NetLoadError, {"points_mw": [1, 2], "weights": [1, 1], "spread_mw": 0}),
    (NetLoadError.normal, {"mean_mw": 0, "sd_mw": 1}),
    (NetLoadError.empirical, {"errors_mw": [1, 2], "weights": [1, 1]}),
    (ERROR.scaled, {"mean_by": 0.5, "sd_by": 0.5}),
    (ERROR.widened, {"sd_mw": 5}),
    (theory.reserve_curve, {"voll": 9000, "error": ERROR, "minimum_mw": 0, "actions": [], "energy_cost": 0}),
    (theory.voll_cascade, {"net_voll": 9000, "error": ERROR, "minutes": [60], "minimums_mw": [0]}),
    (theory.penalty_cascade, {"penalties": [850], "errors": [ERROR], "minimums_mw": [0]}),
    (theory.two_settlement, {"voll": 90, "error": ERROR, "minimum_mw": 0, "outcomes": [Outcome(**OUTCOME)]}),
    (theory.zonal_prices, AREAS),
    (theory.zonal_curves, AREAS),
    (theory.monte_carlo, {"rest": AREAS["rest"], "zones": [AREAS["zone"]], "draws": 1e3, "seed": 1}),
    (
        theory.separable_requirements,
        AREAS | {"product": "P", "rest_name": "A", "zone_name": "B", "limit_name": "L"},
    ),
]
NONSENSE = [None, "", float("nan"), float("inf"), -1e9, 10**400, [], [None], [float("nan")], {"a": 1}, len]


@pytest.mark.parametrize(("function", "arguments"), CALLS)
def test_nonsense_is_refused_by_name(function, arguments):
    function(**arguments)
    for name in arguments:
        for value in NONSENSE:
            if (name, value) not in [("actions", []), ("weights", None)]:
                with pytest.raises(InputError, match=name):
                    function(**arguments | {name: value})


def test_a_fraction_of_a_draw_is_refused():
    with pytest.raises(InputError, match="draws"):
        theory.monte_carlo(AREAS["rest"], [AREAS["zone"]], draws=1000.5)


def test_arrays_serve_as_lists():
    from_arrays = theory.voll_cascade(np.int64(9000), ERROR, np.array([30, 30]), np.array([2000.0, 2000.0]))
    assert from_arrays.prices(1000, 500) == (9000, 4500)


def test_points_may_be_given_in_any_order():
    assert NetLoadError([400, -200, 0], [1, 2, 1]).chance([-100, 100]).tolist() == [0.5, 0.25]
