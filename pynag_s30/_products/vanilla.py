"""European calls and puts, under Black-Scholes-Merton."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue import routines as nag
from .._catalogue.books import Book
from .._catalogue.families import core_model, european_on_terms, lattice_model
from .._catalogue.inputs import CONTRACT, DIVIDENDS, EUROPEAN, ON_REAL_TERMS, VOL

MODEL = core_model("vanilla", EUROPEAN)
_WITH_DIVIDENDS = lattice_model("vanilla_with_dividends", (*CONTRACT, VOL, *DIVIDENDS))
_ON_CURVES = european_on_terms("vanilla_on_curves", (*EUROPEAN, *ON_REAL_TERMS))

S30AAF = nag.Routine(
    "s30aaf",
    "opt_bsm_price",
    "European Black-Scholes-Merton options",
    MODEL,
    nag.signature("calput m n x s t sigma r q p ldp"),
)
S30ABF = nag.with_greeks(S30AAF, "s30abf")

BOOK = Book(
    "European calls and puts",
    MODEL,
    {_WITH_DIVIDENDS: ("cash_dividends",), _ON_CURVES: ("curves",)},
)
_PRICER = Pricer(BOOK)


@_PRICER.function
def vanilla(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike = OMITTED,
    rate: ArrayLike = OMITTED,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    cash_dividends: Any = None,
    curves: Any = None,
    surface: Any = None,
    underlying: Any = None,
    today: Any = None,
    spot_shifts: ArrayLike | None = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Black-Scholes-Merton prices and Greeks of European calls and puts.

    With `cash_dividends` or `curves`, the default outputs end with crho.

    Examples
    --------
    >>> book = vanilla(["call", "put"], spot=55, strike=[58, 60], expiry=0.7, vol=0.3, rate=0.1)
    >>> book["price"].round(4).tolist()
    [5.9198, 6.0245]
    """
    return _PRICER.price(locals())
