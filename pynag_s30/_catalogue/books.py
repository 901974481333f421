"""A book as callers see it, in every language: its arguments, and which go together."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from .inputs import FORWARD, STOCKS_COLUMN
from .schema import Choice, Input, Misuse, Model, Role

# The arrays of each table, in C. The first stands for the whole table.
TABLES: dict[str, tuple[str, ...]] = {
    "cash_dividends": ("cash_dividends.time", "cash_dividends.amount", STOCKS_COLUMN),
    "fixing_times": ("fixing_times",),
}


@dataclass(frozen=True, eq=False)
class Book:
    """A call that gives the argument `switch` takes the model `switched`, in place of `model`."""

    title: str
    model: Model
    switch: str = ""
    switched: Model | None = None
    takes_forward: bool = True

    @property
    def name(self) -> str:
        return self.model.name

    @property
    def models(self) -> tuple[Model, ...]:
        return (self.model, self.switched) if self.switched else (self.model,)

    def model_for(self, given: Collection[str]) -> Model:
        return self.switched if self.switched and self.switch in given else self.model

    @cached_property
    def arguments(self) -> dict[str, Input]:
        """The inputs that a caller may give."""
        columns = [each for model in self.models for each in model.columns if each.is_argument]
        return {each.name: each for each in columns + [FORWARD] * self.takes_forward}

    @cached_property
    def row_arguments(self) -> tuple[str, ...]:
        return tuple(name for name, each in self.arguments.items() if each.role.is_by_row)

    @cached_property
    def choices(self) -> dict[str, Choice]:
        rules = {name: each.rule for name, each in self.arguments.items()}
        return {name: rule for name, rule in rules.items() if isinstance(rule, Choice)}

    @cached_property
    def tables(self) -> tuple[str, ...]:
        return tuple(name for name, each in self.arguments.items() if each.role is Role.TABLE)

    @cached_property
    def arrays(self) -> tuple[str, ...]:
        """The arguments as C takes them, where each column of a table is one."""
        return (*self.row_arguments, *(column for name in self.tables for column in TABLES[name]))

    @cached_property
    def required(self) -> tuple[str, ...]:
        either = ("spot", "forward") * self.takes_forward
        rest = (name for name in self.row_arguments if name not in either)
        return tuple(name for name in rest if self.arguments[name].default is None)

    @cached_property
    def misuses(self) -> tuple[Misuse, ...]:
        """Those of its arguments that can arise in this book. A forward's come first."""
        optional = {*self.arguments, *self.arrays} - set(self.required)
        inputs = sorted(self.arguments.values(), key=lambda each: each is not FORWARD)
        found = (misuse for each in inputs for misuse in each.misuses)
        return tuple(each for each in found if {*each.given, *each.omitted} <= optional)

    @property
    def has_status(self) -> bool:
        """Such a book refuses no value: a row's status tells of it."""
        return "status" in self.model.outputs
