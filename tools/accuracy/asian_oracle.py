"""Slow prices of arithmetic Asians, good to about 1e-9 of the spot.

The kernel carries a density forward. This carries back a put's value, as a function of its strike.
Let B be the weighted sum of the fixings from some date on, over the spot on the date before, and R
the spot's growth between the two. Then B = R (w + B'), where B' is the same for the next date, so

    put(k) = E[R put'(k/R - w)].

Each step is a trapezoid rule in u = ln(k/R - w), on which the integrand is smooth and dies away.
"""

import math
from collections.abc import Mapping
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.integrate import fixed_quad
from scipy.special import ndtr

from . import curves
from .american_oracle import Reals

REACH, NODES_A_DEVIATION = 8.5, 1.5
COUNTS_FOR_THE_LIMIT = np.array([14, 18, 24, 32, 44, 60, 84, 120])
COUNTS_IN_A_PIECE = np.array([5, 7, 9, 12, 16, 22])


def _black_put(strikes: Reals, forward: float, width: float) -> Reals:
    d = np.log(strikes / forward) / width + width / 2
    return strikes * ndtr(d) - forward * ndtr(d - width)


def _step(
    strikes: Reals, u: Reals, later: Reals, weight: float, growth: float, width: float
) -> Reals:
    """`later` is the next date's put at the strikes exp(u), which are equally spaced in u."""
    ratios = strikes[:, None] / (np.exp(u) + weight)
    z = (np.log(ratios) - growth) / width + width / 2
    slopes = np.exp(u) / (np.exp(u) + weight)
    return (ratios * np.exp(-z * z / 2)) @ (later * slopes) * (u[1] - u[0]) / width / math.tau**0.5


def _unit_puts(strikes: Reals, weights: Reals, variances: Reals, carries: Reals) -> Reals:
    """Undiscounted, with a spot of 1. The last two are totals by each fixing. Those must rise."""
    widths, shifts = np.sqrt(np.diff(variances, prepend=0)), np.diff(carries, prepend=0)

    def forward(i: int) -> float:
        return weights[i:] @ np.exp(carries[i:] - carries[i] + shifts[i])

    def log_range(i: int) -> tuple[float, float]:
        """Under it the put is 0, and over it a straight line."""
        spread = math.sqrt(variances[-1] - variances[i] + widths[i] ** 2)
        margin = REACH * spread + spread**2 / 2
        return math.log(forward(i)) - margin, math.log(forward(i)) + margin

    def put(i: int, strikes: Reals) -> Reals:
        if i == len(weights) - 1:
            return _black_put(strikes, forward(i), widths[i])
        # The next date's put is needed at every strike that this step can lead to.
        weight, shift = weights[i], shifts[i]
        margin = REACH * widths[i] + widths[i] ** 2 / 2
        low, high = log_range(i + 1)
        lowest = strikes.min() * math.exp(-shift - margin) - weight
        highest = strikes.max() * math.exp(-shift + margin) - weight
        if highest <= math.exp(low):
            return np.zeros_like(strikes)
        gap = min(widths[i], widths[i + 1], 0.5) / NODES_A_DEVIATION
        start = max(low, math.log(max(lowest, 1e-300)))
        if i == 0:  # a near first date confines the strikes, and few nodes may be left
            gap = min(gap, (math.log(highest) - start) / 50)
        u = np.arange(start, math.log(highest) + 2 * gap, gap)
        later, inside = np.exp(u) - forward(i + 1), u < high
        if inside.any():
            later[inside] = put(i + 1, np.exp(u[inside]))
        return _step(strikes, u, later, weight, shift, widths[i])

    return put(0, strikes)


def _puts(strikes: Reals, contract: Mapping[str, Any], times: Reals, weights: Reals) -> Reals:
    """Each on the average over its own forward."""
    variances, rates, yields = curves.totals(contract, times)
    forward = weights @ np.exp(rates - yields)
    return _unit_puts(strikes * forward, weights, variances, rates - yields) / forward


def _midpoints(ends: list[float], count: int) -> tuple[Reals, Reals]:
    """So many in each piece, with their weights."""
    lengths = np.repeat(np.diff(ends) / count, count)
    return ends[0] + np.cumsum(lengths) - lengths / 2, lengths / lengths.sum()


def _growth(contract: Mapping[str, Any], times: Reals) -> Reals:
    _, rates, yields = curves.totals(contract, times)
    return np.exp(rates - yields)


def prices(contract: Mapping[str, Any], spots: Reals) -> Reals:
    """The contract has `fixing_times`, or else is continuous from `first_fixing`."""
    expiry, share = contract["expiry"], contract["fixed_share"]
    strike, puts = contract["strike"] - share * contract["average_so_far"], 0
    if "fixing_times" in contract:
        times = np.array(contract["fixing_times"])
        forwards = (1 - share) * spots * _growth(contract, times).mean()
        if strike > 0:
            puts = _puts(strike / forwards, contract, times, np.full(times.size, 1 / times.size))
    else:
        first = contract["first_fixing"]
        ends = [
            first,
            *(each for each in curves.knots_before(contract, expiry) if each > first),
            expiry,
        ]
        growth = sum(
            fixed_quad(partial(_growth, contract), *each, n=20)[0] for each in pairwise(ends)
        )
        forwards = (1 - share) * spots * growth / (expiry - first)
        if strike > 0:
            counts = COUNTS_FOR_THE_LIMIT if len(ends) == 2 else COUNTS_IN_A_PIECE
            found = [_puts(strike / forwards, contract, *_midpoints(ends, n)) for n in counts]
            squares = (counts[0] / counts) ** 2
            puts = np.linalg.solve(np.vander(squares, increasing=True), found)[0]
    parity = (forwards - strike) * (contract["kind"] == "C")
    return math.exp(-curves.totals(contract, expiry)[1]) * (forwards * puts + parity)
