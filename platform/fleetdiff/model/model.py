"""A trained model, as users hold it."""

import hashlib
from datetime import date
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from fleetdiff.customers.conditions import Conditions
from fleetdiff.errors import InputError
from fleetdiff.filling.request import FillSettings, fill_request
from fleetdiff.fleet.frame import as_frame
from fleetdiff.fleet.request import asked_for, fleet_request, given_files, of_one_model
from fleetdiff.model.folder import encode, read
from fleetdiff.model.generator import AnyGenerator
from fleetdiff.model.request import Request
from fleetdiff.readers.frames import TableLike, Tables
from fleetdiff.storage.location import Location
from fleetdiff.storage.manifest import SourceModel


class Model:
    """A trained generator of days and fleets. Get one from `fit`, `load_model` or `Model.load`.

    Attributes
    ----------
    card : Card
        What it was trained on and how: the fields of `model.json`.
    channels : tuple of str
        The names along the channel axis, such as ("import", "pv").
    cautions : tuple of str
        Whether the registry had it as judged poor, rejected or rolled back when it was loaded.
    steps : int
        Values in a day: 48 at 30 minutes.
    """

    def __init__(
        self,
        pipeline: AnyGenerator,
        name: str = "model",
        version: int | None = None,
        cautions: tuple[str, ...] = (),
    ) -> None:
        self.cautions = cautions
        self.pipeline, self.name, self.version = pipeline, name, version
        self.reference = name if version is None else f"{name}/{version}"
        self.card, self.channels, self.steps = pipeline.card, pipeline.channels, pipeline.steps

    def __repr__(self) -> str:
        return f"<fleetdiff.Model of {', '.join(self.channels)}, {self.steps} steps a day>"

    def _repr_html_(self) -> str:
        return self.card._repr_html_()

    @classmethod
    def load(cls, folder: str | Path) -> Self:
        """Load a model folder. It holds no code, and none is run.

        Parameters
        ----------
        folder : path
            A local folder or an s3:// URI.

        Returns
        -------
        Model
            It draws on the CPU.
        """
        place = Location.of(folder)
        return cls(read(place), place.name)

    def save(self, folder: str | Path) -> None:
        """Write the model's four files, in place of any model that the folder holds.

        Parameters
        ----------
        folder : path
            A local folder, which is made if it is missing, or an s3:// URI.
        """
        for name, content in encode(self.pipeline).items():
            (Location.of(folder) / name).write_bytes(content)

    def to(self, device: str) -> Self:
        """The same model, drawing on another device.

        Parameters
        ----------
        device : str
            As torch names it, such as "cuda" or "cpu".

        Returns
        -------
        Model
            A new object. This one stays where it is.
        """
        return type(self)(self.pipeline.to(device), self.name, self.version, self.cautions)

    def sample(
        self,
        days: int,
        *,
        seed: int = 0,
        start: int = 0,
        conditions: Conditions | None = None,
        sampler: str | None = None,
        calibrate: bool = True,
    ) -> np.ndarray:
        """Draw independent days. For the same customers on consecutive days, use `generate`.

        Parameters
        ----------
        days : int
            How many to draw.
        seed : int, default 0
            Chooses an endless series of days, which is the same however it is cut into calls.
        start : int, default 0
            The position of the first day in that series.
        conditions : mapping, optional
            Fixes `season`, `month`, `weekday`, `holiday`, or any weather (temperature in °C) or
            attribute of training. The rest is drawn. `check` tells if training saw the like.
        sampler : str, optional
            "fast", "solver", "paper" or "ancestral". By default `card.sampler`.
        calibrate : bool, default True
            Whether to correct the network's values to the measured distribution.

        Returns
        -------
        ndarray
            Mean power in kW, float32 [day, channel, step], from local midnight.
        """
        for name, value, least in (("days", days, 1), ("seed", seed, 0), ("start", start, 0)):
            if not isinstance(value, int | np.integer) or not least <= value < 2**63:
                raise InputError(f"'{name}' is {value!r}. Give a whole number of {least} or more.")
        kw = np.empty((days, len(self.channels), self.steps), np.float32)
        piece = self.pipeline.days_per_draw
        for first in range(0, days, piece):
            request = Request(min(piece, days - first), seed, start + first, conditions or {})
            kw[first : first + piece] = self.pipeline.draw([request], sampler, calibrate)[0].kw
        return kw

    def generate(
        self,
        meters: int | None = None,
        start: str | date | None = None,
        end: str | date | None = None,
        *,
        scenarios: int = 1,
        seed: int = 0,
        weather: TableLike | None = None,
        conditions: Conditions | None = None,
        customers: TableLike | None = None,
        total: TableLike | None = None,
        weather_years: bool = False,
    ) -> pd.DataFrame:
        """Draw a fleet of new or listed customers over a calendar, in this process.

        The values are those that `fleetdiff.generate` writes for the same request. A fleet too
        large for the free memory is refused. What lies outside training gives a `UserWarning`.

        Parameters
        ----------
        meters : int, optional
            How many customers. Required without `customers`.
        start : str or date, optional
            The first local day, such as "2030-01-01". Required.
        end : str or date, optional
            The last local day, included. Required.
        scenarios : int, default 1
            How many times to draw the fleet.
        seed : int, default 0
            The same seed gives the same values.
        weather : frame or path, optional
            Daily or hourly weather with `temperature` in °C: of every day, or of other years, of
            which each scenario then takes one. By default it is simulated for each scenario.
        conditions : mapping, optional
            Attributes that every customer has, such as {"tariff": "night"}. By default a mix.
        customers : frame or path, optional
            Your own customers and their bills, as in docs/customers.md. By default new ones.
        total : frame or path, optional
            The measured power of the whole fleet or of each group, to add up to. By default none.
        weather_years : bool, default False
            Give each scenario another year of `weather`, although that covers these dates.

        Returns
        -------
        DataFrame
            `scenario`, `meter_id`, `channel`, `timestamp` (the interval's start, in the model's
            zone) and `kw` (mean power over the interval).
        """
        files = given_files(weather=weather, customers=customers, total=total)
        asked = {"meters": meters, "start": start, "end": end, "scenarios": scenarios, "seed": seed}
        given = asked_for(asked | {"weather_years": weather_years}, files)
        settings = of_one_model(self.name, given, conditions)
        request = fleet_request(settings, {self.name: self.pipeline}, files)
        frame = as_frame(request.fleet, [*self.cautions, *request.warnings], "generate")
        frame.attrs |= {"notes": request.notes} if request.notes else {}
        return frame

    def fill(
        self,
        readings: Tables,
        *,
        scenarios: int = 1,
        weather: TableLike | None = None,
        end: str | date | None = None,
        seed: int = 0,
        **read: Any,
    ) -> pd.DataFrame:
        """Fill the gaps of real meters, and refine their coarse readings, in this process.

        The values are those that `fleetdiff.fill` writes for the same request. A meter unlike any
        in training gives a `UserWarning`.

        Parameters
        ----------
        readings : frame or path
            Of any meters, at the model's step or at multiples of it up to a day.
        scenarios : int, default 1
            How many times to draw what is unknown.
        weather : frame or path, optional
            The weather that the meters saw. By default the season's usual.
        end : str or date, optional
            The last local day, to continue each meter up to. By default that of the last reading.
        seed : int, default 0
            The same seed gives the same values.
        **read
            The reading options of docs/your-data.md, such as `unit="kWh"`.

        Returns
        -------
        DataFrame
            The columns of `generate` under the meters' own ids, and `measured`. `attrs["notes"]`
            says what reading assumed or dropped.
        """
        settings = FillSettings.parse({"scenarios": scenarios, "end": end, "seed": seed}, "Options")
        request = fill_request(self.pipeline, readings, weather, settings, read)
        frame = as_frame(request.filled, [*self.cautions, *request.warnings], "fill")
        frame.attrs["notes"] = request.notes
        return frame

    def check(self, conditions: Conditions | None = None, sampler: str | None = None) -> list[str]:
        """Tell where a request lies outside training. Raise `InputError` if it cannot be met.

        Parameters
        ----------
        conditions : mapping, optional
            As for `sample`. By default none.
        sampler : str, optional
            As for `sample`. By default `card.sampler`.

        Returns
        -------
        list of str
            A sentence for each warning, after the model's `cautions` and any note that its
            training was too short.
        """
        self.pipeline.spec(sampler)
        return [*self.cautions, *self.pipeline.warnings(self.pipeline.fixed(conditions or {}))]


def source_of(model: Model) -> SourceModel:
    """The model as an output folder's manifest records it."""
    files = sorted(encode(model.pipeline).items())
    checksum = hashlib.sha256(b"".join(name.encode() + content for name, content in files))
    return SourceModel(name=model.name, version=model.version, checksum=checksum.hexdigest())


ModelLike = str | Path | Model
