"""The classifier two-sample test: can boosted trees tell synthetic days from real ones?

The trees see each day through a Haar wavelet pyramid, so a fault at any time scale, from
jitter between readings to a misplaced evening peak, shows in some feature.
"""

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GroupKFold, StratifiedKFold
from threadpoolctl import threadpool_limits

from fleetdiff.customers.distribution import FEWEST_METERS
from fleetdiff.evaluation.metrics.estimate import Estimate

FOLDS = 4
OUTLINE_POINTS = 12
DURATION_POINTS = 6
FINEST_DETAIL = 0.01  # of a channel's mean magnitude; nothing smaller matters to a network


Meters = tuple[np.ndarray, ...]  # the ids of the real days, and of the others if those are real too


def two_sample_test(
    real: np.ndarray, synthetic: np.ndarray, seed: int = 0, meters: Meters = ()
) -> Estimate:
    """Cross-validated area under the ROC curve for kW [day, channel, step]: 0.5 is best.

    With enough `meters`, the trees never judge a meter that they learned from. Otherwise they would
    reward copies of the real customers, and fault new ones for being new.
    """
    rng = np.random.default_rng(seed)
    count = min(len(real), len(synthetic))
    chosen = [rng.permutation(len(kw))[:count] for kw in (real, synthetic)]
    days = np.concatenate([real[chosen[0]], synthetic[chosen[1]]])
    is_synthetic = np.arange(2 * count) >= count
    channels = [_blurred(days[:, c], real[:, c], rng) for c in range(days.shape[1])]
    features = np.column_stack([*map(_describe, channels), *_couplings(channels)])

    trees = HistGradientBoostingClassifier(
        max_iter=50,
        learning_rate=0.15,
        max_leaf_nodes=16,
        max_bins=63,
        min_samples_leaf=int(np.clip(count // 10, 1, 20)),
        early_stopping=False,
    )
    belief = np.empty(len(days))
    folds = StratifiedKFold(min(FOLDS, count), shuffle=True, random_state=seed)
    splits = folds.split(features, is_synthetic)
    groups = [ids[rows] for ids, rows in zip(meters, chosen, strict=False)]
    if groups and len(set(groups[0])) >= FEWEST_METERS:
        splits = GroupKFold(FOLDS).split(features, groups=np.r_[groups[0], groups[-1]])
    with threadpool_limits(1, user_api="openmp"):  # its threads crawl on a busy machine
        for fit, held in splits:
            trees.fit(features[fit], is_synthetic[fit])
            belief[held] = trees.decision_function(features[held])
    return Estimate(float(roc_auc_score(is_synthetic, belief)), chance_error(count, count))


def chance_error(first: int, second: int) -> float:
    """The standard error of an area under the curve between two groups that do not differ."""
    return float(np.sqrt((first + second + 1) / (12 * first * second)))


def _blurred(kw: np.ndarray, real: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Hide the meter's last digit, which would give real days away, and compress the peaks."""
    typical = float(np.abs(real).mean()) or 1.0
    gaps = np.diff(np.unique(real))
    digit = min(float(np.median(gaps)), typical / 4) if len(gaps) else 0.0
    metered = np.round(kw / digit) * digit if digit else kw
    dithered = metered + max(digit, FINEST_DETAIL * typical) * rng.uniform(-0.5, 0.5, kw.shape)
    return np.sign(dithered) * np.log1p(np.abs(dithered) / (typical / 10))


def _describe(days: np.ndarray) -> np.ndarray:
    """Features [day, feature] of one channel [day, step]."""
    steps = days.shape[1]
    level = days.mean(axis=1, keepdims=True)
    windows = np.array_split(days - level, min(OUTLINE_POINTS, steps), axis=1)
    ranks = np.linspace(0, steps - 1, DURATION_POINTS).round().astype(int)
    return np.column_stack(
        [
            level,
            days.argmax(axis=1),
            np.sort(days, axis=1)[:, ranks],
            *(window.mean(axis=1) for window in windows),
            *_wavelet_features(days),
        ]
    )


def _wavelet_features(days: np.ndarray) -> list[np.ndarray]:
    """At each scale: how large the changes are, how bursty, how one-sided, how long the lulls."""
    features, width, finer = [], 1, np.ones(len(days))
    while days.shape[1] > 2 * width:
        detail = days[:, width:] - days[:, :-width]
        size = np.abs(detail)
        strength = np.sqrt(np.square(detail).mean(axis=1)) + 1e-9
        features += [
            strength / finer,
            size.mean(axis=1) / strength,
            (detail * size).mean(axis=1) / strength**2,
            np.log(size + FINEST_DETAIL).mean(axis=1),
        ]
        days, width, finer = (days[:, width:] + days[:, :-width]) / 2, 2 * width, strength
    return features


def _couplings(channels: list[np.ndarray]) -> list[np.ndarray]:
    """Each day's correlation between every two channels."""
    centred = [days - days.mean(axis=1, keepdims=True) for days in channels]
    units = [days / (np.linalg.norm(days, axis=1, keepdims=True) + 1e-9) for days in centred]
    return [(a * b).sum(axis=1) for index, a in enumerate(units) for b in units[:index]]
