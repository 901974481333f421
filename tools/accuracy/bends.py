"""The errors of vanna and vomma in the books that find them by a bump, on seeded contracts."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import pynag_s30

from . import (
    american,
    american_oracle,
    asian_oracle,
    curves,
    dividends,
    dividends_oracle,
    events_oracle,
    real_terms,
    traded,
)
from .american_oracle import Reals
from .closed_forms import Contract
from .memory import remembered

LIMIT = 1e-2
BENDS = ("vanna", "vomma")
SUITES = (
    *("Americans", "Americans, with dividends", "vanillas, with dividends"),
    *("Asian, even fixings", "double barrier", "touch"),
    *real_terms.SUITES,
)

_LEAST_WIDTH = 0.02

# The steps of a quartic in the volatility. A curve's may have no room to fall.
_STEP, _CENTRAL, _UPWARD = 0.015, np.arange(-2, 3), np.arange(7)


def draw(suite: str, rng: np.random.Generator) -> tuple[str, Contract]:
    """An American is drawn again if it is near its exercise boundary, where both Greeks jump.

    So it is if its width is too small for the oracle's grid.
    """
    if suite in real_terms.SUITES:
        book, contract = real_terms.draw(suite, rng)
    elif suite in traded.SUITES:
        book, contract = traded.SUITES[suite], traded.draw(suite, rng)
    elif suite == "Americans":
        book, contract = "american", american.draw("market", rng)
    else:
        book = "american" if suite.startswith("Americans") else "vanilla"
        contract = dividends.draw("European", rng)
    if book == "american":
        deeper = (1 if contract["kind"] == "C" else -1) * _width(contract) / 4
        moved = contract | {"spot": contract["spot"] * math.exp(deeper)}
        if abs(pynag_s30.american(**moved, outputs=["delta"])["delta"]) > 0.99:
            return draw(suite, rng)
        if _width(contract) < _LEAST_WIDTH:
            return draw(suite, rng)
    return book, contract


def _width(contract: Contract) -> float:
    return math.sqrt(curves.totals(contract, contract["expiry"])[0])


def _prices(book: str, contracts: list[Contract], spots: Reals) -> Any:
    """A row for each contract."""
    if book == "arithmetic_asian":
        return [asian_oracle.prices(traded.with_listed_fixings(each), spots) for each in contracts]
    if book != "american":
        return [events_oracle.prices(book, each, spots) for each in contracts]
    if {"cash_dividends", "curves"} & set(contracts[0]):
        return dividends_oracle.prices(contracts, spots)
    return [
        [american_oracle.exact(each | {"spot": spot}, greeks=False)["price"] for spot in spots]
        for each in contracts
    ]


@remembered
def exact(book: str, contract: Contract) -> dict[str, float]:
    """They are differences of the oracle's price."""
    spot, width = contract["spot"], _width(contract)
    by_vol, by_spot = _STEP * width / math.sqrt(contract["expiry"]), 1e-3 * spot * min(width, 1)
    knots = [0, *curves.knots_before(contract, contract["expiry"]), contract["expiry"]]
    lowered = curves.totals(curves.shifted(contract, "vol", -4 * by_vol), knots)[0]
    shifts = by_vol * (_CENTRAL if (np.diff(lowered) > 0).all() else _UPWARD)
    moved = [curves.shifted(contract, "vol", each) for each in shifts]
    prices = _prices(book, moved, spot + by_spot * np.arange(-1, 2))
    _, slopes, halves, *_ = np.polynomial.polynomial.polyfit(shifts, np.array(prices), 4)
    return {"vanna": float(slopes[2] - slopes[0]) / (2 * by_spot), "vomma": 2 * float(halves[1])}


def errors(book: str, contract: Contract) -> dict[str, float]:
    got, right = getattr(pynag_s30, book)(**contract, outputs=BENDS), exact(book, contract)
    sizes = real_terms.usual_sizes(book, contract, right)
    return {name: abs(got[name] - right[name]) / sizes[name] for name in BENDS}


def worst(suite: str, count: int, seed: int) -> list[float]:
    rng = np.random.default_rng([seed, SUITES.index(suite)])
    found = [errors(*draw(suite, rng)) for _ in range(count)]
    return [np.max([each[name] for each in found]) for name in BENDS]


def rows(count: int, seed: int) -> Iterator[tuple[bool, str]]:
    for suite in SUITES:
        found = worst(suite, count // 250, seed)
        figures = " | ".join(f"{each:.1e}" for each in found)
        yield all(np.less_equal(found, LIMIT)), f"| {suite} | {count // 250:,} | {figures} |"
