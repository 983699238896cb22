"""The store of uploads, and its route."""

import io
import os
import time

import pytest
from flask import Flask

from callbacks.http import uploads
from ordc import InputError
from ordc.backcast.keys import ReadingKeys
from ordc.views.backcast import store
from ordc.views.backcast.selection import backcast_of
from ordc.views.backcast.store import Store
from ordc.views.link import Link


def csv(reserve=100):
    return f"time,reserve,other\n2022-07-01 12:00,{reserve},7\n".encode()


@pytest.fixture
def post(store_folder):
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = 10
    app.register_blueprint(uploads.blueprint)

    def send(*contents, **keys):
        files = [(io.BytesIO(content), "folder/h.csv") for content in contents]
        return app.test_client().post("/upload", data={"file": files, **keys})

    return send


def reserve(token, **keys):
    return backcast_of(Link().replace(upload=token, **keys)).history.online_mw.tolist()


def age(folder, minutes):
    for entry in folder.iterdir():
        os.utime(entry, (0, entry.stat().st_mtime - 60 * minutes))


def test_each_token_opens_only_its_own_files_and_stays_out_of_the_address(post, store_folder):
    first, second = (post(csv(mw)).json["token"] for mw in (100, 200))
    assert (reserve(first), reserve(second)) == ([100], [200])
    assert first not in Link().replace(upload=first).address()[0]
    assert all(first not in entry.name for entry in store_folder.iterdir())
    with pytest.raises(InputError, match="expired"):
        reserve(first[:-1])


def test_only_another_way_of_reading_reads_the_file_again(post, monkeypatch):
    readings, read = [], store.read_sources
    monkeypatch.setattr(store, "read_sources", lambda *given: readings.append(given) or read(*given))
    token = post(csv()).json["token"]
    assert reserve(token, voll=9000, actual_voll=1, peaker_cost=3) == [100] and len(readings) == 1
    assert reserve(token, column_online="other") == [7] and reserve(token) == [100] and len(readings) == 2


def test_an_upload_expires_unless_it_is_used(post, store_folder):
    token = post(csv()).json["token"]
    for _ in range(2):
        age(store_folder, 119)
        assert reserve(token) == [100]
    age(store_folder, 121)
    with pytest.raises(InputError, match=r"has expired.*120 minutes"):
        reserve(token)
    assert not list(store_folder.iterdir())


def test_a_full_store_drops_the_longest_unused_and_nothing_foreign(store_folder):
    small = Store(store_folder, max_bytes=120_000, minutes=120)
    tokens = []
    for mw in range(8):
        tokens.append(small.add([("h.csv", io.BytesIO(csv(mw)))], ReadingKeys()))
        age(store_folder, 1)
        assert reserve(tokens[0]) == [0]
    assert reserve(tokens[-1]) == [7]
    with pytest.raises(InputError, match="expired"):
        reserve(tokens[1])
    with pytest.raises(InputError, match="too large for this server's store"):
        small.add([("h.csv", io.BytesIO(csv() + b"\n" * 120_000))], ReadingKeys())
    (store_folder / "notes").mkdir()
    age(store_folder, time.time() / 120)
    small.sweep()
    assert [entry.name for entry in store_folder.iterdir()] == ["notes"]


def test_a_wrong_file_is_refused_and_not_kept(post, store_folder):
    answer = post(csv(), b"\x89PNG\r\n\x1a\n\0")
    assert answer.status_code == 400 and answer.json["error"].startswith("h.csv is not a table")
    assert post().status_code == 400 and not list(store_folder.iterdir())


def test_unknown_headers_come_back_to_choose_from(post):
    content = b"when,spare\n2022-07-01 12:00,5\n"
    assert post(content).json["headers"] == ["when", "spare"]
    keys = {"column_time": "when", "column_online": "spare"}
    assert reserve(post(content, **keys).json["token"], **keys) == [5]


def test_too_large_an_upload_is_refused(post, monkeypatch):
    monkeypatch.setattr(uploads, "MAX_UPLOAD_BYTES", 1000)
    for size in (1001, 3_000_000):
        answer = post(b"1" * size)
        assert answer.status_code == 413 and "at most 100 MB" in answer.json["error"]
