"""What a description is made of."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from .shared_columns import check_places

LARGEST, LEAST_POSITIVE, BELOW_ONE = sys.float_info.max, 5e-324, 1 - 2**-53


@dataclass(frozen=True)
class Rule:
    """A closed range. In the text, {} stands for the argument's name."""

    low: float
    high: float
    text: str


@dataclass(frozen=True)
class Relation:
    """A rule that joins arguments, as a Fortran condition that is true when it is broken.

    In a routine, an element of the blamed array has the index i. In a model, NaN must not break it.
    """

    blames: str
    broken: str
    text: str
    after: str = ""  # the argument of a routine whose own check comes just before this one
    ifail: int = 0  # if it is not the position of the blamed argument
    if_usual: bool = True  # whether usual inputs can break it


@dataclass(frozen=True)
class Tame:
    """The values of an input that a kernel can take in double precision.

    `usual` is a narrower range, which the engines can test quickly. A row whose inputs are all
    usual must be tame, and break no rule. An engine puts the `harmless` value in any row that is
    not tame.
    """

    low: float
    high: float
    usual: tuple[float, float]
    harmless: float
    or_zero: bool = False


@dataclass(frozen=True)
class Option:
    """One value of a choice: its code in the kernels, and its spelling in each language."""

    code: int
    letters: str
    enumerator: str
    enumerator_value: int
    words: tuple[str, ...]
    in_books_only: tuple[str | int, ...] = ()


@dataclass(frozen=True)
class Choice:
    c_type: str
    c_name: str
    options: tuple[Option, ...]
    book_text: str

    @property
    def codes(self) -> dict[str | int, int]:
        """Of every spelling that a book takes, in lower case."""
        return {
            word: option.code
            for option in self.options
            for word in (option.letters.lower(), *option.words, *option.in_books_only)
        }

    @property
    def unknown(self) -> int:
        """The code of any other spelling. That of a missing value is 0."""
        return max(option.code for option in self.options) + 1


@dataclass(frozen=True, eq=False)
class Model:
    """The kernel s30_<name>.f90, under fortran/core/models, and the rules for a book of it."""

    name: str
    inputs: Mapping[str, Rule | Choice]
    outputs: tuple[str, ...]  # an output named "status" is an integer
    relations: tuple[Relation, ...] = ()

    # A row may leave out an input that it does not need. Where this Fortran condition holds, the
    # input gets its harmless value, and is neither missing nor impossible.
    unneeded_if: Mapping[str, str] = field(default_factory=dict)

    # What a row has too much of, if its kernel flags it as beyond the method. They are in the order
    # of those flags in s30_flags.f90. Such a row is refused, as one that breaks a rule is.
    limits: tuple[str, ...] = ()

    # A row is wild, and goes to the wide build, if an input is outside its tame range. So it is if
    # any of these Fortran conditions holds, which may also name `greeks`.
    tame: Mapping[str, Tame] = field(default_factory=dict)
    wild_if: tuple[str, ...] = ()

    # Whether the kernel may also find, as it computes, that an option needs the wide build.
    finds_wild: bool = False

    # The work for a price, and for the price with Greeks. A vanilla's price in a grid is 1.
    costs: tuple[int, int] = (1, 3)

    # What each date in its table adds to those: a cash dividend, or a fixing.
    date_costs: tuple[int, int] = (0, 0)

    # A kernel whose steps wait on each other is faster with more options in hand at once.
    best_lanes: int = 1

    # Whether prices alone get a copy of the sweep. It is quicker, as it keeps nothing for Greeks.
    has_price_sweep: bool = False

    # Whether a call of one option goes to a copy of the kernel that has one lane, on AVX2 or more.
    has_lone_copy: bool = False

    # Whether a small grid goes to a copy with only the hardware's own lanes, on AVX2.
    has_narrow_copy: bool = False

    # Whether an expiry's terms take about as long as its price, so that no grid should repeat them.
    has_costly_expiries: bool = False

    # Whether the kernel can miss its tolerance, which the caller is then told.
    may_miss: bool = False

    # A kernel that integrates takes one option at a time, and keeps its nodes for the next.
    integrates: bool = False

    # Rows that agree in these inputs share work, so a book prices them together.
    grouped_by: tuple[str, ...] = ()

    # A kernel that is written for one lane. Its own loops are what the compiler vectorises.
    takes_one_row: bool = False

    # Whether a book's last input is one table, which all of its rows share.
    ends_with_table: bool = False

    # A model that only NAG's grid routines use has no book.
    has_book: bool = True

    # Inputs that a book sets by itself, and outputs that it does not offer.
    fixed_in_books: Mapping[str, float] = field(default_factory=dict)
    not_in_books: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_places(self.name, list(self.inputs), self.outputs)

    @property
    def book_name(self) -> str:
        """The function that users call. Given dividends or dates, a book may take another model."""
        return self.name.removesuffix("_with_dividends").removesuffix("_on_dates")

    @property
    def table(self) -> str:
        """The name of that input, if there is one."""
        return list(self.inputs)[-1] if self.ends_with_table else ""

    @cached_property
    def book_outputs(self) -> tuple[str, ...]:
        return tuple(name for name in self.outputs if name not in self.not_in_books)

    @cached_property
    def rules(self) -> list[Relation]:
        """In the order in which a row is judged."""
        found = []
        for name, rule in self.inputs.items():
            if isinstance(rule, Choice):
                found.append(Relation(name, f"{name} >= {rule.unknown}", rule.book_text))
            else:
                # A host may have set the CPU to read a subnormal bound as 0.
                too_low = "<= 0" if rule.low == LEAST_POSITIVE else f"< {literal(rule.low)}"
                too_high = f" .or. {name} > {literal(rule.high)}" * (rule.high <= LARGEST)
                found.append(Relation(name, f"{name} {too_low}{too_high}", rule.text))
            found += [relation for relation in self.relations if relation.blames == name]
        return found

    @cached_property
    def columns(self) -> dict[str, Rule | Choice]:
        """The inputs that may vary from one row of a book to the next."""
        return dict(list(self.inputs.items())[: len(self.inputs) - self.ends_with_table])

    @cached_property
    def tame_ranges(self) -> dict[str, Tame]:
        """Of the inputs that have one, in their order. A choice's is that of its codes."""
        found = {}
        for name, rule in self.inputs.items():
            if isinstance(rule, Choice):
                codes = [option.code for option in rule.options]
                found[name] = Tame(min(codes), max(codes), (min(codes), max(codes)), min(codes))
            elif name in self.tame:
                found[name] = self.tame[name]
        return found

    @property
    def flags_options(self) -> bool:
        """Whether the flags that its kernel gives each option mean anything."""
        return self.finds_wild or self.may_miss or self.has_limits

    @property
    def grouping_bits(self) -> int:
        return sum(1 << list(self.inputs).index(name) for name in self.grouped_by)

    @property
    def has_limits(self) -> bool:
        return bool(self.limits)

    @property
    def has_unneeded_inputs(self) -> bool:
        return bool(self.unneeded_if)

    @property
    def has_one_lane(self) -> bool:
        return self.integrates or self.takes_one_row

    @property
    def has_relations(self) -> bool:
        """Whether inputs that are all usual can break a rule that joins them."""
        return any(relation.if_usual for relation in self.relations)

    @property
    def has_state(self) -> bool:
        """Whether its kernel offers `start`."""
        return self.integrates or self.ends_with_table

    def cost(self, greeks: bool, in_book: bool) -> int:
        """A book costs more than a grid, because its rows need not share any terms."""
        return self.costs[greeks] + (200 if self.integrates else 4) * in_book


