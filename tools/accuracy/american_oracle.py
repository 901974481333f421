"""Slow American prices, good to about 1e-10 of the strike.

The integral equation is that of s30_exercise_boundary.f90, but nothing else is shared with the
kernel: the nodes are Chebyshev's on another scale of time, every integral takes the tanh-sinh rule,
no horizon is cut short, and gamma is integrated. It gives the prices of
tests/data/american_references.json, which finite differences confirm.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from .memory import remembered

Reals = NDArray[np.float64]
Curve = Callable[[Reals], Reals]

UPPER, LOWER = 1, -1


@dataclass(frozen=True)
class Market:
    """For a put of strike 1."""

    expiry: float
    vol: float
    rate: float
    dividend: float


def density(d: Reals) -> Reals:
    return np.exp(-0.5 * d * d) / math.sqrt(2 * math.pi)


def squared_tanh_sinh(step: float) -> tuple[Reals, Reals, Reals]:
    """The shares of a time that have passed and are left, and the weights. The first is the square
    of the rule's point, which removes an integrand's 1/sqrt(s)."""
    reach = math.ceil(3.3 / step)
    places = step * np.arange(-reach, reach + 1)
    point, rest = (1 / (1 + np.exp(sign * math.pi * np.sinh(places))) for sign in (1, -1))
    weights = step * math.pi * np.cosh(places) * point * rest
    return point**2, rest * (1 + point), 2 * point * weights


class Boundary:
    """ln B = start - way depth, as a function of the time left."""

    def __init__(self, market: Market, nodes: int, way: int, guess: Curve | None = None) -> None:
        r, q, vol = market.rate, market.dividend, market.vol
        self.market, self.way = market, way
        self.start = math.log(r / q) if way == LOWER or q > r else 0.0
        self.pace = math.sqrt(abs(r) + (abs(r - q) + vol**2 / 2) ** 2 / (2 * vol**2))
        self.span = math.asinh(self.pace * math.sqrt(market.expiry))
        self.places = np.sin(math.pi / 2 * np.arange(nodes + 1) / nodes) ** 2
        self.times = (np.sinh(self.span * self.places[1:] ** 1.5) / self.pace) ** 2
        passed, left, weights = squared_tanh_sinh(2.5 / nodes)
        self.passed, self.weights = np.outer(self.times, passed), np.outer(self.times, weights)
        self.to_later = self._interpolation(np.outer(self.times, left))
        self.depths = way * (self.start - guess(self.times)) if guess else self._first_guess()
        for _ in range(80):
            step = self._newton_step(self.depths)
            self.depths = self.depths - np.clip(step, -0.3 * self.depths, 0.3 * self.depths)
            if not np.abs(step).max() > 1e-11 * self.depths.max():
                break
        if not np.abs(step).max() < 1e-8 * self.depths.max():
            raise ArithmeticError(f"the boundary did not converge on {nodes} nodes: {market}")

    def __call__(self, left: Any) -> Any:
        return self.start - self.way * (self._interpolation(np.asarray(left)) @ self.depths)

    def stretched(self, factor: float) -> Curve:
        """A guess at the same boundary, over a horizon so many times as long."""
        return lambda left: self.start + (self(left / factor) - self.start) * factor**0.4

    def _interpolation(self, left: Reals) -> Reals:
        place = (np.arcsinh(self.pace * np.sqrt(left)) / self.span) ** (1 / 1.5)
        signs = (-1.0) ** np.arange(self.places.size)
        signs[[0, -1]] /= 2
        gaps = place[..., None] - self.places
        terms = signs / np.where(gaps == 0, 1e-200, gaps)
        return (terms / terms.sum(-1, keepdims=True))[..., 1:]

    def _distances(self, depths: Reals) -> tuple[Reals, Reals, Reals]:
        """The depths at later times, and the d1 to the boundary then, and to the strike."""
        vol, later = self.market.vol, self.to_later @ depths
        drift = self.market.rate - self.market.dividend + vol**2 / 2
        to_boundary = self.way * (later - depths[:, None]) + drift * self.passed
        to_strike = self.start - self.way * depths + drift * self.times
        return later, to_boundary / (vol * self.passed**0.5), to_strike / (vol * self.times**0.5)

    def _first_guess(self) -> Reals:
        """For an upper boundary, the slow but safe fixed point of value matching."""
        r, q, vol = self.market.rate, self.market.dividend, self.market.vol
        widths = vol * np.sqrt(self.times)
        depths = widths / (1 + self.pace * np.sqrt(self.times))
        if self.way == LOWER:
            return 0.6 * depths

        def leg(rate: float, to_boundary: Reals, to_strike: Reals) -> Reals:
            flow = rate * self.weights * np.exp(-rate * self.passed) * ndtr(to_boundary)
            return np.exp(-rate * self.times) * ndtr(to_strike) + flow.sum(1)

        for _ in range(40):
            _, d, e = self._distances(depths)
            level = leg(r, d - vol * np.sqrt(self.passed), e - widths) / leg(q, d, e)
            depths = np.maximum(self.start - np.log(np.maximum(level, 1e-300)), 1e-3 * depths)
        return depths

    def _newton_step(self, depths: Reals) -> Reals:
        r, q, vol, way = self.market.rate, self.market.dividend, self.market.vol, self.way
        later, d, e = self._distances(depths)
        widths, weights = vol * np.sqrt(self.passed), self.weights * np.exp(-q * self.passed)
        peak, ending = weights * density(d) / widths, (way == UPPER) * np.exp(-q * self.times)
        gain = r * np.expm1(way * later) / math.exp(self.start) + (0 if self.start else r - q)
        residual = ending * ndtr(e) + (way * q * weights * ndtr(way * d) - gain * peak).sum(1)
        by_gap = peak * (q + gain * d / widths)
        jacobian = np.einsum("ik,ikj->ij", by_gap - (gain + q) * peak, self.to_later)
        jacobian -= np.diag(by_gap.sum(1) + ending * density(e) / (vol * np.sqrt(self.times)))
        sizes = np.abs(jacobian).max(1)
        return way * np.linalg.solve(jacobian / sizes[:, None], residual / sizes)


def boundaries(market: Market, nodes: int) -> list[Boundary]:
    """Two are found over a horizon that is stretched until they meet, or it reaches the expiry."""
    r, q = market.rate, market.dividend
    if r > 0 or q < r == 0:
        return [Boundary(market, nodes, UPPER)]
    if q >= r:
        return []
    horizon = min(market.expiry, (math.log(q / r) / (8 * market.vol)) ** 2)
    guesses: dict[int, Curve | None] = {UPPER: None, LOWER: None}
    for _ in range(200):
        shorter = replace(market, expiry=horizon)
        upper, lower = (Boundary(shorter, nodes, way, guess) for way, guess in guesses.items())
        gap, gap_before = (upper(left) - lower(left) for left in (horizon, 0.9999 * horizon))
        closing = max(gap_before - gap, 1e-300) / 1e-4
        factor = min(market.expiry / horizon, 2, 1 + gap / closing)
        if abs(factor - 1) < 1e-11:
            return [upper, lower]
        guesses = {each.way: each.stretched(factor) for each in (upper, lower)}
        horizon *= factor
    raise ArithmeticError(f"the boundaries' meeting was not found: {market}")


def put(spot: float, market: Market, nodes: int) -> tuple[float, float, float]:
    """The price, delta and gamma."""
    t, vol, r, q = market.expiry, market.vol, market.rate, market.dividend
    edges = boundaries(market, nodes)
    last = edges[0].market.expiry if edges else 0
    if last > t * (1 - 1e-10) and all(e.way * (math.log(spot) - e(last)) <= 0 for e in edges):
        return 1 - spot, -1, 0

    width = vol * math.sqrt(t)
    d1 = (np.log(spot) + (r - q) * t) / width + width / 2
    delta, gamma = -math.exp(-q * t) * ndtr(-d1), math.exp(-q * t) * density(d1) / (spot * width)
    price = math.exp(-r * t) * ndtr(width - d1) + spot * delta
    passed, left, weights = (last * each for each in squared_tanh_sinh(0.2 / nodes))
    s = max(t - last, 0) + passed
    for edge in edges:
        log_level, widths, discounted = edge(left), vol * np.sqrt(s), weights * np.exp(-q * s)
        d = (math.log(spot) - log_level + (r - q) * s) / widths + widths / 2
        peak, gain = discounted * density(d) / widths, r * np.exp(-log_level) - q
        held = q * ndtr(-d) @ discounted
        price += edge.way * (r * ndtr(widths - d) @ (weights * np.exp(-r * s)) - spot * held)
        delta -= edge.way * (held + peak @ gain)
        gamma += edge.way * (peak @ (q + gain * d / widths)) / spot
    return price, delta, gamma


def _by_spot(contract: Mapping[str, Any], nodes: int) -> tuple[float, float, float]:
    """A call is the put with spot and strike, and rate and dividend, exchanged."""
    s, x, t, vol, r, q = map(contract.get, ("spot", "strike", "expiry", "vol", "rate", "dividend"))
    if contract["kind"] == "P":
        price, delta, gamma = put(s / x, Market(t, vol, r, q), nodes)
        return x * price, delta, gamma / x
    price, delta, gamma = put(x / s, Market(t, vol, q, r), nodes)
    return s * price, price - x / s * delta, gamma * x * x / s**3


@remembered
def exact(contract: Mapping[str, Any], greeks: bool = True, nodes: int = 48) -> dict[str, float]:
    """The outputs of one contract, given as a book takes it. The last four are differences."""
    found = dict(
        zip(("price", "delta", "gamma"), map(float, _by_spot(contract, nodes)), strict=True)
    )
    if not greeks:
        return {"price": found["price"]}

    def slope(name: str, step: float) -> float:
        moved = ({**contract, name: contract[name] + each} for each in (step, -step))
        above, below = (_by_spot(each, nodes)[0] for each in moved)
        return float((above - below) / (2 * step))

    # A step in a rate moves the forward, and the boundary's start r/q, by little beside the width.
    width = min(contract["vol"] * math.sqrt(contract["expiry"]), 1)
    rate_step = 1e-5 * width / contract["expiry"]
    rates = {
        name: min(rate_step, width * abs(contract[name]) / 100 or 1e-7)
        for name in ("rate", "dividend")
    }
    return found | {
        "vega": slope("vol", 1e-5 * contract["vol"]),
        "theta": -slope("expiry", 1e-5 * contract["expiry"]),
        "rho": slope("rate", rates["rate"]),
        "crho": -slope("dividend", rates["dividend"]),
    }
