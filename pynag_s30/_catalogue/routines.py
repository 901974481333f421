"""What the description of a NAG routine is made of, and the arguments that many of them share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from .inputs import SIDE
from .schema import LARGEST, LEAST_POSITIVE, Choice, Model, Relation, Rule
from .shared_columns import GREEKS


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
    broken_by: tuple[int, ...] = (0,)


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


SAFE = 2.225073858507202e-308  # X02AMF
SAFE_RANGE = Rule(SAFE, 1 / SAFE, "2.225073858507202E-308 <= {} <= 4.494232837155789E+307")
SAFELY_POSITIVE = Rule(SAFE, LARGEST, "{} >= 2.225073858507202E-308")
POSITIVE = Rule(LEAST_POSITIVE, LARGEST, "{} > 0.0")
NOT_NEGATIVE = Rule(0, LARGEST, "{} >= 0.0")
FINITE = Rule(-LARGEST, LARGEST, "{} is finite")

_SHARED = (
    Letters("calput", "kind", SIDE),
    Size("m", "m < 1", "M >= 1"),
    Size("n", "n < 1", "N >= 1"),
    Real("x", "strike", SAFE_RANGE, "m"),
    Real("s", "spot", SAFE_RANGE),
    Real("t", "expiry", SAFELY_POSITIVE, "n"),
    Real("sigma", "vol", POSITIVE),
    Real("r", "rate", NOT_NEGATIVE),
    Real("q", "dividend", NOT_NEGATIVE),
    Output("p", "price"),
    Leading("ldp", "ldp < m", "LDP >= M", broken_by=(0, 1)),
)


def signature(names: str, *own: Argument) -> tuple[Argument, ...]:
    """The arguments of these names. Any that is not among a routine's own is the usual one."""
    known = {each.name: each for each in (*_SHARED, *own)}
    return tuple(known[name] for name in names.split())


def with_greeks(price: Routine, name: str, without: tuple[str, ...] = ()) -> Routine:
    greeks = [greek for greek in GREEKS if greek not in without]
    return replace(
        price,
        name=name,
        stem=price.stem.replace("_price", "_greeks"),
        arguments=(*price.arguments, *(Output(greek, greek) for greek in greeks)),
    )
