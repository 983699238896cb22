"""A copy of a rule set keeps its rules, and an edited market follows the scenario where it is not edited."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from ordc import Curve, InputError, Market, Requirement, Scenario, blocks, compare
from ordc.designs import edits, open_design, save_design
from ordc.designs.text import from_text, to_text
from ordc.designs.toml import from_toml, to_toml
from ordc.dispatch import Unit, clear, market_case
from ordc.explanation import explain
from ordc.markets import RULE_SETS
from ordc.markets.copies import as_design, as_edit
from ordc.views.design import drafts

SAMPLES = Path(__file__).parents[1] / "designs" / "samples"
BASE = Scenario()
OTHER_VALUES = {
    "voll": 9000,
    "miso_voll": 2000,
    "caiso_bid_cap": 2000,
    "energy_cost": 120,
    "outage_rate": 0.03,
    "spinning_mw": 900,
    "ten_minute_mw": 2500,
    "operating_mw": 3000,
    "min_contingency_mw": 700,
    "ercot_shift": 1,
    "ercot_offer_cap": 300,
    "ercot_2013_season": "winter",
    "flexiramp": False,
    "regulation_nested": False,
    "miso_short_term_nested": False,
    "common_steps": True,
}
FLEET = [Unit("Largest", 1000, 30), *(Unit(f"Gas {number}", 300, 30) for number in range(20))]


def any_scenario(rng, requirements=None):
    keys = {key: value for key, value in OTHER_VALUES.items() if rng.random() < 0.25}
    return Scenario(requirements=requirements or rng.choice(["test", "own"]), **keys)


def any_fleet(rng):
    return [
        Unit(f"U{n}", rng.choice([200, 500, 900]), rng.choice([20, 400]), online=n > 1, start_minutes=10)
        for n in range(20)
    ]


def numbers_of(case):
    return replace(case, name="Any", source="", notes=())


def edited(market_id, change, system=BASE):
    return as_edit(change(system.market(market_id)))


@pytest.mark.parametrize("market_id", RULE_SETS)
@pytest.mark.parametrize("requirements", ["test", "own", "fleet"])
def test_an_unedited_copy_gives_the_originals_numbers(market_id, requirements, tmp_path):
    rng = random.Random(f"{market_id} {requirements}")
    system = any_scenario(rng, requirements)
    original = system.market(market_id)
    save_design(original, tmp_path / "mine.toml")
    from_page = from_text(to_text(replace(drafts.copy_of(original), id="mine")))
    for copy in open_design(tmp_path / "mine.toml"), from_page:
        both = system.replace(markets=[market_id], designs=[copy])
        assert both.market("mine").source.mark == "design"
        curves = compare(both).curves
        assert curves["mine"] == curves[market_id]
        at_mw = rng.uniform(0, 4000)
        assert explain("mine", at_mw, both).premium == explain(market_id, at_mw, both).premium
        tables = [blocks(name, both, tolerance=20) for name in ("mine", market_id)]
        assert tables[0].equals(tables[1]) and tables[0].attrs["caps"] == tables[1].attrs["caps"]
        for fleet in None, any_fleet(rng):
            options = {"fleet": fleet, "zones": True, "regulation_down_mw": 100, "seny_increment_mw": 200}
            options["flexiramp_down_mw"] = 300
            mine, theirs = (market_case(name, at_mw, both, **options) for name in ("mine", market_id))
            assert numbers_of(mine) == numbers_of(theirs)


@pytest.mark.parametrize("market_id", RULE_SETS)
def test_an_edited_market_with_nothing_changed_is_its_rule_set_in_any_scenario(market_id):
    rng = random.Random(market_id)
    for _ in range(6):
        edit = from_text(to_text(as_edit(any_scenario(rng).market(market_id))))
        system = any_scenario(rng)
        shown = system.replace(designs=[edit]).market(market_id)
        assert shown.premium(system) == system.market(market_id).premium(system)
        assert (shown.name, shown.source.mark) == (f"{system.market(market_id).name} (edited)", "design")


@pytest.mark.parametrize("market_id", RULE_SETS)
def test_any_edit_carries_over_to_any_scenario_and_fleet(market_id):
    rng = random.Random(market_id)
    for _ in range(6):
        market = any_scenario(rng).market(market_id)
        name = rng.choice([part.name for _, part in market.walk()])
        market = rng.choice(
            [
                lambda m, name: edits.add_step(m, name),
                lambda m, name: edits.remove_requirement(m, name),
                lambda m, name: edits.set_requirement(m, name, "name", "Renamed"),
                lambda m, name: edits.set_requirement(m, name, "slope", True),
                lambda m, name: edits.add_requirement(m),
            ]
        )(market, name)
        system = any_scenario(rng, rng.choice(["test", "own", "fleet"])).replace(designs=[as_edit(market)])
        names = {part.name for _, part in system.market(market_id).walk()}
        assert {"Renamed"} & names == {"Renamed"} & {part.name for _, part in market.walk()} or (
            system.requirements == "own"  # which leaves some requirements out
        )
        case = market_case(market_id, 500, system, fleet=FLEET, zones=True)
        assert clear(case).energy_price >= 30


def test_a_copy_keeps_its_voll_and_an_edited_market_follows_the_key():
    def wider(market):
        return edits.set_requirement(market, "Total reserve", "minimum_mw", 3300)

    copy = replace(as_design(wider(Scenario(voll=7000).market("ercot"))), id="mine")
    system = Scenario(voll=9000, min_contingency_mw=2000, designs=[copy, edited("ercot", wider)])
    slopes = [system.market(name).requirements[0].slope for name in ("mine", "ercot")]
    assert [(slope.voll, slope.minimum_mw) for slope in slopes] == [(7000, 3300), (9000, 2300)]
    assert system.edited_ids == ("ercot",)


def test_misos_voll_moves_an_edited_misos_top_step_and_cap_but_not_the_edited_price():
    edit = edited("miso", lambda market: edits.set_step(market, "Operating", 2, "price", 1500))
    market = Scenario(miso_voll=10000, designs=[edit]).market("miso")
    operating = next(part for _, part in market.walk() if part.name == "Operating")
    assert operating.steps == Curve.from_steps([(160, 9900), (3560, 2100), (4000, 1500)])
    assert (market.cap, operating.slope.voll) == (9950, 10000)


@pytest.mark.parametrize("market_id", ["miso", "ercot-2026", "pjm-2007"])
def test_a_copy_follows_the_energy_cost_where_its_rule_set_does(market_id):
    system = Scenario(energy_cost=400, designs=[replace(as_design(BASE.market(market_id)), id="mine")])
    assert system.market("mine").premium(system) == system.market(market_id).premium(system)


def more_spinning(market):
    market = edits.set_step(market, "Spinning", 1, "up_to_mw", 1990)
    return edits.set_step(market, "Spinning", 0, "up_to_mw", 1800)


def test_an_edit_adds_its_mw_to_the_operators_own_and_to_a_fleets():
    edit = edited("pjm", more_spinning)
    own = Scenario(requirements="own", designs=[edit]).market("pjm")
    assert own.requirements[0].counts[0].steps == Curve.from_steps([(1822, 850), (2012, 300)])
    case = market_case("pjm", 500, Scenario(requirements="fleet", designs=[edit]), fleet=FLEET)
    assert [requirement.curve.end_mw for requirement in case.requirements] == [1500 + 190, 1300 + 190]
    assert "Spinning 1,300 MW (100% of the largest unit, plus the 300 MW of your edit" in case.notes[1]


def test_pjms_product_caps_move_with_an_edited_cap_so_that_dispatch_agrees_with_compare():
    market = BASE.market("pjm")
    for name in "Spinning", "Ten-minute":
        market = edits.set_step(market, name, 0, "price", 2000)
    system = Scenario(designs=[as_edit(edits.set_value(market, "cap", 4000))])
    case = market_case("pjm", 1000, system)
    assert [product.cap for product in case.products] == [2000, 4000]
    assert clear(case).energy_price - 50 == compare(system).curves["pjm"](1000) == 4000


def test_a_renamed_requirement_keeps_its_zone():
    edit = edited("pjm", lambda market: edits.set_requirement(market, "Spinning", "name", "Synchronized"))
    cases = (market_case("pjm", 1000, system, zones=True) for system in (BASE, Scenario(designs=[edit])))
    before, after = ([zone.price for zone in clear(case).zones.values()] for case in cases)
    assert before == after and len(after) == 2


def price_on_dear_units(design):
    return clear(market_case(design, 100, fleet=[Unit("Dear", 5000, 380)])).energy_price


def test_a_designs_operator_is_only_its_colour():
    design = Market("mine", "Mine", [Requirement("Reserve", Curve.from_steps([(1000, 2000)]))], cap=1000)
    for operator in "", "pjm", "miso", "ercot":
        coloured = replace(design, operator=operator)
        assert price_on_dear_units(coloured) == price_on_dear_units(from_text(to_text(coloured))) == 1380
    assert price_on_dear_units(replace(design, cap_kind="energy")) == 1050


@pytest.mark.parametrize(("operator", "price"), [("pjm", 1380), ("miso", 1050), ("ercot", 1050)])
def test_format_1_keeps_the_price_that_its_operator_gave_it(operator, price):
    text = f"id:mine;cap:1000;operator:{operator};Reserve(steps:2000@1000);v1"
    design = from_text(text)
    assert price_on_dear_units(design) == price
    assert to_text(design) == text and "format = 1" in to_toml(design)


def test_format_1_with_a_built_in_id_keeps_its_zones_and_its_own_mw():
    design = from_text("id:pjm;cap:1700;operator:pjm;Ten-minute(steps:850@900;Spinning(steps:850@400));v1")
    case = market_case("pjm", 500, Scenario(requirements="fleet", designs=[design]), fleet=FLEET, zones=True)
    assert [product.cap for product in case.products] == [850, 1700] and len(case.zones) == 2
    assert [requirement.curve.end_mw for requirement in case.requirements[:2]] == [900, 400]


def test_the_frozen_samples_of_format_2_open():
    copy = open_design(SAMPLES / "format-2.toml")
    assert (copy.origin.rule_set, dict(copy.origin.keys)) == ("miso", {"miso_voll": 5000, "spinning_mw": 900})
    assert copy.cap_kind == "energy" and copy.premium(BASE)(0) == 4950
    edit = from_text((SAMPLES / "link-v2.txt").read_text())
    assert Scenario(designs=[edit]).market("pjm").premium(BASE)([1700, 1900]).tolist() == [1700, 1150]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('format = 1\norigin = "pjm"', "origin needs format 2"),
        ('format = 2\norigin = "pjn"', 'such as pjm; got "pjn"'),
        ("format = 2\norigin = 3", "The origin must be text"),
        ('format = 2\norigin_keys = "voll=1"', "origin_keys needs the key origin"),
        ('format = 2\norigin = "pjm"\norigin_keys = "vol=1"', 'origin_keys has "vol"'),
        ('format = 2\norigin = "pjm"\norigin_keys = "voll=x"', r"VOLL \(voll\) in origin_keys must be"),
        ('format = 2\ncap_kind = "price"', r"cap_kind\) must be"),
    ],
)
def test_a_bad_origin_is_refused_by_name(lines, message):
    with pytest.raises(InputError, match=message):
        from_toml(lines.encode(), "mine")


def test_a_requirement_set_to_its_default_wins_over_a_fleets_sizing():
    sized, asked = Scenario(requirements="fleet"), Scenario(requirements="fleet", ten_minute_mw=3000)
    ends = [market_case("pjm", 500, s, fleet=FLEET).requirements[0].curve.end_mw for s in (sized, asked)]
    assert ends == [1500 + 190, 3000 + 190]
    assert (
        asked != sized == asked.without("ten_minute_mw") and asked.replace(voll=1).changes()["ten_minute_mw"]
    )
    assert Scenario(ten_minute_mw=3000) == BASE
