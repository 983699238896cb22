"""Reserve demand curves derived from first principles. The names in `__all__` are the public interface.

Equation and figure numbers refer to Hogan and Pope (2019), "PJM Reserve Markets: Operating Reserve Demand
Curve Enhancements". VOLL is the value of lost load. LOLP(x), the loss-of-load probability, is the chance
that net load exceeds its forecast by at least x MW.

An argument that cannot be used raises `ordc.InputError`, which names it. Quantities can be at most
10,000,000 MW and prices at most $1,000,000/MWh. Neither can be negative, except for a forecast error.
"""

from typing import TYPE_CHECKING

from ordc.theory.cascade import penalty_cascade, voll_cascade
from ordc.theory.net_load import NetLoadError
from ordc.theory.settlement import Outcome, two_settlement
from ordc.theory.simulation import monte_carlo
from ordc.theory.single_area import Action, reserve_curve
from ordc.theory.zones import Area, zonal_curves, zonal_prices

if TYPE_CHECKING:
    from ordc.theory.separable import separable_requirements

__all__ = [
    "Action",
    "Area",
    "NetLoadError",
    "Outcome",
    "monte_carlo",
    "penalty_cascade",
    "reserve_curve",
    "separable_requirements",
    "two_settlement",
    "voll_cascade",
    "zonal_curves",
    "zonal_prices",
]


def __getattr__(name: str) -> object:
    """Import `separable_requirements` on first use: it loads `ordc.dispatch`, which slows start-up."""
    if name != "separable_requirements":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ordc.theory import separable

    return separable.separable_requirements
