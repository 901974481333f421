"""Broadcasting a book's columns into the runs of rows that Fortran takes."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

# Rows that are grouped need a whole block of s30_grouping.f90 at once. Others are quicker in cache.
_ROWS_A_RUN, _GROUPED_ROWS_A_RUN = 2**15, 2**17
_FEW_ROWS = 2**12
_AS_FORTRAN_READS: Any = ["readonly", "contig", "aligned"]  # NumPy's stubs lack "contig"


def common_shape(columns: Mapping[str, NDArray[Any]]) -> tuple[int, ...]:
    shapes = {column.shape for column in columns.values()} - {()}
    try:
        return np.broadcast_shapes(*shapes) if len(shapes) > 1 else max(shapes, default=())
    except ValueError:
        listed = ", ".join(f"{name} {each.shape}" for name, each in columns.items() if each.ndim)
        raise ValueError(f"the inputs' shapes do not broadcast together: {listed}") from None


def runs(
    given: Iterable[NDArray[Any]],
    dtypes: Sequence[DTypeLike],
    shape: tuple[int, ...],
    are_grouped: bool,
) -> Iterator[tuple[int, list[NDArray[Any]]]]:
    """Yield the first of each run of the flattened rows, with its contiguous columns.

    A scalar stays one element long. A column that must be converted or repeated goes through a
    small buffer, so that no large input is ever expanded to full size.
    """
    rows = math.prod(shape)
    if rows == 0:
        return
    columns = list(given)
    varying, all_ready = [], True
    for position, (column, dtype) in enumerate(zip(columns, dtypes, strict=True)):
        if column.size == 1:
            columns[position] = column.astype(dtype).reshape(1)
        else:
            varying.append(position)
            all_ready &= _is_ready(column, dtype, rows)

    if not all_ready and rows <= _FEW_ROWS:  # an iterator takes longer to set up than a copy
        for position in varying:
            copy = np.empty(shape, dtypes[position])
            copy[...] = columns[position]
            columns[position] = copy
    if all_ready or rows <= _FEW_ROWS:
        yield 0, [column if column.ndim == 1 else column.ravel() for column in columns]
        return

    start = 0
    for parts in np.nditer(
        [np.broadcast_to(columns[position], shape) for position in varying],
        flags=["external_loop", "buffered"],
        op_flags=[_AS_FORTRAN_READS] * len(varying),
        op_dtypes=[dtypes[position] for position in varying],
        order="C",
        casting="unsafe",
        buffersize=_GROUPED_ROWS_A_RUN if are_grouped else _ROWS_A_RUN,
    ):
        for position, part in zip(varying, parts if len(varying) > 1 else [parts], strict=True):
            columns[position] = np.asarray(part)
        yield start, columns
        start += columns[varying[0]].size


def _is_ready(column: NDArray[Any], dtype: DTypeLike, rows: int) -> bool:
    flags = column.flags
    return column.size == rows and column.dtype == dtype and flags.c_contiguous and flags.aligned
