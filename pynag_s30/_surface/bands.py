"""From prices to Black's volatilities, a band for each strike."""

import numpy as np

from .._catalogue.statuses import ImpliedVolStatus
from .forwards import puts_of_pairs
from .market import Market, run
from .pricing import as_black
from .records import Bands, Flags, Quotes, taken

_WORTH_NO_MORE_THAN_INTRINSIC = ImpliedVolStatus.BELOW_INTRINSIC, ImpliedVolStatus.UNDETERMINED


def bands_of(quotes: Quotes, market: Market, is_american: bool) -> Bands:
    """Of a pair it takes the option that is out of the money, unless the other is tighter."""
    forward = market.forward(quotes.stock, quotes.time)
    puts, spreads = puts_of_pairs(quotes), quotes.ask - quotes.bid
    is_high = quotes.strike[puts] >= forward["price"][puts]
    outside, inside = puts + is_high, puts + ~is_high
    is_kept = forward["price"] > 0
    is_kept[np.where(spreads[inside] < spreads[outside] * (1 - 1e-9), outside, inside)] = False

    stock, time, strike, kind, bid, ask, *_ = taken(quotes, is_kept)
    book, cash, flat = "american_implied_vol", market.cash, market.flat(stock, time)
    if not is_american:
        book, cash = "implied_vol", {}
        flat = {"forward": forward["price"][is_kept], "expiry": time, "rate": flat["rate"]}
    low, high = (
        run(book, ("vol", "status"), cash, kind=kind, strike=strike, price=price, **flat)
        for price in (bid, ask)
    )
    vols = [
        np.where(np.isin(low["status"], _WORTH_NO_MORE_THAN_INTRINSIC), 0, low["vol"]),
        high["vol"],
    ]
    if cash:
        vols = [as_black(market, stock, time, strike, each) for each in vols]
    found = Bands(stock, time, strike / forward["price"][is_kept], np.minimum(*vols), vols[1])
    return taken(found, (found.bid >= 0) & (found.ask > 0))


def are_firm(bands: Bands) -> Flags:
    """A firm quote is within two deviations of the forward, and is asked under twice its bid."""
    is_near = abs(np.log(bands.moneyness)) < 2 * bands.ask * np.sqrt(bands.time)
    return np.asarray(is_near & (bands.ask < 2 * bands.bid))
