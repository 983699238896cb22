"""Curves from CSV, Excel and pasted cells."""

import io
from pathlib import Path

import numpy as np
import pytest

from ordc import Curve, InputError, Scenario, compare
from ordc.designs import open_design, open_designs
from ordc.designs.files import designs_in
from ordc.io.writer import write_csv, write_xlsx
from ordc.markets import RULE_SETS
from ordc.views.compare.results import breakpoints

BASE = Scenario()
STEPS = Curve.from_steps([(500, 5000), (1500, 1250.5), (3000, 300)])
# The layout of ERCOT's report NP4-212, with made-up figures.
POSTED = """DeliveryDate,HourEnding,ASType,DemandCurvePoint,Quantity,Price,RepeatedHourFlag
11/01/2026,02:00,ECRS,1,0,70,Y
11/01/2026,02:00,ECRS,2,10,70,Y
11/01/2026,02:00,ECRS,1,0,80,N
11/01/2026,02:00,ECRS,2,10,80,N
11/01/2026,01:00,ECRS,1,0,5000,N
11/01/2026,01:00,ECRS,2,100,5000,N
11/01/2026,01:00,ECRS,3,200,1000,N
11/01/2026,01:00,REGUP,1,0,9000,N
11/01/2026,01:00,REGUP,2,400,9000,N
11/01/2026,01:00,REGDN,1,0,5000,N
11/01/2026,01:00,REGDN,2,400,5000,N
"""


def curve_in(content, pick=""):
    (design,) = designs_in(content, "c.csv" if isinstance(content, bytes) else "", pick)
    return design.premium(BASE)


@pytest.mark.parametrize(
    "content",
    [
        b"reserve,price\n500,5000\n1500,1250.5\n3000,300\n",
        b'My proposal\n\nPrice ($/MWh),Reserve (GW)\n$300,3\n"$5,000",0.5\n\n"$1,250.50",1.5\n',
        "RESERVE MW;Premium\r\n500;5.000\r\n1.500;1.250,5\r\n3.000;300\r\n".encode("utf-16"),
        b"MW,$/MWh\n500,5000\n1500,1250.5\n3000,300\n4000,0\n",
        b"market,up_to_mw,price\nmine,500,5000\nMINE,1500,1250.5\nmine,3000,300\n",
        "500\t5000\n1500\t1250.5\n3000\t300",
    ],
)
def test_each_price_holds_up_to_its_mw(content):
    assert curve_in(content) == STEPS


def test_the_note_says_how_the_table_was_read():
    (design,) = designs_in(b"Reserve (GW);Price\n0;900\n0,5;800\n", "mine.csv", "ends")
    assert (design.id, design.name, design.source.mark) == ("mine", "mine", "design")
    for words in (
        "semicolons",
        "decimal mark",
        "by 1,000",
        "holds up to its MW",
        "0 MW is a step of no width",
    ):
        assert words in design.source.note


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_our_breakpoint_export_comes_back_as_the_same_curves(suffix, tmp_path):
    for ids in (list(RULE_SETS)[:13], list(RULE_SETS)[13:]):
        result = compare(Scenario(markets=ids))
        with (tmp_path / f"all{suffix}").open("wb") as file:
            write_csv(breakpoints(result), file) if suffix == ".csv" else write_xlsx(
                [breakpoints(result)], file
            )
        designs = open_designs(tmp_path / f"all{suffix}")
        assert [design.id for design in designs] == [f"all-{name}" for name in ids]
        reserves = np.arange(0, 10000, 5.0)
        for design, curve in zip(designs, result.curves.values(), strict=True):
            assert design.premium(BASE)(reserves) == pytest.approx(curve(reserves), abs=1e-6)


