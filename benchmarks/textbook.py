"""Contests on one thread against textbook.c, the quickest code that an expert would write."""

import ctypes
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
from accuracy import closed_forms_oracle
from accuracy.european_oracle import Option, scores
from baselines import Reals
from contest import Contest, Side, on_one_thread, require_agreement
from grids import SCORED_CELLS, SIGMA, Grid, K, Q, R, S, for_c

import pynag_s30

# As in textbook.c.
PRICE, GREEKS, CASH_PRICE, DOWN_AND_OUT_PRICE, CASH_GREEKS, ASSET_GREEKS = range(6)
PEER = "vector textbook"
ROWS, LEVEL = 20_000, 55.0
X, T, VOL = np.random.default_rng(0).uniform([60, 0.05, 0.1], [140, 2, 0.6], (ROWS, 3)).T.copy()
MARKET = {"spot": S, "expiry": T, "vol": VOL, "rate": R, "dividend": Q}

# The peer gets vectors as wide as ours. For AVX2, GCC tunes some processors to use 128-bit calls,
# which would flatter us. With no flags, x86-64 has only SSE2.
_TARGETS = {
    "generic": [],
    "avx2": ["-march=native", "-mno-avx512f", "-mtune=haswell", "-mprefer-vector-width=256"],
    "avx512": ["-march=native"],
}


@cache
def _library() -> ctypes.CDLL:
    """Linking apart keeps -Ofast from setting the whole process to flush subnormals to zero."""
    flags = ["-Ofast", "-fopenmp-simd", "-fPIC", *_TARGETS[pynag_s30.show_config("dicts")["isa"]]]
    source = Path(__file__).resolve().with_suffix(".c")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["gcc", *flags, "-c", source], cwd=folder, check=True)
        link = ["gcc", "-shared", "textbook.o", "-lmvec", "-lm", "-o", "textbook.so"]
        subprocess.run(link, cwd=folder, check=True)
        return ctypes.CDLL(f"{folder}/textbook.so")


def _addresses(outputs: Sequence[Reals]) -> object:
    return (ctypes.c_void_p * len(outputs))(*for_c(*outputs))


def _peer_on_the_book(job: int, outputs: Sequence[Reals]) -> Callable[[], object]:
    """It fills the outputs at once, and again at each call of what it returns."""
    arguments = job, ctypes.c_long(ROWS), *for_c(X, T, VOL, S, R, Q, LEVEL), _addresses(outputs)
    run = partial(_library().book, *arguments)
    run()
    return run


@on_one_thread
def on_grids() -> Iterator[Contest]:
    grid = Grid.ordinary(300, 300)
    sizes = ctypes.c_long(grid.x.size), ctypes.c_long(grid.t.size)
    for payoff, job in (("vanilla", PRICE), ("cash", CASH_PRICE)):
        run, outputs = grid.ours(payoff, greeks=False)
        ours, expected = grid.scored(run, payoff, outputs), np.array(outputs)
        for output in outputs:  # both sides write to the same memory
            output.fill(np.nan)
        arguments = job, *sizes, *for_c(grid.x, grid.t, S, SIGMA, R, Q), _addresses(outputs)
        peer = partial(_library().grid, *arguments)
        peer()
        theirs = [output * (K if payoff == "cash" else 1) for output in outputs]  # it pays 1
        require_agreement(PEER, expected, theirs)
        yield Contest(f"{payoff}, price, {grid}", PEER, ours, grid.scored(peer, payoff, theirs))


@on_one_thread
def from_fortran() -> Iterator[Contest]:
    routines = ("S30ABF", "vanilla", GREEKS), ("S30CBF", "cash", CASH_GREEKS)
    for routine, payoff, job in (*routines, ("S30CDF", "asset", ASSET_GREEKS)):
        for m, n in ((3, 2), (10, 4), (300, 300)):
            grid, calls = Grid.ordinary(m, n), 1 + 10_000 // (m * n)
            run, outputs = grid.from_fortran(routine, calls)
            ours, expected = grid.scored(run, payoff, outputs), outputs.copy()
            outputs.fill(np.nan)
            numbers = ctypes.c_long(calls), job, ctypes.c_long(m), ctypes.c_long(n)
            arguments = *numbers, *for_c(grid.x, grid.t, S, SIGMA, R, Q), _addresses(outputs)
            peer = partial(_library().grid_often, *arguments)
            peer()
            theirs = outputs * (K if payoff == "cash" else 1)
            require_agreement(PEER, expected, theirs)
            sides = ours, grid.scored(peer, payoff, theirs)
            repeated = (replace(each, options=calls * m * n) for each in sides)
            yield Contest(f"{routine} from Fortran, {grid}", PEER, *repeated)


def _vanilla_score(outputs: Sequence[Reals]) -> float:
    return max(
        max(scores(Option("vanilla", "C", X[i], S, 1.0, T[i], VOL[i], R, Q), row))
        for i, row in enumerate(np.transpose(outputs)[:SCORED_CELLS])
    )


def _barrier_error(prices: Reals) -> float:
    """The worst relative error."""
    fixed = {"kind": "C", "knock": "DO", "level": LEVEL, "rebate": 0, **MARKET}
    right = [
        closed_forms_oracle.exact(
            closed_forms_oracle.barrier,
            fixed | {"strike": X[i], "expiry": T[i], "vol": VOL[i]},
            {"price": (1,)},
        )["price"]
        for i in range(SCORED_CELLS)
    ]
    return np.max(np.abs(prices[:SCORED_CELLS] / right - 1))


@on_one_thread
def on_books() -> Iterator[Contest]:
    for what, job, outputs in (("price", PRICE, ["price"]), ("13 outputs", GREEKS, None)):
        run = partial(pynag_s30.vanilla, "C", strike=X, **MARKET, outputs=outputs)
        ours = list(run().values())
        theirs = list(run().values())  # as well placed in memory as ours
        for output in theirs:
            output.fill(np.nan)
        peer = _peer_on_the_book(job, theirs)
        require_agreement(PEER, ours, theirs)
        sides = Side(run, ROWS, _vanilla_score(ours)), Side(peer, ROWS, _vanilla_score(theirs))
        yield Contest(f"`vanilla`, {what}, {ROWS:,} rows", PEER, *sides)

    barrier = partial(pynag_s30.barrier, "C", knock="DO", strike=X, level=LEVEL, **MARKET)
    run, prices = partial(barrier, outputs=["price"]), np.full(ROWS, np.nan)
    peer = _peer_on_the_book(DOWN_AND_OUT_PRICE, [prices])
    require_agreement(PEER, run().values(), [prices])
    sides = (
        Side(run, ROWS, _barrier_error(run()["price"])),
        Side(peer, ROWS, _barrier_error(prices)),
    )
    yield Contest(f"`barrier`, price of a down-and-out call, {ROWS:,} rows", PEER, *sides)

    lookback = partial(pynag_s30.floating_lookback, "C", extreme=np.minimum(X, S), **MARKET)
    for name, run in (("barrier", barrier), ("floating_lookback", lookback)):
        sides = Side(run, ROWS), Side(peer, ROWS)
        yield Contest(f"`{name}`, 13 outputs", f"{PEER}, barrier price", *sides)
