"""Slow prices of barriers and touches, good to about 1e-9 of the spot, by other methods than ours.

On dates, the value steps back on an even grid, by the trapezoid rule with Gregory's corrections at
its ends. Watched always, the value's Laplace transform in time solves an ordinary differential
equation, and Talbot's method inverts it in high precision.
"""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from mpmath import mp
from scipy.interpolate import make_interp_spline
from scipy.special import ndtr, roots_legendre

from .american_oracle import Reals

REACH, NODES_A_DEVIATION, GREGORY_ORDER = 9, 10, 10


class KnockOut(NamedTuple):
    """It pays an option on `side`, if that is not 0, and cash. Its levels are logarithms."""

    side: int
    strike: float
    cash: float
    at_hit: float
    low: float
    high: float
    expiry: float
    vol: float
    rate: float
    drift: float  # of the logarithm


def prices(contract: Mapping[str, Any], spots: Reals) -> Reals:
    kind, knock, rebate = contract["kind"], contract.get("knock", ""), contract.get("rebate", 0)
    lower = contract["level"] if knock.startswith("down") else contract.get("lower", 1e-300)
    upper = contract["level"] if knock.startswith("up") else contract.get("upper", 1e300)
    expiry, vol, rate = contract["expiry"], contract["vol"], contract["rate"]
    drift = rate - contract["dividend"] - vol**2 / 2
    reach = (abs(drift) + vol**2) * expiry + REACH * vol * math.sqrt(expiry)
    ends = math.log(contract["spot"]) + np.array([-reach, reach])
    levels = np.clip(np.log([lower, upper]), *ends)

    side, cash = {"C": 1, "P": -1}.get(kind, 0), contract.get("payout", 0)
    if kind == "one-touch-at-hit":
        cash, rebate = 0, cash
    knocks_in = knock.endswith("in") or kind == "one-touch"
    amounts = (cash - rebate, 0) if knocks_in else (cash, rebate)
    out = KnockOut(side, contract.get("strike", 1), *amounts, *levels, expiry, vol, rate, drift)
    if "observations" in contract:
        value = _on_dates(
            out, np.log(spots), contract["observations"], contract["first_observation"]
        )
    else:
        value = np.array([_always(out, math.log(spot)) for spot in spots])
    if not knocks_in:
        return value
    free = out._replace(cash=cash, at_hit=0, low=-math.inf, high=math.inf)
    return _last_step(free, np.log(spots), expiry) - value


def _last_step(it: KnockOut, x: Reals, time: float) -> Reals:
    width, centre = it.vol * math.sqrt(time), x + it.drift * time

    def chance(low: float, high: float, shift: float = 0) -> Reals:
        return ndtr((high - centre) / width - shift) - ndtr((low - centre) / width - shift)

    edge = min(max(math.log(it.strike), it.low), it.high)
    paying = (edge, it.high) if it.side > 0 else (it.low, edge)
    option = np.exp(centre + width**2 / 2) * chance(*paying, width) - it.strike * chance(*paying)
    total = it.side * option + (it.cash - it.at_hit) * chance(it.low, it.high) + it.at_hit
    return math.exp(-it.rate * time) * total


@cache
def _gregory_weights() -> Reals:
    """Those of the first nodes. They cancel the terms of the Euler-Maclaurin formula."""
    with mp.workdps(50):
        orders = range(GREGORY_ORDER)
        powers = mp.matrix([[mp.mpf(node) ** k for node in orders] for k in orders])
        moments = [-mp.zeta(-k) - (k == 0) for k in orders]
        return 1 + np.array(list(mp.lu_solve(powers, moments)), float)


