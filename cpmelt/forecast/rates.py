"""How often a grade is ordered now, from its weekly counts."""

from math import lgamma

import numpy as np
from numpy.typing import NDArray

from cpmelt.forecast import tuning

Floats = NDArray[np.float64]


def current_rates(counts: Floats) -> Floats:
    """Orders a week for each row of `counts`, whose first column is the latest week.

    A grade's rate may have changed in any week. Each such story counts by how well it explains
    the weeks before and since, so a grade that has stopped or started is soon seen to have.
    """
    weeks = counts.shape[1]
    since, span = np.cumsum(counts, axis=1), np.arange(1.0, weeks + 1)
    prior = np.where(span < weeks, 1 / tuning.CHANGE_WEEKS, 1) * np.exp(-span / tuning.CHANGE_WEEKS)
    fit = _evidence(since, span) + _evidence(since[:, -1:] - since, weeks - span)
    rates = np.maximum(0, since - tuning.DISCOUNT) / (span + tuning.PRIOR_WEEKS)
    odds = prior * np.exp(fit - fit.max(axis=1, keepdims=True))
    mean: Floats = np.average(rates, axis=1, weights=odds)
    return mean


def _evidence(orders: Floats, weeks: Floats) -> Floats:
    """The log likelihood of so many orders at one unknown rate, which has a gamma prior."""
    shape, scale = tuning.PRIOR_ORDERS, tuning.PRIOR_WEEKS
    known = np.vectorize(lgamma)(shape + orders) - (shape + orders) * np.log(scale + weeks)
    evidence: Floats = known - lgamma(shape) + shape * np.log(scale)
    return evidence
