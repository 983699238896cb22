"""Reading a container's limits, the sizes chosen from them, and the checks at the start."""

import os
from types import SimpleNamespace

import psutil
import pytest

from ordc.server import container, sizes, startup
from ordc.views.backcast.store import Store


@pytest.fixture(autouse=True)
def no_settings(monkeypatch, tmp_path):
    kept = {name: text for name, text in os.environ.items() if not name.startswith(("ORDC_", "WEB_"))}
    monkeypatch.setattr(os, "environ", kept | {"ORDC_UPLOAD_DIR": str(tmp_path / "store")})


@pytest.fixture
def sized(monkeypatch):
    def choose(memory_mb, cores, tmpfs=False, workers=None):
        monkeypatch.setattr(container, "memory_mb", lambda: memory_mb)
        monkeypatch.setattr(container, "cores", lambda: cores)
        monkeypatch.setattr(container, "is_in_memory", lambda folder: tmpfs)
        return sizes.chosen(workers)

    return choose


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/", {"memory.max": "536870912", "cpu.max": "50000 100000"}),
        (
            "0::/pod/app",
            {
                "pod/memory.max": "536870912",
                "pod/cpu.max": "max 100000",
                "pod/app/memory.max": "max",
                "pod/app/cpu.max": "25000 50000",
            },
        ),
        (
            "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n1:name=systemd:/",
            {
                "memory/memory.limit_in_bytes": "536870912",
                "cpu,cpuacct/cpu.cfs_quota_us": "50000",
                "cpu,cpuacct/cpu.cfs_period_us": "100000",
            },
        ),
    ],
    ids=["v2", "v2, limited from above", "v1"],
)
def test_a_control_groups_limits_are_read(tmp_path, monkeypatch, membership, files):
    monkeypatch.setattr(container, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(container, "_GROUPS", tmp_path)
    assert container.memory_mb() == psutil.virtual_memory().total / 2**20 and container.cores() >= 1
    for name, text in {"membership": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert (container.memory_mb(), container.cores()) == (512, 0.5)


def test_the_nearest_mount_says_whether_a_folder_is_in_memory(tmp_path, monkeypatch):
    kinds = {tmp_path: "tmpfs", tmp_path / "volume": "ext4"}
    mounts = [SimpleNamespace(mountpoint=str(path), fstype=kind) for path, kind in kinds.items()]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: mounts)
    assert container.is_in_memory(tmp_path / "a/b") and not container.is_in_memory(tmp_path / "volume/a")


@pytest.mark.parametrize(
    ("memory_mb", "cores", "expected"),
    [
        (512, 0.5, (1, 1, 250)),
        (512, 64, (1, 1, 250)),
        (1024, 2, (1, 1, 760)),
        (2048, 1, (1, 2, 890)),
        (2048, 2, (2, 1, 790)),
        (8192, 2, (2, 2, 1500)),
        (256_000, 64, (4, 2, 1500)),
    ],
)
def test_the_sizes_that_the_manual_lists(sized, memory_mb, cores, expected):
    chosen = sized(memory_mb, cores)
    assert (chosen.workers, chosen.processes, chosen.job_mb) == expected


@pytest.mark.parametrize("tmpfs", [False, True])
def test_every_job_at_its_limit_fits_any_container_from_512_mb(sized, tmpfs):
    for memory_mb in range(512, 12_000, 97):
        assert all(sized(memory_mb, cores, tmpfs).needed_mb <= memory_mb for cores in (0.1, 1, 2, 3, 64))


def test_what_is_set_is_kept_and_the_rest_fits_around_it(sized):
    assert sized(2048, 2, workers=4).job_mb == 290
    os.environ.update(WEB_CONCURRENCY="1", ORDC_POOL_PROCESSES="3", ORDC_UPLOAD_STORE_MB="70")
    chosen = sized(2048, 2, tmpfs=True)
    assert (chosen.workers, chosen.processes, chosen.job_mb, chosen.store_mb) == (1, 3, 520, 70)


def test_uploads_in_memory_get_a_tenth_of_it_and_the_start_says_so(sized, capsys):
    sized(512, 0.5, tmpfs=True)
    startup.begin(workers=1)
    assert capsys.readouterr().err == (
        "Sized for 512 MB of memory and 0.5 core: WEB_CONCURRENCY=1 ORDC_POOL_PROCESSES=1 ORDC_POOL_QUEUE=4 "
        "ORDC_JOB_MB=200 ORDC_JOB_SECONDS=120 ORDC_UPLOAD_STORE_MB=51, uploads of up to 25 MB\n"
    )
    assert Store.configured().max_bytes == 51 * 2**20


def test_the_start_warns_of_too_little_memory_and_an_unwritable_folder(sized, tmp_path, capsys):
    (tmp_path / "store").touch()
    sized(512, 1)
    startup.begin(workers=2)
    _, memory, folder = capsys.readouterr().err.splitlines()
    assert "needs 860 MB" in memory and "ORDC_UPLOAD_DIR" in folder and str(tmp_path) in folder


@pytest.mark.parametrize(
    "setting",
    [
        "ORDC_UPLOAD_MINUTES=2h",
        "ORDC_UPLOAD_FRESH_MINUTES=-1",
        "ORDC_UPLOAD_STORE_MB=2GB",
        "ORDC_JOB_MB=nan",
        "ORDC_JOB_SECONDS=0",
        "ORDC_POOL_PROCESSES=1.5",
        "ORDC_POOL_QUEUE=many",
        "WEB_CONCURRENCY=0",
        "ORDC_EVENTS_DIR=no/such/folder",
        "ORDC_PATH_PREFIX=/a b/",
        "PORT=http",
    ],
)
def test_a_bad_setting_stops_the_start_with_one_line(ordc_command, monkeypatch, setting):
    monkeypatch.setattr("ordc.cli.serve._listen", None)
    name, _, os.environ[name] = setting.partition("=")
    run = ordc_command("serve")
    assert run.code == 2 and run.err.count("\n") == 1 and name in run.err
