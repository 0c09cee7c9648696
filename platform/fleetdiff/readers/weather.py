"""Read a weather file at its own step, with the temperature in degrees Celsius."""

import re

import numpy as np
import pandas as pd

from fleetdiff.data.notes import Notes, listed, quoted
from fleetdiff.data.options import ReadOptions
from fleetdiff.data.units import DAY
from fleetdiff.data.weather import daily_means
from fleetdiff.data.zones import wall_clock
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


def read_weather(source: TableLike, zone: str = "UTC") -> pd.DataFrame:
    """A row for each stamp. Days that the file covers only in part are left out.

    Stamps stay on the clock as written. Hours that state their offset move to `zone`, if that is a
    place's: readings that name no zone are held as UTC whatever their clock.
    """
    with small_table(located(source, "weather")) as lines:
        header, rows, titles = _dated_rows(lines)
        with at_lines(rows):
            check_width(rows, len(header))
            block = text_block(rows, len(header))
            fields = fields_of(header, block, ReadOptions())
            moment, dates = find_moments(fields)[0], DateOrder()
            stamps = moment.read(block, dates)
            measured = [field for field in fields if field not in moment.fields]
            table = _measurements(measured, titles)
        if dates.doubtful and len(likely_orders(dates.doubtful)) > 1:
            raise InputError("the day or the month could be first. Write dates as 2024-01-31.")
        dated = stamps.seconds >= 0
        seconds = stamps.seconds[dated]
        instants = (stamps.seconds - (0 if stamps.offset is None else stamps.offset))[dated]
        is_hourly = len(np.unique(seconds)) > 2 * len(np.unique(seconds // DAY))
        if is_hourly and stamps.offset is not None and zone != "UTC":
            seconds = wall_clock(instants, zone)
        weather = _whole_days(table[dated], seconds, instants)
        if TEMPERATURE in weather:
            degrees = daily_means(weather)[TEMPERATURE]
            _check_celsius(degrees, is_stated=table.attrs["scale_is_stated"])
        return weather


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


def _whole_days(table: pd.DataFrame, seconds: np.ndarray, instants: np.ndarray) -> pd.DataFrame:
    distinct = table.assign(_instant=instants, _stamp=seconds).drop_duplicates()
    if distinct.pop("_instant").duplicated().mean() > 0.02:
        raise InputError("different values for the same time, as from several stations. Keep one.")
    stamps = distinct.pop("_stamp")
    counts = distinct.groupby(stamps // DAY).count()
    whole = counts.index[(counts >= np.maximum(FEWEST_OF_A_DAY * counts.median(), 1)).all(axis=1)]
    if whole.empty:
        raise InputError("no day has a value in every column. Remove the empty columns.")
    if counts.max(axis=None) == 1:  # a day's mean, whatever hour it is stamped with
        stamps = stamps // DAY * DAY
    index = pd.DatetimeIndex(stamps.to_numpy().astype("M8[s]"), name="date").as_unit("ns")
    weather = pd.DataFrame(distinct.to_numpy(), index, distinct.columns)
    return weather[(stamps // DAY).isin(whole).to_numpy()].sort_index(kind="stable")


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
