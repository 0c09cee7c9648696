import re

from hypothesis import given, settings
from hypothesis import strategies as st

from fleetdiff.exports.names import element_names, spreadsheet_text

ids = st.text() | st.text("'=+-@\t a1A./") | st.sampled_from(["a1", "A1", "renamed0_", "renamed1_"])


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(ids, unique=True))
def test_any_ids_give_distinct_names_that_are_only_names(meter_ids):
    names = element_names(meter_ids)
    assert len({name.lower() for name in names}) == len(meter_ids)
    assert all(re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{1,70}", name) for name in names)


@settings(derandomize=True, database=None, deadline=None)
@given(ids)
def test_a_cell_is_never_a_formula_and_its_text_can_be_recovered(text):
    cell = spreadsheet_text(text)
    assert not cell.lstrip().startswith(tuple("=+-@"))
    assert cell.removeprefix("'") == text
