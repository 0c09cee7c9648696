"""Random layouts must give their readings back, and damaged files a message at worst."""

import csv
import gzip
import io
import random

import pandas as pd
import pytest
from meter_files import SPANS, ZONE, Layout, Truth, green_button, nem12, plain_csv

from fleetdiff.data.complete import usable_days
from fleetdiff.data.readings import ShardedReadings
from fleetdiff.errors import InputError
from fleetdiff.readers.attributes import load_attributes
from fleetdiff.readers.overview import overview
from fleetdiff.readers.weather import load_weather

DATES = ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%-m/%-d/%y", "%Y/%m/%d", "%d %b %Y"]
TIMES = ["%H:%M", "%H:%M:%S", "%-H:%M", "%I:%M %p"]
UNITS = {"kWh": "", "kW": "_kw", "Wh": "_wh", "W": "_w", "MWh": "_mwh"}
WORDS = [
    ("Meter", "Date", "Time", "Start", "End", "Consumption"),
    ("Zählpunkt", "Datum", "Uhrzeit", "von", "bis", "Verbrauch"),
    ("Compteur", "Date", "Heure", "début", "fin", "Consommation"),
    ("CUPS", "Fecha", "Hora", "inicio", "fin", "Consumo"),
]


def random_columns(pick):
    """Column names and the templates of their cells, for one row or for one per meter."""
    meter, date, time, start, end, value = pick(WORDS)
    day, clock, unit = pick(DATES), pick(TIMES), pick(list(UNITS))
    whole = {edge: f"{{{edge}:{day} {clock}}}" for edge in ("start", "end")}
    stamps = pick(
        [
            {time: whole["start"]},
            {time: whole["end"]},
            {f"{time} {end}": whole["end"]},
            {start: whole["start"], end: whole["end"]},
            {date: f"{{start:{day}}}", time: f"{{start:{clock}}}"},
            {date: f"{{start:{day}}}", time: "{slot}"},
            {time: pick(["{iso}", "{unix}", "{utc:%Y-%m-%dT%H:%M:%SZ}"])},
        ]
    )
    stamps |= pick([{}, {"Status": "OK"}, {"Cost": "{c}"}])
    marked = pick(["{} (%s)", "{} [%s]", "{}_%s", "{} %s"]) % unit
    cells = {name: f"{{{name}{UNITS[unit]}}}" for name in "ab"}
    if pick([True, False]):
        return [stamps | {marked.format(f"{name.upper()}1"): cells[name] for name in "ab"}]
    return [
        stamps | {meter: f"{name.upper()}1", marked.format(value): cells[name]} for name in "ab"
    ]


def random_file(seed):
    generator = random.Random(seed)
    pick = generator.choice
    truth = Truth.of(pick(list(SPANS.values())), pick([15, 30, 60]), seed=seed)
    templates, separator = random_columns(pick), pick(",;\t|")
    names = generator.sample(list(templates[0]), len(templates[0]))
    decimal = "." if separator == "," else pick(".,")
    tables = ([truth.filled(each[name], decimal) for name in names] for each in templates)
    rows = [list(row) for columns in tables for row in zip(*columns, strict=True)]
    order = pick(["as is", "newest first", "shuffled"])
    if order == "newest first":
        rows.reverse()
    elif order == "shuffled" and len(truth.starts) % 24 == 0:  # a repeated hour needs its order
        generator.shuffle(rows)
    header = [pick([str, str.upper])(name) if "MW" not in name else name for name in names]
    rows.insert(generator.randrange(len(rows)), pick([[], header, [""] * len(names)]))
    text = io.StringIO()
    quoting = pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(
        text, delimiter=separator, quoting=quoting, lineterminator=pick(["\n", "\r\n"])
    )
    writer.writerows([*pick([[], [["Meter export"], []]]), header, *rows])
    content = text.getvalue().encode(pick(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return pick([bytes, gzip.compress])(content), truth


@pytest.mark.parametrize("seed", range(100))
def test_random_readings_in_a_random_layout_come_back(read, seed):
    content, truth = random_file(seed)
    holds = {"A1/import": "a", "B1/import": "b"}
    Layout("", "", holds).check(read(content, timezone=ZONE), truth)


SPLINTERS = [
    *(b"", b",", b";", b'"', b"\n", b"\r", b"\0", b"\xff", b"-", b":", b".", b"<", b" ", b"0"),
    *(b"9" * 25, b"1e999", b"NaN", b"24:00", b"9999-12-31", b"0001-01-01", b"+99:00", b"{}"),
    *("²".encode(), "٣".encode()),
]


def damaged(content, generator):
    content = bytearray(content)
    for _ in range(generator.choice([1, 1, 2, 8])):
        at = generator.randrange(min(len(content), generator.choice([120, 10**6])) + 1)
        copied = content[generator.randrange(len(content) + 1) :][:40]
        length = generator.choice([0, 1, 1, 4, 30, 30, 10**6])
        content[at : at + length] = generator.choice([*SPLINTERS, copied])
    return bytes(content)


def sound_files():
    truth = Truth.of(SPANS["autumn"], days=3)
    kwh = truth.kwh["a"]
    day = ",".join(map(str, kwh[:24]))
    texts = {
        "long": plain_csv(kwh),
        "register": plain_csv((5000 + kwh.cumsum()).round(3)),
        "offsets": Layout("from,to,A1 kW,B1 kW", "{iso},{iso_end},{a},{b}").text(truth),
        "slots": Layout("Tag;Stunde;kWh", "{start:%d.%m.%Y};{slot};{a}", decimal=",").text(truth),
        "days": f"kWh\nDate,{','.join(f'{h}:00' for h in range(24))}\n1/13/24,{day}\n1/14/24,{day}",
        "nem12": nem12({"E1,kWh": kwh[:48], "B1,kWh": kwh[:48]}),
        "green button": green_button(range(6)),
    }
    table, book = pd.read_csv(io.StringIO(texts["long"]), parse_dates=["timestamp"]), io.BytesIO()
    table.to_excel(book, index=False)
    binary = {"parquet": table.to_parquet(compression=None), "workbook": book.getvalue()}
    return {name: text.encode() for name, text in texts.items()} | binary


SOUND = sound_files()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", SOUND)
def test_a_damaged_file_is_read_or_refused_in_a_line(read, kind):
    generator, refusals = random.Random(kind), []
    for _ in range(60):
        try:
            readings = read(damaged(SOUND[kind], generator), timezone=ZONE)
        except InputError as error:
            refusals.append(str(error))
        else:
            assert overview(ShardedReadings.of(readings)).summary().replace("\n", "").isprintable()
            assert abs(usable_days(ShardedReadings.of(readings))[0].sample.kw).max(
                initial=0
            ) < float("inf")
    assert refusals
    assert all(message.isprintable() and len(message) < 1500 for message in refusals)


@pytest.mark.parametrize("reader", [load_weather, load_attributes])
def test_a_damaged_side_table_is_read_or_refused_by_name(tmp_path, reader):
    rows = [f"m{day},2024-01-{day},{day / 4}" for day in range(10, 30)]
    sound = "\n".join(["meter_id,date,temperature", *rows]).encode()
    generator, file, refusals = random.Random(0), tmp_path / "side.csv", []
    for _ in range(60):
        file.write_bytes(damaged(sound, generator))
        try:
            assert len(reader(file).table)
        except InputError as error:
            refusals.append(str(error))
    assert refusals
    assert all("side.csv" in message for message in refusals)
