"""Case files and fleets: what opens, what is saved, and what is refused."""

import io
import random
from dataclasses import replace
from pathlib import Path

import pytest
import xlsxwriter

from ordc import InputError, Scenario
from ordc.dispatch import Unit, clear, market_case, named_case, open_case, read_fleet, save_case
from ordc.dispatch.examples import EXAMPLES, example_fleet
from ordc.dispatch.files import from_toml, to_toml
from ordc.dispatch.fleet import fleet_text
from ordc.dispatch.fleets.reading import read_fleet_file
from ordc.markets import RULE_SETS

SAMPLES = Path(__file__).parent / "samples"
CASE, FLEET = (SAMPLES / "case-format-1.toml").read_text(), (SAMPLES / "fleet.csv").read_text("utf-8")
UNITS = (
    Unit("Nuclear", 2400, 9.5, "System", 2400, products=()),
    Unit("Río Verde", 3200, 42.25, "East", 800, 45.5, reserve_offer=2, reserve_offers={"Regulation": 8.75}),
    Unit("Peaker", 1500, 1250, "NYC", 0, 60, products=("Ten-minute", "Thirty-minute"), reserve_offer=1.5),
)


def test_format_1_opens_and_clears_as_worked_by_hand():
    """150 MW are spare, where Slow pays $250. Port's turbine gives up Fast, at 250 + 300 - 5, to run."""
    result = clear(open_case(SAMPLES / "case-format-1.toml"))
    assert {name: zone.price for name, zone in result.zones.items()} == {"Port": 635, "Hills": 270}
    assert result.reserve_prices == {"Slow": 250, "Fast": 450, "Down": 0}


def test_format_2_opens_and_clears_as_worked_by_hand():
    """Steam's $100 block is marginal. With 100 MW running and 200 offline, Hour pays 1,000 × 4,900 / 5,000.

    Half hour pays what is left of its floor of $1,200, and Standby is capped at 1,000 - 100.
    """
    case = open_case(SAMPLES / "case-format-2.toml")
    result = clear(case)
    assert [met.shadow_price for met in result.requirements.values()] == [980, 220]
    assert (result.energy_price, result.reserve_prices) == (1300, {"Standby": 900, "Running": 1200})
    assert from_toml(to_toml(case).encode()) == case


def test_a_case_is_saved_as_format_1_unless_it_uses_a_later_key():
    case, later = from_toml(CASE.encode()), open_case(SAMPLES / "case-format-2.toml")
    for plain in (case, market_case("ercot", 3000), market_case("pjm", 3000, fleet=example_fleet())):
        assert "\nformat = 1\n" in to_toml(plain)
    changes = {
        "units": {
            "online": False,
            "start_minutes": 0,
            "offer_blocks": [(1, case.units[0].energy_offer)],
            "outage_rate": 0,
        },
        "products": {"system_wide": True, "offline": False, "cap_less_offer": 0},
        "requirements": {"less_offer_from": 1, "max_price": 0, "floor": later.requirements[0].floor},
    }
    for kind, values in changes.items():
        first, *rest = getattr(case, kind)
        for key, value in values.items():
            changed = replace(case, **{kind: [replace(first, **{key: value}), *rest]})
            assert "\nformat = 2\n" in to_toml(changed), key
            assert from_toml(to_toml(changed).encode()) == changed


def test_the_case_in_the_manual_clears_as_it_says():
    manual = (SAMPLES.parents[2] / "docs/dispatch.md").read_text("utf-8")
    result = clear(from_toml(manual.split("```toml")[1].split("```")[0].encode()))
    assert [zone.price for zone in result.zones.values()] == [380, 30]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_named_case_saves_and_reopens(name, tmp_path):
    save_case(named_case(name), tmp_path / "case.toml")
    reopened = open_case(tmp_path / "case.toml")
    assert to_toml(reopened) == to_toml(named_case(name))
    assert clear(reopened).zones == clear(named_case(name)).zones


def test_every_key_and_any_name_survives_saving():
    case = from_toml(
        CASE.replace("Port", '<b>\\"=1, é x</b>')
        .replace("{ <b>", '{ "<b>')
        .replace("</b> = -1", '</b>" = -1')
        .encode()
    )
    assert from_toml(to_toml(case).encode()) == case


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_case_as_windows_saves_it(encoding):
    typed = CASE.replace("Dam", "Río").replace("capacity_mw = 850", 'capacity_mw = "0.85 GW"')
    assert from_toml(typed.replace("\n", "\r\n").encode(encoding)) == from_toml(typed.encode())
    assert from_toml(typed.encode()).units[0].capacity_mw == 850


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('zone = "Hills"', 'zone = "Moon"', 'Unit "Dam" names an unknown zone, "Moon"'),
        ('["Slow", "Down"]', '["Slow", "Up"]', 'Unit "Dam" names an unknown product, "Up"'),
        ('product = "Fast"', 'product = "Quick"', 'Requirement "Fast in Port" names an unknown product'),
        ("loss_factor = 0", 'inside = "Port"', 'Zone "Port" is inside "Hills", which is inside "Port"'),
        ("minutes = 30", 'counts_toward = "Fast"', "products cannot form a loop"),
        ("capacity_mw = 200", "capacity_mw = -200", 'Unit "Turbine": capacity_mw must be a number from 0'),
        ("capacity_mw = 200", "capacity_mw = nan", 'Unit "Turbine": capacity_mw must be a number'),
        ("capacity_mw = 200", "capacity = 200", 'Unit "Turbine" has the unknown key "capacity"'),
        ("capacity_mw = 200", "", 'Unit "Turbine" has no capacity_mw'),
        ("min_mw = 100", "min_mw = 900", 'Unit "Dam": min_mw must be a number from 0 to 850'),
        ('name = "Turbine"', 'name = "Dam"', 'Two units are named "Dam"'),
        ("{ Port = -1 }", "{ Bay = -1 }", 'Limit "Into Port" names an unknown zone, "Bay"'),
        ('"Into Port" = 1', "Out = 1", 'names an unknown limit, "Out"'),
        (
            "{ mw = 400, price = 0 }",
            "{ mw = 400, price = 500 }",
            'Requirement "Slow": The price must not rise',
        ),
        ("down = true", 'down = true\ncounts_toward = "Slow"', "one is upward and the other downward"),
        ("format = 1", "format = 3", "reads format 1 and format 2"),
        ("format = 1", "", "format = 2"),
        ("voll = 9000", "voll = 9,000", "not valid TOML.*line 4"),
    ],
)
def test_an_inconsistent_case_names_its_entry(old, new, message):
    with pytest.raises(InputError, match=message):
        from_toml(CASE.replace(old, new).encode())


