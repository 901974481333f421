"""Binary options that pay the asset."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue import routines as nag
from .._catalogue.books import Book
from .._catalogue.families import core_model
from .._catalogue.inputs import EUROPEAN

MODEL = core_model("asset_or_nothing", EUROPEAN)

S30CCF = nag.Routine(
    "s30ccf",
    "opt_binary_aon_price",
    "European asset-or-nothing options",
    MODEL,
    nag.signature("calput m n x s t sigma r q p ldp"),
)
S30CDF = nag.with_greeks(S30CCF, "s30cdf")

BOOK = Book("Options that pay the asset", MODEL)
_PRICER = Pricer(BOOK)


@_PRICER.function
def asset_or_nothing(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    today: Any = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of options that pay the asset if they end in the money.

    Examples
    --------
    >>> asset_or_nothing("C", spot=70, strike=65, expiry=0, vol=0.2, rate=0.05, outputs=["price"])
    {'price': 70.0}
    """
    return _PRICER.price(locals())
