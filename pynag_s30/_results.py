"""The types of the results."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]


class Greeks(NamedTuple):
    """A price and its 12 Greeks, each an (m, n) array: strike i, expiry j.

    Greeks are per year and per unit: nothing is divided by 365 or 100. So vega is the change in
    price for a volatility of 1.0, that is, 100 points. Below, b = r - q is the cost of carry.

    Attributes
    ----------
    p
        The price P, in the currency of the spot S.
    delta
        ∂P/∂S, per unit of spot.
    gamma
        ∂²P/∂S², per unit of spot squared.
    vega
        ∂P/∂σ, per unit of volatility.
    theta
        -∂P/∂T, per year.
    rho
        ∂P/∂r with q fixed, per unit of rate.
    crho
        ∂P/∂b with r fixed, which is -∂P/∂q, per unit of rate.
    vanna
        ∂²P/∂S∂σ, delta per unit of volatility.
    charm
        -∂²P/∂S∂T, delta per year.
    speed
        ∂³P/∂S³, gamma per unit of spot.
    colour
        -∂³P/∂S²∂T, gamma per year.
    zomma
        ∂³P/∂S²∂σ, gamma per unit of volatility.
    vomma
        ∂²P/∂σ², vega per unit of volatility.
    """

    p: Reals
    delta: Reals
    gamma: Reals
    vega: Reals
    theta: Reals
    rho: Reals
    crho: Reals
    vanna: Reals
    charm: Reals
    speed: Reals
    colour: Reals
    zomma: Reals
    vomma: Reals


class MertonGreeks(NamedTuple):
    """As `Greeks`, without crho."""

    p: Reals
    delta: Reals
    gamma: Reals
    vega: Reals
    theta: Reals
    rho: Reals
    vanna: Reals
    charm: Reals
    speed: Reals
    colour: Reals
    zomma: Reals
    vomma: Reals


class HestonGreeks(NamedTuple):
    """As `Greeks`, without crho and colour. In place of σ stands the variance now."""

    p: Reals
    delta: Reals
    gamma: Reals
    vega: Reals
    theta: Reals
    rho: Reals
    vanna: Reals
    charm: Reals
    speed: Reals
    zomma: Reals
    vomma: Reals


class HestonMoreGreeks(NamedTuple):
    """As `HestonGreeks`, then the partial derivatives by the strike, q and the parameters."""

    p: Reals
    delta: Reals
    gamma: Reals
    vega: Reals
    theta: Reals
    rho: Reals
    vanna: Reals
    charm: Reals
    speed: Reals
    zomma: Reals
    vomma: Reals
    dp_dx: Reals
    dp_dq: Reals
    dp_deta: Reals
    dp_dkappa: Reals
    dp_dsigmav: Reals
    dp_dcorr: Reals
    dp_dgrisk: Reals


class ImpliedVols(NamedTuple):
    """Volatilities, and for each an `ImpliedVolStatus` as an integer."""

    sigma: Reals
    ivalid: NDArray[np.int32]


# Pickles name the public path, so the private modules stay free to move.
for _type in (Greeks, HestonGreeks, HestonMoreGreeks, MertonGreeks, ImpliedVols):
    _type.__module__ = "pynag_s30"
