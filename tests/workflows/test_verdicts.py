"""A verdict travels with its model, and no meter's name does."""

import pytest

import fleetdiff
from fleetdiff.data.notes import listed, without_names
from fleetdiff.data.simulate import simulated_fleet
from fleetdiff.tracking import registry, tags

FLEET = {"meters": 2, "start": "2030-01-01", "end": "2030-01-02"}


@pytest.fixture
def versions(register_model, tiny_model_folder):
    first, second = (register_model("homes", tiny_model_folder) for _ in range(2))
    return first, registry.crown(second)


def test_a_rollback_is_told_wherever_the_version_is_used(versions, tmp_path):
    assert not any(
        "homes/2" in text
        for text in fleetdiff.generate("homes", out=tmp_path / "early", **FLEET).warnings
    )
    fleetdiff.rollback("homes")
    told = "homes/2 was rolled back on 20"
    assert told in fleetdiff.sample("homes/2", days=1, out=tmp_path / "days").summary()
    assert told in fleetdiff.generate("homes/2", out=tmp_path / "late", **FLEET).summary()
    with pytest.warns(UserWarning) as caught:
        fleetdiff.load_model("homes/2").generate(**FLEET)
    assert told in str(caught[0].message)
    for folder in ("early", "late"):  # also a fleet from before the rollback
        page = fleetdiff.evaluate(tmp_path / folder, out=tmp_path / "report.html").page
        assert "Its model is in doubt." in page
        assert page.count(told) == 1 and "from homes/2." in page
    assert fleetdiff.models().summary().endswith("rolled back")
    fleetdiff.rollback("homes", to=2)
    assert fleetdiff.load_model("homes").cautions == ()


def test_evaluate_keeps_its_verdict_and_its_report_names_no_meter(versions, tmp_path):
    readings, _ = simulated_fleet(meters=4, days=30)
    value = readings.columns[-1]
    readings = readings.assign(
        meter_id="MPAN-" + readings["meter_id"].astype(str), **{value: 9 * readings[value]}
    )
    with_gap = readings.drop(readings.index[100])
    evaluated = fleetdiff.evaluate("homes", with_gap, held_out=True, out=tmp_path / "report.html")
    assert "MPAN-" in evaluated.summary() and "MPAN-" not in evaluated.page
    (caution,) = fleetdiff.load_model("homes").cautions
    assert caution == f"homes/2 was judged poor. {evaluated.verdict.headline}"
    assert fleetdiff.models().summary().endswith("poor")


def test_a_tag_cannot_steer_a_terminal(versions):
    registry.tag(versions[1], {tags.GRADE: "poor", tags.VERDICT: "\x1b[2Jfine\n"})
    assert fleetdiff.load_model("homes").cautions == ("homes/2 was judged poor.  [2Jfine",)


def test_names_are_hidden_whatever_they_hold():
    names = listed(["O'Brien", "a\"b'c", "x, y", "4", "5"])
    note = f"The meters' days of 'import' come from {names}."
    assert without_names(note, ["import"]) == "The meters' days of 'import' come from '…'."
