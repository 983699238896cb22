"""The arithmetic of curves."""

import numpy as np
import pytest

from ordc import Curve, InputError


def test_stacking_matches_sorting_single_megawatts():
    random = np.random.default_rng(5)
    mw = np.arange(400) + 0.5
    for _ in range(100):
        a, b = (
            Curve.from_steps(
                zip(np.sort(random.integers(0, 200, 4)), np.sort(random.integers(0, 9, 4))[::-1], strict=True)
            )
            for _ in range(2)
        )
        assert (a + b)(mw).tolist() == (a(mw) + b(mw)).tolist()
        assert a.beside(b)(mw).tolist() == sorted([*a(mw[:200]), *b(mw[:200])], reverse=True)
        assert a.at_least(b)(mw).tolist() == np.maximum(a(mw), b(mw)).tolist()
        assert a.capped(4)(mw).tolist() == np.minimum(a(mw), 4).tolist()


@pytest.mark.parametrize("points", [[(0, 5), (10, 6)], [(10, 5), (5, 4)], [(0, -1)], [(0, float("nan"))]])
def test_a_curve_that_rises_or_is_not_finite_is_refused(points):
    with pytest.raises(InputError, match=f"Point {len(points)}"):
        Curve.from_points(points)
