"""The other models' textbook formulas, as threaded numba loops that price calls.

Each hoists what depends on the strike or the expiry alone, and takes its routine's arguments.
"""

import math

import numba
import numpy as np
from baselines import PER_ROOT_TWO, Reals, threaded

inlined = numba.njit(error_model="numpy", inline="always")
compiled = numba.njit(error_model="numpy")

EARLY_SHARE = (math.sqrt(5) - 1) / 2
CORRELATION = math.sqrt(EARLY_SHARE)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)
_SINES = np.sin(math.asin(CORRELATION) * (_NODES + 1) / 2)
_PER_COSINES = 1 / (1 - _SINES**2)
_MASSES = _WEIGHTS * math.asin(CORRELATION) / (4 * math.pi)


@inlined
def cdf(x: float) -> float:
    return 0.5 * math.erfc(-x * PER_ROOT_TWO)


@inlined
def call(asset: float, cash: float, d1: float, v: float) -> float:
    return asset * cdf(d1) - cash * cdf(d1 - v)


@threaded
def lookback(sm: Reals, s: float, t: Reals, sigma: float, r: float, q: float, out: Reals) -> None:
    b, log_ratio = r - q, np.log(s / sm)
    power = np.exp(-2 * b / sigma**2 * log_ratio)
    for j in numba.prange(t.size):
        v, discount, growth = sigma * math.sqrt(t[j]), math.exp(-r * t[j]), math.exp(b * t[j])
        per_v, factor = 1 / v, s * discount * sigma**2 / (2 * b)
        for i in range(sm.size):
            a1 = (log_ratio[i] + b * t[j]) * per_v + v / 2
            above = cdf(a1)
            bracket = power[i] * cdf(2 * b * t[j] * per_v - a1) - growth * (1 - above)
            out[i, j] = discount * (s * growth * above - sm[i] * cdf(a1 - v)) + factor * bracket


@threaded
def down_and_out(
    x: Reals, s: float, h: float, k: float, t: Reals, sigma: float, r: float, q: float, out: Reals
) -> None:
    """For strikes above the barrier."""
    mu, gap, log_ratio = (r - q) / sigma**2 - 0.5, math.log(h / s), np.log(s / x)
    root, power = math.sqrt(mu**2 + 2 * r / sigma**2), math.exp(2 * mu * gap)
    for j in numba.prange(t.size):
        v, asset, discount = sigma * math.sqrt(t[j]), s * math.exp(-q * t[j]), math.exp(-r * t[j])
        per_v, image = 1 / v, asset * (h / s) ** 2
        rebate = k * math.exp((mu + root) * gap) * cdf(gap * per_v + root * v)
        rebate += k * math.exp((mu - root) * gap) * cdf(gap * per_v - root * v)
        for i in range(x.size):
            d1, cash = log_ratio[i] * per_v + (1 + mu) * v, x[i] * discount
            reflected = power * call(image, cash, d1 + 2 * gap * per_v, v)
            out[i, j] = call(asset, cash, d1, v) - reflected + rebate


@threaded
def asian(x: Reals, s: float, t: Reals, sigma: float, r: float, b: float, out: Reals) -> None:
    carry, log_ratio = (b - sigma**2 / 6) / 2, np.log(s / x)
    for j in numba.prange(t.size):
        v, discount = sigma * math.sqrt(t[j] / 3), math.exp(-r * t[j])
        per_v, asset = 1 / v, s * math.exp((carry - r) * t[j])
        for i in range(x.size):
            d1 = (log_ratio[i] + carry * t[j]) * per_v + v / 2
            out[i, j] = call(asset, x[i] * discount, d1, v)


@threaded
def merton(
    x: Reals, s: float, t: Reals, sigma: float, r: float, rate: float, share: float, out: Reals
) -> None:
    log_ratio = np.log(s / x)
    for j in numba.prange(t.size):
        mean, discount = rate * t[j], math.exp(-r * t[j])
        weight, jumps = math.exp(-mean), 0
        out[:, j] = 0
        while jumps < mean or weight > 1e-16:
            v = sigma * math.sqrt(t[j] * (1 - share + share * jumps / mean))
            per_v = 1 / v
            for i in range(x.size):
                d1 = (log_ratio[i] + r * t[j]) * per_v + v / 2
                out[i, j] += weight * call(s, x[i] * discount, d1, v)
            jumps += 1
            weight *= mean / jumps


@compiled
def bivariate(a: float, b: float, sign: float) -> float:
    """Drezner and Wesolowsky's integral over the correlation, with the 20 points that it needs."""
    total, product, half_square = 0.0, sign * a * b, (a * a + b * b) / 2
    for node in range(_SINES.size):
        total += _MASSES[node] * math.exp(
            (_SINES[node] * product - half_square) * _PER_COSINES[node]
        )
    return cdf(a) * cdf(b) + sign * total


@compiled
def alive_early(y: float, bound: float, second: float, drift: float) -> float:
    """Levels are logarithms in units of v."""
    lead, mirrored = bound - drift * EARLY_SHARE, 2 * second - y
    reflected = math.exp(drift * (mirrored - y)) * cdf((lead - mirrored) / CORRELATION)
    return cdf((lead - y) / CORRELATION) - reflected


@compiled
def alive_late(y: float, bound: float, first: float, second: float, drift: float) -> float:
    total = 0.0
    for start, weight in ((y, 1.0), (2 * second - y, -1.0)):
        for image, sign in ((start, 1.0), (2 * first - start, -1.0)):
            early = (first - start - sign * drift * EARLY_SHARE) / CORRELATION
            chance = bivariate(early, bound - image - drift, sign)
            total += weight * sign * math.exp(drift * (image - y)) * chance
    return total


@threaded
def bjerksund_stensland(
    x: Reals, s: float, t: Reals, sigma: float, r: float, q: float, out: Reals
) -> None:
    b, log_ratio = r - q, np.log(s / x)
    beta = 0.5 - b / sigma**2 + math.sqrt((b / sigma**2 - 0.5) ** 2 + 2 * r / sigma**2)
    low, high = max(1.0, r / q), beta / (beta - 1)
    for j in numba.prange(t.size):
        v, early = sigma * math.sqrt(t[j]), EARLY_SHARE * t[j]
        span, drift = high - low, b * t[j] / v - v / 2
        i1 = high - span * math.exp(-(b * early + 2 * v * CORRELATION) / (span * low))
        i2 = high - span * math.exp(-(b * t[j] + 2 * v) / (span * low))
        first, second, steep = math.log(i1) / v, math.log(i2) / v, drift + beta * v
        early_asset, asset = s * math.exp(-q * early), s * math.exp(-q * t[j])
        early_cash, cash = math.exp(-r * early), math.exp(-r * t[j])
        for i in range(x.size):
            y = log_ratio[i] / v
            if y >= second:
                out[i, j] = s - x[i]
                continue
            late = alive_early(y, first, second, steep) - alive_late(y, first, first, second, steep)
            price = x[i] * (i1 - 1) * math.exp(beta * v * (y - first)) * late
            hit = 1 - alive_early(y, second, second, steep)
            price += x[i] * (i2 - 1) * math.exp(beta * v * (y - second)) * hit
            for soon, last, m in (
                (early_asset, asset, drift + v),
                (-x[i] * early_cash, -x[i] * cash, drift),
            ):
                price += soon * (
                    alive_early(y, second, second, m) - alive_early(y, first, second, m)
                )
                price += last * alive_late(y, first, first, second, m)
                price -= last * alive_late(y, 0.0, first, second, m)
            out[i, j] = max(price, s - x[i], call(asset, x[i] * cash, y + drift + v, v))
