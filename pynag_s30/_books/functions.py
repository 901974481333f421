"""Prices, Greeks and implied volatilities of a book: one contract a row."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, Literal

from numpy.typing import ArrayLike

from .. import _core, _docs
from .._codes import ASSET, BOOK_OUTPUTS, CASH, NO_PAYOUT, SIDES, VANILLA, ImpliedVolStatus
from .containers import run_on_containers
from .forward import NO_DIVIDEND, OMITTED, spot_is_replaced
from .jobs import ON_FORWARD, Implying, Pricing

_USUAL = {payoff: Pricing(payoff, BOOK_OUTPUTS, raising=True) for payoff in (VANILLA, CASH, ASSET)}


@_docs.with_details(_docs.BOOK)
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
    numbers = (spot, strike, expiry, rate, dividend, vol, NO_PAYOUT)
    return _price(VANILLA, forward, kind, numbers, outputs, invalid)


@_docs.with_details(_docs.CASH_BOOK)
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
    numbers = (spot, strike, expiry, rate, dividend, vol, payout)
    return _price(CASH, forward, kind, numbers, outputs, invalid)


@_docs.with_details(_docs.BOOK)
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
    numbers = (spot, strike, expiry, rate, dividend, vol, NO_PAYOUT)
    return _price(ASSET, forward, kind, numbers, outputs, invalid)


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
    if spot_is_replaced(forward, spot, dividend):
        spot, dividend = forward, rate
    numbers = spot, strike, expiry, rate, dividend, price
    side = SIDES.get(kind.lower()) if isinstance(kind, str) else None
    if side and (found := _core.imply_one(side, numbers)):
        return {"vol": found[0], "status": ImpliedVolStatus(found[1])}
    return _run(Implying(), kind, numbers)


def _price(
    payoff: int,
    forward: object,
    kind: object,
    numbers: tuple[object, ...],
    outputs: Iterable[str] | None,
    invalid: str,
) -> dict[str, Any]:
    if spot_is_replaced(forward, numbers[0], numbers[4]):
        payoff, numbers = payoff + ON_FORWARD, (forward, *numbers[1:4], numbers[3], *numbers[5:])
    if outputs is None and invalid == "raise" and payoff < ON_FORWARD:
        job = _USUAL[payoff]
    else:
        names = BOOK_OUTPUTS if outputs is None else outputs
        job = _pricing(payoff, (names,) if isinstance(names, str) else tuple(names), invalid)

    # One plain, valid contract takes a short way; it gives None for anything else.
    side = SIDES.get(kind.lower()) if isinstance(kind, str) else None
    results = side and _core.price_one(payoff, job.wanted, job.blank, BOOK_OUTPUTS, side, numbers)
    return results or _run(job, kind, numbers)


def _run(job: Pricing | Implying, kind: object, numbers: tuple[object, ...]) -> dict[str, Any]:
    return run_on_containers(job, {"kind": kind, **dict(zip(job.inputs, numbers, strict=True))})


@lru_cache(maxsize=64)
def _pricing(payoff: int, outputs: tuple[str, ...], invalid: str) -> Pricing:
    if invalid not in ("raise", "nan"):
        raise ValueError(f"invalid = {invalid!r}; it must be 'raise' or 'nan'")
    if not outputs or not set(outputs) <= set(BOOK_OUTPUTS):
        raise ValueError(
            f"outputs = {list(outputs)!r}; choose one or more of {', '.join(BOOK_OUTPUTS)}"
        )
    return Pricing(payoff, outputs, raising=invalid == "raise")
