"""Other libraries' objects. None of them is imported unless the caller has already done so."""

import sys
from functools import lru_cache
from typing import Any

import numpy as np


def is_from(value: Any, module: str, *classes: str) -> bool:
    return _is_subclass(value.__class__, module, classes)


@lru_cache(maxsize=1024)
def _is_subclass(given: type, module: str, classes: tuple[str, ...]) -> bool:
    """The answer never changes: a class exists only once its bases have been imported."""
    loaded = sys.modules.get(module)
    return any(issubclass(given, getattr(loaded, name, ())) for name in classes)


def is_arrow(value: object) -> bool:
    if is_from(value, "pyarrow", "Array", "ChunkedArray", "Scalar"):
        return True
    in_pandas = is_from(value, "pandas", "Series", "Index")
    return (in_pandas or hasattr(value, "__arrow_array__")) and is_from(
        getattr(value, "dtype", None), "pandas", "ArrowDtype"
    )


def arrow_stream(column: Any) -> object | None:
    """The capsule of a column that is held in Arrow's format already."""
    if is_from(column, "pandas", "Series", "Index"):
        column = column.array
    if is_from(column, "pandas.arrays", "ArrowExtensionArray"):
        column = column.__arrow_array__()
    if is_from(column, "pyarrow", "Array"):
        column = sys.modules["pyarrow"].chunked_array([column])
    if is_from(column, "pyarrow", "ChunkedArray") or is_from(column, "polars", "Series"):
        export = getattr(column, "__arrow_c_stream__", None)  # older releases have none
        return export() if export else None
    return None


def from_arrow(value: Any) -> Any:
    """A NumPy array or a Python scalar. Left encoded, a null would be read as some other value."""
    arrow = sys.modules["pyarrow"]
    if isinstance(value, arrow.Scalar):
        return value.as_py()
    if not hasattr(value, "type"):  # inside pandas
        value = arrow.array(value)
    if arrow.types.is_dictionary(value.type):
        if str(value.type.value_type).endswith("_view"):  # polars' text, which Arrow cannot decode
            value = _without_views(value)
        value = value.cast(value.type.value_type)
    elif hasattr(value.type, "run_end_type"):
        return np.array(value.to_pylist(), dtype=object)
    return np.asarray(value)


def _without_views(encoded: Any) -> Any:
    arrow = sys.modules["pyarrow"]
    is_text = arrow.types.is_string_view(encoded.type.value_type)
    plain = arrow.large_string() if is_text else arrow.large_binary()
    return encoded.cast(arrow.dictionary(encoded.type.index_type, plain))


def holds_masks(given: object, depth: int) -> bool:
    """Whether nested lists hold a masked array, whose mask NumPy would drop."""
    if depth <= 1 or not isinstance(given, (list, tuple)):
        return False
    return any(np.ma.is_masked(row) or holds_masks(row, depth - 1) for row in given)