def test_any_value_in_any_place_clears_or_is_refused_in_words():
    rng, lines = random.Random(6), CASE.splitlines()
    values = [
        "0",
        "-1",
        "1e9",
        "1e999",
        "true",
        '""',
        '"Port"',
        "[]",
        "[1]",
        "[[]]",
        "{}",
        "{ a = [] }",
        "2020-01-01",
    ]
    outcomes = set()
    for _ in range(400):
        number = rng.choice([n for n, line in enumerate(lines) if " = " in line])
        edited = [
            *lines[:number],
            f"{lines[number].split(' = ')[0]} = {rng.choice(values)}",
            *lines[number + 1 :],
        ]
        try:
            outcomes.add(type(clear(from_toml("\n".join(edited).encode())).shortages))
        except InputError:
            outcomes.add(InputError)
    assert outcomes == {dict, InputError}


def test_sizes_past_the_limits_are_refused():
    case = from_toml(CASE.encode())
    with pytest.raises(InputError, match="at most 5,000 units"):
        replace(case, units=[Unit(f"U{n}", 1, 1) for n in range(5001)])
    with pytest.raises(InputError, match="at most 50,000 offer blocks"):
        blocks = [(mw, 1) for mw in range(1, 21)]
        replace(case, units=[Unit(f"U{n}", 20, 1, offer_blocks=blocks) for n in range(2501)])
    with pytest.raises(InputError, match="at most 100 zones"):
        from_toml(("format = 1\n" + "[[zone]]\nname = 'Z'\n" * 101).encode())
    with pytest.raises(InputError, match="at most 2 MB"):
        from_toml(b" " * 2_000_001)
    with pytest.raises(InputError, match="5,000"):
        read_fleet("capacity,offer\n" + "1,1\n" * 5001)


def test_a_fleet_reads_the_same_however_it_was_saved():
    european = FLEET.replace(",", ";").replace(".", ",")
    workbook = io.BytesIO()
    with xlsxwriter.Workbook(workbook, {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(["Our fleet", "", *FLEET.splitlines()]):
            sheet.write_row(number, 0, line.split(","))
    sources = [
        SAMPLES / "fleet.csv",
        european.encode("cp1252"),
        FLEET.replace(",", "\t"),
        workbook.getvalue(),
    ]
    for source in [*sources, fleet_text(UNITS)]:
        assert read_fleet(source) == UNITS


def test_two_columns_are_enough_and_an_unused_one_is_named():
    file = read_fleet_file("Pmax (GW),Marginal cost,Fuel\n1.5,$30,gas\n")
    assert file.units == (Unit("Unit 1", 1500, 30),)
    assert '"Fuel"' in " ".join(file.notes)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("42.25", "1e12", "row 3: Unit .*energy_offer must be"),
        ("Capacity (MW)", "Size", 'no column is headed "capacity"'),
    ],
)
def test_a_bad_fleet_names_its_row(old, new, message):
    with pytest.raises(InputError, match=message):
        read_fleet(FLEET.replace(old, new))


def test_a_fleets_products_and_zones_meet_each_market():
    def products(market, *names):
        return market_case(market, 0, fleet=[Unit("A", 100, 1, products=names)]).units[0].products

    assert products("nyiso", "reg up", "NON-SPIN") == ("Regulation", "Ten-minute")
    assert products("spp", "ten-minute") == ("Operating",)
    assert products("pjm", "Regulation") == ()
    assert products("ercot", "Spinning") == ("Total reserve",)
    assert products("ercot", "Regulation down") == ()
    with pytest.raises(InputError, match='Unit "A" names an unknown product, "Spining"'):
        products("pjm", "Spining")
    assert clear(market_case("nyiso", 500, fleet=UNITS, zones=True)).units["Peaker"].zone == "NYC"
    with pytest.raises(InputError, match='unknown zone, "East"'):
        market_case("pjm", 500, fleet=UNITS, zones=True)


@pytest.mark.parametrize("market", RULE_SETS)
def test_one_fleet_goes_through_every_market(market):
    result = clear(market_case(market, 2500, Scenario(), fleet=example_fleet(), zones=True))
    assert sum(unit.energy_mw for unit in result.units.values()) == pytest.approx(47500, abs=0.01)
    assert result.energy_price >= 110  # the cheaper units come to 42,500 MW


def test_a_file_s_name_is_not_taken_for_pasted_cells():
    with pytest.raises(InputError, match=r'give Path\("ours.csv"\)'):
        read_fleet("ours.csv")
