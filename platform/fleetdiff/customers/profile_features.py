"""Load-profile features: a meter's mean shape, base load, peaks, roughness and idle share."""

import numpy as np
import pandas as pd

PARTS_OF_DAY = 12
JITTER = 0.3  # added in training and in sampling, so that they point at no one customer
PRIOR_DAYS = 4  # with few days, a meter's features would give the days themselves away
LEAST_STD = 0.05


def fit_profile_features(x: np.ndarray, is_zero: np.ndarray, meter: np.ndarray) -> np.ndarray:
    """[meter, feature] from scaled days [day, channel, step], each of about unit variance."""
    mean = x.mean(axis=2)
    parts = np.array_split(x, min(PARTS_OF_DAY, x.shape[2]), axis=2)
    moves = np.abs(np.diff(x, axis=2, prepend=x[:, :, :1]))
    daily = [
        mean,
        *(part.mean(axis=2) - mean for part in parts),
        x.min(axis=2),
        x.max(axis=2),
        x.std(axis=2),
        np.log(moves.mean(axis=2) + 0.01),
        np.log(np.median(moves, axis=2) + 0.01),
        is_zero.mean(axis=2),
    ]
    grouped = pd.DataFrame(np.hstack(daily)).groupby(meter)
    rare_peak = pd.DataFrame(x.max(axis=2)).groupby(meter).quantile([0.9, 0.99]).unstack()
    features, days = (
        np.hstack([grouped.mean(), rare_peak]),
        grouped.size().to_numpy()[:, None],
    )
    features = (features - features.mean(axis=0)) / np.maximum(features.std(axis=0), LEAST_STD)
    return np.asarray((features * days / (days + PRIOR_DAYS)).clip(-5, 5), "f4")
