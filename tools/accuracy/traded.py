"""The errors of Asians, barriers and touches as they trade, on seeded contracts."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import pynag_s30

from . import american, asian_oracle, corridor_oracle
from .closed_forms import Contract
from .memory import remembered

PRICE_LIMIT, GREEK_LIMIT = 1e-7, 1e-4
SPOT = 100.0

# The book of each suite.
SUITES = {
    "Asian, even fixings": "arithmetic_asian",
    "Asian, uneven fixings": "arithmetic_asian",
    "Asian, continuous": "arithmetic_asian",
    "barrier on dates": "barrier",
    "double barrier on dates": "double_barrier",
    "touch on dates": "touch",
    "double barrier": "double_barrier",
    "touch": "touch",
}


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def draw(suite: str, rng: np.random.Generator) -> Contract:
    """A fifth of the expiries and of the volatilities are at each end of their range."""
    expiry = rng.choice([1 / 365, 5, *(_log_uniform(rng, 1 / 365, 5) for _ in range(3))])
    vol = rng.choice([0.05, 1.5, *(_log_uniform(rng, 0.05, 1.5) for _ in range(3))])
    rate, dividend = rng.uniform(-0.05, 0.15, 2)
    width, carry = vol * math.sqrt(expiry), (rate - dividend) * expiry
    strike = SPOT * math.exp(carry / 2 + min(width, 1) * rng.uniform(-1.5, 1.5))
    contract = {"kind": str(rng.choice(["C", "P"])), "spot": SPOT, "strike": strike}
    contract |= {"expiry": expiry, "vol": vol, "rate": rate, "dividend": dividend}
    own = _average if SUITES[suite] == "arithmetic_asian" else _corridor
    contract |= own(suite, rng, expiry, width, carry)
    if SUITES[suite] == "touch":
        del contract["strike"]
    return contract


def _even_dates(rng: np.random.Generator, expiry: float, most: int) -> tuple[int, float]:
    """The first is a gap away, a moment away, or anywhere."""
    count = int(_log_uniform(rng, 1, most))
    share = rng.choice([1 / count, _log_uniform(rng, 1e-5, 1) / count, rng.uniform(0, 0.95)])
    return count, expiry * (share if count > 1 else 1)


def _average(suite: str, rng: np.random.Generator, expiry: float, *_: float) -> Contract:
    terms = {"fixed_share": rng.choice([0, rng.uniform(0, 0.5)]), "average_so_far": SPOT}
    if suite == "Asian, continuous":
        return terms | {"first_fixing": expiry * rng.choice([0, rng.uniform(0, 0.9)])}
    count, first = _even_dates(rng, expiry, 260)
    if suite == "Asian, even fixings":
        return terms | {"fixings": count, "first_fixing": first}
    times = np.cumsum(rng.choice([1, 1, 1, 1, 3, 0.1, 10], min(count, 60)))
    return terms | {"fixing_times": list(times / times[-1] * expiry * rng.choice([1, 0.9]))}


def _corridor(
    suite: str, rng: np.random.Generator, expiry: float, width: float, carry: float
) -> Contract:
    below, above = (
        min(width, 1.5) * _log_uniform(rng, 0.03, 2.5) + max(way * carry, 0) * rng.integers(2)
        for way in (-1, 1)
    )
    terms: Contract = {}
    if suite.endswith("on dates"):
        terms["observations"], terms["first_observation"] = _even_dates(rng, expiry, 1000)
        if rng.uniform() < 0.2:  # the spot is beyond the lower barrier
            below, above = -0.05 * min(below, above), above
    levels = {"lower": SPOT * math.exp(-below), "upper": SPOT * math.exp(above)}
    if SUITES[suite] == "double_barrier":
        return terms | levels | {"knock": str(rng.choice(["in", "out"]))}
    if SUITES[suite] == "barrier":
        way = str(rng.choice(["down", "up"]))
        terms["level"] = levels["lower" if way == "down" else "upper"]
        return terms | {
            "knock": f"{way}-and-{rng.choice(['in', 'out'])}",
            "rebate": rng.choice([0, 5]),
        }
    levels.pop(str(rng.choice(["lower", "upper", "neither"])), None)
    kind = str(rng.choice(["no-touch", "one-touch", "one-touch-at-hit"]))
    return terms | levels | {"kind": kind, "payout": SPOT}


def _later(contract: Contract, step: float) -> Contract:
    """The same contract, once this much time has passed."""
    names = {"expiry", "first_fixing", "first_observation", "fixing_times"} & set(contract)
    return contract | {name: np.subtract(contract[name], step) for name in names}


def _smooth_time(contract: Contract) -> float:
    """The price is as smooth as a vanilla's of this expiry. A much smaller step would give noise.

    A near first observation makes it rough, but only if a barrier is within reach by then.
    """
    if "observations" not in contract:
        return float(contract["expiry"]) / 30
    first = contract["first_observation"]
    gap = (contract["expiry"] - first) / max(contract["observations"] - 1, 1)
    levels = (contract[name] for name in ("level", "lower", "upper") if name in contract)
    distance = min(abs(math.log(level / SPOT)) for level in levels)
    return float(max(first, min(gap, (distance / contract["vol"]) ** 2)))


def with_listed_fixings(contract: Contract) -> Contract:
    """As the oracle takes an Asian."""
    contract = dict(contract)
    if "fixings" in contract:
        dates = contract.pop("first_fixing"), contract["expiry"], contract.pop("fixings")
        contract["fixing_times"] = np.linspace(*dates)
    return contract


@remembered
def exact(book: str, contract: Contract, greeks: bool) -> dict[str, float]:
    """The Greeks are differences of the oracle's price. A running average has no such theta."""
    oracle = asian_oracle if book == "arithmetic_asian" else corridor_oracle
    contract, expiry, vol = with_listed_fixings(contract), contract["expiry"], contract["vol"]

    def price(changed: Contract) -> float:
        return float(oracle.prices(changed, np.array([SPOT]))[0])

    if not greeks:
        return {"price": price(contract)}

    def slope(name: str, step: float) -> float:
        up, down = (price(contract | {name: contract[name] + way * step}) for way in (1, -1))
        return (up - down) / (2 * step)

    smooth_time = _smooth_time(contract)
    step = 2e-2 * SPOT * min(vol * math.sqrt(smooth_time), 0.3)
    around = oracle.prices(contract, SPOT + step * np.arange(-2, 3))
    by_rate = 1e-3 * min(vol * math.sqrt(expiry), 1) / expiry
    found = {
        "price": around[2],
        "delta": around @ [1, -8, 0, 8, -1] / (12 * step),
        "gamma": around @ [-1, 16, -30, 16, -1] / (12 * step**2),
        "vega": slope("vol", 1e-3 * vol),
        "rho": slope("rate", by_rate),
        "crho": -slope("dividend", by_rate),
    }
    if contract.get("first_fixing") != 0:  # one-sided, since the first date may be a moment away
        step = 5e-4 * smooth_time
        earlier = [price(_later(contract, -k * step)) for k in (1, 2)]
        found["theta"] = (3 * around[2] - 4 * earlier[0] + earlier[1]) / (2 * step)
    return {name: float(value) for name, value in found.items()}


