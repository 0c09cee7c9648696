"""The quality of single days: the default models, and their rivals at equal time."""

import time
from collections.abc import Callable
from dataclasses import asdict
from functools import cache, partial

import numpy as np
import pandas as pd
import torch

from fleetdiff.baselines.fit import BASELINES, Baseline, fit_baseline
from fleetdiff.errors import FleetdiffError
from fleetdiff.evaluation.metrics.classifier import two_sample_test
from fleetdiff.evaluation.metrics.distances import paper_distances
from fleetdiff.model.model import Model
from fleetdiff.model.settings import ModelSettings

from .work import RECIPES, Figures, Work

MOST_COMPARED_DAYS = 1000  # the paper's sampler takes a hundred network passes for each


def measure_default(work: Work, name: str) -> None:
    """Judge a default model exactly as `yardstick.py days` does."""
    trained, dataset = work.default_model(name), RECIPES[name].dataset

    def measure() -> Figures:
        split = work.yardstick_split(dataset)
        real = work.measured_days(split / "heldout.parquet").to_numpy()
        kw = trained.model.sample(len(real))[:, 0]
        samples = work.folder / "samples.parquet"
        pd.DataFrame({"kw": list(kw)}).to_parquet(samples)
        figures = work.yardstick.days(split, samples)
        samples.unlink()
        zeros = {"synthetic": np.mean(kw == 0), "measured": np.mean(real == 0)}
        return figures | {"days": len(real), "zeros": zeros}

    work.measure(f"default-{name}", trained.facts, measure)


def measure_comparisons(work: Work, dataset: str) -> None:
    """One row of the paper's table for each contender, with and without calibration."""
    default, recipe = work.default_model(dataset), RECIPES[dataset]
    minutes = recipe.minutes * work.budget_scale
    sides = cache(partial(_real_days, work, dataset))

    def row(name: str, inputs: Figures, measure: Callable[[], Figures]) -> None:
        work.measure(f"compared-{dataset}-{name}", inputs, measure)

    def diffusion(name: str, settings: ModelSettings) -> None:
        trained = work.trained(recipe, settings)
        row(name, trained.facts, lambda: _both_ways(work, trained.model, *sides()))

    def baseline(name: str) -> Figures:
        split, started = work.training_days(recipe), time.monotonic()
        try:
            fitted = fit_baseline(name, split, 60 * minutes)
            spent = {"minutes": (time.monotonic() - started) / 60}
            return spent | _both_ways(work, fitted, *sides())
        except FleetdiffError as error:
            return {"failure": str(error)}

    def real_against_real() -> Figures:
        real, train = sides()
        return {"days": len(real), "calibrated": _scores(work, train[: len(real)], real, train)}

    row("real", {}, real_against_real)
    row("default", default.facts, lambda: _both_ways(work, default.model, *sides()))
    size = default.model.card.settings.model_dump(include={"width", "depth", "folding"})
    if dataset in work.given or work.budget_scale != work.default_scale:
        diffusion("standard", ModelSettings(minutes=minutes, **size))
    size["folding"] = max(4, default.model.steps // 90)  # its blocks are attention over tokens
    diffusion("paper", ModelSettings(preset="paper", minutes=minutes, **size))
    for name in BASELINES:
        budget = {"budget_scale": work.budget_scale, "cores": torch.get_num_threads()}
        row(name, budget, partial(baseline, name))


def _real_days(work: Work, dataset: str) -> tuple[np.ndarray, np.ndarray]:
    """Held-out and training days, shuffled: kW [day, step]."""
    rng, split = np.random.default_rng(0), work.yardstick_split(dataset)
    real, train = (
        rng.permutation(work.measured_days(split / f"{part}.parquet").to_numpy())
        for part in ("heldout", "train")
    )
    return real[:MOST_COMPARED_DAYS], train


def _both_ways(
    work: Work, generator: Model | Baseline, real: np.ndarray, train: np.ndarray
) -> Figures:
    ways = {"calibrated": True, "uncalibrated": False}
    drawn = {name: generator.sample(len(real), calibrate=way) for name, way in ways.items()}
    return {name: _scores(work, kw[:, 0], real, train) for name, kw in drawn.items()}


def _scores(work: Work, kw: np.ndarray, real: np.ndarray, train: np.ndarray) -> Figures:
    sides = real[:, None], kw[:, None]
    # Novelty is not wanted here and is slow; a sample of training days gives the features' scale.
    yardstick = work.yardstick.score_days(kw, real, train[:MOST_COMPARED_DAYS])
    return {
        "auc": yardstick["auc"],
        "classifier": two_sample_test(*sides).value,
        "distances": {name: asdict(found) for name, found in paper_distances(*sides).items()},
    }
