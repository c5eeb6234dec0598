"""How often a grade is ordered now, from its counts by period."""

from math import lgamma

import numpy as np
from numpy.typing import NDArray

from cpmelt.forecast import tuning

Floats = NDArray[np.float64]


def current_rates(counts: Floats) -> Floats:
    """Orders a period for each row of `counts`, whose first column is the latest period.

    A grade's rate may have changed in any period. Each such story counts by how well it explains
    the periods before and since, so a grade that has stopped or started is soon seen to have.
    """
    periods = counts.shape[1]
    since, span = np.cumsum(counts, axis=1), np.arange(1.0, periods + 1)
    prior = np.where(span < periods, 1 / tuning.CHANGE_PERIODS, 1) * np.exp(
        -span / tuning.CHANGE_PERIODS
    )
    fit = _evidence(since, span) + _evidence(since[:, -1:] - since, periods - span)
    rates = np.maximum(0, since - tuning.DISCOUNT) / (span + tuning.PRIOR_PERIODS)
    odds = prior * np.exp(fit - fit.max(axis=1, keepdims=True))
    mean: Floats = np.average(rates, axis=1, weights=odds)
    return mean


def _evidence(orders: Floats, periods: Floats) -> Floats:
    """The log likelihood of so many orders at one unknown rate, which has a gamma prior."""
    shape, scale = tuning.PRIOR_ORDERS, tuning.PRIOR_PERIODS
    known = np.vectorize(lgamma)(shape + orders) - (shape + orders) * np.log(scale + periods)
    evidence: Floats = known - lgamma(shape) + shape * np.log(scale)
    return evidence
