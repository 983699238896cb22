"""Fleets as their publishers and analysts lay them out. The headers are real, and the rows made up."""

import io
import random
import re

import pytest
import xlsxwriter

from ordc import InputError
from ordc.dispatch import Unit, read_fleet
from ordc.dispatch.fleet import fleet_text
from ordc.dispatch.fleets.keys import FleetKeys
from ordc.dispatch.fleets.reading import read_fleet_file
from ordc.views.link import Link

PYPSA = """\
name,bus,p_nom,p_nom_extendable,p_min_pu,p_max_pu,sign,carrier,marginal_cost,active,efficiency,committable,\
ramp_limit_up,p_nom_opt
Coal,1,600,False,0.4,0.9,1,coal,25,True,0.35,True,0.3,600
New gas,1,0,True,0,1,1,OCGT,60,True,0.4,False,,250
Old gas,1,300,False,0,1,1,OCGT,70,False,0.3,False,,0
Ridge,2,200,False,0,1,1,onwind,,True,1,False,,200
Shedding,2,1e9,False,0,1,0.001,load,100,True,1,False,,1e9
"""
RTS_GMLC = """\
GEN UID,Bus ID,Gen ID,Unit Type,Fuel,MW Inj,PMax MW,PMin MW,Ramp Rate MW/Min,Start Time Cold Hr,\
Start Time Hot Hr,FOR,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,Output_pct_2,Output_pct_3,HR_avg_0,\
HR_incr_1,HR_incr_2,HR_incr_3,VOM
1_CT_1,1,1,CT,NG,40,50,20,4,1,0.25,0.03,4,0.4,0.7,1,NA,13000,7000,8000,NA,2
2_NUCLEAR_1,2,1,NUCLEAR,Nuclear,400,400,396,20,9999,9999,0.12,0.8,0.99,0.995,1,NA,10000,0,0,NA,0
3_SYNC_COND_1,3,1,SYNC_COND,Sync_Cond,0,0,0,0,0,0,0,0,0,0,0,NA,0,0,0,NA,0
4_PV_1,4,1,PV,Solar,0,90,0,90,0,0,0,0,0,0,0,NA,0,0,0,NA,0
5_STORAGE_1,5,1,STORAGE,Storage,0,30,0,30,0,0,0,0,0,0,0,NA,0,0,0,NA,0
"""
GENX = """\
Resource,Zone,Model,New_Build,Existing_Cap_MW,Max_Cap_MW,Min_Cap_MW,Var_OM_Cost_per_MWh,\
Heat_Rate_MMBTU_per_MWh,Fuel,Cap_Size,Ramp_Up_Percentage,Min_Power,Reg_Cost,region
gas_cc,1,1,0,600,-1,0,3.5,7,MA_NG,250,0.6,0.4,0,MA
gas_cc,2,1,0,300,-1,0,3.5,8,CT_NG,250,1,0.5,0,CT
new_ct,2,1,1,0,-1,0,5,10,CT_NG,100,1,0.2,0,CT
onshore_wind,1,1,0,120,-1,0,0.1,9.1,None,0,1,0,0,MA
"""
GENX_VRE = "Resource,Zone,Num_VRE_Bins,Existing_Cap_MW,Var_OM_Cost_per_MWh\nMA_solar_pv,1,1,400,0\n"
EIA_HEADER = [
    *("Entity Name", "Plant ID", "Plant Name", "Balancing Authority Code", "Generator ID"),
    *("Nameplate Capacity (MW)", "Net Summer Capacity (MW)", "Net Winter Capacity (MW)", "Technology"),
    *("Energy Source Code", "Status", "Time from Cold Shutdown to Full Load"),
]
STANDBY = "(SB) Standby/Backup: available for service but not normally used"
EIA_ROWS = [
    ["Total", 1, "Oak", "ERCO", 1, 520, 500, 510, "Nuclear", "NUC", "(OP) Operating", "OVER"],
    ["A", 1, "Oak", "ERCO", "GT2", 60, 50, 55, "Petroleum Liquids", "DFO", STANDBY, "10M"],
    ["A", 2, "Elm", "ERCO", 1, 80, " ", " ", "Onshore Wind Turbine", "WND", "(OP) Operating", ""],
    ["A", 3, "Ash", "ERCO", 1, 90, 85, 85, "Petroleum Liquids", "DFO", "(OA) Out of service but due", "1H"],
    ["A", 3, "Ash", "ERCO", 2, 90, 85, 85, "Petroleum Liquids", "DFO", "(OS) Out of service", "12H"],
    *(["B", n, f"Fir {n}", "PJM", 1, 9, 8, 9, "Nuclear", "NUC", "(OP) Operating", ""] for n in range(5001)),
]


