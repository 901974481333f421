"""Contests between a book in a data frame and the same book in plain arrays, on one thread."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from books import columns
from contest import Contest, Side, on_one_thread, require_agreement

import pynag_s30


def _table(rows: int) -> dict[str, Any]:
    kind, vol, market = columns(rows)
    return {"kind": np.where(kind == "c", "call", "put"), "vol": vol, **market}


def _pricer(table: Mapping[str, Any], wrap: Callable[[Any], Any]) -> Callable[[], Any]:
    return partial(pynag_s30.vanilla, **{name: wrap(column) for name, column in table.items()})


@on_one_thread
def against_arrays() -> Iterator[Contest]:
    for rows, library, wrap in [
        (1000, "pandas", pd.Series),
        (1000, "polars", pl.Series),
        (10**6, "pyarrow", pa.array),
    ]:
        runs = [_pricer(_table(rows), each) for each in (wrap, np.asarray)]
        require_agreement(library, *(run().values() for run in runs))
        work = f"`vanilla`, 13 outputs, {rows:,} rows of {library}"
        yield Contest(work, "NumPy arrays", *(Side(run, rows) for run in runs))


@on_one_thread
def expressions() -> Iterator[Contest]:
    rows = 10**6
    frame = pl.DataFrame(_table(rows))
    result = pynag_s30.vanilla(**{name: pl.col(name) for name in frame.columns})
    from_series = partial(pynag_s30.vanilla, **frame.to_dict())
    for spelling, select in [
        ("`result.unnest()`", lambda: frame.select(result.unnest())),
        ("`**result`", lambda: frame.select(**result)),
    ]:
        require_agreement("polars", from_series().values(), select().to_numpy().T)
        work = f"`vanilla`, 13 polars expressions as {spelling}, {rows:,} rows"
        sides = Side(select, rows), Side(from_series, rows)
        yield Contest(work, "polars Series", *sides)
