"""A model in the making: networks become a finished model by being calibrated and checked."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetdiff.diffusion.checkpoint import Position
from fleetdiff.diffusion.denoiser import Network
from fleetdiff.meters.days import Split
from fleetdiff.model.calibration import Calibration
from fleetdiff.model.card import Card
from fleetdiff.model.conditions import Context
from fleetdiff.model.gate import judge_student
from fleetdiff.model.model import Learned, Model, Sampler
from fleetdiff.model.networks import schedule_of, weights_of
from fleetdiff.model.population import Population
from fleetdiff.model.settings import Recipe

SOLVER_STEPS = 20
PAPER_STEPS = 100
ANCESTRAL_STEPS = 1000
FAST_SIGMAS = (1.6, 0.45, 0.12, 0)  # after the schedule's highest
CALIBRATION_SEED = 2**62  # far from the seeds that people choose
CALIBRATION_SHARE = 0.1  # passes for each day that training saw
CALIBRATION_DAYS = (256, 20_000)
MOST_REAL_VALUES = 2 * 10**7


@dataclass(frozen=True)
class Draft:
    split: Split
    recipe: Recipe
    context: Context
    population: Population
    device: str

    @cached_property
    def samplers(self) -> dict[str, Sampler]:
        schedule = schedule_of(self.recipe, self.split.train.steps)
        solver, paper, ancestral = (
            np.array([*schedule.sigmas(steps), 0])
            for steps in (SOLVER_STEPS, PAPER_STEPS, ANCESTRAL_STEPS)
        )
        return {
            "fast": Sampler("euler", np.array([solver[0], *FAST_SIGMAS]), "fast"),
            "solver": Sampler("dpm_solver", solver, "solver"),
            "paper": Sampler("dpm_solver", paper, "solver", float32=True),
            "ancestral": Sampler("ancestral", ancestral, "solver"),
        }

    def glimpse(self, network: Network, days: int) -> np.ndarray:
        """Uncalibrated days of a network in training."""
        return self._model({"solver": network}, {}, "solver").sample(days, calibrate=False)

    def preview(self, network: Network, days: int) -> np.ndarray:
        kw = self.glimpse(network, days)
        return self._calibration(kw)(kw)

    def finish(
        self, teacher: Network, student: Network | None, position: Position, notes: list[str]
    ) -> Model:
        networks = {"solver": teacher} | ({"fast": student} if student else {})
        default = "paper" if self.recipe.preset == "paper" else "solver"
        raw = self._model(networks, {}, default)
        drawn, calibrations = {}, {}
        for name in networks:
            sampler = default if name == "solver" else name
            affordable = CALIBRATION_SHARE * position.iteration * self.recipe.batch
            days = int(np.clip(affordable / raw.passes(sampler), *CALIBRATION_DAYS))
            kw = raw.sample(days, seed=CALIBRATION_SEED, sampler=sampler, calibrate=False)
            calibrations[name] = self._calibration(kw)
            drawn[name] = calibrations[name](kw)

        findings = position.findings
        metrics = {
            name: findings[name] for name in ("validation_loss", "novelty") if name in findings
        }
        if student:
            solver = drawn["solver"]
            verdict = judge_student(self.split.validation.kw, solver, drawn["fast"][: len(solver)])
            metrics |= verdict.metrics
            if verdict.failure:
                del networks["fast"], calibrations["fast"]
                notes = [
                    *notes,
                    f"The fast sampler was dropped for the slower solver: {verdict.failure}.",
                ]
            else:
                default = "fast"
        model = self._model(networks, calibrations, default)
        told = {"iterations": position.iteration, "seconds": position.seconds}
        card = model.card.model_copy(update=told | {"metrics": metrics, "notes": tuple(notes)})
        return Model(card, model.learned)

    def _calibration(self, drawn: np.ndarray) -> Calibration:
        real = self.split.train.kw
        real = real[:: 1 + real.size // MOST_REAL_VALUES]
        pooled = self.recipe.preset != "paper"
        return Calibration.fit(real, drawn, tail=self.recipe.tail, pooled=pooled)

    def _model(
        self, networks: dict[str, Network], calibrations: dict[str, Calibration], default: str
    ) -> Model:
        samplers = {name: each for name, each in self.samplers.items() if each.network in networks}
        weights = {name: weights_of(network) for name, network in networks.items()}
        described = {
            "sampler": default,
            "passes": len(samplers[default].sigmas) - 1,
            "parameters": sum(weight.size for weight in weights["solver"].values()),
        }
        learned = Learned(self.population, samplers, weights, calibrations)
        return Model(self._card.model_copy(update=described), learned, self.device)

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
            weather=self.population.climate.columns,
            attributes=self.population.attributes.names,
            parameters=0,
            iterations=0,
            seconds=0,
            sampler="solver",
            passes=0,
            metrics={},
            notes=(),
        )
