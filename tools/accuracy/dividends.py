"""The errors of `american` and `vanilla` with cash dividends, on seeded contracts."""

from collections.abc import Iterator

import numpy as np

import pynag_s30

from . import american
from .closed_forms import Contract
from .dividends_oracle import exact

MARKET_SUITES = (
    "quarterly",
    "ex-date tomorrow",
    "ex-date on the expiry",
    "special of 30%",
    "negative",
)
PRICE_LIMIT, GREEK_LIMIT = 2e-6, 1e-2

# The limit on a price in each suite.
SUITES = dict.fromkeys((*MARKET_SUITES, "European"), PRICE_LIMIT)
SUITES |= dict.fromkeys(("wide", "long", "high rates", "large dividends"), 1e-5)


def draw(suite: str, rng: np.random.Generator) -> Contract:
    """Every suite has quarterly dividends of up to 2% of the spot, and at least one is paid."""
    if suite == "European":
        return draw(rng.choice(MARKET_SUITES), rng)
    contract = american.draw("market", rng)
    if suite == "long":
        contract["expiry"] = rng.uniform(3, 30)
        contract["vol"] = rng.uniform(0.01, 1.5 / np.sqrt(contract["expiry"]))
    if suite == "wide":
        contract["vol"] = rng.uniform(1, 3) / np.sqrt(contract["expiry"])
    spot, expiry = contract["spot"], contract["expiry"]
    first = 1 / 365 if suite == "ex-date tomorrow" else rng.uniform(0, min(expiry, 0.25))
    times = np.arange(first, max(expiry, 3), 0.25)
    if suite == "ex-date on the expiry":
        times = expiry - np.arange(0, expiry, 0.25)
    schedule = [(time, cash) for cash in [rng.uniform(0, 0.02) * spot] for time in times]
    if suite == "special of 30%":
        schedule.append((rng.uniform(0, expiry), 0.3 * spot))
    contract["dividend"] = rng.choice([0, rng.uniform(0, 0.05)])
    if suite == "negative":
        contract["rate"], contract["dividend"] = rng.uniform(-0.05, 0), rng.uniform(-0.06, 0.02)
    if suite == "high rates":
        contract["rate"], contract["dividend"] = rng.uniform(-0.1, 0.5, 2)
    if suite == "large dividends":
        contract["strike"] *= rng.uniform(0.2, 1)
        schedule.append(
            (rng.uniform(0, expiry), min(rng.uniform(0.3, 1) * spot, 4 * contract["strike"]))
        )
    return contract | {"cash_dividends": schedule}


def errors(contract: Contract, greeks: bool = True, is_american: bool = True) -> dict[str, float]:
    book = pynag_s30.american if is_american else pynag_s30.vanilla
    return american.scaled_errors(contract, book(**contract), exact(contract, greeks, is_american))


def worst(suite: str, count: int, seed: int) -> tuple[float, float, float]:
    rng = np.random.default_rng([seed, list(SUITES).index(suite)])
    found = [errors(draw(suite, rng), k % 5 == 0, suite != "European") for k in range(count)]
    return american.summary(found)


def rows(count: int, seed: int) -> Iterator[tuple[bool, str]]:
    for suite, limit in SUITES.items():
        size = count // (50 if suite in MARKET_SUITES else 150)  # slow in the oracle
        found = worst(suite, size, seed)
        figures = " | ".join(f"{each:.1e}" for each in found)
        yield found[0] <= limit and found[1] <= GREEK_LIMIT, f"| {suite} | {size:,} | {figures} |"
