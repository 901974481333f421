"""Contests on books of contracts, against the packages that users would otherwise install."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import fast_vollib
import numpy as np
import pyvolr
import QuantLib
from accuracy.european_oracle import Option, scores
from baselines import Reals, formula
from contest import Contest, Side, on_one_thread, require_agreement
from grids import for_c, native

import pynag_s30

ROWS = 200_000
SCORED_ROWS = 200


def columns(rows: int) -> tuple[Any, Reals, dict[str, Reals]]:
    """The kinds, the volatilities and the rest of a book in which every input varies."""
    rng = np.random.default_rng(0)
    kind, vol = rng.choice(["c", "p"], rows), rng.uniform(0.1, 0.6, rows)
    ranges = {
        "spot": (80, 120),
        "strike": (70, 130),
        "expiry": (0.05, 2),
        "rate": (0, 0.05),
        "dividend": (0, 0.03),
    }
    return kind, vol, {name: rng.uniform(*ends, rows) for name, ends in ranges.items()}


KIND, VOL, MARKET = columns(ROWS)
S, X, T, R, Q = MARKET.values()


def pricers(rows: int) -> dict[str, Callable[[], Any]]:
    kind, vol, market = columns(rows)
    s, x, t, r, q = market.values()
    return {
        "price": partial(pynag_s30.vanilla, kind, vol=vol, **market, outputs=["price"]),
        "the formula": partial(formula, x, s, t, vol, r, q, kind),
        "fast-vollib": partial(
            fast_vollib.fast_black_scholes_merton,
            *(kind, s, x, t, r, vol, q),
            backend="numba",
            return_as="numpy",
        ),
    }


def solvers(rows: int) -> tuple[Callable[[], Reals], Callable[[], Reals], Reals]:
    """Ours, pyvolr, and the answer. The quotes are out of the money, so well determined."""
    _, vol, market = columns(rows)
    s, x, t, r, q = market.values()
    kind = np.where(s * np.exp((r - q) * t) < x, "c", "p")
    price = pynag_s30.vanilla(kind, vol=vol, **market)["price"]

    def ours() -> Reals:
        return pynag_s30.implied_vol(
            kind, price=price, spot=s, strike=x, expiry=t, rate=r, dividend=q
        )["vol"]

    return ours, partial(pyvolr.bs.implied_vol, price, kind, S=s, K=x, T=t, r=r, q=q), vol


def against_the_formula() -> Iterator[Contest]:
    for rows in (10, 1000, 10**6):
        ours, theirs, _ = pricers(rows).values()
        require_agreement("NumPy", [ours()["price"]], [theirs()])
        sides = Side(ours, rows), Side(theirs, rows)
        yield Contest(f"`vanilla`, price, {rows:,} rows", "the formula", *sides)


@on_one_thread
def spoilt_rows() -> Iterator[Contest]:
    rows = 10_000
    kind, vol, market = columns(rows)
    strike, chance = market.pop("strike"), np.random.default_rng(1).random(rows)
    expired = "10% expired", {"expiry": np.where(chance < 0.1, 0, market["expiry"])}
    missing = "30% missing", {"vol": np.where(chance < 0.3, np.nan, vol)}
    extreme = np.where(kind == "c", 0.9, 1.1) * market["spot"]
    for book, terms, (work, changes) in [
        (pynag_s30.vanilla, {"strike": strike}, missing),
        (pynag_s30.vanilla, {"strike": strike}, expired),
        (pynag_s30.barrier, {"strike": strike, "knock": "DO", "level": 75}, expired),
        (pynag_s30.floating_lookback, {"extreme": extreme}, expired),
        (pynag_s30.merton, {"strike": strike, "jump_rate": 3, "jump_share": 0.4}, expired),
    ]:
        clean = partial(book, kind, vol=vol, **market, **terms, outputs=["price"])
        sides = Side(partial(clean, **changes), rows), Side(clean, rows)
        yield Contest(f"`{book.__name__}`, {rows:,} prices, {work}", "a clean book", *sides)


def scored(run: Callable[[], object], prices: Reals) -> Side:
    worst = 0.0
    for i in range(SCORED_ROWS):
        option = Option("vanilla", KIND[i].upper(), X[i], S[i], 1.0, T[i], VOL[i], R[i], Q[i])
        worst = max(worst, *scores(option, [prices[i]]))
    return Side(run, ROWS, worst)


def quantlib_prices() -> list[float]:
    sides = np.where(KIND == "c", QuantLib.Option.Call, QuantLib.Option.Put)
    columns = sides, X, S * np.exp((R - Q) * T), VOL * np.sqrt(T), np.exp(-R * T)
    return list(map(QuantLib.blackFormula, *(column.tolist() for column in columns)))


def pricing() -> Iterator[Contest]:
    runs = pricers(ROWS)
    ours = runs["price"]
    for name, theirs in ("fast-vollib", runs["fast-vollib"]), ("QuantLib", quantlib_prices):
        require_agreement(name, [ours()["price"]], [np.ravel(theirs())])
        sides = scored(ours, ours()["price"]), scored(theirs, np.ravel(theirs()))
        yield Contest(f"`vanilla`, price, {ROWS:,} rows", name, *sides)


def implying() -> Iterator[Contest]:
    ours, theirs, vol = solvers(ROWS)
    require_agreement("pyvolr", [ours()], [theirs()])
    sides = (Side(run, ROWS, np.max(np.abs(run() / vol - 1))) for run in (ours, theirs))
    yield Contest(f"`implied_vol`, {ROWS:,} rows", "pyvolr", *sides)


def from_fortran() -> Iterator[Contest]:
    rows, calls = 1000, 20
    kind, out = np.char.upper(KIND[:rows]), np.empty((13, rows))
    market = {
        "spot": 100.0,
        "strike": X[:rows],
        "expiry": T[:rows],
        "vol": VOL[:rows],
        "rate": 0.04,
    }
    arguments = for_c(kind.astype("S1"), X, T, VOL, 100.0, 0.04, out)
    for count, outputs, work in (1, ["price"], "price"), (13, None, "13 outputs"):
        fortran = partial(native().call_a_book, calls, rows, count, *arguments)
        python = partial(pynag_s30.vanilla, kind, outputs=outputs, **market)
        fortran()
        require_agreement("Fortran", list(python().values()), out[:count])
        sides = Side(fortran, calls * rows), Side(python, rows)
        yield Contest(f"`vanilla` from Fortran, 1,000 rows, {work}", "from Python", *sides)


def one_contract() -> Iterator[Contest]:
    calls = 200
    call, forward, width, discount = (
        QuantLib.Option.Call,
        100 * math.exp(0.04),
        0.25,
        math.exp(-0.04),
    )

    def ours() -> float:
        for _ in range(calls):
            result = pynag_s30.vanilla(
                "C", spot=100.0, strike=95.0, expiry=1.0, vol=0.25, rate=0.04
            )
        return result["price"]

    def theirs() -> float:
        for _ in range(calls):
            price = QuantLib.blackFormula(call, 95.0, forward, width, discount)
        return price

    require_agreement("QuantLib", [ours()], [theirs()])
    sides = Side(ours, calls), Side(theirs, calls)
    yield Contest("one contract, 13 outputs", "QuantLib, price", *sides)
