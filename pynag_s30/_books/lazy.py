"""Books of Dask arrays and data frame columns. One task a block computes every result."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from operator import itemgetter
from typing import Any

import numpy as np

from .._foreign import from_arrow, is_arrow, is_from
from .._numbers import Origin
from .choices import as_spellings
from .jobs import Job
from .shuffles import warn_unless_arrays_share_shuffles, warn_unless_columns_share_shuffles

_KNOW_THE_SIZES = "call compute_chunk_sizes() or to_dask_array(lengths=True) first"


@dataclass(frozen=True)
class _Task:
    """Runs a job on one block of each column."""

    job: Job
    scalars: dict[str, Any]
    names: tuple[str, ...]

    def run(self, blocks: Mapping[str, Any], origin: Origin) -> dict[str, Any]:
        results = self.job.run({**self.scalars, **blocks}, origin)
        return {name: np.asarray(each, self.job.dtypes[name]) for name, each in results.items()}

    def on_blocks(
        self, starts: list[Any], *blocks: Any, block_id: tuple[int, ...] = ()
    ) -> dict[str, Any]:
        origin = tuple(axis[place] for axis, place in zip(starts, block_id, strict=True))
        return self.run(dict(zip(self.names, blocks, strict=True)), origin)

    def on_unsized_blocks(self, axes: list[int], *blocks: Any) -> dict[str, Any]:
        columns: dict[str, Any] = {}
        for name, block in zip(self.names, blocks, strict=True):
            columns |= block if isinstance(block, dict) else {name: block}
        _check_lengths(columns, axes)
        return self.run(columns, (np.nan,))

    def on_partitions(self, output: str, *partitions: Any) -> Any:
        values = self.on_unsized_blocks([0], *partitions)[output]
        return sys.modules["pandas"].Series(values, partitions[0].index, name=output)


def is_lazy(value: object) -> bool:
    return is_from(value, "dask.array", "Array") or _is_column(value)


def run_lazily(job: Job, inputs: Mapping[str, Any]) -> dict[str, Any]:
    _refuse_planned_arrays()
    given = dict(inputs)
    for name, each in inputs.items():
        if is_arrow(each):
            given[name] = from_arrow(each) if job.holds_words(name) else job.as_numbers(name, each)
    if any(map(_is_column, given.values())):
        given = {name: _as_column(value) for name, value in given.items()}
    columns = {name: value for name, value in given.items() if _is_column(value)}
    warn_unless_columns_share_shuffles(columns)
    reductions = {name: value for name, value in given.items() if _is_reduction(value)}
    if columns:
        columns |= reductions  # every partition then gets the one computed value
    else:
        given |= {name: _reduction_as_array(value) for name, value in reductions.items()}
    arrays = {
        name: _as_array(job, name, value)
        for name, value in given.items()
        if name not in columns and (is_lazy(value) or np.ndim(value) > 0)
    }
    scalars = {name: given[name] for name in given if name not in columns and name not in arrays}
    for name, value in (columns | arrays).items():
        if not job.holds_words(name) and isinstance(getattr(value, "dtype", None), np.dtype):
            job.as_numbers(name, np.empty(0, value.dtype))  # refuses a wrong type at once

    only_columns = not arrays
    if columns:
        arrays[", ".join(columns)] = _in_one_task(columns)
    warn_unless_arrays_share_shuffles(arrays)
    task = _Task(job, scalars, tuple(arrays))
    unsized = any(np.isnan(array.size) for array in arrays.values())
    blocks = (_map_unsized if unsized else _map_sized)(task, list(arrays.values()))

    results = {}
    for name, dtype in job.dtypes.items():
        results[name] = blocks.map_blocks(itemgetter(name), meta=np.empty([0] * blocks.ndim, dtype))
        if only_columns:
            as_column = partial(_result_column, _Task(job, scalars, tuple(columns)), name, columns)
            results[name]._pynag_s30_column = results[name].name, as_column
    return results


def _refuse_planned_arrays() -> None:
    """Those arrays have no graph in which to look for a shuffle, so rows could be mispaired."""
    if getattr(import_module("dask.array"), "array_expr_enabled", lambda: False)():
        raise NotImplementedError(
            "pynag_s30 does not support Dask's experimental setting 'array.query-planning'; turn "
            "it off before dask.array is imported, or call the book inside map_blocks"
        )


def _is_column(value: object) -> bool:
    return is_from(value, "dask.dataframe", "Series")


def _is_reduction(value: object) -> bool:
    """Such as `frame.a.mean()`."""
    return is_from(value, "dask.dataframe", "Scalar")


def _reduction_as_array(value: Any) -> Any:
    boxed = import_module("dask").delayed(np.asarray)(value.to_delayed())
    return import_module("dask.array").from_delayed(boxed, (), np.asarray(value._meta).dtype)


def _as_column(value: Any) -> Any:
    """An unchanged result of ours rejoins its frame, so that it shares the frame's shuffle."""
    if is_from(value, "dask.dataframe", "Index"):
        return value.to_series()
    name, as_column = getattr(value, "_pynag_s30_column", (None, None))
    return as_column() if as_column and name == value.name else value


