import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from fleetdiff import InputError, Model

VERSION_1 = Path(__file__).with_name("version-1")
FILES = ["arrays.safetensors", "checksums.json", "model.json", "values.json"]


def test_a_saved_model_draws_the_same_days(tiny_model, tiny_model_folder):
    loaded = Model.load(tiny_model_folder)
    assert loaded.card == tiny_model.card
    assert np.array_equal(loaded.sample(50), tiny_model.sample(50))
    assert sorted(file.name for file in tiny_model_folder.iterdir()) == FILES


def test_no_meter_id_is_stored(tiny_model_folder):
    assert not any(b"simulated-" in file.read_bytes() for file in tiny_model_folder.iterdir())


def test_a_model_of_format_1_draws_the_days_it_drew():
    expected = json.loads((VERSION_1 / "days.json").read_text())
    model = Model.load(VERSION_1 / "model")
    kw = model.sample(3, seed=1, conditions={"tariff": "night"}, sampler="paper")
    np.testing.assert_allclose(kw, expected, atol=2e-3)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("damage", ["missing", "cut", "changed"])
def test_a_damaged_folder_is_refused(tiny_model_folder, tmp_path, name, damage):
    file = shutil.copytree(tiny_model_folder, tmp_path / "copy") / name
    content = file.read_bytes()
    file.unlink()
    if damage != "missing":
        file.write_bytes(content[:-9] if damage == "cut" else content.replace(b"e", b"f"))
    with pytest.raises(InputError, match=r"copy.* (is damaged|has no model.json)"):
        Model.load(file.parent)


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    (tmp_path / "model.json").write_text('{"format_version": 3}')
    with pytest.raises(InputError, match="Upgrade fleetdiff"):
        Model.load(tmp_path)
