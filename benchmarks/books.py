"""Contests on books of contracts, against the packages that users would otherwise install."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import fast_vollib
import numpy as np
import pandas as pd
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


def pricers(rows: int, wrap: Callable[[Any], Any] = np.asarray) -> dict[str, Callable[[], Any]]:
    kind, vol, market = columns(rows)
    kind, vol, s, x, t, r, q = map(wrap, (kind, vol, *market.values()))

    def ours(outputs: list[str] | None = None) -> dict[str, Reals]:
        return pynag_s30.vanilla(
            kind, spot=s, strike=x, expiry=t, vol=vol, rate=r, dividend=q, outputs=outputs
        )

    return {
        "price": partial(ours, ["price"]),
        "13 outputs": ours,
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
    sizes = [("price", 10**power, np.asarray) for power in range(1, 7)]
    for what, rows, wrap in [
        *sizes,
        ("13 outputs", 100, np.asarray),
        ("13 outputs", 1000, pd.Series),
    ]:
        runs = pricers(rows, wrap)
        require_agreement("NumPy", [runs[what]()["price"]], [runs["the formula"]()])
        work = f"`vanilla`, {what}, {rows:,} rows{' of pandas' * (wrap is pd.Series)}"
        yield Contest(work, "the formula", Side(runs[what], rows), Side(runs["the formula"], rows))


@on_one_thread
def spoilt_rows() -> Iterator[Contest]:
    rows = 10_000
    kind, vol, market = columns(rows)
    price = pynag_s30.vanilla(kind, vol=vol, **market)["price"]
    chance = np.random.default_rng(1).random(rows)
    greeks = partial(pynag_s30.vanilla, kind, vol=vol, **market)
    prices = partial(greeks, outputs=["price"])
    quotes = partial(pynag_s30.implied_vol, kind, price=price, **market)
    expired = {"expiry": np.where(chance < 0.1, 0, market["expiry"])}
    missing = {"vol": np.where(chance < 0.3, np.nan, vol)}
    for work, clean, changes in [
        ("prices, 10% expired", prices, expired),
        ("rows of 13 outputs, 10% expired", greeks, expired),
        ("prices, 30% missing", prices, missing),
        ("rows of 13 outputs, 30% missing", greeks, missing),
        ("quotes, 20% zeros", quotes, {"price": np.where(chance < 0.2, 0, price)}),
    ]:
        sides = Side(partial(clean, **changes), rows), Side(clean, rows)
        yield Contest(f"{rows:,} {work}", "a clean book", *sides, as_time=True)


@on_one_thread
def expired_exotics() -> Iterator[Contest]:
    rows = 10_000
    kind, vol, market = columns(rows)
    spot, strike = market["spot"], market.pop("strike")
    expiry = np.where(np.random.default_rng(1).random(rows) < 0.1, 0, market["expiry"])
    extreme = np.where(kind == "c", 0.9, 1.1) * spot
    for book, terms in [
        (pynag_s30.barrier, {"strike": strike, "knock": "DO", "level": 75}),
        (pynag_s30.floating_lookback, {"extreme": extreme}),
        (pynag_s30.merton, {"strike": strike, "jump_rate": 3, "jump_share": 0.4}),
    ]:
        clean = partial(book, kind, vol=vol, **market, **terms, outputs=["price"])
        sides = Side(partial(clean, expiry=expiry), rows), Side(clean, rows)
        work = f"`{book.__name__}`, {rows:,} prices, 10% expired"
        yield Contest(work, "a clean book", *sides, as_time=True)


def scored(run: Callable[[], object], results: Mapping[str, Reals]) -> Side:
    """`results` holds the first outputs, in our order."""
    worst = 0.0
    for i in range(SCORED_ROWS):
        option = Option("vanilla", KIND[i].upper(), X[i], S[i], 1.0, T[i], VOL[i], R[i], Q[i])
        worst = max(worst, *scores(option, [column[i] for column in results.values()]))
    return Side(run, ROWS, worst)


def quantlib_prices() -> list[float]:
    sides = np.where(KIND == "c", QuantLib.Option.Call, QuantLib.Option.Put)
    columns = sides, X, S * np.exp((R - Q) * T), VOL * np.sqrt(T), np.exp(-R * T)
    return list(map(QuantLib.blackFormula, *(column.tolist() for column in columns)))


def pricing() -> Iterator[Contest]:
    our_price, our_all, _, their_price = pricers(ROWS).values()
    arguments = KIND, S, X, T, R, VOL, Q

    def their_all() -> tuple[Reals, dict[str, Reals]]:
        return their_price(), fast_vollib.get_all_greeks(
            *arguments, model="black_scholes_merton", backend="numba", return_as="dict"
        )

    ours = scored(our_price, our_price())
    for name, run in (("fast-vollib", their_price), ("QuantLib", quantlib_prices)):
        prices = {"price": np.ravel(run())}
        require_agreement(name, our_price().values(), prices.values())
        yield Contest(f"{ROWS:,} contracts, price", name, ours, scored(run, prices))

    price, greeks = their_all()
    per_unit = {"delta": 1, "gamma": 1, "vega": 100, "theta": 365, "rho": 100}
    theirs = {"price": np.ravel(price)} | {name: greeks[name] * per_unit[name] for name in per_unit}
    require_agreement("fast-vollib", list(our_all().values())[:6], theirs.values())
    sides = scored(our_all, our_all()), scored(their_all, theirs)
    yield Contest(f"{ROWS:,} contracts, 13 outputs", "fast-vollib, 6 outputs", *sides)


def implying() -> Iterator[Contest]:
    for rows in (10, 1000, ROWS):
        ours, theirs, vol = solvers(rows)
        require_agreement("pyvolr", [ours()], [theirs()])
        sides = (Side(run, rows, np.max(np.abs(run() / vol - 1))) for run in (ours, theirs))
        yield Contest(f"`implied_vol`, {rows:,} rows", "pyvolr", *sides)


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
    yield Contest("one contract, 13 outputs", "QuantLib, price", *sides, as_time=True)
