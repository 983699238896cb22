"""The units of every number in the product, and the largest values that it accepts."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MW, PRICE, SHARE = "MW", "$/MWh", "%"
KW_YEAR = "$/kW-year"

THOUSAND = "k"
UNITS = {
    MW: {"mw": 1.0, "gw": 1000.0, "kw": 0.001, THOUSAND: 1000.0},
    PRICE: {
        **dict.fromkeys(("$", "usd", "/mwh", "$/mwh", "usd/mwh", "$/mw"), 1.0),
        **dict.fromkeys(("/kwh", "$/kwh", "k/mwh", THOUSAND), 1000.0),
    },
    SHARE: {"%": 0.01},
    KW_YEAR: dict.fromkeys(("$", "/kw", "/kw-year", "$/kw-year", "/kw-yr", "$/kw-yr"), 1.0),
}
"""For each unit, the suffixes that may follow a number in a text box or a file, and their multipliers."""

MAX_MW = 10_000_000
MAX_PRICE = 1_000_000


def scaled(number: float, scale: float) -> float:
    """Multiply without floating-point noise, so that 7% is 0.07 and not 0.07000000000000001."""
    return number if scale == 1 else float(f"{number * scale:.15g}")