def test_one_of_several_curves_is_named_after_the_path(tmp_path):
    with (tmp_path / "all.csv").open("wb") as file:
        write_csv(breakpoints(compare()), file)
    with pytest.raises(InputError, match=r'7 curves.*"all.csv#ercot"'):
        open_design(tmp_path / "all.csv")
    design = open_design(f"{tmp_path}/all.csv#PJM")
    assert (design.id, design.premium(BASE)) == ("all", BASE.market("pjm").premium(BASE))
    with pytest.raises(InputError, match=r'no curve for "pjn"\. It has "ercot", "miso"'):
        open_design(f"{tmp_path}/all.csv#pjn")


def test_breakpoints_pasted_without_their_market_column_keep_slopes_and_jumps():
    pasted = "0\t900\n1000\t900\n1000\t200\n2000\t0"
    assert curve_in(pasted) == Curve.from_points([(1000, 900), (1000, 200), (2000, 0)])


def test_a_design_of_the_most_steps_survives_its_own_export():
    rows = "".join(f"{(n + 1) / 4},{30_000 - n}\n" for n in range(20_000))
    (design,) = designs_in(f"reserve,price\n{rows}".encode(), "big.csv")
    exported = io.BytesIO()
    write_csv(breakpoints(compare(Scenario(markets=[], designs=[design]))), exported)
    assert curve_in(exported.getvalue()) == design.premium(BASE)


def test_ercots_posted_products_lie_side_by_side_for_one_hour():
    (design,) = designs_in(POSTED.encode(), "posted.csv")
    assert design.premium(BASE)([400, 500, 550, 600, 601]).tolist() == [9000, 5000, 3000, 1000, 0]
    assert design.source.note.startswith('Warning: Of 3 times, the first was taken, "11/01/2026 01:00".')
    assert "Took ECRS, REGUP for 11/01/2026 01:00." in design.source.note
    assert [curve_in(POSTED, pick).peak for pick in ("2", "02:00", "11/01/2026 02:00 repeated")] == [
        80,
        80,
        70,
    ]


@pytest.mark.parametrize(("name", "flat_mw"), [("samples", 40), ("current", 345)])
def test_ercots_own_files(ercot_data, name, flat_mw):
    curve = open_design(ercot_data / f"np4-212-cd-history-{name}.csv").premium(BASE)
    assert curve([0, flat_mw, flat_mw + 1]).tolist() == [5050, 5050, 3353.06]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "reserve,price\n900,70\n\n500,60\n",
            "but row 2 has $70 at 900 MW, above the $60 at 500 MW in row 4",
        ),
        ("reserve,price\n500,70\n500,60\n", "row 2 and row 3 both end at 500 MW"),
        ("reserve;price\n1,500;700\n", 'row 2: "1,500" is ambiguous'),
        ("reserve,colour\n500,70\n", 'row 1: no column is headed "price"'),
        ("level,value\n500,70\n", "reserve and then price, need no header"),
        ("reserve,price\n500,70\n600,\n700,\n", "row 3: price has no value"),
        ("reserve,price\n500,70\n600,-5\n", "row 3: price must be a number from 0"),
        ("reserve,price\n1e9,70\n", "row 2: reserve must be a number from 0"),
        ("market,reserve,price\na,5,70\n,6,60\n", "row 3: market is empty"),
        ("market,reserve,price\n" + "".join(f"m{n},5,70\n" for n in range(21)), "has 21 markets"),
        ("reserve,price\n" + "1,1\n" * 20_001, "at most 20,000 steps and points; this one has 20,001"),
        ("reserve,price\n" + "1,1\n" * 500_000, "limit of 400,000 rows"),
        ("", "has no table"),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_table_is_named_with_its_row(text, message):
    with pytest.raises(InputError, match=r"^c\.csv") as refusal:
        curve_in(text.encode())
    assert message in str(refusal.value)


@pytest.mark.parametrize("days", [("01/01/2026", "12/31/2025"), ("1/1/26", "12/31/25")])
def test_the_earliest_posted_hour_is_found_across_a_new_year(days):
    rows = (
        f"{day},01:00,ECRS,{mw},{price}" for day, price in zip(days, (9, 7), strict=True) for mw in (0, 5)
    )
    assert curve_in("\n".join(["DeliveryDate,HourEnding,ASType,Quantity,Price", *rows])).peak == 7


