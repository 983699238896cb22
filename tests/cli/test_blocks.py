"""`ordc blocks`, and the same files from Explain and Design."""

import io
import json
import shlex
from pathlib import Path

import pandas as pd
import pytest

import ordc
from callbacks import design, explain
from ordc import Curve, Market, Requirement, Scenario
from ordc.designs.toml import to_toml
from ordc.views.link import Link

MANUAL = (Path(__file__).parents[2] / "docs/models.md").read_text(encoding="utf-8")


def test_the_manuals_commands_run_and_print_its_table(ordc_command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = [shlex.split(line)[1:] for line in MANUAL.splitlines() if line.startswith("ordc blocks")]
    runs = [ordc_command(*arguments) for arguments in commands]
    assert [run.code for run in runs] == [0, 0, 0]
    assert f"```csv\n{runs[0].out}```" in MANUAL
    assert "scarcity premium at $1,700" in runs[0].err and "tolerance of 5 $/MWh" in runs[1].err
    expected = ordc.blocks("ercot", Scenario(requirements="own"), tolerance=5)
    pd.testing.assert_frame_equal(
        pd.read_csv("ercot.csv").iloc[:, 2:], expected.iloc[:, 2:], check_dtype=False
    )


def test_json_and_excel_hold_the_caps(ordc_command, tmp_path):
    document = json.loads(ordc_command("blocks", "--link", "/explain?market=miso", "--format", "json").out)
    assert (document["caps"]["energy"], document["caps"]["premium"], document["tolerance"]) == (
        3500,
        3450,
        0.5,
    )
    assert document["blocks"][0]["counts_toward"] is None and document["source"]["mark"] == "published"

    path = ordc_command("blocks", "pjm", "--set", "voll=9000", "-o", tmp_path, "--format", "xlsx").out.strip()
    assert Path(path).name == "blocks_pjm_voll-9000_premium-cap-1700.xlsx"
    sheets = pd.read_excel(path, sheet_name=None, engine="openpyxl")
    assert sheets["Blocks"].price.tolist() == [850, 300, 850, 300]
    assert sheets["Caps"].cap.dropna().tolist() == [1700, 850, 1700]
    assert sheets["About"].about.str.startswith("Source: Mehrtash").any()


def test_a_designs_names_stay_text_and_keep_the_tree(ordc_command, tmp_path):
    child = Requirement('Fast, "firm"', Curve.from_steps([(100, 50)]))
    market = Market("mine", "Mine", [Requirement("=1+1", Curve.from_steps([(300, 20)]), [child])])
    (tmp_path / "mine.toml").write_text(to_toml(market), encoding="utf-8")
    table = pd.read_csv(io.StringIO(ordc_command("blocks", "--design", tmp_path / "mine.toml").out))
    assert table.requirement.tolist() == ["'=1+1", 'Fast, "firm"']
    assert table.counts_toward[1] == table.requirement[0]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("--market nowhere", "Unknown market"),
        ("pjm --market ercot", "Give one market"),
        ("--tolerance fine", "--tolerance"),
        ("--tolerance 0", "tolerance must be"),
        ("ercot --tolerance 0.002", "Give at least"),
        ("--format xlsx", "needs a file"),
        ("-o blocks.png", "must end in"),
        ("-o blocks.csv --format json", "does not match"),
        ("-o absent/blocks.csv", "folder does not exist"),
    ],
)
def test_bad_input_is_one_line(arguments, said, ordc_command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = ordc_command("blocks", *arguments.split())
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1) and said in run.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("page", [explain.PAGE, design.PAGE], ids=lambda page: page.name)
def test_the_pages_give_the_commands_table(page, ordc_command):
    query = "market=spp&flexiramp=false"
    name, content = page.files["blocks-csv"](Link.parse(query))
    assert name == "blocks_spp_flexiramp-false_no-cap.csv"
    download, printed = (
        pd.read_csv(io.StringIO(text))
        for text in (content.decode(), ordc_command("blocks", "--link", f"?{query}").out)
    )
    assert download.drop(columns="note").equals(printed) and "No cap applies" in download["note"][0]
    assert b"Spinning" in content and b"Flexiramp," not in content
    assert all(f"'{file}'" in str(page.body.to_plotly_json()) for file in page.files if "blocks" in file)
