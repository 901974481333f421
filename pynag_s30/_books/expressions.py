"""Books of polars expressions."""

import sys
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._foreign import is_from
from .jobs import Job


def is_expression(value: object) -> bool:
    return is_from(value, "polars", "Expr")


def as_expressions(job: Job, inputs: Mapping[str, Any]) -> dict[str, Any]:
    """polars evaluates each expression apart, so each gets a job for its own output."""
    polars = sys.modules["polars"]
    columns = {name: value for name, value in inputs.items() if is_expression(value)}
    scalars = {name: value for name, value in inputs.items() if name not in columns}
    for name, value in scalars.items():
        if np.ndim(value) > 0:
            raise TypeError(
                f"{name} is not a scalar, so its rows cannot be paired with those of an "
                "expression; make it a column of the frame, and pass pl.col(...)"
            )
    results = {
        output: polars.map_batches(
            list(columns.values()),
            partial(_run_batch, job.only(output), scalars, tuple(columns)),
            return_dtype=polars.Int32 if dtype == np.int32 else polars.Float64,
            is_elementwise=True,
        )
        for output, dtype in job.dtypes.items()
    }
    return {output: _marked_as_fallible(each).alias(output) for output, each in results.items()}


def _marked_as_fallible(expression: Any) -> Any:
    """Keeps polars from running us on rows that an earlier filter removes, which we might refuse.

    It does so for any elementwise function, but never for a lookup in a list, which it knows can
    fail. Not being elementwise would serve too, but the query could then no longer stream.
    """
    return sys.modules["polars"].concat_list(expression).list.get(0, null_on_oob=False)


def _run_batch(
    job: Job, scalars: Mapping[str, Any], names: tuple[str, ...], batch: Sequence[Any]
) -> Any:
    (values,) = job.run({**scalars, **dict(zip(names, batch, strict=True))}, (np.nan,)).values()
    return sys.modules["polars"].Series(values, nan_to_null=True)
