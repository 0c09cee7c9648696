"""The statistics behind a day's level, on data whose truth is known."""

import numpy as np
import pandas as pd
import pytest

from fleetdiff.customers.copula import ResidualCopula, autoregression
from fleetdiff.customers.daily_mean import fit_daily_means
from fleetdiff.customers.weather_generator import WeatherGenerator, on_dates
from fleetdiff.data.calendar import DayCovariates, holidays_of, is_holiday, is_southern

DATES = pd.date_range("2020-01-01", periods=1461)
METER, DAY = np.arange(30).repeat(len(DATES)), np.tile(np.arange(len(DATES)), 30)


def temperatures():
    spells = autoregression(np.random.default_rng(0).normal(size=len(DATES)), 0.8)
    degrees = 10 - 7 * np.cos(2 * np.pi * DATES.day_of_year.to_numpy() / 365.25) + 3 * spells
    return pd.DataFrame({"temperature": degrees}, index=DATES)


def test_memory_finds_what_is_shared_and_what_lasts_and_draws_the_same():
    rng = np.random.default_rng(0)
    own = autoregression(rng.normal(size=(30, len(DATES))), 0.7)
    scores = np.sqrt(0.7) * own + np.sqrt(0.3) * rng.normal(size=len(DATES))
    copula = ResidualCopula.fit(scores.reshape(-1, 1), METER, DAY)
    assert copula.shared.sum() == pytest.approx(0.3, abs=0.04)
    drawn = copula.series(rng.normal(size=(200, 5, 200, 1)), copula.own)[:, :, 0]
    assert drawn[:, 0].var() == pytest.approx(0.7, abs=0.15)
    assert np.mean(drawn[:, 1:] * drawn[:, :-1]) == pytest.approx(0.7 * 0.7, abs=0.05)


def test_scattered_days_of_one_meter_teach_no_memory():
    scores = np.random.default_rng(0).normal(size=(100, 1))
    copula = ResidualCopula.fit(scores, np.zeros(100, int), 7 * np.arange(100))
    assert not copula.knows_sequence
    assert not copula.knows_sharing
    assert copula.own[0].tolist() == pytest.approx([1, 0, 0, 0, 0])


def test_levels_credit_the_weather_and_not_the_season():
    weather = temperatures()
    climate = WeatherGenerator.fit(weather, DATES)
    covariates = DayCovariates.of(DATES, None, weather.to_numpy())[DAY]
    level = METER / 10 - 0.05 * covariates.weather[:, 0] + 0.2 * (covariates.weekday == 6)
    noise = 0.1 * np.random.default_rng(1).normal(size=len(level))
    daily_means, residual_z = fit_daily_means((level + noise)[:, None], METER, covariates, climate)
    colder = DayCovariates.of(DATES, None, weather.to_numpy() - 3)[DAY]
    usual, cold, high = (
        daily_means.at(METER, days, climate, np.full((len(DAY), 1), score))[:, 0]
        for days, score in ((covariates, 0), (colder, 0), (covariates, 1))
    )
    assert np.abs(usual - level).mean() < 0.015
    assert np.mean(cold - usual) == pytest.approx(0.15, abs=0.01)
    assert np.mean(high - usual) == pytest.approx(0.1, abs=0.01)
    assert np.corrcoef(residual_z[:, 0], noise)[0, 1] > 0.98


def test_simulated_weather_has_the_seasons_and_the_spells():
    climate = WeatherGenerator.fit(temperatures(), DATES)
    days = np.tile(np.arange(365), 20)
    degrees = climate.simulated(days, np.random.default_rng(2).normal(size=(len(days), 1)))[:, 0]
    anomaly = degrees - climate.usual(days)[:, 0]
    assert degrees[days < 15].mean() == pytest.approx(3, abs=1.5)
    assert anomaly.std() == pytest.approx(3, rel=0.12)
    assert np.corrcoef(anomaly[1:], anomaly[:-1])[0, 1] == pytest.approx(0.8, abs=0.05)


def test_only_short_gaps_in_the_weather_are_bridged():
    weather = pd.DataFrame({"temperature": [0.0, 3, 8]}, index=DATES[[0, 3, 8]])
    bridged = on_dates(weather, DATES[:10])["temperature"]
    assert bridged.fillna(-1).tolist() == [0, 1, 2, 3, -1, -1, -1, -1, 8, -1]


def test_the_zone_tells_the_country_and_the_hemisphere():
    assert (holidays_of("Europe/Berlin"), holidays_of("UTC")) == ("DE", None)
    assert (is_southern("Australia/Sydney"), is_southern("Europe/London")) == (True, False)
    epiphany = pd.date_range("2021-01-05", periods=2)
    assert is_holiday(epiphany, "DE-BW").tolist() == [False, True]
    assert not is_holiday(epiphany, "DE").any()
