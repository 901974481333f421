"""Contests on a year's Asians and barriers as they trade, on one thread.

Each error is the worst over the strikes, as a share of the spot.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import QuantLib as ql
from accuracy import real_terms, traded
from contest import Contest, Side, on_one_thread
from models import TODAY, S, process, repriced

import pynag_s30

MARKET = {"spot": S, "expiry": 1.0, "vol": 0.3, "rate": 0.05, "dividend": 0.02}
STRIKES = np.linspace(80, 120, 64)
END = ql.EuropeanExercise(TODAY + 365)
FIXING_DAYS = 35 + 30 * np.arange(12)
EX_DAYS = 66, 157, 248, 339


def _contest(
    work: str,
    book: str,
    terms: dict[str, Any],
    against: str,
    build: Callable[[ql.Payoff], Any],
    engine: ql.PricingEngine,
    every: int = 4,
    kind: int = ql.Option.Call,
) -> Contest:
    """QuantLib prices only one strike in `every`, from instruments that are already built."""
    strikes = STRIKES[every // 2 :: every]
    contract = MARKET | terms | {"kind": "C" if kind == ql.Option.Call else "P"}
    oracle = real_terms if "cash_dividends" in terms else traded
    right = [oracle.exact(book, contract | {"strike": x}, False)["price"] for x in strikes]
    options = [build(ql.PlainVanillaPayoff(kind, x)) for x in strikes]
    for option in options:
        option.setPricingEngine(engine)
    ours = partial(getattr(pynag_s30, book), **contract, strike=STRIKES, outputs=["price"])
    found = ours()["price"][every // 2 :: every], repriced(options)
    errors = [np.max(np.abs(np.subtract(each, right))) / S for each in found]
    theirs = Side(partial(repriced, options), len(options), errors[1])
    return Contest(work, against, Side(ours, STRIKES.size, errors[0]), theirs)


@on_one_thread
def against_quantlib() -> Iterator[Contest]:
    market = process(MARKET["vol"], MARKET["rate"], MARKET["dividend"])
    dates = [TODAY + int(days) for days in FIXING_DAYS]
    fixings = {"fixings": 12, "first_fixing": FIXING_DAYS[0] / 365}
    asian = partial(
        _contest,
        "an Asian of 12 fixings",
        "arithmetic_asian",
        fixings | {"fixed_share": 0, "average_so_far": 0},
        build=lambda call: ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, dates, call, END),
    )
    yield asian("`ChoiAsianEngine`", engine=ql.ChoiAsianEngine(market), every=64)
    yield asian("Turnbull-Wakeman", engine=ql.TurnbullWakemanAsianEngine(market))

    # A biased engine watches the barrier only at its time steps.
    paths = {"timeSteps": 252, "requiredSamples": 2**16, "isBiased": True, "brownianBridge": True}
    yield _contest(
        "a barrier of 252 dates",
        "barrier",
        {"knock": "up-and-out", "level": 130, "observations": 252, "first_observation": 1 / 252},
        "Monte Carlo, 65,536 Sobol paths",
        lambda call: ql.BarrierOption(ql.Barrier.UpOut, 130, 0, call, END),
        ql.MCBarrierEngine(market, "lowdiscrepancy", seed=1, **paths),
        every=64,
    )

    # Its error is of first order in the time step, so this is about its cheapest grid for 2e-5.
    paid = ql.DividendVector([TODAY + days for days in EX_DAYS], [1.0] * len(EX_DAYS))
    cash = [(days / 365, 1.0) for days in EX_DAYS]
    yield _contest(
        "a continuous barrier, with 4 dividends",
        "barrier",
        {"knock": "down-and-out", "level": 80, "cash_dividends": cash},
        "`FdBlackScholesBarrierEngine`, 1,600 by 200",
        lambda put: ql.BarrierOption(ql.Barrier.DownOut, 80, 0, put, END),
        ql.FdBlackScholesBarrierEngine(market, paid, 1600, 200),
        every=16,
        kind=ql.Option.Put,
    )
    yield _contest(
        "a continuous double barrier",
        "double_barrier",
        {"knock": "out", "lower": 60, "upper": 160},
        "`AnalyticDoubleBarrierEngine`",
        lambda call: ql.DoubleBarrierOption(ql.DoubleBarrier.KnockOut, 60, 160, 0, call, END),
        ql.AnalyticDoubleBarrierEngine(market),
    )
