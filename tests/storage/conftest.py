import pytest

from fleetdiff.storage.location import Location


@pytest.fixture(params=["disk", "s3"])
def folder(request, tmp_path):
    """A folder that does not exist yet, on each kind of storage."""
    root = tmp_path if request.param == "disk" else request.getfixturevalue("s3")
    return Location.of(root) / "a folder"
