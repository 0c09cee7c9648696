"""Each customer's expected score at each time of day, as a regression on the date's terms."""

from dataclasses import dataclass

import numpy as np

from fleetdiff.customers.climate import Covariates
from fleetdiff.customers.weather_response import SIGNALS
from fleetdiff.data.calendar import harmonics

CALENDAR_TERMS = 6
TERMS = CALENDAR_TERMS + SIGNALS + 1  # the last is the shared factor
WEATHER_TERMS = slice(CALENDAR_TERMS, CALENDAR_TERMS + SIGNALS)
# Ridge penalties in days of evidence: of the fleet's response, of a customer's departure from it
# all day long, of its departure at one time of day, and of its routine's from the fleet's.
FLEET_PENALTY, LEVEL_PENALTY, SLOT_PENALTY, ROUTINE_PENALTY = 5, 8, 25, 4


def calendar_terms(dates: Covariates) -> np.ndarray:
    day_off = (dates.weekday >= 5) | dates.holiday
    return np.column_stack([day_off, harmonics(dates.day_of_year, 2), dates.summer_time])


def all_terms(dates: Covariates, signals: np.ndarray, factor: np.ndarray) -> np.ndarray:
    """[row, channel, slot, term], from the weather's signals and the factor [row, channel]."""
    terms = np.empty((*signals.shape[:3], TERMS))
    terms[..., :CALENDAR_TERMS] = calendar_terms(dates)[:, None, None]
    terms[..., WEATHER_TERMS], terms[..., -1] = signals, factor[:, :, None]
    return terms


@dataclass(frozen=True)
class Regression:
    routine: np.ndarray  # [customer, channel, slot]
    response: np.ndarray  # [customer, channel, slot, term]
    centres: np.ndarray  # of that shape: the means of the terms over each customer's days
    covariance: np.ndarray  # [channel, slot, term, term], within customers

    @classmethod
    def fit(
        cls,
        scores: np.ndarray,
        terms: np.ndarray,
        date: np.ndarray,
        groups: list[slice],
        fleet: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> "Regression":
        """`scores` [row, channel, slot] has `groups` of rows, and `date` indexes `terms`.

        `fleet` is the routine and the response to shrink towards, if not those of these groups.
        """
        sums = [_sums(terms[date[rows]], scores[rows]) for rows in groups]
        centres, gram, moment, means = map(np.array, zip(*sums, strict=True))

        def solved(gram: np.ndarray, moment: np.ndarray, penalty: float) -> np.ndarray:
            return np.linalg.solve(gram + penalty * np.eye(TERMS), moment)

        days = np.array([rows.stop - rows.start for rows in groups])
        if fleet is None:
            response = solved(gram.sum(axis=0), moment.sum(axis=0), FLEET_PENALTY)
            usual = np.average(means, 0, days)
        else:
            usual, response = fleet[0], fleet[1][..., None]
        all_day = (each.mean(axis=2, keepdims=True) for each in (gram, moment - gram @ response))
        response = response + solved(next(all_day), next(all_day), LEVEL_PENALTY)
        response += solved(gram, moment - gram @ response, SLOT_PENALTY)
        trust = days / (days + ROUTINE_PENALTY)
        routine = usual + (means - usual) * trust[:, None, None]
        return cls(routine, response[..., 0], centres, gram.sum(axis=0) / len(date))

    def effects(self, customer: int, terms: np.ndarray) -> np.ndarray:
        """What each term adds to the routine, of the shape of `terms`."""
        return np.asarray((terms - self.centres[customer]) * self.response[customer])


def _sums(terms: np.ndarray, scores: np.ndarray) -> tuple[np.ndarray, ...]:
    centre = terms.mean(axis=0)
    x = np.ascontiguousarray(np.moveaxis(terms - centre, 0, -1))
    return centre, x @ x.swapaxes(2, 3), x @ np.moveaxis(scores, 0, -1)[..., None], scores.mean(0)
