"""A small simulated fleet of homes, for trying fleetdiff without any data."""

import numpy as np
import pandas as pd

from fleetdiff.data.units import DAY, HOUR, parse_resolution

HEATING_BELOW_C = 15.0
KW_PER_DEGREE = 0.02  # the fleet's mean extra demand for each degree below that


def simulated_fleet(
    meters: int = 40, days: int = 365, resolution: str = "30min", seed: int = 0
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Readings (`meter_id`, `timestamp`, `kw`) from 1 January 2013, and the daily weather."""
    random = np.random.default_rng(seed)
    seconds = parse_resolution(resolution)
    dates = pd.date_range("2013-01-01", periods=days, name="date")
    temperature = _temperature(dates, random)
    hours = np.arange(seconds / 2, DAY, seconds) / HOUR
    heating = KW_PER_DEGREE * np.maximum(HEATING_BELOW_C - temperature, 0)
    weekend = np.asarray(dates.day_of_week >= 5)
    kw = [_home(hours, weekend, heating, random) for _ in range(meters)]
    stamps = pd.date_range(dates[0], periods=days * len(hours), freq=f"{seconds}s")
    readings = pd.DataFrame(
        {
            "meter_id": np.repeat([f"simulated-{n:03}" for n in range(meters)], len(stamps)),
            "timestamp": np.tile(stamps, meters),
            "kw": np.ravel(kw).round(3),
        }
    )
    return readings, pd.DataFrame({"temperature": temperature.round(1)}, index=dates)


def _temperature(dates: pd.DatetimeIndex, random: np.random.Generator) -> np.ndarray:
    season = 10 - 7 * np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 20) / 365)
    return np.asarray(season + 2.5 * _spells(len(dates), 0.75, random))


def _spells(days: int, memory: float, random: np.random.Generator) -> np.ndarray:
    """Standard normal values, each correlated by `memory` with the day before."""
    values = random.standard_normal(days)
    for day in range(1, days):
        values[day] = memory * values[day - 1] + np.sqrt(1 - memory**2) * values[day]
    return values


def _home(
    hours: np.ndarray, weekend: np.ndarray, heating: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """kW [day, step]: standby, daily habits, bursts from appliances, and heating."""
    days = len(weekend)

    def bump(centre: np.ndarray | float, width: float) -> np.ndarray:
        centres = centre + random.normal(0, 0.5, days)
        return np.exp(-0.5 * ((hours - centres[:, None]) / width) ** 2)

    morning = bump(random.normal(7, 0.6) + 1.8 * weekend, 0.9)
    evening = bump(random.normal(19, 0.8), 2.0)
    daytime = bump(13, 3.0) * (random.uniform(0.05, 0.35) + 0.25 * weekend[:, None])
    busy = random.lognormal(0, 0.35) * np.exp(0.25 * _spells(days, 0.6, random))
    activity = busy[:, None] * (0.5 * morning + evening + daytime)
    bursts = (random.random(activity.shape) < 0.15 * activity) * random.gamma(
        3, 0.3, activity.shape
    )
    steady = (random.uniform(0.06, 0.16) + 0.45 * activity) * random.lognormal(0, 0.2, bursts.shape)
    warmth = 0.6 + morning + evening
    warmth *= random.uniform(0.5, 1.5) * heating[:, None] / warmth.mean(axis=1, keepdims=True)
    return np.asarray(steady + bursts + warmth)
