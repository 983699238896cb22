"""`ordc outcomes`"""

import csv
import json

import pytest


def test_json_has_each_markets_results_and_the_notes(ordc_command):
    run = ordc_command("outcomes", "--format", "json")
    report = json.loads(run.out)
    pjm = report["markets"]["pjm"]
    expected = {
        "hours_priced": 20.46,
        "cost_to_load": 803e6,
        "peaker_per_kw_year": 18.89,
        "loss_of_load_hours": 1.008,
        "unserved_mwh": 765.3,
        "break_even_margin": 0.0756,
        "break_even_loss_of_load_hours": 14.15,
    }
    assert {key: pjm[key] for key in expected} == pytest.approx(expected, rel=0.001)
    assert any("never an operator's own" in note for note in report["notes"]) and "no wind" in run.err


def test_the_tables_for_people_are_rounded_and_lead_with_the_difference(ordc_command):
    lines = ordc_command("outcomes", "--set", "markets=miso", "--set", "status_quo=pjm").out.splitlines()
    assert (
        lines[0] == "With 15% spare capacity, MISO costs consumers $2.0 billion a year (250%) more than PJM."
    )
    assert lines[5].split() == ["MISO", "PJM", "+42", "+2,000", "+8.7", "+48", "+5.4", "−12", "+78"]


def test_csv_has_every_digit_and_a_load_may_pass_the_test_systems_capacity(ordc_command):
    run = ordc_command("outcomes", "--set", "load_mw=80 GW", "--set", "markets=pjm", "--format", "csv")
    (row,) = csv.DictReader(run.out.splitlines())
    assert float(row["peak_mw"]) == 80000 and len(row["cost_to_load"]) > 10


@pytest.mark.parametrize("setting", ["reserve_margin=500%", "peak_uncertainty=-1", "status_quo=nowhere"])
def test_a_bad_value_is_refused_in_one_line(ordc_command, setting):
    run = ordc_command("outcomes", "--set", setting)
    assert run.code == 2 and len(run.err.splitlines()) == 1 and setting.partition("=")[0] in run.err
