"""The yearly model beside two things that are known about ERCOT. Nothing is tuned to close the gaps."""

from functools import cache

import numpy as np

from ordc.adequacy.keys import OutcomeKeys
from ordc.adequacy.results import yearly_outcomes
from ordc.scenario import Scenario
from ordc.table import Column, Table

_BRATTLE_MARGIN = 0.1025
_HOURS_WITH_AN_ADDER = {2022: ("ercot", 1458), 2023: ("ercot", 773), 2024: ("ercot-2023", 161)}
"""By year: the rule set in force for most of it, and the hours that ERCOT and its monitor report."""
_CENT = 0.01


@cache
def against_ercots_record() -> Table:
    """Each reported figure beside the model's, at ERCOT's own size and the model's defaults."""
    scenario = Scenario(requirements="own", markets=["ercot-2018", "ercot", "ercot-2023"])
    found = yearly_outcomes(scenario, OutcomeKeys()).markets
    ours = found["ercot-2018"].break_even_margin
    rows = [
        (
            "Break-even margin under the rules of 2018",
            f"{_BRATTLE_MARGIN:.2%}",
            f"{ours:.1%}",
            "The Brattle Group (2018), through the trade press",
        )
    ]
    for year, (name, reported) in _HOURS_WITH_AN_ADDER.items():
        outcome = found[name]
        (any_adder,) = outcome.study.year.hours_at_or_below(np.array([outcome.curve.mw_at(_CENT)]))
        computed = f"{any_adder:,.0f} ({outcome.hours_priced:,.0f} from $1)"
        rows.append(
            (
                f"Hours with any adder, {year}",
                f"{reported:,}",
                computed,
                "ERCOT's ORDC reports and its monitor",
            )
        )
    columns = [
        Column("figure", "Figure"),
        Column("reported", "Reported", "s"),
        Column("model", "This model", "s"),
    ]
    return Table("The yearly model against ERCOT's record", [*columns, Column("source", "Source")], rows)
