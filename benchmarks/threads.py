"""Contests between all threads and one, at the sizes where threading starts."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial

from contest import Contest, Side
from grids import Grid

import pynag_s30


def with_threads(threads: int | None, run: Callable[[], object]) -> None:
    pynag_s30.set_num_threads(threads)
    run()
    pynag_s30.set_num_threads(None)


def small_calls() -> Iterator[Contest]:
    for size, greeks, idle in [(90, True, 0), (156, False, 0), (90, True, 0.03), (578, True, 0.03)]:
        grid = Grid.ordinary(size, size)
        run = grid.ours("asset", greeks)[0]
        ours, theirs = (
            Side(partial(with_threads, threads, run), size * size, idle_seconds=idle)
            for threads in (None, 1)
        )
        work = (
            f"asset, {'13 outputs' if greeks else 'price'}, {grid}{', after idling' * bool(idle)}"
        )
        yield Contest(work, "ours on one thread", ours, theirs, as_time=True)


def beside_a_busy_core() -> Iterator[Contest]:
    """Stalls are rare and long, so each side is timed over a long run."""
    run = Grid.ordinary(100, 100).ours("vanilla")[0]
    ours, theirs = (
        Side(partial(with_threads, threads, run), 100 * 100, least_seconds=0.1)
        for threads in (None, 1)
    )
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as rival:
        try:
            work = "vanilla, 13 outputs, 100 x 100, beside a busy process"
            yield Contest(work, "ours on one thread", ours, theirs, as_time=True)
        finally:
            rival.kill()
