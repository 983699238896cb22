"""Scarcity premiums of the US power markets. The names in `__all__` are the public interface."""

from ordc.comparison import Comparison, compare
from ordc.curves.curve import Curve
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Requirement
from ordc.errors import InputError
from ordc.scenario import Scenario

__version__ = "0.1.0"
__all__ = ["Comparison", "Curve", "InputError", "Market", "Requirement", "Scenario", "Slope", "compare"]
