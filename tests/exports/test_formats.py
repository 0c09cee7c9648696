"""Each export is loaded in the real tool, and the power at its grid connection is checked."""

import numpy as np
import pandas as pd
import pytest

from fleetdiff.api.export import export

KVAR_PER_KW = 0.75  # at a power factor of 0.8


@pytest.fixture
def exported(fleet, tmp_path):
    def run(to, **options):
        export(fleet, to=to, out=tmp_path / "out", power_factor=0.8, **options)
        return tmp_path / "out" / "scenario-1"

    return run


def test_pandapower_draws_the_net_load_from_the_grid(exported, kw):
    pp = pytest.importorskip("pandapower")
    from pandapower.control import ConstControl
    from pandapower.timeseries import DFData, OutputWriter, run_timeseries

    folder = exported("pandapower")
    names = list(pd.read_csv(folder / "meters.csv")["name"])
    net = pp.create_empty_network()
    source, street = pp.create_buses(net, 2, vn_kv=0.4)
    pp.create_ext_grid(net, source)
    pp.create_line_from_parameters(net, source, street, 1e-3, 0.01, 0.01, 0, 1)
    pp.create_loads(net, [street] * len(names), p_mw=0)
    pp.create_sgens(net, [street] * len(names), p_mw=0)
    for element, column in (("load", "p_mw"), ("load", "q_mvar"), ("sgen", "p_mw")):
        table = DFData(pd.read_csv(folder / f"{element}_{column}.csv", index_col="time_step"))
        ConstControl(net, element, column, net[element].index, names, table)
    log = OutputWriter(net, log_variables=[("res_ext_grid", "p_mw"), ("res_ext_grid", "q_mvar")])
    steps = [0, 3, 49]
    run_timeseries(net, steps, verbose=False, numba=False)
    active, reactive = (1000 * log.output[f"res_ext_grid.{c}"][0] for c in ("p_mw", "q_mvar"))
    np.testing.assert_allclose(active, kw["net"][1].sum(0)[steps], atol=1e-3)
    np.testing.assert_allclose(reactive, KVAR_PER_KW * kw["import"][1].sum(0)[steps], atol=1e-3)


def test_opendss_follows_each_meter_step_by_step(exported, kw, monkeypatch, tmp_path):
    dss = pytest.importorskip("opendssdirect")
    monkeypatch.chdir(tmp_path)  # OpenDSS changes the working folder; this restores it
    folder = exported("opendss")
    names = list(pd.read_csv(folder / "meters.csv")["name"])
    dss.Text.Commands(["Clear", "New Circuit.street basekv=0.4 bus1=street"])
    dss.Text.Command(f'Redirect "{folder / "loadshapes.dss"}"')
    assert dss.Loads.Count() == 0
    for name in names:
        dss.Text.Command(f"New Load.{name} bus1=street kv=0.4 yearly={name}")
    dss.Text.Command("Set mode=yearly stepsize=30m number=1")
    drawn = []
    for _ in range(50):
        dss.Solution.Solve()
        drawn.append([dss.CktElement.TotalPowers()[:2] for _ in dss.Loads])
    active, reactive = np.transpose(drawn)
    np.testing.assert_allclose(active, kw["net"][1], atol=1e-3)
    np.testing.assert_allclose(reactive, KVAR_PER_KW * kw["import"][1], atol=1e-3)


@pytest.mark.parametrize("channels", [(), ("import",)])
def test_pypsa_balances_the_net_load_over_weighted_utc_snapshots(exported, kw, channels):
    pypsa = pytest.importorskip("pypsa")
    pypsa.options.general.allow_network_requests = False
    network = pypsa.Network(exported("pypsa", channels=channels))
    network.add("Generator", "grid", bus="fleet", control="Slack")
    network.lpf()
    expected = kw["import" if channels else "net"][1].sum(0)
    np.testing.assert_allclose(1000 * network.generators_t.p["grid"], expected, atol=1e-3)
    reactive = 1000 * network.loads_t.q_set.to_numpy().T
    np.testing.assert_allclose(reactive, KVAR_PER_KW * kw["import"][1], atol=1e-4)
    assert list(network.snapshots) == list(pd.date_range("2013-10-26 23:00", None, 50, "30min"))
    assert network.snapshot_weightings["generators"].sum() == 25
    assert len(network.generators) == (1 if channels else 7)


def test_csv_keeps_the_repeated_hour_apart_and_ids_as_text(exported, kw, meter_ids):
    table = pd.read_csv(exported("csv") / "net_kw.csv", index_col="timestamp")
    np.testing.assert_allclose(table.to_numpy().T, kw["net"][1], atol=1e-4)
    assert list(table.index[[2, 4]]) == ["2013-10-27T01:00:00+01:00", "2013-10-27T01:00:00+00:00"]
    assert list(table.columns) == [f"'{name}" if name[0] == "=" else name for name in meter_ids]


def test_solar_output_under_the_name_import_is_pointed_out_and_can_be_turned(write_fleet, tmp_path):
    sun = np.maximum(-np.cos(np.arange(24) / 12 * np.pi), 0)
    fleet = write_fleet({"import": sun[None, None], "office": sun[None, None] + 0.1})
    (warning,) = [n for n in export(fleet, to="csv", out=tmp_path / "a").notes if "solar" in n]
    assert warning.endswith("--generation import")
    turned = export(fleet, to="csv", out=tmp_path / "b", generation=["import"])
    assert not any("solar" in note for note in turned.notes)
    net = pd.read_csv(tmp_path / "b" / "scenario-0" / "net_kw.csv")["meter-0"]
    np.testing.assert_allclose(net, 0.1, atol=1e-5)