def test_the_note_names_unused_columns_and_a_curve_that_may_be_in_gw():
    (design,) = designs_in("product,reserve,price\nspin,1,900\nnon-spin,3,800\n")
    assert 'Columns not used: "product".' in design.source.note and "ends at 3 MW" in design.source.note


def test_two_hours_through_gridstatus_are_never_merged():
    path = Path(__file__).parent / "samples" / "curve-two-hours.csv"
    first = open_design(path)
    assert first.premium(BASE)([900, 901]).tolist() == [15, 0]
    assert 'Of 2 times, the first was taken, "2025-12-06 01:00:00-06:00".' in first.source.note
    for pick in ("02:00", "2", "2025-12-06 02:00", "2025-12-06 02:00:00-06:00"):
        assert open_design(f"{path}#{pick}").premium(BASE)([1200, 1201]).tolist() == [15, 0]
    with pytest.raises(InputError, match='no curve for "06:00"'):
        open_design(f"{path}#06:00")


def two_curves(header, first, second):
    """Two curves that would make a valid one if merged. `first` ends at 900 MW and is listed last."""
    return f"{header},MW,Price\n{second},600,80\n{second},1200,10\n{first},500,90\n{first},900,20\n"


@pytest.mark.parametrize(
    ("header", "first", "second", "pick"),
    [
        ("HE", "9", "10", "10"),
        ("Hour Beginning", "9:00", "10:00", "10"),
        ("OPR_DT,OPR_HR", "2025-12-31,24", "2026-01-01,1", "1"),
        ("Date", "12/31/2025", "01/01/2026", "01/01/2026"),
        ("datetime_beginning_ept", "1/5/2026 11:00:00 AM", "1/5/2026 1:00:00 PM", "13:00"),
        ("INTERVALSTARTTIME_GMT", "2026-01-05T08:00:00-00:00", "2026-01-05T09:00:00-00:00", "09:00"),
        ("Valid from", "2026-01-05 08:00", "2026-01-05 08:05", "08:05"),
        ("Interval Start", "2026-11-01 01:00:00-05:00", "2026-11-01 01:00:00-06:00", "01:00 repeated"),
        ("Hour Ending,DSTFlag", "02:00,N", "02:00,Y", "2 repeated"),
        ("Hour Ending", "02", "02X", "2 repeated"),
        ("Hour Ending", "02:00", "02:00 DST", "02:00 DST"),
        ("market,Year", "pjm,2022", "pjm,2026", "pjm;2026"),
    ],
)
def test_the_earliest_time_is_taken_unless_another_is_named(header, first, second, pick):
    table = two_curves(header, first, second)
    assert curve_in(table) == Curve.from_steps([(500, 90), (900, 20)])
    assert curve_in(table, pick) == Curve.from_steps([(600, 80), (1200, 10)])


@pytest.mark.parametrize(
    "header", ["Reserve Zone", "ANC_REGION", "Product", "MARKET_RUN_ID", "Run", "Colour"]
)
def test_any_other_column_that_tells_curves_apart_is_asked_about(header):
    table = two_curves(header, "North", "South")
    with pytest.raises(InputError, match=f'a curve for each "{header}" ."South", "North".*"#{header}=South"'):
        curve_in(table)
    assert curve_in(table, "north") == Curve.from_steps([(500, 90), (900, 20)])


def test_a_time_and_a_zone_are_named_together():
    rows = (f"{hour},{zone},100,{hour * price}" for hour in (1, 2) for zone, price in (("N", 10), ("S", 7)))
    assert curve_in("\n".join(["hour,zone,MW,price", *rows]), "2; S").peak == 14


def test_a_repeated_hour_that_nothing_marks_is_refused():
    with pytest.raises(InputError, match="row 4: a second curve starts here"):
        curve_in("HE,AS Type,MW,Price\n2,RRS,0,90\n2,RRS,500,20\n2,RRS,0,90\n2,RRS,600,10\n")


