"""A calculation on a book whose columns are in memory.

A pickled lazy result names `restore_job`, so that must stay here, and go on taking every recipe.
"""

import datetime
import math
from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._catalogue.books import Book
from .._catalogue.inputs import WITH_A_FORWARD
from .._catalogue.schema import Role
from .._errors import warn
from .._numbers import Origin, as_numeric, name_row
from .arrays import arrays_of, stocks_of
from .choices import as_spellings
from .dates import as_years
from .moments import as_moments
from .outputs import as_scalars, choose_outputs, dtypes_of
from .plans import plan_for, readers_of
from .rows import common_shape, runs

OR_NAN = "Pass invalid='nan' to get NaN instead"


class Runnable(Protocol):
    """What the containers need of a `Job`, or of a call on a surface."""

    dtypes: dict[str, Any]
    shifts: NDArray[np.float64] | None  # of the spot, which give each result a last axis

    def only(self, output: str) -> "Runnable": ...
    def holds_words(self, name: str) -> bool: ...
    def as_numbers(self, name: str, given: Any, origin: Origin = ()) -> NDArray[Any]: ...
    def run(self, inputs: Mapping[str, Any], origin: Origin = ()) -> dict[str, Any]: ...


class Job:
    """A call of a book, with all but its columns. `names` are those of the columns.

    `tables` are as `read_tables` gives them, by name.
    """

    def __init__(
        self,
        book: Book,
        names: tuple[str, ...],
        outputs: tuple[str, ...] | None,
        raising: bool,
        today: datetime.date | None,
        tables: Mapping[str, Any],
    ) -> None:
        self.book, self.names, self.today = book, names, today
        self.settings = raising, today, tables
        self.choices = {name: each for name, each in readers_of(book).items() if name in names}
        self.input_dtypes = [np.dtype(np.int8 if name in self.choices else float) for name in names]
        self.stocks, self.shifts = stocks_of(tables), tables.get("spot_shifts")
        self.model = book.model_for((*names, *tables))
        self.dtypes = dtypes_of(choose_outputs(book, self.model, outputs, (*names, *tables)))
        self.plan = plan_for(book, self.dtypes, raising, arrays_of(tables, self.stocks))

        # A call of no rows refuses any misuse now, and not when a lazy result is computed.
        _core.run_book(self.plan, (), {name: [] for name in names})

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_job, (self.book.name, self.names, tuple(self.dtypes), *self.settings)

    def only(self, output: str) -> "Job":
        return Job(self.book, self.names, (output,), *self.settings)

    def holds_words(self, name: str) -> bool:
        """Whether this input is a choice or a label, which only a running job can convert."""
        return name in self.choices or (name == "underlying" and self.stocks is not None)

    def as_numbers(self, name: str, given: Any, origin: Origin = ()) -> NDArray[Any]:
        """One input, as the core takes it."""
        if name in self.choices:
            return self.choices[name].as_codes(given)
        if name == "underlying" and self.stocks:
            return self.stocks.as_numbers(given, origin)
        if self._is_a_time(name):
            return as_years(name, given, self.today, origin)
        return as_numeric(name, given, origin)

    def run(self, inputs: Mapping[str, Any], origin: Origin = ()) -> dict[str, Any]:
        columns = self._read(inputs, origin)
        shape = common_shape(columns)
        last_axis = last_axis_for(self.shifts)
        arrays = _core.allocate(len(self.dtypes), self.plan.status, shape + last_axis)
        are_grouped = bool(self.model.grouped_by)
        for start, parts in runs(columns.values(), self.input_dtypes, shape, are_grouped):
            named = dict(zip(self.names, parts, strict=True))
            first = start * math.prod(last_axis)
            if refused := _core.run_rows(self.plan, named, arrays, first):
                raise self.refusal(inputs, first + refused[0], refused[1], origin)

        for name, reader in self.choices.items():
            if math.prod(shape) and columns[name].max() == reader.choice.unknown:
                row = int(np.broadcast_to(columns[name], shape).argmax())
                what = describe(name, as_spellings(inputs[name]), row, shape, origin)
                warn(UserWarning(f"{what} gives NaN; it must be {reader.choice.book_text}"))

        results: dict[str, Any] = dict(zip(self.dtypes, arrays, strict=True))
        return results if shape + last_axis else as_scalars(results)

    def refusal(
        self, inputs: Mapping[str, Any], entry: int, number: int, origin: Origin = ()
    ) -> ValueError:
        """The core's refusal, in words. `entry` is its place in the flattened results."""
        row, at_shift = find_entry(entry, self.shifts)
        columns = self._read(inputs, origin)
        if number >= len(self.model.rules):
            limit = self.model.limits[number - len(self.model.rules)]
            return ValueError(
                f"the contract{name_row(row, common_shape(columns), origin)} is beyond what "
                f"{self.book.name} can price: {limit}{at_shift}. {OR_NAN}"
            )
        rule = self.model.rules[number]
        name = WITH_A_FORWARD.get(rule.blames, rule.blames) if "forward" in columns else rule.blames
        column, text = columns.get(name), rule.text
        if column is None:
            column = np.array(self.book.arguments[name].default)
        elif self.holds_words(name):
            column = as_spellings(inputs[name])
        elif self._is_a_time(name) and self.today and (dates := as_moments(name, inputs[name])):
            if np.broadcast_to(column, common_shape(columns)).item(row) < 0:
                text = f"no earlier than today, which is {self.today}"
            column = np.datetime_as_string(dates.local, "auto")
        return ValueError(
            f"{describe(name, column, row, common_shape(columns), origin)}; "
            f"it must be {text}{at_shift}. {OR_NAN}"
        )

    def _is_a_time(self, name: str) -> bool:
        return self.book.arguments[name].role is Role.TIME

    def _read(self, inputs: Mapping[str, Any], origin: Origin) -> dict[str, NDArray[Any]]:
        return {name: self.as_numbers(name, inputs[name], origin) for name in self.names}


def restore_job(book: str, *recipe: Any) -> Job:
    from .._catalogue.index import BOOKS  # whose products import this module

    return Job(BOOKS[book], *recipe)


def last_axis_for(shifts: NDArray[np.float64] | None) -> tuple[int, ...]:
    return () if shifts is None else shifts.shape


def find_entry(entry: int, shifts: NDArray[np.float64] | None) -> tuple[int, str]:
    """Its row, and words for any shift."""
    if shifts is None:
        return entry, ""
    row, rung = divmod(entry, len(shifts))
    return row, f", with the spot shifted by {shifts[rung]:g}"


def describe(name: str, column: Any, row: int, shape: tuple[int, ...], origin: Origin) -> str:
    return f"{name} = {np.broadcast_to(column, shape).item(row)!r}{name_row(row, shape, origin)}"
