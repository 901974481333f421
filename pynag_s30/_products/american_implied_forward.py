"""The forwards of American pairs of quotes."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from .._books.calling import ArrayLike, Dates, Pricer
from .._catalogue.books import Book
from . import implied_forward

MODEL = replace(implied_forward.MODEL, name="american_implied_forward", costs=(7000, 7000))

BOOK = Book("The forwards that American calls and puts imply", MODEL, takes_forward=False)
_PRICER = Pricer(BOOK)


@_PRICER.function
def american_implied_forward(
    *,
    call: ArrayLike,
    put: ArrayLike,
    spot: ArrayLike,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    rate: ArrayLike,
    cash_dividends: Any = None,
    underlying: Any = None,
    today: Any = None,
) -> dict[str, Any]:
    """The forward and the volatility at which `american` gives the prices of a call and a put.

    The results are as for `implied_forward`. A pair is UNDETERMINED if either quote is
    at its intrinsic value, which a whole range of forwards and volatilities would give.

    Examples
    --------
    >>> market = {"spot": 100, "strike": [100, 140], "expiry": 1, "rate": 0.05}
    >>> found = american_implied_forward(call=[9.23, 0.62], put=[6.66, 40], **market)
    >>> found["dividend"].round(3).tolist(), ImpliedVolStatus(found["status"][1]).name
    ([0.02, nan], 'UNDETERMINED')
    """
    return _PRICER.price(locals())
