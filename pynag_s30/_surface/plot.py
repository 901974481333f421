"""The picture of one stock's surface."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.ticker import PercentFormatter

from .fitting import Tables
from .market import Market
from .records import of_stock, taken
from .smiles import density_of, read, vol_at_the_forward

_MOST_SMILES, _POINTS = 6, 200

# A smile is drawn as far as its quotes, but for no more than so many deviations.
_REACH = 4


def draw(tables: Tables, market: Market, stock: int, title: str) -> Any:
    figure, axes = plt.subplots(2, 2, figsize=(11, 7), layout="constrained")
    (of_vols, of_misses), (of_densities, of_forwards) = axes
    smiles, bands = of_stock(tables.smiles, stock), of_stock(tables.bands, stock)
    forwards = market.forward(smiles.stock, smiles.time)["price"]
    widths = vol_at_the_forward(smiles, smiles.stock, smiles.time) * smiles.time**0.5

    shown = np.unique(np.linspace(0, len(forwards) - 1, _MOST_SMILES).round().astype(int))
    colours = plt.get_cmap("viridis")(np.linspace(0, 0.85, len(shown)))
    for row, colour in zip(shown, colours, strict=True):
        time, forward, reach = smiles.time[row], forwards[row], _REACH * widths[row]
        own = taken(
            bands, (bands.time == time) & (bands.bid > 0) & (abs(np.log(bands.moneyness)) < reach)
        )
        ends = (
            own.moneyness.min(initial=np.exp(-widths[row])),
            own.moneyness.max(initial=np.exp(widths[row])),
        )
        x, times = np.linspace(*ends, _POINTS), np.full(_POINTS, time)
        smile = read(smiles, np.full(_POINTS, stock), times, x)
        of_vols.vlines(forward * own.moneyness, own.bid, own.ask, color=colour, alpha=0.5)
        of_vols.plot(forward * x, smile.vol, color=colour, lw=1, label=f"{365 * time:.0f} days")
        of_densities.plot(forward * x, density_of(smile, times, x) / forward, color=colour)

        fitted = read(smiles, own.stock, own.time, own.moneyness).vol
        strikes = forward * own.moneyness
        of_misses.vlines(strikes, own.bid - fitted, own.ask - fitted, color=colour, alpha=0.5)
        is_missed = (fitted < own.bid) | (fitted > own.ask)
        nearest = fitted.clip(own.bid, own.ask) - fitted
        of_misses.plot(strikes[is_missed], nearest[is_missed], "x", color="crimson", ms=4)

    times = np.linspace(0, smiles.time[-1], 2 * _POINTS)
    of_forwards.plot(
        times, market.forward(np.full(len(times), stock), times)["price"], color="grey"
    )
    of_forwards.plot(smiles.time, forwards, "o", ms=4)
    of_forwards.set(title="Forward", xlabel="Years")
    of_vols.set(title="Black's volatility, with each bid and ask", xlabel="Strike")
    of_vols.legend()
    of_misses.set(title="Bid and ask less the fit; a cross is a miss", xlabel="Strike")
    of_misses.axhline(0, color="grey", lw=1)
    of_densities.set(title="Density of the spot at expiry", xlabel="Spot")
    for each in of_vols, of_misses:
        each.yaxis.set_major_formatter(PercentFormatter(1))
    figure.suptitle(title, parse_math=False)
    return figure
