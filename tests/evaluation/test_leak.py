from dataclasses import replace

import numpy as np
import pytest

from fleetdiff.evaluation.privacy.leak import check_copying, check_membership


@pytest.mark.parametrize("with_held_out", [True, False])
def test_fresh_days_are_as_novel_as_real_ones(population, with_held_out):
    split, fresh = population
    copying = check_copying(fresh, split.train.kw, split.test.kw if with_held_out else None)
    assert copying.novelty == pytest.approx(1, abs=0.07)
    assert not copying.flagged


@pytest.mark.parametrize("copied", [50, 1000])
def test_noisy_copies_are_flagged_even_when_they_are_few(population, copied):
    split, fresh = population
    noise = np.random.default_rng(0).normal(1, 0.02, split.train.kw[:copied].shape)
    synthetic = np.concatenate([split.train.kw[:copied] * noise, fresh[copied:1000]])
    copying = check_copying(synthetic, split.train.kw, split.test.kw)
    assert copying.flagged
    assert copying.near_copies == pytest.approx(copied / 1000, abs=0.01)


def test_all_zero_days_are_nobodys_copy(population):
    split, fresh = population
    sides = (fresh, split.train.kw, split.test.kw)
    assert not check_copying(*(np.concatenate([kw, 0 * kw, 0 * kw]) for kw in sides)).flagged


def test_membership_is_found_when_output_carries_the_training_meters_habits(population):
    split, _ = population
    rng = np.random.default_rng(0)
    habits = {f"simulated-{n:03}": rng.lognormal(0, 0.7, (1, 24)) for n in range(60)}
    train, unseen, test = (
        replace(days, kw=days.kw * np.array([habits[meter] for meter in days.meter_id]))
        for days in (split.train, split.unseen, split.test)
    )
    membership = check_membership(test.kw, train, unseen)
    assert membership.flagged
    assert membership.auc > 0.95


def test_membership_is_not_found_in_days_of_other_homes(population, homes):
    split, _ = population
    membership = check_membership(homes(20, 100, 1).kw, split.train, split.unseen)
    assert not membership.flagged
    assert membership.unseen_meters == 6


def test_membership_is_not_claimed_from_too_few_meters(population):
    split, fresh = population
    assert check_membership(fresh, split.train, split.unseen[:1]) is None
