"""A calculation on a book whose columns are in memory.

A pickled lazy result names `Job` and holds its recipe, so the class must stay here, and must go on
taking the recipes of every release.
"""

import datetime
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._catalogue.books import TIMES
from .._catalogue.models import MODELS
from .._catalogue.schema import Choice
from .._errors import warn
from .._numbers import Origin, as_numeric, name_row
from .choices import Reader, as_spellings
from .dates import as_years
from .dividends import Schedules, as_table
from .fixings import as_table_of_times
from .labels import Stocks
from .moments import as_moments
from .outputs import as_scalars, dtypes_of
from .plans import plan_for
from .rows import common_shape, runs

_OR_NAN = "Pass invalid='nan' to get NaN instead"


class Job:
    """`names` are the caller's names for the model's columns.

    `schedule` holds each cash dividend's time and then its amount. With `labels`, it holds one such
    tuple for each of those stocks. `first_expiries` is as in `Schedules`. For an Asian, `schedule`
    holds any fixing times.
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
        first_expiries: tuple[Any, ...] | None = None,
    ) -> None:
        self.recipe = model, names, outputs, raising, schedule, labels, today, first_expiries
        self.model = next(each for each in MODELS if each.name == model)
        self.added = dict.fromkeys(list(self.model.columns)[len(names) :], 0)  # since an old pickle
        names = (*names, *self.added)
        self.names, self.today = names, today
        self.choices = {
            name: Reader(rule)
            for name, rule in zip(names, self.model.columns.values(), strict=True)
            if isinstance(rule, Choice)
        }
        self.input_dtypes = [np.dtype(np.int8 if name in self.choices else float) for name in names]
        self.dtypes = dtypes_of(outputs)

        self.stocks = None
        if self.model.table == "fixing_times":
            table, dates = as_table_of_times(schedule), len(schedule)
        else:
            dividends = Schedules(
                (schedule,) if labels is None else schedule, labels, first_expiries
            )
            table, offsets = as_table(dividends)
            dates = max(map(len, dividends.schedules), default=0) // 2
            self.stocks = None if labels is None else Stocks(labels, offsets)
        readers = [self.choices.get(name) for name in names]
        self.plan = plan_for(self.model, readers, self.dtypes, raising, table, dates)

    def __reduce__(self) -> tuple[Any, ...]:
        return Job, self.recipe

    def only(self, output: str) -> "Job":
        model, names, _, *rest = self.recipe
        return Job(model, names, (output,), *rest)  # type: ignore[arg-type]

    def holds_words(self, name: str) -> bool:
        """Whether this input is a choice or a label, which only a running job can convert."""
        return name in self.choices or (name == "underlying" and self.stocks is not None)

    def as_numbers(self, name: str, given: Any, origin: Origin = ()) -> NDArray[Any]:
        """One input, as the core takes it."""
        if name in self.choices:
            return self.choices[name].as_codes(given)
        if name == "underlying" and self.stocks:
            return self.stocks.as_offsets(given, origin)
        if name in TIMES:
            return as_years(name, given, self.today, origin)
        return as_numeric(name, given, origin)

    def run(self, inputs: Mapping[str, Any], origin: Origin = ()) -> dict[str, Any]:
        columns = self._read(inputs, origin)
        shape = common_shape(columns)
        arrays = _core.allocate(len(self.dtypes), self.plan.integers, shape)
        are_grouped = bool(self.model.grouped_by)
        for start, parts in runs(columns.values(), self.input_dtypes, shape, are_grouped):
            refused = _core.run_book(self.plan, tuple(parts), arrays, start)
            if isinstance(refused, tuple):
                raise self.refusal(inputs, start + refused[0], refused[1], origin)

        for name, reader in self.choices.items():
            if math.prod(shape) and columns[name].max() == reader.choice.unknown:
                row = int(np.broadcast_to(columns[name], shape).argmax())
                what = _describe(name, as_spellings(inputs[name]), row, shape, origin)
                warn(UserWarning(f"{what} gives NaN; it must be {reader.choice.book_text}"))

        results: dict[str, Any] = dict(zip(self.dtypes, arrays, strict=True))
        return results if shape else as_scalars(results)

    def refusal(
        self, inputs: Mapping[str, Any], row: int, number: int, origin: Origin = ()
    ) -> ValueError:
        """The core's refusal, in words."""
        columns = self._read(inputs, origin)
        if number >= len(self.model.rules):
            limit = self.model.limits[number - len(self.model.rules)]
            return ValueError(
                f"the contract{name_row(row, common_shape(columns), origin)} is beyond what "
                f"{self.model.book_name} can price: {limit}. {_OR_NAN}"
            )
        rule = self.model.rules[number]
        name = self.names[list(self.model.inputs).index(rule.blames)]
        column, text = columns[name], rule.text
        if name in self.choices:
            column = as_spellings(inputs[name])
        elif name in TIMES and self.today and (dates := as_moments(name, inputs[name])):
            if np.broadcast_to(column, common_shape(columns)).item(row) < 0:
                text = f"no earlier than today, which is {self.today}"
            column = np.datetime_as_string(dates.local, "auto")
        return ValueError(
            f"{_describe(name, column, row, common_shape(columns), origin)}; "
            f"it must be {text}. {_OR_NAN}"
        )

    def _read(self, inputs: Mapping[str, Any], origin: Origin) -> dict[str, NDArray[Any]]:
        inputs = {**self.added, **inputs}
        return {name: self.as_numbers(name, inputs[name], origin) for name in self.names}


def _describe(name: str, column: Any, row: int, shape: tuple[int, ...], origin: Origin) -> str:
    return f"{name} = {np.broadcast_to(column, shape).item(row)!r}{name_row(row, shape, origin)}"
