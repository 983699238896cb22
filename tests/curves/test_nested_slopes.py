import numpy as np
import pytest
from scipy.stats import norm

from ordc import Scenario


@pytest.mark.parametrize("outage_rate", [0.005, 0.02, 0.08])
@pytest.mark.parametrize("requirements_mw", [(1500, 3000, 4500), (3000, 3000, 3000)])
def test_three_nested_slopes_together_stay_within_fifty_cents(outage_rate, requirements_mw):
    """PJM's 2019 proposal against its formula. With equal requirements the errors fall on the same MW."""
    keys = ("spinning_mw", "ten_minute_mw", "thirty_minute_mw")
    system = Scenario(outage_rate=outage_rate, **dict(zip(keys, requirements_mw, strict=True)))
    reserve = np.linspace(0.5, 15_000.5, 30_001)
    online = system.load_mw + reserve
    mean, sd = outage_rate * online, np.sqrt(system.unit_mw * outage_rate * (1 - outage_rate) * online)
    exact = sum(
        2000 * np.where(reserve <= needed, 1, norm.sf(reserve - needed, a * mean, b * sd))
        for needed, (a, b) in zip(requirements_mw, [(0.5, 0.707), (0.5, 0.707), (1, 1)], strict=True)
    )
    assert np.abs(system.market("pjm-2019-proposal").premium(system)(reserve) - exact).max() <= 0.5
