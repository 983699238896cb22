"""Operating reserve demand curves (ORDCs) of the seven US grid operators.

A `Scenario` holds the assumptions, and `compare` gives each market's scarcity premium as a `Curve`.
`outcomes` turns those curves into a year's cost and lost load.
`Market`, `Requirement` and `Slope` describe rules of your own. `blocks` gives any of them to another model.
Prices are in $/MWh and reserve in MW. The names in `__all__` are the public interface.

>>> import ordc
>>> ordc.compare(ordc.Scenario(voll=9000)).curves["ercot"].peak
8950.0
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ordc.comparison import Comparison, compare
from ordc.curves.curve import Curve
from ordc.curves.slope import Slope
from ordc.curves.tree import Market, Requirement
from ordc.errors import InputError
from ordc.scenario import Scenario

if TYPE_CHECKING:
    from ordc.adequacy.api import outcomes
    from ordc.models.blocks import blocks

__version__ = "0.1.0"
__all__ = [
    "Comparison",
    "Curve",
    "InputError",
    "Market",
    "Requirement",
    "Scenario",
    "Slope",
    "blocks",
    "compare",
    "outcomes",
]
_LOADED_ON_USE = {"blocks": "ordc.models.blocks", "outcomes": "ordc.adequacy.api"}


def __getattr__(name: str) -> Any:
    """Load a function on first use, so that `import ordc` does not wait for the solver or the readers."""
    if name not in _LOADED_ON_USE:
        raise AttributeError(f"module 'ordc' has no attribute {name!r}")
    return getattr(import_module(_LOADED_ON_USE[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
