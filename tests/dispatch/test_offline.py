"""Offline units and offer blocks, against sums worked by hand and a textbook program."""

import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from ordc import InputError, Market, Requirement
from ordc.dispatch import Case, Product, ReserveRequirement, Unit, Zone, clear, market_case
from ordc.dispatch.case import takes_offline
from ordc.dispatch.files import from_toml, to_toml
from ordc.markets import RULE_SETS
from ordc.markets.building_blocks import flat
from ordc.views.dispatch import report

PRODUCTS = [
    Product("Thirty-minute", minutes=30),
    Product("Ten-minute", "Thirty-minute", 10),
    Product("Spinning", "Ten-minute", 10),
    Product("Down", minutes=5, down=True),
]
BASE = Unit("Base", 1000, 20, products=())
PEAKER = Unit("Peaker", 300, 5, min_mw=100, ramp_mw_per_min=8, online=False, start_minutes=6)


def short_of_all(*units, load_mw=500):
    needs = [ReserveRequirement(p.name, p.name, flat(900, 100)) for p in PRODUCTS]
    return Case("Short", [BASE, *units], [Zone("System", load_mw)], PRODUCTS, needs)


@pytest.mark.parametrize(
    ("edits", "ten_mw", "thirty_mw"),
    [
        ({}, 8 * 4, 8 * 24 - 8 * 4),
        ({"start_minutes": 10}, 0, 8 * 20),
        ({"start_minutes": 31}, 0, 0),
        ({"start_minutes": None}, 0, 0),
        ({"start_minutes": 10, "ramp_mw_per_min": None}, 300, 0),
        ({"start_minutes": 11, "ramp_mw_per_min": None}, 0, 300),
        ({"initial_mw": 200}, 8 * 4, 8 * 24 - 8 * 4),
        ({"products": ["Spinning", "Thirty-minute"]}, 0, 8 * 24),
    ],
)
def test_an_offline_unit_holds_what_it_can_ramp_after_starting(edits, ten_mw, thirty_mw):
    result = clear(short_of_all(replace(PEAKER, **edits)))
    award = result.units["Peaker"]
    assert award.reserve_mw == {"Thirty-minute": thirty_mw, "Ten-minute": ten_mw, "Spinning": 0, "Down": 0}
    assert (award.energy_mw, award.opportunity_cost, award.online) == (0, 0, False)
    assert result.energy_price == 20


def test_load_is_shed_while_a_unit_is_offline():
    result = clear(short_of_all(PEAKER, load_mw=1100))
    assert (result.shed_mw, result.energy_price, result.zones["System"].energy) == (100, 5000, 20)
    assert "300 MW in 1 unit is offline, and holds 192 MW of reserve." in report.story(result)


def test_a_product_goes_by_its_name_unless_it_says():
    taken = ["Non-spinning", "nonspin", "Non-Synchronized", "30 min", "Operating", "Regional supplemental"]
    refused = ["Reserve", "10-minute spinning", "Synchronized", "Reg up", "Thirty-minute flexiramp"]
    assert all(takes_offline([Product(name) for name in taken]))
    assert not any(takes_offline([Product(name) for name in refused]))
    assert takes_offline([Product("Spinning"), Product("Ten-minute", "Spinning")]) == [False, False]
    assert takes_offline([Product("A", offline=True), Product("Ten-minute", offline=False)]) == [True, False]
    with pytest.raises(InputError, match="down and offline"):
        Product("Down", down=True, offline=True)


@pytest.mark.parametrize("market", RULE_SETS)
def test_every_rule_set_takes_offline_units_for_non_spinning_reserve_only(market):
    fleet = [Unit("Base", 1000, 20), Unit("Peaker", 300, 90, online=False, start_minutes=0)]
    case = market_case(market, 400, fleet=fleet, regulation_down_mw=50)
    result = clear(case)
    held = {name: mw for name, mw in result.units["Peaker"].reserve_mw.items() if mw}
    assert sum(held.values()) == pytest.approx(300)
    assert not held.keys() & {"Regulation", "Regulation down", "Spinning", "Flexiramp", "Total reserve"}
    assert from_toml(to_toml(case).encode()) == case


def test_a_designs_flexiramp_and_unnamed_reserve_take_no_offline_unit():
    parts = [
        Requirement("Reserve", flat(900, 50)),
        Requirement("Thirty-minute", flat(900, 50), flexiramp=True),
    ]
    case = market_case(Market("mine", "Mine", parts), 800, fleet=[BASE, PEAKER])
    assert not any(clear(case).units["Peaker"].reserve_mw.values())
    assert "Offline units hold no reserve here" in " ".join(case.notes)


@pytest.mark.parametrize(
    ("load_mw", "offline"),
    [(700, ""), (699, "C"), (600, "C"), (599, "BC"), (350, "A"), (150, "AB"), (20, "ABC")],
)
def test_minimums_above_the_load_take_the_dearest_units_offline(load_mw, offline):
    fleet = [
        Unit("A", 800, 10, min_mw=400),
        Unit("B", 400, 30, min_mw=200),
        Unit("C", 200, 50, min_mw=100),
        Unit("D", 20, 99),
    ]
    case = market_case("pjm", 1420 - load_mw, fleet=fleet)
    assert "".join(unit.name for unit in case.units if not unit.online) == offline
    assert ("We assume that units go offline" in " ".join(case.notes)) == bool(offline)
    assert (case.load_mw, clear(case).shed_mw) == (load_mw, 0)


def test_a_case_whose_minimums_pass_its_load_is_refused_with_the_remedy():
    with pytest.raises(InputError, match=r"Take some units offline \(online = false\)"):
        clear(Case("Low", [Unit("A", 100, 20, min_mw=80), BASE], [Zone("System", 50)]))


