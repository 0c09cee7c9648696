import subprocess
import sys

import pytest
from processes import free_port

from fleetdiff.cli import COMMANDS, main

WITH_IMPORTS = """
import sys
from fleetdiff.cli import main
try:
    main(sys.argv[1:])
finally:
    print("imported:", *sorted({"mlflow", "pandas", "ray", "torch"} & sys.modules.keys()))
"""


def apart(*arguments, **options):
    command = [sys.executable, "-c", WITH_IMPORTS, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **options)


def test_help_lists_every_command_and_imports_nothing_heavy():
    output = apart("--help").stdout
    assert [name for name in COMMANDS if f"  {name} " not in output] == []
    assert output.endswith("imported:\n")


def test_bad_input_is_refused_before_any_engine_is_imported(meter_folder):
    done = apart("train", meter_folder / "meters.csv", "--name", "homes", "--resolution", "15min")
    assert (done.returncode, done.stdout) == (2, "imported: pandas\n")
    assert "30min or coarser" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("train meters.csv --name ../homes", "Try 'homes'"),
        ("train absent.csv --name homes", "absent.csv"),
        ("train meters.csv --name homes --minutes 0", "'minutes' is 0.0"),
        ("train meters.csv --name homes --workers 0", "workers' is 0"),
        ("train meters.csv --name homes --holidays Atlantis", "Atlantis"),
        ("train meters.csv --name homes --from nobody", "nobody"),
        ("run absent.yaml", "absent.yaml"),
        ("demo --out meters.csv", "this is a file"),
        ("models --promote homes", "which version"),
        ("ui --port 70000", "not a port"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_no_state(
    arguments, message, meter_folder, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(meter_folder)
    monkeypatch.setenv("FLEETDIFF_HOME", str(tmp_path / "home"))
    with pytest.raises(SystemExit, match="2"):
        main(arguments.split())
    assert message in capsys.readouterr().err
    assert not (tmp_path / "home").exists()


def test_an_unreachable_mlflow_is_named_before_training_without_its_password(
    home, meter_folder, monkeypatch, capsys
):
    address = f"127.0.0.1:{free_port()}"
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://ada:secret@{address}")
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")
    with pytest.raises(SystemExit, match="1"):
        main(["train", str(meter_folder / "meters.csv"), "--name", "homes"])
    errors = capsys.readouterr().err
    assert f"MLflow at http://{address} cannot be reached" in errors
    assert "secret" not in errors and "Training" not in errors
