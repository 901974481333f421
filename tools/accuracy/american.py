"""The errors of `american`, on seeded random contracts."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import pynag_s30

from .american_oracle import exact
from .closed_forms import Contract, spread

# For each suite: the limits on a price, and on the worst and the median Greek.
LIMITS = {
    "market": (2e-7, 2e-3, 1e-5),
    "stress": (1e-6, 2e-3, 1e-5),
    "negative": (1e-6, 2e-3, 1e-5),
    "two boundaries": (1e-6, 2e-3, 1e-5),
}


def draw(suite: str, rng: np.random.Generator) -> Contract:
    """A put is drawn, and half of the time turned into the call that has the same premium."""

    def between(low: float, high: float) -> float:
        return rng.uniform(low, high) if rng.random() < 0.5 else spread(rng, low, high)

    longest, vols, top = (3, (0.05, 1), 0.1) if suite == "market" else (30, (0.01, 3), 0.3)
    spot, strike = 100.0, rng.uniform(70, 130)
    rate, dividend = between(1e-4, top), rng.choice([0, rng.uniform(0, top)])
    if rng.random() < 0.2:
        dividend = rate * (1 + spread(rng, 1e-4, 0.3))  # the boundary then bends twice near expiry
    if suite == "negative":
        rate, dividend = rng.choice([0, spread(rng, 1e-6, 1e-4), rate]), -between(1e-4, top)
    if suite == "two boundaries":
        dividend = -between(1e-3, top)
        rate = dividend * between(1e-3, 1)
        spot = rng.choice([spot, strike * spread(rng, 0.02, 1)])
    shared = {"expiry": between(1 / 365, longest), "vol": between(*vols)}
    if rate == 0 and shared["vol"] ** 2 * shared["expiry"] > 2:
        rate = 1e-6  # rho then changes too quickly with the rate for a difference to follow it
    if rng.random() < 0.5:
        return dict(shared, kind="P", spot=spot, strike=strike, rate=rate, dividend=dividend)
    return dict(shared, kind="C", spot=strike, strike=spot, rate=dividend, dividend=rate)


def sample(suite: str, count: int, seed: int) -> dict[str, Any]:
    """As a book's columns."""
    rng = np.random.default_rng(seed)
    contracts = [draw(suite, rng) for _ in range(count)]
    return {name: np.array([each[name] for each in contracts]) for name in contracts[0]}


def scaled_errors(
    contract: Contract, got: dict[str, float], right: dict[str, float]
) -> dict[str, float]:
    """A price's is over the strike, or itself if that is more. A Greek's is over the largest of
    itself, and those of the call and the put that are struck at the forward. Their
    width is held to 2, beyond which their Greeks vanish."""
    market = {name: contract[name] for name in ("spot", "expiry", "vol", "rate", "dividend")}
    market["vol"] = min(market["vol"], 2 / np.sqrt(market["expiry"]))
    growth = np.exp((contract["rate"] - contract["dividend"]) * contract["expiry"])
    usual = pynag_s30.vanilla(["C", "P"], strike=contract["spot"] * growth, **market)
    usual["price"] = contract["strike"]
    return {
        name: abs(got[name] - value) / max(abs(value), np.max(np.abs(usual[name])))
        for name, value in right.items()
    }


def errors(contract: Contract, greeks: bool = True) -> dict[str, float]:
    try:
        right = exact(contract, greeks)
    except ArithmeticError:
        right = exact(contract, greeks, nodes=96)
    return scaled_errors(contract, pynag_s30.american(**contract), right)


def summary(found: list[dict[str, float]]) -> tuple[float, float, float]:
    """The worst price, and the worst and the median Greek. NaN in any of them stays NaN."""
    greeks = [error for each in found for name, error in each.items() if name != "price"]
    return np.max([each["price"] for each in found]), np.max(greeks), np.median(greeks)


def worst(suite: str, count: int, seed: int) -> tuple[float, float, float]:
    """Greeks take the oracle nine times as long, so only a fifth of the contracts have them."""
    rng = np.random.default_rng(seed)
    return summary([errors(draw(suite, rng), greeks=k % 5 == 0) for k in range(count)])


def rows(count: int, seed: int) -> Iterator[tuple[bool, str]]:
    for suite, limits in LIMITS.items():
        found = worst(suite, count // 6, seed)
        figures = " | ".join(f"{each:.1e}" for each in found)
        yield all(np.less_equal(found, limits)), f"| {suite} | {count // 6:,} | {figures} |"
