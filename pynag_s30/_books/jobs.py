"""The job that a lazy result holds if a release before 2.0.0 pickled it. Nothing else uses it."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._catalogue.index import BOOKS
from .._numbers import Origin
from . import running
from .dividends import Dividends
from .outputs import dtypes_of


class Job:
    """Such a job took all of a model's columns, with flags to say which the caller had given.

    `schedule` holds each cash dividend's time and then its amount. With `labels`, it holds one such
    tuple for each of those stocks. For an Asian it holds any fixing times.
    """

    def __init__(
        self,
        model: str,
        names: tuple[str, ...],
        outputs: tuple[str, ...],
        raising: bool,
        schedule: tuple[Any, ...] = (),
        labels: tuple[Any, ...] | None = None,
        today: datetime.date | None = None,
    ) -> None:
        self.recipe = model, names, outputs, raising, schedule, labels, today
        self.dtypes = dtypes_of(outputs)

    def __reduce__(self) -> tuple[Any, ...]:
        return Job, self.recipe

    def run(self, inputs: Mapping[str, Any], origin: Origin = ()) -> dict[str, Any]:
        model, names, outputs, raising, schedule, labels, today = self.recipe
        book = BOOKS[model.removesuffix("_with_dividends").removesuffix("_on_dates")]
        omitted = {name[4:] for name in names if name.startswith("has_") and not inputs[name]}
        omitted |= {"dividend"} if "forward" in names else set()
        omitted |= {"underlying"} if labels is None else set()
        given = tuple(name for name in names if name in book.row_arguments and name not in omitted)

        tables: dict[str, Any] = {}
        if "last_fixing" in names:
            if schedule or inputs["last_fixing"]:
                tables["fixing_times"] = np.array(schedule, float)
        elif schedule or labels is not None or model.endswith("_with_dividends"):
            rows = [
                (stock, time, amount, time)
                for stock, own in enumerate([schedule] if labels is None else schedule)
                for time, amount in zip(own[::2], own[1::2], strict=True)
            ]
            tables["cash_dividends"] = Dividends(np.array(rows, float).reshape(-1, 4), labels)
        return running.Job(book, given, outputs, raising, today, tables).run(inputs, origin)
