"""Fitting smiles to bands of volatilities, and reading them. s30_surfaces.f90 does both."""

from typing import NamedTuple

import numpy as np

from .. import _core
from .market import PRICE, black
from .records import (
    Bands,
    Flags,
    Places,
    Reals,
    Smiles,
    bracket,
    following,
    keys_of,
    starts_of,
    taken,
)

# The grid is too coarse for a time under this share of the first expiry. Before then, each
# moneyness keeps its volatility, which adds no arbitrage.
FIRST_SHARE = 1 / 16

# A fit agrees with a firm quote if it is within this ratio of its volatilities.
_SLACK, _SLACK_WITH_NO_SPREAD = 1.02, 1.1

# Python looks for Ctrl-C between calls, each of which reads up to this many smiles.
_TIMES_A_CALL = 2048
_FLAT_GREEKS = ("price", "delta", "gamma", "vega", "vanna", "vomma")


class Reading(NamedTuple):
    """Black's volatility, and its first two derivatives by the moneyness."""

    vol: Reals
    skew: Reals
    bend: Reals
    is_flat: Flags  # the smile has ended, since its prices are too small to matter


def fit_smiles(bands: Bands, is_firm: Flags) -> Smiles:
    """Every expiry has a firm quote. One that contradicts itself or the others is left out."""
    x, time, root = bands.moneyness, bands.time, np.sqrt(bands.time)
    slack = np.where(bands.ask > bands.bid, _SLACK, _SLACK_WITH_NO_SPREAD)
    bid, least, most = (
        black("vanilla", PRICE, x, time, vol=each)["price"]
        for each in (bands.bid, bands.bid / slack, bands.ask * slack)
    )
    ask, vega = black("vanilla", ("price", "vega"), x, time, vol=bands.ask).values()
    elasticity = vega / np.maximum(ask * root, np.finfo(float).tiny)
    quotes = np.column_stack(
        [x, bands.bid * root, bands.ask * root, bid, ask, elasticity, least, most * is_firm]
    )

    starts = starts_of(bands.stock, time)
    firsts, nodes = starts[:-1], _core.s30_smile_nodes()
    quoted = np.where(bands.bid > 0, x, np.nan)
    found = Smiles(
        bands.stock[firsts],
        time[firsts],
        *(extreme.reduceat(quoted, firsts) for extreme in (np.fmin, np.fmax)),
        *(np.empty((len(firsts), width)) for width in (2, nodes, nodes)),
        steps=np.empty(len(firsts), np.intc),
    )  # type: ignore[misc]
    if len(firsts):
        _core.s30_fit_smiles(starts_of(found.stock), starts, quotes, *found[-4:])
    return taken(found, found.steps > 0)


def read(smiles: Smiles, stock: Places, time: Reals, moneyness: Reals) -> Reading:
    time = np.maximum(time, FIRST_SHARE * smiles.time[following(smiles, stock, 0)])
    x, price, slope, density = _read_prices(smiles, stock, time, moneyness).T
    vol = black("implied_vol", ("vol",), x, time, price=price)["vol"]
    flat = black("vanilla", _FLAT_GREEKS, x, time, vol=vol)
    skew = (slope - (flat["price"] - flat["delta"]) / x) / flat["vega"]
    bend = (density - _density_of_a_straight_smile(flat, x, skew)) / flat["vega"]
    is_flat = x != moneyness
    return Reading(vol, np.where(is_flat, 0, skew), np.where(is_flat, 0, bend), is_flat)


def vol_at_the_forward(smiles: Smiles, stock: Places, time: Reals) -> Reals:
    return read(smiles, stock, time, np.ones(len(time))).vol


def density_of(reading: Reading, time: Reals, moneyness: Reals) -> Reals:
    """Of the moneyness. It is the price's second derivative."""
    flat = black("vanilla", _FLAT_GREEKS, moneyness, time, vol=reading.vol)
    straight = _density_of_a_straight_smile(flat, moneyness, reading.skew)
    return np.maximum(straight + flat["vega"] * reading.bend, 0)


def _density_of_a_straight_smile(flat: dict[str, Reals], x: Reals, skew: Reals) -> Reals:
    """A price is in proportion to the forward and the strike together. So its derivatives by the
    strike follow from those by the forward."""
    by_strike_and_vol = (flat["vega"] - flat["vanna"]) / x
    return flat["gamma"] / x / x + skew * (2 * by_strike_and_vol + skew * flat["vomma"])


def _read_prices(smiles: Smiles, stock: Places, time: Reals, moneyness: Reals) -> Reals:
    order = np.argsort(keys_of(stock, time), kind="stable")
    starts = starts_of(stock[order], time[order])
    found = np.empty((len(order), 4))
    for first in range(0, len(starts) - 1, _TIMES_A_CALL):
        own = starts[first : first + _TIMES_A_CALL + 1]
        heads, rows = order[own[:-1]], order[own[0] : own[-1]]
        places = bracket(smiles, stock[heads], time[heads])
        found[rows] = _core.s30_read_smiles(*smiles[-4:], *places, own - own[0], moneyness[rows])
    return found