def test_a_time_written_once_holds_for_every_row():
    assert curve_in("Date,MW,Price\n2026-01-01,500,90\n,900,20") == Curve.from_steps([(500, 90), (900, 20)])


CASES = Path(__file__).parents[1] / "cases"
THREE_STEPS = Curve.from_steps([(500, 5000), (1500, 2500), (3000, 850)])


def test_rows_from_zero_are_asked_about():
    path = CASES / "curve-from-zero.csv"
    with pytest.raises(
        InputError, match=r'points joined by straight lines, or the starts of steps.*"#starts"'
    ):
        open_design(path)
    assert open_design(f"{path}#starts").premium(BASE) == THREE_STEPS
    assert open_design(f"{path}#shape=points").premium(BASE)([0, 250, 2250]).tolist() == [5000, 3750, 425]
    with pytest.raises(InputError, match="row 3: the last step has no end"):
        curve_in("MW,price\n0,900\n500,300", "starts")


@pytest.mark.parametrize(
    ("content", "pick"),
    [
        ((CASES / "curve-from-to.csv").read_bytes(), ""),
        ("Min (GW),Max (GW),Penalty\n1.5,3,850\n0.5,1.5,2500\n0,0.5,5000\n3,,0", ""),
        ("From,To,Price\n0,500,5000\n501,1500,2500\n1501,3000,850", ""),
        ("From MW,Price\n0,5000\n500,2500\n1500,850\n3000,0", ""),
        ("Block size (MW),Price\n500,5000\n1000,2500\n1500,850", "widths"),
        ("Available reserves (MW),ORDC Price ($/MWh)\n500,5000\n1500,2500\n3000,850", ""),
        ("Requirement (MW),Price Adder\n500,5000\n1500,2500\n3000,850", ""),
        ("step,MW,price\n1,500,5000\n2,1500,2500\n3,3000,850\nTotal,5000,8350", ""),
        ("a,b,c\n500,1,5000\n1500,1,2500\n3000,1,850", "column_reserve=a;column_price=c"),
    ],
)
def test_other_layouts_of_one_curve(content, pick):
    assert curve_in(content, pick) == THREE_STEPS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "From,To,Price\n0,500,9\n700,900,5",
            "row 3: the range starts at 700 MW, but that of row 2 ends at 500",
        ),
        ("Shortfall (MW),Price\n500,9", 'no column is headed "reserve"'),
        ("Block size (MW),Price\n500,9\n1000,5", "widths of steps, or their ends"),
        ("Online (MW),Offline (MW),Price\n500,9,9", '"#column_reserve=HEADER"'),
        ("requirement,counts_toward,from_mw,to_mw,price\nA,B,0,5,9\nB,A,0,5,9", "in a circle"),
        ("requirement,counts_toward,from_mw,to_mw,price\nA,B,0,5,9", "must count toward one of the table's"),
    ],
)
def test_what_is_unclear_in_them_is_named(text, message):
    with pytest.raises(InputError, match=message):
        curve_in(text)


def test_a_second_column_of_prices_gets_a_warning():
    (design,) = designs_in("Reserve,Price,Proposed price\n500,9,8")
    assert design.source.note.startswith('Warning: "Proposed price" could be the price too.')


def test_numbered_columns_are_named_by_their_headers():
    path = CASES / "curve-two-numbered-columns.csv"
    with pytest.raises(InputError, match='"#Zone=1;Run=1"'):
        open_design(path)
    assert open_design(f"{path}#Zone=2;Run=1").premium(BASE).peak == 21


def test_one_unreadable_row_is_left_out_and_named():
    (design,) = designs_in(b"reserve,price\n500,70\n600,tbd\n700,50\n", "c.csv")
    assert design.source.note.startswith('Warning: Left out 1 unreadable row. c.csv, row 3: price "tbd"')
