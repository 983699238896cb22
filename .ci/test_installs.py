"""Each way to install serves the whole dashboard: a wheel, a git URL, and the Dockerfile's steps.

Every one installs all dependencies afresh, so `.ci/run` runs these and `make test` does not.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from benchmarks.harness import ROOT
from benchmarks.server import running
from benchmarks.visitor import callback_body, post, redraw
from callbacks.framework.registry import NAVIGATION
from ordc.export import FORMATS
from ordc.views import catalog

OUTSIDE = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")}


def run(*command, **options):
    return subprocess.run(command, check=True, **{"env": OUTSIDE, **options})


def check_whole_dashboard(server):
    def get(path):
        status, content = server.get(path)
        assert status == 200, f"{path}: {status} {content[:200]}"
        return content

    assert len(NAVIGATION) == 10
    with closing(server.connect()) as connection:
        for page in [*NAVIGATION, "embed", *(f"embed/{name}" for name in catalog.names())]:
            assert b"ORDC Explorer" in get(f"/{page}")
            assert post(connection, callback_body("path.data", "page.children", page))["page"]["children"]
            if page in NAVIGATION:
                assert "broken" not in redraw(connection, page=page, voll=9000)
    for address in re.findall(r'<(?:script|link)[^>]* (?:src|href)="([^"]+)"', get("/").decode()):
        assert address.startswith("/") and get(address)
    for asset in filter(Path.is_file, (ROOT / "assets").rglob("*")):
        assert get(f"/{asset.relative_to(ROOT)}") == asset.read_bytes()
    for suffix in FORMATS:
        assert len(get(f"/export/overlay.{suffix}?markets=ercot-2013,pjm")) > 200
    assert get("/briefing.docx").startswith(b"PK")  # made in the pool, whose processes import the app afresh


def built_wheel(folder):
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT)  # by way of the source archive
    return next(folder.glob("*.whl"))


def git_url(folder):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [built_wheel, git_url])
def test_an_install_outside_the_checkout(source, tmp_path):
    scripts = tmp_path / "venv/bin"
    run(sys.executable, "-m", "venv", scripts.parent)
    run(
        scripts / "pip", "install", "--quiet", "-c", ROOT / "requirements.txt", source(tmp_path), cwd=tmp_path
    )
    installed = {path.name for path in scripts.parent.glob("lib/*/site-packages/*")}
    assert "ordc" in installed and not installed & {"app.py", "assets", "callbacks", "layouts"}
    (tmp_path / "app.py").write_text("raise SystemExit('The working folder must play no part.')")
    with running([scripts / "ordc", "serve"], cwd=tmp_path, env=OUTSIDE) as server:
        check_whole_dashboard(server)


class DockerfileReplay:
    """The Dockerfile's steps without a Docker engine: a new virtual environment stands for the base image."""

    def __init__(self, root):
        self.root = self.folder = root
        self.image_env, self.user, self.commands = {}, {}, {}
        text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
        for line in text.splitlines():
            if line and not line.startswith("#"):
                instruction, rest = line.split(maxsplit=1)
                getattr(self, f"_{instruction.lower()}")(rest)

    def _from(self, image):
        system = Path("/usr/bin/python3")  # the user below may not be able to read root's own Python
        python = system if os.geteuid() == 0 and system.exists() else sys.executable
        run(python, "-m", "venv", self.root / "venv")
        self.image_env["PATH"] = f"{self.root}/venv/bin:/usr/bin:/bin"

    def _env(self, pairs):
        self.image_env |= dict(pair.split("=") for pair in pairs.replace("/tmp", f"{self.root}/tmp").split())

    def _workdir(self, path):
        self.folder = self.root / path.lstrip("/")
        self.folder.mkdir(parents=True)

    def _copy(self, paths):
        *sources, target = paths.split()
        for source in sources:
            assert f"!{source}" in (ROOT / ".dockerignore").read_text().split()
            if (ROOT / source).is_dir():
                ignored = shutil.ignore_patterns("__pycache__")
                shutil.copytree(ROOT / source, self.folder / target, ignore=ignored)
            else:
                shutil.copy(ROOT / source, self.folder / target)

    def _run(self, script):
        if packages := re.search(r"apt-get install ([^&]*)", script):  # .ci/run has installed them here
            run("dpkg", "--status", *(word for word in packages[1].split() if not word.startswith("-")))
            return
        run("sh", "-c", script, cwd=self.folder, env=OUTSIDE | self.image_env)

    def _user(self, ids):
        user, group = map(int, ids.split(":"))
        assert user != 0
        self.user = {"user": user, "group": group, "extra_groups": []} if os.geteuid() == 0 else {}

    def _expose(self, port):
        assert port == self.image_env["PORT"]

    def _healthcheck(self, rest):
        self.commands["health"] = json.loads(rest.partition("CMD")[2])

    def _cmd(self, rest):
        self.commands["serve"] = json.loads(rest)


def test_the_dockerfiles_steps():
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        root.chmod(0o755)
        (root / "tmp").mkdir()
        (root / "tmp").chmod(0o1777)
        image = DockerfileReplay(root)
        env = {**image.image_env, "HOME": "/nonexistent", "TMPDIR": str(root / "tmp")}

        def is_healthy(port):
            options = {"env": env | {"PORT": str(port)}, "stderr": subprocess.DEVNULL, **image.user}
            return subprocess.run(image.commands["health"], cwd=image.folder, **options).returncode == 0

        # Where it would listen is read from its settings; the run itself keeps to loopback.
        asked = [*image.commands["serve"], "--print-config"]
        settings = run(
            *asked, cwd=image.folder, env=env | {"PORT": "9123"}, capture_output=True, **image.user
        )
        assert re.search(rb"^bind += \['0\.0\.0\.0:9123'\]", settings.stdout, re.MULTILINE)
        with running(image.commands["serve"], cwd=image.folder, env=env, **image.user) as server:
            assert Path(f"/proc/{server.pid}").stat().st_uid != 0
            assert is_healthy(server.port)
            check_whole_dashboard(server)
            assert b"LiberationSans" in server.get("/export/overlay.pdf")[1]
        assert not is_healthy(server.port)
