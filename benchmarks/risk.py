"""Contests on a risk run, on one thread."""

import runpy
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from functools import partial
from io import StringIO
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import QuantLib as ql
from contest import Contest, Side, on_one_thread
from models import TODAY, S, curve

import pynag_s30

_RNG = np.random.default_rng(0)
SHIFTS = np.linspace(-0.2, 0.2, 21)
CASH = {"cash_dividends": [(0.1 + k / 4, 0.6) for k in range(8)]}

# Each has its book, its terms and its rows.
SOLVERS: dict[str, tuple[Callable[..., Any], dict[str, Any], int]] = {
    "`american`, with a yield": (pynag_s30.american, {"dividend": 0.02}, 512),
    "`american`, cash dividends": (pynag_s30.american, CASH, 64),
    "`vanilla`, cash dividends": (pynag_s30.vanilla, CASH, 64),
    "`barrier`, 252 dates": (
        pynag_s30.barrier,
        {"knock": "DO", "level": 75, "observations": 252},
        8,
    ),
}
CLOSED_FORMS = {
    f"`{name}`": (getattr(pynag_s30, name), {}, 20_000)
    for name in ("vanilla", "cash_or_nothing", "asset_or_nothing")
}


@on_one_thread
def against_ourselves() -> Iterator[Contest]:
    for work, (book, terms, count) in (SOLVERS | CLOSED_FORMS).items():
        strike, expiry, vol = _RNG.uniform([80, 0.1, 0.15], [120, 2, 0.5], (count, 3)).T.copy()
        rows = {"kind": _RNG.choice([1, -1], count), "strike": strike, "expiry": expiry, "vol": vol}
        price = partial(book, **rows, **terms, spot=S, rate=0.04, outputs=["price"])
        columns = {name: each[:, None] for name, each in rows.items()}
        runs = partial(price, spot_shifts=SHIFTS), partial(price, **columns, spot=S * (1 + SHIFTS))
        sides = (Side(run, count * SHIFTS.size) for run in runs)
        yield Contest(f"{work}, 21 `spot_shifts`", "the spots broadcast", *sides)
        if work in SOLVERS:
            more = partial(price, outputs=["price", "delta", "gamma", "theta"])
            sides = (Side(run, count) for run in (more, price))
            yield Contest(f"{work}, with delta, gamma and theta", "the price alone", *sides)


def _run_the_example() -> dict[str, Any]:
    with patch("matplotlib.pyplot.savefig"), redirect_stdout(StringIO()):
        found = runpy.run_path(str(Path(__file__).parents[1] / "examples/risk.py"))
    found["plt"].close()
    return found


def _quantlib_grid(example: dict[str, Any], product: str, row: Any) -> np.ndarray:
    """It watches no dates, so a barrier is moved as Broadie, Glasserman and Kou do."""
    spot, vol = ql.SimpleQuote(row.spot), ql.SimpleQuote(row.vol)
    flat = ql.BlackConstantVol(TODAY, ql.NullCalendar(), ql.QuoteHandle(vol), ql.Actual365Fixed())
    market = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(spot), curve(0), curve(0.04), ql.BlackVolTermStructureHandle(flat)
    )
    paid = example["paid"].query("underlying == @row.underlying and time <= @row.expiry")
    cash = ql.DividendVector([TODAY + round(365 * each) for each in paid.time], [*paid.amount])
    payoff = ql.PlainVanillaPayoff(
        ql.Option.Call if row.kind == "call" else ql.Option.Put, row.strike
    )
    last_day = TODAY + round(365 * row.expiry)
    exercise = ql.EuropeanExercise(last_day)
    if product == "american":
        exercise = ql.AmericanExercise(TODAY, last_day)

    if product == "barrier" and len(paid):
        engine = ql.FdBlackScholesBarrierEngine(market, cash, 100, 200)
    elif product == "barrier":
        engine = ql.AnalyticBarrierEngine(market)
    elif len(paid):
        engine = ql.FdBlackScholesVanillaEngine(market, cash, 100, 200)
    elif product == "american":
        engine = ql.QdFpAmericanEngine(market, ql.QdFpAmericanEngine.fastScheme())
    else:
        engine = ql.AnalyticEuropeanEngine(market)

    found = np.empty((example["vol_shifts"].size, SHIFTS.size))
    for k, vol_shift in enumerate(example["vol_shifts"]):
        vol.setValue(row.vol + vol_shift)
        option = ql.VanillaOption(payoff, exercise)
        if product == "barrier":
            level = 0.7 * row.spot * np.exp(-0.5826 * vol.value() * np.sqrt(row.expiry / 52))
            option = ql.BarrierOption(ql.Barrier.DownOut, level, 0, payoff, exercise)
        option.setPricingEngine(engine)
        for j, shift in enumerate(example["spot_shifts"]):
            spot.setValue(row.spot * (1 + shift))
            found[k, j] = option.NPV()
    return found


@on_one_thread
def against_quantlib() -> Iterator[Contest]:
    """QuantLib fills the grid for one position in 300, and finds no Greeks.

    Its error is its worst gap from our price, as a share of the spot.
    """
    example, sample = _run_the_example(), []
    for pricer, rows, terms in example["parts"]:
        sample += [(pricer, row, terms) for row in rows[::300].itertuples(index=False)]

    def fill_the_grids() -> list[np.ndarray]:
        return [_quantlib_grid(example, pricer.__name__, row) for pricer, row, _ in sample]

    gaps = []
    for (pricer, row, terms), theirs in zip(sample, fill_the_grids(), strict=True):
        contract = row._asdict() | {"vol": row.vol + example["vol_shifts"]}
        contract |= {"expiry": round(365 * row.expiry) / 365, "rate": 0.04}
        contract |= terms and terms | {"level": 0.7 * row.spot}
        paid = example["paid"].assign(time=lambda each: (365 * each.time).round() / 365)
        if row.underlying in paid.underlying.array:
            contract["cash_dividends"] = paid
        else:
            del contract["underlying"]
        ours = pricer(**contract, spot_shifts=example["spot_shifts"], outputs=["price"])["price"]
        gaps.append(np.max(abs(ours - theirs)) / row.spot)

    sides = Side(_run_the_example, example["size"]), Side(fill_the_grids, len(sample), max(gaps))
    yield Contest("examples/risk.py, a position", "QuantLib", *sides)
