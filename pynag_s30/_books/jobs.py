"""A calculation on a book whose columns are in memory."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._catalogue.models import MODELS
from .._catalogue.schema import Choice
from .._errors import warn, warn_of_misses
from .._numbers import Origin, as_numeric, name_row
from .._results import ImpliedVolStatus
from .choices import Reader, as_spellings
from .rows import common_shape, runs

_COST_OF_A_DIVIDEND = 5  # in American options without one


class Job:
    """`names` are the caller's names for the model's columns. `schedule` is of cash dividends."""

    def __init__(
        self,
        model: str,
        names: tuple[str, ...],
        outputs: tuple[str, ...],
        raising: bool,
        schedule: tuple[float, ...] = (),
    ) -> None:
        self.recipe = model, names, outputs, raising, schedule
        self.schedule, dividends = schedule, len(schedule) // 2
        number = [each.name for each in MODELS].index(model)
        self.model, self.names, self.raising = MODELS[number], names, raising
        self.choices = {
            name: Reader(rule)
            for name, rule in zip(names, self.model.columns.values(), strict=True)
            if isinstance(rule, Choice)
        }
        self.input_dtypes = [np.dtype(np.int8 if name in self.choices else float) for name in names]
        self.dtypes = {name: np.int32 if name == "status" else np.float64 for name in outputs}
        self.integers = outputs.index("status") if "status" in outputs else -1
        slots = [self.model.outputs.index(name) + 1 for name in self.dtypes]
        readers = [self.choices.get(name) for name in names]
        self.plan = (  # in the order of books.c's enumeration
            number + 1,
            self.model.cost(greeks=max(slots) > 1, in_book=True)
            * (1 + _COST_OF_A_DIVIDEND * dividends),
            tuple(each and each.plan for each in readers),
            bytes(each.choice.unknown if each else 0 for each in readers),
            dict.fromkeys(outputs),
            bytes(slots),
            self.integers,
            ImpliedVolStatus,
            raising,
            partial(
                warn_of_misses, model, 0, method="integral" if self.model.integrates else "solver"
            ),
            np.array([dividends, *schedule], float) if self.model.ends_with_table else None,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Job, self.recipe

    def only(self, output: str) -> "Job":
        return Job(self.model.name, self.names, (output,), self.raising, self.schedule)

    def run(self, inputs: Mapping[str, Any], origin: Origin = ()) -> dict[str, Any]:
        columns = self._read(inputs, origin)
        shape = common_shape(columns)
        arrays = _core.allocate(len(self.dtypes), self.integers, shape)
        for start, parts in runs(columns.values(), self.input_dtypes, shape):
            refused = _core.run_book(self.plan, tuple(parts), arrays, start)
            if isinstance(refused, tuple):
                raise self.refusal(inputs, start + refused[0], refused[1], origin)

        for name, reader in self.choices.items():
            if math.prod(shape) and columns[name].max() == reader.choice.unknown:
                row = int(np.broadcast_to(columns[name], shape).argmax())
                what = _describe(name, as_spellings(inputs[name]), row, shape, origin)
                warn(UserWarning(f"{what} gives NaN; it must be {reader.choice.book_text}"))

        results: dict[str, Any] = dict(zip(self.dtypes, arrays, strict=True))
        if shape:
            return results
        return {
            name: ImpliedVolStatus(int(each)) if name == "status" else float(each)
            for name, each in results.items()
        }

    def refusal(
        self, inputs: Mapping[str, Any], row: int, number: int, origin: Origin = ()
    ) -> ValueError:
        """The core's refusal, in words."""
        rule, columns = self.model.rules[number], self._read(inputs, origin)
        name = self.names[list(self.model.inputs).index(rule.blames)]
        column = as_spellings(inputs[name]) if name in self.choices else columns[name]
        return ValueError(
            f"{_describe(name, column, row, common_shape(columns), origin)}; "
            f"it must be {rule.text}. Pass invalid='nan' to get NaN instead"
        )

    def _read(self, inputs: Mapping[str, Any], origin: Origin) -> dict[str, NDArray[Any]]:
        return {
            name: self.choices[name].as_codes(inputs[name])
            if name in self.choices
            else as_numeric(name, inputs[name], origin)
            for name in self.names
        }


def _describe(name: str, column: Any, row: int, shape: tuple[int, ...], origin: Origin) -> str:
    return f"{name} = {np.broadcast_to(column, shape).item(row)!r}{name_row(row, shape, origin)}"
