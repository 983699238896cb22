"""A guess made in reading a file is printed as a warning, apart from the notes."""

import json

import pytest


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("MW,Cumulative MW,Price|500,500,900|700,1200,300", '"Cumulative MW" could be the reserve too.'),
        ("MW,Price|1,5000|501,2500|1501,0", 'The MW were read as the ends of steps. If not, name "starts"'),
        (
            "Step,MW,Price|1,500,900|2,700,300|Total,1200,",
            'The MW were read as the ends of steps. If not, name "widths"',
        ),
    ],
)
def test_a_guess_about_a_curve(ordc_command, tmp_path, table, warning):
    (file := tmp_path / "mine.csv").write_text(table.replace("|", "\n"))
    first, second, *_ = ordc_command("curves", "--design", str(file)).err.splitlines()
    assert first.startswith(f"Warning: {warning}")
    assert second.startswith("Note: mine.csv: ") and warning not in second


def test_a_guess_about_the_fleet_of_a_year(ordc_command, tmp_path):
    (file := tmp_path / "units.csv").write_text("name,capacity,EFORd\nA,25000,0.8\nB,25000,0.5")
    run = ordc_command("outcomes", "--fleet", str(file), "--set", "markets=pjm", "--format", "json")
    assert 'Warning: "EFORd" never passes 0.8' in run.err
    assert any("EFORd" in warning for warning in json.loads(run.out)["warnings"])
