"""Synthetic days for the dates of real ones, so that the season is not held against a model."""

import numpy as np
import pandas as pd

from fleetdiff.customers.conditions import Value
from fleetdiff.data.calendar import WEEKDAYS, is_holiday
from fleetdiff.data.days import MOST_HELD_OUT_DAYS, Days
from fleetdiff.data.weather import on_dates
from fleetdiff.model.model import Model
from fleetdiff.model.request import Request

MOST_DRAWS = 4


def sample_matching_dates(model: Model, real: Days, weather: pd.DataFrame | None) -> np.ndarray:
    """kW [draw, day, channel, step]. Few real days get several draws, to steady the scores."""
    unique, counts = np.unique(real.date, return_counts=True)
    conditions = _conditions(model, pd.DatetimeIndex(unique), weather)
    days = list(zip(counts.tolist(), (counts.cumsum() - counts).tolist(), conditions, strict=True))

    def draw(seed: int) -> np.ndarray:
        requests = [Request(count, seed, start, fixed) for count, start, fixed in days]
        return np.concatenate([drawn.kw for drawn in model.pipeline.draw(requests)])

    draws = np.clip(MOST_HELD_OUT_DAYS // len(real), 1, MOST_DRAWS)
    return np.stack([draw(seed) for seed in range(draws)])


def _conditions(
    model: Model, dates: pd.DatetimeIndex, weather: pd.DataFrame | None
) -> list[dict[str, Value]]:
    if not model.pipeline.is_conditioned:
        return [{} for _ in dates]
    table = pd.DataFrame(index=dates)
    if weather is not None and model.card.weather:
        table = on_dates(weather, dates)[list(model.card.weather)]
    table = table.assign(
        month=dates.month,
        weekday=[WEEKDAYS[day] for day in dates.day_of_week],
        holiday=is_holiday(dates, model.card.holidays),
    )
    rows = table.to_dict("records")
    return [{str(name): value for name, value in row.items() if pd.notna(value)} for row in rows]
