"""Touches and no-touches."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue.books import Book
from .._catalogue.dated import LOWER, OF_CORRIDORS, UPPER, WATCH
from .._catalogue.families import traded_model
from .._catalogue.inputs import DIVIDEND, EXPIRY, ON_FORWARD, ON_REAL_TERMS, PAYOUT, RATE, SPOT, VOL
from .._catalogue.schema import LARGEST, Misuse, choice_of, chosen

_KIND = chosen(
    "kind",
    choice_of("no-touch", "one-touch", "one-touch-at-hit"),
    "'no-touch'; 'one-touch', which pays at expiry; or 'one-touch-at-hit'.",
)
_UPPER = replace(
    UPPER, help="A level to rise to. In a column, infinity stands for none.", default=LARGEST
)
_LOWER = replace(
    LOWER,
    help="A level to fall to. Give this, `upper` or both. In a column, 0 stands for none.",
    default=0,
    misuses=(Misuse("give lower, upper or both", omitted=("lower", "upper")),),
)
_MARKET = (_KIND, SPOT, PAYOUT, EXPIRY, RATE, DIVIDEND, VOL, ON_FORWARD)
MODEL = traded_model(
    "touch",
    (*_MARKET, *ON_REAL_TERMS, *WATCH, _UPPER, _LOWER),
    relations=OF_CORRIDORS,
)

BOOK = Book("Touches and no-touches", MODEL)
_PRICER = Pricer(BOOK)


@_PRICER.function
def touch(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    expiry: ArrayLike | Dates,
    vol: ArrayLike = OMITTED,
    rate: ArrayLike = OMITTED,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    payout: ArrayLike = 1,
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
    """Prices and Greeks of a fixed payout, if the spot touches a level or if it never does.

    One flat volatility ignores the smile, which can move such a price a long way. Give `surface`.

    Examples
    --------
    >>> market = {"spot": 100, "expiry": 0.25, "vol": 0.3, "rate": 0.05, "dividend": 0.02}
    >>> round(touch("no-touch", lower=80, upper=120, payout=10, **market)["price"], 4)
    6.3272
    """
    return _PRICER.price(locals())
