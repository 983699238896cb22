"""Fleets that are easy to misread, through `ordc clear`. The files have real headers over made-up rows."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ordc.dispatch.fleets.keys import FleetKeys
from ordc.dispatch.fleets.reading import read_fleet_file
from ordc.io.question import Question

CASES = Path(__file__).parents[2] / "cases"
SMALL_PJM = ("--market", "pjm", "--set", "spinning_mw=50", "--set", "ten_minute_mw=100")


def read(source, **keys):
    return read_fleet_file(source, keys=FleetKeys(**keys))


@pytest.mark.parametrize(
    ("name", "load_mw", "setting", "price", "warning"),
    [
        ("named-total.csv", 300, "", 30 + 850 + 300, "may be totals"),
        ("row-per-year.csv", 2500, "fleet_rows=year=2030", 20, None),
        ("shedding-unit.csv", 1960, "", 1760, "as load shedding"),
        ("genx-min-share.csv", 1200, "fleet_fuel_prices=coal=2;gas=4", 1, None),
        ("pudl-codes.csv", 1960, "fleet_offers=other=30", 1730, "Wind and solar with no availability"),
        (
            "repeated-names.csv",
            2000,
            "fleet_offers=Nuclear=8;Hydro=1;Hard Coal=25;Natural Gas=40",
            40,
            "share a name",
        ),
        ("ercot-offer-curves.csv", 1500, "fleet_rows=Hour Ending=17", 31, None),
        ("short-cost-headers.csv", 1200, "", 30, '"AvgOpCost" is not used'),
        ("placeholder.csv", 1200, "fleet_offers=Coal=20;Gas=35", 35, 'below zero: "Birch CC b"'),
        ("ticked-online.csv", 4000, "", 60, 'read as offline: 1 unit, 2,500 MW ("C")'),
        ("eford-under-1.csv", 4000, "", 60, "read as 90%. If it is 0.9%"),
        ("dash-units.csv", 4000, "", 60, None),
        ("start-hmm.xlsx", 4000, "", 60, None),
    ],
)
def test_the_price_and_its_warning(ordc_command, name, load_mw, setting, price, warning):
    flags = (
        "--fleet",
        CASES / f"fleet-{name}",
        "--load-mw",
        load_mw,
        *(("--set", setting) if setting else ()),
    )
    result = json.loads(ordc_command("clear", *SMALL_PJM, *flags, "--format", "json").out)
    assert result["energy_price"] == pytest.approx(price, abs=0.01)
    assert warning in " ".join(result["warnings"]) if warning else not result["warnings"]


@pytest.mark.parametrize(
    ("source", "first"),
    [
        (CASES / "fleet-row-per-year.csv", "year=2025"),
        (CASES / "fleet-ercot-offer-curves.csv", "Hour Ending=17"),
        ("name,Scenario,MW,cost\nA,Low,1,2\nB,Low,1,2\nA,High,1,3", "Scenario=Low"),
        ("name,Fuel case,MW,cost\nA,Low,1,2\nB,Low,1,2\nA,High,1,3\nB,High,1,3", "Fuel case=Low"),
        ("technology,Year,MW,cost\ngas,2025,1,2\ncoal,2025,1,2\ngas,2030,2,2\ncoal,2030,3,2", "Year=2025"),
        (
            "Plant,Season,MW,cost\nOak,Summer,1,2\nElm,Summer,1,2\nOak,Winter,2,2\nElm,Winter,2,2",
            "Season=Summer",
        ),
        (
            "plant_id,generator_id,report_date,MW,cost\n"
            + "".join(f"{p},1,{y}-01-01,5,2\n" for y in (2020, 2021) for p in (7, 8)),
            "report_date=2020-01-01",
        ),
    ],
)
def test_units_that_come_again_are_asked_about(source, first):
    with pytest.raises(Question, match=f'--set "fleet_rows={first}"') as caught:
        read(source)
    *some, every = (len(read(source, fleet_rows=rows).units) for rows in caught.value.choices)
    assert sum(some) == every


def test_a_year_of_building_is_no_reason_to_ask():
    assert (
        len(read("name,year,MW,cost\nA,1980,1,2\nA,1985,1,2\nB,1990,1,2\nC,1991,1,2\nD,1999,1,2").units) == 5
    )


@pytest.mark.parametrize(
    "row", ["load shedding,x,inf,2000", "n1 load,load,1e9,1e5", "Unserved energy,,9000,5000"]
)
def test_load_shedding_is_no_unit(row):
    assert [unit.name for unit in read(f"name,carrier,p_nom,marginal_cost\nA,gas,5,2\n{row}").units] == ["A"]


@pytest.mark.parametrize("row", ["B,,3,0", "B,TBD,3,0", "B,-999,3,0", "B,5,cheap,0", "B,5,3,?"])
def test_one_unreadable_row_is_left_out_and_named(row):
    file = read(f"name,MW,cost,min\nA,1,2,0\n{row}\nC,1,2,0")
    (warning,) = file.warnings
    assert (
        [unit.name for unit in file.units] == ["A", "C"] and '"B"' in warning and warning.level == "warning"
    )


@pytest.mark.parametrize(
    ("text", "field", "expected", "warning"),
    [
        ("MW,cost,In service\n1,2,✓\n5,2,", "capacity_mw", [1], "read as out of service"),
        ("MW,cost,Available?\n1,2,x\n5,2,", "capacity_mw", [1], "read as out of service"),
        ("MW,cost,Operating\n1,2,Y\n5,2,N", "capacity_mw", [1, 5], "fleet_column_active"),
        ("name,MW,cost\nWool Shed,1,2\nDummy,9999,9000", "capacity_mw", [1, 9999], "stands for shed load"),
        ("MW,cost,online\n1,2,yes\n5,2,", "online", [True, True], "read as online"),
        ("MW,cost,EFORd\n1,2,1.5\n5,2,0.5", "outage_rate", [0.015, 0.005], "read as percent"),
        ("MW,cost,Status,DevStatus\n1,2,on,Existing\n5,2,on,Planned", "capacity_mw", [1], None),
        ("MW,cost,Status,DevStatus\n1,2,on,A\n5,2,on,B", "capacity_mw", [1, 5], '"DevStatus" is not used'),
        ("MW,VarOM,HtRt,FuelPrc,DispCost\n1,2,7,3,23", "energy_offer", [2], '"DispCost" is not used'),
        ("MW,cost,online,Start time\n---,---,---,---\n1,2,no,0:10", "start_minutes", [10], None),
    ],
)
def test_others_of_those_kinds(text, field, expected, warning):
    file = read(text)
    assert [getattr(unit, field) for unit in file.units] == expected
    assert warning in " ".join(file.warnings) if warning else not file.warnings


def test_a_fleet_can_be_read_for_its_capacity_alone():
    file = read_fleet_file("name,MW,FOR,Price (EUR/GJ)\nA,100,0.05,dear", needs_offers=False)
    assert [(unit.capacity_mw, unit.outage_rate) for unit in file.units] == [
        (100, 0.05)
    ] and not file.warnings


@pytest.mark.parametrize(
    ("encoding", "arguments", "expected"),
    [
        (
            "cp1252",
            ("clear", *SMALL_PJM, "--fleet", CASES / "fleet-macron.csv", "--load-mw", 4000),
            "Kilauea",
        ),
        ("ascii", ("explain", "miso", "--at", 100), "-"),
    ],
)
@pytest.mark.slow
def test_output_is_written_under_any_encoding(encoding, arguments, expected):
    command = [sys.executable, "-m", "ordc", *map(str, arguments)]
    run = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding}, check=True
    )
    assert expected in run.stdout.decode(encoding, "replace") and b"?" not in run.stdout


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("id,year,capacity,cost|1,2025,100,1|2,2025,200,2|3,2030,100,1|4,2030,200,3", "fleet_rows=year=2025"),
        ("name,capacity,cost|A,600,20|B,700,35|C,400,60|dummy,1500,10000", '"dummy" is dear'),
        ("name,capacity,cost,MSL|A,600,20,300|B,700,35,0", '"MSL" is not used'),
        ("name,capacity,cost,DateOut|A,600,20,2015|B,700,35,", '"DateOut" is not used'),
        ("name,capacity,cost,FUELG1|A,600,20,SUB|B,700,0,WND", "Wind and solar with no availability"),
        ("name,capacity,HeatRt,FuelPr,VOM|A,600,9000,2,3|B,700,7000,4,2", 'Not used: "HeatRt", "FuelPr"'),
        ("name,capacity,fuel cost ($/MWh),CO2 ($/MWh)|A,600,20,9|B,700,28,4", '"CO2 ($/MWh)" is not used'),
        ("name,capacity,cost|A,600,20|B,9999999,35", '"capacity" may be a placeholder for "B"'),
        ("name,capacity,cost|A,600,20|B,700,-999", '"cost" may be a placeholder for "B"'),
        ("name,capacity,cost,committed|A,600,20,ON|B,700,35,", "empty cells were read as online"),
    ],
)
def test_a_guess_that_can_move_the_price_is_a_warning(table, warning):
    assert warning in " ".join(read(table.replace("|", "\n")).warnings)


@pytest.mark.parametrize(
    "table",
    [
        "name,capacity,cost,op_stat|A,600,20,OP|Old,500,10,RE|B,700,35,OP",
        "name,year,capacity,cost|A,1985,600,20|B,1999,700,35",
    ],
)
def test_only_the_real_units_are_kept_with_no_warning(table):
    file = read(table.replace("|", "\n"))
    assert ([unit.name for unit in file.units], file.warnings) == (["A", "B"], ())


def test_a_minimum_stable_factor_is_a_share_of_capacity():
    (unit,) = read("name,capacity,cost,Min Stable Factor\nA,600,20,50").units
    assert unit.min_mw == 300


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("name,capacity,cost|A,600,20|B,700,35|Total ERCOT,1300,28", "AB"),
        ("name,zone,capacity,cost|A,N,600,20|Total N,N,600,20|B,S,700,35|Total S,S,700,35", "AB"),
        ("name,type,capacity,cost|A,ST,5,2|B,ST,7,4|Total ST,ST,12,3|C,CT,1,8|Total CT,CT,1,8", "ABC"),
        ("name,capacity,cost|A,100,10|B,100,20|Total Bayport,200,30", ["A", "B", "Total Bayport"]),
    ],
)
def test_a_named_total_is_left_out_if_it_sums_the_market_zone_or_type_that_it_names(table, names):
    file = read(table.replace("|", "\n"))
    assert [unit.name for unit in file.units] == list(names) and "totals" in str(file.warnings + file.notes)
