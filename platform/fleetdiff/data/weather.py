"""Weather tables, at any step, on the dates that a model needs."""

import numpy as np
import pandas as pd

LONGEST_GAP_DAYS = 3
HOURS = 24


def daily_means(weather: pd.DataFrame) -> pd.DataFrame:
    return weather.groupby(pd.DatetimeIndex(weather.index).normalize()).mean()


def on_dates(weather: pd.DataFrame, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """Daily means. Short gaps are bridged; longer ones, and dates beyond the table, stay NaN."""
    daily = daily_means(weather)
    daily = daily.set_axis(daily.index.as_unit(dates.unit)).asfreq("D").astype(float)
    gaps = daily.isna().apply(lambda gap: gap.groupby((~gap).cumsum()).transform("sum") * gap)
    return daily.interpolate(limit_area="inside").mask(gaps > LONGEST_GAP_DAYS).reindex(dates)


def daily_cycles(weather: pd.DataFrame, dates: pd.DatetimeIndex) -> np.ndarray:
    """[date, column, hour]: each hour less its day's mean. Zero for a day without hours."""
    index = pd.DatetimeIndex(weather.index)
    cycles = np.zeros((len(dates), weather.shape[1], HOURS))
    if (index != index.normalize()).any():
        by_hour = weather.groupby([index.normalize().as_unit(dates.unit), index.hour]).mean()
        for number, name in enumerate(weather.columns):
            hours = by_hour[name].unstack().reindex(index=dates, columns=range(HOURS))
            hours = hours.interpolate(axis=1, limit_direction="both").fillna(0).to_numpy()
            cycles[:, number] = (hours - hours.mean(axis=1, keepdims=True)).round(9)
    return cycles
