"""Approach 2 of ERCOT (2013), and flexiramp down as in Mehrtash, Hobbs and Ela (2023), section 3.2."""

from dataclasses import replace

import pytest
from pytest import approx

from ordc import Scenario, compare
from ordc.designs.text import from_text, to_text
from ordc.dispatch import Unit, clear, market_case
from ordc.markets.copies import as_design, as_edit
from ordc.views.dispatch.selection import select_case
from ordc.views.link import Link

CAPPED = Scenario(ercot_offer_cap=2000)
FLEET = [Unit("Base", 6000, 20), Unit("Dear", 4000, 1500, offer_blocks=[(500, 1500), (4000, 4500)])]


def test_the_curve_subtracts_the_cap_whatever_the_energy_cost():
    for cost in 50, 1000:
        capped, plain = compare(CAPPED.replace(energy_cost=cost)), compare(Scenario(energy_cost=cost))
        assert capped.curves["ercot"].peak == 3000
        assert capped.curves["ercot"](4000) == approx(
            plain.curves["ercot"](4000) * 3000 / (5000 - cost), abs=1
        )
        assert [name for name in plain.curves if plain.curves[name] != capped.curves[name]] == ["ercot"]


@pytest.mark.parametrize(("market", "voll"), [("ercot", 5000), ("ercot-2018", 9000), ("ercot-2013", 7000)])
def test_in_scarcity_energy_reaches_voll_and_reserve_keeps_voll_less_the_cap(market, voll):
    case = market_case(market, 1000, CAPPED, fleet=FLEET)
    assert case.units[1].offer_blocks == ((500, 1500), (4000, 2000))
    result = clear(case)
    assert (result.energy_price, result.shed_mw) == (voll, 0)
    assert result.requirements["Total reserve"].shadow_price == voll - 2000
    under_approach_1 = clear(market_case(market, 1000, fleet=FLEET))
    assert under_approach_1.requirements["Total reserve"].shadow_price == voll - 4500
    assert clear(market_case(market, 1000, CAPPED)).energy_price == 50 + voll - 2000
    assert clear(market_case(market, -100, CAPPED)).energy_price == voll


def test_offline_reserve_earns_half_of_voll_less_the_cap():
    fleet = [Unit("Base", 6000, 20), Unit("Peaker", 500, 90, online=False, start_minutes=10)]
    result = clear(market_case("ercot", 1000, CAPPED, fleet=fleet))
    assert sorted(one.shadow_price for one in result.requirements.values()) == [1500, 1500]
    assert result.energy_price == 3020


def test_a_copy_keeps_the_cap_an_edit_follows_it_and_other_markets_have_none():
    copy = from_text(to_text(replace(as_design(CAPPED.market("ercot")), id="mine")))
    edited = CAPPED.replace(designs=[as_edit(Scenario().market("ercot"))])
    for name, system in ("mine", Scenario(designs=[copy])), ("ercot", edited):
        assert (
            clear(market_case(name, 1000, system, fleet=FLEET)).requirements["Total reserve"].shadow_price
            == 3000
        )
    for name in "pjm", "ercot-2026":
        assert market_case(name, 1000, CAPPED, fleet=FLEET) == market_case(name, 1000, fleet=FLEET)


def with_room_down(market, room_mw, system=None):
    """Clear one unit that stands `room_mw` above its minimum, with ample upward reserve."""
    unit = Unit("Only", 30_000, 30, min_mw=10_000 - room_mw)
    return clear(market_case(market, 20_000, system, fleet=[unit], flexiramp_down_mw=1000))


@pytest.mark.parametrize(("short_mw", "sixths"), [(30, 1), (70, 2), (120, 3), (200, 4), (300, 5), (500, 6)])
def test_spp_prices_flexiramp_down_by_table_2_with_no_floor(short_mw, sixths):
    result = with_room_down("spp", 1000 - short_mw, Scenario(spp_flexiramp_price=30))
    down = result.requirements["Flexiramp down"]
    assert (down.short_mw, down.shadow_price) == (short_mw, approx(5 * sixths))
    assert result.energy_price == approx(30 - 5 * sixths)  # more load makes room to go down


def test_caiso_prices_flexiramp_down_on_its_line_and_a_copy_does_too():
    system = Scenario(caiso_bid_cap=2000)
    copy = replace(as_design(system.market("caiso")), id="mine")
    for result in with_room_down("caiso", 250, system), with_room_down("mine", 250, Scenario(designs=[copy])):
        assert result.requirements["Flexiramp down"].shadow_price == approx(494 * 0.75, abs=0.5)


@pytest.mark.parametrize(("market", "keys"), [("pjm", {}), ("caiso-2007", {}), ("spp", {"flexiramp": False})])
def test_flexiramp_down_is_left_out_with_a_word(market, keys):
    result = with_room_down(market, 250, Scenario(**keys))
    assert "Flexiramp down" not in result.requirements
    assert any(note.startswith("Flexiramp down is left out") for note in result.case.notes)


def test_a_histogram_prices_flexiramp_down_on_its_lower_tail():
    errors = "from,to,count\n-400,-200,10\n-200,0,10\n0,200,80"
    link = Link().replace(market="caiso", ramp_errors=errors, expected_ramp_mw=-100, flexiramp_down_mw=350)
    curve = select_case(link).case.requirements[-1].curve
    assert curve([150, 300, 360]).tolist() == [200, 100, 0]
