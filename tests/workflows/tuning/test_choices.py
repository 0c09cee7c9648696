from pathlib import Path

import pytest
import yaml

from fleetdiff.distributed.tune.scheduler import StopLaggards
from fleetdiff.distributed.tune.trials import Trial, frontier, ranked, winner
from fleetdiff.errors import InputError
from fleetdiff.model.settings import ModelSettings
from fleetdiff.training.presets import resolve
from fleetdiff.workflows.study import Study
from fleetdiff.workflows.tuning.grid import grid
from fleetdiff.workflows.tuning.settings import TuneSettings
from fleetdiff.workflows.tuning.tuned_study import tuned_study

RECIPE = resolve(ModelSettings(), 48)


def test_the_grid_skips_foldings_that_do_not_divide_the_day():
    tune = TuneSettings(folding=[2, 5, 8, 8, 48], depth=[1, 2])
    choices, skipped = grid(tune, resolve(ModelSettings(width=16), 24), 24)
    shapes = sorted((choice["folding"], choice["depth"], choice["width"]) for choice in choices)
    assert shapes == [(2, 1, 16), (2, 2, 16), (8, 1, 16), (8, 2, 16)]
    assert skipped == [5, 48]


def test_by_default_the_folding_is_halved_and_doubled():
    choices, _ = grid(TuneSettings(depth=2), resolve(ModelSettings(folding=16), 1440), 1440)
    assert sorted(choice["folding"] for choice in choices) == [8, 16, 32]


def test_more_trials_extend_those_of_a_smaller_sweep():
    few, more = (grid(TuneSettings(trials=n), RECIPE, 48)[0] for n in (2, 5))
    assert len(more) == 5
    assert few == more[:2]


def test_a_grid_without_a_fitting_folding_names_some():
    with pytest.raises(InputError, match="Use some of 1, 2, 3, 4, 6"):
        grid(TuneSettings(folding=[5, 7]), RECIPE, 48)


def test_a_trial_is_stopped_only_when_clearly_behind_enough_peers():
    scheduler = StopLaggards([{25: 0.70, 50: 0.60}], margin=0.03)
    reports = [(25, 0.90), (25, 0.82), (25, 0.90), (50, 0.99)]
    decisions = [
        scheduler.on_trial_result(None, None, {"percent": percent, "auc": auc})
        for percent, auc in reports
    ]
    assert decisions == ["CONTINUE", "CONTINUE", "STOP", "CONTINUE"]


def test_the_winner_is_the_cheapest_within_tolerance_and_never_copies():
    figures = [("finished", 0.60, 9), ("finished", 0.61, 3), ("finished", 0.70, 5)]
    figures += [("finished", 0.80, 1), ("copies", 0.50, 1)]
    best, near, beaten, cheap, copier = trials = [
        Trial({"depth": depth}, outcome, "", {"auc": auc, "ms_per_day": cost}, {})
        for depth, (outcome, auc, cost) in enumerate(figures)
    ]
    assert ranked(trials[::-1]) == [best, near, beaten, cheap, copier]
    assert frontier(trials) == [cheap, near, best]
    assert [winner(trials, tolerance) for tolerance in (0, 0.02)] == [best, near]
    assert winner([copier], 0) is None


def test_the_tuned_study_gives_each_resolution_its_winner_and_keeps_variables(monkeypatch):
    monkeypatch.setenv("STORE", "somewhere")
    source = b"""
    name: s
    datasets: [{name: homes, files: "${STORE}/a.csv", resolutions: [1h, 30min], model: {seed: 3}}]
    tune: {minutes: 1}
    """
    study = Study.parse(yaml.safe_load(source))
    text = tuned_study(source, study, {"homes-1h": {"depth": 2}, "homes-30min": {"depth": 5}})
    tuned = Study.parse(yaml.safe_load(text))
    assert [(data.model_names(), data.model) for data in tuned.datasets] == [
        ({"homes-1h": "1h"}, ModelSettings(seed=3, depth=2)),
        ({"homes-30min": "30min"}, ModelSettings(seed=3, depth=5)),
    ]
    assert b"${STORE}" in text


def test_the_example_sweep_has_six_trials_for_half_hours():
    study = Study.from_yaml(Path(__file__).parents[3] / "conf" / "sweep.yaml")
    assert len(grid(study.tune, RECIPE, 48)[0]) == 6
