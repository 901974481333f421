"""The worst difference of each output, between two libraries' answers to the same calls."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._catalogue.routines import Real, Routine
from .library import Answer, Inputs


def worst_differences(
    routine: Routine, calls: Sequence[tuple[Inputs, Answer, Answer]], tolerance: float
) -> dict[str, Any]:
    """Each call is its inputs, our answer and theirs."""
    markets, *sides = zip(*calls, strict=True)
    found = {}
    for name in (*(each.name for each in routine.outputs), "ifail"):
        ours, theirs = (
            np.array([each.outputs.get(name, each.ifail) for each in side]) for side in sides
        )
        is_real = ours.dtype.kind == "f"
        gaps = np.abs(theirs.astype(float) - ours) / (_sizes(ours) if is_real else 1)
        worst = np.unravel_index(np.nan_to_num(gaps, nan=np.inf).argmax(), gaps.shape)
        found[name] = {
            "agrees": bool(gaps[worst] <= (tolerance if is_real else 0)),
            "difference": _for_json(gaps[worst]),
            "ours": _for_json(ours[worst]),
            "theirs": _for_json(theirs[worst]),
            "inputs": _of_one_option(routine, markets[worst[0]], worst[1:]),
        }
    return found


def _sizes(results: NDArray[Any]) -> Any:
    """An output's largest value in each call, so that a Greek is not blamed for crossing zero.

    In a call whose values are all small, such as a knock-out's, a usual call's size stands instead.
    """
    largest = np.abs(results).max(axis=tuple(range(1, results.ndim)), keepdims=True)
    return np.maximum(largest, np.median(largest))


def _of_one_option(routine: Routine, inputs: Inputs, place: Sequence[Any]) -> Inputs:
    along = dict(zip(routine.shape, place, strict=False))
    return {
        each.name: inputs[each.name][along[each.length]]
        if isinstance(each, Real) and each.length in along
        else inputs[each.name]
        for each in routine.inputs
    }


def _for_json(number: Any) -> Any:
    """JSON has no NaN or infinity."""
    return number.item() if math.isfinite(number) else str(number)
