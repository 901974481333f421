"""Slow prices with cash dividends or on curves, good to about 1e-6 of the strike on market inputs.

These are implicit finite differences, where the kernel has an explicit lattice. The grid is in the
spot itself. It stands still, starts at 0, and serves every interval, so it needs 8,000 nodes.
"""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numba
import numpy as np
from scipy.interpolate import CubicSpline

from . import curves
from .american_oracle import Reals
from .memory import remembered

NODES, LEAST_STEPS, STEPS_A_YEAR = 8000, 100, 400


@numba.njit
def _projected_solve(
    below: Reals, middle: Reals, above: Reals, right: Reals, payoff: Reals
) -> Reals:
    """Eliminates from the last node, and then projects from the first."""
    middle, right = middle.copy(), right.copy()
    for i in range(right.size - 2, -1, -1):
        factor = above[i] / middle[i + 1]
        middle[i] -= factor * below[i + 1]
        right[i] -= factor * right[i + 1]
    right[0] = max(right[0] / middle[0], payoff[0])
    for i in range(1, right.size):
        right[i] = max((right[i] - below[i] * right[i - 1]) / middle[i], payoff[i])
    return right


def _operator(spots: Reals, vol: float, rate: float, carry: float) -> Reals:
    """Its three diagonals. At the top the value is taken to be straight."""
    inner, before, after = spots[1:-1], np.diff(spots)[:-1], np.diff(spots)[1:]
    spread, drift = (vol * inner) ** 2, carry * inner
    below, above = np.zeros((2, spots.size))
    below[1:-1] = (spread - drift * after) / (before * (before + after))
    above[1:-1] = (spread + drift * before) / (after * (before + after))
    below[-1] = -carry * spots[-1] / after[-1]
    return np.array([below, -rate - below - above, above])


def _step_back(values: Reals, length: float, vol: float, operator: Reals, payoff: Reals) -> Reals:
    """By BDF2. Each projection is exact at one boundary, so the greater serves for two."""
    count = LEAST_STEPS + int(STEPS_A_YEAR * length * max(vol, 1) ** 2)
    steps = np.diff(length * np.sin(np.linspace(0, math.pi / 2, count + 1)) ** 2)
    earlier = values
    for step, ratio in zip(steps, [0, *(steps[1:] / steps[:-1])], strict=True):
        right = values + ratio**2 / (1 + 2 * ratio) * (values - earlier)
        below, middle, above = -step * (1 + ratio) / (1 + 2 * ratio) * operator
        upwards = _projected_solve(below, 1 + middle, above, right, payoff)
        mirrored = (each[::-1].copy() for each in (above, 1 + middle, below, right, payoff))
        earlier, values = values, np.maximum(upwards, _projected_solve(*mirrored)[::-1])
    return values


def _curve(contract: Mapping[str, Any], top: float, is_american: bool, nodes: int) -> CubicSpline:
    """The value today, by spot. The strike lies midway between two nodes."""
    strike, expiry = contract["strike"], contract["expiry"]
    at_strike = math.asinh(1 / 0.3)
    cells_under = round(nodes * at_strike / math.asinh(top / (0.3 * strike))) + 0.5
    spots = 0.3 * strike * np.sinh(at_strike / cells_under * np.arange(nodes + 1))
    payoff = np.maximum((1 if contract["kind"] == "C" else -1) * (spots - strike), 0)

    paid = [(time, cash) for time, cash in contract["cash_dividends"] if 0 < time <= expiry]
    paid = sorted(paid + [(time, 0) for time in curves.knots_before(contract, expiry)])
    values, closes = payoff, expiry
    floor = payoff if is_american else np.full_like(payoff, -np.inf)
    for opens, cash in reversed([(0, 0), *paid]):
        if closes > opens:
            forwards = np.diff(curves.totals(contract, [opens, closes]))[:, 0] / (closes - opens)
            vol, rate = math.sqrt(max(forwards[0], 0)), forwards[1]
            operator = _operator(spots, vol, rate, rate - forwards[2])
            values = _step_back(values, closes - opens, vol, operator, floor)
        values = np.maximum(CubicSpline(spots, values)(np.maximum(spots - cash, 0)), floor)
        closes = opens
    return CubicSpline(spots, values)


def _width_and_top(contract: Mapping[str, Any]) -> tuple[float, float]:
    variance, rate, dividend = curves.totals(contract, contract["expiry"])
    width, carry = math.sqrt(variance), abs(rate - dividend)
    highest = max(contract["spot"], contract["strike"])
    return width, 1.2 * highest * math.exp(min(5 * width, 9) + carry)


def fine_nodes(contract: Mapping[str, Any]) -> int:
    """The spline ripples for a few nodes around a kink, so a small width gets more of them."""
    width, _ = _width_and_top(contract)
    return int(NODES * np.clip(0.1 / width, 1.5, 5))


def prices(contracts: Sequence[Mapping[str, Any]], spots: Reals) -> list[Reals]:
    """Of Americans that differ by a bump. They share one grid, whose errors then mostly cancel."""
    (_, top), nodes = _width_and_top(contracts[0]), fine_nodes(contracts[0])
    return [_curve({"cash_dividends": [], **each}, top, True, nodes)(spots) for each in contracts]


@remembered
def exact(
    contract: Mapping[str, Any], greeks: bool = True, is_american: bool = True, nodes: int = NODES
) -> dict[str, float]:
    """The outputs of one contract, given as a book takes it. The last four are differences."""
    spot, expiry = contract["spot"], contract["expiry"]
    width, top = _width_and_top(contract)
    solve = partial(_curve, top=top, is_american=is_american, nodes=nodes)
    curve = solve(contract)
    if not greeks:
        return {"price": float(curve(spot))}

    def slope(step: float, moved: Any) -> float:
        above, below = (solve(moved(each)) for each in (step, -step))
        return float((above(spot) - below(spot)) / (2 * step))

    def by_rate(name: str, way: int) -> float:
        """It is one-sided, because the price has a kink where a rate is zero."""
        step = (1 if contract["kind"] == "C" else -1) * 2e-6 * width / expiry
        moved = solve(curves.shifted(contract, name, way * step))
        return float((moved(spot) - curve(spot)) / step)

    events = [time for time, _ in contract["cash_dividends"]] + curves.knots_before(
        contract, expiry
    )
    first = min(time for time in [*events, expiry] if time > 0)
    return {
        **{name: float(curve(spot, k)) for k, name in enumerate(("price", "delta", "gamma"))},
        "vega": slope(1e-3 * width / expiry**0.5, partial(curves.shifted, contract, "vol")),
        "theta": -slope(min(1e-3 * expiry, 1e-4, first / 2), partial(curves.earlier, contract)),
        "rho": by_rate("rate", 1),
        "crho": by_rate("dividend", -1),
    }
