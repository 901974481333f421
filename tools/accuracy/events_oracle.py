"""Slow prices of barriers, touches and Europeans on real terms, good to about 1e-9 of the spot.

The kernel solves the differential equation on fixed cells. This integrates against the exact
density of each stage, on panels that are laid afresh each time. Under a continuous watch that
density is a sum of images.
"""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.special import roots_legendre

from . import curves
from .american_oracle import Reals

REACH, NONE = 8, 1e4  # deviations; the logarithm of a level that is not there
EMPTY = 1e-9  # the spot that stands for 0
POINTS, WEIGHTS = roots_legendre(12)
Function = Callable[[Reals], Reals]


class Value(NamedTuple):
    """A function of ln S, which is smooth on this scale between its breaks."""

    at: Function
    breaks: list[float]
    scale: float


class Stage(NamedTuple):
    mean: float
    variance: float
    discounting: float
    levels: tuple[float, float]  # that are watched throughout
    at_hit: float


def prices(book: str, contract: Mapping[str, Any], spots: Reals) -> Reals:
    kind, knock, rebate = contract["kind"], contract.get("knock", ""), contract.get("rebate", 0)
    lower = contract["level"] if knock.startswith("down") else contract.get("lower")
    upper = contract["level"] if knock.startswith("up") else contract.get("upper")
    levels = math.log(lower) if lower else -NONE, math.log(upper) if upper else NONE
    side, strike, cash = {"C": 1, "P": -1}.get(kind, 0), contract.get("strike", 1), 0
    if book == "touch":
        cash, rebate = (0, contract["payout"]) if kind.endswith("hit") else (contract["payout"], 0)

    def payoff(cash: float) -> Value:
        def at(x: Reals) -> Reals:
            paid = {"cash_or_nothing": contract.get("payout"), "asset_or_nothing": np.exp(x)}
            amount = paid.get(book, side * (np.exp(x) - strike))
            return cash + np.where(side * (np.exp(x) - strike) > 0, amount, 0)

        return Value(at, [math.log(strike)], 1)

    x = np.log(spots)
    if not (knock.endswith("in") or kind == "one-touch"):
        return _carried_back(contract, payoff(cash), levels, rebate, x)
    free = _carried_back(contract, payoff(cash), (-NONE, NONE), 0, x)
    return free - _carried_back(contract, payoff(cash - rebate), levels, 0, x)


def _carried_back(
    contract: Mapping[str, Any], value: Value, levels: tuple[float, float], at_hit: float, x: Reals
) -> Reals:
    expiry, paid = float(contract["expiry"]), dict(contract.get("cash_dividends", ()))
    opens, closes = contract.get("first_observation", 0), contract.get("last_observation", expiry)
    is_continuous = "observation_times" not in contract and levels != (-NONE, NONE)
    knots = [each for each in curves.knots_before(contract, closes) if each > opens]
    dates = {*contract.get("observation_times", ()), *[opens, *knots, closes] * is_continuous}
    times = sorted(float(each) for each in {0, expiry, *dates, *paid} if each <= expiry)
    variances, rates, yields = curves.totals(contract, times)
    spans = _spans(x, variances, rates - yields, [paid.get(time, 0) for time in times])

    for k in range(len(times) - 1, 0, -1):
        is_watched = is_continuous and opens < times[k] <= closes
        if is_watched or times[k] in dates:
            value = _watched(value, levels, at_hit)
        if times[k] in paid:
            value = _before_dividend(value, paid[times[k]])
        variance, rate = max(variances[k] - variances[k - 1], 0), rates[k] - rates[k - 1]
        mean = rate - (yields[k] - yields[k - 1]) - variance / 2
        stage = Stage(mean, variance, rate, levels if is_watched else (-NONE, NONE), at_hit)
        value = _before(_watched(value, stage.levels, at_hit), stage, spans[k])
    return (_watched(value, levels, at_hit) if 0 in dates else value).at(x)


def _spans(x: Reals, variances: Reals, carries: Reals, paid: list[float]) -> Reals:
    """The lowest and highest ln S just before each time's dividend."""
    moves = np.outer(REACH * np.sqrt(variances) + variances / 2 + 1e-9, [-1, 1]) + carries[:, None]
    taken = np.cumsum(np.array(paid)[:, None] / np.exp(moves), axis=0)
    left = np.exp([x.min(), x.max()]) - np.vstack([[0, 0], taken[:-1]])
    return np.log(np.maximum(left, [EMPTY, 10 * EMPTY])) + moves


