"""Read a weather file into daily means, with the temperature in degrees Celsius."""

import re

import numpy as np
import pandas as pd

from fleetdiff.data.notes import Notes, listed, quoted
from fleetdiff.data.options import ReadOptions
from fleetdiff.data.units import DAY
from fleetdiff.errors import InputError
from fleetdiff.readers.files.small_table import small_table
from fleetdiff.readers.frames import TableLike, located
from fleetdiff.readers.tables import vocabulary as vocab
from fleetdiff.readers.tables.dates import DateOrder, likely_orders
from fleetdiff.readers.tables.moments import find_moments
from fleetdiff.readers.tables.numbers import decimal_mark, parse_numbers
from fleetdiff.readers.tables.sample import Field, fields_of
from fleetdiff.readers.tables.sections import Lines, SectionFinder
from fleetdiff.readers.tables.text_rows import at_lines, check_width, text_block
from fleetdiff.readers.tables.vocabulary import Terms, words

TEMPERATURE = "temperature"
MISSING_MARKS = (-9999, -9999.9, -999, -999.9, -99, -99.9, -99.99, 999.9, 9999, 9999.9)
FEWEST_FILLED = 0.9  # of the rows, for a column other than the temperature to be kept
FEWEST_OF_A_DAY = 0.75  # of its usual readings, for their mean to stand for the day

_TEMPERATURE = Terms(
    "temp* *temperatur* t tmean tavg tmax tmin tmk tg t2m tas tt_tu dry_bulb drybulb lampotila"
    " teplota celsius fahrenheit deg_c degc deg_f degf температура *気温* *气温*"
)
_NOT_THE_AIR = Terms("dew* feel* apparent wet* soil ground sea water indoor* module cell temps")
_HIGHEST, _LOWEST = Terms("max* tmax high*"), Terms("min* tmin low*")
_NOT_WEATHER = Terms("id index unnamed station* stn lat* lon* elevation year month day hour qn")
# How a name states its scale, and the offset and factor that lead to Celsius.
_SCALES = (
    (Terms("c celsius degc"), 0, 1),
    (Terms("f fahrenheit degf"), 32, 5 / 9),
    (Terms("k kelvin"), 273.15, 1),
)


def read_weather(source: TableLike) -> pd.DataFrame:
    """One row per date. Days that the file lacks, or covers only in part, are left out."""
    with small_table(located(source, "weather")) as lines:
        header, rows, titles = _dated_rows(lines)
        with at_lines(rows):
            check_width(rows, len(header))
            block = text_block(rows, len(header))
            fields = fields_of(header, block, ReadOptions())
            moment, dates = find_moments(fields)[0], DateOrder()
            seconds = moment.read(block, dates).seconds
            measured = [field for field in fields if field not in moment.fields]
            table = _measurements(measured, titles)
        if dates.doubtful and len(likely_orders(dates.doubtful)) > 1:
            raise InputError("the day or the month could be first. Write dates as 2024-01-31.")
        daily = _daily(table[seconds >= 0], seconds[seconds >= 0])
        if TEMPERATURE in daily:
            _check_celsius(daily[TEMPERATURE], is_stated=table.attrs["scale_is_stated"])
        return daily


def _dated_rows(lines: Lines) -> tuple[tuple[str, ...], Lines, str]:
    with at_lines(None):
        first, *others = SectionFinder(Notes()).sections(lines)
    rows = [line for part in (first, *others) if part.header == first.header for line in part.lines]
    return first.header, rows, " ".join(cell for row in first.titles for cell in row)


def _measurements(fields: list[Field], titles: str) -> pd.DataFrame:
    numeric = [
        field
        for field in fields
        if field.kind == "number" and not vocab.STATUS.find(field.name) and words(field.name)
    ]
    temperatures = [
        field for field in numeric if _TEMPERATURE.find(field.name) or "°" in field.name
    ]
    columns, is_stated = {}, True
    if air := _air_temperatures(temperatures):
        scales = [_scale(field.name, titles) for field in air]
        degrees = [
            (_numbers(field) - zero) * factor
            for field, (zero, factor) in zip(air, (each or (0, 1) for each in scales), strict=True)
        ]
        columns[TEMPERATURE], is_stated = np.mean(degrees, axis=0), all(scales)
    for field in numeric:
        is_unnamed = field.name.startswith("column ") or not vocab.VALUE.remove(field.name)
        if field in temperatures or is_unnamed or _NOT_WEATHER.find(field.name):
            continue
        values = _numbers(field)
        if np.isfinite(values).mean() >= FEWEST_FILLED and len(field.texts) > 1:
            columns[words(field.name).replace(" ", "_")] = values
    if not columns:
        raise InputError(
            f"no weather among the columns {listed([field.name for field in fields], 8)}. "
            "Put the mean air temperature in a column called temperature_c or temperature_f."
        )
    table = pd.DataFrame(columns)
    table.attrs["scale_is_stated"] = is_stated
    return table


def _air_temperatures(fields: list[Field]) -> list[Field]:
    """The mean, or else the day's highest and lowest."""
    air = [field for field in fields if _TEMPERATURE.find(field.name)] or fields
    air = [field for field in air if not _NOT_THE_AIR.find(field.name)]
    extremes = [[field for field in air if end.find(field.name)] for end in (_HIGHEST, _LOWEST)]
    means = [field for field in air if not any(field in each for each in extremes)]
    if air and not means and not all(extremes):
        raise InputError(f"{quoted(air[0].name)} is not the day's mean. Add the mean temperature.")
    return means[:1] or [each[0] for each in extremes if each]


def _scale(name: str, titles: str) -> tuple[float, float] | None:
    in_titles = " ".join(re.findall(r"(?<=°)[CF]\b|celsius|fahrenheit", titles, re.I))
    for text in (name, in_titles):
        for terms, zero, factor in _SCALES:
            if terms.find(text):
                return zero, factor
    return None


def _numbers(field: Field) -> np.ndarray:
    values = parse_numbers(field.column, decimal_mark(field.texts, None) or ".", Notes())
    return np.where(np.isin(values, MISSING_MARKS), np.nan, values)


def _daily(table: pd.DataFrame, seconds: np.ndarray) -> pd.DataFrame:
    distinct = table.assign(_stamp=seconds).drop_duplicates()
    if distinct["_stamp"].duplicated().mean() > 0.02:
        raise InputError("different values for the same time, as from several stations. Keep one.")
    days = distinct.groupby(distinct.pop("_stamp") // DAY)
    counts = days.count()
    daily = days.mean().where(counts >= FEWEST_OF_A_DAY * counts.median()).dropna()
    if daily.empty:
        raise InputError("no day has a value in every column. Remove the empty columns.")
    dates = pd.DatetimeIndex(daily.index.to_numpy().astype("datetime64[D]"), name="date")
    return pd.DataFrame(daily.to_numpy(), dates.as_unit("ns"), daily.columns)


def _check_celsius(degrees: pd.Series, *, is_stated: bool) -> None:
    """Where days are truly that warm in Celsius, one is much like the next."""
    median, change = degrees.median(), degrees.diff().std()
    is_odd = degrees.max() > 42 or median > 32 or (median > 20 and change > 4)
    if degrees.abs().max() > 70 or median > 45 or (is_odd and not is_stated):
        raise InputError(
            f"daily temperatures from {degrees.min():.0f} to {degrees.max():.0f} do not look like "
            "degrees Celsius. If they are Fahrenheit or kelvin, call the column temperature_f or "
            "temperature_k. If they are right, call it temperature_c."
        )
