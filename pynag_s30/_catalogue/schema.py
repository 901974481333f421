"""What the description of a model is made of."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any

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
    broken_by: tuple[Mapping[str, Any], ...] = ()  # in a routine, arguments that break it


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


def all_usual(low: float, high: float, harmless: float) -> Tame:
    return Tame(low, high, (low, high), harmless)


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

    def __post_init__(self) -> None:
        if self.unknown > 127:
            raise ValueError(f"the codes of {self.book_text} do not fit in 8 bits")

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


@dataclass(frozen=True)
class Misuse:
    """A call is refused if it has all of the arguments `given`, and none of those `omitted`."""

    text: str
    given: tuple[str, ...] = ()
    omitted: tuple[str, ...] = ()


class Role(Enum):
    """What an input holds, or where it comes from if no caller gives it row by row."""

    REAL = auto()
    WHOLE = auto()  # an integer in Fortran
    COUNT = auto()  # likewise, but it may be infinite, which the kernel gets as the largest real
    TIME = auto()  # in Python it may be a date
    CHOICE = auto()
    STOCK = auto()  # the kernel gets the offset of that stock's cash dividends
    TABLE = auto()  # all the rows share it
    FROM_THE_TABLE = auto()
    SMILE = auto()  # a table that only a Python surface gives
    FLAG = auto()  # 1 if the argument `flags` is given, and otherwise 0
    FIXED = auto()  # a book sets it to its default, and only a NAG routine sets another value

    @property
    def is_by_row(self) -> bool:
        return self not in (Role.TABLE, Role.FROM_THE_TABLE, Role.SMILE, Role.FLAG, Role.FIXED)


@dataclass(frozen=True)
class Input:
    """One column of a model. If it has no default, a caller must give it, unless it is a table."""

    name: str
    rule: Rule | Choice | None = None
    tame: Tame | None = None
    help: str = ""
    default: float | None = None
    role: Role = Role.REAL
    misuses: tuple[Misuse, ...] = ()
    flags: str = ""
    stands_for: str = ""  # the shared input whose place it fills

    def __post_init__(self) -> None:
        if self.role.is_by_row and not (self.rule and self.tame and self.help):
            raise ValueError(f"{self.name} needs a rule, a tame range and its help")

    @property
    def is_argument(self) -> bool:
        return self.role.is_by_row or self.role is Role.TABLE


def chosen(name: str, choice: Choice, help: str, **details: Any) -> Input:
    """An input that is one of a few words."""
    codes = [option.code for option in choice.options]
    tame = all_usual(min(codes), max(codes), harmless=min(codes))
    return Input(name, choice, tame, help, role=Role.CHOICE, **details)


def choice_of(*words: str) -> Choice:
    """One that only books have. Its codes count from 1."""
    options = tuple(Option(code, word, "", 0, (word,)) for code, word in enumerate(words, 1))
    return Choice("", "", options, f"{', '.join(map(repr, words[:-1]))} or {words[-1]!r}")


@dataclass(frozen=True, eq=False)
class Model:
    """The kernel s30_<name>.f90, under fortran/core/models, and the rules for a book of it."""

    name: str
    columns: tuple[Input, ...]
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
    wild_if: tuple[str, ...] = ()

    # Whether the kernel may also find, as it computes, that an option needs the wide build.
    finds_wild: bool = False

    # The work for a price, and for the price with Greeks. A vanilla's price in a grid is 1.
    costs: tuple[int, int] = (1, 3)

    # What each date in its tables adds to those: a cash dividend, a fixing or an observation.
    date_costs: tuple[int, int] = (0, 0)

    # A kernel whose steps wait on each other is faster with more options in hand at once.
    best_lanes: int = 1

    # Whether prices alone get a copy of the sweep. It is quicker, as it keeps nothing for Greeks.
    has_price_sweep: bool = False

    # Whether a call of one option goes to a copy of the kernel that has one lane, on AVX2 or more.
    has_lone_copy: bool = False

    # Whether a small grid goes to a copy with only the hardware's own lanes, on AVX2.
    has_narrow_copy: bool = False

    # Whether its kernel offers `move_spot`, which saves a ladder from preparing an expiry again.
    moves_spot: bool = False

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

    # A model that only NAG's grid routines use has no book.
    has_book: bool = True

    # Outputs that no book offers, though a NAG routine may.
    not_in_books: tuple[str, ...] = ()

    # Outputs that a book gives only to a caller who names them.
    only_if_named: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        places = [each.stands_for or each.name for each in self.columns]
        check_places(self.name, places, self.outputs)
        for name in (*(relation.blames for relation in self.relations), *self.unneeded_if):
            if name not in self.tame_ranges:
                raise ValueError(f"{self.name} has a rule for {name}, which no row gives")

    @cached_property
    def inputs(self) -> dict[str, Input]:
        return {each.name: each for each in self.columns}

    @cached_property
    def book_outputs(self) -> tuple[str, ...]:
        return tuple(name for name in self.outputs if name not in self.not_in_books)

    @cached_property
    def default_outputs(self) -> tuple[str, ...]:
        return tuple(name for name in self.book_outputs if name not in self.only_if_named)

    @property
    def has_ladder(self) -> bool:
        """Whether it takes `spot_shifts`."""
        return self.has_book and "price" in self.outputs

    @cached_property
    def rules(self) -> list[Relation]:
        """In the order in which a row is judged."""
        found = []
        for each in self.columns:
            name, rule = each.name, each.rule
            if isinstance(rule, Choice):
                found.append(Relation(name, f"{name} >= {rule.unknown}", rule.book_text))
            elif rule:
                # A host may have set the CPU to read a subnormal bound as 0.
                too_low = "<= 0" if rule.low == LEAST_POSITIVE else f"< {literal(rule.low)}"
                too_high = f" .or. {name} > {literal(rule.high)}" * (rule.high <= LARGEST)
                found.append(Relation(name, f"{name} {too_low}{too_high}", rule.text))
            found += [relation for relation in self.relations if relation.blames == name]
        return found

    @cached_property
    def tame_ranges(self) -> dict[str, Tame]:
        """Of every input that may vary from row to row."""
        return {each.name: each.tame for each in self.columns if each.tame}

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
        return self.integrates or any(each.role is Role.TABLE for each in self.columns)

    def cost(self, greeks: bool, in_book: bool) -> int:
        """A book costs more than a grid, because its rows need not share any terms."""
        return self.costs[greeks] + (200 if self.integrates else 4) * in_book


def literal(value: float) -> str:
    """As Fortran source."""
    if value == LEAST_POSITIVE:
        return "least_positive"
    return f"{float(value)!r}_dp".replace(f"{LARGEST!r}_dp", "huge(1.0_dp)")
