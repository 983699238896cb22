import sys

import pytest

from ordc.cli import main, progress_bar


@pytest.mark.parametrize(
    ("arguments", "label"),
    [
        (["clear"], "Solving the dispatch"),
        (["backcast", "--simulated"], "Pricing"),
        (["export", "sweep", "--set", "voll=7123", "-o", "sweep.csv"], "Sweeping the assumption"),
    ],
)
def test_progress_is_shown_on_a_terminal_only(arguments, label, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(progress_bar, "DELAY_S", 0)
    with monkeypatch.context() as terminal:
        terminal.setattr(sys.stderr, "isatty", lambda: True)
        main(arguments)
    shown = capsys.readouterr()
    main([argument.replace("7123", "7124") for argument in arguments])
    piped = capsys.readouterr()
    assert label in shown.err and label not in shown.out
    assert label not in piped.err and "\r" not in piped.err
