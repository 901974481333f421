"""Contracts that the tests of American options share."""

import numpy as np
from accuracy.american import LIMITS, sample

from pynag_s30 import american

PUT = {"kind": "P", "spot": 100.0, "strike": 100.0, "expiry": 1.0, "vol": 0.2}
PUT |= {"rate": 0.05, "dividend": 0.0}
OUTPUTS = ["price", "delta", "gamma", "vega", "theta", "rho", "crho"]


def table(**given):
    return np.array(list(american(**given).values()))


def mixed_book(count):
    """Rows for every scheme, and for the wide path, in no order."""
    parts = [sample(suite, count, seed=3) for suite in LIMITS]
    book = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    book["vol"][::17], book["expiry"][::19] = 0, 0
    order = np.random.default_rng(0).permutation(len(book["vol"]))
    return {name: column[order] for name, column in book.items()}


SIZES = [5e-324, 1e-20, 0.9, 1, 1.1, 1e20, 1e308]
SCALES = [0, 5e-324, 1e-30, 1e-8, 0.01, 1, 90, 1e6, 1e308]
RATES = [-1e300, -600, -0.2, -0.05, -1e-300, 0, 1e-300, 1e-9, 0.05, 0.2, 9, 1e4, 1e308]


def whole_domain(count):
    axes = {"kind": [1, -1], "spot": SIZES, "strike": SIZES, "expiry": [*SCALES[:-2], 1000]}
    axes |= {"vol": SCALES, "rate": RATES, "dividend": RATES}
    rng = np.random.default_rng(0)
    rows = {name: rng.choice(values, count) for name, values in axes.items()}
    with np.errstate(over="ignore"):
        legal = np.minimum(rows["rate"], rows["dividend"]) * rows["expiry"] >= -700
    return {name: column[legal] for name, column in rows.items()}


# A call on a stock that pays 1 each quarter.
DAYS = [10, 101, 192, 283]
QUARTERLY = [(days / 365, 1.0) for days in DAYS]
CALL = {"kind": "C", "spot": 100.0, "strike": 100.0, "expiry": 1.0, "vol": 0.25, "rate": 0.04}
CALL |= {"dividend": 0.0, "cash_dividends": QUARTERLY}
EXTREME_SCHEDULES = [
    [(1e-31, 1e-25), (0.005, 0.05), (1, 1e300)],
    [(5e-324, 5e-324), (1e-8, 0.95), (0.01 - 1e-8, 1e-3), (0.01, 0.02)],
]
