"""Reading the named columns of a small table, whichever library holds it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._foreign import is_from


def named_columns(table: Any) -> dict[Any, Any] | None:
    """The columns by name, or None if this is not a table whose columns have names."""
    if is_from(table, "polars", "LazyFrame"):
        table = table.collect()
    if is_from(table, "dask.dataframe", "DataFrame"):
        table = table.compute()

    if isinstance(table, Mapping):  # as an xarray Dataset is, too
        return dict(table)
    if is_from(table, "pandas", "DataFrame"):
        return dict(table.items()) if table.columns.is_unique else None
    if is_from(table, "polars", "DataFrame"):
        return table.to_dict()  # type: ignore[no-any-return]
    if is_from(table, "pyarrow", "Table", "RecordBatch"):
        return dict(zip(table.schema.names, table.columns, strict=True))
    if isinstance(table, np.ndarray) and table.dtype.names:
        return {name: table[name] for name in table.dtype.names}
    if isinstance(table, (list, tuple)):
        return _columns_of_records(table)
    return None


def _columns_of_records(rows: list[Any] | tuple[Any, ...]) -> dict[Any, Any] | None:
    """A record is a dict or a named tuple. A field that one of them lacks is missing there."""
    records = [row._asdict() if hasattr(row, "_asdict") else row for row in rows]
    if not records or not all(isinstance(record, Mapping) for record in records):
        return None
    names = dict.fromkeys(name for record in records for name in record)
    return {name: [record.get(name) for record in records] for name in names}
