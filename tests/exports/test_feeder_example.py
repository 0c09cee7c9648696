import runpy
from pathlib import Path

import numpy as np
import pytest

from fleetdiff.api.export import export

EXAMPLE = Path(__file__).parents[2] / "examples" / "feeder.py"


def test_demand_lowers_the_voltage_and_rooftops_raise_it(write_fleet, tmp_path):
    pytest.importorskip("pandapower")
    demand, pv = np.tile([2.5, 0, 0], (1, 50, 1)), np.tile([0, 1.0, 0], (1, 50, 1))
    fleet = write_fleet({"import": demand, "pv": pv})
    export(fleet, to="pandapower", out=tmp_path / "grid", power_factor=1)
    results = runpy.run_path(str(EXAMPLE))["simulate"](tmp_path / "grid" / "scenario-0", days=1)
    assert list(results["loading"]) == pytest.approx([50, 20, 0], abs=2)
    assert results["lowest"].iloc[0] < 0.99
    assert results["highest"].iloc[1] > 1.004
