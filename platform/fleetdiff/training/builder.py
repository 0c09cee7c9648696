"""A model in the making: networks become a finished model by being calibrated and checked."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fleetdiff.calibration.per_customer import CustomerCalibration
from fleetdiff.calibration.quantile_map import Calibration
from fleetdiff.customers.conditions import Context
from fleetdiff.data.days import Split
from fleetdiff.diffusion.denoiser import Network
from fleetdiff.model.card import Card
from fleetdiff.model.conditioning import Conditioning
from fleetdiff.model.model import Model
from fleetdiff.model.networks import fast_sigmas, schedule_of, weights_of
from fleetdiff.model.pipeline import Learned, Pipeline, SamplerSpec
from fleetdiff.model.settings import Recipe
from fleetdiff.rng import CounterRNG
from fleetdiff.training.checkpoint import Progress
from fleetdiff.training.dataset import DayDataset
from fleetdiff.training.distillation import check_student
from fleetdiff.training.noise_scale import fit_noise_scale

SOLVER_STEPS = 20
PAPER_STEPS = 100
ANCESTRAL_STEPS = 1000
CALIBRATION_SEED = 2**62  # far from the seeds that people choose
CALIBRATION_SHARE = 0.1  # passes for each day that training saw
CALIBRATION_DAYS = (256, 20_000)
REFERENCE_DAYS = 1000
WATCHED = ("validation_loss", "novelty")
MOST_REAL_VALUES = 2 * 10**7


@dataclass(frozen=True)
class ModelBuilder:
    split: Split
    recipe: Recipe
    context: Context
    dataset: DayDataset

    @cached_property
    def samplers(self) -> dict[str, SamplerSpec]:
        schedule = schedule_of(self.recipe, self.split.train.steps)
        solver, paper, ancestral = (
            np.array([*schedule.sigmas(steps), 0])
            for steps in (SOLVER_STEPS, PAPER_STEPS, ANCESTRAL_STEPS)
        )
        return {
            "fast": SamplerSpec("euler", fast_sigmas(self.split.train.steps), "fast"),
            "solver": SamplerSpec("dpm_solver", solver, "solver"),
            "paper": SamplerSpec("dpm_solver", paper, "solver", float32=True),
            "ancestral": SamplerSpec("ancestral", ancestral, "solver"),
        }

    def sample_uncalibrated(self, network: Network, days: int) -> np.ndarray:
        """Uncalibrated days of a network in training."""
        return Model(self._pipeline({"solver": network})).sample(days, calibrate=False)

    def preview(self, network: Network, days: int) -> np.ndarray:
        kw = self.sample_uncalibrated(network, days)
        return self._calibration(kw)(kw)

    def finish(
        self, teacher: Network, student: Network | None, progress: Progress, notes: list[str]
    ) -> Model:
        model = self._pipeline({"solver": teacher} | ({"fast": student} if student else {}))
        passes = CALIBRATION_SHARE * progress.iteration * self.recipe.batch
        default = "solver" if model.is_conditioned else "paper"
        solver = self._calibrate(model, default, passes)
        findings = progress.findings
        metrics = {name: findings[name] for name in WATCHED if name in findings}
        if student:
            fast = self._calibrate(model, "fast", passes)
            check = check_student(self._reference_days(), solver, fast[: len(solver)])
            metrics |= check.metrics
            if check.failure:
                learned = model.learned
                del learned.samplers["fast"], learned.weights["fast"]
                del learned.customer_calibrations["fast"], learned.calibrations["fast"]
                notes = [*notes, f"The fast sampler was dropped for the solver: {check.failure}."]
            else:
                default = "fast"
        told = {"iterations": progress.iteration, "seconds": progress.seconds, "metrics": metrics}
        told |= {"sampler": default, "passes": model.passes(default), "notes": tuple(notes)}
        return Model(Pipeline(model.card.model_copy(update=told), model.learned))

    def _reference_days(self) -> np.ndarray:
        """For the distillation check: the validation days, topped up to 1,000 from training."""
        held_out, train = self.split.validation.kw, self.split.train.kw
        extra = np.random.default_rng(0).permutation(len(train))
        return np.vstack([held_out, train[extra[: max(0, REFERENCE_DAYS - len(held_out))]]])

    def _calibrate(self, model: Pipeline, name: str, passes: float) -> np.ndarray:
        """Give one of the model's samplers its noise scale and calibration, and return its days."""
        days = int(np.clip(passes / model.passes(name), *CALIBRATION_DAYS))
        learned, key = model.learned, model.learned.samplers[name].network
        learned.customer_calibrations[key] = CustomerCalibration({})
        learned.calibrations[key] = Calibration.identity(len(model.channels), model.steps)
        if model.is_conditioned:
            noise_scale = self._noise_scale(model, name, days // 4)
            learned.samplers[name] = replace(learned.samplers[name], noise_scale=noise_scale)
            real, conditioning = self.dataset.conditioned(days, np.random.default_rng(0))
            redrawn = _paired(model, name, conditioning)
            learned.customer_calibrations[key] = CustomerCalibration.fit(
                real, redrawn, conditioning.donor, self.recipe.tail
            )
        kw = Model(model).sample(days, seed=CALIBRATION_SEED, sampler=name)
        learned.calibrations[key] = self._calibration(kw)
        return learned.calibrations[key](kw)

    def _noise_scale(self, model: Pipeline, name: str, days: int) -> float:
        real, conditioning = self.dataset.conditioned(days, np.random.default_rng(0))

        def redraw(noise_scale: float) -> np.ndarray:
            kw = _paired(model, name, conditioning, noise_scale)
            return Calibration.fit(real, kw)(kw)

        return fit_noise_scale(real, redraw)

    def _calibration(self, drawn: np.ndarray) -> Calibration:
        real = self.split.train.kw
        real = real[:: 1 + real.size // MOST_REAL_VALUES]
        pooled = self.recipe.preset != "paper"
        return Calibration.fit(real, drawn, tail=self.recipe.tail, pooled=pooled)

    def _pipeline(self, networks: dict[str, Network]) -> Pipeline:
        samplers = {name: each for name, each in self.samplers.items() if each.network in networks}
        weights = {name: weights_of(network) for name, network in networks.items()}
        parameters = sum(weight.size for weight in weights["solver"].values())
        learned = Learned(self.dataset.population, samplers, weights, {}, {})
        card = self._card.model_copy(update={"parameters": parameters})
        return Pipeline(card, learned, str(self.dataset.device))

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
            weather=self.dataset.population.climate.columns,
            attributes=self.dataset.population.attributes.names,
            parameters=0,
            iterations=0,
            seconds=0,
            sampler="solver",
            passes=0,
            metrics={},
            notes=(),
        )


def _paired(
    model: Pipeline, sampler: str, conditioning: Conditioning, scale: float = 1
) -> np.ndarray:
    """One uncalibrated day for each real day, with its conditioning, for a paired comparison."""
    rng = CounterRNG.seeded(CALIBRATION_SEED).at(np.arange(len(conditioning.donor)))
    noise = scale * rng.normal(len(model.channels) * model.steps)
    return model.sample_profiles([replace(conditioning, edges=None)], noise, rng, sampler, False)
