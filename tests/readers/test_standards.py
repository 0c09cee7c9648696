"""NEM12 and Green Button."""

import numpy as np
import pandas as pd
import pytest
from meter_files import green_button, kwh_of, nem12, said

from fleetdiff.errors import InputError

VALUES = np.arange(1, 49) * 10


def test_nem12_days_are_in_market_time_and_reactive_channels_are_left_out(read):
    readings = read(nem12({"E1,Wh": VALUES, "B1,kWh": VALUES / 100, "Q1,kVArh": VALUES}))
    given, taken = readings.series
    assert (taken.meter_id, taken.channel, given.channel) == ("NMI0000001", "import", "export")
    assert taken.start[0] == pd.Timestamp("2024-01-15T00:00+10:00").timestamp()
    np.testing.assert_allclose(taken.kw, VALUES * 2 / 1000)
    np.testing.assert_allclose(given.kw, VALUES * 2 / 100)


def test_nem12_null_intervals_are_gaps_and_not_zeros(read):
    text = nem12({"E1,kWh": VALUES}).replace(",A,,,\n", ",V,,,\n400,1,8,N,,\n400,9,48,S14,,\n")
    readings = read("Usage report\nfor,a,customer\n\n" + text)
    assert kwh_of(readings) == VALUES[8:].sum()
    assert "40 readings marked estimated" in said(readings)


@pytest.mark.parametrize(("old", "new"), [(",480,", ","), (",480,", ",480,5,"), ("20240115", "x")])
def test_a_faulty_nem12_day_is_refused_by_its_line(read, old, new):
    with pytest.raises(InputError, match="line 3: a faulty NEM12 record"):
        read(nem12({"E1,kWh": VALUES}).replace(old, new))


def test_green_button_blocks_follow_their_links_to_direction_and_multiplier(read):
    readings = read(green_button(VALUES), "usage.xml")
    given, taken = readings.series
    assert (readings.zone, taken.meter_id) == ("America/New_York", "9001")
    np.testing.assert_allclose(taken.kw, VALUES / 1e3)
    np.testing.assert_allclose(given.kw, VALUES / 1e6)


def test_green_button_gas_is_not_electricity(read):
    with pytest.raises(InputError, match="not active power"):
        read(green_button(VALUES).replace("<uom>72", "<uom>169"), "usage.xml")


def test_xml_entities_reach_no_other_file(read, tmp_path):
    (tmp_path / "other.txt").write_text("5")
    doctype = f'<!DOCTYPE feed [<!ENTITY x SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    with pytest.raises(InputError, match="entities"):
        read(doctype + green_button(["&x;"] * 24), "usage.xml")


def test_deep_xml_is_refused(read):
    with pytest.raises(InputError, match="nested more than 64"):
        read("<feed>" + "<a>" * 100_000, "usage.xml")
