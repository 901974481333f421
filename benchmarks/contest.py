"""One row of the table: two ways to do the same work, timed in turn."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import wraps

import numpy as np
from numpy.typing import ArrayLike

import pynag_s30

ROUNDS = 21
BATCH_SECONDS = 0.04
LEAST_SECONDS = 1e-4  # calls are timed in runs at least this long
SETTLE_SECONDS = 0.02  # lets the other side's threads stop spinning

HEADER = """\
| Work | Against | Ours, ns | Theirs, ns | Our speed | Our error | Their error |
|---|---|--:|--:|--:|--:|--:|"""


@dataclass(frozen=True)
class Side:
    run: Callable[[], object]
    options: int
    error: float | None = None


@dataclass(frozen=True)
class Contest:
    work: str
    against: str
    ours: Side
    theirs: Side

    def row(self) -> str:
        """Reports the round with the median ratio, so that a noisy machine favours neither."""
        batches = [(time_of(self.ours), time_of(self.theirs)) for _ in range(ROUNDS)]
        ours, theirs = sorted(batches, key=lambda pair: pair[0] / pair[1])[ROUNDS // 2]
        ratio = f"{theirs / ours:.3g}"
        errors = ["" if s.error is None else f"{s.error:.2g}" for s in (self.ours, self.theirs)]
        cells = [self.work, self.against, f"{ours:.1f}", f"{theirs:.1f}", ratio, *errors]
        return f"| {' | '.join(cells)} |"


def on_one_thread(contests: Callable[[], Iterator[Contest]]) -> Callable[[], Iterator[Contest]]:
    """Each contest is timed as it is yielded, so the setting holds while it runs."""

    @wraps(contests)
    def limited() -> Iterator[Contest]:
        pynag_s30.set_num_threads(1)
        yield from contests()
        pynag_s30.set_num_threads(None)

    return limited


def require_agreement(name: str, ours: ArrayLike, theirs: ArrayLike) -> None:
    """Stop unless both sides compute the same numbers, to 1e-9 of each output's largest."""
    for mine, other in zip(ours, theirs, strict=True):
        if not np.max(np.abs(mine - other)) <= 1e-9 * np.max(np.abs(mine)):
            raise SystemExit(f"{name} does not compute the same numbers")


def time_of(side: Side) -> float:
    """The median time of repeated calls, in nanoseconds an option."""
    time.sleep(SETTLE_SECONDS)
    times, calls = [], 1
    deadline = time.perf_counter() + BATCH_SECONDS
    while not times or time.perf_counter() < deadline:
        start = time.perf_counter()
        for _ in range(calls):
            side.run()
        elapsed = time.perf_counter() - start
        times.append(elapsed / calls)
        if elapsed < LEAST_SECONDS:
            times, calls = [], 2 * calls
    return float(np.median(times)) * 1e9 / side.options
