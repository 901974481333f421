"""Refusing labelled inputs whose rows would pair by position, though their labels disagree."""

import sys
from collections.abc import Iterator, Mapping
from typing import Any

from ._foreign import is_from

_BY_POSITION = "align them, or pass .to_numpy() to pair them by position"
_SCALARS = frozenset({float, int, str})


def check_pairing(inputs: Mapping[str, Any], broadcast_by_name: bool = False) -> None:
    """An input may be a Series or a DataArray, or hold them in a list, as `[bid, ask]` does.

    Even where the caller will `broadcast_by_name`, it cannot do so inside a list.
    """
    found = dict(each for name, value in inputs.items() for each in _containers(name, value))
    if len(found) < 2:
        return
    series = {name: each for name, each in found.items() if is_from(each, "pandas", "Series")}
    arrays = {name: each for name, each in found.items() if name not in series}
    _check_indexes(series)
    _check_coordinates(arrays)
    _check_series_against_coordinates(series, arrays)
    if arrays and not (broadcast_by_name and arrays.keys() <= inputs.keys()):
        _check_dimensions(arrays)


def is_labelled_array(value: object) -> bool:
    return is_from(value, "xarray", "DataArray", "Variable")


def _containers(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if type(value) in _SCALARS:
        return
    if is_from(value, "pandas", "Series") or is_labelled_array(value):
        yield name, value
    # A list is regular, so if it starts with a scalar it holds nothing else.
    elif isinstance(value, (list, tuple)) and value and hasattr(value[0], "__len__"):
        for place, item in enumerate(() if isinstance(value[0], str) else value):
            yield from _containers(f"{name}[{place}]", item)


def _check_indexes(series: Mapping[str, Any]) -> None:
    indexes = {name: column.index for name, column in series.items()}
    first = next(iter(indexes), "")
    for name, index in indexes.items():
        if index is not indexes[first] and not index.equals(indexes[first]):
            raise ValueError(f"the indexes of {first} and {name} disagree; {_BY_POSITION}")


def _check_coordinates(arrays: Mapping[str, Any]) -> None:
    """xarray compares indexes, and silently drops any other coordinates that disagree."""
    seen: dict[str, tuple[str, Any]] = {}
    for name, array in arrays.items():
        for label, coordinate in getattr(array, "coords", {}).items():
            if coordinate.ndim == 0:  # left by sel(); it labels no rows
                continue
            first, expected = seen.setdefault(label, (name, coordinate.variable))
            if first != name and not coordinate.variable.broadcast_equals(expected):
                raise ValueError(
                    f"the coordinates {label!r} of {first} and {name} disagree; {_BY_POSITION}"
                )


def _check_series_against_coordinates(series: Mapping[str, Any], arrays: Mapping[str, Any]) -> None:
    """A Series lies along the last dimension. Its default index counts as having no labels."""
    dimensions = list(dict.fromkeys(dim for array in arrays.values() for dim in array.dims))
    if not series or not dimensions:
        return
    first, column = next(iter(series.items()))
    index = column.index
    numbered = index.equals(sys.modules["pandas"].RangeIndex(len(index)))
    for name, array in arrays.items():
        labels = getattr(array, "indexes", {}).get(dimensions[-1])
        if labels is None or labels.equals(index) or (numbered and set(labels) != set(index)):
            continue
        raise ValueError(
            f"the index of {first} and the coordinates {dimensions[-1]!r} of {name} disagree; "
            + _BY_POSITION
        )


def _check_dimensions(arrays: Mapping[str, Any]) -> None:
    """Broadcasting by position must give what broadcasting by name would."""
    first = max(arrays, key=lambda name: arrays[name].ndim)
    for name, array in arrays.items():
        if array.dims != arrays[first].dims[arrays[first].ndim - array.ndim :]:
            raise ValueError(f"the dimensions of {first} and {name} disagree; {_BY_POSITION}")