def _result_column(task: _Task, output: str, columns: Mapping[str, Any]) -> Any:
    meta = output, task.job.dtypes[output]
    return _map_partitions(partial(task.on_partitions, output), columns, meta)


def _in_one_task(columns: Mapping[str, Any]) -> Any:
    """An array whose blocks are dicts. Taken singly, each column would run a shuffle of its own."""
    return _map_partitions(partial(_gather, tuple(columns)), columns, np.empty(0, object))


def _map_partitions(function: Any, columns: Mapping[str, Any], meta: Any) -> Any:
    if len({column.npartitions for column in columns.values() if _is_column(column)}) > 1:
        raise _unpaired(", ".join(columns))
    return sys.modules["dask.dataframe"].map_partitions(
        function, *columns.values(), meta=meta, align_dataframes=False, enforce_metadata=False
    )


def _gather(names: tuple[str, ...], *partitions: Any) -> dict[str, Any]:
    first = partitions[0].index
    for name, partition in zip(names, partitions, strict=True):
        index = partition.index if np.ndim(partition) else first
        if not index.equals(first) and len(index) == len(first) and index.isin(first).all():
            raise ValueError(
                f"{names[0]} and {name} have the same index in different orders; "
                "make them columns of one frame"
            )
    return dict(zip(names, partitions, strict=True))


def _as_array(job: Job, name: str, value: Any) -> Any:
    if is_lazy(value):
        return value
    array = as_spellings(value) if job.holds_words(name) else job.as_numbers(name, value)
    return import_module("dask.array").from_array(array, chunks=-1, asarray=False)


def _map_sized(task: _Task, arrays: list[Any]) -> Any:
    """Blocks are broadcast by the job: Dask's own broadcasting would drop their masks."""
    dask_array = import_module("dask.array")
    chunks = dask_array.broadcast_arrays(*arrays)[0].chunks
    aligned = [
        array.rechunk(
            tuple(
                sizes if length == sum(sizes) else (length,)
                for length, sizes in zip(
                    array.shape, chunks[len(chunks) - array.ndim :], strict=True
                )
            )
        )
        for array in arrays
    ]
    run = partial(task.on_blocks, [np.cumsum((0, *sizes)) for sizes in chunks])
    meta = np.empty([0] * len(chunks), object)
    return dask_array.map_blocks(run, *aligned, chunks=chunks, meta=meta)


def _map_unsized(task: _Task, arrays: list[Any]) -> Any:
    shaped = [array for array in arrays if array.ndim]
    if len({(array.numblocks, np.isnan(array.size)) for array in shaped}) > 1:
        raise _unpaired(", ".join(task.names))
    axes = np.flatnonzero(np.isnan([array.shape for array in shaped]).any(axis=0)).tolist()
    run, meta = partial(task.on_unsized_blocks, axes), np.empty([0] * shaped[0].ndim, object)
    return import_module("dask.array").map_blocks(run, *arrays, meta=meta)


def _unpaired(names: str) -> ValueError:
    return ValueError(
        f"the chunk sizes of {names} are not all known, so their rows cannot be paired; "
        + _KNOW_THE_SIZES
    )


def _check_lengths(blocks: Mapping[str, Any], axes: list[int]) -> None:
    """A block that happens to hold one row must not be broadcast against a longer one."""
    shapes = {name: np.shape(block) for name, block in blocks.items() if np.ndim(block)}
    if len({tuple(shape[axis] for axis in axes) for shape in shapes.values()}) > 1:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise ValueError(f"the rows of a block do not pair: {listed}; {_KNOW_THE_SIZES}")
