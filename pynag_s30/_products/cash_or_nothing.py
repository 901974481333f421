"""Binary options that pay cash."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue import routines as nag
from .._catalogue.books import Book
from .._catalogue.families import core_model, european_on_terms, skewed_binary
from .._catalogue.inputs import EUROPEAN, ON_REAL_TERMS, PAYOUT, SKEW

MODEL = core_model("cash_or_nothing", (*EUROPEAN, PAYOUT))
_ON_TERMS = european_on_terms("cash_or_nothing_on_terms", (*EUROPEAN, *ON_REAL_TERMS, PAYOUT))
_WITH_SKEW = skewed_binary("cash_or_nothing_with_skew", (*EUROPEAN, PAYOUT, SKEW))

S30CAF = nag.Routine(
    "s30caf",
    "opt_binary_con_price",
    "European cash-or-nothing options",
    MODEL,
    nag.signature("calput m n x s k t sigma r q p ldp", nag.Real("k", "payout", nag.NOT_NEGATIVE)),
)
S30CBF = nag.with_greeks(S30CAF, "s30cbf")

BOOK = Book(
    "Options that pay cash", MODEL, {_ON_TERMS: ("cash_dividends", "curves"), _WITH_SKEW: ("skew",)}
)
_PRICER = Pricer(BOOK)


@_PRICER.function
def cash_or_nothing(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike = OMITTED,
    rate: ArrayLike = OMITTED,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    payout: ArrayLike = 1,
    skew: ArrayLike = ZERO,
    cash_dividends: Any = None,
    curves: Any = None,
    surface: Any = None,
    underlying: Any = None,
    today: Any = None,
    spot_shifts: ArrayLike | None = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of options that pay a fixed amount if they end in the money.

    With `skew`, `cash_dividends`, `curves` or `surface`, the default outputs end with crho.

    Examples
    --------
    >>> one = cash_or_nothing("P", spot=100, strike=80, expiry=0.75, vol=0.35, rate=0.06, payout=10)
    >>> round(one["price"], 4)
    2.2155
    """
    return _PRICER.price(locals())
