"""fleetdiff as a library: frames in, a `Model` in hand, frames out."""

import html
import json
import logging
import re
import subprocess
import sys
from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest

import fleetdiff
from fleetdiff import InputError, Model
from fleetdiff.cli import main
from fleetdiff.data.simulate import simulated_fleet

READINGS, WEATHER = simulated_fleet(meters=4, days=40, resolution="2h")
ATTRIBUTES = pd.DataFrame({"<b>tariff": ["flat", "night"] * 2}, READINGS["meter_id"].unique())
BRIEFLY = {"preset": "quick", "iterations": 4}
WEEK = {"meters": 3, "start": "2013-01-01", "end": "2013-01-07"}
FIVE_LINES = """
import sys, pandas as pd, fleetdiff
readings = pd.read_parquet("readings.parquet")
model = fleetdiff.fit(readings, preset="quick", iterations=2)
fleet = model.generate(meters=2, start="2030-01-01", end="2030-01-02")
print(fleet.shape, {"mlflow", "ray"} & sys.modules.keys())
"""

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def model(narrow_quick_preset):
    return fleetdiff.fit(READINGS, WEATHER, ATTRIBUTES, holidays="GB", **BRIEFLY)


def test_a_frame_becomes_a_fleet_without_ray_mlflow_or_a_home(tmp_path, monkeypatch):
    READINGS.to_parquet(tmp_path / "readings.parquet")
    monkeypatch.delenv("FLEETDIFF_HOME")
    command = [sys.executable, "-c", FIVE_LINES]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == f"({2 * 2 * 12}, 5) set()\n", done.stderr
    assert "taken as a fixed clock" in done.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["readings.parquet"]


def test_frames_train_the_model_that_their_files_do(model, tmp_path, caplog):
    files = [tmp_path / f"{name}.csv" for name in ("readings", "weather", "attributes")]
    READINGS.to_csv(files[0], index=False)
    WEATHER.to_csv(files[1])
    ATTRIBUTES.to_csv(files[2], index_label="meter_id")
    with caplog.at_level(logging.WARNING, "fleetdiff"):
        from_files = fleetdiff.fit(*files, holidays="GB", **BRIEFLY)
    np.testing.assert_array_equal(from_files.sample(20), model.sample(20))
    assert (model.card.weather, model.card.attributes) == (("temperature",), ("<b>tariff",))
    assert set(model.card.notes) < set(caplog.messages)


def test_a_model_generates_the_table_that_the_command_writes(model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model.save("homes")
    WEATHER.to_csv("weather.csv")
    options = [f"--{name}={value}" for name, value in WEEK.items()]
    options += ["--seed=3", "--scenarios=2", "--weather=weather.csv", "--condition=<b>tariff=flat"]
    with pytest.raises(SystemExit) as ended:
        main(["generate", "homes", "--out", "command", *options])
    assert not ended.value.code
    asked = WEEK | {"seed": 3, "scenarios": 2, "weather": WEATHER}
    asked["conditions"] = {"<b>tariff": "flat"}
    with pytest.warns(UserWarning, match="Learned from 4 meters") as caught:
        fleet = model.generate(**asked)
    assert caught[0].filename == __file__
    fleetdiff.generate(model, out="function", **asked)
    for folder in ("command", "function"):
        pd.testing.assert_frame_equal(fleet, pd.read_parquet(folder), check_exact=True)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"meters": 10**8, "end": "2060-01-01"}, r"GB of memory .* fleetdiff\.generate\("),
        ({"meters": 0}, "'meters' is 0"),
        ({"end": "2012-12-31"}, "before the start"),
        ({"weather": WEATHER[:3]}, "weather frame: no weather for 4 of the fleet's days"),
        ({"weather": 12.5}, "weather frame: this is of type float"),
    ],
)
def test_a_fleet_that_cannot_be_had_is_refused(model, asked, message):
    with pytest.raises(InputError, match=message):
        model.generate(**WEEK | asked)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"readings": READINGS[:100]}, "Only 8 complete days"),
        ({"readings": READINGS.rename(columns={"kw": "value"})}, "readings frame: .* unit"),
        ({"weather": WEATHER[:9]}, "The weather covers"),
        ({"attributes": ATTRIBUTES.set_axis(list("abcd"))}, "none of the meters"),
        ({"start_from": READINGS}, "Give a name, a folder or a fleetdiff.Model"),
        ({"minutes": 0}, "'minutes' is 0"),
        ({"minuts": 1}, "'minuts' is not a setting"),
    ],
)
def test_what_cannot_be_fitted_is_refused(asked, message):
    with pytest.raises(InputError, match=message):
        fleetdiff.fit(**{"readings": READINGS} | asked)


def test_a_model_stands_in_for_its_name(model, tmp_path):
    expected = model.sample(5, seed=2)
    assert fleetdiff.load_model(model) is model
    fleetdiff.sample(model, days=5, seed=2, out=tmp_path / "days")
    np.testing.assert_array_equal(np.stack(pd.read_parquet(tmp_path / "days").kw), expected[:, 0])
    with fleetdiff.stream(model, batch_size=5, seed=2, prefetch=0) as days:
        np.testing.assert_array_equal(next(days), expected)
    model.save(tmp_path / "saved")
    assert fleetdiff.sample(tmp_path / "saved", days=5, seed=2, out=tmp_path / "days").parts_kept


def test_a_model_from_the_registry_remembers_its_version(
    model, tiny_model_folder, register_model, tmp_path
):
    for _ in range(2):
        register_model("homes", tiny_model_folder)
    second = fleetdiff.load_model("homes/2")
    fleetdiff.sample(second, days=1, out=tmp_path / "days")
    (source,) = json.loads((tmp_path / "days/_manifest.json").read_text())["models"]
    assert (source["name"], source["version"]) == ("homes", 2)
    assert fleetdiff.models(second, promote=second).versions[1].aliases == ("champion",)
    assert fleetdiff.rollback(second).champion == 1
    for function in (fleetdiff.models, fleetdiff.rollback):
        with pytest.raises(InputError, match="not from the registry"):
            function(model)


def test_a_model_and_a_frame_are_judged_and_a_notebook_shows_the_report(model, tmp_path):
    judged = fleetdiff.evaluate(model, READINGS, out=tmp_path / "model.html")
    assert "set aside before training" in judged.notes[0]
    (shown,) = re.findall(
        r'^<iframe sandbox [^<>]* srcdoc="([^"<>]*)"></iframe>$', judged._repr_html_()
    )
    assert html.unescape(shown) == (tmp_path / "model.html").read_text(encoding="utf-8")
    copied = fleetdiff.evaluate(READINGS, READINGS, out=tmp_path / "copy.html")
    assert copied.metrics["leaks"] == 1


def test_a_notebook_shows_a_models_card_with_its_names_as_text(model):
    shown = model._repr_html_()
    assert "temperature, &lt;b&gt;tariff" in shown and "<b>" not in shown
    assert f"{model.card.days} days of 4 meters, 2013-01-01 to 2013-02-09" in shown


def test_a_model_is_saved_to_s3_and_loaded_from_there(model, s3, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model.save(f"{s3}/models/homes")
    np.testing.assert_array_equal(Model.load(f"{s3}/models/homes").sample(5), model.sample(5))
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(InputError, match=f"{s3}/models is not a model folder"):
        Model.load(f"{s3}/models")
    with pytest.raises(InputError, match="not a place fleetdiff knows"):
        model.save("gs://bucket/homes")


def test_the_package_and_the_command_tell_the_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"fleetdiff {fleetdiff.__version__}\n"
    assert fleetdiff.__version__ == version("fleetdiff")
