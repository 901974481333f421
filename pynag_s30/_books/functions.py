"""The book functions."""

from collections.abc import Iterable
from typing import Any, Literal

from numpy.typing import ArrayLike

from .. import _docs
from .._catalogue import models
from .calling import Book
from .forward import NO_DIVIDEND, OMITTED, underlying

_VANILLA = Book(models.VANILLA)
_CASH_OR_NOTHING = Book(models.CASH_OR_NOTHING)
_ASSET_OR_NOTHING = Book(models.ASSET_OR_NOTHING)
_IMPLIED_VOL = Book(models.IMPLIED_VOL)


@_docs.book
def vanilla(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = NO_DIVIDEND,
    forward: ArrayLike = OMITTED,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Black-Scholes-Merton prices and Greeks of European calls and puts.

    Examples
    --------
    >>> book = vanilla(["call", "put"], spot=55, strike=[58, 60], expiry=0.7, vol=0.3, rate=0.1)
    >>> book["price"].round(4).tolist()
    [5.9198, 6.0245]
    """
    spot, dividend, on_forward = underlying(spot, dividend, forward, rate)
    inputs = kind, spot, strike, expiry, rate, dividend, vol, on_forward
    return _VANILLA.price(inputs, outputs, invalid, on_forward)


@_docs.book
def cash_or_nothing(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = NO_DIVIDEND,
    forward: ArrayLike = OMITTED,
    payout: ArrayLike = 1,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of options that pay a fixed amount if they end in the money.

    Examples
    --------
    >>> one = cash_or_nothing("P", spot=100, strike=80, expiry=0.75, vol=0.35, rate=0.06, payout=10)
    >>> round(one["price"], 4)
    2.2155
    """
    spot, dividend, on_forward = underlying(spot, dividend, forward, rate)
    inputs = kind, spot, strike, expiry, rate, dividend, vol, on_forward, payout
    return _CASH_OR_NOTHING.price(inputs, outputs, invalid, on_forward)


@_docs.book
def asset_or_nothing(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = NO_DIVIDEND,
    forward: ArrayLike = OMITTED,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of options that pay the asset if they end in the money.

    Examples
    --------
    >>> asset_or_nothing("C", spot=70, strike=65, expiry=0, vol=0.2, rate=0.05, outputs=["price"])
    {'price': 70.0}
    """
    spot, dividend, on_forward = underlying(spot, dividend, forward, rate)
    inputs = kind, spot, strike, expiry, rate, dividend, vol, on_forward
    return _ASSET_OR_NOTHING.price(inputs, outputs, invalid, on_forward)


@_docs.public
def implied_vol(
    kind: ArrayLike,
    *,
    price: ArrayLike,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = NO_DIVIDEND,
    forward: ArrayLike = OMITTED,
) -> dict[str, Any]:
    """The volatilities at which `vanilla` gives these prices.

    The inputs are as for `vanilla`, and broadcast in the same way. A bad quote raises nothing and
    spoils no other row.

    Returns
    -------
    dict
        'vol', the annual volatility or NaN, and 'status', an `ImpliedVolStatus` as an integer.

    Examples
    --------
    >>> found = implied_vol("P", price=[6.0245, 0.5], spot=55, strike=60, expiry=0.7, rate=0.1)
    >>> found["vol"].round(4).tolist(), ImpliedVolStatus(found["status"][1]).name
    ([0.3, nan], 'BELOW_INTRINSIC')
    """
    spot, dividend, on_forward = underlying(spot, dividend, forward, rate)
    inputs = kind, spot, strike, expiry, rate, dividend, price
    return _IMPLIED_VOL.price(inputs, None, "nan", on_forward)
