import json

import pyarrow as pa
import pytest

from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.storage.location import Location
from fleetdiff.storage.manifest import OutputRequest, part_files, read_manifest
from fleetdiff.storage.output import Output, claimed
from fleetdiff.storage.parquet import write_part


def output_of(folder, seed=0):
    about = {"resolution_minutes": 60, "zone": "UTC", "channels": ("import",)}
    request = OutputRequest(table="days", models=(), seed=seed, settings={"days": 6}, **about)
    return Output(folder, request, parts=3)


def write(output, numbers=(0, 1, 2), *, overwrite=False):
    """Write those parts, and finish if that completes the folder. Returns what was there."""
    with claimed(output, overwrite=overwrite):
        kept = output.finished_parts()
        table = pa.table({"sample_id": [0, 1], "kw": [0.5, 1.5]})
        rows = kept | {number: write_part([table], output.part(number)) for number in numbers}
        if len(rows) == output.parts:
            output.finish(rows)
    return kept


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.files()}


def test_a_finished_folder_holds_its_parts_and_the_manifest(folder):
    write(output_of(folder))
    assert read_manifest(folder).rows == 6
    assert folder.files() == [folder / "_manifest.json", *part_files(folder)]


def test_an_unfinished_folder_is_not_read_and_resumes(folder):
    write(output_of(folder), [2])
    with pytest.raises(InputError, match="unfinished"):
        part_files(folder)
    assert write(output_of(folder), [0, 1]) == {2: 2}
    assert len(part_files(folder)) == 3


def test_a_damaged_part_is_not_kept(folder):
    output = output_of(folder)
    write(output)
    output.part(1).write_bytes(output.part(1).read_bytes()[:50])
    assert write(output, []) == {0: 2, 2: 2}
    assert not output.is_finished()


def test_a_missing_part_is_reported_to_readers(folder):
    write(output := output_of(folder))
    output.part(1).delete()
    with pytest.raises(InputError, match=r"part-00001-\w+\.parquet: missing"):
        part_files(folder)


@pytest.mark.parametrize("written", [[0], [0, 1, 2]])
def test_a_different_request_is_refused_and_changes_nothing(folder, written):
    write(output_of(folder), written)
    before = contents(folder)
    with pytest.raises(InputError, match=r"seed was 0, now 1.*--overwrite"):
        write(output_of(folder, seed=1))
    assert contents(folder) == before


def test_overwriting_removes_only_what_fleetdiff_wrote(folder):
    write(output_of(folder))
    others = [folder / name for name in ("notes.txt", "part-00000.parquet", "old/part-0.parquet")]
    for file in others:
        file.write_bytes(b"mine")
    write(output_of(folder, seed=1), overwrite=True)
    expected = {folder / "_manifest.json", *part_files(folder), *others}
    assert set(folder.files(recursive=True)) == expected
    assert read_manifest(folder).seed == 1


@pytest.mark.parametrize("overwrite", [False, True])
def test_another_tools_manifest_is_never_replaced(folder, overwrite):
    (folder / "_manifest.json").write_bytes(b'{"entries": []}')
    with pytest.raises(InputError, match="not written by fleetdiff"):
        write(output_of(folder), overwrite=overwrite)
    assert contents(folder) == {"_manifest.json": b'{"entries": []}'}


def test_parts_are_not_mixed_with_other_parquet_files(folder):
    (folder / "readings.parquet").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"already holds readings\.parquet"):
        write(output_of(folder))


def test_a_draft_left_by_a_killed_writer_is_gone_at_the_end(tmp_path):
    output = output_of(Location.of(tmp_path))
    write(output, [0, 1])
    with claimed(output, overwrite=False):
        draft = tmp_path / f".{output.part(2).name}.0123abcd.unfinished"
        draft.write_bytes(b"PAR1")
        output.finish({0: 2, 1: 2, 2: write_part([pa.table({"kw": [1.0]})], output.part(2))})
    assert not draft.exists()


def test_a_second_writer_is_turned_away(tmp_path):
    output = output_of(Location.of(tmp_path))
    with claimed(output, overwrite=False), pytest.raises(InputError, match="another command"):
        write(output, overwrite=True)


def test_a_writer_whose_s3_folder_was_taken_over_writes_no_manifest(s3):
    folder = Location.of(s3) / "out"
    first = output_of(folder)
    with claimed(first, overwrite=False):
        write(output_of(folder, seed=1), overwrite=True)
        rows = {n: write_part([pa.table({"kw": [1.0]})], first.part(n)) for n in range(3)}
        with pytest.raises(FleetdiffError, match="took this folder over"):
            first.finish(rows)
    assert read_manifest(folder).seed == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 2}, "Upgrade fleetdiff"),
        ({"parts": [{"file": "../secret.parquet", "rows": 1}]}, "damaged"),
    ],
)
def test_a_newer_or_altered_manifest_is_refused(tmp_path, change, message):
    write(output_of(Location.of(tmp_path)))
    file = tmp_path / "_manifest.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    with pytest.raises(InputError, match=message):
        part_files(tmp_path)
