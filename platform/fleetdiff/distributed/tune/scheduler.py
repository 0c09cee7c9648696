"""Stop a trial whose samples are clearly worse than its peers' were at the same point."""

import statistics
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from ray.tune.experiment import Trial
from ray.tune.schedulers import FIFOScheduler

FEWEST_PEERS = 2


class StopLaggards(FIFOScheduler):
    """The median rule. Unlike Tune's own, it can be told of the trials of an earlier attempt.

    `earlier` holds each such trial's AUC by preview, and `margin` is what chance can explain.
    """

    def __init__(self, earlier: Iterable[Mapping[int, float]], margin: float) -> None:
        super().__init__()
        self._margin = margin
        self._seen: dict[int, list[float]] = defaultdict(list)
        for previews in earlier:
            for percent, auc in previews.items():
                self._seen[percent].append(auc)

    def on_trial_result(self, tune_controller: Any, trial: Trial, result: dict[str, Any]) -> str:
        if "percent" not in result:
            return self.CONTINUE
        peers, auc = self._seen[result["percent"]], result["auc"]
        lags = len(peers) >= FEWEST_PEERS and auc > statistics.median(peers) + self._margin
        peers.append(auc)
        return self.STOP if lags else self.CONTINUE
