import numpy as np
import pytest
from scipy import stats

from fleetdiff.rng import CounterRNG


def test_a_stream_is_splitmix64():
    first_outputs = [6457827717110365317, 3203168211198807973]  # the reference's, for this seed
    uniform = CounterRNG(np.array([1234567], np.uint64)).uniform(2)[0]
    assert uniform == pytest.approx(np.array(first_outputs, float) / 2**64, abs=1e-15)


def test_neighbouring_seeds_days_and_purposes_are_independent_normals():
    days = CounterRNG.seeded(0).at(np.arange(20_000))
    others = CounterRNG.seeded(1).at(np.arange(20_000)), days.named("a"), days.at(0)
    table = np.hstack([each.normal(2) for each in (days, *others)])
    assert stats.kstest(table.ravel(), "norm").pvalue > 0.01
    lagged = np.corrcoef(np.hstack([table[1:], table[:-1]]).T)
    assert np.abs(lagged - np.eye(len(lagged))).max() < 0.03


@pytest.mark.parametrize("size", [1, 2, 3, 17, 1000])
def test_a_shuffle_is_a_permutation_that_can_be_read_in_part(size):
    whole = CounterRNG.seeded(5).shuffled(np.arange(size), size)
    assert sorted(whole) == list(range(size))
    assert CounterRNG.seeded(5).shuffled(np.array([size - 1]), size) == whole[-1]


def test_each_block_of_stratified_shares_covers_the_range_in_its_own_order():
    shares = CounterRNG.seeded(2).stratified(np.arange(512))
    first, second = (shares * 256).astype(int).reshape(2, 256).tolist()
    assert sorted(first) == sorted(second) == list(range(256))
    assert first != second
    assert CounterRNG.seeded(2).stratified(np.array([300])) == shares[300]


def test_float32_numbers_have_their_distributions_and_do_not_depend_on_the_count():
    rng = CounterRNG.seeded(1).at(np.arange(100))
    uniform, normal = rng.uniform32(301), rng.normal32(301)
    assert stats.kstest(uniform.ravel(), "uniform").pvalue > 0.01
    assert stats.kstest(normal.ravel(), "norm").pvalue > 0.01
    assert abs(np.corrcoef(normal[:, :-1].ravel() ** 2, normal[:, 1:].ravel() ** 2)[0, 1]) < 0.02
    np.testing.assert_array_equal(rng[7:8].normal32(1), normal[7:8, :1])
