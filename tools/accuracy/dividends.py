"""The errors of `american` with cash dividends, on seeded market-like contracts."""

from collections.abc import Iterator

import numpy as np

import pynag_s30

from . import american
from .closed_forms import Contract
from .dividends_oracle import exact

SUITES = ("quarterly", "ex-date tomorrow", "ex-date on the expiry", "special of 30%", "negative")
PRICE_LIMIT, GREEK_LIMIT = 2e-5, 1e-2


def draw(suite: str, rng: np.random.Generator) -> Contract:
    """Every suite has quarterly dividends of up to 2% of the spot, and at least one is paid."""
    contract = american.draw("market", rng)
    spot, expiry = contract["spot"], contract["expiry"]
    first = 1 / 365 if suite == "ex-date tomorrow" else rng.uniform(0, min(expiry, 0.25))
    times = np.arange(first, 3, 0.25)
    if suite == "ex-date on the expiry":
        times = expiry - np.arange(0, expiry, 0.25)
    schedule = [(time, cash) for cash in [rng.uniform(0, 0.02) * spot] for time in times]
    if suite == "special of 30%":
        schedule.append((rng.uniform(0, expiry), 0.3 * spot))
    contract["dividend"] = rng.choice([0, rng.uniform(0, 0.05)])
    if suite == "negative":
        contract["rate"], contract["dividend"] = rng.uniform(-0.05, 0), rng.uniform(-0.06, 0.02)
    return contract | {"cash_dividends": schedule}


def errors(contract: Contract, greeks: bool = True) -> dict[str, float]:
    return american.scaled_errors(contract, pynag_s30.american(**contract), exact(contract, greeks))


def worst(suite: str, count: int, seed: int) -> tuple[float, float, float]:
    rng = np.random.default_rng([seed, SUITES.index(suite)])
    return american.summary([errors(draw(suite, rng), greeks=k % 5 == 0) for k in range(count)])


def rows(count: int, seed: int) -> Iterator[tuple[bool, str]]:
    for suite in SUITES:
        found = worst(suite, count // 50, seed)  # slow in the oracle
        figures = " | ".join(f"{each:.1e}" for each in found)
        within = found[0] <= PRICE_LIMIT and found[1] <= GREEK_LIMIT
        yield within, f"| {suite} | {count // 50:,} | {figures} |"
