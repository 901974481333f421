"""Binary options that pay the asset."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue import routines as nag
from .._catalogue.books import Book
from .._catalogue.families import core_model, european_on_terms, skewed_binary
from .._catalogue.inputs import EUROPEAN, ON_REAL_TERMS, SKEW

MODEL = core_model("asset_or_nothing", EUROPEAN)
_ON_TERMS = european_on_terms("asset_or_nothing_on_terms", (*EUROPEAN, *ON_REAL_TERMS))
_WITH_SKEW = skewed_binary("asset_or_nothing_with_skew", (*EUROPEAN, SKEW))

S30CCF = nag.Routine(
    "s30ccf",
    "opt_binary_aon_price",
    "European asset-or-nothing options",
    MODEL,
    nag.signature("calput m n x s t sigma r q p ldp"),
)
S30CDF = nag.with_greeks(S30CCF, "s30cdf")

BOOK = Book(
    "Options that pay the asset",
    MODEL,
    {_ON_TERMS: ("cash_dividends", "curves"), _WITH_SKEW: ("skew",)},
)
_PRICER = Pricer(BOOK)


@_PRICER.function
def asset_or_nothing(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike = OMITTED,
    rate: ArrayLike = OMITTED,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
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
    """Prices and Greeks of options that pay the asset if they end in the money.

    With `skew`, `cash_dividends`, `curves` or `surface`, the default outputs end with crho.

    Examples
    --------
    >>> asset_or_nothing("C", spot=70, strike=65, expiry=0, vol=0.2, rate=0.05, outputs=["price"])
    {'price': 70.0}
    """
    return _PRICER.price(locals())
