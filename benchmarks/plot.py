"""The time of an option against the size of the call, beside the peers."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

import baselines
import books
import matplotlib.pyplot as plt
import numpy as np
from contest import Side, time_of
from grids import SIGMA, Grid, K, Q, R, S

import pynag_s30

SIZES = [10**power for power in range(8)]
Runs = dict[str, Callable[[], object]]

_numba_loop = baselines.numba_loop("vanilla", greeks=True)


def _grid(size: int) -> Runs:
    m = 10 ** math.ceil(math.log10(size) / 2)
    grid = Grid.ordinary(m, size // m)
    refill, outputs = grid.ours("vanilla")
    return {
        "ours": partial(pynag_s30.s30abf, "C", grid.x, S, grid.t, SIGMA, R, Q),
        "ours with out=": refill,
        "numba loop": partial(_numba_loop, grid.x, S, K, grid.t, SIGMA, R, Q, outputs),
    }


def _book(size: int) -> Runs:
    runs = books.pricers(size)
    return {"ours": runs["price"], **{name: runs[name] for name in ("the formula", "fast-vollib")}}


def _quotes(size: int) -> Runs:
    return dict(zip(("ours", "pyvolr"), books.solvers(size)[:2], strict=True))


def draw(path: Path) -> None:
    panels = {"s30abf, 13 outputs": _grid, "vanilla, price": _book, "implied_vol": _quotes}
    figure, axes = plt.subplots(1, 3, figsize=(11, 3.6), sharey=True, layout="constrained")
    for panel, (title, runs_of) in zip(axes, panels.items(), strict=True):
        times: dict[str, list[float]] = {}
        for size in SIZES:
            for name, run in runs_of(size).items():
                run()
                rounds = [time_of(Side(run, size)) for _ in range(3 if size < SIZES[-1] else 1)]
                times.setdefault(name, []).append(float(np.median(rounds)))
        for name, line in times.items():
            panel.loglog(SIZES, line, "o-" if "ours" in name else "s--", label=name, markersize=4)
        panel.set(title=title, xlabel="options in the call")
        panel.grid(alpha=0.3)
        panel.legend()
    axes[0].set_ylabel("nanoseconds an option")
    figure.savefig(path, dpi=90)
