"""What `mlflow.pyfunc.load_model` loads."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from fleetdiff.errors import InputError
from fleetdiff.model.model import Model
from fleetdiff.settings import Settings


class _Request(Settings):
    days: int = Field(ge=1)
    seed: int = Field(0, ge=0)
    start: int = Field(0, ge=0)
    sampler: str | None = None


class Predictor:
    def __init__(self, model: Model) -> None:
        self._model = model

    def predict(self, model_input: Any) -> np.ndarray:
        """kW [day, channel, step] for a request, or for a list or DataFrame of them in turn.

        A request has `days`, and may have `seed`, `start`, `sampler` and any conditions.
        """
        if isinstance(model_input, pd.DataFrame):
            model_input = model_input.to_dict("records")
        rows = [model_input] if isinstance(model_input, Mapping) else model_input
        if not (isinstance(rows, list) and rows and all(isinstance(r, Mapping) for r in rows)):
            raise InputError('Give a request such as {"days": 64, "seed": 1}, or a table of them.')
        return np.concatenate([self._sample(row) for row in rows])

    def _sample(self, row: Mapping[str, Any]) -> np.ndarray:
        plain = {key: v.item() if isinstance(v, np.ndarray) else v for key, v in row.items()}
        conditions = {key: value for key, value in plain.items() if not pd.isna(value)}
        asked = {key: conditions.pop(key) for key in _Request.model_fields if key in conditions}
        request = _Request.parse(asked, "Request")
        return self._model.sample(**request.model_dump(), conditions=conditions)


def _load_pyfunc(path: str) -> Predictor:
    """MLflow calls this name."""
    return Predictor(Model.load(path))
