"""Dispatches against hourly prices that NYISO posted, $/MWh.

The postings give no MW. Each case makes the requirements short that the prices imply, so it tests steps and
stacking only. What a posted price has beyond the penalties is an offer or an opportunity cost.
"""

import pytest

from ordc import Scenario
from ordc.dispatch import Unit, clear, market_case, named_case
from ordc.dispatch.files import from_toml, to_toml

OWN = Scenario(requirements="own")


def test_regulation_can_clear_below_spinning_as_on_2022_12_24_at_07_00():
    """WEST had regulation at 451.03 and spinning at 1,719.24, which nested regulation cannot give."""
    fleet = [
        Unit("Base", 40000, 50, products=["Spinning"]),
        Unit("Regulating", 450, 50, products=["Regulation"]),
    ]
    prices = clear(market_case("nyiso-2026", 1450, fleet=fleet)).reserve_prices
    assert prices["Regulation"] <= 775 < prices["Spinning"]
    nested = clear(market_case("nyiso", 1450, fleet=fleet)).reserve_prices
    assert nested["Regulation"] >= nested["Spinning"]


def test_a_deep_thirty_minute_shortage_as_on_2022_12_24_at_17_00():
    """WEST had thirty-minute 750, ten-minute 750 and spinning 756.10."""
    prices = clear(market_case("nyiso-2026", 1500, OWN)).reserve_prices
    assert prices == {"Thirty-minute": 750, "Ten-minute": 750, "Spinning": 750}


@pytest.mark.parametrize(
    ("statewide_mw", "seny_mw", "posted"),
    [(2050, 1500, (500, 540, 565)), (1900, 1250, (750.17, 1250.17, 1275.17))],
    ids=["2025-06-23 18:00", "2025-06-24 18:00"],
)
def test_thirty_minute_prices_in_capitl_dunwod_and_nyc(statewide_mw, seny_mw, posted):
    held = {"NYC": 900, "SENY": seny_mw - 900, "East": 100, "System": statewide_mw - seny_mw - 100}
    fleet = [Unit(zone, mw, 1e4, zone) for zone, mw in held.items()]
    fleet.append(Unit("Base", 30000, 50, "System", products=()))
    case = market_case(
        "nyiso-2026", 5000, OWN, fleet=fleet, zones=True, zone_import_mw=1e4, seny_increment_mw=500
    )
    zones = clear(case).zones
    prices = [zones[zone].reserve_prices["Thirty-minute"] for zone in ("East", "SENY", "NYC")]
    assert prices == pytest.approx(posted, abs=0.2)


@pytest.mark.parametrize("market_id", ["nyiso", "nyiso-2007", "nyiso-2026"])
@pytest.mark.parametrize("reserve_mw", [100, 900, 2800])
def test_nyiso_has_one_regulation_price(market_id, reserve_mw):
    """It was 772.28 in all 11 zones on 2022-12-24 at 17:00."""
    saved = to_toml(market_case(market_id, reserve_mw, zones=True))
    zones = clear(from_toml(saved.encode())).zones.values()
    assert len({zone.reserve_prices["Regulation"] for zone in zones}) == 1
    assert len({zone.reserve_prices["Spinning"] for zone in zones}) > 1


@pytest.mark.parametrize("name", ["nyiso-zones", "nyiso-2007-zones"])
def test_nyisos_named_cases_have_one_regulation_price(name):
    assert len({zone.reserve_prices["Regulation"] for zone in clear(named_case(name)).zones.values()}) == 1


def test_zones_at_own_size_take_the_operators_mw():
    def required(market_id):
        return {r.name: r.curve.end_mw for r in market_case(market_id, 3000, OWN, zones=True).requirements}

    assert (required("nyiso")["Ten-minute, NYC"], required("nyiso-2026")["Ten-minute, NYC"]) == (500, 625)
    assert required("pjm")["Spinning, Mid-Atlantic Dominion"] == pytest.approx(0.4 * 1522 + 190)
    assert [required("nyiso")[f"{name}, Long Island"] for name in ("Ten-minute", "Thirty-minute")] == [
        120,
        540,
    ]
