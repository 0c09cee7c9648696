"""Which columns count: evidence, totals, copies, signs, and checks of the result."""

import numpy as np
import pandas as pd
import pytest
from meter_files import kwh_of, said

from fleetdiff import inspect
from fleetdiff.errors import InputError

STAMPS = pd.date_range("2024-05-13", periods=96 * 3, freq="15min")
RANDOM = np.random.default_rng(0)
A, B, C = RANDOM.integers(50, 400, (3, len(STAMPS))) / 1000
SUN = np.maximum(np.sin((STAMPS.hour + STAMPS.minute / 60 - 6) / 12 * np.pi), 0).to_numpy().round(3)
NIGHT = STAMPS.hour < 7
FLAG = RANDOM.integers(0, 2, len(STAMPS))
TAKEN, GIVEN = np.maximum(A - SUN, 0), np.maximum(SUN - A, 0)


def table(columns, stamps=STAMPS):
    return pd.DataFrame({"time": stamps} | columns).to_csv(index=False, float_format="%.10g")


def energy(readings):
    named = len({each.meter_id for each in readings.series}) > 1
    return {
        f"{each.meter_id}/" * named + each.channel: each.kw.sum() * readings.seconds / 3600
        for each in readings.series
    }


CASES = {
    "ten thousand kW": ({"実績(万kW)": A}, {"import": A * 2500}),
    "thousands of kWh": ({"Energy (x1000 kWh)": A}, {"import": A * 1000}),
    "power now": ({"Current power (W)": A * 4000, "Current (A)": B}, {"import": A}),
    "forecast": ({"Load kWh": A, "Forecast load kWh": B}, {"import": A}),
    "flags": ({"meter_id": "m", "Afname kWh": A, "PV indicator": FLAG}, {"import": A}),
    "a setting": ({"meter_id": "m", "Energy A+": A, "Agreed power": 5.4 + FLAG}, {"import": A}),
    "power without a unit": (
        {"meter_id": "m", "Energija A+": A, "Moč P+ delovna": A * 4, "Energija A-": B},
        {"import": A, "export": B},
    ),
    "a copy of net": (
        {"interval_kWh": A - SUN, "fwd_kWh": TAKEN, "rev_kWh": GIVEN, "net_kWh": A - SUN},
        {"import": TAKEN, "export": GIVEN, "net": A - SUN},
    ),
    "hours beside quarters": (
        {"id": "m1", "Hourly kWh": np.kron(A.reshape(-1, 4).sum(1), [1, *[np.nan] * 3]), "kWh": A},
        {"import": A},
    ),
    "end uses": (
        {"site_total_kwh": A + B + C, "water_heater_kwh": A, "lighting_kwh": B},
        {"import": A + B + C},
    ),
    "end uses alone": (
        {"kitchen_kwh": A, "heating_kwh": B},
        {"kitchen": A, "heating": B},
    ),
    "primary and secondary": (
        {"id": "m1", "primary import": A, "secondary import": B, "total import": A + B},
        {"import": A + B},
    ),
    "meters below a feeder": (
        {"H1": A, "H2": B, "Total": A + B + C},
        {"H1/import": A, "H2/import": B},
    ),
    "the day's register has no name": (
        {"Usage": A * ~NIGHT, "Usage night": A * NIGHT},
        {"import": A},
    ),
    "phases of a charger": ({"id": "m1", "Box L1": A, "Box L2": B}, {"box": A + B}),
    "gross demand": (
        {"Consumption": A, "Import": TAKEN, "Export": GIVEN},
        {"import": TAKEN, "export": GIVEN},
    ),
    "generation and surplus share a code": (
        {"Bezug 1.9.0": TAKEN, "Überschuss 2.9.0": GIVEN, "Gesamterzeugung 2.9.0": SUN},
        {"import": TAKEN, "export": GIVEN, "pv": SUN},
    ),
    "grid": ({"id": "m1", "grid": A - SUN, "solar": SUN}, {"net": A - SUN, "pv": SUN}),
    "negative demand": ({"Consumption": A - SUN}, {"net": A - SUN}),
    "an inverter": (
        {"Counter (Wh)": 9e5 + 1e3 * SUN.cumsum(), "AC (W)": SUN * 4e3, "DC (W)": SUN * 4.2e3},
        {"pv": SUN},
    ),
    "a meter that is off": ({"H1": A, "H2": 0 * A}, {"H1/import": A, "H2/import": 0 * A}),
    "twin meters": ({"H1": A, "H2": A}, {"H1/import": A, "H2/import": A}),
}


