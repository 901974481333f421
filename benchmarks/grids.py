"""Contests on strike by expiry grids."""

import ctypes
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import baselines
import numpy as np
from accuracy.european import GRID
from accuracy.european_oracle import PAYOFFS, Option, scores
from baselines import Reals
from contest import Contest, Side, require_agreement

import pynag_s30

S, K, SIGMA, R, Q = 100.0, 10.0, 0.25, 0.04, 0.01
PRICE_ONLY = {"vanilla": pynag_s30.s30aaf, "cash": pynag_s30.s30caf, "asset": pynag_s30.s30ccf}
SCORED_CELLS = 200
IN_FORTRAN = "libm", "S30ABF", "S30CBF", "S30CDF"  # as native.f90 numbers them


@dataclass(frozen=True)
class Grid:
    x: Reals
    t: Reals

    @classmethod
    def ordinary(cls, m: int, n: int) -> "Grid":
        return cls(np.linspace(60, 140, m), np.linspace(0.05, 2, n))

    def __str__(self) -> str:
        return f"{self.x.size:,} x {self.t.size:,}"

    def side(self, run: Callable[[], object], error: float | None = None) -> Side:
        return Side(run, self.x.size * self.t.size, error)

    def scored(self, run: Callable[[], object], payoff: str, outputs: Sequence[Reals]) -> Side:
        rng = np.random.default_rng(0)
        worst = 0.0
        for i, j in rng.integers((self.x.size, self.t.size), size=(SCORED_CELLS, 2)):
            option = Option(payoff, "C", self.x[i], S, K, self.t[j], SIGMA, R, Q)
            worst = max(worst, *scores(option, [output[i, j] for output in outputs]))
        return self.side(run, worst)

    def ours(self, payoff: str, greeks: bool = True) -> tuple[Callable[[], object], tuple]:
        """A call that refills its outputs, and those outputs."""
        amounts = (S, K) if payoff == "cash" else (S,)
        routine = (GRID if greeks else PRICE_ONLY)[payoff]
        call = partial(routine, "C", self.x, *amounts, self.t, SIGMA, R, Q)
        out = call()
        return partial(call, out=out), tuple(out) if greeks else (out,)

    def from_fortran(self, contender: str, calls: int) -> tuple[Callable[[], object], Reals]:
        """Likewise for so many calls in a row, on one thread. There are 13 outputs."""
        out = np.full((self.x.size, self.t.size, 13), np.nan, order="F")
        arguments = *out.shape[:2], *for_c(self.x, S, K, self.t, SIGMA, R, Q, out)
        run = partial(native().call_often, IN_FORTRAN.index(contender), calls, *arguments)
        run()
        return run, np.moveaxis(out, 2, 0)


def against_numba(payoff: str, grid: Grid, greeks: bool) -> Contest:
    run, outputs = grid.ours(payoff, greeks)
    ours, expected = grid.scored(run, payoff, outputs), np.array(outputs)
    for output in outputs:  # both sides write to the same memory
        output.fill(np.nan)
    loop = partial(baselines.numba_loop(payoff, greeks), grid.x, S, K, grid.t, SIGMA, R, Q, outputs)
    loop()
    require_agreement("numba", expected, outputs)
    work = f"{payoff}, {'13 outputs' if greeks else 'price'}, {grid}"
    return Contest(work, "numba loop", ours, grid.scored(loop, payoff, outputs))


def against_loops() -> Iterator[Contest]:
    small, large = Grid.ordinary(100, 100), Grid.ordinary(1000, 1000)
    for grid, greeks in ((small, True), (large, True), (large, False)):
        for payoff in PAYOFFS:
            yield against_numba(payoff, grid, greeks)


def against_fortran() -> Iterator[Contest]:
    for m, n in ((1, 1), (10, 4), (40, 8), (100, 100), (1000, 1000)):
        grid, calls = Grid.ordinary(m, n), 1 + 10_000 // (m * n)
        sides, results = [], []
        for contender in ("S30ABF", "libm"):
            run, outputs = grid.from_fortran(contender, calls)
            results.append(outputs)
            sides.append(replace(grid.scored(run, "vanilla", outputs), options=calls * m * n))
        require_agreement("the libm loop", *results)
        yield Contest(f"S30ABF from Fortran, one thread, {grid}", "loop on libm", *sides)


def against_ourselves() -> Iterator[Contest]:
    square = Grid.ordinary(1000, 1000)
    wild = Grid(np.geomspace(1e-60, 1e-40, 300), square.t[:300])
    for grid, note in (Grid.ordinary(1, 10**6), ""), (wild, ", wide path"):
        sides = (each.side(each.ours("vanilla")[0]) for each in (grid, square))
        yield Contest(f"vanilla, 13 outputs, {grid}{note}", f"our {square}", *sides)


@cache
def native() -> ctypes.CDLL:
    """The contenders that are written in Fortran."""
    config = [Path(sys.executable).with_name("pynag-s30-config"), "--fflags", "--libs"]
    flags = subprocess.check_output(config, text=True).split()
    here = Path(__file__).resolve().parent
    sources = [here / f"{name}.f90" for name in ("libm", "native")]
    with tempfile.TemporaryDirectory() as folder:
        command = ["gfortran", "-O3", "-fopenmp", "-shared", "-fPIC", "-o", "native.so"]
        subprocess.run([*command, *sources, *flags], cwd=folder, check=True)
        return ctypes.CDLL(f"{folder}/native.so")


def for_c(*arguments: float | Reals) -> list[object]:
    return [
        ctypes.c_double(each) if isinstance(each, float) else each.ctypes.data_as(ctypes.c_void_p)
        for each in arguments
    ]