def read(source, **keys):
    return read_fleet_file(source, keys=FleetKeys(**keys))


@pytest.fixture(scope="module")
def eia():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for title, rows in (("Operating", EIA_ROWS), ("Planned", EIA_ROWS[:1]), ("Retired", EIA_ROWS[:2])):
            sheet = book.add_worksheet(title)
            lines = [[f"Inventory of {title} Generators"], [], EIA_HEADER, *rows, [], ["NOTES: Preliminary."]]
            for number, line in enumerate(lines):
                sheet.write_row(number, 0, line)
    return file.getvalue()


@pytest.mark.parametrize(
    ("text", "keys", "units", "notes", "warnings"),
    [
        (
            PYPSA,
            {},
            [Unit("Coal", 540, 25, "", 240, 3), Unit("New gas", 250, 60), Unit("Ridge", 200, 0)],
            ['"active" is "False": 1 unit, 300 MW', '600 MW ("Coal") to 540 MW', "hourly", '"efficiency"'],
            ['no availability.* 200 MW \\("Ridge"\\)'],
        ),
        (
            RTS_GMLC,
            {},
            [
                Unit(
                    *("1_CT_1", 50, 30, "", 20, 4),
                    start_minutes=60,
                    offer_blocks=[(35, 30), (50, 34)],
                    outage_rate=0.03,
                ),
                Unit("2_NUCLEAR_1", 400, 8, "", 396, 20, outage_rate=0.12),
                Unit("4_PV_1", 90, 0, "", 0, 90, start_minutes=0, outage_rate=0),
                Unit("5_STORAGE_1", 30, 0, "", 0, 30, start_minutes=0, outage_rate=0),
            ],
            ["HR_incr", '"3_SYNC_COND_1"', 'not used: "Bus ID", "Gen ID", "MW Inj"'],
            ["no availability.* 90 MW", "Storage.* 30 MW"],
        ),
        (
            GENX,
            {"fleet_fuel_prices": "MA_NG=3", "fleet_availability": "wind=25%"},
            [
                Unit("gas_cc (row 2)", 600, 24.5, "1", 240, 6),
                Unit("gas_cc (row 3)", 300, 3.5, "2", 150, 5),
                Unit("onshore_wind", 30, 0.1, "1", 0, 2),
            ],
            ['is 0: "new_ct"', "× fleet_fuel_prices", "a share of capacity an hour"],
            ["1 unit.*no fuel price.*fleet_fuel_prices=CT_NG="],
        ),
        (GENX_VRE, {}, [Unit("MA_solar_pv", 400, 0, "1")], ["alone"], ["leave out fuel", "no availability"]),
    ],
    ids=["PyPSA", "RTS-GMLC", "GenX", "GenX's Vre.csv"],
)
def test_a_published_layout(text, keys, units, notes, warnings):
    file = read(text, **keys)
    assert list(file.units) == units
    assert [note for note in notes if note not in " ".join(file.notes)] == []
    with pytest.warns(UserWarning) as caught:
        assert read_fleet(text, **keys) == file.units
    assert len(caught) == len(warnings)
    for given, pattern in zip(file.warnings, warnings, strict=True):
        assert re.search(pattern, given)
    assert read(fleet_text(file.units)).units == file.units


@pytest.mark.slow
def test_eia_860m_asks_for_rows_and_then_for_offers(eia):
    with pytest.raises(InputError, match=r'"Operating" has 5,004 units.*"PJM".*Authority Code=ERCO"'):
        read(eia)
    rows = {"fleet_rows": "balancing authority code=erco"}
    with pytest.raises(InputError, match=r'"Operating" has no offers\. Add a column.*fleet_offers=Nuclear='):
        read(eia, **rows)
    file = read(eia, **rows, fleet_offers="Nuclear=10; wind=0; other=150")
    assert file.units == (
        Unit("Oak 1", 500, 10),
        Unit("Oak GT2", 50, 150, online=False, start_minutes=10),
        Unit("Elm 1", 80, 0),
    )
    assert '2 units, 170 MW ("Ash 1", "Ash 2")' in " ".join(file.notes)


