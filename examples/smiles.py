"""From the quotes of three stocks' American options to one smile each. Needs pandas and matplotlib.

The chain is synthetic. Its quotes come from known smiles, with cash dividends and a cost of
borrowing. The calls and the puts give the same smile only once both of those are allowed for.
"""

import argparse

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from pynag_s30 import american, american_implied_forward, american_implied_vol

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("picture", nargs="?", default="american_smiles.png", help="the file to write")
picture = parser.parse_args().picture

KIND, TODAY, RATE = [["call"], ["put"]], pd.Timestamp("2027-01-08"), 0.04
STOCKS = pd.DataFrame(
    [("AAA", 100, 0.22, 0.01), ("BBB", 40, 0.35, 0.06), ("CCC", 250, 0.28, 0.02)],
    columns=["underlying", "spot", "level", "true_borrow"],
)
DIVIDENDS = pd.DataFrame(
    [("AAA", "2027-02-12", 1.0), ("AAA", "2027-05-14", 1.0), ("BBB", "2027-04-05", 0.6)],
    columns=["underlying", "ex_date", "amount"],
).astype({"ex_date": "datetime64[ns]"})

# Make the chain up, with its quotes rounded to cents.
expiries = pd.DataFrame({"expiry": pd.to_datetime(["2027-03-19", "2027-07-16"])})
strikes = pd.DataFrame({"moneyness": np.linspace(-0.12, 0.12, 17)})
chain = STOCKS.merge(expiries, how="cross").merge(strikes, how="cross")
chain["strike"] = chain.spot * (1 + chain.moneyness)
chain["true_vol"] = chain.level - 0.2 * chain.moneyness + 0.8 * chain.moneyness**2
contracts = {name: chain[name] for name in ("spot", "strike", "expiry")}
contracts |= {"rate": RATE, "today": TODAY}
market = contracts | {"underlying": chain.underlying, "cash_dividends": DIVIDENDS}
quotes = american(KIND, vol=chain.true_vol, dividend=chain.true_borrow, **market)["price"].round(2)

# Recover each stock's borrow for each expiry, from the pairs near the money.
call, put = np.where(chain.moneyness.abs() < 0.05, quotes, np.nan)
chain["borrow"] = american_implied_forward(call=call, put=put, **market)["dividend"]
borrow = chain.groupby(["underlying", "expiry"]).borrow.transform("median")

models = {
    "no dividends": contracts,
    "the cash dividends": market,
    "and the implied borrow": market | {"dividend": borrow},
}
print("A synthetic chain. The median gap between its calls' and its puts' volatilities, in points:")
figure, axes = plt.subplots(3, 3, figsize=(11, 8), sharey="row", layout="constrained")
for column, (title, model) in enumerate(models.items()):
    vols = 100 * american_implied_vol(KIND, price=quotes, **model)["vol"]
    print(f"  {title:26}{np.nanmedian(np.abs(vols[0] - vols[1])):.2f}")
    last_expiry = chain[chain.expiry == chain.expiry.max()]
    for axis, (stock, rows) in zip(axes[:, column], last_expiry.groupby("underlying"), strict=True):
        axis.plot(rows.strike, 100 * rows.true_vol, color="0.8", linewidth=5, label="true smile")
        axis.plot(rows.strike, vols[0, rows.index], "^", markersize=4, label="calls")
        axis.plot(rows.strike, vols[1, rows.index], "v", markersize=4, label="puts")
        axis.set_title(f"{stock}: {title}")
axes[0, -1].legend()
figure.supxlabel("strike")
figure.supylabel("implied volatility, %")
figure.suptitle("A synthetic chain of American options on three stocks, six months from expiry")
figure.savefig(picture, dpi=80)
print(f"Wrote {picture}")
