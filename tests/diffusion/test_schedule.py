import numpy as np
import pytest
import torch
from scipy import stats

from fleetdiff.diffusion.schedules import LogisticSchedule, cosine_sigmas, karras_sigmas, stratified


def test_cosine_schedule_keeps_the_published_share_of_signal():
    curve = np.cos((np.arange(4001) / 4000 + 0.008) / 1.008 * np.pi / 2) ** 2
    alpha_bar = 1 / (1 + cosine_sigmas().numpy() ** 2)
    np.testing.assert_allclose(alpha_bar[:-1], curve[1:-1] / curve[0], rtol=1e-9)
    assert alpha_bar[-1] / alpha_bar[-2] == pytest.approx(0.001)


def test_karras_levels_are_even_in_their_seventh_root():
    sigmas = karras_sigmas(3, 1, 3**7)
    assert sigmas == pytest.approx([3**7, 2**7, 1])


def test_training_levels_follow_a_cut_off_logistic_law():
    schedule = LogisticSchedule(0.01, 30)
    shares = torch.linspace(0, 1, 11, dtype=torch.float64)
    law = stats.logistic(np.log(schedule.median), schedule.scale)
    passed = law.cdf(schedule.quantile(shares).log())
    low, high = law.cdf(np.log([0.01, 30]))
    np.testing.assert_allclose((passed - low) / (high - low), shares, atol=1e-9)


def test_stratified_draws_put_one_in_each_slice():
    assert (stratified(64, torch.manual_seed(0)) * 64).long().tolist() == list(range(64))
