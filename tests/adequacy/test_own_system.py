"""A user's load and fleet: from files, from Python, and packed into a link."""

import json

import numpy as np
import pandas as pd
import pytest
from gen_adequacy import ieee_rts

import ordc
from ordc.adequacy.own_system import mean_year
from ordc.markets.load_shapes import load_shapes
from ordc.views.link import Link
from ordc.views.outcomes.packing import packed_fleet, packed_load, unpacked_fleet
from ordc.views.outcomes.selection import outcomes_of

YEAR_MW = np.random.default_rng(0).permutation(40000 * load_shapes()["average"])


def load_file(folder, mw, minutes=60):
    times = pd.date_range("2021-01-04", periods=len(mw), freq=f"{minutes}min", tz="UTC")
    pd.DataFrame({"time": times, "Load (MW)": mw}).to_csv(path := folder / "load.csv", index=False)
    return path


@pytest.fixture
def ieee_files(tmp_path):
    system = ieee_rts()
    rows = [
        f"{g.unit_capacity},{1 - g.unit_availability:.0%}"
        for g in system.gen_list
        for _ in range(g.unit_count)
    ]
    (fleet := tmp_path / "fleet.csv").write_text("\n".join(["Capacity (MW),Forced outage rate", *rows]))
    return load_file(tmp_path, system.load_profile), fleet


def test_the_command_gives_the_ieee_figures_from_files_with_no_offers(ordc_command, ieee_files):
    load, fleet = ieee_files
    run = ordc_command(
        "outcomes", "--load", load, "--fleet", fleet, "--set", "peak_uncertainty=0", "--format", "json"
    )
    report = json.loads(run.out)
    pjm = report["markets"]["pjm"]
    assert (round(pjm["loss_of_load_hours"], 5), round(pjm["unserved_mwh"])) == (9.39418, 1176)
    assert report["reserve_margin"] == pytest.approx(3405 / 2850 - 1)
    assert "Set requirements that fit it" in run.err


def test_a_margin_that_is_given_scales_the_load_even_if_it_is_the_default(ieee_files):
    load, fleet = ieee_files
    result = ordc.outcomes(load=load, fleet=fleet, reserve_margin=0.15)
    assert result.markets["pjm"].peak_mw == pytest.approx(3405 / 1.15)


