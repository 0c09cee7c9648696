from itertools import islice

import numpy as np
import pytest
import torch
from torch.utils.data import DataLoader

import fleetdiff


def take(batches, count):
    return np.concatenate(list(islice(batches, count)))


@pytest.mark.parametrize(("batch_size", "prefetch"), [(1, 0), (7, 2), (100, 1), (300, 2)])
def test_a_stream_is_the_seeds_days_however_it_is_batched(
    tiny_model, tiny_model_folder, batch_size, prefetch
):
    count = 600 // batch_size
    with fleetdiff.stream(tiny_model_folder, batch_size=batch_size, seed=4, prefetch=prefetch) as s:
        kw = take(s, count)
        assert (s.position, s.channels, s.steps) == (len(kw), tiny_model.channels, 24)
    assert kw.dtype == np.float32
    np.testing.assert_array_equal(kw, tiny_model.sample(count * batch_size, seed=4))


def test_a_stream_resumes_from_its_position(tiny_model_folder):
    with fleetdiff.stream(tiny_model_folder, batch_size=10) as first:
        take(first, 3)
        with fleetdiff.stream(tiny_model_folder, batch_size=10, position=first.position) as second:
            np.testing.assert_array_equal(take(second, 2), take(first, 2))


def test_loader_workers_together_yield_the_plain_stream(tiny_model, tiny_model_folder):
    with fleetdiff.stream(tiny_model_folder, batch_size=8, position=40) as stream:
        next(stream)  # so that the loader forks while a thread is drawing ahead
        loader = DataLoader(stream.dataset(), batch_size=None, num_workers=2)
        kw = torch.cat(list(islice(loader, 6)))
    np.testing.assert_array_equal(kw, tiny_model.sample(48, start=48))


def test_actors_yield_the_same_days_in_order(tiny_model, tiny_model_folder, cluster):
    asked = {"seed": 2, "conditions": {"weekday": "weekend"}}
    with fleetdiff.stream(tiny_model_folder, workers=2, **asked) as stream:
        assert next(stream).flags.writeable
        np.testing.assert_array_equal(take(stream, 4), tiny_model.sample(1024, start=256, **asked))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"batch_size": 0}, "batch_size"),
        ({"conditions": {"season": "wet"}}, "winter"),
        ({"server": "127.0.0.1:8000"}, "Write it as http://"),
    ],
)
def test_a_wrong_request_is_refused_before_the_first_batch(tiny_model_folder, options, message):
    with pytest.raises(fleetdiff.InputError, match=message):
        fleetdiff.stream(tiny_model_folder, **options)
