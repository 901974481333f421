"""A book as callers see it, in every language: its arguments, and which go together."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from .inputs import CURVED, FORWARD, SPOT_SHIFTS, STOCKS_COLUMNS
from .schema import Choice, Input, Misuse, Model, Role

_COLUMNS = {
    "cash_dividends": ("time", "amount", "underlying"),
    "curves": ("time", *CURVED, "underlying"),
}
LISTS = ("fixing_times", "observation_times", "spot_shifts")

# The arrays of each table, in C. The first stands for the whole table.
TABLES = {name: tuple(f"{name}.{each}" for each in _COLUMNS[name]) for name in _COLUMNS}
TABLES |= {name: (name,) for name in LISTS}


@dataclass(frozen=True, eq=False)
class Book:
    """`switches` are other models, each with the arguments that only it can take.

    A call gets the last of those for which it gives such an argument, and otherwise `model`.
    """

    title: str
    model: Model
    switches: Mapping[Model, tuple[str, ...]] = field(default_factory=dict)
    takes_forward: bool = True

    @property
    def name(self) -> str:
        return self.model.name

    @property
    def models(self) -> tuple[Model, ...]:
        return self.model, *self.switches

    def model_for(self, given: Collection[str]) -> Model:
        switched = (model for model, names in self.switches.items() if set(names) & set(given))
        return [self.model, *switched][-1]

    @cached_property
    def arguments(self) -> dict[str, Input]:
        """The inputs that a caller may give."""
        columns = [each for model in self.models for each in model.columns if each.is_argument]
        columns += [FORWARD] * self.takes_forward + [SPOT_SHIFTS] * self.model.has_ladder
        return {each.name: each for each in columns}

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
        either = ("spot", "forward") * self.takes_forward + CURVED * ("curves" in self.tables)
        rest = (name for name in self.row_arguments if name not in either)
        return tuple(name for name in rest if self.arguments[name].default is None)

    @cached_property
    def misuses(self) -> tuple[Misuse, ...]:
        """Those of its arguments that can arise in this book. A forward's come first."""
        optional = {*self.arguments, *self.arrays} - set(self.required)
        inputs = sorted(self.arguments.values(), key=lambda each: each is not FORWARD)
        found = [misuse for each in inputs for misuse in each.misuses]
        if by_stock := {name: each for name, each in STOCKS_COLUMNS.items() if each in optional}:
            needed = f"{' or '.join(by_stock)} to be a table with a column 'underlying'"
            found.append(
                Misuse(f"underlying= needs {needed}", ("underlying",), (*by_stock.values(),))
            )
        return tuple(each for each in found if {*each.given, *each.omitted} <= optional)

    @property
    def has_status(self) -> bool:
        """Such a book refuses no value: a row's status tells of it."""
        return "status" in self.model.outputs
