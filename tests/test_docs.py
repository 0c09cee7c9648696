"""The manual's commands work as printed.

A page's `sh` and `python` blocks run in order, in a folder that holds `meters.csv`, `weather.csv`,
conf/ and examples/, with a tiny model `homes` registered. In `console` blocks, which need a server
or real data, fleetdiff's commands are only parsed.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import mlflow
import pytest

from fleetdiff.cli import group, main
from fleetdiff.customers.conditions import Context
from fleetdiff.data.complete import complete_days
from fleetdiff.data.split import split_days
from fleetdiff.model.settings import ModelSettings
from fleetdiff.readers.read import read_readings
from fleetdiff.readers.weather import load_weather
from fleetdiff.training.fit import fit
from fleetdiff.training.presets import LIMIT_VARIABLE

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```", re.M | re.S)
SHELL_SYNTAX = re.compile(r"[|<>$*;&]|^\s*(cd|export|\w+=\S*) ", re.M)


def blocks(page, *tags):
    for indent, tag, code in FENCE.findall(page.read_text(encoding="utf-8")):
        if tag in tags:
            yield tag, re.sub(f"(?m)^{indent}", "", code)


def commands(code):
    """Without `make`, which builds the environment that these tests run in."""
    lines = (line.strip() for line in code.replace("\\\n", " ").splitlines())
    return [line for line in lines if line and not line.startswith(("#", "make "))]


def each_page(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(scope="module")
def homes(meter_folder, tmp_path_factory):
    days, _ = complete_days(read_readings(meter_folder / "meters.csv"))
    settings = ModelSettings(preset="quick", iterations=20, width=16, depth=1, batch=64)
    context = Context(weather=load_weather(meter_folder / "weather.csv").table)
    folder = tmp_path_factory.mktemp("docs") / "homes"
    fit(split_days(days), settings, context).save(folder)
    return folder


@pytest.fixture
def reader_environment(
    meter_folder, homes, register_model, cluster_environment, tmp_path, monkeypatch
):
    """Moves to the reader's folder, and gives the environment of the reader's shell."""
    folder = shutil.copytree(meter_folder, tmp_path / "work")
    for name in ("conf", "examples"):
        shutil.copytree(ROOT / name, folder / name)
    monkeypatch.chdir(folder)
    monkeypatch.setenv(LIMIT_VARIABLE, "0.01")
    register_model("homes", homes)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    yield cluster_environment | os.environ | {"PATH": path}
    mlflow.set_tracking_uri(None)


def run_shell(code, environment):
    """fleetdiff's own commands run in this process, which has imported torch and Ray already."""
    for script in [code] if SHELL_SYNTAX.search(code) else commands(code):
        if script.startswith("fleetdiff ") and not SHELL_SYNTAX.search(script):
            with pytest.raises(SystemExit) as ended:
                main(shlex.split(script, comments=True)[1:])
            assert not ended.value.code, script
        else:
            shell = ["bash", "-euo", "pipefail", "-c", f"make() {{ :; }}\n{script}"]
            subprocess.run(shell, env=environment, check=True, timeout=600)


@each_page([page for page in PAGES if any(commands(c) for _, c in blocks(page, "sh", "python"))])
def test_the_examples_run(page, reader_environment):
    names = {"__name__": "__main__"}
    for tag, code in blocks(page, "sh", "python"):
        if tag == "sh":
            run_shell(code, reader_environment)
        else:
            exec(compile(code, page.name, "exec"), names)


@each_page(PAGES)
def test_commands_that_cannot_run_here_use_real_options(page):
    for _, code in blocks(page, "console"):
        for line in commands(code):
            if found := re.match(r"(?:\$ )?(?:\w+=\S+ )*fleetdiff ([a-z][^|>&;]*)", line):
                name, *arguments = shlex.split(found[1], comments=True)
                command = group.get_command(None, name)
                assert command, line
                command.make_context(name, arguments)


@each_page(PAGES)
def test_links_lead_somewhere(page):
    text = FENCE.sub("", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
