"""New customers are like the real ones as a whole, and like none of them alone."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.spatial.distance import cdist
from simulated_days import simulated_days

from fleetdiff.customers.conditions import Context
from fleetdiff.customers.customers import decoded, encoded
from fleetdiff.customers.distribution import PROFILES, CustomerDistribution
from fleetdiff.customers.expectation import expected_kw
from fleetdiff.customers.fitting import fit_population
from fleetdiff.customers.marginals import Marginals
from fleetdiff.customers.measured import measure
from fleetdiff.customers.population import expected_scores, stratified_shares
from fleetdiff.customers.raking import Raking
from fleetdiff.data.sharded_days import ShardedDays
from fleetdiff.rng import CounterRNG


def drawn_from(numbers, shapes, count=4000):
    rows = np.arange(len(numbers))
    distribution = CustomerDistribution.fit(numbers, shapes, shapes[:, 0], rows, np.ones(len(rows)))
    rng = CounterRNG.seeded(0).at(np.arange(count))
    return distribution.draw(rng.uniform(2), rng)


def fitted(days, context, tail="fitted"):
    """The population, the real customers behind it, and their basis."""
    found = fit_population(ShardedDays.of(days), days.steps, context, tail)
    return found.population, measure(found.basis.scoring(days), found.basis).customers, found.basis


def test_numbers_keep_their_margins_and_their_rank_correlation():
    rng = np.random.default_rng(0)
    z = rng.multivariate_normal([0, 0, 0], [[1, 0.8, 0], [0.8, 1, 0], [0, 0, 1]], 400)
    numbers = np.column_stack([np.exp(z[:, 0]), z[:, 1], np.where(z[:, 2] > 0, 7.2, 3.6)])
    drawn, _ = drawn_from(numbers, rng.normal(size=(400, PROFILES, 6)))
    assert stats.ks_2samp(drawn[:, 0], numbers[:, 0]).statistic < 0.04
    assert stats.spearmanr(drawn[:, :2]).statistic == pytest.approx(
        6 / np.pi * np.arcsin(0.4), abs=0.05
    )
    assert np.isin(drawn[:, 2].round(6), [3.6, 7.2]).mean() > 0.95


def test_a_timer_that_some_homes_have_is_not_smeared_over_all():
    rng = np.random.default_rng(0)
    shapes = 0.2 * rng.normal(size=(60, PROFILES, 24))
    shapes[:20, 0, 0] += 3
    midnight = drawn_from(rng.normal(size=(60, 3)), shapes)[1][:, 0, 0]
    assert np.mean(midnight > 2) == pytest.approx(1 / 3, abs=0.04)
    assert np.mean((midnight > 1) & (midnight < 2)) < 0.02


def test_new_customers_lie_hardly_nearer_to_the_meters_of_training_than_to_others():
    rng = np.random.default_rng(0)
    numbers = rng.normal(size=(200, 4)) @ rng.normal(size=(4, 20)) + rng.normal(size=(200, 20))
    drawn, _ = drawn_from(numbers[:100], rng.normal(size=(100, PROFILES, 6)), 500)
    nearest = cdist(numbers, drawn).min(axis=1)
    assert stats.mannwhitneyu(nearest[100:], nearest[:100]).statistic / 100**2 < 0.65


def test_no_knot_of_a_margin_is_a_meters_value():
    values = np.random.default_rng(0).lognormal(size=(53, 1))
    knots = Marginals.fit(values, np.ones(53), 5).values[0]
    assert np.abs(knots[:, None] - values[:, 0]).min() > 1e-5
    assert (np.diff(knots) > 0).all()


@pytest.mark.parametrize("rows", [400, 3000, 12_000])
def test_a_large_fleets_few_workshops_keep_their_size_and_nothing_lies_far_beyond(rows):
    rare, rng = max(10, rows // 300), np.random.default_rng(rows)
    sizes = rng.normal(0, 0.2, rows) + 3 * (np.arange(rows) < rare)
    marginals = Marginals.fit(sizes[:, None], np.ones(rows), 5)
    drawn = marginals(stats.norm.ppf((np.arange(10**5) + 0.5) / 10**5)[:, None])
    assert np.mean(drawn > 1.5) == pytest.approx(rare / rows, rel=0.15)
    assert drawn.max() < sizes.max() + 0.2


def test_a_margin_holds_though_the_kinds_scores_are_far_from_normal():
    z = stats.norm.ppf((np.arange(400) + 0.5) / 400)
    weights, means, spreads = np.array([0.7, 0.3]), np.array([[-0.6], [1.4]]), np.full((2, 1), 0.3)
    marginals = Marginals.fit(z[:, None], np.ones(400), 5).of_mixture(weights, means, spreads)
    rng = np.random.default_rng(0)
    scores = means[rng.choice(2, 20_000, p=weights)] + 0.3 * rng.normal(size=(20_000, 1))
    assert stats.kstest(marginals(scores)[:, 0], "norm").statistic < 0.02


def test_raking_gives_the_measured_peak_where_effects_that_add_up_would_overshoot():
    dates, rng = pd.date_range("2021-01-01", periods=365), np.random.default_rng(0)
    cold = rng.normal(size=365)
    days, _ = simulated_days(14, 365)
    evening = np.arange(days.steps) >= 0.75 * days.steps
    # Evenings are high and steady, and nights are wild, which one figure of luck cannot say.
    noise = rng.normal(size=(14, 365, days.steps)) * np.where(evening, 0.1, 0.8)
    kw = np.exp(0.6 * evening + 0.15 * cold[:, None] + noise)
    days = replace(
        days, kw=kw.reshape(days.kw.shape).astype("f4"), date=np.tile(dates, 14).astype("M8[D]")
    )
    weather = pd.DataFrame({"temperature": 8 - 4 * cold}, dates)
    population, rows = fitted(days, Context(weather))[0], np.arange(512)
    rng = CounterRNG.seeded(1).at(rows)
    customers, _ = population.customers(stratified_shares(1, rows), rng, population.fixed({}))
    coldest = np.argsort(cold)[-16:]
    terms = population.terms(population.seen[coldest[rows % 16]], np.zeros((512, 1)))
    expected = expected_scores(customers, terms)[0]
    scores = expected + customers.luck[..., None] * rng.normal(days.steps)[:, None]
    drawn = customers.quantiles.kw(scores)[:, 0, evening][:, 2:-2]
    assert drawn.mean() == pytest.approx(kw[:, coldest][..., evening].mean(), rel=0.04)


@pytest.mark.parametrize("shift", [-0.12, 0.12])
def test_raking_finds_a_known_shift_in_either_direction(shift):
    days, weather = simulated_days(14, 30)
    population, real, basis = fitted(days, Context(weather))
    terms = population.terms(basis.dates, basis.factor)
    known = Raking.identity(1, days.steps)
    known.shifts[..., 0] = shift
    found = Raking.to_customers(known(real), np.ones(len(real)), real, terms)
    np.testing.assert_allclose(found(real).routine, known(real).routine, atol=0.06)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("count", "hours"), [(256, slice(None)), (8000, slice(17, 22))])
def test_what_a_network_adds_comes_off_and_the_luck_of_its_days_does_not(count, hours, seed):
    days, weather = simulated_days(14, 60)
    population, real, basis = fitted(days, Context(weather))
    terms, rng = population.terms(basis.dates, basis.factor), np.random.default_rng(seed)
    who, when = real[rng.integers(len(real), size=count)], terms[rng.integers(60, size=count)]
    none, added = Raking.identity(1, days.steps), Raking.identity(1, days.steps)
    none.shifts[..., 0], added.shifts[:, hours, 0] = 1e-9, 0.04  # only a raked channel is mended
    luck = who.luck[..., None] * rng.normal(size=who.routine.shape)
    kw = who.quantiles.kw(expected_scores(added(who), when)[0] + luck)
    left = Raking(none.size, none.less_network(who, when, kw).shifts + added.shifts)
    wanted, *courses = (expected_kw(r(real), terms).mean(axis=(0, 3)) for r in (none, added, left))
    before, after = (np.abs(course / wanted - 1).max() for course in courses)
    assert before > 0.2 and after < 0.02


def test_a_customer_survives_being_turned_into_numbers_and_back():
    days, weather = simulated_days(3, 365)
    population, real, _ = fitted(days, Context(weather))
    covariance, traits = population.term_covariance, population.traits
    again = decoded(*encoded(real, covariance, traits), covariance, traits)
    np.testing.assert_allclose(again.quantiles.knots, real.quantiles.knots, rtol=1e-4)
    np.testing.assert_allclose(again.routine, real.routine, atol=0.06)
    np.testing.assert_allclose(again.response, real.response, atol=0.02)


def test_large_homes_do_not_get_the_rare_peaks_of_small_ones_scaled_up():
    """Every home has the same shower, whatever its size."""
    days, rng = simulated_days(30, 60)[0], np.random.default_rng(0)
    sizes = rng.lognormal(-1.5, 0.6, (30, 1)).repeat(60, axis=0)[..., None]
    kw = sizes * rng.lognormal(0, 0.3, days.kw.shape) + 8 * (rng.random(days.kw.shape) < 0.01)
    population, real, _ = fitted(replace(days, kw=kw.astype("f4")), Context(), "empirical")
    rows = np.arange(1000)
    shares, random = stratified_shares(1, rows), CounterRNG.seeded(1).at(rows)
    drawn = population.customers(shares, random, population.fixed({}))[0].quantiles
    highest = real.quantiles.knots[..., -1].max()
    assert np.quantile(drawn.knots[..., -1], 0.99) < 1.2 * highest


def test_nothing_of_one_meter_is_stored(tmp_path):
    from safetensors.numpy import load_file

    from fleetdiff.data.split import split_days
    from fleetdiff.model.settings import ModelSettings
    from fleetdiff.training.fit import fit

    days, _ = simulated_days(37, 30)
    days.kw[:] *= np.random.default_rng(0).uniform(0.9, 1.1, days.kw.shape)  # no two alike
    area = pd.Series(np.random.default_rng(1).uniform(40, 200, 37), pd.unique(days.meter_id))
    settings = ModelSettings(iterations=2, width=8, depth=1, distil=False)
    model = fit(split_days(days), settings, Context(attributes=area.to_frame("area")))
    model.save(tmp_path)
    arrays = load_file(tmp_path / "arrays.safetensors")
    assert [name for name, array in arrays.items() if 37 in array.shape] == []
    stored = np.concatenate([a.ravel() for name, a in arrays.items() if "/weights/" not in name])
    private = np.r_[area, days.kw.reshape(37, -1).max(axis=1)]
    for secret in (private, np.log(private)):
        assert np.abs(stored[:, None] / secret - 1).min() > 1e-7
    assert not any("likenesses" in note for note in model.card.notes)
