"""A slope that carries 24 errors: which one is in use, and how it is saved."""

import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from ordc import InputError, Market, Requirement, Scenario, Slope, blocks, compare
from ordc.curves.seasons import GROUPS, SeasonalErrors, group_numbers
from ordc.designs.text import from_text, to_text
from ordc.designs.toml import from_toml, to_toml
from ordc.dispatch import Unit, clear, market_case
from ordc.explanation import explain
from ordc.markets.copies import as_design, as_edit

SAMPLES = Path(__file__).parents[1] / "designs" / "samples"
TABLE = {group: (10.0 * number - 100, 800.5 + 50 * number) for number, group in enumerate(GROUPS)}
WINTER_NIGHT = Scenario(ercot_2013_season="winter", ercot_2013_hours="23-2")


def design(**error):
    slope = Slope(9000, minimum_mw=2000, horizon="blended", offer_cap=2000, **error)
    return Market("mine", "Mine", [Requirement("Reserve", slope=slope)], sloped=True)


FROZEN = design(by_season=SeasonalErrors.of(TABLE, "America/New_York"))


def slope_of(market):
    return market.requirements[0].slope


@pytest.mark.parametrize("group", random.Random(1).sample(GROUPS, 4))
def test_every_page_prices_the_chosen_groups_curve(group):
    one = replace(design(mean_mw=TABLE[group][0], sd_mw=TABLE[group][1]), id="one")
    system = Scenario(ercot_2013_season=group[0], ercot_2013_hours=group[1], designs=[FROZEN, one])
    assert compare(system).curves["mine"] == compare(system).curves["one"]
    assert explain("mine", 3000, system).premium == explain("one", 3000, system).premium
    assert blocks("mine", system).equals(blocks("one", system))
    prices = [clear(market_case(name, 3000, system)).energy_price for name in ("mine", "one")]
    assert prices[0] == prices[1]
    assert (slope_of(system.market("mine")).mean_mw, slope_of(system.market("mine")).sd_mw) == TABLE[group]


def test_groups_follow_the_month_and_the_hour_ending():
    starts = pd.date_range("2023-01-01", "2024-12-31 23:30", freq="30min")
    seasons = dict(
        zip(range(1, 13), np.roll(np.repeat(["winter", "spring", "summer", "fall"], 3), -1), strict=True)
    )
    blocks = dict(zip(range(1, 25), np.roll(np.repeat([b for _, b in GROUPS[:6]], 4), -2), strict=True))
    assert (seasons[12], seasons[3], blocks[2], blocks[3], blocks[23]) == (
        "winter",
        "spring",
        "23-2",
        "3-6",
        "23-2",
    )
    found = group_numbers(starts.as_unit("s").asi8)
    assert [GROUPS[n] for n in found] == [(seasons[t.month], blocks[t.hour + 1]) for t in starts]


def test_a_program_can_still_read_and_replace_the_error_of_ercot_2013():
    slope = slope_of(WINTER_NIGHT.market("ercot-2013"))
    assert (slope.mean_mw, slope.sd_mw) == (185.14, 1217.89)
    wider = replace(slope, sd_mw=2000)
    assert (wider.by_season, wider.loss(Scenario()).at(0)) == (None, (185.14, 2000))
    assert replace(slope, mean_mw=None, sd_mw=None).loss(Scenario()) == Slope(1).loss(Scenario())
    assert replace(slope, voll=9000).by_season == slope.by_season
    assert replace(slope, by_season=TABLE).loss(WINTER_NIGHT).at(0) == (-100, 800.5)


def test_a_copy_of_ercot_2013_keeps_all_24():
    copy = from_toml(to_toml(WINTER_NIGHT.market("ercot-2013")).encode(), "mine")
    for season, hours in GROUPS:
        system = Scenario(ercot_2013_season=season, ercot_2013_hours=hours, designs=[copy])
        assert system.market("mine").premium(system) == system.market("ercot-2013").premium(system)


def test_an_edited_table_stays_while_the_rest_follows_the_scenario():
    market = Scenario().market("ercot-2013")
    (part,) = market.requirements
    edit = as_edit(replace(market, requirements=[replace(part, slope=replace(part.slope, by_season=TABLE))]))
    slope = slope_of(WINTER_NIGHT.replace(ercot_2013_voll=9000, designs=[edit]).market("ercot-2013"))
    assert (slope.voll, slope.mean_mw, slope.sd_mw) == (9000, -100, 800.5)


def test_a_fleet_sizes_ercot_2013_on_its_own_risk_and_leaves_a_designs_table():
    fleet = [Unit(f"U{n}", 500, 30) for n in range(40)]

    def price(name, system):
        return clear(
            market_case(name, 3000, system.replace(requirements="fleet", designs=[FROZEN]), fleet=fleet)
        ).energy_price

    assert price("ercot-2013", WINTER_NIGHT) == price("ercot-2013", Scenario())
    assert price("mine", WINTER_NIGHT) == approx(30 + FROZEN.premium(WINTER_NIGHT)(3000), abs=0.5)


def test_the_frozen_samples_open():
    assert from_toml((SAMPLES / "format-2-seasons.toml").read_bytes(), "mine") == FROZEN
    assert from_text((SAMPLES / "link-v2-seasons.txt").read_text()) == FROZEN


@pytest.mark.parametrize("seed", range(5))
def test_any_table_reads_back_exactly(seed):
    rng = random.Random(seed)
    mine = design(
        by_season={g: (rng.uniform(-1, 1) * 10 ** rng.randint(-9, 7), rng.uniform(0, 1e7)) for g in GROUPS}
    )
    assert from_text(to_text(mine)) == from_toml(to_toml(mine).encode(), "mine") == as_design(mine) == mine


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 2", "format = 1", "needs format 2"),
        (
            '"winter", hours_ending = "3-6"',
            '"winter", hours_ending = "7-10"',
            "winter, hours ending 7-10 twice",
        ),
        ('    { season = "fall", hours_ending = "19-22"', "#", "lacks fall, hours ending 19-22"),
        ("sd_mw = 850.5", "sd_mw = -1", "sd_mw in row 2 of by_season must be a number from 0"),
        ("mean_mw = -100", "mean_mw = 1e9", "mean_mw in row 1"),
        ("America/New_York", "Mars", "time_zone must be an IANA name"),
        ("voll = 9000", "voll = 9000\nsd_mw = 5", "not both"),
    ],
)
def test_a_bad_table_is_named(old, new, message):
    text = (SAMPLES / "format-2-seasons.toml").read_text()
    assert old in text
    with pytest.raises(InputError, match=message):
        from_toml(text.replace(old, new, 1).encode(), "mine")


@pytest.mark.parametrize(
    "table", [5, {}, {"summer": (1, 2)}, TABLE | {GROUPS[0]: (1,)}, TABLE | {GROUPS[0]: (1, np.nan)}]
)
def test_a_bad_table_from_a_program_is_refused(table):
    with pytest.raises(InputError, match="by_season"):
        Slope(9000, by_season=table)
