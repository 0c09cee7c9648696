"""Fleets of listed customers, with their bills and their totals."""

import duckdb
import numpy as np
import pandas as pd
import pytest

import fleetdiff
from fleetdiff import InputError
from fleetdiff.evaluation.fleet_folder import FleetFolder
from fleetdiff.fleet import fleet, total_checks

HOMES = {"model": "homes"}
PUMPS, ROOFTOPS = {"model": "homes", "name": "heat_pump"}, {"model": "rooftops"}
SPRING = {"start": "2013-03-01", "end": "2013-04-30"}  # the clocks change on 31 March


def bills(*rows):
    return pd.DataFrame(rows, columns=["meter_id", "start", "end", "kwh"])


def kwh(table, meter, start, end, channel="import"):
    """[scenario]"""
    date = table["timestamp"].dt.strftime("%Y-%m-%d")
    rows = (table["meter_id"] == meter) & (table["channel"] == channel) & date.between(start, end)
    return table[rows].groupby("scenario")["kw"].sum().to_numpy()


def wide(table, channel="import"):
    rows = table[(table["channel"] == channel) & (table["scenario"] == 0)]
    return rows.pivot(index="timestamp", columns="meter_id", values="kw")


def test_every_bill_is_met_and_the_days_between_bills_are_drawn(generated, measured):
    listed = bills(
        ("007", "2013-03-01", "2013-03-31", 400),
        ("007", "2013-04-01", "2013-04-10", 0),
        ("007", "2013-04-21", "2013-04-30", 55.5),
        ("b", "2013-03-31", "2013-03-31", 9),
    )
    table, warnings = generated(customers=listed, scenarios=2, weather=measured[1], **SPRING)
    for meter, start, end, billed in listed.itertuples(index=False):
        assert kwh(table, meter, start, end) == pytest.approx([billed] * 2, rel=1e-5)
    assert (kwh(table, "007", "2013-04-11", "2013-04-20") > 20).all()
    assert table["kw"].min() >= 0
    assert sum("'007'" in text for text in warnings) == 2  # the gap, and the bill of zero


def test_a_bill_that_the_dates_cut_is_met_by_the_pieces_together(generated):
    listed = bills(("a", "2013-03-01", "2013-04-30", 700))
    pieces = ({"start": "2013-03-01", "end": "2013-03-09"}, SPRING | {"start": "2013-03-10"})
    total = sum(generated(customers=listed, **dates)[0]["kw"].sum() for dates in pieces)
    assert total == pytest.approx(700, rel=1e-4)


def test_yearly_energy_is_met_in_each_whole_year_and_grows(generated):
    listed = pd.DataFrame({"meter_id": ["a", "empty"], "annual_kwh": [4000, 0]})
    dates = {"start": "2030-01-01", "end": "2032-01-31", "growth": {2030: 1, 2032: 1.2}}
    table, _ = generated(customers=listed, **dates)
    yearly = [kwh(table, "a", f"{year}-01-01", f"{year}-12-31")[0] for year in (2030, 2031)]
    assert yearly == pytest.approx([4000, 4400], rel=1e-5)
    assert not wide(table)["empty"].any()


def test_bills_of_another_year_say_how_large_and_how_seasonal_a_customer_is(generated, measured):
    days = measured[0]
    months = pd.period_range("2013-01", "2013-12", freq="M")
    usual = pd.Series(days.kw.sum(axis=(1, 2))).groupby(days.date.astype("M8[M]")).sum() / 24
    shapes = {
        "flat": 0 * usual + usual.mean(),
        "heated": usual**2 / (usual**2).mean() * usual.mean(),
    }
    listed = bills(
        *(
            (f"{name}-{n}", month.start_time.date(), month.end_time.date(), value)
            for name, shape in shapes.items()
            for n in range(8)
            for month, value in zip(months, shape, strict=True)
        )
    )
    kw = wide(generated(customers=listed, start="2030-01-01", end="2030-12-31")[0])
    winter = kw[kw.index.month.isin([1, 2, 12])].mean() / kw.mean()
    assert kw.sum().mean() == pytest.approx(usual.sum(), rel=0.06)
    assert winter.filter(like="heated").mean() > winter.filter(like="flat").mean() + 0.05


def test_each_customer_has_its_own_attributes_whoever_else_is_listed(generated):
    listed = pd.DataFrame(
        {"meter_id": [f"m{n}" for n in range(24)], "Size": ["small", "LARGE"] * 12}
    )
    kw, few = (wide(generated(customers=each, **SPRING)[0]) for each in (listed, listed[20:]))
    means = kw[listed["meter_id"]].mean().to_numpy()
    assert means[1::2].mean() / means[::2].mean() == pytest.approx(2, rel=0.3)
    np.testing.assert_allclose(few, kw[few.columns], atol=0.02)