@pytest.mark.parametrize("case", CASES)
def test_each_flow_counts_once_and_its_description_reads_the_same(read, case):
    columns, expected = CASES[case]
    options = {} if any("W" in name or "kwh" in name for name in columns) else {"unit": "kWh"}
    readings = read(table(columns), **options)
    assert energy(readings) == pytest.approx({name: kwh.sum() for name, kwh in expected.items()})
    assert energy(read(table(columns), description=readings.description)) == energy(readings)


def test_what_is_left_out_is_named_with_its_reason(read):
    notes = said(read(table({"kWh": A, "Cost": B, "Gas": C, "row": np.arange(len(A))})))
    for words in ("'Cost': money", "'Gas': gas", "'row': a row number"):
        assert words in notes


@pytest.mark.parametrize(
    ("columns", "ways"),
    [
        (
            {"meter_id": "m", "Ruwa": A, "Wuta": B},
            {"--column 'Wuta=value'": B.sum(), "--columns-are parts": (A + B).sum()},
        ),
        (
            {"Total": A + B + C, "Alice": A, "Bob": B},
            {"--column 'Total=value'": (A + B + C).sum(), "--column 'Total=ignore'": (A + B).sum()},
        ),
        ({"Usage": -A}, {"--column 'Usage=-import'": A.sum(), "--column 'Usage=export'": A.sum()}),
    ],
)
def test_two_interpretations_are_refused_with_the_option_for_each(read, columns, ways):
    with pytest.raises(InputError) as refusal:
        read(table(columns), unit="kWh")
    for advice, kwh in ways.items():
        assert advice in str(refusal.value)
        flag, value = advice.replace("'", "").split()
        option = {"columns": dict([value.split("=")])} if "=" in value else {"columns_are": value}
        assert kwh_of(read(table(columns), unit="kWh", **option)) == pytest.approx(kwh), flag


def test_a_part_that_is_asked_for_by_name_stays(read):
    text = table({"meter_id": "m", "total_kwh": A + B, "oven_kwh": B})
    assert energy(read(text, channels=["oven"])) == {"oven": pytest.approx(B.sum())}


def test_columns_may_differ_in_unit_and_in_punctuation_alone(read):
    options = {"columns": {"A+": "import", "A-": "pv"}, "column_units": {"A+": "Wh", "A-": "kW"}}
    found = energy(read(table({"A+": A, "A-": SUN}), **options))
    assert found == pytest.approx({"import": A.sum() / 1000, "pv": SUN.sum() / 4})


@pytest.mark.parametrize(
    ("kind", "names", "kept"),
    [
        ("Type", ["Elektriciteit", "Gas"], ["1"]),
        ("Heating type", ["Electric", "Gas"], ["1", "2"]),
    ],
)
def test_rows_of_gas_go_but_homes_that_heat_with_it_stay(read, kind, names, kept):
    columns = {"EAN": np.repeat([1, 2], len(A)), kind: np.repeat(names, len(A)), "kWh": [*A, *B]}
    readings = read(table(columns, np.tile(STAMPS, 2)))
    assert [each.meter_id for each in readings.series] == kept


def test_a_meter_called_total_is_not_one_more(read):
    columns = {"meter_id": np.repeat(["a", "b", "Total"], len(A)), "kWh": [*A, *B, *(A + B)]}
    assert kwh_of(read(table(columns, np.tile(STAMPS, 3)))) == pytest.approx((A + B).sum())


def test_a_short_second_register_does_not_overwrite_the_first(read):
    columns = {"EAN": 1, "code": ["in1"] * len(A) + ["zz"] * 10, "kWh": [*A, *[0] * 10]}
    assert energy(read(table(columns, [*STAMPS, *STAMPS[:10]]))) == {
        "import": pytest.approx(A.sum())
    }


def test_one_file_with_negative_demand_makes_all_of_them_net(tmp_path):
    (tmp_path / "a.csv").write_text(table({"kWh": A}))
    (tmp_path / "b.csv").write_text(table({"kWh": B - SUN}))
    assert inspect(tmp_path).channels == ("net",)
    assert inspect(tmp_path, columns={"kWh": "import"}).channels == ("import",)


