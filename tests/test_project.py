"""The shape of the source, and what `make install` checks first."""

import runpy
import tomllib
from graphlib import TopologicalSorter
from importlib.metadata import version
from pathlib import Path

import grimp
import pytest
from packaging.requirements import Requirement
from packaging.version import Version

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
before_install = runpy.run_path(ROOT / "scripts/before_install.py")


def test_no_modules_import_each_other_even_late():
    graph = grimp.build_graph("fleetdiff", exclude_type_checking_imports=True, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > 200


@pytest.mark.parametrize("name", ["mlflow", "ray", "torch"])
def test_an_engine_is_capped_at_the_release_that_is_tested(name):
    tested = Version(version(name))
    listed = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["serve"]]
    ranges = [each.specifier for each in map(Requirement, listed) if each.name == name]
    assert ranges and all(tested in each for each in ranges)
    assert not any(f"{tested.major}.{tested.minor + 1}" in each for each in ranges)


def test_an_old_python_is_refused_with_the_remedy():
    assert "this is 3.9. Name a newer one" in before_install["too_old"]((3, 9))
    assert before_install["too_old"]((3, 11)) is None


@pytest.mark.parametrize(
    ("platform", "installed", "offered", "expected"),
    [
        ("linux", "", "{0}, 2.0.0", True),
        ("linux", "Version: 2.0.0+cpu", "{0}, 2.0.0+cpu", True),
        ("linux", "", "{0}+cpu, {0}", False),
        ("linux", "Version: {0}+cu130", "{0}", False),
        ("darwin", "", "{0}", False),
    ],
)
def test_cuda_is_announced_only_if_it_will_be_downloaded(
    platform, installed, offered, expected, monkeypatch
):
    pinned, check = Version(version("torch")).public, before_install["downloads_cuda"]
    answers = {"show": installed.format(pinned), "index": offered.format(pinned)}
    monkeypatch.setitem(check.__globals__, "_pip", lambda command, *_: answers[command])
    monkeypatch.setattr("sys.platform", platform)
    assert check() == expected
