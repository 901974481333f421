"""Fit Heston's five parameters to a surface, and plot the smiles. Needs SciPy and matplotlib.

The surface is synthetic: it is made here from known parameters, not taken from a market.
"""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from pynag_s30 import heston, implied_vol, vanilla

Reals = NDArray[np.float64]

# Each parameter's true value, first guess and bounds.
PARAMETERS = {
    "variance": (0.03, 0.1, 0, 4),
    "mean_variance": (0.06, 0.1, 0, 4),
    "reversion": (1.8, 0.5, 0, 20),
    "vol_of_vol": (0.7, 0.2, 0, 5),
    "correlation": (-0.65, 0, -1, 1),
}
truth, guess, lowest, highest = np.array(list(PARAMETERS.values())).T

expiry = np.array([[0.1], [0.25], [0.5], [1], [2]])  # a row for each, so its strikes share work
strike = 100 * np.exp(0.2 * np.sqrt(expiry) * np.linspace(-2.5, 2, 15))
kind = np.where(strike < 100, "put", "call")
market = {"kind": kind, "spot": 100, "strike": strike, "expiry": expiry, "rate": 0.02}


def model(values: Reals, outputs: list[str]) -> dict[str, Reals]:
    return heston(**market, **dict(zip(PARAMETERS, values, strict=True)), outputs=outputs)


quotes = model(truth, ["price"])["price"]
quoted_vol = implied_vol(**market, price=quotes)["vol"]
vega = vanilla(**market, vol=quoted_vol)["vega"]  # turns an error in price into one in volatility


def residuals(values: Reals) -> Reals:
    return ((model(values, ["price"])["price"] - quotes) / vega).ravel()


def jacobian(values: Reals) -> Reals:
    slopes = model(values, [f"d_{name}" for name in PARAMETERS]).values()
    return np.column_stack([(slope / vega).ravel() for slope in slopes])


fit = least_squares(residuals, guess, jacobian, bounds=(lowest, highest), gtol=1e-14)
print(f"A synthetic surface of {quotes.size} quotes, fitted in {fit.nfev} evaluations")
for name, true, found in zip(PARAMETERS, truth, fit.x, strict=True):
    print(f"{name:>14}  true {true:9.6f}  fitted {found:9.6f}")

fitted_vol = implied_vol(**market, price=model(fit.x, ["price"])["price"])["vol"]
for years, strikes, quoted, fitted in zip(
    expiry[:, 0], strike, quoted_vol, fitted_vol, strict=True
):
    (line,) = plt.plot(strikes, fitted, label=f"{years:g} years")
    plt.plot(strikes, quoted, ".", color=line.get_color())
plt.gca().set(xlabel="strike", ylabel="implied volatility", title="Heston fit to synthetic quotes")
plt.legend()
plt.savefig("smiles.png")
print("Wrote smiles.png")