def _watched(value: Value, levels: tuple[float, float], at_hit: float) -> Value:
    def at(x: Reals) -> Reals:
        found, lives = np.full(x.shape, float(at_hit)), (levels[0] < x) & (x < levels[1])
        found[lives] = value.at(x[lives])
        return found

    return Value(at, [*value.breaks, *levels], value.scale)


def _before_dividend(value: Value, cash: float) -> Value:
    """Near an empty stock, the breaks close in on it."""
    landings = [*np.exp(np.minimum(value.breaks, 700)), 0, *(cash * 0.6 ** np.arange(-3, 40))]
    return Value(
        lambda x: value.at(np.log(np.maximum(np.exp(x) - cash, EMPTY))),
        list(np.log(np.add(landings, cash))),
        value.scale / 2,
    )


def _before(value: Value, stage: Stage, span: Reals) -> Value:
    discount, width = math.exp(-stage.discounting), math.sqrt(stage.variance)
    if width < 1e-7:  # the path is certain, and so short that a rebate's interest is nothing
        breaks = [each - stage.mean for each in value.breaks]
        return Value(lambda x: discount * value.at(x + stage.mean), breaks, value.scale)

    low, high = np.clip(span, *stage.levels)
    layer = stage.variance / (abs(stage.mean) + 1e-300) if stage.levels != (-NONE, NONE) else 1
    inwards = np.outer([1, -1], layer * 2.0 ** np.arange(-1, 5))  # where the drift presses
    near_levels = list((np.array(stage.levels)[:, None] + inwards).ravel())
    panel = min(2.5 * width, 2.5 * value.scale, 0.8)
    cuts = sorted({low, high, *(each for each in value.breaks + near_levels if low < each < high)})
    edges = [np.linspace(a, b, 2 + int((b - a) / panel))[:-1] for a, b in pairwise(cuts)]
    edges = np.concatenate([*edges, [high]])
    y = (edges[:-1, None] + np.diff(edges)[:, None] * (1 + POINTS) / 2).ravel()
    steady = _perpetual_rebate(stage)
    masses = (np.diff(edges)[:, None] * WEIGHTS / 2).ravel() * (value.at(y) - steady(y))

    def at(x: Reals) -> Reals:
        found = steady(x)
        for part in np.array_split(np.argsort(x), 1 + x.size // 64) if x.size else ():
            reach = (REACH + width) * width
            ends = np.searchsorted(y, x[part[[0, -1]]] + stage.mean + [-reach, reach])
            near = slice(*ends)
            found[part] += discount * _density(x[part, None], y[near], stage) @ masses[near]
        return found

    return Value(at, near_levels, width)


def _density(x: Reals, y: Reals, stage: Stage) -> Reals:
    (low, high), variance = stage.levels, stage.variance
    free = -((y - x - stage.mean) ** 2) / (2 * variance)
    if stage.levels == (-NONE, NONE):
        return np.exp(free) / math.sqrt(math.tau * variance)
    total, count = 0, 1 + int(5 * math.sqrt(variance) / (high - low))
    for k in range(-count, count + 1):
        shift, mirror = (
            k * (high - low),
            (low + k * (high - low) if k <= 0 else high + (k - 1) * (high - low)),
        )
        total = total + np.exp(free - 2 * shift * (shift + y - x) / variance)
        total = total - np.exp(free - 2 * (x - mirror) * (y - mirror) / variance)
    return total / math.sqrt(math.tau * variance)


def _perpetual_rebate(stage: Stage) -> Function:
    """It obeys the stage's equation, and is the rebate on the levels. So the rest is 0 there."""
    levels = np.array([each for each in stage.levels if abs(each) < NONE])
    if stage.at_hit == 0 or levels.size == 0:
        return np.zeros_like
    root = np.sqrt(complex(stage.mean**2 + 2 * stage.variance * stage.discounting))
    powers = (-stage.mean + np.where(levels == stage.levels[0], -root, root)) / stage.variance
    shares = np.linalg.solve(np.exp(powers * (levels[:, None] - levels)), np.ones(levels.size))
    return lambda x: stage.at_hit * (np.exp(powers * (x[:, None] - levels)) @ shares).real
