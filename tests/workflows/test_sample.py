"""`sample` and `generate`: what they write, in this process and on actors."""

import json
import subprocess
import sys

import duckdb
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
import ray.data

import fleetdiff
from fleetdiff.cli import main
from fleetdiff.storage.manifest import part_files, read_manifest
from fleetdiff.workflows import samples as parts

YEAR_END = {"meters": 3, "start": "2013-12-30", "end": "2014-01-02"}


@pytest.fixture
def small_parts(monkeypatch):
    monkeypatch.setattr(parts, "PIECE_SECONDS", 0)


def kw_of(folder):
    return np.stack(pd.read_parquet(folder)["kw"])


def contents(folder):
    return {file.name: file.read_bytes() for file in part_files(folder)}


def run(capsys, *words):
    with pytest.raises(SystemExit) as ended:
        main([str(word) for word in words])
    printed = capsys.readouterr()
    return ended.value.code or 0, printed.out + printed.err


def test_a_folder_holds_the_models_days_in_order(
    tiny_model, tiny_model_folder, tmp_path, small_parts
):
    written = fleetdiff.sample(tiny_model_folder, days=600, seed=3, out=tmp_path)
    assert (written.rows, written.parts, written.workers) == (600, 3, 0)
    assert pd.read_parquet(tmp_path)["sample_id"].tolist() == list(range(600))
    np.testing.assert_array_equal(kw_of(tmp_path), tiny_model.sample(600, seed=3)[:, 0])


def test_a_huge_request_has_larger_parts_not_more(
    tiny_model, tiny_model_folder, tmp_path, small_parts, monkeypatch
):
    monkeypatch.setattr(parts, "MOST_PARTS", 2)
    fleetdiff.sample(tiny_model_folder, days=900, out=tmp_path)
    files = [pq.read_metadata(file.path) for file in part_files(tmp_path)]
    assert [(file.num_rows, file.num_row_groups) for file in files] == [(512, 2), (388, 2)]
    np.testing.assert_array_equal(kw_of(tmp_path), tiny_model.sample(900)[:, 0])


def test_actors_write_the_same_bytes_and_every_reader_opens_them(
    tiny_model_folder, tmp_path, small_parts, cluster
):
    fleetdiff.sample(tiny_model_folder, days=1300, out=tmp_path / "here")
    folder = tmp_path / "actors"
    assert fleetdiff.sample(tiny_model_folder, days=1300, out=folder, workers=2).workers == 2
    assert contents(folder) == contents(tmp_path / "here")
    assert len(np.unique(kw_of(folder), axis=0)) == 1300
    query = f"SELECT count(DISTINCT sample_id), max(len(kw)) FROM '{folder}/*.parquet'"
    assert duckdb.sql(query).fetchall() == [(1300, 24)]
    assert ray.data.read_parquet(str(folder)).count() == 1300


def test_an_actor_writes_the_same_fleet(tiny_model, tiny_model_folder, tmp_path, cluster):
    asked = YEAR_END | {"scenarios": 2, "seed": 5}
    fleetdiff.generate(tiny_model_folder, out=tmp_path / "here", **asked)
    assert fleetdiff.generate(tiny_model, out=tmp_path / "actor", workers=1, **asked).workers
    assert contents(tmp_path / "actor") == contents(tmp_path / "here")
    fleet = pd.read_parquet(tmp_path / "actor")
    assert list(fleet) == ["scenario", "meter_id", "channel", "timestamp", "kw"]
    assert len(fleet.drop_duplicates(["scenario", "meter_id", "timestamp"])) == 2 * 3 * 4 * 24


def test_a_small_request_imports_neither_ray_nor_mlflow(
    tiny_model_folder, register_model, tmp_path
):
    register_model("homes", tiny_model_folder)
    script = (
        "import sys, fleetdiff; fleetdiff.sample('homes', days=1000, out='days');"
        "print({'ray', 'mlflow'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).strip() == b"set()"
    assert read_manifest(tmp_path / "days").models[0].version == 1


def test_a_model_in_s3_is_sampled_into_s3(tiny_model, tiny_model_folder, tmp_path, s3):
    tiny_model.save(f"{s3}/homes")
    fleetdiff.sample(f"{s3}/homes", days=5, out=f"{s3}/days")
    fleetdiff.sample(tiny_model_folder, days=5, out=tmp_path)
    assert contents(f"{s3}/days") == contents(tmp_path)


def test_the_command_keeps_refuses_and_overwrites(tiny_model_folder, tmp_path, capsys):
    command = ["sample", tiny_model_folder, "--days", 5, "--out", tmp_path]
    status, text = run(capsys, *command, "--condition", "weekday=monday", "--json")
    assert (status, json.loads(text)["rows"]) == (0, 5)
    assert set(pd.read_parquet(tmp_path)["weekday"]) == {"monday"}
    assert "Nothing was written" in run(capsys, *command, "--condition", "weekday=monday")[1]
    before = contents(tmp_path)
    status, text = run(capsys, *command)
    assert (status, contents(tmp_path)) == (2, before)
    assert "different request (conditions was" in text
    assert run(capsys, *command, "--overwrite")[0] == 0
    assert len(pd.read_parquet(tmp_path)) == 5
    assert read_manifest(tmp_path).settings["conditions"] == {}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("sample --days 0", "'days' is 0"),
        ("sample --days 5 --seed -1", "'seed' is -1"),
        ("sample --days 5 --workers 0", "'workers' is 0"),
        ("sample --days 5 --condition winter", "is not NAME=VALUE"),
        ("sample --days 5 --condition season=wet", "winter"),
        ("generate --meters 5", "needs --start, --end"),
        ("generate --meters 5 --start 2030-02-30 --end 2030-03-01", "'start' is '2030-02-30'"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(
    tiny_model_folder, tmp_path, capsys, words, message
):
    status, text = run(capsys, *words.split(), tiny_model_folder, "--out", tmp_path / "out")
    assert (status, (tmp_path / "out").exists()) == (2, False)
    assert message in text


def test_options_override_a_fleet_file(tiny_model_folder, tmp_path):
    file = tmp_path / "street.yaml"
    components = [{"model": str(tiny_model_folder), "name": name} for name in ("home", "shop")]
    file.write_text(json.dumps(YEAR_END | {"components": components}))
    fleetdiff.generate(file, meters=2, out=tmp_path / "fleet")
    fleet = pd.read_parquet(tmp_path / "fleet")
    assert fleet["meter_id"].nunique() == 2
    assert set(fleet["channel"]) == {"home", "shop", "net"}
