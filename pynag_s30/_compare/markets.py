"""Seeded inputs such as a market has, which obey a routine's constraints."""

from typing import Any

import numpy as np

from .._catalogue.routines import Integer, Leading, Letters, Real, Routine, Size
from .._products.vanilla import vanilla
from .library import Inputs

# By the model's input that an argument feeds, or else by its own name. Within these, S30QCF is
# always the plain approximation.
_RANGES = {
    **dict.fromkeys(("spot", "forward"), (80, 120)),
    **dict.fromkeys(("rate", "dividend"), (0, 0.08)),
    **dict.fromkeys(("variance", "mean_variance"), (0.02, 0.2)),
    **dict.fromkeys(("correlation", "rhos"), (-0.9, 0.3)),
    **dict.fromkeys(("reversion", "lambdas", "jump_rate"), (0.5, 4)),
    **dict.fromkeys(("vol_of_vol", "alphas", "lengths", "jump_share"), (0.2, 0.8)),
    **dict.fromkeys(("vol", "levels"), (0.1, 0.6)),
    **dict.fromkeys(("aversion", "discount"), (0.7, 1)),
    **dict.fromkeys(("payout", "rebate"), (1, 5)),
    "strike": (60, 140),
    "expiry": (0.05, 2),
    "b": (-0.05, 0.08),
    # These are drawn as a share of the spot, and then put on the side where they must lie.
    **dict.fromkeys(("extreme", "level"), (0.01, 0.3)),
    "price": (0.1, 0.6),  # as a volatility
}
_PIECES = 3


def market(routine: Routine, seed: int, m: int, n: int) -> Inputs:
    """A routine that takes a list of contracts gets m n of them."""
    rng = np.random.default_rng(seed)
    sizes = {"m": m, "n": m * n if routine.as_book else n, "numts": _PIECES}
    drawn: dict[str, Any] = {}
    for each in routine.arguments:
        if isinstance(each, Letters):
            drawn[each.name] = rng.choice([option.letters for option in each.choice.options])
        elif isinstance(each, Real):
            low, high = _RANGES[each.feeds or each.name]
            drawn[each.name] = np.round(rng.uniform(low, high, sizes.get(each.length)), 4)
        elif isinstance(each, Size):
            drawn[each.name] = sizes[each.name]
        elif isinstance(each, Integer):
            drawn[each.name] = m + 1 if isinstance(each, Leading) else 1

    if "sm" in drawn:
        drawn["sm"] = _beside(drawn["s"], drawn["sm"], is_below=drawn["calput"] == "C")
    if "h" in drawn:
        drawn["h"] = _beside(drawn["s"], drawn["h"], is_below=drawn["type"].startswith("D"))
    if routine.as_book:
        drawn |= _quotes(drawn, rng)
    return {name: np.asarray(value).tolist() for name, value in drawn.items()}


def _beside(spot: float, share: Any, is_below: bool) -> Any:
    return np.round(spot * (1 - share if is_below else 1 + share), 4)


def _quotes(drawn: Inputs, rng: np.random.Generator) -> dict[str, Any]:
    """Near enough to the money for each price to determine its volatility."""
    vol, spot, expiry = drawn["p"], drawn["s0"], drawn["t"]
    strike = np.round(spot * np.exp(rng.uniform(-1.5, 1.5, vol.size) * vol * np.sqrt(expiry)), 4)
    book = vanilla(
        drawn["calput"], spot=spot, strike=strike, expiry=expiry, vol=vol, rate=drawn["r"]
    )
    return {"k": strike, "p": book["price"].round(6)}


def changed(inputs: Inputs, changes: Inputs) -> Inputs:
    """A change to an array sets all of its elements."""
    return {
        name: [changes[name]] * len(old)
        if name in changes and isinstance(old, list)
        else changes.get(name, old)
        for name, old in inputs.items()
    }
