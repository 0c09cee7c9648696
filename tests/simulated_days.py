import numpy as np

from fleetdiff.data.days import Days
from fleetdiff.data.simulate import simulated_fleet


def simulated_days(meters, days, zone="UTC"):
    """Hourly days of the example fleet, and its weather."""
    readings, weather = simulated_fleet(meters, days, "1h")
    kw = readings["kw"].to_numpy(np.float32).reshape(-1, 1, 24)
    first = readings[::24]
    dates = first["timestamp"].to_numpy().astype("M8[D]")
    return Days(kw, first["meter_id"].to_numpy(object), dates, ("import",), zone), weather
