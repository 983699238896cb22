"""What users type or upload for the theory: actions, further zones and their own errors."""

import io

import pytest
import xlsxwriter

from ordc import InputError
from ordc.theory import Action, Area, NetLoadError
from ordc.views.link import Link
from ordc.views.theory.forecast_error_file import MAX_ROWS, from_text, read_errors, to_text
from ordc.views.theory.keys import TheoryKeys, ZonalKeys

ZONE = "(sd_mw:200;voll:9000;reserve_mw:70;interface_mw:50)"


@pytest.mark.parametrize(
    "typed",
    [
        "500@4000,1000@6000",
        "500 MW at $4,000; 1,000 MW at $6,000",
        "1 GW AT $6000/MWh, 500mw at 4k;",
        "500 at 4,000 and 1,000 at 6,000",
        [(500, 4000), Action(1000, 6000)],
    ],
)
def test_actions_as_people_type_them(typed):
    assert ZonalKeys(zone_actions=typed).zone_actions == (Action(500, 4000), Action(1000, 6000))


@pytest.mark.parametrize(
    "typed",
    ["500", "500@", "@4000", "$4000 at 500 MW", "500@4,000,500@6,000", "-5@100", "1@1;" * 6, "5@inf", 7],
)
def test_unreadable_actions_are_refused_with_an_example(typed):
    with pytest.raises(InputError, match=r"\(zone_actions\) must be .* such as 500 MW at \$4,000"):
        ZonalKeys(zone_actions=typed)


def test_zones_and_actions_survive_a_link():
    zones = (Area(-5.5, 200, 9000, 70, 50, 10, (Action(20, 100), Action(30, 2500.5))), Area(0, 0, 0, 0))
    link = Link().replace(more_zones=zones, theory_actions="")
    assert Link.parse(link.query())[ZonalKeys].more_zones == zones
    assert Link.parse(link.query())[TheoryKeys].theory_actions == ()


def test_the_first_link_format_still_opens():
    link = Link.parse("more_zones=(sd_mw:200;voll:9000;reserve_mw:70;interface_mw:50;actions:20@100,30@2500)")
    assert link[ZonalKeys].more_zones == (Area(0, 200, 9000, 70, 50, 0, (Action(20, 100), Action(30, 2500))),)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (ZONE + ZONE.replace("70", "-70"), r"Zone 3: Reserve \(reserve_mw\) must be a number from 0"),
        (ZONE.replace("voll", "vol"), 'Zone 2 has the unknown key "vol"'),
        ("(sd_mw:200;voll:9000)", "Zone 2 needs reserve_mw and interface_mw"),
        (ZONE.replace(")", ";voll:1)"), "each key once"),
        (ZONE.replace(")", ";actions:5@9500)"), "Zone 2: An emergency action at .9,500/MWh costs more"),
        (ZONE * 10, "10 zones in all"),
        (ZONE[:-1], "each like"),
    ],
)
def test_a_bad_zone_is_named(typed, words):
    with pytest.raises(InputError, match=words):
        ZonalKeys(more_zones=typed)


def workbook():
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        book.add_worksheet().write_column(0, 0, ["Forecast error (MW)", -100, 250.5, 250.5, 1200])
    return data.getvalue()


@pytest.mark.parametrize(
    "source",
    [
        "-100\n250.5\n250.5\n1200\n",
        "Error\n-100\n250.5\n250.5\n1,200\n",
        "250,5\n-100\n250,5\n1200\n",
        b"hour,error_mw\n1,1200\n2,250.5\n3,-100\n4,250.5\n",
        "Study\n\nNet load error (GW);Count\n-0,1;1\n0,2505;2\n1,2;1\n".encode("utf-16"),
        "MW\tProbability\n-100\t0.25\n250.5\t0.5\n1200\t0.25",
        "Error (MW),Chance\n-100,25%\n250.5,50%\n1200,25%",
        workbook(),
    ],
)
def test_errors_in_any_layout_give_one_distribution(source):
    error = from_text(to_text(read_errors(source).error))
    assert error.points_mw == (-100, 250.5, 1200)
    assert error.chance([-100, 0, 251, 1201]) == pytest.approx([1, 0.75, 0.25, 0])


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("error\n5\nn/a\nlow\n", "row 3"),
        ("error,count\n5,1\n6,-1\n", "row 3: count must not be negative"),
        ("error,count\n5,0\n", "0 in every row"),
        ("error\n5\n1e9\n", "row 3: an error must be within"),
        ("time,load\n1,2\n", 'no column is headed "error"'),
        pytest.param("error\n" + "1\n" * (MAX_ROWS + 1), "200,000", id="too long"),
    ],
)
def test_a_bad_file_is_refused_with_its_row(source, words):
    with pytest.raises(InputError, match=words):
        read_errors(source)


def test_any_sample_fits_its_key_and_stays_out_of_the_address():
    errors = NetLoadError.empirical(
        [-9_999_999.123456 + 1.234567 * i for i in range(9000)], [1.234567e-9] * 9000
    )
    address, kept = Link().replace(theory_errors=to_text(errors)).address()
    assert "theory_errors" in kept
    assert "theory_errors" not in address


@pytest.mark.parametrize("text", ["x", "1@2@3", "1@2,3", "nan@1", "1@inf", "-1@5", "0@5"])
def test_hand_edited_errors_are_refused(text):
    with pytest.raises(InputError, match="theory_errors"):
        TheoryKeys(theory_errors=text)


def test_an_actions_cost_typed_as_in_europe_is_asked_about():
    with pytest.raises(InputError, match=r"\$4,000"):
        Link().replace(theory_actions="500 MW at $4.000")
