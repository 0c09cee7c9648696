from pathlib import Path

import pytest

import fleetdiff
from fleetdiff.tracking import registry
from fleetdiff.tracking.names import Reference
from fleetdiff.tracking.resolve import resolve_model


def test_rollbacks_walk_back_through_the_champions_only(register_model, tiny_model_folder):
    _, second, _, fourth = (register_model("homes", tiny_model_folder) for _ in range(4))
    registry.crown(second)
    registry.crown(fourth)
    assert [fleetdiff.rollback("homes").champion for _ in range(2)] == [2, 1]
    with pytest.raises(fleetdiff.InputError, match="homes/1 replaced no earlier champion"):
        fleetdiff.rollback("homes")
    assert "--to 1" in fleetdiff.rollback("homes", to=3).summary()
    assert resolve_model("homes").version == 3
    assert fleetdiff.rollback("homes").champion == 1


def test_a_bad_target_leaves_the_champion(register_model, tiny_model_folder):
    register_model("homes", tiny_model_folder)
    registry.crown(register_model("homes", tiny_model_folder))
    next(Path(resolve_model("homes/1").folder).glob("*.safetensors")).write_bytes(b"cut")
    for name, to, cause in [
        ("homes", None, "damaged"),
        ("homes", 7, "no version 7"),
        ("homes/1", None, "name alone"),
        ("home", None, "Did you mean homes"),
    ]:
        with pytest.raises(fleetdiff.InputError, match=cause):
            fleetdiff.rollback(name, to=to)
    assert registry.require_version(Reference("homes")).version == 2
