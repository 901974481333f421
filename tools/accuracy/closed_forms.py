"""The errors of the models beyond the European payoffs, on seeded random contracts."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import pynag_s30

from . import closed_forms_oracle
from .closed_forms_oracle import GREEKS, exact

MODELS = ("floating_lookback", "barrier", "geometric_asian", "merton", "bjerksund_stensland")
PRICE_LIMIT, GREEK_LIMIT = 1e-12, 1e-9

Contract = dict[str, Any]


def spread(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def draw(model: str, rng: np.random.Generator) -> Contract:
    """Levels lie near the spot, near the forward, or anywhere within a factor of 2.5."""
    spot, vol, expiry = spread(rng, 0.5, 5e4), spread(rng, 0.001, 3), spread(rng, 1 / 365, 30)
    least = 0 if model == "bjerksund_stensland" else -0.08
    rate, dividend = (0.0 if rng.random() < 0.15 else rng.uniform(least, 0.12) for _ in range(2))
    if rng.random() < 0.3:
        dividend = abs(rate + rng.choice([0, 1e-12, -1e-12, 1e-5])) * (1 if rate >= 0 else -1)

    def log_level() -> float:
        width, centre = vol * math.sqrt(expiry), rng.choice([0, (rate - dividend) * expiry])
        return (
            rng.uniform(-0.9, 0.9) if rng.random() < 0.3 else centre + min(width, 2) * rng.normal()
        )

    kind = "CP"[rng.integers(2)]
    contract = {"kind": kind, "spot": spot, "expiry": expiry, "vol": vol}
    contract |= {"rate": rate, "dividend": dividend}
    if model == "floating_lookback":
        gap = 0 if rng.random() < 0.2 else abs(log_level())
        return contract | {"extreme": spot * math.exp(-gap if kind == "C" else gap)}
    contract["strike"] = spot * math.exp(log_level())
    if model == "barrier":
        level = spot * math.exp(log_level())
        contract |= {"level": level, "knock": "DU"[int(level > spot)] + "IO"[rng.integers(2)]}
        contract["rebate"] = spot * rng.choice([0, rng.uniform(0, 0.2)])
    if model == "bjerksund_stensland":  # under a steeper carry, S30QCF moves to `american`
        against = (dividend - rate if kind == "C" else rate - dividend) * math.sqrt(expiry)
        contract["vol"] = max(vol, against / 1.25)
    if model == "merton":
        contract["jump_rate"] = spread(rng, 1e-3, 1000) / expiry
        contract["jump_share"] = rng.uniform(0, 0.99)
    return contract


def computed(model: str, contract: Contract) -> dict[str, float]:
    if model != "bjerksund_stensland":
        return getattr(pynag_s30, model)(**contract)
    names = "kind", "strike", "spot", "expiry", "vol", "rate", "dividend"
    return {"price": pynag_s30.s30qcf(*map(contract.get, names)).item()}


def usual_size(greek: str, contract: Contract) -> float:
    """That of a vanilla's Greek near the money."""
    spot, vol, expiry = contract["spot"], contract["vol"], contract["expiry"]
    width = min(vol * math.sqrt(expiry), 1)
    units = {"spot": spot * width, "vol": vol, "expiry": expiry}
    moved = math.prod(units.get(name, width / expiry) for name in GREEKS[greek][1:])
    return 0.4 * spot * width / moved


def errors(model: str, contract: Contract) -> dict[str, float]:
    """A price's, over the larger of spot and strike; a Greek's, over itself or its usual size."""
    got = computed(model, contract)
    right = exact(
        getattr(closed_forms_oracle, model), contract, {name: GREEKS[name] for name in got}
    )
    scales = {name: max(abs(right[name]), usual_size(name, contract)) for name in got}
    scales["price"] = max(contract["spot"], contract.get("strike") or contract["extreme"])
    return {name: np.nan_to_num(abs(got[name] - right[name]), nan=1) / scales[name] for name in got}


def worst(model: str, count: int, seed: int) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
    """The worst price and the worst Greek, each as (error, output, contract)."""
    rng = np.random.default_rng(seed)
    contracts = [draw(model, rng) for _ in range(count)]
    found = [(e, name, each) for each in contracts for name, e in errors(model, each).items()]
    prices, greeks = ([each for each in found if (each[1] == "price") == k] for k in (1, 0))
    return tuple(max(part, key=lambda e: e[0], default=(0, "", {})) for part in (prices, greeks))


def rows(count: int, seed: int) -> Iterator[tuple[bool, str]]:
    """Whether each model is within the limits, and its row of the table."""
    for model in MODELS:
        size = (
            count // 10 if model in ("merton", "bjerksund_stensland") else count
        )  # slow in the oracle
        price, greek = worst(model, size, seed)
        greeks = f"{greek[0]:.1e}, {greek[1]}" if greek[1] else ""
        within = price[0] <= PRICE_LIMIT and greek[0] <= GREEK_LIMIT
        yield within, f"| {model} | {size:,} | {price[0]:.1e} | {greeks} |"
