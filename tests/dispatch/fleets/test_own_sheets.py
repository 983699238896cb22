"""Analysts' own sheets: each is read right, or gets a warning. The expected values are worked by hand."""

import pytest

from ordc.dispatch.fleets.reading import read_fleet_file


@pytest.mark.parametrize(
    ("text", "field", "expected"),
    [
        ("MW,Heat rate,Gas Price ($/MMBtu),O&M ($/MWh)\n1,7,4,3", "energy_offer", [31]),
        ("MW,Heat rate,Price ($/MMBtu),Non-fuel VOM\n1,7,4,3", "energy_offer", [31]),
        ("MW,Heat rate,Fuel price ($/therm)\n1,7,0.4", "energy_offer", [28]),
        ("MW,Heat rate (kcal/kWh),Fuel price ($/GJ)\n1,2000,5", "energy_offer", [41.84]),
        ("MW,cost,Outage MW\n100,2,40", "capacity_mw", [60]),
        ("MW,cost,Summer Derate (%)\n100,2,10", "capacity_mw", [90]),
        ("MW,cost,Availability\n100,2,Available\n50,2,Unavailable", "capacity_mw", [100, 0]),
        ("MW,cost,ramp_mw_h\n100,2,60", "ramp_mw_per_min", [1]),
        ("MW,cost,10-min ramp (MW)\n100,2,60", "ramp_mw_per_min", [6]),
        ("PMAX,cost,RAMP_10,GEN_STATUS\n9,2,5,1\n9,2,0,1\n9,2,1,-1", "ramp_mw_per_min", [0.5, None]),
        ("max_p_mw,min_p_mw,cost\n100,30,2", "min_mw", [30]),
        ("MW,cost,State\n1,2,Retired\n5,2,Operating", "capacity_mw", [5]),
        ("MW,cost,State\n1,2,OK\n5,2,OS", "capacity_mw", [1, 5]),
        ("MW,cost,Op Status\n1,2,Retired 2021\n5,2,OPR\n7,2,Extended outage", "capacity_mw", [5]),
        ("MW,cost,Sign\n1,2,ok", "capacity_mw", [1]),
        ("Resource,Existing_Cap_MW,cost,FLEX\nA,5,2,0\nB,7,0,1", "name", ["A"]),
        ("Unit,MW,cost\nCoal fleet,1,20\nHydro fleet,2,5\nGas fleet,3,30", "capacity_mw", [1, 2, 3]),
        ("Unit,MW,cost\nA,1,20\nB,1,20\n,2,40", "capacity_mw", [1, 1]),
        ("Bus,Gen ID,MW,cost\n1,1,5,2\n2,1,5,2", "name", ["1 (row 2)", "1 (row 3)"]),
        ("MW,cost,Planned Derate Year\n100,2,2030", "capacity_mw", [100]),
        ("Unit,MW,cost\nA,1,2\nB,2,2\nTotal North,3,\nC,5,2\nSouth total,5,2", "name", ["A", "B", "C"]),
        (
            "Pmax,Pmin,Seg1 MW,Seg1 $/MWh,Seg2 MW,Seg2 $/MWh\n300,50,100,20,150,30",
            "offer_blocks",
            [((150, 20), (300, 30))],
        ),
    ],
)
def test_other_spellings_and_units_are_read_with_no_warning(text, field, expected):
    file = read_fleet_file(text)
    assert [getattr(unit, field) for unit in file.units] == expected
    assert file.warnings == ()


@pytest.mark.parametrize(
    ("text", "warning", "capacities"),
    [
        ("MW,cost,Status\n1,2,on\n3,2,testing", '"testing" under "Status" is no status', [1, 3]),
        ("Unit,MW,cost\nA,1,2\nB,2,2\nAll gas,3,2\nAll Saints,9,2", "may be totals", [1, 2, 3, 9]),
        ("Unit,Fuel,MW,cost\nA,Gas,1,2\nB,Gas,2,2\nGas,,3,2", "may be totals", [1, 2, 3]),
        ("MW,cost,FOR\n1,2,low", '"FOR" is not used, since it cannot be read', [1]),
        ("MW,cost,Derate\n100,2,0.9\n50,2,1", "the share that is available", [90, 50]),
        ("MW,cost,Derate factor\n100,2,0.1\n50,2,0", "the share that is lost", [90, 50]),
        ("MW,cost,Notes\n1,2,retired 2020", "count as in service", [1]),
        ("MW,cost,Retirement year\n1,2,2015", "No date leaves a unit out", [1]),
        ("MW,cost,Number of units\n1,2,10", "A row counts once", [1]),
        ("MW,cost,Ramping\n1,2,10", "fleet_column_ramp", [1]),
        ("p_nom,marginal_cost,marginal_cost_quadratic\n1,2,0.1", "Offers are flat", [1]),
        ("MW,Heat rate,Fuel price,CO2 cost\n1,7,4,10", '"CO2 cost" is not used', [1]),
        ("MW,Heat rate,Fuel price,Variable cost\n1,7,4,31", "may include it", [1]),
        ("MW,Heat rate,Price\n1,7,4", "If it is the fuel's", [1]),
        ("MW,efficiency,fuel_cost\n1,0.5,20", "names no unit", [1]),
        ("MW,MW1,Price1,MW2,Price2\n400,100,20,200,30", "may be widths", [400]),
        ("Unit,Fuel,MW,cost\nWind 1,Renewable,1,0", "no availability", [1]),
    ],
)
def test_what_may_make_the_price_wrong_gets_a_warning_and_no_refusal(text, warning, capacities):
    file = read_fleet_file(text)
    (given,) = file.warnings
    assert warning in given
    assert [unit.capacity_mw for unit in file.units] == capacities
