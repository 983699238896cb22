"""Real events from ORDC_EVENTS_DIR: listed, linked to, credited, and harmless when broken."""

import csv
import io
import json
import shutil
import zipfile

import pytest

from callbacks.framework import exchange
from ordc import InputError, export
from ordc.views.backcast import events
from ordc.views.backcast.charts import CHARTS

CREDIT = "Grid Café data, CC BY 4.0"
HISTORY = "time,reserve,PRC\n2022-07-01 12:00,100,30000\n2022-07-01 12:05,30000,30000\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    folder = tmp_path / "events"
    folder.mkdir()
    (folder / "Storm B.csv").write_text(HISTORY)
    (folder / "Storm B.txt").write_text(CREDIT.replace(", ", ",\n") + "\n", encoding="utf-8-sig")
    (folder / "heat.csv").write_text(HISTORY)
    monkeypatch.setenv("ORDC_EVENTS_DIR", str(folder))
    return folder


def redraw(link, **more):
    return exchange.respond({"page": "backcast", "link": link, **more})


def test_only_readable_histories_are_offered(folder, caplog):
    (folder / "heat.txt").write_text(HISTORY)  # a credit, whatever it holds
    for name in (".hidden.csv", "simulated.csv", "heat.tsv", "tabs.txt"):
        (folder / name).write_text(HISTORY)
    (folder / "broken.xlsx").write_bytes(b"PK\x03\x04 and no more")
    (folder / "README.txt").write_text("Put storms here.")
    (folder / "gone.csv").symlink_to(folder / "nowhere")
    assert list(events.events()) == ["heat", "Storm B", "tabs"]
    assert "broken.xlsx is not offered" in caplog.text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_credit_as_editors_save_it(folder, encoding):
    (folder / "heat.txt").write_text(CREDIT, encoding=encoding)
    assert events.find_event("heat").history.account.credit == CREDIT


def test_a_missing_folder_leaves_the_simulated_week(tmp_path, monkeypatch):
    monkeypatch.setenv("ORDC_EVENTS_DIR", str(tmp_path / "absent"))
    answer = redraw("event=heat")
    assert "No events are offered" in answer["errors"][0]
    assert "simulated" in answer["charts"]["backcast"]["title"]


@pytest.mark.parametrize("name", ["../secret", "heat.csv", "./heat", "{folder}/heat"])
def test_a_link_names_only_listed_events(folder, name):
    (folder.parent / "secret.csv").write_text(HISTORY)
    with pytest.raises(InputError, match='The events are "heat", "Storm B"'):
        export.draw("backcast-time", f"event={name.format(folder=folder)}")


@pytest.mark.parametrize("link", ["", "voll=9000", "event=simulated"])
def test_a_link_without_an_event_shows_the_simulated_week(folder, link):
    assert "simulated" in redraw(link)["charts"]["backcast"]["title"]


def test_events_are_read_once_and_again_after_a_change(folder, monkeypatch):
    read, read_sources = [], events.read_sources
    monkeypatch.setattr(events, "read_sources", lambda *given: read.append(1) or read_sources(*given))
    for voll in (7000, 8000):
        assert redraw(f"event=heat&voll={voll}")["errors"] == []
    assert len(read) == 2  # one for each file
    (folder / "heat.csv").write_text(HISTORY + "2022-07-01 12:10,30000,1\n")
    assert "3 intervals" in redraw("event=heat")["charts"]["backcast"]["subtitle"]


@pytest.mark.parametrize("name", CHARTS)
def test_the_credit_is_in_every_chart_and_its_data(folder, name):
    chart = export.draw(name, "event=Storm+B")
    assert CREDIT in chart.source and "simulated" not in chart.title
    rows = list(csv.DictReader(io.StringIO(export.render(chart, "csv").decode("utf-8-sig"))))
    assert rows[0]["credit"] == CREDIT
    with zipfile.ZipFile(io.BytesIO(export.render(chart, "xlsx"))) as book:
        assert CREDIT in book.read("xl/worksheets/sheet1.xml").decode()


def test_the_commands_take_an_event(folder, ordc_command, tmp_path):
    def result(*more):
        return json.loads(ordc_command("backcast", "--set", "event=Storm B", "--format", "json", *more).out)

    # Half of the time is at the VOLL of 5,000 less the energy cost of 50.
    assert result()["markets"]["ercot-actual"]["mean_adder"] == pytest.approx(2475)
    assert result()["credit"] == CREDIT
    assert result("--set", "column_online=PRC")["markets"]["ercot-actual"]["mean_adder"] < 0.01
    for command in (["export", "backcast-time"], ["backcast"]):
        path = tmp_path / f"{command[0]}.csv"
        assert ordc_command(*command, "--set", "event=Storm B", "-o", path).code == 0
        assert CREDIT in path.read_text(encoding="utf-8-sig")


def test_the_two_storms(folder, ercot_data):
    for storm in ercot_data.glob("*_interval_reserve.csv"):
        shutil.copy(storm, folder)
    assert "2021-02" in export.draw("backcast-time", "event=uri_2021_interval_reserve").subtitle
    assert "2022-12" in export.draw("backcast-time", "event=elliott_2022_interval_reserve").subtitle
