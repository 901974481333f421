"""The three European payoffs against their oracle, on seeded random inputs."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

import pynag_s30

from .european_oracle import PAYOFFS, Option, scores

LIMIT = 16
SAFE = 2.225073858507202e-308
SUITES = ("market", "stress", "extreme", "negative")

GRID = {"vanilla": pynag_s30.s30abf, "cash": pynag_s30.s30cbf, "asset": pynag_s30.s30cdf}
BOOK = {
    "vanilla": pynag_s30.vanilla,
    "cash": pynag_s30.cash_or_nothing,
    "asset": pynag_s30.asset_or_nothing,
}


def draw(suite: str, payoff: str, rng: np.random.Generator) -> Option:
    """One valid option. A ninth of them have the strike exactly at the spot."""

    def spread(low: float, high: float) -> float:
        return min(max(math.exp(rng.uniform(math.log(low), math.log(high))), low), high)

    def rate(low: float, high: float) -> float:
        return 0.0 if rng.random() < 0.2 else rng.uniform(low, high)

    if suite in ("market", "negative"):
        s, sigma, t = spread(0.5, 5e4), spread(0.03, 1.5), spread(1 / 8760, 30)
        low = -0.12 if suite == "negative" else 0
        r, q, x = rate(low, 0.12), rate(low, 0.08), s * spread(0.4, 2.5)
    elif suite == "stress":
        s, sigma, t = spread(1e-6, 1e10), spread(1e-5, 8), spread(1e-8, 100)
        r, q = rate(0, 0.5), rate(0, 0.5)
        reach = sigma * math.sqrt(t) * rng.choice([0.01, 1, 5, 38])
        x = s * math.exp(np.clip((r - q) * t + reach * rng.uniform(-1, 1), -200, 200))
    else:
        s = spread(SAFE, 1 / SAFE)
        sigma = spread(1e-300, 1e30) if rng.random() < 0.5 else spread(1e-3, 1e2)
        t = spread(SAFE, 1e30) if rng.random() < 0.5 else spread(1e-3, 1e3)
        r, q = rate(0, spread(1e-30, 1e3)), rate(0, spread(1e-30, 1e3))
        x = s * spread(0.5, 2) if rng.random() < 0.5 else spread(SAFE, 1 / SAFE)
        x = min(max(x, SAFE), 1 / SAFE)
    x = s if rng.random() < 1 / 9 else x
    return Option(payoff, "CP"[rng.integers(2)], x, s, spread(0.1, 1e6), t, sigma, r, q)


def sample(suite: str, payoff: str, count: int, seed: int) -> list[Option]:
    rng = np.random.default_rng(seed)
    return [draw(suite, payoff, rng) for _ in range(count)]


def by_grid(option: Option) -> list[float]:
    payoff, calput, x, s, k, *rest = option
    amounts = (s, k) if payoff == "cash" else (s,)
    return [output.item() for output in GRID[payoff](calput, x, *amounts, *rest)]


def by_book(option: Option) -> list[float]:
    payoff, calput, x, s, k, t, sigma, r, q = option
    payout = {"payout": k} if payoff == "cash" else {}
    results = BOOK[payoff](
        calput, spot=s, strike=x, expiry=t, vol=sigma, rate=r, dividend=q, **payout
    )
    return list(results.values())


def worst(
    options: Sequence[Option], compute: Callable[[Option], list[float]]
) -> tuple[float, str, Option]:
    """The highest score, the output that has it, and where."""
    return max(
        (score, name, option)
        for option in options
        for score, name in zip(
            scores(option, compute(option)), pynag_s30.Greeks._fields, strict=True
        )
    )


def rows(suites: Sequence[str], count: int, seed: int) -> Iterator[tuple[float, str]]:
    for suite in suites:
        for payoff in PAYOFFS:
            compute = by_book if suite == "negative" else by_grid
            score, output, option = worst(sample(suite, payoff, count, seed), compute)
            inputs = ", ".join(map(str, option[1:]))
            yield score, f"| {suite} | {payoff} | {score:.2f} | {output} | {inputs} |"
