"""The demand curve for one area and one type of reserve, with or without emergency actions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from ordc import arguments as check
from ordc.curves.curve import MW_DIGITS, Curve
from ordc.errors import InputError
from ordc.text import dollars
from ordc.theory.net_load import NetLoadError

MAX_ACTIONS = 5


@dataclass(frozen=True)
class Action:
    """An emergency action that an operator takes before shedding load, such as lowering the voltage.

    Parameters
    ----------
    mw : float
        The most load that the action relieves, MW.
    cost : float
        Its cost, $/MWh.

    References
    ----------
    Hogan and Pope (2019), appendix, "Multiple Emergency Actions".
    """

    mw: float
    cost: float

    def __post_init__(self) -> None:
        check.mw("An emergency action's MW (mw)", self.mw)
        check.price("An emergency action's cost (cost)", self.cost)


def cheapest_first(actions: Iterable[Action], voll: float) -> list[Action]:
    """The actions that have any MW, cheapest first. None may cost more than shedding load."""
    ordered = sorted(
        (action for action in check.instances("actions", actions, Action) if action.mw),
        key=lambda action: action.cost,
    )
    if len(ordered) > MAX_ACTIONS:
        raise InputError(f"An area takes at most {MAX_ACTIONS} emergency actions; got {len(ordered)}.")
    if ordered and ordered[-1].cost > voll:
        raise InputError(
            f"An emergency action at {dollars(ordered[-1].cost)}/MWh costs more than shedding "
            f"load at {dollars(voll)}/MWh; lower its cost in actions, or raise voll."
        )
    return ordered


def reserve_curve(
    voll: float,
    error: NetLoadError,
    minimum_mw: float = 0.0,
    actions: Sequence[Action] = (),
    energy_cost: float = 0.0,
) -> Curve:
    """The value of one more MW of reserve, at each level of reserve.

    With no actions this is equation 14. For reserve r and contingency minimum X::

        price(r) = (VOLL - energy cost) * LOLP(r - X)    above X, and with LOLP = 1 at or below X

    With actions it is equation 15. Load is shed at X[0] = X, at cost c[0] = VOLL. Action k, counted from the
    dearest, costs c[k] and starts at X[k] = X[k-1] + its MW. All costs are taken net of the energy cost::

        expected(r) = sum over X[k] < r of c[k] * (LOLP(r - X[k]) - LOLP(r - X[k-1]))
        price(r) = max(expected(r), the cost of the action under way at r)

    The term for k = 0 has no second LOLP. Equation 15 can jump up where an action starts. A demand curve
    cannot rise, so we extend the higher price to the left of the jump.

    Parameters
    ----------
    voll : float
        The value of lost load, $/MWh.
    error : NetLoadError
        The forecast error of net load.
    minimum_mw : float, default 0
        The contingency minimum: the reserve that the operator sheds load to keep, MW.
    actions : sequence of Action, default none
        Up to 5 emergency actions, in any order. None may cost more than `voll`.
    energy_cost : float, default 0
        The marginal cost of energy, $/MWh.

    Returns
    -------
    ordc.Curve
        Price, $/MWh, against reserve, MW, within $0.50/MWh of the formula.

    References
    ----------
    Hogan and Pope (2019), equations 14 and 15 and Figure 6.

    Examples
    --------
    >>> curve = reserve_curve(9000, NetLoadError.normal(0, 1000), minimum_mw=2000, energy_cost=100)
    >>> curve([2000, 3000]).round().tolist()
    [8900.0, 1412.0]
    """
    check.price("VOLL (voll)", voll)
    check.instance("error", error, NetLoadError)
    check.mw("The contingency minimum (minimum_mw)", minimum_mw)
    check.price("The energy cost (energy_cost)", energy_cost)
    curve = Curve()
    for branch in _branches(voll, error, minimum_mw, actions, energy_cost):
        curve = curve.at_least(branch)
    return curve


def rises(
    voll: float, error: NetLoadError, minimum_mw: float, actions: Sequence[Action], energy_cost: float
) -> bool:
    """Whether equation 15 (see `reserve_curve`) jumps up by over $1/MWh where an action starts."""
    branches = _branches(voll, error, minimum_mw, actions, energy_cost)
    levels = trigger_levels(voll, minimum_mw, actions)
    return any(
        after.just_above(level) > before(level) + 1
        for (before, after), (level, _) in zip(pairwise(branches), levels, strict=True)
        if level > 0
    )


def trigger_levels(voll: float, minimum_mw: float, actions: Sequence[Action]) -> list[tuple[float, float]]:
    """(starting reserve in MW, cost in $/MWh) for shedding load, then for each cheaper action."""
    dearest_first = cheapest_first(actions, voll)[::-1]
    levels = accumulate((action.mw for action in dearest_first), initial=minimum_mw)
    costs = [voll, *(action.cost for action in dearest_first)]
    return [(round(mw, MW_DIGITS), cost) for mw, cost in zip(levels, costs, strict=True)]


def _branches(
    voll: float, error: NetLoadError, minimum_mw: float, actions: Sequence[Action], energy_cost: float
) -> list[Curve]:
    """A curve for each branch of equation 15: flat down to 0 MW, and cut where the next one starts."""
    stages = [(mw, max(0, cost - energy_cost)) for mw, cost in trigger_levels(voll, minimum_mw, actions)]
    branches = [Curve.from_steps(stages[:1])]
    for count, (start_mw, last_value) in enumerate(stages, start=1):
        # Collecting terms, each level's LOLP is multiplied by its action's cost less the next action's.
        terms = [(mw, value - cheaper) for (mw, value), (_, cheaper) in pairwise(stages[:count])]
        expected = error.expected_cost([*terms, (start_mw, last_value)], start_mw)
        if count < len(stages):
            expected = expected.cut(stages[count][0]).at_least(Curve.from_steps([stages[count]]))
        branches.append(expected)
    return branches