@dataclass(frozen=True)
class Argument:
    name: str

    @property
    def python_name(self) -> str:
        return {"type": "btype", "lambda": "lamda"}.get(self.name, self.name)


@dataclass(frozen=True)
class Letters(Argument):
    feeds: str
    choice: Choice


@dataclass(frozen=True)
class Real(Argument):
    feeds: str
    rule: Rule | None  # with none, the model judges each element
    length: str = ""  # the Size of an array


@dataclass(frozen=True)
class Integer(Argument):
    broken: str
    text: str


@dataclass(frozen=True)
class Size(Integer):
    """An array's length, which Python and Octave work out for themselves."""


@dataclass(frozen=True)
class Leading(Integer):
    """The outputs' leading dimension, which only Fortran has."""


@dataclass(frozen=True)
class Output(Argument):
    source: str


@dataclass(frozen=True, eq=False)
class Routine:
    """A NAG routine. An argument's position is its IFAIL, and a model input left unfed is 0."""

    name: str
    stem: str
    title: str
    model: Model
    arguments: tuple[Argument, ...]  # in Fortran's order, without IFAIL
    shape: tuple[str, ...] = ("m", "n")  # of each output
    relations: tuple[Relation, ...] = ()
    fixed: Mapping[str, str] = field(default_factory=dict)  # other inputs, as Fortran expressions
    warning: int = 0  # the IFAIL for a missed tolerance, or for a status that is not 0
    as_book: bool = False  # each element is a whole contract; Octave has no such routine

    def ifail(self, name: str) -> int:
        return 1 + [argument.name for argument in self.arguments].index(name)

    @cached_property
    def outputs(self) -> list[Output]:
        return [each for each in self.arguments if isinstance(each, Output)]

    @cached_property
    def inputs(self) -> list[Argument]:
        """The arguments that a caller in Python or Octave gives."""
        return [each for each in self.arguments if not isinstance(each, (Size, Leading, Output))]


def literal(value: float) -> str:
    """As Fortran source."""
    if value == LEAST_POSITIVE:
        return "least_positive"
    return f"{float(value)!r}_dp".replace(f"{LARGEST!r}_dp", "huge(1.0_dp)")
