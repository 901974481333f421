"""Slow prices of arithmetic Asians, good to about 1e-9 of the spot.

The kernel carries a density forward. This carries back a put's value, as a function of its strike.
Let B be the weighted sum of the fixings from some date on, over the spot on the date before, and R
the spot's growth between the two. Then B = R (w + B'), where B' is the same for the next date, so

    put(k) = E[R put'(k/R - w)].

Each step is a trapezoid rule in u = ln(k/R - w), on which the integrand is smooth and dies away.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import ndtr

from .american_oracle import Reals

REACH, NODES_A_DEVIATION = 8.5, 1.5
COUNTS_FOR_THE_LIMIT = np.array([14, 18, 24, 32, 44, 60, 84, 120])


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


def _unit_puts(strikes: Reals, times: Reals, vol: float, carry: float) -> Reals:
    """Undiscounted, with a spot of 1. The times must rise, and the first must be above 0."""
    weight, gaps = 1 / len(times), np.diff(times, prepend=0)
    widths = vol * np.sqrt(gaps)

    def forward(i: int) -> float:
        return weight * np.exp(carry * (times[i:] - times[i] + gaps[i])).sum()

    def log_range(i: int) -> tuple[float, float]:
        """Under it the put is 0, and over it a straight line."""
        spread = vol * math.sqrt(times[-1] - times[i] + gaps[i])
        margin = REACH * spread + spread**2 / 2
        return math.log(forward(i)) - margin, math.log(forward(i)) + margin

    def put(i: int, strikes: Reals) -> Reals:
        if i == len(times) - 1:
            return _black_put(strikes, forward(i), widths[i])
        # The next date's put is needed at every strike that this step can lead to.
        shift, margin = carry * gaps[i], REACH * widths[i] + widths[i] ** 2 / 2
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


def _puts(strikes: Reals, times: Reals, vol: float, carry: float) -> Reals:
    """Each on the average over its own forward."""
    forward = np.exp(carry * times).mean()
    return _unit_puts(strikes * forward, times, vol, carry) / forward


def prices(contract: Mapping[str, Any], spots: Reals) -> Reals:
    """The contract has `fixing_times`, or else is continuous from `first_fixing`."""
    expiry, vol, rate = contract["expiry"], contract["vol"], contract["rate"]
    carry, share = rate - contract["dividend"], contract["fixed_share"]
    strike = contract["strike"] - share * contract["average_so_far"]
    if "fixing_times" in contract:
        times = np.array(contract["fixing_times"])
        forwards = (1 - share) * spots * np.exp(carry * times).mean()
        puts = _puts(strike / forwards, times, vol, carry) if strike > 0 else 0
    else:
        first, length = contract["first_fixing"], expiry - contract["first_fixing"]
        growth = math.exp(carry * first) * math.expm1(carry * length) / (carry * length)
        forwards = (1 - share) * spots * growth
        midpoints = (first + length * (np.arange(n) + 0.5) / n for n in COUNTS_FOR_THE_LIMIT)
        puts = 0
        if strike > 0:
            found = [_puts(strike / forwards, times, vol, carry) for times in midpoints]
            squares = (COUNTS_FOR_THE_LIMIT[0] / COUNTS_FOR_THE_LIMIT) ** 2
            puts = np.linalg.solve(np.vander(squares, increasing=True), found)[0]
    parity = (forwards - strike) * (contract["kind"] == "C")
    return math.exp(-rate * expiry) * (forwards * puts + parity)
