"""Contests on a Heston surface of 50 strikes by 20 expiries."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import QuantLib as ql
from contest import Contest, Side, on_one_thread, require_agreement
from models import TODAY, S, curve, repriced

import pynag_s30

X, DAYS = np.linspace(60, 140, 50), 36 * np.arange(1, 21)
T, R, Q = DAYS / 365, 0.03, 0.01
VAR0, ETA, KAPPA, SIGMAV, CORR = 0.04, 0.06, 1.5, 0.6, -0.7
SIZE = X.size * T.size
PARAMETERS = {"variance": VAR0, "mean_variance": ETA, "reversion": KAPPA}
PARAMETERS |= {"vol_of_vol": SIGMAV, "correlation": CORR}
ROWS = {"strike": np.tile(X, T.size), "expiry": np.repeat(T, X.size), "rate": R, "dividend": Q}


def quantlib_options() -> list[ql.VanillaOption]:
    spot = ql.QuoteHandle(ql.SimpleQuote(S))
    process = ql.HestonProcess(curve(R), curve(Q), spot, VAR0, KAPPA, ETA, SIGMAV, CORR)
    engine = ql.ExponentialFittingHestonEngine(ql.HestonModel(process))
    options = [
        ql.VanillaOption(
            ql.PlainVanillaPayoff(ql.Option.Call, x), ql.EuropeanExercise(TODAY + days)
        )
        for days in DAYS.tolist()
        for x in X
    ]
    for option in options:
        option.setPricingEngine(engine)
    return options


def against_peers() -> Iterator[Contest]:
    grid = "C", X, S, T, SIGMAV, KAPPA, CORR, VAR0, ETA, 1.0
    prices = partial(pynag_s30.s30naf, *grid, R, Q)
    book = partial(pynag_s30.heston, "C", spot=S, **ROWS, outputs=["price"])
    rng = np.random.default_rng(0)
    varied = {name: value * rng.uniform(0.7, 1.3, SIZE) for name, value in PARAMETERS.items()}

    expected, quantlib = prices().ravel("F"), partial(repriced, quantlib_options())
    require_agreement("QuantLib", [expected], [quantlib()])
    theirs = Side(quantlib, SIZE)
    for work, run in {
        "`s30naf`, 50 x 20": prices,
        "`heston`, price, other parameters in each row": partial(book, **varied),
    }.items():
        yield Contest(work, "QuantLib, price", Side(run, SIZE), theirs)


@on_one_thread
def at_its_bounds() -> Iterator[Contest]:
    """Where a calibrator goes."""
    ordinary = partial(pynag_s30.heston, "C", spot=S, **ROWS, **PARAMETERS, outputs=["price"])
    for name, bound in (("mean_variance", 0), ("reversion", 1e-20), ("vol_of_vol", 1e-20)):
        sides = Side(partial(ordinary, **{name: bound}), SIZE), Side(ordinary, SIZE)
        yield Contest(f"`heston`, price, `{name}={bound}`", "ordinary rows", *sides)


@on_one_thread
def in_any_order() -> Iterator[Contest]:
    book = partial(pynag_s30.heston, "C", spot=S, **PARAMETERS, outputs=["price"])
    order = np.random.default_rng(0).permutation(SIZE)
    for work, rows in {
        "as `strike[:, None]` by `expiry`": {"strike": X[:, None], "expiry": T},
        "shuffled": {name: ROWS[name][order] for name in ("strike", "expiry")},
    }.items():
        sides = Side(partial(book, **ROWS | rows), SIZE), Side(partial(book, **ROWS), SIZE)
        yield Contest(f"`heston`, price, 1,000 rows {work}", "rows sorted by expiry", *sides)
