"""A model in the making: networks become a finished model by being calibrated and checked."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fleetdiff.calibration.per_customer import OwnMarginals
from fleetdiff.calibration.quantile_map import Calibration
from fleetdiff.customers.conditions import Context
from fleetdiff.data.days import Split
from fleetdiff.diffusion.denoiser import Network
from fleetdiff.model.card import Card
from fleetdiff.model.conditioning import Brief
from fleetdiff.model.model import Learned, Model, Sampler
from fleetdiff.model.networks import fast_sigmas, schedule_of, weights_of
from fleetdiff.model.settings import Recipe
from fleetdiff.rng import Streams
from fleetdiff.training.checkpoint import Position
from fleetdiff.training.dataset import Examples
from fleetdiff.training.distillation import judge_student
from fleetdiff.training.noise_scale import fit_spread

SOLVER_STEPS = 20
PAPER_STEPS = 100
ANCESTRAL_STEPS = 1000
CALIBRATION_SEED = 2**62  # far from the seeds that people choose
CALIBRATION_SHARE = 0.1  # passes for each day that training saw
CALIBRATION_DAYS = (256, 20_000)
FEWEST_JUDGES = 1000
WATCHED = ("validation_loss", "novelty")
MOST_REAL_VALUES = 2 * 10**7


@dataclass(frozen=True)
class Draft:
    split: Split
    recipe: Recipe
    context: Context
    examples: Examples

    @cached_property
    def samplers(self) -> dict[str, Sampler]:
        schedule = schedule_of(self.recipe, self.split.train.steps)
        solver, paper, ancestral = (
            np.array([*schedule.sigmas(steps), 0])
            for steps in (SOLVER_STEPS, PAPER_STEPS, ANCESTRAL_STEPS)
        )
        return {
            "fast": Sampler("euler", fast_sigmas(self.split.train.steps), "fast"),
            "solver": Sampler("dpm_solver", solver, "solver"),
            "paper": Sampler("dpm_solver", paper, "solver", float32=True),
            "ancestral": Sampler("ancestral", ancestral, "solver"),
        }

    def glimpse(self, network: Network, days: int) -> np.ndarray:
        """Uncalibrated days of a network in training."""
        return self._model({"solver": network}).sample(days, calibrate=False)

    def preview(self, network: Network, days: int) -> np.ndarray:
        kw = self.glimpse(network, days)
        return self._calibration(kw)(kw)

    def finish(
        self, teacher: Network, student: Network | None, position: Position, notes: list[str]
    ) -> Model:
        model = self._model({"solver": teacher} | ({"fast": student} if student else {}))
        passes = CALIBRATION_SHARE * position.iteration * self.recipe.batch
        default = "solver" if model.is_conditioned else "paper"
        solver = self._calibrate(model, default, passes)
        findings = position.findings
        metrics = {name: findings[name] for name in WATCHED if name in findings}
        if student:
            fast = self._calibrate(model, "fast", passes)
            verdict = judge_student(self._judges(), solver, fast[: len(solver)])
            metrics |= verdict.metrics
            if verdict.failure:
                learned = model.learned
                del learned.samplers["fast"], learned.weights["fast"]
                del learned.own_marginals["fast"], learned.calibrations["fast"]
                notes = [*notes, f"The fast sampler was dropped for the solver: {verdict.failure}."]
            else:
                default = "fast"
        told = {"iterations": position.iteration, "seconds": position.seconds, "metrics": metrics}
        told |= {"sampler": default, "passes": model.passes(default), "notes": tuple(notes)}
        return Model(model.card.model_copy(update=told), model.learned)

    def _judges(self) -> np.ndarray:
        """The validation days. Too few could fail no sampler, so training days make them up."""
        held_out, train = self.split.validation.kw, self.split.train.kw
        extra = np.random.default_rng(0).permutation(len(train))
        return np.vstack([held_out, train[extra[: max(0, FEWEST_JUDGES - len(held_out))]]])

    def _calibrate(self, model: Model, name: str, passes: float) -> np.ndarray:
        """Give one of the model's samplers its spread and calibration, and return its days."""
        days = int(np.clip(passes / model.passes(name), *CALIBRATION_DAYS))
        learned, key = model.learned, model.learned.samplers[name].network
        learned.own_marginals[key] = OwnMarginals({})
        learned.calibrations[key] = Calibration.identity(len(model.channels), model.steps)
        if model.is_conditioned:
            spread = self._spread(model, name, days // 4)
            learned.samplers[name] = replace(learned.samplers[name], spread=spread)
            real, brief = self.examples.briefed(days, np.random.default_rng(0))
            redrawn = _redrawn(model, name, brief)
            learned.own_marginals[key] = OwnMarginals.fit(
                real, redrawn, brief.parent, self.recipe.tail
            )
        kw = model.sample(days, seed=CALIBRATION_SEED, sampler=name)
        learned.calibrations[key] = self._calibration(kw)
        return learned.calibrations[key](kw)

    def _spread(self, model: Model, name: str, days: int) -> float:
        real, brief = self.examples.briefed(days, np.random.default_rng(0))

        def redraw(spread: float) -> np.ndarray:
            kw = _redrawn(model, name, brief, spread)
            return Calibration.fit(real, kw)(kw)

        return fit_spread(real, redraw)

    def _calibration(self, drawn: np.ndarray) -> Calibration:
        real = self.split.train.kw
        real = real[:: 1 + real.size // MOST_REAL_VALUES]
        pooled = self.recipe.preset != "paper"
        return Calibration.fit(real, drawn, tail=self.recipe.tail, pooled=pooled)

    def _model(self, networks: dict[str, Network]) -> Model:
        samplers = {name: each for name, each in self.samplers.items() if each.network in networks}
        weights = {name: weights_of(network) for name, network in networks.items()}
        parameters = sum(weight.size for weight in weights["solver"].values())
        learned = Learned(self.examples.population, samplers, weights, {}, {})
        card = self._card.model_copy(update={"parameters": parameters})
        return Model(card, learned, str(self.examples.device))

    @cached_property
    def _card(self) -> Card:
        split, days = self.split, self.split.train
        parts = days, split.validation, split.test, split.unseen
        dates = np.concatenate([part.date for part in parts])
        return Card(
            resolution_minutes=days.resolution_minutes,
            zone=days.zone,
            channels=days.channels,
            fingerprint=split.fingerprint,
            split=split.settings,
            settings=self.recipe,
            first_date=dates.min().item(),
            last_date=dates.max().item(),
            days=len(days),
            meters=len(set(days.meter_id)),
            holidays=self.context.holidays,
            weather=self.examples.population.climate.columns,
            attributes=self.examples.population.attributes.names,
            parameters=0,
            iterations=0,
            seconds=0,
            sampler="solver",
            passes=0,
            metrics={},
            notes=(),
        )


def _redrawn(model: Model, sampler: str, brief: Brief, spread: float = 1) -> np.ndarray:
    """Real days drawn again from their own briefs, which takes chance out of a comparison."""
    streams = Streams.seeded(CALIBRATION_SEED).at(np.arange(len(brief.level)))
    noise = spread * streams.normal(len(model.channels) * model.steps)
    return model.shape([replace(brief, edges=None)], noise, streams, sampler)
