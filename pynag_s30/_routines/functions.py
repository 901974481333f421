"""The NAG-shaped functions. Each calls the Fortran routine of its name."""

from __future__ import annotations  # or help() would spell ArrayLike out, at great length

from numpy.typing import ArrayLike

from .. import _docs
from .._results import Greeks, HestonGreeks, HestonMoreGreeks, ImpliedVols, MertonGreeks, Reals
from .calling import Caller

_S30AAF = Caller("s30aaf", Reals)
_S30ABF = Caller("s30abf", Greeks)
_S30ACF = Caller("s30acf", ImpliedVols)
_S30BAF = Caller("s30baf", Reals)
_S30BBF = Caller("s30bbf", Greeks)
_S30CAF = Caller("s30caf", Reals)
_S30CBF = Caller("s30cbf", Greeks)
_S30CCF = Caller("s30ccf", Reals)
_S30CDF = Caller("s30cdf", Greeks)
_S30FAF = Caller("s30faf", Reals)
_S30JAF = Caller("s30jaf", Reals)
_S30JBF = Caller("s30jbf", MertonGreeks)
_S30NAF = Caller("s30naf", Reals)
_S30NBF = Caller("s30nbf", HestonGreeks)
_S30NCF = Caller("s30ncf", Reals)
_S30NDF = Caller("s30ndf", HestonMoreGreeks)
_S30QCF = Caller("s30qcf", Reals)
_S30SAF = Caller("s30saf", Reals)
_S30SBF = Caller("s30sbf", Greeks)


@_docs.routine
def s30aaf(
    calput: str,
    x: ArrayLike,
    s: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    q: float,
    *,
    out: Reals | None = None,
) -> Reals:
    """Black-Scholes-Merton prices of European options.

    Examples
    --------
    >>> s30aaf('C', [58, 60], 55, 0.7, 0.3, 0.1, 0).round(4).tolist()
    [[5.9198], [5.0809]]
    """
    return _S30AAF.call(out, calput, x, s, t, sigma, r, q)


@_docs.routine
def s30abf(
    calput: str,
    x: ArrayLike,
    s: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    q: float,
    *,
    out: Greeks | None = None,
) -> Greeks:
    """Black-Scholes-Merton prices and Greeks of European options.

    Examples
    --------
    >>> s30abf('P', 60, 55, 0.7, 0.3, 0.1, 0).vega.round(4).tolist()
    [[18.3273]]
    """
    return _S30ABF.call(out, calput, x, s, t, sigma, r, q)


@_docs.public
def s30acf(
    calput: str,
    p: ArrayLike,
    k: ArrayLike,
    s0: ArrayLike,
    t: ArrayLike,
    r: ArrayLike,
    mode: int = 1,
) -> ImpliedVols:
    """Implied volatilities of European options on an asset with no dividend.

    Parameters
    ----------
    calput : str
        'C', 'P', 'call' or 'put', in any case.
    p, k, s0, t, r : 1-D sequences of one length, or scalars
        Prices, strikes, spots, times to expiry in years, and interest rates.
    mode : {0, 1, 2}
        NAG's choice of method. All give the same result here, at full accuracy.

    Returns
    -------
    sigma : ndarray
        Annual volatilities; NaN where `ivalid` is not 0.
    ivalid : ndarray
        An `ImpliedVolStatus` for each quote. If any is not 0, there is a `NagAlgorithmicWarning`.

    Examples
    --------
    >>> s30acf("C", [4.14], [268.0], [267.5], [0.00274], [0.0166]).sigma.round(4).tolist()
    [0.7834]
    """
    return _S30ACF.call(None, calput, p, k, s0, t, r, mode)


@_docs.routine
def s30baf(
    calput: str,
    sm: ArrayLike,
    s: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    q: float,
    *,
    out: Reals | None = None,
) -> Reals:
    """Prices of floating-strike lookback options.

    Examples
    --------
    >>> s30baf('C', 100, 120, 0.5, 0.3, 0.1, 0.06).round(4).tolist()
    [[25.3534]]
    """
    return _S30BAF.call(out, calput, sm, s, t, sigma, r, q)


@_docs.routine
def s30bbf(
    calput: str,
    sm: ArrayLike,
    s: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    q: float,
    *,
    out: Greeks | None = None,
) -> Greeks:
    """Prices and Greeks of floating-strike lookback options. The Greeks hold `sm` fixed.

    Examples
    --------
    >>> s30bbf('P', 100, 87, 0.5, 0.3, 0.06, 0.04).vega.round(4).tolist()
    [[45.5353]]
    """
    return _S30BBF.call(out, calput, sm, s, t, sigma, r, q)


@_docs.routine
def s30caf(
    calput: str,
    x: ArrayLike,
    s: float,
    k: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    q: float,
    *,
    out: Reals | None = None,
) -> Reals:
    """Prices of cash-or-nothing options, which pay k if they end in the money.

    Examples
    --------
    >>> s30caf('P', 80, 100, 10, 0.75, 0.35, 0.06, 0).round(4).tolist()
    [[2.2155]]
    """
    return _S30CAF.call(out, calput, x, s, k, t, sigma, r, q)


