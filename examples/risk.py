"""A desk's morning risk run, on a made-up book. Needs pandas and matplotlib."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.colors import CenteredNorm

from pynag_s30 import american, barrier, vanilla

rng, size = np.random.default_rng(0), 6000
stocks = pd.DataFrame({"spot": [50, 120, 300], "vol": [0.45, 0.3, 0.2]}, ["AAA", "BBB", "CCC"])
book = stocks.sample(size, replace=True, random_state=rng).reset_index(names="underlying")
book = book.assign(kind=rng.choice(["call", "put"], size), expiry=rng.uniform(0.05, 1, size))
book = book.assign(strike=book.spot * rng.uniform(0.8, 1.2, size))
held = pd.Series(rng.integers(-10, 11, size))
paid = pd.DataFrame({"underlying": "BBB", "time": [0.1, 0.35, 0.6, 0.85], "amount": 0.9})

weekly = {"knock": "down-and-out", "level": 0.7 * book.spot[5700:], "observations": 52}
parts = (vanilla, book[:3000], {}), (american, book[3000:5700], {}), (barrier, book[5700:], weekly)
spot_shifts, vol_shifts = np.linspace(-0.2, 0.2, 21), np.linspace(-0.1, 0.1, 11)
greeks, values = [], 0
for pricer, rows, terms in parts:
    terms = {**rows, **terms, "rate": 0.04, "cash_dividends": paid}
    found = pricer(**terms, outputs=["delta", "gamma", "vega", "theta", "vanna", "vomma"])
    greeks.append(pd.DataFrame(found, rows.index))
    terms["vol"] = rows.vol.to_numpy() + vol_shifts[:, None]
    ladders = pricer(**terms, spot_shifts=spot_shifts, outputs=["price"])["price"]
    values += held[rows.index].to_numpy() @ ladders

print(pd.concat(greeks).mul(held, axis=0).groupby(book.underlying).sum().round(1))
profit = values - values[5, 10]
plt.pcolormesh(100 * spot_shifts, 100 * vol_shifts, profit, cmap="RdBu", norm=CenteredNorm())
plt.colorbar(label="Profit")
plt.gca().set(xlabel="Spots, %", ylabel="Volatilities, points")
plt.savefig("risk.png")
print("The scenarios are in risk.png")
