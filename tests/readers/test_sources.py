"""Files, folders and archives, and the limits on them."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from meter_files import ZONE, Layout, Truth, kwh_of, plain_csv, said

from fleetdiff.data.options import ReadOptions
from fleetdiff.errors import InputError
from fleetdiff.readers.read import read_readings

KWH = np.random.default_rng(0).integers(100, 900, 96) / 1000
TEXT = plain_csv(KWH).encode()


def zipped(content, name="inner/meter.csv"):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


def tarred(content, link_to=None):
    file, member = io.BytesIO(), tarfile.TarInfo("meter.csv")
    member.size = len(content)
    if link_to:
        member.type, member.linkname = tarfile.SYMTYPE, str(link_to)
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


def zstd(content):
    return pa.compress(content, "zstd", asbytes=True)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zstd, zipped, tarred])
def test_packing_is_recognised_by_content_and_a_cut_file_is_refused(read, pack):
    assert kwh_of(read(pack(TEXT), "download")) == pytest.approx(KWH.sum())
    with pytest.raises(InputError, match="download"):
        read(pack(TEXT)[:200], "download")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, line_end):
    readings = read(plain_csv(KWH, meter="Müller").replace("\n", line_end).encode(encoding))
    assert readings.series[0].meter_id == "Müller"
    assert kwh_of(readings) == pytest.approx(KWH.sum())


def test_archive_members_are_never_written_or_followed(read, tmp_path):
    assert kwh_of(read(zipped(TEXT, "../out.csv"), "a.zip")) == pytest.approx(KWH.sum())
    assert not (tmp_path.parent / "out.csv").exists()
    (tmp_path / "other.csv").write_bytes(TEXT)
    with pytest.raises(InputError, match="no electricity readings"):
        read(tarred(b"", link_to=tmp_path / "other.csv"), "a.tgz")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (
            lambda: zipped(
                zipped(zipped(zipped(zipped(TEXT), "a.zip"), "a.zip"), "a.zip"), "a.zip"
            ),
            "nested",
        ),
        (lambda: gzip.compress(b"1" * (17 << 20), 1), "longer than 16 MB"),
        (lambda: b"2024-01-15 00:00" + b",1" * 60_000, "50,000 columns"),
        (lambda: bytes(range(256)) * 20, "not a kind of file"),
        (lambda: b'[{"time": "2024-01-15 00:00", "kwh": 1}]', "JSON"),
        (lambda: b"", "empty"),
        (lambda: b"meter_id,timestamp,kwh\n", "no rows"),
    ],
)
def test_a_file_beyond_the_limits_is_refused(read, make, cause):
    with pytest.raises(InputError, match=cause):
        read(make())


def test_a_meter_may_straddle_overlapping_files_beside_unrelated_ones(tmp_path):
    (tmp_path / "b.csv").write_text(plain_csv(KWH[:60]))
    pd.read_csv(io.StringIO(plain_csv(KWH[48:], "2024-01-17"))).to_parquet(tmp_path / "a.parquet")
    (tmp_path / "notes.txt").write_text("Exported from the portal.")
    readings = read_readings(tmp_path)
    np.testing.assert_allclose(readings.series[0].kw, KWH)
    assert "Skipped" in said(readings)
    assert len(read_readings(tmp_path / "*.csv").series[0].kw) == 60


def test_files_that_name_no_meter_are_joined_by_month_and_kept_apart_by_name(tmp_path):
    for name, first in (("flat_2024-01", "01-28"), ("flat_2024-02", "02-01"), ("shop", "01-28")):
        text = Layout("time,kWh", "{iso},{a}").text(Truth.of(f"2024-{first}"))
        (tmp_path / f"{name}.csv").write_text(text)
    readings = read_readings(tmp_path, ReadOptions(timezone=ZONE))
    assert {each.meter_id: len(each.kw) for each in readings.series} == {"flat": 192, "shop": 96}


@pytest.fixture(scope="module")
def long_lines():
    """Enough for the fast parser to take over from the careful one."""
    return plain_csv(np.tile(KWH, 400), freq="15min").splitlines()


def test_untidy_rows_far_into_a_file_are_handled_as_near_its_top(read, long_lines):
    untidy = ["", long_lines[0], "m1,2025-06-01 00:00:00,#DIV/0!", "Total,,5"]
    readings = read("\n".join(long_lines[:30_000] + untidy + long_lines[30_000:]))
    assert kwh_of(readings) == pytest.approx(KWH.sum() * 400)


def test_a_faulty_row_far_into_a_file_is_named_by_its_line(read, long_lines):
    lines = [*long_lines[:30_000], "m1,2025-06-01 00:00:00,0,5", *long_lines[30_000:]]
    with pytest.raises(InputError, match="line 30001: more cells"):
        read("\n".join(lines))


@pytest.mark.parametrize(
    ("header", "first", "second", "found"),
    [
        ("Kaya", "A", "B", [("A", "import"), ("B", "import")]),
        ("meter_id,Aina", "m1,x", "m1,y", [("m1", "x"), ("m1", "y")]),
    ],
)
def test_a_column_that_first_changes_far_into_a_file_still_tells_series_apart(
    read, long_lines, header, first, second, found
):
    rows = [key + line[2:] for key in (first, second) for line in long_lines[1:12_000]]
    readings = read("\n".join([f"{header},time,kwh", *rows]))
    assert [(each.meter_id, each.channel) for each in readings.series] == found
