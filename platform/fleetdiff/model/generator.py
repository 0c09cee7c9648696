"""What every kind of model offers: independent days, and consecutive days of a fleet's members."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa

from fleetdiff.customers.attributes import AttributeTable
from fleetdiff.customers.climate import LEAD
from fleetdiff.customers.conditions import MONTHS, Conditions, Fixed
from fleetdiff.customers.customers import Customers
from fleetdiff.customers.weather_generator import WeatherGenerator
from fleetdiff.data.days import MINUTES_PER_DAY
from fleetdiff.data.weather import HOURS
from fleetdiff.errors import FleetdiffError, InputError
from fleetdiff.model.card import Card
from fleetdiff.model.cast import MOST_METERS, Cast, Issues, Lived
from fleetdiff.model.request import BLOCK_DAYS, Drawn, Request
from fleetdiff.rng import CounterRNG

if TYPE_CHECKING:
    from fleetdiff.diffusion.denoiser import Network
    from fleetdiff.model.batched_sampler import BatchedSampler

VALUES_AT_ONCE = 200_000  # larger arrays are mapped afresh each time, which costs a sixth more


@dataclass(frozen=True)
class SamplerSpec:
    method: str  # a function of diffusion/samplers.py
    sigmas: np.ndarray
    network: str  # the key of its weights, and of its calibration
    float32: bool = False  # even where bfloat16 is faster


@dataclass(frozen=True)
class Learned:
    """All that is stored of a model besides its card. Each kind of model adds its own."""

    samplers: dict[str, SamplerSpec]
    weights: dict[str, dict[str, np.ndarray]]


@dataclass(frozen=True)
class Members:
    """Some customers of one scenario, and their random numbers."""

    root: CounterRNG  # of all scenarios
    scenario: int
    meters: np.ndarray
    place: np.ndarray  # of each among the customers of all scenarios
    total: int  # of those
    customers: Customers | None = None  # who they are, if that is not left to chance

    @property
    def shared(self) -> CounterRNG:
        return self.root.at(self.scenario)

    @property
    def own(self) -> CounterRNG:
        return self.shared.at(self.meters)

    def shares(self, purpose: str) -> np.ndarray:
        """Uniform, and stratified over all scenarios jointly. One scenario is a random subset."""
        deck = self.root.named(purpose)
        return np.asarray((deck.shuffled(self.place, self.total) + deck.uniform(1)[0]) / self.total)


Stored = TypeVar("Stored", bound=Learned)


class Generator(ABC, Generic[Stored]):
    """What a model learned, ready to draw on a device. It loads torch at its first draw."""

    extra_days = 0  # about so many are drawn around the dates that a fleet asks for
    can_forecast = False
    days_at_once = 1  # the fewest that fill its batches, whatever their number of values

    def __init__(self, card: Card, learned: Stored, device: str = "cpu") -> None:
        self.card, self.learned, self.device = card, learned, device
        self.channels, self.steps = card.channels, MINUTES_PER_DAY // card.resolution_minutes
        self.is_conditioned = card.settings.preset != "paper"
        self._batched: dict[str, BatchedSampler] = {}

    def __reduce__(self) -> tuple[type, tuple[Card, Stored, str]]:
        """Networks are built again where it arrives, which may have another processor."""
        return type(self), (self.card, self.learned, self.device)

    def to(self, device: str) -> Self:
        return type(self)(self.card, self.learned, device)

    @property
    def days_per_draw(self) -> int:
        """The size of request that it draws fastest."""
        blocks = VALUES_AT_ONCE // (BLOCK_DAYS * len(self.channels) * self.steps)
        return max(BLOCK_DAYS * max(1, blocks), self.days_at_once)

    def draw(
        self, requests: Sequence[Request], sampler: str | None = None, calibrate: bool = True
    ) -> list[Drawn]:
        """Independent days. Requests share batches, and each gets what it would alone."""
        keys = [request.noise.keys for request in requests]
        self.spec(sampler)
        kw, told = self._independent_days(requests, CounterRNG(np.hstack(keys)), sampler, calibrate)
        parts = np.split(kw, np.cumsum([request.days for request in requests[:-1]], dtype=int))
        labels = self.attributes().labels_by_name.items()
        types = {name: pa.string() if known else pa.float64() for name, known in labels}
        return [
            Drawn(part, conditions, request.start, self.channels, types)
            for part, conditions, request in zip(parts, told, requests, strict=True)
        ]

    def denoise(
        self, noise: np.ndarray, features: np.ndarray, rng: CounterRNG, sampler: str | None
    ) -> np.ndarray:
        """Reverse diffusion, from standard normal noise to [day, channel, step].

        `rng` has a stream for each day, for a sampler that adds noise on the way.
        """
        from fleetdiff.model.batched_sampler import BatchedSampler
        from fleetdiff.model.networks import with_weights

        if (name := sampler or self.card.sampler) not in self._batched:
            spec, tokens = self.spec(name), self._tokens()
            network = with_weights(self._new_network, self.learned.weights[spec.network])
            place = self.device, spec.float32
            self._batched[name] = BatchedSampler(network, spec.method, spec.sigmas, tokens, *place)
        return checked(
            self._batched[name](noise.reshape(len(noise), -1, self.steps), features, rng)
        )

    def spec(self, name: str | None) -> SamplerSpec:
        samplers = self.learned.samplers
        if name is not None and name not in samplers:
            raise InputError(f"This model has no sampler '{name}'. It has: {', '.join(samplers)}.")
        return samplers[name or self.card.sampler]

    def passes(self, sampler: str | None = None) -> int:
        return len(self.spec(sampler).sigmas) - 1

    @property
    def months(self) -> np.ndarray:
        """Those that it knows, from 1 to 12."""
        return MONTHS

    @property
    def climate(self) -> WeatherGenerator | None:
        return None

    @property
    def hourly_weather(self) -> tuple[str, ...]:
        """The columns whose hours it responds to."""
        return ()

    def warnings(self, fixed: Fixed) -> list[str]:
        return [*self.card.too_short(), *self.beyond_training(fixed)]

    def beyond_training(self, fixed: Fixed) -> list[str]:
        """Where a request lies outside what training saw."""
        return []

    def peak_months(self, fixed: Fixed) -> tuple[int, ...]:
        """In which many customers together reach their peak, in its first channel, if it knows."""
        return ()

    def simulated_weather(self, dates: pd.DatetimeIndex, rng: CounterRNG) -> pd.DataFrame:
        """Daily means on these dates, and on any others that it needs to draw them."""
        return pd.DataFrame(index=dates)

    def weather_of(self, season: np.ndarray, spells: np.ndarray) -> np.ndarray:
        """Daily means [row, column] on these days of the year, from standard anomalies."""
        return self.climate.with_spells(season, spells) if self.climate else spells

    def usual_cycles(self, season: np.ndarray, means: np.ndarray) -> np.ndarray:
        """[row, column, hour]: the hours that it assumes for such days, less their means."""
        return np.zeros((*means.shape, HOURS))

    def episodes(self, cast: Cast, fixed: Fixed, issues: Issues | None) -> Lived:
        """Each episode as a small fleet of its own, which is slow and has no forecasts."""
        kw = np.zeros((len(cast), cast.cycles.shape[1], len(self.channels), self.steps), "f4")
        peaks, columns = np.zeros(len(cast)), list(self.card.weather)
        for key in np.unique(cast.shared.keys):
            own = cast[rows := np.flatnonzero(cast.shared.keys == key)]
            dates = cast.calendar[own.first[0] :][: own.days[0]]
            weather = pd.DataFrame(own.means[0, LEAD:][: len(dates)], dates, columns)
            members = Members(own.shared[:1], 0, own.meter, own.meter, MOST_METERS)
            days = self.consecutive_days(members, fixed, dates, weather)
            kw[rows, : len(dates)], peaks[rows] = days
        return Lived(kw, peaks, None)

    @abstractmethod
    def fixed(self, conditions: Conditions) -> Fixed: ...

    @abstractmethod
    def fleet_warnings(self) -> Iterator[str]: ...

    @abstractmethod
    def consecutive_days(
        self, members: Members, fixed: Fixed, dates: pd.DatetimeIndex, weather: pd.DataFrame
    ) -> tuple[np.ndarray, np.ndarray]:
        """kW [meter, day, channel, step], and each meter's high peak in its first channel."""

    @abstractmethod
    def usual_kw(self, fixed: Fixed) -> tuple[np.ndarray, float]:
        """Over all customers: the mean power [channel] of a usual year, and the mean high peak."""

    @abstractmethod
    def _independent_days(
        self, requests: Sequence[Request], rng: CounterRNG, sampler: str | None, calibrate: bool
    ) -> tuple[np.ndarray, list[dict[str, np.ndarray]]]:
        """kW of all requests in turn, and the conditions of each one's days."""

    def attributes(self) -> AttributeTable:
        return AttributeTable((), (), np.empty((0, 0)))

    def _tokens(self) -> int:
        return self.steps // self.card.settings.folding

    def _new_network(self) -> "Network":
        from fleetdiff.model.networks import new_network

        return new_network(self.card.settings, len(self.channels), self.steps)


AnyGenerator = Generator[Any]


def checked(drawn: np.ndarray) -> np.ndarray:
    if not np.isfinite(drawn).all():
        raise FleetdiffError("The model drew values that are not numbers. Train it again.")
    return drawn