@pytest.mark.parametrize(
    ("headers", "cells", "field", "value"),
    [
        ("Max Capacity (MW),cost", "120,5", "capacity_mw", 120),
        ("Installed capacity [kW],SRMC ($/kWh)", "120000,0.05", "capacity_mw", 120),
        ("Nameplate GW,cost,Availability (%)", "1.2,5,90", "capacity_mw", 1080),
        ("MW,cost,Availability", "200,5,90%", "capacity_mw", 180),
        ("MW,cost,Available (%)", "200,5,90", "capacity_mw", 180),
        ("MW,cost,Available", "200,5,no", "capacity_mw", 0),
        ("MW,cost,Available MW", "200,5,150", "capacity_mw", 150),
        ("MW,cost,Derate (%)", "200,5,10", "capacity_mw", 180),
        ("MW,cost,Derate (MW)", "200,5,10", "capacity_mw", 190),
        ("MW,cost,Derate factor", "200,5,0.9", "capacity_mw", 180),
        ("MW,cost,Min load (%)", "200,5,40", "min_mw", 80),
        ("MW,cost,Min (%)", "200,5,40%", "min_mw", 80),
        ("MW,cost,Min stable level", "200,5,40%", "min_mw", 80),
        ("MW,cost,Pmin (p.u.)", "200,5,0.4", "min_mw", 80),
        ("MW,cost,Min_Power", "200,5,40", "min_mw", 40),
        ("MW,cost,Ramp (MW/h)", "200,5,120", "ramp_mw_per_min", 2),
        ("MW,cost,Ramp rate MW per hour", "200,5,120", "ramp_mw_per_min", 2),
        ("MW,cost,ramp_mw_per_hr", "200,5,120", "ramp_mw_per_min", 2),
        ("MW,cost,Ramp (MW/5 min)", "200,5,10", "ramp_mw_per_min", 2),
        ("MW,cost,Ramp (%/min)", "200,5,5", "ramp_mw_per_min", 10),
        ("MW,cost,Ramp (%/min)", "200,5,1", "ramp_mw_per_min", 2),
        (
            "MW,Heat rate (Btu/kWh),Fuel price ($/MMBtu),Variable O&M ($/MWh)",
            "1,7000,$3,2",
            "energy_offer",
            23,
        ),
        ("MW,heat_rate_mmbtu_per_mwh,fuel_cost_per_mmbtu", "1,7,3", "energy_offer", 21),
        ("MW,Heat rate,Fuel ($/MMBtu)", "1,7,3", "energy_offer", 21),
        ("MW,Heat rate (kJ/kWh),Fuel price ($/GJ)", "1,8000,3", "energy_offer", 24),
        ("MW,Efficiency (%),Fuel price ($/MWh)", "1,50,20", "energy_offer", 40),
        ("Pmax,Heat rate,Fuel price", "MW,kJ/kWh,$/GJ\n1,8000,3", "energy_offer", 24),
        ("Pmax,cost,Ramp", "MW,$/MWh,MW/h\n200,5,120", "ramp_mw_per_min", 2),
        ("MW,cost,Min,Availability", "GW,-,%,%\n1,5,40,90", "min_mw", 400),
        ("MW,Fuel cost ($/MWh),VOM", "1,20,3", "energy_offer", 23),
        ("MW,Offer,Heat rate,Fuel price", "1,50,7,3", "energy_offer", 50),
        ("MW,MW1,Price1,MW2,Price2", "100,40,20,100,30", "offer_blocks", ((40, 20), (100, 30))),
        (
            "MW,Block 1 MW,Block 1 price ($/MWh),Block 2 MW,Block 2 price ($/MWh)",
            "100,40,20,60,30",
            "offer_blocks",
            ((40, 20), (100, 30)),
        ),
        ("MW,cost,Status,Start time (h)", "1,5,Standby,0.25", "start_minutes", 15),
        ("MW,cost,Status,Start time", "1,5,Off-line,10 min", "online", False),
        ("MW,cost,Committed,Start (min)", "1,5,0,10", "online", False),
        ("MW,cost,EFORd (%)", "1,5,7.5", "outage_rate", 0.075),
        ("MW,cost,EFORd (%)", "1,5,0.5%", "outage_rate", 0.005),
    ],
)
def test_an_analysts_spellings_and_units(headers, cells, field, value):
    assert getattr(read(f"{headers}\n{cells}\n").units[0], field) == value


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("Size,cost\n1,2", {}, 'The row has "Size", "cost". Name the right one as fleet_column_capacity'),
        ("MW,Dollars\n1,2", {}, "has no offers. Add a column.*fleet_column_offer"),
        ("MW,cost\n1,2", {"fleet_column_min": "Least"}, 'no column is headed "Least"'),
        ("MW,Heat rate,Fuel\n1,7,NG", {}, "heat rates, but no fuel prices.*fleet_fuel_prices=NG="),
        ("MW,Heat rate,Fuel\n1,7,NG", {"fleet_fuel_prices": "Gas=3"}, 'fuel "Gas". There are "NG"'),
        ("MW,Heat rate,Fuel price\n1,7,3\n1,7000,3", {}, "row 2: .* no heat rate in Btu/kWh"),
        ("MW,Heat rate (MMBtu/MWh),Fuel price\n1,7000,3", {}, "no heat rate in MMBtu/MWh"),
        ("MW,Heat rate,Fuel price\n1,7,3\n1,,3", {}, 'row 3: "Heat rate" has no value'),
        ("MW,Heat rate,Fuel price ($/ton)\n1,7,40", {}, "cannot be converted"),
        ("MW,cost,Ramp (%)\n1,2,5", {}, "does not say in what time"),
        ("MW,cost,Availability\n500,2,450", {}, r"put \(MW\) in its header"),
        ("MW,cost,Status\n1,2,retired", {}, "no unit left"),
        ("MW,cost,Online,Start time\n1,2,no,10", {}, "names no unit"),
        ("MW,MW1,Price1,MW2,Price2\n100,40,20,100,10", {}, "row 2: .*must not fall"),
        ("name,MW,cost\nA,1,2\nB,,3\nC,,3", {}, "row 3: MW has no value"),
        ("name,MW,cost\nA,1,2\nB,1,", {}, 'row 3: "cost" has no value'),
    ],
)
def test_what_is_missing_or_ambiguous_is_named(text, keys, message):
    with pytest.raises(InputError, match=message):
        read(text, **keys)


