"""One area and one kind of reserve: Hogan and Pope (2019), equations 14 and 15."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from ordc.curves.curve import MW_DIGITS, Curve
from ordc.errors import InputError
from ordc.text import format_number
from ordc.theory.checks import check_mw, check_price
from ordc.theory.net_load import NetLoadError

MAX_ACTIONS = 5


@dataclass(frozen=True)
class Action:
    """An emergency action short of shedding load: so many MW, at a cost in $/MWh."""

    mw: float
    cost: float

    def __post_init__(self) -> None:
        check_mw("An emergency action's MW", self.mw)
        check_price("An emergency action's cost", self.cost)


def in_order(actions: Iterable[Action], voll: float, keys: tuple[str, ...] = ()) -> list[Action]:
    """The actions that have any MW, cheapest first. None may cost more than shedding load."""
    ordered = sorted((action for action in actions if action.mw), key=lambda action: action.cost)
    if len(ordered) > MAX_ACTIONS:
        raise InputError(f"An area takes at most {MAX_ACTIONS} emergency actions; got {len(ordered)}.", keys)
    if ordered and ordered[-1].cost > voll:
        named = f" ({', '.join(keys)})" if keys else ""
        raise InputError(
            f"An emergency action at ${format_number(ordered[-1].cost)}/MWh costs more than shedding load at "
            f"${format_number(voll)}/MWh; lower it or raise the VOLL{named}.",
            keys,
        )
    return ordered


def reserve_curve(
    voll: float,
    error: NetLoadError,
    minimum_mw: float = 0.0,
    actions: Sequence[Action] = (),
    energy_cost: float = 0.0,
) -> Curve:
    """The value of one more MW of reserve: equation 14, or with `actions` equation 15.

    Load is shed at `minimum_mw`, and each cheaper action starts its own MW above the next dearer one.
    VOLL and the actions' costs count net of `energy_cost`. Where equation 15 would rise with reserve,
    the later, higher price holds back to the left, so that the result is a demand curve.
    """
    curve = Curve()
    for piece in _pieces(voll, error, minimum_mw, actions, energy_cost):
        curve = curve.at_least(piece)
    return curve


def rises(
    voll: float, error: NetLoadError, minimum_mw: float, actions: Sequence[Action], energy_cost: float
) -> bool:
    """Whether equation 15, as printed, jumps up at the start of an action."""
    pieces = _pieces(voll, error, minimum_mw, actions, energy_cost)
    levels = trigger_levels(voll, minimum_mw, actions)
    return any(
        after.just_above(level) > before(level) + 1
        for (before, after), (level, _) in zip(pairwise(pieces), levels, strict=True)
        if level > 0
    )


def trigger_levels(voll: float, minimum_mw: float, actions: Sequence[Action]) -> list[tuple[float, float]]:
    """(the reserve at which it starts, its cost) for shedding load, then for each cheaper action."""
    dearest_first = in_order(actions, voll)[::-1]
    levels = accumulate((action.mw for action in dearest_first), initial=minimum_mw)
    costs = [voll, *(action.cost for action in dearest_first)]
    return [(round(mw, MW_DIGITS), cost) for mw, cost in zip(levels, costs, strict=True)]


def _pieces(
    voll: float, error: NetLoadError, minimum_mw: float, actions: Sequence[Action], energy_cost: float
) -> list[Curve]:
    """The lines of equation 15, each held back to 0 MW and cut where the next takes over."""
    check_price("VOLL", voll)
    check_price("The energy cost", energy_cost)
    check_mw("The minimum contingency level", minimum_mw)
    stages = [(mw, max(0, cost - energy_cost)) for mw, cost in trigger_levels(voll, minimum_mw, actions)]
    pieces = [Curve.from_steps(stages[:1])]
    for count, (start_mw, last_value) in enumerate(stages, start=1):
        # Regrouped, each level's chance is weighted by how much dearer its action is than the next.
        terms = [(mw, value - cheaper) for (mw, value), (_, cheaper) in pairwise(stages[:count])]
        expected = error.expected_cost([*terms, (start_mw, last_value)], start_mw)
        if count < len(stages):
            expected = expected.cut(stages[count][0]).at_least(Curve.from_steps([stages[count]]))
        pieces.append(expected)
    return pieces
