"""Reading the named columns of a small table, whichever library holds it."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._foreign import is_from
from .._pairing import check_pairing

# Pairs of a name and a column, since a frame may repeat a name.
Named = list[tuple[Any, Any]]

UNNAMED_INDEX = "<index>"


def plain_name(name: object) -> str:
    """The same for 'ex_date', 'ExDate', 'Ex-Date' and 'ex dates'."""
    return re.sub(r"[\s\ufeff_-]", "", str(name)).casefold().removesuffix("s")


def by_role(named: Named, roles: Iterable[str]) -> tuple[dict[str, Any], Named]:
    """The first column that is named for each role, and all the others."""
    known = {plain_name(role): role for role in roles}
    found, others = {}, []
    for name, column in named:
        if role := known.pop(plain_name(name), None):
            found[role] = column
        else:
            others.append((name, column))
    return found, others


def named_columns(table: Any) -> Named | None:
    """None if this is not a table whose columns have names. A frame's index counts as a column."""
    if is_from(table, "polars", "LazyFrame"):
        table = table.collect()
    if is_from(table, "dask.dataframe", "DataFrame"):
        table = table.compute()
    if is_from(table, "xarray", "Dataset"):
        table = table.to_dataframe()

    if isinstance(table, Mapping):
        check_pairing({str(name): column for name, column in table.items()})
        return list(table.items())
    if is_from(table, "pandas", "DataFrame"):
        in_index = (each for each in index_columns(table.index) if each[0] not in table.columns)
        return [*table.items(), *in_index]
    if is_from(table, "polars", "DataFrame"):
        return list(table.to_dict().items())
    if is_from(table, "pyarrow", "Table", "RecordBatch"):
        return list(zip(table.schema.names, table.columns, strict=True))
    if isinstance(table, np.ndarray) and table.dtype.names:
        return [(name, table[name]) for name in table.dtype.names]
    if isinstance(table, (list, tuple)):
        return _columns_of_records(table)
    return None


def index_columns(index: Any) -> Named:
    """The levels of a pandas index, but for a last one that only numbers the rows."""
    levels = [(name, index.get_level_values(k)) for k, name in enumerate(index.names)]
    if numbers_the_rows(*levels[-1]):
        levels.pop()
    return [(UNNAMED_INDEX if name is None else name, level) for name, level in levels]


def numbers_the_rows(name: Any, column: Any) -> bool:
    """Whether this is pandas' own index of integers, under any name that saving it gives."""
    is_of_integers = getattr(getattr(column, "dtype", None), "kind", "") in ("i", "u")
    return is_of_integers and name in (None, "index", "dim_0", "Unnamed: 0")


def _columns_of_records(rows: list[Any] | tuple[Any, ...]) -> Named | None:
    """A record is a dict or a named tuple. A field that one of them lacks is missing there."""
    records = [row._asdict() if hasattr(row, "_asdict") else row for row in rows]
    if not records or not all(isinstance(record, Mapping) for record in records):
        return None
    names = dict.fromkeys(name for record in records for name in record)
    return [(name, [record.get(name) for record in records]) for name in names]
