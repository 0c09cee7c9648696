"""Transformer loading and voltage on a low-voltage feeder, around its hardest moment.

fleetdiff export fleet --to pandapower --out grid
python examples/feeder.py grid/scenario-0 --out feeder.png
"""

import argparse
import logging
import math
from pathlib import Path

import pandapower as pp
import pandas as pd
from matplotlib.dates import ConciseDateFormatter
from matplotlib.figure import Figure
from pandapower.control import ConstControl
from pandapower.timeseries import DFData, OutputWriter, run_timeseries

HOMES_PER_STREET = 35
KM_BETWEEN_HOMES = 0.015
PROFILES = (("load", "p_mw"), ("load", "q_mvar"), ("sgen", "p_mw"))


def build_feeder(names: list[str]) -> pp.pandapowerNet:
    """A 250 kVA transformer and radial streets. Put your own network here."""
    net = pp.create_empty_network()
    medium, busbar = pp.create_bus(net, vn_kv=10), pp.create_bus(net, vn_kv=0.4)
    pp.create_ext_grid(net, medium)
    pp.create_transformer(net, medium, busbar, "0.25 MVA 10/0.4 kV")
    homes = pp.create_buses(net, len(names), vn_kv=0.4)
    streets = math.ceil(len(names) / HOMES_PER_STREET)
    upstream = [*[busbar] * streets, *homes[:-streets]]
    pp.create_lines(net, upstream, homes, KM_BETWEEN_HOMES, "NAYY 4x150 SE")
    pp.create_loads(net, homes, p_mw=0, name=names)
    pp.create_sgens(net, homes, p_mw=0, name=names)
    return net


def simulate(folder: Path, days: int) -> pd.DataFrame:
    """Run a power flow at each step of the days around the largest flow, in either direction."""
    tables = {
        (element, column): pd.read_csv(folder / f"{element}_{column}.csv", index_col="time_step")
        for element, column in PROFILES
    }
    names = list(tables["load", "p_mw"].columns)
    net = build_feeder(names)
    for (element, column), table in tables.items():
        ConstControl(net, element, column, net[element].index, names, DFData(table))

    times = pd.to_datetime(pd.read_csv(folder / "time_steps.csv")["timestamp"], utc=True)
    hardest = (tables["load", "p_mw"] - tables["sgen", "p_mw"]).sum(axis=1).abs().idxmax()
    steps = list(times.index[(times - times[hardest]).abs() <= pd.Timedelta(days=days / 2)])
    log = OutputWriter(net, log_variables=[("res_trafo", "loading_percent"), ("res_bus", "vm_pu")])
    run_timeseries(net, steps, verbose=False, numba=False)

    voltage = log.output["res_bus.vm_pu"][net.load["bus"]]
    results = {
        "loading": log.output["res_trafo.loading_percent"][0],
        "lowest": voltage.min(axis=1),
        "highest": voltage.max(axis=1),
    }
    return pd.DataFrame(results).set_axis(times[steps])


def draw(results: pd.DataFrame, file: Path) -> None:
    figure = Figure(figsize=(9, 4.6), layout="constrained")
    loading, voltage = figure.subplots(2, sharex=True)
    loading.fill_between(results.index, results["loading"], color="#d9661f", alpha=0.8, lw=0)
    loading.axhline(100, color="#ad231c", ls="--", lw=1)
    loading.set(ylabel="Loading (%)", ylim=(0, None))
    loading.set_title("Transformer, 250 kVA", loc="left")
    voltage.fill_between(results.index, results["lowest"], results["highest"], color="#1f3a5f")
    voltage.set(ylabel="Voltage (per unit)", xlabel="Time (UTC)")
    voltage.set_title("Voltage, from the lowest home to the highest", loc="left")
    voltage.xaxis.set_major_formatter(ConciseDateFormatter(voltage.xaxis.get_major_locator()))
    for axes in (loading, voltage):
        axes.margins(x=0)
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(file, dpi=130)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("scenario", type=Path, help="a folder of a pandapower export")
    parser.add_argument("--days", type=int, default=4, help="how many days to simulate")
    parser.add_argument("--out", type=Path, default=Path("feeder.png"))
    arguments = parser.parse_args()
    if not (arguments.scenario / "load_p_mw.csv").exists():
        parser.error(
            f"{arguments.scenario} has no load_p_mw.csv; give a folder like grid/scenario-0"
        )
    logging.getLogger("pandapower.auxiliary").setLevel(logging.ERROR)  # it keeps asking for numba
    results = simulate(arguments.scenario, arguments.days)
    draw(results, arguments.out)
    print(
        f"Transformer loading peaks at {results['loading'].max():.0f}%, and voltage stays between "
        f"{results['lowest'].min():.3f} and {results['highest'].max():.3f} per unit. "
        f"Wrote {arguments.out}"
    )


if __name__ == "__main__":
    main()