def usual_sizes(is_binary: bool, flat: Contract, right: dict[str, float]) -> dict[str, float]:
    """A price's is the spot. A Greek's is as for an American, but a touch's is that of a binary
    that pays the spot, which is larger."""
    market: dict[str, Any] = {name: flat[name] for name in ("expiry", "rate", "dividend")}
    market["vol"] = min(flat["vol"], 2 / math.sqrt(market["expiry"]))
    carry = (market["rate"] - market["dividend"]) * market["expiry"]
    width = market["vol"] * math.sqrt(market["expiry"])
    strikes = SPOT * np.exp(carry + width * np.array([[-1], [0], [1]]))
    pricer, unit = (pynag_s30.cash_or_nothing, SPOT) if is_binary else (pynag_s30.vanilla, 1)
    usual = pricer(["C", "P"], spot=SPOT, strike=strikes, **market)
    sizes = {name: max(abs(right[name]), unit * np.max(np.abs(usual[name]))) for name in right}
    return sizes | {"price": SPOT}


def errors(book: str, contract: Contract, greeks: bool) -> dict[str, float]:
    got, right = getattr(pynag_s30, book)(**contract), exact(book, contract, greeks)
    sizes = usual_sizes(book == "touch", contract, right)
    return {name: abs(got[name] - right[name]) / sizes[name] for name in right}


def worst(suite: str, count: int, seed: int) -> tuple[float, float, float]:
    rng = np.random.default_rng([seed, list(SUITES).index(suite)])
    found = [errors(SUITES[suite], draw(suite, rng), k % 4 == 0) for k in range(count)]
    return american.summary(found)


def rows(count: int, seed: int) -> Iterator[tuple[bool, str]]:
    for suite in SUITES:
        found = worst(suite, count // 30, seed)
        figures = " | ".join(f"{each:.1e}" for each in found)
        is_within = found[0] <= PRICE_LIMIT and found[1] <= GREEK_LIMIT
        yield is_within, f"| {suite} | {count // 30:,} | {figures} |"
