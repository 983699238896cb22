"""A back cast prices each interval on the curve of its own season and hour."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm

from ordc import Market, Requirement, Scenario, Slope
from ordc.backcast import backcast, read_history
from ordc.curves.seasons import GROUPS, HOUR_BLOCKS, SEASONS, SeasonalErrors
from ordc.markets.copies import as_edit
from ordc.markets.ercot import B_PLUS_KNOTS_MW
from ordc.markets.ercot_reserve_error import reserve_errors

TABLE = {group: (20.0 * number, 500.0 + 100 * number) for number, group in enumerate(GROUPS)}
TIMES = pd.date_range("2021-01-01", "2022-01-01", freq="h", tz="UTC")
ONLINE, OFFLINE, LAMBDA = np.random.default_rng(3).uniform(0, [9000, 1500, 3000], (len(TIMES), 3)).round().T


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    path = tmp_path_factory.mktemp("year") / "year.csv"
    pd.DataFrame({"time": TIMES, "online": ONLINE, "offline": OFFLINE, "lambda": LAMBDA}).to_csv(
        path, index=False
    )
    return lambda zone: read_history(path, time_zone=zone)


def design(slope):
    return Market("mine", "Mine", [Requirement("Reserve", slope=slope)], sloped=True)


def errors_in(zone):
    local = TIMES.tz_convert(zone)
    return np.array([TABLE[SEASONS[t.month % 12 // 3], HOUR_BLOCKS[(t.hour + 2) % 24 // 4]] for t in local]).T


@pytest.mark.parametrize(
    ("tables_zone", "zone"), [("", "America/New_York"), ("America/Denver", "America/Denver")]
)
def test_each_hour_of_a_year_has_its_own_curve_through_both_clock_changes(year, tables_zone, zone):
    slope = Slope(9000, True, 2000, 0.5, "blended", by_season=SeasonalErrors.of(TABLE, tables_zone))
    mean, sd = errors_in(zone)
    mean += 0.5 * sd
    hour = np.where(ONLINE + OFFLINE <= 2000, 1, norm.sf(ONLINE + OFFLINE - 2000, mean, sd))
    half = np.where(ONLINE <= 2000, 1, norm.sf(ONLINE - 2000, mean / 2, 0.707 * sd))
    result = backcast(year("eastern"), Scenario(designs=[design(slope)]))
    assert result.adders("mine") == approx((9000 - LAMBDA) * (hour + half) / 2)


def test_common_steps_are_cut_from_each_intervals_own_curve(year):
    mine = design(Slope(9000, minimum_mw=2000, by_season=TABLE))
    system = Scenario(designs=[mine], common_steps=True, step_sloped=True, step_edges_mw=[3000])
    mean, sd = errors_in("America/Chicago")
    found, total = backcast(year("central"), system).adders("mine"), ONLINE + OFFLINE
    second = (total > 3000) & (total < 10_000)
    assert found[second] == approx(9000 * norm.sf(1000, mean, sd)[second], abs=0.5)


@pytest.mark.parametrize("zone", ["central", "utc"])
def test_a_design_with_ercots_table_and_knots_equals_b_plus(year, zone):
    slope = Slope(7000, True, 1750, horizon="blended", knots_mw=B_PLUS_KNOTS_MW, by_season=reserve_errors())
    result = backcast(year(zone), Scenario(markets="ercot-2013", designs=[design(slope)]), b_plus=True)
    for name in "mine", "ercot-2013":
        assert result.adders(name) == approx(result.adders("ercot-b-plus"))


def test_an_offer_cap_takes_the_place_of_lambda(year):
    plain = Scenario(markets="ercot,ercot-2013")
    results = [backcast(year("central"), system) for system in (plain, plain.replace(ercot_offer_cap=3000))]
    for name, voll in ("ercot", 5000), ("ercot-2013", 7000):
        assert results[1].adders(name) == approx(results[0].adders(name) * (voll - 3000) / (voll - LAMBDA))
    assert (results[0].adders("ercot-actual") == results[1].adders("ercot-actual")).all()


def test_the_pickers_do_not_move_a_back_cast_and_a_lambda_above_the_offer_cap_is_named(year):
    system = Scenario(markets="ercot-2013", ercot_2013_season="fall", ercot_offer_cap=2000)
    result = backcast(year("eastern"), system)
    assert result.idle_keys == ("ercot_2013_season",)
    assert any("its own season and hour, in US Central time" in note for note in result.notes)
    assert any(f"$2,000/MWh in {(LAMBDA > 2000).sum():,} intervals" in warning for warning in result.warnings)


def test_a_table_in_an_edit_of_pjm_is_read_by_season_on_pjms_feed(history_of):
    rows = [
        f"2023-{month}-10 12:00,PJM_RTO,{service},0,2000,2500"
        for month in ("01", "07")
        for service in ("SR", "PR", "30MIN")
    ]
    feed = history_of("datetime_beginning_ept,locale,service,mcp,as_req_mw,total_mw", *rows)
    market = Scenario().market("pjm")
    (outer,) = market.requirements
    edit = as_edit(replace(market, requirements=[replace(outer, slope=Slope(1000, by_season=TABLE))]))
    result = backcast(feed, Scenario(markets="pjm", designs=[edit]))
    expected = [1000 * norm.sf(3190 + 500, *TABLE[season, "11-14"]) for season in ("winter", "summer")]
    assert result.adders("pjm") == approx(expected, abs=0.5)