@pytest.mark.parametrize(
    ("row", "is_unit"),
    [
        *((f"{name},,300,", False) for name in ("Subtotal", "Sub-total", "TOTAL:", "Grand Total", "Sum")),
        *((f"{name},,300,25", False) for name in ("Gas subtotal", "Total gas", "ERCOT total")),
        (",Total,999,25", False),
        (",,350,25", False),
        ("Total thermal,,999,", False),
        ("Coal units,,,", False),
        ("Weighted average,,150,25", False),
        ("Total - Hydro,,70,25", False),
        ("Total Gas CT 1,gas,300,25", True),
        ("Total Energies CC,gas,300,25", True),
        ("TotalEnergies Solar,,300,25", True),
        ("Total Port Arthur,gas,120,25", True),
        ("Summit,gas,300,25", True),
        ("Refinery,Total,120,25", True),
    ],
)
def test_totals_are_no_units_but_a_plant_may_be_named_total(row, is_unit):
    file = read(f"name,fuel,MW,cost\nA,gas,100,20\nB,gas,200,30\n{row}\nC,coal,50,10\n")
    assert len(file.units) == 3 + is_unit
    assert any(note.startswith("Left out as") for note in file.notes) != is_unit


@pytest.mark.parametrize("row", ["Total ERCOT,", ",", "All,", "North,Total", "gas,"])
def test_a_row_that_may_be_a_total_is_kept_with_a_warning(row):
    file = read(f"name,fuel,MW,cost\nA,gas,100,20\nB,gas,200,30\n{row},300,25\nC,coal,50,10\n")
    assert len(file.units) == 4 and "may be totals: 1 unit, 300 MW" in file.warnings[0]


def test_every_unused_column_is_named():
    extras = [f"Extra {letter}{n}" for letter in "ab" for n in range(60)]
    file = read(",".join(["MW", "cost", *extras]) + "\n1,2" + ",x" * 120)
    assert all(f'"{header}"' in file.notes[-1] for header in extras)


def test_any_units_come_back_from_their_text():
    draw = random.Random(14)
    units = []
    for n in range(200):
        mw, price = draw.uniform(1, 900), draw.uniform(-20, 90)
        ends = sorted(draw.uniform(0.1, mw) for _ in range(draw.randrange(4)))
        more = {
            "online": draw.random() < 0.7,
            "start_minutes": draw.choice([None, 0, draw.uniform(0, 600)]),
            "outage_rate": draw.choice([None, draw.random()]),
            "offer_blocks": [(end, price + step) for step, end in enumerate(ends)],
        }
        units.append(Unit(f"G{n}", mw, price, min_mw=draw.uniform(0, mw), **more))
    assert list(read(fleet_text(units)).units) == units


def test_the_largest_fleet_fits_its_key():
    blocks = [(n / 3, n / 7) for n in range(1, 21)]
    unit = Unit("N" * 200, 10, 1 / 7, "Z" * 200, products=["P" * 199] * 10, offer_blocks=blocks)
    text = fleet_text([unit] * 5000)
    assert Link().replace(fleet=text).value("fleet") == text.strip()
