"""The tour of the findings of Mehrtash, Hobbs and Ela (2023): each step is a scenario and a sentence on it.

The numbers are computed. tests/views/test_tour.py checks the words around them, such as "falls".
"""

from dataclasses import dataclass, replace
from functools import cache

from ordc.analysis.presets import LATEST
from ordc.comparison import compare
from ordc.markets import RULE_SETS
from ordc.scenario import Scenario
from ordc.text import dollars, megawatts
from ordc.views.compare.keys import TourKeys
from ordc.views.link import Link
from ordc.views.shared_keys import SharedKeys

_SET_BY_TOUR = (SharedKeys, TourKeys)


@dataclass(frozen=True)
class Step:
    """One step. Its link opens it, and its sentence is true of that link's scenario."""

    title: str
    sentence: str
    link: Link

    def is_drawn_by(self, link: Link) -> bool:
        """Whether another link has the curves that the sentence is about, whatever its zoom or axes."""
        ours, theirs = self.link.scenario, link.scenario
        return (
            theirs.assumptions() == ours.assumptions()
            and set(theirs.market_ids) == set(ours.market_ids)
            and not any(design.id in theirs.market_ids for design in theirs.designs)
            and link.baseline == self.link.baseline
        )

    def opened_from(self, link: Link) -> Link:
        """The step's link with the other pages' settings and files, and the visitor's designs switched off.

        A design that replaces a built-in rule set is left out, since it would change the step's curves.
        """
        designs = [design for design in link.scenario.designs if design.id not in RULE_SETS]
        return _with_other_pages(self.link, link).replace(
            designs=designs, designs_off=[design.id for design in designs]
        )


def _with_other_pages(link: Link, source: Link) -> Link:
    """`link` with the keys of `source` that belong to other pages, such as an upload and how to read it."""
    others = {group: keys for group, keys in source.options.items() if group not in _SET_BY_TOUR}
    own = {group: keys for group, keys in link.options.items() if group in _SET_BY_TOUR}
    return replace(link, options=own | others)


def after_tour(link: Link, before: Link) -> Link:
    """The visitor's link from `before` the tour, with any designs and other pages' keys set since."""
    made = {design.id: design for design in link.scenario.designs if design.id not in RULE_SETS}
    designs = {design.id: design for design in before.scenario.designs} | made
    return _with_other_pages(before, link).replace(designs=list(designs.values()), tour=0)


@cache
def steps() -> tuple[Step, ...]:
    """The steps in order. The key `tour` counts them from 1."""
    system = Scenario()
    base = compare(system)
    spread = Link().replace(tour=1, at_mw=0)
    first_step = Link().replace(tour=2, common_first_step=True, at_mw=system.first_step_mw / 2)
    widths = Link().replace(tour=3, common_steps=True)
    no_flexiramp = Link().replace(tour=4, flexiramp=False)
    since = replace(Link().replace(tour=5, markets=LATEST, at_mw=0), baseline=system)

    def index_change(link: Link) -> str:
        return f"from {base.similarity_index:.3f} to {compare(link.scenario).similarity_index:.3f}"

    peaks = {base.markets[name].name: curve.peak for name, curve in base.curves.items()}
    low, *_, high = sorted(peaks, key=peaks.__getitem__)
    miso_today = compare(since.scenario).curves["miso-2026"].peak
    return (
        Step(
            "One shortage, very different prices",
            f"With no reserve left, the 2022 rules add anything from {dollars(peaks[low])}/MWh in {low} to "
            f"{dollars(peaks[high])} in {high}. The grid and the shortage are the same, so the rules alone "
            f"make this {peaks[high] / peaks[low]:.0f}-fold spread.",
            spread,
        ),
        Step(
            "The first step matters most",
            f"Let every market pay {dollars(system.voll)}/MWh in the worst {megawatts(system.first_step_mw)} "
            f"of a shortage, and the index falls {index_change(first_step)}: of the paper's three changes, "
            "this brings the markets closest.",
            first_step,
        ),
        Step(
            "The widths of the steps matter less",
            "Give all the stepped curves the same step widths, and the markets stay about as far apart: as "
            f"we read the paper, the index goes {index_change(widths)}.",
            widths,
        ),
        Step(
            "Flexiramp matters less too",
            "Drop flexiramp, the reserve for quick swings in demand, and the index goes "
            f"{index_change(no_flexiramp)}. Whether it matters more or less than the step widths depends on "
            "how the paper is read.",
            no_flexiramp,
        ),
        Step(
            "What has changed since 2022",
            "Under the latest known rules, some of them approximate, MISO's top premium rises from "
            f"{dollars(peaks['MISO'])} to {dollars(round(miso_today))}/MWh and the index "
            f"{index_change(since)}: further apart. The faint lines are the 2022 rules.",
            since,
        ),
    )
