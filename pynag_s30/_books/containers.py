"""Keeping the labels and the laziness of a book's columns."""

import sys
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from .._foreign import is_from
from .._pairing import check_pairing, is_labelled_array
from .expressions import as_expressions, is_expression
from .lazy import is_lazy, run_lazily
from .running import Runnable, last_axis_for

_TABLES = frozenset({"DataFrame", "LazyFrame", "Dataset", "Table", "RecordBatch"})


def run_on_containers(job: Runnable, inputs: Mapping[str, Any]) -> dict[str, Any]:
    check_pairing(inputs, broadcast_by_name=True)
    if all(_is_only_values(value.__class__) for value in inputs.values()):
        return job.run(inputs)
    for name, value in inputs.items():
        if type(value).__name__ in _TABLES:
            raise TypeError(f"{name} is a whole {type(value).__name__}; pass one of its columns")
        if is_from(value, "pandas.api.typing", "Expression"):
            raise TypeError(
                f"{name} is a pd.col expression; pass the column itself, as in "
                "df.pipe(lambda df: df.assign(**vanilla(df.kind, ...)))"
            )
    if any(map(is_expression, inputs.values())):
        return as_expressions(job, inputs)
    labelled = {name: value for name, value in inputs.items() if is_labelled_array(value)}
    if not labelled:
        return _run_unlabelled(job, inputs)
    if not any(each.ndim for each in labelled.values()) and _has_rows(inputs):
        scalars = {name: each.data for name, each in labelled.items()}  # they label no rows
        return _run_unlabelled(job, {**inputs, **scalars})
    return _run_labelled(job, inputs, labelled)


@lru_cache(maxsize=256)
def _is_only_values(given: type) -> bool:
    """The usual inputs, which are neither lazy nor labelled by dimension. Knowing them by their
    type saves a small book half of its time."""
    library = given.__module__.partition(".")[0]
    is_column = library in ("pandas", "polars") and given.__name__ == "Series"
    return is_column or library in ("builtins", "numpy")


def _has_rows(inputs: Mapping[str, Any]) -> bool:
    return any(isinstance(each, (list, tuple)) or np.ndim(each) for each in inputs.values())


def _run_unlabelled(job: Runnable, inputs: Mapping[str, Any]) -> dict[str, Any]:
    return run_lazily(job, inputs) if any(map(is_lazy, inputs.values())) else job.run(inputs)


def _run_labelled(
    job: Runnable, inputs: Mapping[str, Any], labelled: Mapping[str, Any]
) -> dict[str, Any]:
    lengths = {dim: size for each in labelled.values() for dim, size in each.sizes.items()}
    sizes = (*lengths.values(), *last_axis_for(job.shifts))
    shifts = {} if job.shifts is None else {"spot_shift": job.shifts}

    def on_data(*data: Any) -> Any:
        results = _run_unlabelled(job, {**inputs, **dict(zip(labelled, data, strict=True))})
        shape = np.shape(next(iter(results.values())))
        if shape != sizes and not np.isnan(shape).any():
            raise ValueError(
                f"the inputs broadcast to the shape {shape}, but the dimensions of "
                f"{', '.join(labelled)} cover only {sizes}; make the others DataArrays too"
            )
        return tuple(results.values()) if len(results) > 1 else results.popitem()[1]

    results = sys.modules["xarray"].apply_ufunc(
        on_data,
        *map(_with_plain_data, labelled.values()),
        output_core_dims=[tuple(shifts)] * len(job.dtypes),
        join="exact",
        dask="allowed",
        keep_attrs=False,
    )
    named = zip(job.dtypes, results if len(job.dtypes) > 1 else [results], strict=True)
    return {
        name: each.rename(name).assign_coords(shifts) if hasattr(each, "coords") else each
        for name, each in named
    }


def _with_plain_data(array: Any) -> Any:
    """pandas' extension arrays, such as categoricals, cannot take a second dimension."""
    if isinstance(array.dtype, np.dtype):
        return array
    plain = np.asarray(array.data, dtype=object)
    return (array if hasattr(array, "coords") else array.to_base_variable()).copy(data=plain)
