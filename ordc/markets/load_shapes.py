"""Each operator's hourly load of 2022 as a share of its peak, from the highest hour to the lowest.

load_shapes_2022.csv has a column for each operator's id, at 25 ranks. It was computed from EIA-930, as
prepared by Ruggles et al. (2020), CC BY 4.0.
"""

import csv
from functools import cache
from importlib.resources import files

import numpy as np

from ordc.markets import OPERATORS
from ordc.units import Floats

AVERAGE = "average"
CREDIT = "EIA-930 load, prepared by Ruggles et al. (2020)"


@cache
def load_shapes() -> dict[str, Floats]:
    """8,760 shares for each operator that has a shape, and their mean. Straight lines join the ranks."""
    text = (files(__package__) / "load_shapes_2022.csv").read_text(encoding="utf-8")
    (_, *operators), *rows = csv.reader(text.splitlines())
    ranks, *columns = np.array(rows, dtype=float).T
    hours = np.arange(1, ranks[-1] + 1)
    shapes = {name: np.interp(hours, ranks, shares) for name, shares in zip(operators, columns, strict=True)}
    return {AVERAGE: np.mean(list(shapes.values()), axis=0), **shapes}


def shape_names() -> dict[str, str]:
    """The label of each shape, by id."""
    names = {name: operator.name for name, operator in OPERATORS.items() if name in load_shapes()}
    return {AVERAGE: "the operators' average", **names}
