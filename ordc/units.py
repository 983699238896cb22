"""The units of every number in the product, and the largest values that it accepts."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MW, PRICE, SHARE = "MW", "$/MWh", "%"

MAX_MW = 10_000_000
MAX_PRICE = 1_000_000
