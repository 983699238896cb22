"""The route `POST /upload`."""

import io

import pytest
from flask import Flask

from callbacks.http import uploads
from ordc.server import pool
from ordc.views.backcast.selection import backcast_of
from ordc.views.link import Link


def csv(reserve=100):
    return f"time,reserve,other\n2022-07-01 12:00,{reserve},7\n".encode()


def reserve(token, **keys):
    return backcast_of(Link().replace(upload=token, **keys)).history.online_mw.tolist()


@pytest.fixture
def post(store_folder):
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = 10
    app.register_blueprint(uploads.blueprint)

    def send(*contents, **keys):
        files = [(io.BytesIO(content), "folder/h.csv") for content in contents]
        return app.test_client().post("/upload", data={"file": files, **keys})

    return send


@pytest.mark.slow
def test_a_wrong_file_is_refused_and_not_kept(post, store_folder):
    answer = post(csv(), b"\x89PNG\r\n\x1a\n\0")
    assert answer.status_code == 400 and answer.json["error"].startswith("h.csv is not a table")
    assert post().status_code == 400 and not list(store_folder.iterdir())


def test_unknown_headers_come_back_to_choose_from(post):
    content = b"when,spare\n2022-07-01 12:00,5\n"
    refusal = post(content).json
    assert refusal["headers"] == ["when", "spare"]
    assert refusal["error"].endswith('The row has "when", "spare".')
    keys = {"column_time": "when", "column_online": "spare"}
    assert reserve(post(content, **keys).json["token"], **keys) == [5]


def test_too_large_an_upload_is_refused(post, monkeypatch):
    monkeypatch.setattr(uploads, "MAX_UPLOAD_BYTES", 1000)
    answer = post(b"1" * 3_000_000)
    assert answer.status_code == 413 and "at most 100 MB" in answer.json["error"]
    monkeypatch.setattr(pool.Place, "run", lambda self, label, function, *given: function(*given))
    assert post(b"1" * 1001).status_code == 413  # the pool's processes would not see the lower limit


def test_a_store_full_of_fresh_uploads_refuses_the_newcomer(post, monkeypatch):
    monkeypatch.setenv("ORDC_UPLOAD_STORE_MB", "0.07")
    first, second = post(csv(1)), post(csv(2))
    assert second.status_code == 503 and "busy" in second.json["error"] and second.headers["Retry-After"]
    assert reserve(first.json["token"]) == [1]


def test_an_upload_past_a_small_servers_limit_is_refused_with_that_limit(post, monkeypatch):
    monkeypatch.setattr(pool.POOL, "upload_mb", 1)
    answer = post(b"1" * 4_000_000)
    assert answer.status_code == 413 and "1 MB at most" in answer.json["error"]


def test_an_unwritable_folder_is_a_503_and_is_logged(post, store_folder, caplog):
    store_folder.write_text("A file is in the folder's way.")
    answer = post(csv())
    assert answer.status_code == 503 and "could not store" in answer.json["error"]
    assert "ORDC_UPLOAD_DIR" in caplog.text and store_folder.name in caplog.text
