"""What is known of each meter besides its readings, such as a tariff or a floor area."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdiff.errors import InputError

MOST_LABELS = 32
NEIGHBOURHOOD = 0.25  # of a number's deviation


@dataclass(frozen=True)
class Attributes:
    names: tuple[str, ...]
    labels: tuple[tuple[str, ...], ...]  # of each attribute; none for a number
    values: np.ndarray  # [meter, attribute]: the number, or the label's index; NaN if unknown

    @classmethod
    def of(cls, table: pd.DataFrame | None, meter_ids: np.ndarray) -> "Attributes":
        table = pd.DataFrame() if table is None else table
        table = table.set_axis(table.index.astype(str)).reindex(meter_ids).dropna(axis=1, how="all")
        labels, values = [], np.empty(table.shape)
        for number, (name, column) in enumerate(table.items()):
            is_number = pd.api.types.is_numeric_dtype(column) and column.dtype != bool
            text = column.dropna().astype(str).reindex(column.index)
            codes, known = pd.factorize(text, sort=True)
            if not is_number and len(known) > MOST_LABELS:
                raise InputError(
                    f"The attribute '{name}' has {len(known)} labels, and {MOST_LABELS} can be "
                    "learned. Group them, or remove the column from the attributes file."
                )
            labels.append(() if is_number else tuple(known))
            values[:, number] = column if is_number else np.where(codes < 0, np.nan, codes)
        return cls(tuple(map(str, table.columns)), tuple(labels), values)

    def encoded(self) -> np.ndarray:
        """[meter, feature], zero where unknown."""
        columns = [np.zeros((len(self.values), 0))]
        for labels, values in zip(self.labels, self.values.T, strict=True):
            if labels:
                columns.append(values[:, None] == np.arange(len(labels)))
            else:
                columns.append(((values - np.nanmean(values)) / _deviation(values))[:, None])
        return np.nan_to_num(np.hstack(columns)).clip(-4, 4).astype("f4")

    def likeness(self, name: str, value: float) -> np.ndarray:
        """A weight for each meter: 1 with this label, or the nearer to this number the higher."""
        number = self.names.index(name)
        values = self.values[:, number]
        if self.labels[number]:
            return np.asarray(values == value, float)
        return nearness(values, value, NEIGHBOURHOOD * _deviation(values))

    def described(self, meter: np.ndarray) -> dict[str, np.ndarray]:
        """Each attribute of these meters: a label, a number or None."""
        described = {}
        for name, labels, values in zip(self.names, self.labels, self.values[meter].T, strict=True):
            known, column = ~np.isnan(values), np.full(len(values), None)
            column[known] = np.take(labels, values[known].astype(int)) if labels else values[known]
            described[name] = column
        return described


def nearness(values: np.ndarray, wanted: float, width: float) -> np.ndarray:
    """Gaussian weights, 1 at the nearest value and 0 at NaN."""
    wanted = np.clip(wanted, np.nanmin(values), np.nanmax(values))
    distance = ((values - wanted) / width) ** 2
    return np.asarray(np.nan_to_num(np.exp((np.nanmin(distance) - distance).clip(-200) / 2)))


def _deviation(values: np.ndarray) -> float:
    return max(float(np.nanstd(values)), 1e-9)