@pytest.mark.parametrize(("years", "minutes"), [(1, 60), (3, 60), (1, 15)])
def test_the_built_in_load_as_a_file_gives_the_built_in_results(tmp_path, years, minutes):
    path = load_file(tmp_path, np.tile(YEAR_MW, years).repeat(60 // minutes), minutes)
    pd.testing.assert_frame_equal(
        ordc.outcomes(load=path, load_mw=30000).to_frame()[2:4], ordc.outcomes().to_frame()[2:4]
    )


def test_several_years_give_the_mean_of_their_results_and_of_their_peaks(ieee_files):
    small, large = (share * YEAR_MW for share in (0.065, 0.075))
    results = [
        ordc.outcomes(load=mw, fleet=ieee_files[1]).markets["pjm"] for mw in (small, large, [*small, *large])
    ]
    for key in ("peak_mw", "loss_of_load_hours", "cost_to_load"):
        one, other, both = (getattr(result, key) for result in results)
        assert both == pytest.approx((one + other) / 2)


@pytest.mark.parametrize("days", [360, 366])
def test_360_to_366_days_are_one_year(days):
    assert (
        mean_year(np.resize(YEAR_MW, 24 * days), np.ones(24 * days), "a", []).hours.weights.sum() == 24 * days
    )


def test_a_short_file_is_refused_with_the_reason(ordc_command, tmp_path):
    run = ordc_command("outcomes", "--load", load_file(tmp_path, YEAR_MW[: 24 * 359]))
    assert run.code == 2 and "only 359 days" in run.err and "missing season" in run.err


@pytest.mark.parametrize(
    ("mw", "words"),
    [([*YEAR_MW[1:], 400_000], "far above"), ([*YEAR_MW, *YEAR_MW[:4000]], "no whole number")],
)
def test_a_doubtful_load_is_warned_about(mw, words):
    assert any(words in note and note.level == "warning" for note in ordc.outcomes(load=mw).notes)


@pytest.mark.parametrize("load", [5, [[1, 2]], ["a"], -YEAR_MW, 0 * YEAR_MW, [np.inf] * 8760, "absent.csv"])
def test_a_load_that_is_none_is_refused(load):
    with pytest.raises(ordc.InputError):
        ordc.outcomes(load=load)


def test_units_with_no_rate_take_the_key_and_equal_the_built_in_units(tmp_path):
    (path := tmp_path / "fleet.csv").write_text("name,capacity\n" + "".join(f"U{n},500\n" for n in range(92)))
    ours, built_in = (ordc.outcomes(forced_outage_rate=0.06, **keys) for keys in ({"fleet": path}, {}))
    assert ours.markets["miso"].cost_to_load == pytest.approx(built_in.markets["miso"].cost_to_load)
    assert any("forced_outage_rate stands in" in note for note in ours.notes)


def test_the_eia_file_asks_for_its_column_and_the_page_agrees_with_the_command(ercot_data):
    path = ercot_data / "eia930_erco_2015-2020.csv"
    with pytest.raises(ordc.InputError, match="column_load"):
        ordc.outcomes(load=path)
    result = ordc.outcomes(load=path, column_load="cleaned demand (MW)", time_zone="utc")
    assert "the mean of 5 years" in result.load.notes[0]
    on_page = outcomes_of(Link().replace(outcomes_load=packed_load(result.load)))
    pd.testing.assert_frame_equal(on_page.to_frame(), result.to_frame(), rtol=0.005)


def test_a_link_holds_a_load_and_a_fleet_privately(ieee_files):
    result = ordc.outcomes(load=ieee_files[0], fleet=ieee_files[1], peak_uncertainty=0)
    link = Link().replace(outcomes_load=packed_load(result.load), outcomes_fleet=packed_fleet(result.fleet))
    assert unpacked_fleet(link.value("outcomes_fleet")) == result.fleet
    lost = outcomes_of(link.replace(peak_uncertainty=0)).markets["pjm"].loss_of_load_hours
    assert lost == pytest.approx(9.39418, rel=0.001)
    assert link.address()[0].startswith("kept=") and len(link.query()) < 20_000
    for key in ("outcomes_load", "outcomes_fleet"):
        with pytest.raises(ordc.InputError, match="damaged"):
            outcomes_of(link.replace(**{key: '{"pairs": "", "notes": [], "warnings": []}'}))
    far_peak = json.dumps(json.loads(link.value("outcomes_load")) | {"peak_mw": 10_000})
    with pytest.raises(ordc.InputError, match="damaged"):
        outcomes_of(link.replace(outcomes_load=far_peak))


@pytest.mark.parametrize("header", ["Hour,Load (MW)", "Demand (GW)", ""])
def test_a_year_of_hours_needs_no_dates(header, tmp_path):
    loads = (YEAR_MW / 1000 if "GW" in header else YEAR_MW).round(6).tolist()
    rows = [f"{hour},{mw}" if "," in header else str(mw) for hour, mw in enumerate(loads, start=1)]
    (path := tmp_path / "load.csv").write_text("\n".join([header, *rows, ""]))
    result = ordc.outcomes(load=path)
    assert result.markets["ercot"].peaker_per_kw_year == pytest.approx(161.98, rel=0.005)
    assert any("take its 8,760 rows as the hours of one year" in note for note in result.notes)
    path.write_text("\n".join([header, *rows[:5000], ""]))
    with pytest.raises(ordc.InputError):
        ordc.outcomes(load=path)