def _on_dates(it: KnockOut, x: Reals, count: int, first: float) -> Reals:
    if count == 1:
        return _last_step(it, x, it.expiry)
    if it.low >= it.high:
        return np.full_like(x, it.at_hit * math.exp(-it.rate * first))
    gap = (it.expiry - first) / (count - 1)
    width = it.vol * math.sqrt(gap)
    cells = max(math.ceil(NODES_A_DEVIATION * (it.high - it.low) / width), 3 * GREGORY_ORDER)
    grid, spacing = np.linspace(it.low, it.high, cells + 1, retstep=True)
    weights = np.ones_like(grid)
    weights[:GREGORY_ORDER], weights[-GREGORY_ORDER:] = _gregory_weights(), _gregory_weights()[::-1]
    half = min(math.ceil(((REACH + width) * width + abs(it.drift) * gap) / spacing), cells)
    moves = (spacing * np.arange(half, -half - 1, -1) - it.drift * gap) / width
    kernel = np.exp(-(moves**2) / 2) * spacing / width / math.tau**0.5

    values = _last_step(it, grid, gap)
    for _ in range(count - 2):
        expected = np.convolve(weights * (values - it.at_hit), kernel)[half : half + cells + 1]
        values = math.exp(-it.rate * gap) * (it.at_hit + expected)

    excess, width = make_interp_spline(grid, values - it.at_hit, k=9), it.vol * math.sqrt(first)
    centre = x + it.drift * first
    ends = [centre.min() - REACH * width, centre.max() + (REACH + width) * width]
    low, high = np.clip(ends, it.low, it.high)
    edges, panel = np.linspace(low, high, 30 + int((high - low) / spacing / 4), retstep=True)
    points, shares = roots_legendre(8)
    nodes = (edges[:-1, None] + panel * (1 + points) / 2).ravel()
    weighted = excess(nodes) * np.tile(shares, len(edges) - 1) * panel / 2
    density = np.exp(-(((nodes - centre[:, None]) / width) ** 2) / 2) / width / math.tau**0.5
    return math.exp(-it.rate * first) * (it.at_hit + density @ weighted)


def _always(it: KnockOut, x: float) -> float:
    if not it.low < x < it.high:
        return it.at_hit
    lean = abs(it.drift) * math.sqrt(it.expiry) / it.vol + it.vol * math.sqrt(it.expiry)
    with mp.workdps(25 + int(lean**2)):
        exact = KnockOut(*map(mp.mpf, it))
        growth = 1 + abs(it.rate) + abs(it.drift) + it.vol**2  # keeps the poles on the left
        shifted = mp.invertlaplace(lambda s: _transform(exact, mp.mpf(x), s + growth), it.expiry)
        return float(shifted * mp.exp(growth * exact.expiry))


def _transform(it: KnockOut, x: Any, s: Any) -> Any:
    """From the Green's function of the corridor, whose two factors are sums of exponentials."""
    variance = it.vol**2
    pull = it.drift / variance
    root = mp.sqrt(pull**2 + 2 * (it.rate + s) / variance)
    edge = min(max(mp.log(it.strike), it.low), it.high)
    paying = (edge, it.high) if it.side > 0 else (it.low, edge)
    terms = [
        (it.side, 1, *paying),
        (-it.side * it.strike, 0, *paying),
        (it.cash, 0, it.low, it.high),
    ]

    def against(level: Any, low: Any, high: Any) -> Any:
        """The integral of the payoff times exp(pull (y - x)) sinh(root (y - level))."""
        total = 0
        for amount, power, start, end in terms:
            start, end = max(start, low), min(end, high)
            for way in (1, -1) if amount and start < end else ():
                slope, offset = power + pull + way * root, -pull * x - way * root * level
                rise = mp.exp(slope * end + offset) - mp.exp(slope * start + offset)
                total += way * amount * rise / (2 * slope)
        return total

    below, above = mp.sinh(root * (x - it.low)), mp.sinh(root * (it.high - x))
    inside = above * against(it.low, it.low, x) - below * against(it.high, x, it.high)
    hits = above * mp.exp(pull * (it.low - x)) + below * mp.exp(pull * (it.high - x))
    return (2 * inside / (variance * root) + it.at_hit * hits / s) / mp.sinh(
        root * (it.high - it.low)
    )
