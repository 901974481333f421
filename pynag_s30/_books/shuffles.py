"""Warning of Dask inputs whose rows may pair differently from one run to the next."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from .._errors import warn

# The steps of a data frame's plan that give their rows in the order in which they arrive.
_UNORDERED_STEPS = frozenset({"DiskShuffle", "P2PShuffle", "HashJoinP2P"})


def warn_unless_columns_share_shuffles(columns: Mapping[str, Any]) -> None:
    shuffles = {name: _shuffles_in_column(column) for name, column in columns.items()}
    for first, second in combinations(columns, 2):
        if shuffles[first] != shuffles[second]:
            _warn(first, second, shuffles)
            return


def warn_unless_arrays_share_shuffles(arrays: Mapping[str, Any]) -> None:
    """An array that was persisted or is in memory has lost any record of its shuffle."""
    shuffles = {name: _shuffles_in_array(array) for name, array in arrays.items()}
    for first, second in combinations(arrays, 2):
        if shuffles[first] != shuffles[second] and _pair_rows(arrays[first], arrays[second]):
            _warn(first, second, shuffles)
            return


def _warn(first: str, second: str, shuffles: Mapping[str, frozenset[str]]) -> None:
    if shuffles[first] and shuffles[second]:
        cause = f"{first} and {second} come from separate shuffles, which need not give their rows"
        cause += " in one order"
    else:
        shuffled, other = (first, second) if shuffles[first] else (second, first)
        cause = f"a shuffle may reorder the rows of {shuffled} on each run, and {other} is not"
        cause += " known to share it"
    warn(UserWarning(f"{cause}; pass columns of one frame, and persist that frame if need be"))


def _pair_rows(first: Any, second: Any) -> bool:
    """Whether there is an axis along which neither is broadcast."""
    return any(1 not in each for each in zip(first.shape[::-1], second.shape[::-1], strict=False))


def _shuffles_in_array(array: Any) -> frozenset[str]:
    """In a graph of tasks, each has a barrier."""
    layers = [layer for layer in array.dask.layers.values() if layer.is_materialized()]
    keys = (key[0] if isinstance(key, tuple) else key for layer in layers for key in layer)
    return frozenset(
        key for key in map(str, keys) if key.startswith(("barrier-", "shuffle-barrier-"))
    )


def _shuffles_in_column(column: Any) -> frozenset[str]:
    if not hasattr(column, "expr"):  # before Dask had plans
        return _shuffles_in_array(column)
    steps = column.expr.lower_completely().walk()
    return frozenset(step._name for step in steps if type(step).__name__ in _UNORDERED_STEPS)
