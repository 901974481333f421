"""Contests on the other closed forms."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import QuantLib as ql
from contest import Contest, Side, require_agreement

import pynag_s30

SIZE = 300
S, SIGMA, R, Q, BARRIER, REBATE = 100.0, 0.25, 0.04, 0.06, 55.0, 3.0
DAYS = 18 + 2 * np.arange(SIZE)
X, T = np.linspace(60, 140, SIZE), DAYS / 365
TODAY = ql.Date(4, 1, 2027)


def curve(rate: float) -> ql.YieldTermStructureHandle:
    ql.Settings.instance().evaluationDate = TODAY
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, ql.Actual365Fixed()))


def process(sigma: float, r: float, q: float) -> ql.BlackScholesMertonProcess:
    flat = ql.BlackConstantVol(TODAY, ql.NullCalendar(), sigma, ql.Actual365Fixed())
    spot, surface = ql.QuoteHandle(ql.SimpleQuote(S)), ql.BlackVolTermStructureHandle(flat)
    return ql.BlackScholesMertonProcess(spot, curve(q), curve(r), surface)


def repriced(options: list[Any]) -> list[float]:
    for option in options:
        option.recalculate()
    return [option.NPV() for option in options]


def against_quantlib() -> Iterator[Contest]:
    """QuantLib reprices the grid's diagonal, from instruments that are already built."""
    engine = ql.AnalyticBarrierEngine(process(SIGMA, R, Q))
    options = []
    for strike, days in zip(X, DAYS.tolist(), strict=True):
        call, end = ql.PlainVanillaPayoff(ql.Option.Call, strike), ql.EuropeanExercise(TODAY + days)
        options.append(ql.BarrierOption(ql.Barrier.DownOut, BARRIER, REBATE, call, end))
        options[-1].setPricingEngine(engine)
    ours = partial(pynag_s30.s30faf, "C", "DO", X, S, BARRIER, REBATE, T, SIGMA, R, Q)
    require_agreement("QuantLib", [ours().diagonal()], [repriced(options)])
    sides = Side(ours, SIZE**2), Side(partial(repriced, options), SIZE)
    yield Contest(f"`s30faf`, {SIZE} x {SIZE}", "QuantLib", *sides)


def s30qcf_errors(count: int = 4000) -> Iterator[str]:
    """How far the approximation is under the true price, as a share of the strike and of itself."""
    rng = np.random.default_rng(0)
    yield "| Expiry | Share of | Median | 99th percentile | Worst |\n|---|---|--:|--:|--:|"
    for label, shortest, longest in (("a week to a year", 7, 365), ("1 to 10 years", 365, 3650)):
        of_strike, of_price = [], []
        for _ in range(count):
            side, days = rng.choice([1, -1]), int(rng.integers(shortest, longest))
            x, sigma, r, q = rng.uniform([70, 0.05, 0, 0], [130, 0.6, 0.1, 0.1])
            payoff = ql.PlainVanillaPayoff(int(side), x)
            option = ql.VanillaOption(payoff, ql.AmericanExercise(TODAY, TODAY + days))
            scheme = ql.QdFpAmericanEngine.accurateScheme()
            option.setPricingEngine(ql.QdFpAmericanEngine(process(sigma, r, q), scheme))
            ours = pynag_s30.s30qcf("C" if side > 0 else "P", x, S, days / 365, sigma, r, q)
            gap = option.NPV() - ours.item()
            of_strike.append(gap / x)
            if option.NPV() >= 1e-3 * x:
                of_price.append(gap / option.NPV())
        for base, gaps in (("the strike", of_strike), ("the price", of_price)):
            figures = " | ".join(f"{100 * each:.3f}%" for each in np.quantile(gaps, [0.5, 0.99, 1]))
            yield f"| {label} | {base} | {figures} |"
