"""The book functions. Each hands its arguments on by name, and `Pricer` puts them in order.

Those of barriers and averages are in path_functions.py.
"""

from __future__ import annotations  # or help() would spell ArrayLike out, at great length

import datetime
from collections.abc import Iterable, Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike

from .. import _docs
from .._core import run_book
from .calling import PRICERS
from .omissions import OMITTED, SPOT_DELTA, ZERO
from .outputs import as_tuple

Dates = datetime.date | Sequence[datetime.date]

_PLAIN_VANILLA = PRICERS["vanilla"].plain_plan(None)


@_docs.book
def vanilla(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    cash_dividends: Any = None,
    underlying: Any = None,
    today: Any = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Black-Scholes-Merton prices and Greeks of European calls and puts.

    With `cash_dividends` there is no closed form. The outputs then end with crho.

    Examples
    --------
    >>> book = vanilla(["call", "put"], spot=55, strike=[58, 60], expiry=0.7, vol=0.3, rate=0.1)
    >>> book["price"].round(4).tolist()
    [5.9198, 6.0245]
    """
    # A shortcut for the commonest call, because locals() alone takes as long as pricing a contract.
    is_plain = forward is OMITTED and cash_dividends is underlying is today is None
    if is_plain and invalid == "raise":
        if outputs is None:
            plan = _PLAIN_VANILLA
        else:
            outputs = as_tuple(outputs)
            plan = PRICERS["vanilla"].plain_plan(outputs)
        results = run_book(plan, (kind, spot, strike, expiry, rate, dividend, vol, 0.0))
        if type(results) is dict:
            return results
    return PRICERS["vanilla"].price(locals())


@_docs.book
def cash_or_nothing(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    payout: ArrayLike = 1,
    today: Any = None,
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
    return PRICERS["cash_or_nothing"].price(locals())


@_docs.book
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
    return PRICERS["asset_or_nothing"].price(locals())


@_docs.book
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
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of options to buy at the lowest price seen, or to sell at the highest.

    Parameters
    ----------
    extreme
        The lowest price so far for a call, and the highest for a put. The Greeks hold it fixed.

    Examples
    --------
    >>> one = floating_lookback("C", spot=100, extreme=100, expiry=1, vol=0.3, rate=0)
    >>> round(one["price"], 4)
    21.7762
    """
    return PRICERS["floating_lookback"].price(locals())


@_docs.book
def merton(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    jump_rate: ArrayLike,
    jump_share: ArrayLike,
    today: Any = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks under Merton's jump-diffusion. `vol` is the total, jumps included.

    Parameters
    ----------
    jump_rate
        The jumps expected in a year. With 0, the result is that of `vanilla`.
    jump_share
        The share of the variance that jumps cause, from 0 to below 1.

    Examples
    --------
    >>> market = {"spot": 45, "strike": 55, "expiry": 0.25, "vol": 0.25, "rate": 0.1}
    >>> round(merton("C", jump_rate=3, jump_share=0.4, **market)["price"], 4)
    0.2417
    """
    return PRICERS["merton"].price(locals())


@_docs.book
def heston(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    variance: ArrayLike,
    mean_variance: ArrayLike,
    reversion: ArrayLike,
    vol_of_vol: ArrayLike,
    correlation: ArrayLike,
    today: Any = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and sensitivities under Heston's model of stochastic variance.

    The outputs are price, delta, gamma, theta, rho and crho, and the derivative by each parameter:
    d_variance, d_mean_variance, d_reversion, d_vol_of_vol and d_correlation. Rows that have the
    same expiry and parameters share most of their work, in whatever order they come.

    Parameters
    ----------
    variance
        The variance v now: 0.04 is a volatility of 20%.
    mean_variance
        The variance to which it reverts.
    reversion
        The rate of reversion, at least 0, in dv = reversion (mean_variance - v) dt + ξ √v dW.
    vol_of_vol
        The ξ in that equation, at least 0.
    correlation
        Of the spot and the variance.

    Examples
    --------
    >>> model = {"variance": 0.04, "mean_variance": 0.25, "reversion": 4, "vol_of_vol": 1}
    >>> market = {"spot": 100, "strike": 100, "expiry": 1, "rate": 0.01, "dividend": 0.02}
    >>> round(heston("P", correlation=-0.5, **model, **market)["price"], 4)
    17.0553
    """
    return PRICERS["heston"].price(locals())


@_docs.book
def american(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    cash_dividends: Any = None,
    underlying: Any = None,
    today: Any = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of calls and puts that may be exercised at any time.

    The outputs are price, delta, gamma, vega, theta, rho and crho. A price whose solver did not
    settle gives a `NagAlgorithmicWarning`.

    Examples
    --------
    >>> one = american("P", spot=36, strike=40, expiry=1, vol=0.2, rate=0.06)
    >>> round(one["price"], 4), round(one["delta"], 4)
    (4.4867, -0.6968)
    """
    return PRICERS["american"].price(locals())


@_docs.public
def implied_vol(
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
    return PRICERS["implied_vol"].price(locals())


@_docs.public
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

    The inputs are as for `american`, and the results as for `implied_vol`. A quote at the
    intrinsic value is UNDETERMINED, since any low volatility gives that price.

    Examples
    --------
    >>> market = {"spot": 36, "strike": 40, "expiry": 1, "rate": 0.06}
    >>> american_implied_vol("P", price=[4.4867, 4], **market)["vol"].round(4).tolist()
    [0.2, nan]
    """
    return PRICERS["american_implied_vol"].price(locals())


@_docs.public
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

    Each row holds the two quotes of one strike. The other inputs are as for `vanilla`. A bad pair
    raises nothing and spoils no other row.

    Returns
    -------
    dict
        'forward'; 'dividend', the yield on top of any cash dividends that gives that forward;
        'vol'; and 'status', an `ImpliedVolStatus` as an integer. The first three are NaN unless the
        pair is solved. Take the median of 'dividend' by expiry, and pass it to the other books.

    Examples
    --------
    >>> found = implied_forward(call=8.35, put=6.37, spot=100, strike=100, expiry=1, rate=0.05)
    >>> [round(found[name], 3) for name in ("forward", "dividend", "vol")]
    [102.082, 0.029, 0.191]
    """
    return PRICERS["implied_forward"].price(locals())


@_docs.public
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

    The inputs and results are as for `implied_forward`. A pair is UNDETERMINED if either quote is
    at its intrinsic value, which a whole range of forwards and volatilities would give.

    Examples
    --------
    >>> market = {"spot": 100, "strike": [100, 140], "expiry": 1, "rate": 0.05}
    >>> found = american_implied_forward(call=[9.23, 0.62], put=[6.66, 40], **market)
    >>> found["dividend"].round(3).tolist(), ImpliedVolStatus(found["status"][1]).name
    ([0.02, nan], 'UNDETERMINED')
    """
    return PRICERS["american_implied_forward"].price(locals())


@_docs.public
def strike_from_delta(
    kind: ArrayLike,
    *,
    delta: ArrayLike,
    spot: ArrayLike = OMITTED,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    convention: ArrayLike = SPOT_DELTA,
    today: Any = None,
) -> dict[str, Any]:
    """The strikes at which calls and puts have these deltas, as currency options are quoted.

    The other inputs are as for `vanilla`. A bad row raises nothing and spoils no other.

    Parameters
    ----------
    delta
        Above 0 for a call, and below 0 for a put: 0.25, and not 25.
    convention
        'spot', 'forward', 'premium-adjusted spot' or 'premium-adjusted forward'. Two strikes can
        have an adjusted call's delta, and we give the higher, as the market does. Only the two
        forward conventions go with `forward`.

    Returns
    -------
    dict
        'strike', or NaN, and 'status', an `ImpliedVolStatus` as an integer. A delta too large for
        any strike is ABOVE_UPPER_BOUND, and one of the wrong sign is INVALID_INPUT.

    Examples
    --------
    >>> market = {"spot": 1.421, "expiry": 1, "vol": 0.118, "rate": 0.0027, "dividend": 0.0078}
    >>> strike_from_delta(["C", "P"], delta=[0.15, -0.15], **market)["strike"].round(3).tolist()
    [1.608, 1.261]
    """
    return PRICERS["strike_from_delta"].price(locals())
