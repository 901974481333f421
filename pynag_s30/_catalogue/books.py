"""The books as callers see them, in every language: their arguments, and which go together."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from . import models
from .schema import LARGEST, Model

# What a book may give in its output `status`, from 0.
STATUSES: tuple[str, ...] = ("solved", "below_intrinsic", "above_upper_bound", "missing")
STATUSES += ("invalid_input", "undetermined")

# The value of an input that is left out.
DEFAULTS: dict[str, float] = {"dividend": 0, "payout": 1, "rebate": 0, "underlying": 0}
DEFAULTS |= {"fixed_share": 0, "average_so_far": 0, "convention": 1}  # which is "spot"
DEFAULTS |= {"observations": 1, "first_observation": 0, "fixings": 1, "first_fixing": 0}  # unread

# The inputs that may be dates in Python, beside `today`.
TIMES = ("expiry", "first_observation", "first_fixing", "fixing_times")

# Inputs of a model that no caller gives. Each is 1 if this argument is given, and otherwise 0.
FLAGS = {"on_forward": "forward"} | {
    f"has_{name}": name for name in ("observations", "first_observation", "fixings", "first_fixing")
}

# The kernels take a forward as a spot whose yield is the rate.
WITH_A_FORWARD = {"spot": "forward", "dividend": "rate"}

STOCKS_COLUMN = "cash_dividends.underlying"


@dataclass(frozen=True)
class Misuse:
    """A call is refused if it has all of the arguments `given`, and none of those `omitted`."""

    text: str
    given: tuple[str, ...] = ()
    omitted: tuple[str, ...] = ()


_INSTEAD_OF_SPOT = "forward takes the place of spot and dividend; give it without them"
_INSTEAD_OF_A_COUNT = "fixing_times takes the place of fixings and first_fixing; give it alone"
MISUSES = (
    Misuse("give spot, or forward for an option on a future", omitted=("spot", "forward")),
    Misuse(_INSTEAD_OF_SPOT, given=("forward", "spot")),
    Misuse(_INSTEAD_OF_SPOT, given=("forward", "dividend")),
    Misuse(
        "a forward already allows for dividends; give spot with cash_dividends",
        given=("forward", "cash_dividends"),
    ),
    Misuse(
        "cash_dividends has a column 'underlying', so give underlying=, each row's label",
        given=(STOCKS_COLUMN,),
        omitted=("underlying",),
    ),
    Misuse(
        "underlying= needs cash_dividends to be a table with a column 'underlying'",
        given=("underlying",),
        omitted=(STOCKS_COLUMN,),
    ),
    Misuse("give lower, upper or both", omitted=("lower", "upper")),
    Misuse(
        "first_observation needs observations, the number of dates",
        given=("first_observation",),
        omitted=("observations",),
    ),
    Misuse(_INSTEAD_OF_A_COUNT, given=("fixing_times", "fixings")),
    Misuse(_INSTEAD_OF_A_COUNT, given=("fixing_times", "first_fixing")),
    Misuse(
        "average_so_far needs fixed_share, the share of the whole average that it stands for",
        given=("average_so_far",),
        omitted=("fixed_share",),
    ),
    Misuse(
        "a spot delta needs spot and dividend; with forward, give the convention 'forward' or "
        "'premium-adjusted forward'",
        given=("forward",),
        omitted=("convention",),
    ),
)


@dataclass(frozen=True, eq=False)
class Book:
    """A call that gives the argument `switch` takes the model `switched`, in place of `model`."""

    title: str
    model: Model
    takes_forward: bool = True
    switch: str = ""
    switched: Model | None = None
    own_defaults: Mapping[str, float] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.model.name

    @property
    def models(self) -> tuple[Model, ...]:
        return (self.model, self.switched) if self.switched else (self.model,)

    @cached_property
    def arguments(self) -> tuple[str, ...]:
        """The inputs that a caller may give."""
        inputs = dict.fromkeys(name for model in self.models for name in model.inputs)
        hidden = {*FLAGS, "last_fixing", *self.model.fixed_in_books}
        return (*(name for name in inputs if name not in hidden), *["forward"] * self.takes_forward)

    @cached_property
    def defaults(self) -> dict[str, float]:
        known = {**DEFAULTS, **self.own_defaults}
        return {name: known[name] for name in self.arguments if name in known}

    @cached_property
    def required(self) -> tuple[str, ...]:
        tables = [model.table for model in self.models]
        optional = {*self.defaults, *tables, *("spot", "forward") * self.takes_forward}
        return tuple(name for name in self.arguments if name not in optional)

    @cached_property
    def misuses(self) -> tuple[Misuse, ...]:
        known = {*self.arguments, *[STOCKS_COLUMN] * ("cash_dividends" in self.arguments)}
        optional = known - set(self.required)
        return tuple(each for each in MISUSES if {*each.given, *each.omitted} <= optional)

    @property
    def has_status(self) -> bool:
        """Such a book refuses no value: a row's status tells of it."""
        return "status" in self.model.outputs


_ALL = (
    Book(
        "European calls and puts",
        models.VANILLA,
        switch="cash_dividends",
        switched=models.VANILLA_WITH_DIVIDENDS,
    ),
    Book("Options that pay cash", models.CASH_OR_NOTHING),
    Book("Options that pay the asset", models.ASSET_OR_NOTHING),
    Book("Lookbacks with a floating strike", models.FLOATING_LOOKBACK),
    Book(
        "Options with one barrier",
        models.BARRIER,
        switch="observations",
        switched=models.BARRIER_ON_DATES,
    ),
    Book("Options with two barriers", models.DOUBLE_BARRIER),
    Book("Touches and no-touches", models.TOUCH, own_defaults={"lower": 0, "upper": LARGEST}),
    Book("Options on an arithmetic average", models.ARITHMETIC_ASIAN),
    Book("The strikes that have given deltas", models.STRIKE_FROM_DELTA),
    Book("Options on a continuous geometric average", models.GEOMETRIC_ASIAN),
    Book("European options under Merton's jump-diffusion", models.MERTON),
    Book("European options under Heston's model", models.HESTON),
    Book("American calls and puts", models.AMERICAN),
    Book(
        "The volatilities that European prices imply",
        models.IMPLIED_VOL,
        switch="cash_dividends",
        switched=models.IMPLIED_VOL_WITH_DIVIDENDS,
    ),
    Book("The volatilities that American prices imply", models.AMERICAN_IMPLIED_VOL),
    Book(
        "The forwards that European calls and puts imply",
        models.IMPLIED_FORWARD,
        takes_forward=False,
    ),
    Book(
        "The forwards that American calls and puts imply",
        models.AMERICAN_IMPLIED_FORWARD,
        takes_forward=False,
    ),
)
BOOKS = {book.name: book for book in _ALL}
