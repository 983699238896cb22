"""The store of uploads."""

import io
import os
import time

import pytest

from ordc import InputError
from ordc.backcast.reading.keys import ReadingKeys
from ordc.io.question import Question
from ordc.views.backcast import store
from ordc.views.backcast.selection import backcast_of
from ordc.views.backcast.store import Store
from ordc.views.link import Link


def csv(reserve=100):
    return f"time,reserve,other\n2022-07-01 12:00,{reserve},7\n".encode()


def add(content):
    return Store.configured().add([("h.csv", io.BytesIO(content))], ReadingKeys())


def reserve(token, **keys):
    return backcast_of(Link().replace(upload=token, **keys)).history.online_mw.tolist()


def age(folder, minutes):
    for entry in folder.iterdir():
        os.utime(entry, (0, entry.stat().st_mtime - 60 * minutes))


def test_each_token_opens_only_its_own_files_and_stays_out_of_the_address(store_folder):
    first, second = (add(csv(mw)) for mw in (100, 200))
    assert (reserve(first), reserve(second)) == ([100], [200])
    assert first not in Link().replace(upload=first).address()[0]
    assert all(first not in entry.name for entry in store_folder.iterdir())
    with pytest.raises(InputError, match="expired"):
        reserve(first[:-1])


def test_only_another_way_of_reading_reads_the_file_again(store_folder, monkeypatch):
    readings, read = [], store.read_sources
    monkeypatch.setattr(store, "read_sources", lambda *given: readings.append(given) or read(*given))
    token = add(csv())
    assert reserve(token, voll=9000, actual_voll=1, peaker_cost=3) == [100] and len(readings) == 1
    assert reserve(token, column_online="other") == [7] and reserve(token) == [100] and len(readings) == 2


def test_an_upload_expires_unless_it_is_used(store_folder):
    token = add(csv())
    for _ in range(2):
        age(store_folder, 119)
        assert reserve(token) == [100]
    age(store_folder, 121)
    with pytest.raises(InputError, match=r"has expired.*120 minutes"):
        reserve(token)
    assert not list(store_folder.iterdir())


def test_a_full_store_drops_the_longest_unused_and_nothing_foreign(store_folder):
    small = Store(store_folder, max_bytes=120_000, minutes=120, fresh_minutes=0.5)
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


def test_files_that_await_a_choice_of_rows_are_kept_within_the_stores_limit(store_folder, monkeypatch):
    zones = b"time,zone,reserve\n2022-07-01 12:00,A,100\n2022-07-01 12:00,B,200\n"
    token = store.new_token()
    with pytest.raises(Question) as caught:
        store.Store.configured().add([("a.csv", io.BytesIO(zones))], ReadingKeys(), token)
    assert [reserve(token, only_rows=rows) for rows in caught.value.choices] == [[100], [200]]
    monkeypatch.setenv("ORDC_UPLOAD_STORE_MB", "0.001")
    with pytest.raises(InputError, match="too large"):
        add(zones)
    assert len(list(store_folder.iterdir())) == 1
