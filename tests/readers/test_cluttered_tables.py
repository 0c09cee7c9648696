"""Whatever is added to a clean table, it gives the same readings, or a refusal with a remedy."""

import random
import re
import shlex

import numpy as np
import pandas as pd
import pytest

from fleetdiff.errors import InputError

# Each is made from the readings in kWh, and some noise between 0 and 1.
FOREIGN = {
    "Cost (€)": lambda kwh, noise: kwh * 0.31,
    "Price per kWh": lambda kwh, noise: 0.2 + noise / 10,
    "Kosten": lambda kwh, noise: kwh * 0.4,
    "Gas (m3)": lambda kwh, noise: noise,
    "Gas consumption kWh": lambda kwh, noise: noise * 3,
    "Water usage": lambda kwh, noise: noise * 20,
    "Voltage": lambda kwh, noise: 228 + noise * 5,
    "Current (A)": lambda kwh, noise: kwh * 4.3,
    "Outside temperature": lambda kwh, noise: noise * 20 - 5,
    "Reactive energy (kvarh)": lambda kwh, noise: kwh * noise / 3,
    "Power factor": lambda kwh, noise: 0.9 + noise / 10,
    "CO2 (g)": lambda kwh, noise: kwh * 230,
    "index": lambda kwh, noise: np.arange(len(kwh)),
    "Nr": lambda kwh, noise: np.arange(len(kwh)) + 1,
    "Quality": lambda kwh, noise: (noise > 0.9) * 1,
    "Kood": lambda kwh, noise: (noise * 3).astype(int),
}
UNKNOWN = {"Hewa": lambda kwh, noise: noise * 7}
SPLITS = [
    ("HT", "NT"),
    ("Peak", "Off-peak"),
    ("Usage T1", "Usage T2"),
    ("Day rate", "Night rate"),
    ("Electricity 1 (Low Tariff)", "Electricity 2 (Normal Tariff)"),
    ("L1", "L2", "L3"),
    ("Energy phase A", "Energy phase B", "Energy phase C"),
]
END_USES = [
    ("Heating", "Lighting", "Plug loads"),
    ("Kitchen", "Water heater"),
    ("Circuit 1", "Circuit 2"),
]
TITLES = ["Meter export", "Created,2024-03-01", "Tariff: Economy 7", "Contract: 6 kW", "", "Page 1"]


def readings_columns(generator, kwh, noise, hours):
    """The columns that hold one meter's energy between them, without their unit."""
    pick, name = generator.choice, generator.choice(["Consumption", "Energy", "Value", "Umeme"])
    form = pick(["plain", "split", "split and total", "end uses"])
    if form == "plain":
        return {name: kwh}
    names = pick(END_USES if form == "end uses" else SPLITS)
    if len(names) == 2 and form != "end uses":
        shares = np.array([hours >= 7, hours < 7]) * 1.0
    else:
        shares = noise.dirichlet(np.ones(len(names) + (form == "end uses")) * 5, len(kwh)).T
    parts = {part: (kwh * share).round(6) for part, share in zip(names, shares, strict=False)}
    return parts if form == "split" else parts | {pick(["Total", "Total consumption"]): kwh}


def cluttered(seed):
    generator, noise = random.Random(seed), np.random.default_rng(seed)
    pick, minutes = generator.choice, generator.choice([15, 30, 60])
    stamps = pd.date_range("2024-01-15", periods=4 * 1440 // minutes, freq=f"{minutes}min")
    shape, unit = pick(["one", "long", "wide", "rows"]), pick([" (kWh)", "_kwh", " [kWh]", ""])
    meters = ["H1"] if shape == "one" else ["H1", "H2", "H3"]
    truth = {meter: noise.integers(50, 900, len(stamps)) / 1000 for meter in meters}
    if shape == "wide":
        kwh, table = sum(truth.values()), {"Time": stamps}
        columns = truth | pick([{}, {"Total": kwh}])
    else:
        kwh = np.concatenate(list(truth.values()))
        table = {"Time": np.tile(stamps, len(meters))}
        table |= {"Meter": np.repeat(meters, len(stamps))} if shape != "one" else {}
        columns = readings_columns(generator, kwh, noise, np.tile(stamps.hour, len(meters)))
    table |= {name + unit: values for name, values in columns.items()}
    if len(columns) == 1 and unit:
        table |= pick(
            [{}, {"Power (kW)": kwh * 60 / minutes}, {"Meter reading (kWh)": 900 + kwh.cumsum()}]
        )
    # Nothing could tell an unknown quantity from one more meter in a wide table without units.
    extras = FOREIGN | (UNKNOWN if unit or shape == "long" else {})
    for name in generator.sample(sorted(extras), generator.randrange(5)):
        table[name] = np.round(extras[name](kwh, noise.random(len(kwh))), 4)
    frame = pd.DataFrame(table)[["Time", *generator.sample(list(table)[1:], len(table) - 1)]]
    sums = [
        f"{frame[name].sum():.3f}" if name.removesuffix(unit) in columns else "" for name in frame
    ]
    if shape == "rows":
        named = [name for name in frame if name not in ("index", "Nr", "Quality", "Kood", "Hewa")]
        frame, sums = frame[named].melt(["Time", "Meter"], var_name="Register"), ["", "", "", ""]
    lines = [*generator.sample(TITLES, generator.randrange(3)), frame.to_csv(index=False).strip()]
    lines += pick([[], [",".join(["Total", *sums[1:]])]])
    return "\n".join(lines), truth, list(columns), {} if unit else {"unit": "kWh"}


def is_right(readings, truth):
    found = [each.kw * readings.seconds / 3600 for each in readings.series]
    is_demand = readings.channels == ("import",) and len(found) == len(truth)
    return is_demand and all(
        len(ours) == len(theirs) and np.allclose(ours, theirs, atol=1e-4)
        for ours, theirs in zip(found, truth.values(), strict=True)
    )


def advised(error, columns):
    """The options of each way out that a refusal names."""
    for advice in re.findall(r"--column '[^']+'", str(error)):
        name, _, role = shlex.split(advice)[1].rpartition("=")
        yield {"columns": {name: role}}
    if re.search(r"NAME=import|\(--column\)", str(error)):
        yield {"columns": dict.fromkeys(columns, "import")}
    if "--unit" in str(error):
        yield {"unit": "kWh"}
    for kind in re.findall(r"--columns-are (\w+)", str(error)):
        yield {"columns_are": kind}


@pytest.mark.parametrize("seed", range(120))
def test_clutter_never_changes_the_readings(read, seed):
    text, truth, columns, options = cluttered(seed)
    try:
        attempts = [read(text, **options)]
    except InputError as error:
        attempts = [read(text, **options, **advice) for advice in advised(error, columns)]
    right = [readings for readings in attempts if is_right(readings, truth)]
    assert right
    assert not [note for note in right[0].notes if note.startswith("Warning")]
    assert is_right(read(text, description=right[0].description), truth)
