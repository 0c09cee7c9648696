import os

import pytest

from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.storage.location import Location
from fleetdiff.storage.patterns import matching
from fleetdiff.storage.s3 import _configured


def names(files, folder):
    return [file.uri.removeprefix(f"{folder}/") for file in files]


def test_a_file_is_written_read_and_deleted(folder):
    file = folder / "zähler 1+2%.csv"
    file.write_bytes(b"kwh")
    assert (file.read_bytes(), file.size(), folder.files()) == (b"kwh", 3, [file])
    assert folder.is_folder()
    file.delete()
    file.delete()
    assert not file.exists()


def test_a_failed_write_leaves_the_old_file_and_no_draft(folder):
    file = folder / "a.csv"
    file.write_bytes(b"old")
    with pytest.raises(ZeroDivisionError), file.writing() as draft:
        draft.write_bytes(b"half")
        raise ZeroDivisionError
    assert (file.read_bytes(), folder.files(), draft.exists()) == (b"old", [file], False)


def test_a_missing_file_is_named(folder):
    with pytest.raises(InputError, match=r"a folder/b\.csv: no such file"):
        (folder / "b.csv").read_bytes()


def test_a_missing_bucket_is_explained(s3):
    with pytest.raises(FleetdiffError, match="Check the bucket's name"):
        Location.of(f"{s3}-other/a.csv").write_bytes(b"")


@pytest.mark.parametrize("place", ["", "s3://", "s3:///key", "s3:/bucket", "gs://bucket", "a\0b"])
def test_what_is_no_place_is_refused(place):
    with pytest.raises(InputError):
        Location.of(place)


def test_patterns_match_as_in_a_shell(folder):
    for name in ("a.csv", "b.txt", "2013/c.csv", "2013/01/d.csv", "[x].txt"):
        (folder / name).write_bytes(b"1")
    assert names(matching(folder / "*.csv"), folder) == ["a.csv"]
    assert names(matching(folder / "*/*.csv"), folder) == ["2013/c.csv"]
    assert names(matching(folder / "**/*.csv"), folder) == ["2013/01/d.csv", "2013/c.csv", "a.csv"]
    assert names(matching(folder / "[x].txt"), folder) == ["[x].txt"]
    assert matching(folder / "*.parquet") == []


@pytest.mark.parametrize(
    ("profile", "config"),
    [
        ("", "[default]\nendpoint_url = {}\n"),
        ("lab", "[profile lab]\nservices = own\n[services own]\ns3 =\n  endpoint_url = {}\n"),
    ],
)
def test_the_endpoint_may_come_from_the_aws_config_file(s3, tmp_path, monkeypatch, profile, config):
    Location.of(f"{s3}/note").write_bytes(b"here")
    (tmp_path / "config").write_text(config.format(endpoint := os.environ["AWS_ENDPOINT_URL"]))
    monkeypatch.setenv("AWS_CONFIG_FILE", str(tmp_path / "config"))
    monkeypatch.setenv("AWS_PROFILE", profile)
    assert _configured()[0] == endpoint  # first, so that a fault sends nothing to Amazon
    monkeypatch.delenv("AWS_ENDPOINT_URL")
    assert Location.of(f"{s3}/note").read_bytes() == b"here"