def test_a_bill_counts_the_components_that_the_list_names_and_not_those_adopted(generated):
    listed = pd.DataFrame(
        {
            "meter_id": ["sized", "yes", "no", "unbilled"],
            "annual_kwh": [9000, 9000, 3000, None],
            "heat_pump": ["4000", "yes", "no", "2500"],
            "pv": [0, 0, 8, 0],
        }
    )
    pumps, rooftops = PUMPS | {"share": {2013: 1}}, ROOFTOPS | {"trained_kwp": 4}
    table, warnings = generated(HOMES, pumps, rooftops, customers=listed)
    homes, heat = (wide(table, name).sum() for name in ("import", "heat_pump"))
    assert (homes + heat)[["sized", "yes"]].tolist() == pytest.approx([9000, 9000], rel=1e-4)
    assert heat[["sized", "unbilled"]].tolist() == pytest.approx([4000, 2500], rel=1e-4)
    assert homes["no"] == pytest.approx(3000, rel=1e-4)
    assert heat["no"] > 1000
    assert wide(table, "pv").quantile(0.999).to_dict() == pytest.approx({"no": 7.2}, rel=0.15)
    assert any("Have generation" in text and "'no'" in text for text in warnings)


def test_peaks_follow_those_of_real_customers_with_such_bills(generated, measured):
    real = measured[0].kw.reshape(24, -1)
    listed = pd.DataFrame({"meter_id": range(10, 34), "annual_kwh": real.sum(axis=1)})
    peaks = wide(generated(customers=listed, weather=measured[1])[0]).max().to_numpy()
    for half in (slice(0, None, 2), slice(1, None, 2)):
        assert peaks[half].mean() == pytest.approx(real[half].max(axis=1).mean(), rel=0.12)


def test_a_customer_larger_than_any_is_named(generated):
    listed = pd.DataFrame({"meter_id": ["home", "works"], "annual_kwh": [4000, 4e5]})
    (warning,) = [w for w in generated(customers=listed, **SPRING)[1] if "scaled up" in w]
    assert warning.endswith(": 'works'.")


@pytest.fixture(scope="module")
def street(measured):
    """Six measured homes in two groups, mixed in the list, and what each used in March."""
    days, stamps = measured[0], pd.date_range("2013-03-01", periods=30 * 24, freq="h")
    kw = pd.DataFrame(days.kw.reshape(24, -1)[:6, 59 * 24 : 89 * 24].T, stamps, list("abcdef"))
    listed = bills(*((meter, "2013-03-01", "2013-03-30", kw[meter].sum()) for meter in kw))
    listed["group"] = ["T1", "T2"] * 3
    totals = kw.T.groupby(listed["group"].to_numpy()).sum().T.rename_axis("timestamp")
    return kw, listed, totals.melt(var_name="group", value_name="kw", ignore_index=False)


MARCH = {"start": "2013-03-01", "end": "2013-03-30"}


def test_groups_add_up_to_their_totals_keep_their_bills_and_come_nearer(generated, street):
    real, listed, totals = street
    free, kw = (wide(generated(customers=listed, total=t, **MARCH)[0]) for t in (None, totals))
    for meters in (list("ace"), list("bdf")):
        np.testing.assert_allclose(kw[meters].sum(axis=1), real[meters].sum(axis=1), rtol=1e-4)
    np.testing.assert_allclose(kw.sum(), real.sum(), rtol=1e-3)
    assert np.abs(kw - real.to_numpy()).mean(axis=None) < np.abs(free - real.to_numpy()).mean(
        axis=None
    )
    assert kw.min(axis=None) >= 0


def test_a_total_may_be_coarser_have_gaps_and_hold_losses(generated, street):
    real, listed, _ = street
    total = 1.05 * real.sum(axis=1).resample("2h").mean().rename("kw")
    table, warnings = generated(customers=listed, total=total, **MARCH)
    np.testing.assert_allclose(wide(table).sum(axis=1).resample("2h").mean(), total, rtol=1e-4)
    np.testing.assert_allclose(wide(table).sum(), 1.05 * real.sum(), rtol=0.01)
    assert table["kw"].max() < 1.3 * real.max(axis=None)
    assert "by up to 5.0%" in warnings[-1]
    table, warnings = generated(meters=6, total=total.drop(total.index[50:86]), **MARCH)
    assert "lacks 10.00% of the steps" in warnings[-1]
    assert wide(table).sum(axis=1)[100:172].mean() > total.mean() / 2


def test_a_total_with_feed_in_leaves_the_nights_dark_and_the_homes_consuming(generated):
    components = HOMES, ROOFTOPS | {"share": 0.5}
    total = wide(generated(*components, meters=6, seed=1, **MARCH)[0], "net").sum(axis=1)
    table, _ = generated(*components, meters=6, total=total.rename("kw"), **MARCH)
    assert total.min() < 0
    np.testing.assert_allclose(wide(table, "net").sum(axis=1), total, atol=1e-3)
    assert not wide(table, "pv").between_time("0:00", "4:00").any(axis=None)
    assert wide(table).min(axis=None) >= 0


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda t: t.assign(kw=1000 * t["kw"]), "Check the unit"),
        (lambda t: t.replace("T2", "T9"), "'T9' is no group"),
        (lambda t: t[t["group"] == "T1"].replace("T1", "t1"), "'t1' is no group"),
        (lambda t: t.shift(100, "D"), "no reading on the fleet's dates"),
    ],
)
def test_a_total_of_something_else_is_refused(generated, street, change, cause):
    with pytest.raises(InputError, match=cause):
        generated(customers=street[1], total=change(street[2]), **MARCH)


