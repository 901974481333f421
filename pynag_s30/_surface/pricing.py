"""Vanillas, binaries and Americans on a surface. The books price them, at the smile's volatility.

In every Greek, each strike and date keeps Black's volatility. With cash dividends that is not the
volatility of a spot that drops, which `american` takes. The two give a European the same price.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._catalogue.shared_columns import OUTPUTS
from .market import PRICE, Market, Results, black, out_of_the_money, run
from .records import Places, Reals, Smiles
from .smiles import read

FIRST_SEVEN = OUTPUTS[:7]


def price_european(
    book: str, outputs: Sequence[str], market: Market, smiles: Smiles, stock: Places, **terms: Any
) -> Results:
    """`outputs` are the price alone, or the first seven."""
    forward = market.forward(stock, terms["expiry"], outputs)
    smile = read(smiles, stock, terms["expiry"], terms["strike"] / forward["price"])
    terms |= {} if book == "vanilla" else {"skew": smile.skew / forward["price"]}
    return _on_the_forward(book, outputs, forward, vol=smile.vol, **terms)


def price_american(
    outputs: Sequence[str], market: Market, smiles: Smiles, stock: Places, **terms: Any
) -> Results:
    forward = market.forward(stock, terms["expiry"], outputs)
    moneyness = terms["strike"] / forward["price"]
    vol = read(smiles, stock, terms["expiry"], moneyness).vol
    flat = terms | market.flat(stock, terms["expiry"])
    if not market.cash:
        return run("american", outputs, vol=vol, **flat)

    european = flat | {"kind": out_of_the_money(moneyness)}
    wanted = _on_the_forward(
        "vanilla", outputs, forward, **terms | {"kind": european["kind"]}, vol=vol
    )
    own = run("implied_vol", ("vol",), market.cash, price=wanted["price"], **european)["vol"]
    own = _unless_lost(own, vol)
    found = run("american", outputs, market.cash, vol=own, **flat)
    if "vega" in outputs:
        # Under a bump its own volatility must move, so that the European still has Black's price.
        got = run("vanilla", outputs, market.cash, vol=own, **european)
        matters = got["vega"] > 1e-6 * terms["strike"] * np.sqrt(terms["expiry"])
        ratio = np.divide(found["vega"], got["vega"], out=np.zeros(len(own)), where=matters)
        for name in outputs[1:]:
            found[name][matters] += ratio[matters] * (wanted[name][matters] - got[name][matters])
    return found


def as_black(market: Market, stock: Places, time: Reals, strike: Reals, vol: Reals) -> Reals:
    """From the volatility of a spot that drops."""
    forward = market.forward(stock, time)
    moneyness, flat = strike / forward["price"], market.flat(stock, time)
    kind = out_of_the_money(moneyness)
    price = run("vanilla", PRICE, market.cash, kind=kind, strike=strike, vol=vol, **flat)["price"]
    price = price * np.exp(forward["rate"] * time) / forward["price"]
    return _unless_lost(black("implied_vol", ("vol",), moneyness, time, price=price)["vol"], vol)


def _unless_lost(converted: Reals, vol: Reals) -> Reals:
    """With no time value there is nothing to convert, and any volatility gives the same price."""
    return np.where(np.isnan(converted), vol, converted)


def _on_the_forward(book: str, outputs: Sequence[str], forward: Results, **terms: Any) -> Results:
    """The book's Greeks hold the forward fixed, and the chain rule adds its moves."""
    found = run(book, outputs, forward=forward["price"], rate=forward["rate"], **terms)
    if "delta" in outputs:
        for name in ("theta", "rho", "crho"):
            moves = forward[name] != 0  # a binary's delta may be infinite at its expiry
            found[name][moves] += found["delta"][moves] * forward[name][moves]
        found["gamma"] *= forward["delta"] ** 2
        found["delta"] *= forward["delta"]
    return found
