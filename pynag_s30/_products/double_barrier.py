"""Calls and puts with two barriers."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue.books import Book
from .._catalogue.dated import LOWER, OF_CORRIDORS, UPPER, WATCH
from .._catalogue.families import traded_model
from .._catalogue.inputs import EUROPEAN, ON_REAL_TERMS
from .._catalogue.schema import choice_of, chosen

_KNOCK = chosen("knock", choice_of("in", "out"), "'in' or 'out'.")
MODEL = traded_model(
    "double_barrier",
    (*EUROPEAN, *ON_REAL_TERMS, *WATCH, _KNOCK, UPPER, LOWER),
    relations=OF_CORRIDORS,
)

BOOK = Book("Options with two barriers", MODEL)
_PRICER = Pricer(BOOK)


@_PRICER.function
def double_barrier(
    kind: ArrayLike,
    *,
    knock: ArrayLike,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike = OMITTED,
    rate: ArrayLike = OMITTED,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    observations: ArrayLike | None = None,
    first_observation: ArrayLike | Dates | None = None,
    last_observation: ArrayLike | Dates | None = None,
    observation_times: ArrayLike | Dates | None = None,
    cash_dividends: Any = None,
    curves: Any = None,
    surface: Any = None,
    underlying: Any = None,
    today: Any = None,
    spot_shifts: ArrayLike | None = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of calls and puts that knock in or out at either of two barriers.

    Examples
    --------
    >>> market = {"spot": 100, "strike": 100, "expiry": 0.25, "vol": 0.35, "rate": 0.1}
    >>> round(double_barrier("C", knock="out", lower=70, upper=130, **market)["price"], 4)
    3.7765
    """
    return _PRICER.price(locals())
