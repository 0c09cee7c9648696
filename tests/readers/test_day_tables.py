"""Tables with a row, or a column, for each day; and workbooks, whose cells have types."""

import datetime
import io

import openpyxl
import pandas as pd
import pytest
from meter_files import SPANS, ZONE, Truth

from fleetdiff.errors import InputError


def clock(minutes, wrap=False):
    return f"{minutes // 60 % (24 if wrap else 99):02}:{minutes % 60:02}"


# How to head the column of the interval that starts `at` minutes and is number `n`, from 0.
HEADINGS = {
    "starts": lambda n, at, step: clock(at),
    "starts with seconds": lambda n, at, step: f"{clock(at)}:00",
    "ends": lambda n, at, step: clock(at + step),
    "ends that wrap": lambda n, at, step: clock(at + step, wrap=True),
    "spans": lambda n, at, step: f"{clock(at)} - {clock(at + step, wrap=True)}",
    "spans to the last minute": lambda n, at, step: f"{clock(at)}-{clock(at + step - 1)}",
    "twelve-hour": lambda n, at, step: f"{datetime.time(at // 60, at % 60):%I:%M %p}",
    "from one": lambda n, at, step: f"{n + 1}",
    "prefixed from zero": lambda n, at, step: f"hh_{n}",
    "prefixed from one": lambda n, at, step: f"H{n + 1:02}",
    "digits": lambda n, at, step: clock(at + step).replace(":", ""),
    "prefixed digits": lambda n, at, step: f"kWh_{clock(at).replace(':', '')}",
    "underscored": lambda n, at, step: f"T{clock(at).replace(':', '_')}",
    "worded": lambda n, at, step: f"Interval ending {clock(at + step)}",
}


def days_of(truth, name):
    values = pd.Series(truth.kwh[name], truth.starts)
    return [(date, list(day)) for date, day in values.groupby(values.index.date)]


def headings(style, step):
    return [HEADINGS[style](n, at, step) for n, at in enumerate(range(0, 1440, step))]