def test_a_group_too_large_to_hold_is_refused_at_once(generated, street, monkeypatch):
    monkeypatch.setattr(total_checks, "MOST_VALUES", 2 * 720)
    with pytest.raises(InputError, match=r"'T1' has 3 customers.* can cover 2"):
        generated(customers=street[1], total=street[2], **MARCH)


def test_the_folder_keeps_the_groups_and_knows_its_list_by_content(
    homes, street, tmp_path, monkeypatch
):
    monkeypatch.setattr(fleet, "PIECE_VALUES", 3000)
    listed, asked = street[1], {"out": tmp_path / "fleet", **MARCH}
    written = fleetdiff.generate(homes, customers=listed, **asked)
    folder = FleetFolder.open(written.folder)
    assert written.parts > 1
    assert folder.meters == list(folder.groups) == list("acebdf")
    assert len(folder.temperature(0)) == 30
    assert duckdb.sql(f"SELECT count(kw) FROM '{written.folder}/*.parquet'").fetchall() == [
        (written.rows,)
    ]
    assert 1 in folder.manifest.facts.peak_months["import"]
    assert fleetdiff.generate(homes, customers=listed, **asked).parts_kept == written.parts
    with pytest.raises(InputError, match="different request"):
        fleetdiff.generate(homes, customers=listed.assign(kwh=listed["kwh"] + 1), **asked)
    with pytest.raises(InputError, match="Leave out --meters"):
        fleetdiff.generate(homes, customers=listed, meters=3, **asked)
    fleetdiff.generate(homes, meters=2, overwrite=True, **asked)
    assert not (tmp_path / "fleet" / "_groups.pq").exists()


@pytest.mark.parametrize("losses", [0.95, 1.05])
def test_neither_a_gap_nor_an_unbilled_day_takes_up_the_losses(generated, street, losses):
    real, listed, _ = street
    listed = listed.assign(end=["2013-03-29", *listed["end"][1:]])
    total = losses * real.sum(axis=1).rename("kw")
    table, warnings = generated(customers=listed, total=total.drop(total.index[100:112]), **MARCH)
    kw = wide(table)
    assert kw[100:112].to_numpy().sum() == pytest.approx(total[100:112].sum(), rel=0.4)
    assert kw["a"][-24:].mean() == pytest.approx(real["a"][-24:].mean(), rel=0.7)
    assert "differs from the sum of the bills" in warnings[-1]


def test_a_coarse_total_on_the_wall_clock_holds_after_the_clocks_change(generated):
    week = {"meters": 4, "start": "2013-03-28", "end": "2013-04-03"}

    def means(table):
        return wide(table).sum(axis=1).tz_localize(None).resample("4h").mean().rename("kw")

    total = means(generated(seed=1, **week)[0])
    changing = pd.Timestamp("2013-03-31")
    found = means(generated(total=total, **week)[0])
    np.testing.assert_allclose(found.drop(changing), total.drop(changing), rtol=1e-4)


def test_a_total_holds_against_empty_bills_and_says_what_cannot_be(generated, street):
    real, listed, _ = street
    total = (real.sum(axis=1) - 2).rename("kw")
    table, warnings = generated(customers=listed.assign(kwh=0), total=total, **MARCH)
    np.testing.assert_allclose(wide(table).sum(axis=1), total, atol=1e-4)
    assert any("nobody generates" in text for text in warnings)


def test_a_transformer_with_bills_in_another_unit_is_marked_in_the_ranking(homes, tmp_path):
    listed = pd.DataFrame({"meter_id": list("abcde"), "group": ["T1", "T2", "T2", "T3", "T3"]})
    listed["annual_kwh"] = [4000, 3.5, 4.2, 3500, 3_500_000]
    written = fleetdiff.generate(homes, customers=listed, out=tmp_path / "fleet", **MARCH)
    ratings = pd.DataFrame({"group": ["T1", "T2", "T3"], "kva": 50})
    judged = fleetdiff.evaluate(written.folder, ratings=ratings, out=tmp_path / "study.html")
    ranked = pd.read_csv(judged.loading)[["group", "doubted_meters"]]
    assert ranked.to_numpy().tolist() == [["T3", 1], ["T1", 0], ["T2", 2]]
    assert judged.summary().count("check its units") == 2
    places = "may give 3 customers on", "2 in a wrong unit?", "Size the whole fleet"
    assert sorted(places, key=judged.page.index) == list(places)


def test_sizes_in_another_unit_are_named(generated):
    listed = pd.DataFrame(
        {"meter_id": list("abc"), "annual_kwh": [3.5, 3500, 4000], "pv": [0, 4000, 4]}
    )
    warnings = generated(HOMES, ROOFTOPS, customers=listed, **MARCH)[1]
    assert [text[-4:-1] for text in warnings if "Check the unit" in text] == ["'a'", "'b'"]
    with pytest.raises(InputError, match="Put the homes first"):
        generated(ROOFTOPS, HOMES, customers=listed, **MARCH)
