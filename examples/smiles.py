"""Plot the smiles that one synthetic chain of American options implies. Needs matplotlib.

The quotes are made up, from a known smile, for a stock that pays cash dividends. Only the American
model with the dividends' schedule gives that smile back from both the calls and the puts.
"""

import argparse

import matplotlib.pyplot as plt
import numpy as np

from pynag_s30 import american, american_implied_vol, implied_vol

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("picture", nargs="?", default="american_smiles.png", help="the file to write")
picture = parser.parse_args().picture

SPOT, EXPIRY, RATE = 100, 0.75, 0.05
SCHEDULE = [(0.2, 1.0), (0.45, 1.0), (0.7, 1.0)]

kind, strike = np.array([["call"], ["put"]]), np.linspace(80, 120, 21)
moneyness = np.log(strike / SPOT)
true_vol = 0.25 - 0.15 * moneyness + 0.4 * moneyness**2
chain = {"kind": kind, "spot": SPOT, "strike": strike, "expiry": EXPIRY, "rate": RATE}
chain["price"] = american(**chain, vol=true_vol, cash_dividends=SCHEDULE, outputs=["price"])[
    "price"
]

present_value = sum(cash * np.exp(-RATE * time) for time, cash in SCHEDULE)
same_forward = -np.log(1 - present_value / SPOT) / EXPIRY
smiles = {
    "European, with a yield": implied_vol(**chain, dividend=same_forward)["vol"],
    "American, with a yield": american_implied_vol(**chain, dividend=same_forward)["vol"],
    "American, with the schedule": american_implied_vol(**chain, cash_dividends=SCHEDULE)["vol"],
}

print("A synthetic chain. The widest gap between its calls' and its puts' volatilities, in points:")
figure, axes = plt.subplots(1, 3, figsize=(11, 3.8), sharey=True, layout="constrained")
for axis, (title, (calls, puts)) in zip(axes, smiles.items(), strict=True):
    print(f"  {title:30}{100 * np.abs(calls - puts).max():.2f}")
    axis.plot(strike, 100 * true_vol, color="0.8", linewidth=5, label="the true smile")
    axis.plot(strike, 100 * calls, "^", markersize=4, label="calls")
    axis.plot(strike, 100 * puts, "v", markersize=4, label="puts")
    axis.set(title=title, xlabel="strike")
axes[0].set_ylabel("implied volatility, %")
axes[-1].legend()
figure.suptitle("A synthetic chain of American options: spot 100, 9 months, three dividends of 1")
figure.savefig(picture, dpi=80)
print(f"Wrote {picture}")
