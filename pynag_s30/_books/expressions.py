"""Books of polars expressions.

A pickled result names `Expressions` and the two functions that run a batch, so they must stay here.
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._foreign import is_from
from .running import Runnable


def is_expression(value: object) -> bool:
    return is_from(value, "polars", "Expr")


class Expressions(dict[str, Any]):
    """A book's results as polars expressions. polars computes each of them apart."""

    def __init__(self, job: Runnable, inputs: Mapping[str, Any]) -> None:
        polars = sys.modules["polars"]
        reals = polars.Float64 if job.shifts is None else polars.Array(float, len(job.shifts))
        types = {name: polars.Int32 if name == "status" else reals for name in job.dtypes}
        for name, dtype in types.items():
            self[name] = _mapped(_run_batch, job.only(name), inputs, dtype).alias(name)
        self._struct = _mapped(_run_batch_as_struct, job, inputs, polars.Struct(types))

    def unnest(self) -> Any:
        """One expression that gives the columns of all the outputs, in one pass."""
        return self._struct.struct.unnest()


def as_expressions(job: Runnable, inputs: Mapping[str, Any]) -> Expressions:
    for name, value in inputs.items():
        if not is_expression(value) and np.ndim(value) > 0:
            raise TypeError(
                f"{name} is not a scalar, so its rows cannot be paired with those of an "
                "expression; make it a column of the frame, and pass pl.col(...)"
            )
    return Expressions(job, inputs)


def _mapped(run: Callable[..., Any], job: Runnable, inputs: Mapping[str, Any], dtype: Any) -> Any:
    columns = {name: value for name, value in inputs.items() if is_expression(value)}
    scalars = {name: value for name, value in inputs.items() if name not in columns}
    return sys.modules["polars"].map_batches(
        [*columns.values(), _fallible()],
        partial(run, job, scalars, tuple(columns)),
        return_dtype=dtype,
        is_elementwise=True,
    )


def _fallible() -> Any:
    """An idle input that keeps polars from running us on rows that an earlier filter removes.

    It does so for any elementwise function, but never for a lookup in a list, which it knows can
    fail. Not being elementwise would serve too, but the query could then no longer stream.
    """
    return sys.modules["polars"].lit([0]).list.get(0, null_on_oob=False)


def _run_batch_as_struct(
    job: Runnable, scalars: Mapping[str, Any], names: tuple[str, ...], batch: Sequence[Any]
) -> Any:
    results = job.run({**scalars, **dict(zip(names, batch, strict=False))}, (np.nan,))
    return sys.modules["polars"].DataFrame(results, nan_to_null=True).to_struct()


def _run_batch(*arguments: Any) -> Any:
    """For a job of one output."""
    return _run_batch_as_struct(*arguments).struct[0]