def test_blocks_for_the_same_times_need_a_title_each(read):
    blocks = {"net": A - SUN, "import": TAKEN, "export": GIVEN}
    with pytest.raises(InputError, match=r"3 blocks.*a line that says import"):
        read("".join(f"Readings\n{table({'kWh': kwh})}" for kwh in blocks.values()))
    titled = "".join(f"{name}\n{table({'kWh': kwh})}" for name, kwh in blocks.items())
    assert energy(read(titled)) == pytest.approx({name: kwh.sum() for name, kwh in blocks.items()})


def test_hours_of_the_year_are_no_dates(read):
    with pytest.raises(InputError, match="no rows with a date"):
        read("hour,kw\n" + "".join(f"{hour},0.5\n" for hour in range(1, 8761)))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (table({"kWh": A}) + f"Total,{A.sum():.2f}\n", None),
        (table({"kWh": A}) + f"Total,{A.sum() * 1.2:.2f}\n", "states a total"),
        (f"Total consumption: {A.sum():.1f} kWh\n" + table({"Wh": A * 1000}), None),
        (f"Total consumption: {A.sum():.1f} kWh\n" + table({"Wh": A * 100}), "states a total"),
        ("Total cost,99.5\n" + table({"kWh": A, "Cost": B}), None),
        (table({"kWh": A * 1000}), "over 100 kW"),
        (table({"Wh": A}), "under 0.01 kW"),
        (table({"pv_kwh": SUN}), None),
        (table({"pv_kwh": np.roll(SUN, 40)}), "--clock UTC"),
        (table({"pv_kwh": A}), "generates at night"),
        (table({"net_kwh": SUN - A}), "sign is reversed"),
    ],
    ids=range(11),
)
def test_the_result_is_checked_against_totals_and_sense(read, text, warning):
    warnings = [note for note in read(text).notes if note.startswith("Warning")]
    assert [warning in note for note in warnings] == [True] * bool(warning)


@pytest.mark.parametrize(("factor", "warns"), [(1, False), (1.2, True)])
def test_each_days_row_is_checked_against_its_total(read, factor, warns):
    days = pd.DataFrame(A.reshape(3, -1), STAMPS[::96].date, STAMPS[:96].strftime("%H:%M"))
    text = days.assign(Total=days.sum(axis=1) * factor).rename_axis("Date").to_csv()
    assert ("do not add up to 'Total'" in said(read(text, unit="kWh"))) == warns


@pytest.mark.parametrize(
    ("columns", "meters"),
    [
        ({"Main Street 4": A + B + C, "Oak Road 2": A, "Elm Road 7": B}, 3),
        ({"High Street": A, "Mill Road": B, "Stair lighting": C, "Total": A + B + C}, 3),
        ({"DC North": A, "Target Store": B}, 2),
        ({"Bakery": (A * 90).round(), "Kiosk": FLAG}, 2),
    ],
)
def test_a_word_in_a_meters_name_does_not_cost_the_meter(read, columns, meters):
    assert len(read(table(columns), unit="kWh").series) == meters


@pytest.mark.parametrize(
    ("extra", "channels"),
    [
        ({"Daily total kWh": np.repeat(A.reshape(3, -1).sum(axis=1), 96)}, ("import",)),
        ({"Battery discharge kWh": B}, ("import",)),
        ({"annex_kwh": A / 3}, ("annex", "import")),
        ({"panels_kwh": SUN / 30}, ("export", "import")),
        ({"ev_charger": FLAG * 7}, ("ev", "import")),
    ],
)
def test_a_second_column_is_left_out_only_for_a_reason(read, extra, channels):
    readings = read(table({"meter_id": "m", "Usage kWh": A} | extra), unit="kWh")
    assert (readings.channels, energy(readings)["import"]) == (channels, pytest.approx(A.sum()))


@pytest.mark.parametrize("negative", [np.where(NIGHT, -B / 50, A), np.r_[-B[:4], A[4:]]])
def test_drift_and_glitches_are_no_net_flow(read, negative):
    assert read(table({"kWh": negative})).channels == ("import",)