@pytest.mark.parametrize(("load_mw", "price"), [(99, -5), (100, 30), (199, 30), (200, 70), (250, 70)])
def test_the_next_block_sets_the_price(load_mw, price):
    unit = Unit("A", 250, -5, offer_blocks=[(100, -5), (200, 30), (260, 70), (300, 900)])
    result = clear(Case("Blocks", [unit], [Zone("System", load_mw)]))
    assert (result.energy_price, result.zones["System"].energy) == (price, price)


def test_blocks_share_one_ramp():
    """A holds 20 MW, out of its $30 block. B sets the price, so A gives up $10 on each."""
    unit = Unit("A", 200, 10, ramp_mw_per_min=2, offer_blocks=[(100, 10), (200, 30)])
    need = ReserveRequirement("Spinning", "Spinning", flat(90, 500))
    units = [unit, Unit("B", 500, 40, products=())]
    result = clear(Case("Blocks", units, [Zone("System", 400)], [Product("Spinning", minutes=10)], [need]))
    award = result.units["A"]
    assert (award.energy_mw, award.reserve_mw["Spinning"]) == (180, 20)
    assert (award.cost, award.opportunity_cost) == (100 * 10 + 80 * 30, 20 * 10)
    assert report.units_table(result).rows[0][3] == 30


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({"offer_blocks": [(50, 20), (100, 19)]}, "price must not fall"),
        ({"offer_blocks": [(50, 20), (50, 30)]}, "not its width"),
        ({"offer_blocks": [(50, 21)]}, "energy_offer must be the price of the first"),
        ({"offer_blocks": [50, 20]}, "block 1 of offer_blocks must be a pair"),
        ({"offer_blocks": [(n + 1, 20) for n in range(21)]}, "at most 20 blocks"),
        ({"online": "no"}, "online must be True or False"),
        ({"start_minutes": -1}, "start_minutes must be"),
        ({"outage_rate": 5}, "outage_rate must be a number from 0 to 1"),
    ],
)
def test_a_bad_field_is_named(edits, message):
    with pytest.raises(InputError, match=message):
        Unit("A", 100, 20, **edits)


def random_case(rng):
    units = []
    for n in range(8):
        capacity_mw, prices = rng.uniform(80, 250), sorted(rng.uniform(-20, 300) for _ in range(3))
        ends = [*sorted(rng.uniform(1, capacity_mw) for _ in range(2)), capacity_mw]
        units.append(
            Unit(
                f"U{n}",
                capacity_mw,
                prices[0],
                min_mw=rng.uniform(0, 30),
                ramp_mw_per_min=rng.uniform(0.5, 8),
                reserve_offer=rng.uniform(0, 20),
                online=rng.random() < 0.7,
                start_minutes=rng.uniform(0, 35),
                offer_blocks=list(zip(ends, prices, strict=True)) if n % 3 else (),
            )
        )
    needs = [
        ReserveRequirement(p.name, p.name, flat(rng.uniform(20, 400), rng.uniform(5, 900))) for p in PRODUCTS
    ]
    return Case("Random", units, [Zone("System", rng.uniform(250, 900))], PRODUCTS, needs)


def textbook_cost(case, more_mw=0.0):
    """Dense, with a variable for the energy of each block."""
    cost, high, rows, supply = {"shed": case.voll}, {}, [], {"shed": 1}
    for u in case.units:
        thirty, ten, spin, down = held = [(u.name, p.name) for p in PRODUCTS]
        cost |= dict.fromkeys(held, u.reserve_offer)
        energy, last_mw = {}, 0
        for mw, price in (u.offer_blocks or [(u.capacity_mw, u.energy_offer)]) if u.online else []:
            cost[u.name, mw], high[u.name, mw], energy[u.name, mw], last_mw = price, mw - last_mw, 1, mw
        supply |= energy
        wait, ramp = 0 if u.online else u.start_minutes, u.ramp_mw_per_min
        rows.append((energy | {thirty: 1, ten: 1, spin: 1}, u.capacity_mw))
        rows.append(({ten: 1, spin: 1}, ramp * max(0, 10 - wait)))
        rows.append(({thirty: 1, ten: 1, spin: 1}, ramp * max(0, 30 - wait)))
        if u.online:
            rows += [(dict.fromkeys(energy, -1) | {down: 1}, -u.min_mw), ({down: 1}, 5 * ramp)]
        else:
            high |= {spin: 0, down: 0}
    names = [p.name for p in PRODUCTS]
    for r, counted in zip(case.requirements, (names[:3], names[1:3], names[2:3], names[3:]), strict=True):
        cost[r.name] = r.curve.peak
        rows.append(({(u.name, p): -1 for u in case.units for p in counted} | {r.name: -1}, -r.curve.end_mw))
    a = np.array([[values.get(name, 0) for name in cost] for values in (supply, *(row for row, _ in rows))])
    bounds = [(0, high.get(name)) for name in cost]
    return linprog(
        list(cost.values()), a[1:], [b for _, b in rows], a[:1], [case.load_mw + more_mw], bounds
    ).fun


@pytest.mark.parametrize("seed", range(25))
def test_cost_and_price_are_those_of_a_textbook_program(seed):
    case = random_case(random.Random(seed))
    result, base = clear(case), textbook_cost(case)
    short = sum(result.requirements[r.name].short_mw * r.curve.peak for r in case.requirements)
    offers = sum(award.cost for award in result.units.values())
    assert offers + short + result.shed_mw * case.voll == pytest.approx(base, abs=5)
    assert result.energy_price == pytest.approx((textbook_cost(case, 0.01) - base) / 0.01, abs=0.02)
    assert min(award.opportunity_cost for award in result.units.values()) >= -0.5
    assert from_toml(to_toml(case).encode()) == case
