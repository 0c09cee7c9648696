"""The docstrings and the reference page agree with the signatures."""

import ast
import inspect
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import fleetdiff

script = SimpleNamespace(**runpy.run_path(Path(__file__).parents[2] / "scripts/write_reference.py"))
FUNCTIONS = dict(pair for section in script.documented().values() for pair in section)
STARS = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}


def test_the_page_is_that_of_todays_code():
    assert script.PAGE.read_text(encoding="utf-8") == script.page(), "Run `make reference`."


def test_everything_public_is_on_the_page():
    public = {name for name in fleetdiff.__all__ if inspect.isfunction(getattr(fleetdiff, name))}
    public |= {f"Model.{name}" for name in vars(fleetdiff.Model) if not name.startswith("_")}
    assert FUNCTIONS.keys() == public


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_has_each_parameter_in_order_with_its_default(name):
    parameters = script.signature(FUNCTIONS[name]).parameters.values()
    entries = script.entries(FUNCTIONS[name], "Parameters")
    names = [STARS.get(each.kind, "") + each.name for each in parameters]
    assert [head.partition(" : ")[0] for head, _ in entries] == names
    for parameter, (head, text) in zip(parameters, entries, strict=True):
        if parameter.default is None:
            assert head.endswith(", optional"), head
            assert any(word in text for word in ("By default", "Required", "is drawn")), head
        elif parameter.default is parameter.empty:
            assert "default" not in head and "optional" not in head, head
        else:
            assert ast.literal_eval(head.partition(", default ")[2]) == parameter.default, head