@_docs.routine
def s30cbf(
    calput: str,
    x: ArrayLike,
    s: float,
    k: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    q: float,
    *,
    out: Greeks | None = None,
) -> Greeks:
    """Prices and Greeks of cash-or-nothing options, which pay k if they end in the money.

    Examples
    --------
    >>> s30cbf('C', 87, 110, 5, 0.75, 0.35, 0.05, 0.04).theta.round(4).tolist()
    [[1.1142]]
    """
    return _S30CBF.call(out, calput, x, s, k, t, sigma, r, q)


@_docs.routine
def s30ccf(
    calput: str,
    x: ArrayLike,
    s: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    q: float,
    *,
    out: Reals | None = None,
) -> Reals:
    """Prices of asset-or-nothing options, which pay the asset if they end in the money.

    Examples
    --------
    >>> s30ccf('P', 65, 70, 0.5, 0.27, 0.07, 0.05).round(4).tolist()
    [[20.2069]]
    """
    return _S30CCF.call(out, calput, x, s, t, sigma, r, q)


@_docs.routine
def s30cdf(
    calput: str,
    x: ArrayLike,
    s: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    q: float,
    *,
    out: Greeks | None = None,
) -> Greeks:
    """Prices and Greeks of asset-or-nothing options, which pay the asset if in the money.

    Examples
    --------
    >>> s30cdf('P', 65, 70, 0.8, 0.15, 0.05, 0.03).delta.round(4).tolist()
    [[-1.9852]]
    """
    return _S30CDF.call(out, calput, x, s, t, sigma, r, q)


@_docs.routine
def s30faf(
    calput: str,
    btype: str,
    x: ArrayLike,
    s: float,
    h: float,
    k: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    q: float,
    *,
    out: Reals | None = None,
) -> Reals:
    """Prices of standard barrier options, watched continuously.

    Parameters
    ----------
    btype : str
        'DI', 'DO', 'UI' or 'UO': down or up, and in or out.
    h : float
        The barrier. The spot may be at it, but not past it.
    k : float
        The rebate: paid at expiry if a knock-in never knocks in, and at the hit of a knock-out.

    Examples
    --------
    >>> s30faf('P', 'DI', 100, 100, 95, 3, 0.5, 0.3, 0.08, 0.04).round(4).tolist()
    [[7.7988]]
    """
    return _S30FAF.call(out, calput, btype, x, s, h, k, t, sigma, r, q)


@_docs.routine
def s30jaf(
    calput: str,
    x: ArrayLike,
    s: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    lamda: float,
    jvol: float,
    *,
    out: Reals | None = None,
) -> Reals:
    """Prices under Merton's jump-diffusion. `sigma` is the total volatility, jumps included.

    Examples
    --------
    >>> s30jaf('C', 55, 45, 0.25, 0.25, 0.1, 3, 0.4).round(4).tolist()
    [[0.2417]]
    """
    return _S30JAF.call(out, calput, x, s, t, sigma, r, lamda, jvol)


@_docs.routine
def s30jbf(
    calput: str,
    x: ArrayLike,
    s: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    lamda: float,
    jvol: float,
    *,
    out: MertonGreeks | None = None,
) -> MertonGreeks:
    """Prices and Greeks under Merton's jump-diffusion. `sigma` is the total volatility.

    Examples
    --------
    >>> s30jbf('C', 80, 100, 0.5, 0.25, 0.08, 5, 0.25).theta.round(4).tolist()
    [[-7.6718]]
    """
    return _S30JBF.call(out, calput, x, s, t, sigma, r, lamda, jvol)


@_docs.routine
def s30naf(
    calput: str,
    x: ArrayLike,
    s: float,
    t: ArrayLike,
    sigmav: float,
    kappa: float,
    corr: float,
    var0: float,
    eta: float,
    grisk: float,
    r: float,
    q: float,
    *,
    out: Reals | None = None,
) -> Reals:
    """Prices under Heston's model of stochastic variance.

    Examples
    --------
    >>> found = s30naf('C', 100, 100, 1, 0.5751, 1.5768, -0.5711, 0.0175, 0.0398, 1, 0.025, 0)
    >>> found.round(4).tolist()
    [[7.2743]]
    """
    return _S30NAF.call(out, calput, x, s, t, sigmav, kappa, corr, var0, eta, grisk, r, q)


