"""The volatilities of American quotes."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue.books import Book
from . import implied_vol

MODEL = replace(implied_vol.WITH_DIVIDENDS, name="american_implied_vol", costs=(1800, 1800))

BOOK = Book("The volatilities that American prices imply", MODEL)
_PRICER = Pricer(BOOK)


@_PRICER.function
def american_implied_vol(
    kind: ArrayLike,
    *,
    price: ArrayLike,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    cash_dividends: Any = None,
    underlying: Any = None,
    today: Any = None,
) -> dict[str, Any]:
    """The volatilities at which `american` gives these prices.

    A quote at the intrinsic value is UNDETERMINED, since any low volatility gives that price.

    Examples
    --------
    >>> market = {"spot": 36, "strike": 40, "expiry": 1, "rate": 0.06}
    >>> american_implied_vol("P", price=[4.4867, 4], **market)["vol"].round(4).tolist()
    [0.2, nan]
    """
    return _PRICER.price(locals())
