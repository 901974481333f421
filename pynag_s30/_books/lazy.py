"""Books of Dask arrays and data frame columns. One task a block computes every result.

A pickled result names `_Task`, its methods and `_gather`, so they must stay here.
"""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from .._foreign import from_arrow, is_arrow, is_from
from .._numbers import Origin
from .choices import as_spellings
from .running import Runnable, last_axis_for

_KNOW_THE_SIZES = "call compute_chunk_sizes() or to_dask_array(lengths=True) first"
_OF_ONE_FRAME = "make them columns of one frame, and filter the frame and not its columns"


@dataclass(frozen=True)
class _Task:
    """Runs a job on one block of each column."""

    job: Runnable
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
        """A dict among the blocks holds those of several inputs."""
        columns: dict[str, Any] = {}
        for name, block in zip(self.names, blocks, strict=False):
            columns |= block if isinstance(block, dict) else {name: block}
        _check_lengths(columns, axes)
        return self.run(columns, (np.nan,))

    def on_columns(self, *partitions: Any) -> Any:
        results = self.on_unsized_blocks([0], _gather(self.names, *partitions))
        return sys.modules["pandas"].DataFrame(results, partitions[0].index)

    def on_columns_with_shifts(self, *partitions: Any) -> Any:
        """The outputs stand side by side, and the columns are numbered."""
        results = self.on_unsized_blocks([0], _gather(self.names, *partitions))
        return sys.modules["pandas"].DataFrame(np.hstack([*results.values()]), partitions[0].index)

    def on_partitions(self, output: str, *partitions: Any) -> Any:
        """Only stored results call this."""
        return self.on_columns(*partitions)[output]


def is_lazy(value: object) -> bool:
    return is_from(value, "dask.array", "Array") or _is_column(value)


def run_lazily(job: Runnable, inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Dask arrays. But columns of a Dask frame give Series, or for a ladder give frames."""
    given = dict(inputs)
    for name, each in inputs.items():
        if is_arrow(each):
            given[name] = from_arrow(each) if job.holds_words(name) else job.as_numbers(name, each)
        elif is_lazy(each) and not job.holds_words(name) and isinstance(each.dtype, np.dtype):
            job.as_numbers(name, np.empty(0, each.dtype))  # refuses a wrong type at once
    run = _run_on_columns if any(map(_is_column, given.values())) else _run_on_arrays
    return run(job, given)


def _is_column(value: object) -> bool:
    return is_from(value, "dask.dataframe", "Series")


def _is_reduction(value: object) -> bool:
    """Such as `frame.a.mean()`."""
    return is_from(value, "dask.dataframe", "Scalar")


def _run_on_columns(job: Runnable, given: Mapping[str, Any]) -> dict[str, Any]:
    """The results stay in the frame's own plan, so they follow its rows through any shuffle."""
    lazy = _aligned({name: each for name, each in given.items() if _is_column(each)})
    scalars = {}
    for name, each in given.items():
        if _is_column(each):
            continue
        if _is_reduction(each):
            lazy[name] = each
        elif is_lazy(each) or np.ndim(each) > 0:
            raise ValueError(
                f"{name} has no index by which to align it with {next(iter(lazy))}, a column of "
                "a Dask frame; make it a column of that frame, or a scalar"
            )
        else:
            scalars[name] = each
    task = _Task(job, scalars, tuple(lazy))
    mapped = partial(
        sys.modules["dask.dataframe"].map_partitions, align_dataframes=False, enforce_metadata=False
    )
    if job.shifts is None:
        results = mapped(task.on_columns, *lazy.values(), meta=job.dtypes)
        return {name: results[name] for name in job.dtypes}

    places = np.arange(len(job.dtypes) * len(job.shifts)).reshape(len(job.dtypes), -1).tolist()
    meta = dict.fromkeys(chain(*places), float)
    results = mapped(task.on_columns_with_shifts, *lazy.values(), meta=meta)
    return {
        name: results[own].rename(columns={place: k for k, place in enumerate(own)})
        for name, own in zip(job.dtypes, places, strict=True)
    }


def _aligned(given: Mapping[str, Any]) -> dict[str, Any]:
    """Columns whose partitions should hold the same rows. `_gather` checks that they do."""
    columns = {
        name: each.to_series() if is_from(each, "dask.dataframe", "Index") else each
        for name, each in given.items()
    }
    divisions = {each.divisions for each in columns.values()}
    if len(divisions) > 1 and all(each.known_divisions for each in columns.values()):
        bounds = sorted(set().union(*divisions))
        bounds += bounds[-1:] * any(each[-2:] == (bounds[-1],) * 2 for each in divisions)
        return {name: each.repartition(bounds, force=True) for name, each in columns.items()}
    if len({each.npartitions for each in columns.values()}) > 1:
        raise ValueError(f"the partitions of {', '.join(columns)} do not align; {_OF_ONE_FRAME}")
    return columns


def _gather(names: tuple[str, ...], *partitions: Any) -> dict[str, Any]:
    for name, partition in zip(names, partitions, strict=True):
        if np.ndim(partition) and not partition.index.equals(partitions[0].index):
            raise ValueError(f"the indexes of {names[0]} and {name} disagree; {_OF_ONE_FRAME}")
    return dict(zip(names, partitions, strict=True))


def _run_on_arrays(job: Runnable, given: Mapping[str, Any]) -> dict[str, Any]:
    arrays = {
        name: _as_array(job, name, each)
        for name, each in given.items()
        if is_lazy(each) or _is_reduction(each) or np.ndim(each) > 0
    }
    scalars = {name: each for name, each in given.items() if name not in arrays}
    task = _Task(job, scalars, tuple(arrays))
    # A lone contract has no rows to number, and an older Dask fails on its empty `block_id`.
    unsized = any(np.isnan(array.size) for array in arrays.values())
    unsized |= not any(array.ndim for array in arrays.values())
    blocks = (_map_unsized if unsized else _map_sized)(task, list(arrays.values()))
    chunks = (*blocks.chunks, *((length,) for length in last_axis_for(job.shifts)))
    axes = {"chunks": chunks, "new_axis": list(range(blocks.ndim, len(chunks)))}
    return {
        name: blocks.map_blocks(itemgetter(name), meta=np.empty([0] * len(chunks), dtype), **axes)
        for name, dtype in job.dtypes.items()
    }


def _as_array(job: Runnable, name: str, value: Any) -> Any:
    if is_lazy(value):
        return value
    if _is_reduction(value):
        boxed = import_module("dask").delayed(np.asarray)(value.to_delayed())
        return import_module("dask.array").from_delayed(boxed, (), value.dtype)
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
        raise ValueError(
            f"the chunk sizes of {', '.join(task.names)} are not all known, so their rows cannot "
            f"be paired; {_KNOW_THE_SIZES}"
        )
    axes = np.flatnonzero(np.isnan([array.shape for array in shaped]).any(axis=0)).tolist()
    meta = np.empty([0] * max(array.ndim for array in arrays), object)
    run = partial(task.on_unsized_blocks, axes)
    return import_module("dask.array").map_blocks(run, *arrays, meta=meta)


def _check_lengths(blocks: Mapping[str, Any], axes: list[int]) -> None:
    """A block that happens to hold one row must not be broadcast against a longer one."""
    shapes = {name: np.shape(block) for name, block in blocks.items() if np.ndim(block)}
    if len({tuple(shape[axis] for axis in axes) for shape in shapes.values()}) > 1:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise ValueError(f"the rows of a block do not pair: {listed}; {_KNOW_THE_SIZES}")
