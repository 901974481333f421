"""Our speed over another library's, with the two timed in turn in one process."""

import timeit

import numpy as np

from .._catalogue.index import ROUTINES
from .._catalogue.routines import Routine
from .library import Library, ours
from .markets import changed, market

_ROUNDS, _SECONDS_A_ROUND = 7, 0.003
_SLOW_SECONDS = 0.2  # such a call is timed once, so that it is not taken to hang


def sizes(routine: Routine) -> list[tuple[int, int]]:
    """A small call and a large one, as strikes by expiries."""
    pairs = [(10, 4), (50, 20) if routine.model.integrates else (300, 300)]
    return pairs if len(routine.shape) == 2 else [(m * n, 1) for m, n in pairs]


def speed_ratio(name: str, size: tuple[int, int], theirs: Library) -> float:
    """ctypes takes longer than a small call. So the time of a call that we refuse is taken off."""
    inputs, own = market(ROUTINES[name], 0, *size), ours()
    calls = [
        own.prepare(name, inputs),
        theirs.prepare(name, inputs),
        own.prepare(name, changed(inputs, {"calput": "X"})),
    ]
    timers = [timeit.Timer(call.run) for call in calls]
    for timer in timers:
        timer.timeit(1)  # the first call may start threads, or check a licence
    rough_times = [timer.timeit(1) for timer in timers]
    counts = [1 + int(_SECONDS_A_ROUND / each) for each in rough_times]
    rounds = [
        [timer.timeit(count) / count for timer, count in zip(timers, counts, strict=True)]
        for _ in range(_ROUNDS if max(rough_times) < _SLOW_SECONDS else 0)
    ]
    our_time, their_time, overhead = np.min([rough_times, *rounds], axis=0)
    least = overhead / 50  # which is about as small a gap as can be told
    return float(max(their_time - overhead, least) / max(our_time - overhead, least))
