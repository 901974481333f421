"""The forwards of European pairs of quotes."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from .._books.calling import ArrayLike, Dates, Pricer
from .._catalogue.books import Book
from .._catalogue.families import FINITE_DISCOUNTS, extreme_market, lattice_model
from .._catalogue.inputs import DIVIDENDS, EXPIRY, PRICE, RATE, SPOT, STRIKE

_CALL, _PUT = (
    replace(PRICE, name=name, help=f"The {name}'s quoted price.", stands_for="")
    for name in ("call", "put")
)
MODEL = lattice_model(
    "implied_forward",
    (_CALL, SPOT, STRIKE, EXPIRY, RATE, _PUT, *DIVIDENDS),
    outputs=("forward", "dividend", "vol", "status"),
    relations=FINITE_DISCOUNTS[:1],
    wild_if=extreme_market(vol="1.0_wp", dividend="rate"),
    costs=(12, 12),
    date_costs=(10000, 10000),
)

BOOK = Book("The forwards that European calls and puts imply", MODEL, takes_forward=False)
_PRICER = Pricer(BOOK)


@_PRICER.function
def implied_forward(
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
    """The forward and the volatility at which `vanilla` gives the prices of a call and a put.

    Each row holds the two quotes of one strike. The result 'dividend' is the yield, on top of any
    cash dividends, that gives the forward. Take its median by expiry, and pass that to other books.

    Examples
    --------
    >>> found = implied_forward(call=8.35, put=6.37, spot=100, strike=100, expiry=1, rate=0.05)
    >>> [round(found[name], 3) for name in ("forward", "dividend", "vol")]
    [102.082, 0.029, 0.191]
    """
    return _PRICER.price(locals())
