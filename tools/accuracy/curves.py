"""A contract's market as it changes with time, for the oracles."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .american_oracle import Reals

QUOTES = {"vol": 2, "rate": 1, "dividend": 1}  # and the power of each that adds up over time


def knots_before(contract: Mapping[str, Any], end: float) -> list[float]:
    return [time for time in contract.get("curves", {"time": []})["time"][:-1] if time < end]


def totals(contract: Mapping[str, Any], times: Any) -> Reals:
    """The variance, and the integrals of the rate and of the yield, from today to these times."""
    curves, times = contract.get("curves", {"time": [1.0]}), np.asarray(times, float)
    knots, found = np.r_[0, curves["time"]], []
    for name, power in QUOTES.items():
        quotes = curves[name] if name in curves else contract.get(name, 0)
        built_up = np.r_[0, np.power(quotes, power) * knots[1:]]
        slope = (built_up[-1] - built_up[-2]) / (knots[-1] - knots[-2])
        found.append(np.interp(times, knots, built_up) + slope * np.maximum(times - knots[-1], 0))
    return np.array(found)


def shifted(contract: Mapping[str, Any], name: str, step: float) -> dict[str, Any]:
    """With this quote moved, at every knot."""
    if name not in contract.get("curves", {}):
        return {**contract, name: contract.get(name, 0) + step}
    return {
        **contract,
        "curves": contract["curves"] | {name: np.add(contract["curves"][name], step)},
    }


def earlier(contract: Mapping[str, Any], step: float) -> dict[str, Any]:
    """The same contract and forwards, this much time ago. A window that is open stays so."""
    names = {"expiry", "first_observation", "last_observation", "observation_times"}
    names |= {"first_fixing", "fixing_times"}
    moved = {name: np.add(contract[name], step) for name in names & set(contract)}
    if "cash_dividends" in contract:
        moved["cash_dividends"] = [(time + step, cash) for time, cash in contract["cash_dividends"]]
    if curves := contract.get("curves"):
        times = np.array(curves["time"])
        built_up = totals(contract, times)
        built_up += built_up[:, :1] * step / times[0]
        quotes = zip(QUOTES.items(), built_up / (times + step), strict=True)
        moved["curves"] = {"time": times + step} | {
            name: each ** (1 / power) for (name, power), each in quotes if name in curves
        }
    return {**contract, **moved}
