import numpy as np
import pytest

HOSTILE_IDS = [
    "meter-1",
    "METER-1",
    "007",
    "NA",
    "../../outside",
    '=HYPERLINK("x"),1',
    "a b.c\nNew Load.evil bus1=x kw=9 ! <b>é",
]
STEPS = 50  # half hours on the day that British clocks go back


@pytest.fixture
def kw():
    """Demand for every meter, PV for all but the first, and their net: [scenario, meter, time]."""
    demand, pv = np.random.default_rng(0).uniform(0, 4, (2, 2, len(HOSTILE_IDS), STEPS))
    pv[:, 0] = 0
    return {"import": demand, "pv": pv, "net": demand - pv}


@pytest.fixture
def meter_ids():
    return HOSTILE_IDS


@pytest.fixture
def fleet(write_fleet, kw):
    pv = kw["pv"].copy()
    pv[:, 0] = np.nan  # a meter without PV has no such rows
    clock = {"start": "2013-10-27", "minutes": 30, "zone": "Europe/London"}
    return write_fleet(kw | {"pv": pv}, meter_ids=HOSTILE_IDS, **clock)
