import numpy as np
import pytest
import torch

from fleetdiff import InputError
from fleetdiff.model.request import Request


@pytest.mark.parametrize("sampler", [None, "solver"])
def test_a_day_depends_on_its_seed_and_position_alone(tiny_model, sampler):
    whole = tiny_model.sample(300, seed=3, sampler=sampler)
    assert (whole.shape, whole.dtype) == ((300, 1, 24), np.float32)
    assert np.array_equal(tiny_model.sample(1, seed=3, start=299, sampler=sampler), whole[299:])
    mixed = tiny_model.pipeline.draw([Request(5, seed=4), Request(150, seed=3, start=7)], sampler)
    assert np.array_equal(mixed[1].kw, whole[7:157])
    assert len(np.unique(np.vstack([whole, mixed[0].kw]), axis=0)) == 305


def test_threads_change_no_value_and_are_left_as_they_were(tiny_model):
    before, drawn = torch.get_num_threads(), []
    for threads in (1, 3):
        torch.set_num_threads(threads)
        drawn.append(tiny_model.sample(500))
        assert torch.get_num_threads() == threads
    torch.set_num_threads(before)
    assert np.array_equal(*drawn)


def test_the_table_names_each_days_conditions(tiny_model):
    asked = {"season": "spring", "weekday": "weekend"}
    drawn = tiny_model.pipeline.draw([Request(200, start=10, conditions=asked)])[0]
    table = drawn.table().to_pandas()
    assert table["sample_id"].tolist() == list(range(10, 210))
    assert np.array_equal(np.stack(table["kw"]), drawn.kw[:, 0])
    assert set(table["month"]) == {3, 4}  # training ends in April
    assert set(table["weekday"]) == {"saturday", "sunday"}


def test_a_request_outside_training_is_warned_of(tiny_model):
    (always,) = tiny_model.check({"month": 2})
    assert "made only 120 of the 500 updates" in always
    assert "no day in June, July, August" in tiny_model.check({"season": "summer"})[1]
    assert "holidays" in tiny_model.check({"holiday": True})[1]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"conditions": {"season": "wet"}}, "winter, spring, summer, autumn"),
        ({"conditions": {"tariff": "flat"}}, "It knows: season, month, weekday, holiday"),
        ({"conditions": {"season": "winter", "month": 7}}, "not in winter"),
        ({"conditions": {"holiday": "perhaps"}}, "true"),
        ({"sampler": "magic"}, "solver"),
        ({"seed": -1}, "'seed' is -1"),
    ],
)
def test_a_bad_request_is_told_what_would_do(tiny_model, asked, message):
    with pytest.raises(InputError, match=message):
        tiny_model.sample(1, **asked)
