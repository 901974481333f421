"""Reading `curves` as columns of numbers. The library checks them, as it does in every language."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._catalogue.inputs import CURVED
from .._foreign import is_from
from .._numbers import as_numeric
from .dates import as_years
from .labels import number_the_stocks
from .moments import as_moments
from .tables import by_role, named_columns, numbers_the_rows

_ROLES = ("time", "date", *CURVED, "underlying")


@dataclass(frozen=True, eq=False)
class Curves:
    """A pickled lazy result names this class."""

    columns: dict[str, NDArray[np.float64]]  # a stock is its place among the labels
    labels: tuple[Any, ...] | None  # with none, the curve serves every contract


def as_curves(given: Any, today: datetime.date | None) -> Curves:
    found = _columns_by_role(given)
    when = "date" if "date" in found else "time"
    columns = {"time": as_years(f"curves' {when}", found[when], today)}
    if when == "date" and not as_moments(when, found[when]) and np.isfinite(columns["time"]).any():
        raise TypeError("curves has no dates in 'date'; years go in 'time'")
    columns |= {
        name: as_numeric(f"curves' {name}", found[name]) for name in CURVED if name in found
    }
    labels = None
    if "underlying" in found:
        labels, columns["underlying"] = number_the_stocks(found["underlying"])

    columns = {name: np.array(each, float, ndmin=1) for name, each in columns.items()}
    shapes = {each.shape for each in columns.values()}
    if len(shapes) > 1 or columns["time"].ndim != 1:
        raise ValueError(f"curves has the shapes {shapes}, not columns of one length")
    return Curves(columns, labels)


def _columns_by_role(given: Any) -> dict[str, Any]:
    """Any other column is refused. It may be a yield, or the stocks, under another name."""
    if is_from(given, "xarray", "DataArray"):
        given = given.to_series()
    named = named_columns(given.to_frame() if is_from(given, "pandas", "Series") else given)
    if named is None:
        raise TypeError(f"curves must be a table with named columns, not {type(given).__name__}")
    found, others = by_role(named, _ROLES)
    if not all(numbers_the_rows(*each) for each in others) or ("time" in found) == (
        "date" in found
    ):
        raise ValueError(
            f"curves has the columns {[name for name, _ in named]}; it needs one named 'time' for "
            "years or 'date' for dates, and may have only 'vol', 'rate', 'dividend' and "
            "'underlying' besides, once each"
        )
    return found
