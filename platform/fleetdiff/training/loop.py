"""The one training loop: stages that share a budget, with reports and checkpoints."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Generic

import numpy as np
import torch

from fleetdiff.diffusion.denoiser import Trained
from fleetdiff.diffusion.precision import mixed_precision
from fleetdiff.errors import FleetdiffError
from fleetdiff.storage.location import Files
from fleetdiff.training.checkpoint import Progress, decode_checkpoint, encode_checkpoint
from fleetdiff.training.data_parallel import agreed, rank
from fleetdiff.training.hooks import Hooks, StepReport
from fleetdiff.training.state import TrainState, prefixed, under

REPORTS = 50
REPORTS_PER_REVIEW = 2
WARM_UP = 0.02
DECAY = 0.7  # the rate falls to zero over this last share of a stage
EXPLODED_LOSS = 1e3  # a network that predicts nothing scores about 1


@dataclass(frozen=True)
class Budget:
    """Whichever runs out first."""

    seconds: float | None
    iterations: int | None

    def spent(self, progress: Progress) -> float:
        by_time = progress.seconds / self.seconds if self.seconds else 0
        return max(by_time, progress.iteration / self.iterations if self.iterations else 0)


@dataclass(frozen=True)
class Review:
    metrics: dict[str, float]
    keep: bool = True  # these weights are the best so far
    stop: bool = False


@dataclass(frozen=True)
class Stage(Generic[Trained]):
    name: str
    until: float  # the fraction of the budget at which it ends
    rate: float
    loss: Callable[[Trained, torch.Generator], torch.Tensor]
    anneal: bool = True
    most_iterations: int | None = None
    review: Callable[[Trained, dict[str, float]], Review] | None = None  # may update the findings
    preview: Callable[[Trained, int], np.ndarray] | None = None


@dataclass
class Loop:
    budget: Budget
    hooks: Hooks
    seed: int
    device: torch.device
    progress: Progress = field(default_factory=Progress)
    _saved: dict[str, torch.Tensor] = field(default_factory=dict)

    def resume(self, checkpoint: Files) -> None:
        self.progress, self._saved = decode_checkpoint(checkpoint)

    def run(self, stage: Stage[Trained], network: Trained) -> Trained:
        """Train `network` through the stage, and return the EMA weights worth keeping."""
        state = TrainState(network.to(self.device))
        if resumed := under(f"{stage.name}/learner", self._saved):
            state.restore(resumed)
        if f"{stage.name} finished" not in self.progress.findings:
            if self.progress.stage != stage.name:
                self.progress.stage, self.progress.stage_iteration = stage.name, 0
                self.progress.stage_start = self.budget.spent(self.progress)
            self._descend(stage, state)
            self.progress.findings[f"{stage.name} finished"] = self.progress.iteration
        state.ema.load_state_dict(under(f"{stage.name}/kept", self._saved))
        return state.ema

    def _descend(self, stage: Stage[Trained], state: TrainState[Trained]) -> None:
        progress = self.progress
        began, saved_at = time.monotonic() - progress.seconds, progress.seconds
        losses: list[float] = []
        done, stop = self._done(stage), False
        while not stop:
            losses.append(self._step(stage, state, done))
            progress.seconds = agreed(time.monotonic() - began, self.device)
            earlier, done = done, self._done(stage)
            stop = done >= 1
            if not stop and int(done * REPORTS) == int(earlier * REPORTS):
                continue
            metrics = {"loss": float(np.mean(losses))}
            losses.clear()
            if stop or int(done * REPORTS) % REPORTS_PER_REVIEW == 0:
                review = self._review(stage, state.ema)
                metrics, stop = metrics | review.metrics, stop or review.stop
            fraction = progress.stage_start + min(done, 1) * (stage.until - progress.stage_start)
            report = StepReport(stage.name, progress.iteration, fraction, progress.seconds, metrics)
            self.hooks.report(report)
            began += self._preview(stage, state.ema, report, stop)
            due = progress.seconds - saved_at >= self.hooks.checkpoint_seconds
            if self.hooks.checkpoint and due and not stop:
                tensors = self._saved | prefixed(f"{stage.name}/learner", state.tensors())
                self.hooks.checkpoint(partial(encode_checkpoint, progress, tensors))
                saved_at = progress.seconds

    def _done(self, stage: Stage[Trained]) -> float:
        start = self.progress.stage_start
        by_budget = (self.budget.spent(self.progress) - start) / max(stage.until - start, 1e-9)
        return max(by_budget, self.progress.stage_iteration / (stage.most_iterations or np.inf))

    def _step(self, stage: Stage[Trained], state: TrainState[Trained], done: float) -> float:
        progress = self.progress
        entropy = np.random.SeedSequence([self.seed, rank(), progress.iteration])
        random = torch.Generator().manual_seed(int(entropy.generate_state(1)[0]))
        with mixed_precision(self.device):
            loss = stage.loss(state.network, random)
        rate = stage.rate * (_annealed(done) if stage.anneal else 1)
        finite = state.step(loss, rate, progress.stage_iteration)
        value = agreed(loss.item(), self.device)
        if not (finite and value < EXPLODED_LOSS):
            raise FleetdiffError(
                f"Training diverged at iteration {progress.iteration:,} (loss {value:.3g}). "
                f"Set `rate` below {stage.rate:g}, and check the data with `fleetdiff inspect`."
            )
        progress.iteration += 1
        progress.stage_iteration += 1
        return value

    def _review(self, stage: Stage[Trained], network: Trained) -> Review:
        review = stage.review(network, self.progress.findings) if stage.review else Review({})
        if review.keep:
            weights = {name: value.clone() for name, value in network.state_dict().items()}
            self._saved |= prefixed(f"{stage.name}/kept", weights)
        return review

    def _preview(
        self, stage: Stage[Trained], network: Trained, report: StepReport, last: bool
    ) -> float:
        """Returns the seconds it took, which are not training's to pay."""
        findings = self.progress.findings
        due = sum(at <= report.fraction or last for at in self.hooks.preview_at)
        if not (self.hooks.preview and stage.preview) or due <= findings.get("previews", 0):
            return 0
        began = time.monotonic()
        findings["previews"] = due
        self.hooks.preview(report, partial(stage.preview, network))
        return time.monotonic() - began


def _annealed(done: float) -> float:
    return max(0, min(0.1 + done / WARM_UP, 1, (1 - done) / DECAY))
