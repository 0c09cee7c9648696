"""Output folders that a release wrote. Later releases must open them, so never rewrite these."""

from pathlib import Path

import numpy as np
import pandas as pd

import fleetdiff
from fleetdiff.storage.manifest import part_files, read_manifest

VERSION_1 = Path(__file__).parent / "version-1"


def test_days_of_version_1_open():
    manifest, days = read_manifest(VERSION_1 / "days"), pd.read_parquet(VERSION_1 / "days")
    assert (manifest.format_version, manifest.table, manifest.seed) == (1, "days", 1)
    assert manifest.settings["conditions"] == {"weekday": "sunday"}
    assert (manifest.rows, len(part_files(VERSION_1 / "days"))) == (len(days), 1)
    assert np.stack(days["kw"]).shape == (4, 24)


def test_a_fleet_of_version_1_is_read_and_exported(tmp_path):
    fleet = pd.read_parquet(VERSION_1 / "fleet")
    assert read_manifest(VERSION_1 / "fleet").rows == len(fleet) == 2 * 2 * 2 * 24
    exported = fleetdiff.export(VERSION_1 / "fleet", to="csv", out=tmp_path / "export")
    assert (exported.scenarios, exported.meters, exported.steps) == ((0, 1), 2, 48)


def test_todays_folders_keep_the_columns_and_fields_of_version_1(tiny_model_folder, tmp_path):
    fleetdiff.sample(tiny_model_folder, days=1, out=tmp_path / "days")
    day = {"start": "2030-01-01", "end": "2030-01-01"}
    fleetdiff.generate(tiny_model_folder, meters=1, out=tmp_path / "fleet", **day)
    for table in ("days", "fleet"):
        released, today = (pd.read_parquet(root / table).dtypes for root in (VERSION_1, tmp_path))
        assert released.to_dict().items() <= today.to_dict().items()
        released, today = (read_manifest(root / table).settings for root in (VERSION_1, tmp_path))
        assert released.keys() <= today.keys()
