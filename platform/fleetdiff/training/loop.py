"""The one training loop: stages that share a budget, with reports and checkpoints."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import torch

from fleetdiff.diffusion.denoiser import Network
from fleetdiff.diffusion.precision import mixed_precision
from fleetdiff.errors import FleetdiffError
from fleetdiff.training.checkpoint import Position, load_checkpoint, save_checkpoint
from fleetdiff.training.data_parallel import agreed, rank
from fleetdiff.training.hooks import Hooks, Progress
from fleetdiff.training.state import Learner, prefixed, under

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

    def spent(self, position: Position) -> float:
        by_time = position.seconds / self.seconds if self.seconds else 0
        return max(by_time, position.iteration / self.iterations if self.iterations else 0)


@dataclass(frozen=True)
class Review:
    metrics: dict[str, float]
    keep: bool = True  # these weights are the best so far
    stop: bool = False


@dataclass(frozen=True)
class Stage:
    name: str
    until: float  # the fraction of the budget at which it ends
    rate: float
    loss: Callable[[Network, torch.Generator], torch.Tensor]
    anneal: bool = True
    most_iterations: int | None = None
    review: Callable[[Network, dict[str, float]], Review] | None = None  # may update the findings
    preview: Callable[[Network, int], np.ndarray] | None = None


@dataclass
class Loop:
    budget: Budget
    hooks: Hooks
    seed: int
    device: torch.device
    position: Position = field(default_factory=Position)
    _saved: dict[str, torch.Tensor] = field(default_factory=dict)

    def resume(self, folder: Path) -> None:
        self.position, self._saved = load_checkpoint(folder)

    def run(self, stage: Stage, network: Network) -> Network:
        """Train `network` through the stage, and return the averaged weights worth keeping."""
        learner = Learner(network.to(self.device))
        if resumed := under(f"{stage.name}/learner", self._saved):
            learner.restore(resumed)
        if f"{stage.name} finished" not in self.position.findings:
            if self.position.stage != stage.name:
                self.position.stage, self.position.stage_iteration = stage.name, 0
                self.position.stage_start = self.budget.spent(self.position)
            self._descend(stage, learner)
            self.position.findings[f"{stage.name} finished"] = self.position.iteration
        learner.average.load_state_dict(under(f"{stage.name}/kept", self._saved))
        return learner.average

    def _descend(self, stage: Stage, learner: Learner) -> None:
        position = self.position
        began, saved_at = time.monotonic() - position.seconds, position.seconds
        losses: list[float] = []
        done, stop = self._done(stage), False
        while not stop:
            losses.append(self._step(stage, learner, done))
            position.seconds = agreed(time.monotonic() - began, self.device)
            earlier, done = done, self._done(stage)
            stop = done >= 1
            if not stop and int(done * REPORTS) == int(earlier * REPORTS):
                continue
            metrics = {"loss": float(np.mean(losses))}
            losses.clear()
            if stop or int(done * REPORTS) % REPORTS_PER_REVIEW == 0:
                review = self._review(stage, learner.average)
                metrics, stop = metrics | review.metrics, stop or review.stop
            fraction = position.stage_start + min(done, 1) * (stage.until - position.stage_start)
            progress = Progress(stage.name, position.iteration, fraction, position.seconds, metrics)
            self.hooks.report(progress)
            began += self._preview(stage, learner.average, progress, stop)
            due = position.seconds - saved_at >= self.hooks.checkpoint_seconds
            if self.hooks.checkpoint and due and not stop:
                self.hooks.checkpoint(progress, partial(self._save, stage, learner))
                saved_at = position.seconds

    def _done(self, stage: Stage) -> float:
        start = self.position.stage_start
        by_budget = (self.budget.spent(self.position) - start) / max(stage.until - start, 1e-9)
        return max(by_budget, self.position.stage_iteration / (stage.most_iterations or np.inf))

    def _step(self, stage: Stage, learner: Learner, done: float) -> float:
        position = self.position
        entropy = np.random.SeedSequence([self.seed, rank(), position.iteration])
        random = torch.Generator().manual_seed(int(entropy.generate_state(1)[0]))
        with mixed_precision(self.device):
            loss = stage.loss(learner.network, random)
        rate = stage.rate * (_annealed(done) if stage.anneal else 1)
        finite = learner.step(loss, rate, position.stage_iteration)
        value = agreed(loss.item(), self.device)
        if not (finite and value < EXPLODED_LOSS):
            raise FleetdiffError(
                f"Training diverged at iteration {position.iteration:,} (loss {value:.3g}). "
                f"Set `rate` below {stage.rate:g}, and check the data with `fleetdiff inspect`."
            )
        position.iteration += 1
        position.stage_iteration += 1
        return value

    def _review(self, stage: Stage, network: Network) -> Review:
        review = stage.review(network, self.position.findings) if stage.review else Review({})
        if review.keep:
            weights = {name: value.clone() for name, value in network.state_dict().items()}
            self._saved |= prefixed(f"{stage.name}/kept", weights)
        return review

    def _preview(self, stage: Stage, network: Network, progress: Progress, last: bool) -> float:
        """Returns the seconds it took, which are not training's to pay."""
        findings = self.position.findings
        due = sum(at <= progress.fraction or last for at in self.hooks.preview_at)
        if not (self.hooks.preview and stage.preview) or due <= findings.get("previews", 0):
            return 0
        began = time.monotonic()
        findings["previews"] = due
        self.hooks.preview(progress, partial(stage.preview, network))
        return time.monotonic() - began

    def _save(self, stage: Stage, learner: Learner, folder: Path) -> None:
        tensors = self._saved | prefixed(f"{stage.name}/learner", learner.state())
        save_checkpoint(folder, self.position, tensors)


def _annealed(done: float) -> float:
    return max(0, min(0.1 + done / WARM_UP, 1, (1 - done) / DECAY))
