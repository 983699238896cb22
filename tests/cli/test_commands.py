import csv
import json
import subprocess
import sys

import pytest

from ordc.markets import RULE_SETS


def test_curves_at_levels(ordc_command):
    run = ordc_command("curves", "--at", "3000,3100", "--set", "markets=pjm,isone", "--format", "csv")
    assert (
        run.out == "market,reserve_mw,premium\npjm,3000,850\npjm,3100,300\nisone,3000,2500\nisone,3100,1000\n"
    )


def test_curves_gives_a_jump_as_two_rows(ordc_command):
    run = ordc_command("curves", "--set", "markets=ercot", "--set", "outage_rate=0", "--format", "csv")
    assert run.out.split()[1:] == ["ercot,0,4950", "ercot,3000,4950", "ercot,3000,0", "ercot,10000,0"]


def test_index_from_a_link_with_a_key_set_over_it(ordc_command):
    link = "http://localhost:8050/sensitivity?flexiramp=false&voll=1&average=true"
    result = json.loads(ordc_command("index", "--link", link, "--set", "voll=$5,000", "--format", "json").out)
    assert result["similarity_index"] == pytest.approx(4.005, abs=0.002)
    assert result["areas"]["spp"] == pytest.approx(4.345, abs=0.003)


def test_a_notice_goes_to_stderr(ordc_command):
    run = ordc_command("index", "--set", "capacity_mw=42000", "--format", "json")
    assert json.loads(run.out)["areas"]["ercot"] == pytest.approx(2000 * 4950 / 1e6)
    assert "The axis ends at 2,000 MW" in run.err


def test_the_table_for_people(ordc_command):
    assert ordc_command("index").out.splitlines()[-2].split() == ["Similarity", "index", "3.965"]


def test_markets_lists_every_rule_set_with_its_dates_mark_and_source(ordc_command):
    rows = list(csv.DictReader(ordc_command("markets", "--format", "csv").out.splitlines()))
    assert [row["market"] for row in rows] == list(RULE_SETS)
    assert all(row["dates"] and row["source"] for row in rows)
    assert {row["mark"] for row in rows} == {"published", "reported", "approximate"}


def test_keys(ordc_command):
    rows = {row["key"]: row for row in json.loads(ordc_command("keys", "--all", "--format", "json").out)}
    assert (rows["voll"]["default"], rows["log_price"]["accepts"]) == ("5000", "true or false")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["index", "--set", "outage_rate=2"], "2%"),
        (["index", "--set", "voll"], "KEY=VALUE"),
        (["index", "--set", "voll="], "(voll)"),
        (["index", "--set", "voll=1\n2"], "(voll)"),
        (["index", "--set", "capacity_mw=100"], "capacity_mw"),
        (["index", "--set", "volll=1"], "Did you mean voll?"),
        (["index", "--set", "average=true"], "does not apply"),
        (["index", "--set", "markets=texas"], "texas"),
        (["index", "--link", "/?self=1"], "self"),
        (["index", "--design", "absent.toml"], "absent.toml"),
        (["index", "--format", "xml"], "--format"),
        (["curves", "--at", "-5"], "--at"),
        (["curves", "--at", "nan"], "--at"),
        (["draw"], "draw"),
    ],
)
def test_bad_input_exits_2_with_one_line(ordc_command, arguments, said):
    run = ordc_command(*arguments)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert said in run.err


@pytest.mark.slow
def test_the_library_and_the_index_command_load_no_web_or_heavy_library():
    script = (
        "import sys, ordc.cli; ordc.cli.main(['index']);"
        "print({'dash', 'flask', 'layouts', 'callbacks', 'pandas', 'matplotlib'} & sys.modules.keys())"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert printed.splitlines()[-1] == "set()"