def csv_of(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("minutes", [15, 30, 60])
@pytest.mark.parametrize("style", HEADINGS)
def test_a_row_per_day_is_read_however_its_columns_are_headed(read, style, minutes):
    truth = Truth.of(minutes=minutes)
    rows = [["MPAN", "Date", "Daily total (kWh)", *headings(style, minutes), "Max"]]
    for meter in "ab":
        rows += [
            [f"{meter}1", date, sum(day), *day, max(day)] for date, day in days_of(truth, meter)
        ]
    first, second = read(csv_of(rows), timezone=ZONE).series
    truth.check(first, "a")
    truth.check(second, "b")


@pytest.mark.parametrize("span", SPANS)
def test_numbered_columns_stretch_and_shrink_with_the_clocks(read, span):
    truth = Truth.of(SPANS[span], 30)
    rows = [["Date", "Unit", *range(1, 51)]]
    rows += [[date, "kWh", *day] for date, day in days_of(truth, "a")]
    truth.check(read(csv_of(rows), timezone=ZONE).series[0], "a")


def test_a_day_of_25_hours_asks_for_the_zone(read):
    truth = Truth.of(SPANS["autumn"])
    rows = [["Date", *range(1, 26)], *([date, *day] for date, day in days_of(truth, "a"))]
    with pytest.raises(InputError, match=r"line 4: .*--timezone"):
        read(csv_of(rows), unit="kWh")


@pytest.mark.parametrize("flag", ["{} status", "Q{}", "Flag", ""])
def test_a_flag_beside_each_value_is_passed_over(read, flag):
    truth = Truth.of(minutes=30)
    names = [cell for n in range(1, 49) for cell in (f"{n} kWh", flag.format(n))]
    rows = [[date, *(x for kwh in day for x in (kwh, "A"))] for date, day in days_of(truth, "a")]
    (series,) = read(csv_of([["Date", *names], *rows]), timezone=ZONE).series
    truth.check(series, "a")


@pytest.mark.parametrize(
    "kinds", [("AI", "AE", "RI"), ("Import", "Export", "Reactive"), ("A+", "A-", "R+")]
)
def test_a_row_per_day_and_direction(read, kinds):
    truth = Truth.of(minutes=30)
    rows = [["Meter", "Date", "Type", *headings("ends", 30)]]
    for kind, name in zip(kinds, "abc", strict=True):
        rows += [["m1", date, kind, *day] for date, day in days_of(truth, name)]
    found = {each.channel: each for each in read(csv_of(rows), timezone=ZONE, unit="kWh").series}
    assert set(found) == {"import", "export"}
    truth.check(found["import"], "a")
    truth.check(found["export"], "b")


def test_a_row_per_hour_with_a_column_for_each_quarter(read):
    truth = Truth.of(minutes=15)
    rows = [["Date", "Hour", ":00", ":15", ":30", ":45"]]
    for start, quarters in zip(truth.starts[::4], truth.kwh["a"].reshape(-1, 4), strict=True):
        rows.append([start.date(), f"{start:%H:%M}", *quarters])
    (series,) = read(csv_of(rows), timezone=ZONE, unit="kWh").series
    truth.check(series, "a")


def test_days_with_no_header_are_told_by_their_width(read):
    truth = Truth.of(minutes=30)
    rows = [["1200012345678", date, *day] for date, day in days_of(truth, "a")]
    (series,) = read(csv_of(rows), timezone=ZONE, unit="kWh").series
    assert series.meter_id == "1200012345678"
    truth.check(series, "a")


@pytest.mark.parametrize("style", ["starts", "ends", "spans", "from one"])
def test_a_column_per_day(read, style):
    truth = Truth.of(minutes=30)
    dates, days = zip(*days_of(truth, "a"), strict=True)
    rows = [["Usage in kWh"], ["Period", *dates], *zip(headings(style, 30), *days, strict=True)]
    (series,) = read(csv_of(rows), timezone=ZONE).series
    truth.check(series, "a")


def test_a_row_per_meter_with_a_column_for_each_stamp(read):
    truth = Truth.of()
    rows = [["meter_id", *truth.starts.strftime("%Y-%m-%d %H:%M")]]
    rows += [[f"{name}1", *truth.kwh[name]] for name in "ab"]
    first, second = read(csv_of(rows), timezone=ZONE, unit="kWh").series
    assert (first.meter_id, second.meter_id) == ("a1", "b1")
    truth.check(first, "a")
    truth.check(second, "b")


def test_a_workbook_with_typed_times_over_its_days(read):
    truth = Truth.of(minutes=30)
    times = [start.time() for start in truth.starts[1:49]]
    rows = [["Half-hourly kWh"], [], ["Date", *times], *([d, *v] for d, v in days_of(truth, "a"))]
    truth.check(read(workbook(Data=rows), "book.xlsx", timezone=ZONE).series[0], "a")


def sheet(truth, name, rows=slice(None)):
    stamps = truth.starts.tz_localize(None).to_pydatetime()
    cells = [
        (each.date(), each.time(), kwh) for each, kwh in zip(stamps, truth.kwh[name], strict=True)
    ]
    return [("Date", "Time", "kWh"), *cells[rows]]


def test_sheets_named_for_directions_are_channels(read):
    truth = Truth.of()
    book = workbook(About=[["From a portal"]], Bezug=sheet(truth, "a"), Export=sheet(truth, "b"))
    given, taken = read(book, "book.xlsx", timezone=ZONE).series
    assert (given.channel, taken.channel, given.meter_id) == ("export", "import", taken.meter_id)
    truth.check(taken, "a")


def test_sheets_over_the_same_days_are_meters(read):
    truth = Truth.of()
    book = workbook(North=sheet(truth, "a"), South=sheet(truth, "b"))
    north, south = read(book, "book.xlsx", timezone=ZONE).series
    assert (north.meter_id, south.meter_id) == ("North", "South")
    truth.check(south, "b")


@pytest.mark.parametrize("names", [("Jan", "Feb"), ("2024-01", "2024-02"), ("Sheet1", "Sheet2")])
def test_sheets_that_follow_each_other_are_one_meter(read, names):
    truth = Truth.of()
    halves = sheet(truth, "a", slice(48)), sheet(truth, "a", slice(48, None))
    book = workbook(**dict(zip(names, halves, strict=True)))
    (series,) = read(book, "book.xlsx", timezone=ZONE).series
    truth.check(series, "a")
