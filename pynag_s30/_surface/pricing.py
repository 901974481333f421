"""Vanillas, binaries and Americans on a surface. The books price them, at the smile's volatility.

In every Greek and shift of the spot, each strike and date keeps Black's volatility. With cash
dividends that is not the volatility of a spot that drops, which `american` takes. The two give a
European the same price.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._catalogue.shared_columns import OUTPUTS
from .market import PRICE, Market, Results, as_table, at_each, black, out_of_the_money, run
from .records import Places, Reals, Smiles
from .smiles import read

FIRST_SEVEN = OUTPUTS[:7]
BENDS = ("vanna", "vomma")


def price_european(
    book: str,
    outputs: Sequence[str],
    market: Market,
    smiles: Smiles,
    stock: Places,
    shifts: Reals | None = None,
    **terms: Any,
) -> Results:
    forward = market.forward(stock, terms["expiry"])["price"]
    smile = read(smiles, stock, terms["expiry"], terms["strike"] / forward)
    terms |= {"vol": smile.vol} | ({} if book == "vanilla" else {"skew": smile.skew / forward})
    return at_each(
        shifts, lambda shift: _on_the_forward(book, outputs, market.shifted(shift), stock, terms)
    )


def price_american(
    outputs: Sequence[str],
    market: Market,
    smiles: Smiles,
    stock: Places,
    shifts: Reals | None = None,
    **terms: Any,
) -> Results:
    moneyness = terms["strike"] / market.forward(stock, terms["expiry"])["price"]
    terms["vol"] = read(smiles, stock, terms["expiry"], moneyness).vol
    if market.cash:
        return at_each(
            shifts, lambda shift: _american_with_cash(outputs, market.shifted(shift), stock, terms)
        )
    return run("american", outputs, as_table(shifts), **terms | market.flat(stock, terms["expiry"]))


def _american_with_cash(
    outputs: Sequence[str], market: Market, stock: Places, terms: dict[str, Any]
) -> Results:
    """`terms` have Black's volatility. Under a bump the spot's own must move, so that the European
    still has Black's price."""
    bends = [name for name in outputs if name in BENDS]
    if tuple(outputs) != PRICE:
        outputs = [*{*outputs, "price", "vega", *("delta", *BENDS) * bool(bends)}]
    forward = market.forward(stock, terms["expiry"])["price"]
    european = terms | {"kind": out_of_the_money(terms["strike"] / forward)}
    wanted = _on_the_forward("vanilla", outputs, market, stock, european)

    flat = market.flat(stock, terms["expiry"])
    quote = {"kind": european["kind"], "strike": terms["strike"], "price": wanted["price"]}
    own = run("implied_vol", ("vol",), market.cash, **quote, **flat)["vol"]
    flat["vol"] = _unless_lost(own, terms["vol"])
    found = run("american", outputs, market.cash, **terms | flat)
    if "vega" not in outputs:
        return found

    got = run("vanilla", outputs, market.cash, **european | flat)
    matters = got["vega"] > 1e-6 * terms["strike"] * np.sqrt(terms["expiry"])
    own_greeks, got, wanted = (
        {name: each[name][matters] for name in outputs} for each in (found, got, wanted)
    )
    for name, greek in _by_blacks_vol(own_greeks, got, wanted).items():
        found[name][matters] = greek
    return found


def _by_blacks_vol(american: Results, european: Results, blacks: Results) -> Results:
    """The chain rule. The first two have the Greeks at the spot's own volatility."""
    ratio = american["vega"] / european["vega"]
    left = {name: american[name] - ratio * european[name] for name in american if name != "price"}
    if "vomma" in left:
        by_vol = blacks["vega"] / european["vega"]
        by_spot = (blacks["delta"] - european["delta"]) / european["vega"]
        left["vanna"] = by_vol * (left["vanna"] + by_spot * left["vomma"])
        left["vomma"] *= by_vol**2
    return {name: each + ratio * blacks[name] for name, each in left.items()}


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


def _on_the_forward(
    book: str, outputs: Sequence[str], market: Market, stock: Places, terms: dict[str, Any]
) -> Results:
    """The book's Greeks hold the forward fixed, and the chain rule adds its moves."""
    is_price_alone = tuple(outputs) == PRICE
    forward = market.forward(stock, terms["expiry"], PRICE if is_price_alone else FIRST_SEVEN)
    outputs = PRICE if is_price_alone else (*FIRST_SEVEN, *BENDS)
    found = run(book, outputs, forward=forward["price"], rate=forward["rate"], **terms)
    if not is_price_alone:
        for name in ("theta", "rho", "crho"):
            moves = forward[name] != 0  # a binary's delta may be infinite at its expiry
            found[name][moves] += found["delta"][moves] * forward[name][moves]
        found["gamma"] *= forward["delta"] ** 2
        found["delta"] *= forward["delta"]
        found["vanna"] *= forward["delta"]
    return found