@_docs.routine
def s30nbf(
    calput: str,
    x: ArrayLike,
    s: float,
    t: ArrayLike,
    sigmav: float,
    kappa: float,
    corr: float,
    var0: float,
    eta: float,
    grisk: float,
    r: float,
    q: float,
    *,
    out: HestonGreeks | None = None,
) -> HestonGreeks:
    """Prices and Greeks under Heston's model. In the Greeks, σ stands for `var0`, a variance.

    Examples
    --------
    >>> found = s30nbf('C', 100, 100, 1, 0.5751, 1.5768, -0.5711, 0.0175, 0.0398, 1, 0.025, 0)
    >>> found.vega.round(4).tolist()
    [[52.5461]]
    """
    return _S30NBF.call(out, calput, x, s, t, sigmav, kappa, corr, var0, eta, grisk, r, q)


@_docs.routine
def s30ncf(
    calput: str,
    x: ArrayLike,
    fwd: float,
    disc: float,
    ts: ArrayLike,
    t: float,
    alpha: ArrayLike,
    lamda: ArrayLike,
    corr: ArrayLike,
    sigmat: ArrayLike,
    var0: float,
    *,
    out: Reals | None = None,
) -> Reals:
    """Prices under Heston's model with piecewise constant parameters, as a vector of m.

    dF/F = sigmat √v dW₁ and dv = lamda (1 - v) dt + alpha √v dW₂.

    Parameters
    ----------
    fwd : float
        The forward price, above 0.
    disc : float
        The discount factor, above 0.
    ts : 1-D sequence
        The lengths of the intervals, in order. The last extends to `t`; any beyond it are ignored.
    t : float
        The time to expiry, in years.
    alpha : 1-D sequence
        For each interval, the volatility of v.
    lamda : 1-D sequence
        For each interval, the rate at which v reverts.
    corr : 1-D sequence
        For each interval, the correlation of the forward and v.
    sigmat : 1-D sequence
        For each interval, the forward's volatility when v is 1.
    var0 : float
        The value of v now, at least 0.

    Examples
    --------
    >>> found = s30ncf('C', 100, 100, 1, 1, 1, 2.25, 2, -0.05, 0.2, 1)
    >>> found.round(4).tolist()
    [7.542]
    """
    return _S30NCF.call(out, calput, x, fwd, disc, ts, t, alpha, lamda, corr, sigmat, var0)


@_docs.routine
def s30ndf(
    calput: str,
    x: ArrayLike,
    s: float,
    t: ArrayLike,
    sigmav: float,
    kappa: float,
    corr: float,
    var0: float,
    eta: float,
    grisk: float,
    r: ArrayLike,
    q: ArrayLike,
    *,
    out: HestonMoreGreeks | None = None,
) -> HestonMoreGreeks:
    """Prices, Greeks and sensitivities to the parameters under Heston's model.

    In the Greeks, σ stands for `var0`, a variance.

    Parameters
    ----------
    r : scalar or 1-D sequence
        The interest rate for each expiry. It may be negative.
    q : scalar or 1-D sequence
        The dividend yield for each expiry, likewise.

    Examples
    --------
    >>> found = s30ndf('C', 100, 100, 1, 0.5751, 1.5768, -0.5711, 0.0175, 0.0398, 1, 0.025, 0.01)
    >>> found.dp_deta.round(4).tolist()
    [[60.3297]]
    """
    return _S30NDF.call(out, calput, x, s, t, sigmav, kappa, corr, var0, eta, grisk, r, q)


@_docs.routine
def s30qcf(
    calput: str,
    x: ArrayLike,
    s: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    q: float,
    *,
    out: Reals | None = None,
) -> Reals:
    """Prices of American options, by Bjerksund and Stensland's approximation of 2002.

    A price is never under the European price or the intrinsic value. Within a year it is up to 3%
    too low. For a long expiry at a low volatility, it can miss nearly all of the true price.
    `american` is accurate, and has Greeks.

    Examples
    --------
    >>> s30qcf('C', 100, 110, 0.25, 0.2, 0.08, 0.12).round(4).tolist()
    [[10.334]]
    """
    return _S30QCF.call(out, calput, x, s, t, sigma, r, q)


@_docs.routine
def s30saf(
    calput: str,
    x: ArrayLike,
    s: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    b: float,
    *,
    out: Reals | None = None,
) -> Reals:
    """Prices of geometric Asian options, averaged continuously from now.

    Examples
    --------
    >>> s30saf('P', 85, 80, 0.25, 0.2, 0.05, 0.08).round(4).tolist()
    [[4.6922]]
    """
    return _S30SAF.call(out, calput, x, s, t, sigma, r, b)


@_docs.routine
def s30sbf(
    calput: str,
    x: ArrayLike,
    s: float,
    t: ArrayLike,
    sigma: float,
    r: float,
    b: float,
    *,
    out: Greeks | None = None,
) -> Greeks:
    """Prices and Greeks of geometric Asian options. Rho moves `b` along with `r`.

    Examples
    --------
    >>> s30sbf('C', 97, 80, 0.25, 0.2, 0.05, 0.08).vomma.round(4).tolist()
    [[3.1893]]
    """
    return _S30SBF.call(out, calput, x, s, t, sigma, r, b)
