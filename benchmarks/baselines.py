"""What a careful user would write instead: textbook formulas, in numba and in NumPy.

The numba loops hoist everything that depends on the strike or the expiry alone, multiply by
reciprocals, and run on all cores. They price calls, into column-major arrays.
"""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

Reals = NDArray[np.float64]

PER_ROOT_TWO = 1 / math.sqrt(2)
DENSITY_AT_ZERO = 1 / math.sqrt(2 * math.pi)

threaded = numba.njit(parallel=True, error_model="numpy")


def numba_loop(payoff: str, greeks: bool) -> Callable[..., None]:
    """Compile the loop for one payoff. The conditions on the two arguments are constants in it."""
    is_vanilla, is_cash = payoff == "vanilla", payoff == "cash"

    @threaded
    def loop(
        x: Reals, s: float, k: float, t: Reals, sigma: float, r: float, q: float, out: tuple
    ) -> None:
        log_ratio = np.empty(x.size)
        for i in range(x.size):
            log_ratio[i] = math.log(s / x[i])
        per_s, per_sigma = 1 / s, 1 / sigma
        for j in numba.prange(t.size):
            time, root = t[j], math.sqrt(t[j])
            v, carry, per_2t = sigma * root, (r - q) * time, 0.5 / time
            per_v, dr, dq = 1 / v, math.exp(-r * time), math.exp(-q * time)
            for i in range(x.size):
                d1 = (log_ratio[i] + carry) * per_v + 0.5 * v
                d2 = d1 - v
                if is_vanilla:
                    delta = dq * 0.5 * math.erfc(-d1 * PER_ROOT_TWO)
                    bond = x[i] * dr * 0.5 * math.erfc(-d2 * PER_ROOT_TWO)
                    out[0][i, j] = s * delta - bond
                    if greeks:
                        pdf = dq * DENSITY_AT_ZERO * math.exp(-0.5 * d1 * d1)
                        gamma, vega = pdf * per_s * per_v, s * pdf * root
                        d1_t = (r - q) * per_v - d2 * per_2t
                        out[1][i, j] = delta
                        out[2][i, j] = gamma
                        out[3][i, j] = vega
                        out[4][i, j] = q * s * delta - r * bond - vega * sigma * per_2t
                        out[5][i, j] = time * bond
                        out[6][i, j] = time * s * delta
                        out[7][i, j] = -pdf * d2 * per_sigma
                        out[8][i, j] = q * delta - pdf * d1_t
                        out[9][i, j] = -gamma * per_s * (1 + d1 * per_v)
                        out[10][i, j] = gamma * (q + per_2t + d1 * d1_t)
                        out[11][i, j] = gamma * (d1 * d2 - 1) * per_sigma
                        out[12][i, j] = vega * d1 * d2 * per_sigma
                    continue

                d, e, amount, y = (d2, d1, k * dr, r) if is_cash else (d1, d2, s * dq, q)
                p = amount * 0.5 * math.erfc(-d * PER_ROOT_TWO)
                out[0][i, j] = p
                if greeks:
                    pdf = amount * DENSITY_AT_ZERO * math.exp(-0.5 * d * d)
                    slope, g = pdf * per_v, pdf * (per_s * per_v) ** 2
                    d_t, e_t = (r - q) * per_v - e * per_2t, (r - q) * per_v - d * per_2t
                    total = slope if is_cash else slope + p
                    partner = d if is_cash else e
                    out[1][i, j] = total * per_s
                    out[2][i, j] = -g * e
                    out[3][i, j] = -pdf * e * per_sigma
                    out[4][i, j] = y * p - pdf * d_t
                    out[5][i, j] = time * (slope - p if is_cash else slope)
                    out[6][i, j] = time * total
                    out[7][i, j] = slope * per_s * (partner * e - 1) * per_sigma
                    out[8][i, j] = per_s * (y * total + slope * (partner * d_t + per_2t))
                    out[9][i, j] = g * per_s * per_v * (e * (d1 + v) - 1)
                    out[10][i, j] = g * (e_t - e * (y + d * d_t + 2 * per_2t))
                    out[11][i, j] = g * (d + e * (2 - d * e)) * per_sigma
                    out[12][i, j] = pdf * (d + e - d * e * e) * per_sigma**2

    return loop


def formula(x: Any, s: Any, t: Any, sigma: Any, r: Any, q: Any, kind: Any = None) -> Any:
    """The price alone, on anything that broadcasts. With no `kind` it prices calls."""
    v = sigma * np.sqrt(t)
    d1 = (np.log(s / x) + (r - q) * t) / v + v / 2
    asset, cash = s * np.exp(-q * t), x * np.exp(-r * t)
    if kind is None:
        return asset * ndtr(d1) - cash * ndtr(d1 - v)
    w = np.where(kind == "c", 1.0, -1.0)
    return w * (asset * ndtr(w * d1) - cash * ndtr(w * (d1 - v)))
