"""Lookbacks with a floating strike."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue import routines as nag
from .._catalogue.books import Book
from .._catalogue.families import FINITE_DISCOUNTS, NEEDS_VOLATILITY, expired_at, lognormal_model
from .._catalogue.inputs import EUROPEAN, STRIKE, instead_of
from .._catalogue.schema import Relation

_EXTREME = replace(
    STRIKE,
    name="extreme",
    help="The lowest price so far for a call, and the highest for a put. The Greeks hold it fixed.",
    stands_for="strike",
)
MODEL = lognormal_model(
    "floating_lookback",
    instead_of(STRIKE, _EXTREME, EUROPEAN),
    relations=(
        *FINITE_DISCOUNTS,
        Relation(
            "extreme",
            "kind*(spot - extreme) < 0",
            "at most spot for a call, and at least spot for a put",
        ),
    ),
    wild_if=(*NEEDS_VOLATILITY, expired_at("extreme")),
    costs=(3, 60),
)

S30BAF = nag.Routine(
    "s30baf",
    "opt_lookback_fls_price",
    "Floating-strike lookback options",
    MODEL,
    nag.signature(
        "calput m n sm s t sigma r q p ldp", nag.Real("sm", "extreme", nag.SAFE_RANGE, "m")
    ),
    relations=(
        Relation(
            "sm",
            "kind*(s - sm(i)) < 0",
            "SM <= S for a call, and SM >= S for a put",
            after="s",
            broken_by=(
                {"calput": "C", "s": 90.0, "sm": 95.0},
                {"calput": "P", "s": 99.0, "sm": 95.0},
            ),
        ),
    ),
)
S30BBF = nag.with_greeks(S30BAF, "s30bbf")

BOOK = Book("Lookbacks with a floating strike", MODEL)
_PRICER = Pricer(BOOK)


@_PRICER.function
def floating_lookback(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    extreme: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    today: Any = None,
    spot_shifts: ArrayLike | None = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of options to buy at the lowest price seen, or to sell at the highest.

    Examples
    --------
    >>> one = floating_lookback("C", spot=100, extreme=100, expiry=1, vol=0.3, rate=0)
    >>> round(one["price"], 4)
    21.7762
    """
    return _PRICER.price(locals())
