"""What `generate` really writes, through `evaluate` and `export`."""

import numpy as np
import pandas as pd
import pytest
import yaml

from fleetdiff import evaluate, export, generate


def test_a_mixed_fleet_keeps_its_net_load_and_peak_on_the_way_out(tiny_model_folder, tmp_path):
    model, hostile = str(tiny_model_folder), "=1+1 <b>../x"
    components = [
        {"model": model, "name": hostile},
        {"model": model, "name": "pv", "share": 0.5, "annual_kwh": 30_000},
    ]
    settings = {"meters": 6, "start": "2013-01-01", "end": "2013-01-03", "scenarios": 2}
    (tmp_path / "fleet.yaml").write_text(yaml.safe_dump(settings | {"components": components}))
    generate(tmp_path / "fleet.yaml", out=tmp_path / "fleet")
    rows = pd.read_parquet(tmp_path / "fleet").query("channel == 'net'")
    net = rows.pivot(index=["scenario", "timestamp"], columns="meter_id", values="kw")

    planning = evaluate(tmp_path / "fleet", out=tmp_path / "fleet.html").planning
    reverse = -net.sum(axis=1).groupby("scenario").min()
    assert planning.reverse_kw["P50"].synthetic == pytest.approx(reverse.mean(), rel=1e-5)

    export(tmp_path / "fleet", to="pandapower", out=tmp_path / "grid")
    load, sgen = (
        pd.read_csv(tmp_path / "grid" / "scenario-1" / f"{element}_p_mw.csv", index_col=0)
        for element in ("load", "sgen")
    )
    assert list(load.columns) == list(net.columns)
    assert sgen.any().sum() == 3
    np.testing.assert_allclose(1000 * (load - sgen), net.loc[1], atol=1e-4)
