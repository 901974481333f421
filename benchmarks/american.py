"""Contests on American puts that each have their own volatility, on one thread."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import QuantLib as ql
from accuracy import dividends_oracle
from accuracy.american_oracle import exact
from baselines import Reals
from contest import Contest, Side, on_one_thread
from models import TODAY, S, process, repriced

import pynag_s30

ROWS, SCORED_ROWS = 2000, 200
_RNG = np.random.default_rng(0)
DAYS = _RNG.integers(1, 3 * 365, ROWS)
X, VOL, R, Q = _RNG.uniform([70, 0.05, 0, 0], [130, 1, 0.1, 0.1], (ROWS, 4)).T.copy()
MARKET = {"strike": X, "expiry": DAYS / 365, "rate": R, "dividend": Q}


def _put(row: int, engine: ql.PricingEngine) -> ql.VanillaOption:
    exercise = ql.AmericanExercise(TODAY, TODAY + int(DAYS[row]))
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Put, X[row]), exercise)
    option.setPricingEngine(engine)
    return option


def _contract(row: int) -> dict[str, object]:
    return {"kind": "P", "spot": S, "vol": VOL[row]} | {name: MARKET[name][row] for name in MARKET}


def _error(prices: Reals, right: Reals) -> float:
    """The worst, as a share of the strike."""
    return np.max(np.abs(prices[: len(right)] - right) / X[: len(right)])


@on_one_thread
def against_quantlib() -> Iterator[Contest]:
    right = np.array([exact(_contract(row), greeks=False)["price"] for row in range(SCORED_ROWS)])
    fast = ql.QdFpAmericanEngine.fastScheme()
    options = [
        _put(row, ql.QdFpAmericanEngine(process(VOL[row], R[row], Q[row]), fast))
        for row in range(SCORED_ROWS)
    ]
    theirs = Side(
        partial(repriced, options), len(options), _error(np.array(repriced(options)), right)
    )

    book = partial(pynag_s30.american, "P", spot=S, vol=VOL, **MARKET)
    prices = book()["price"]
    solve = partial(pynag_s30.american_implied_vol, "P", spot=S, price=prices, **MARKET)
    quoted = partial(solve, price=np.r_[right, prices[SCORED_ROWS:]])
    for work, run, error in [
        ("`american`, price", partial(book, outputs=["price"]), _error(prices, right)),
        ("`american`, price and 6 Greeks", book, _error(prices, right)),
        (
            "`american_implied_vol`",
            solve,
            _error(book(vol=np.nan_to_num(quoted()["vol"]))["price"], right),
        ),
    ]:
        yield Contest(work, "QuantLib's fast scheme, price", Side(run, ROWS, error), theirs)


@on_one_thread
def with_cash_dividends() -> Iterator[Contest]:
    """The stock pays 1% each quarter, and has no yield besides."""
    rows, scored, ex_days = 256, 40, range(30, 3 * 365, 91)
    schedule = [(days / 365, 1.0) for days in ex_days]
    stock = {"dividend": 0.0, "cash_dividends": schedule}
    right = np.array(
        [
            dividends_oracle.exact(_contract(row) | stock, greeks=False)["price"]
            for row in range(scored)
        ]
    )

    def quantlib_put(row: int) -> ql.VanillaOption:
        dates = [TODAY + days for days in ex_days if days <= DAYS[row]]
        paid = ql.DividendVector(dates, [1.0] * len(dates))
        return _put(
            row, ql.FdBlackScholesVanillaEngine(process(VOL[row], R[row], 0), paid, 100, 200)
        )

    options = list(map(quantlib_put, range(scored)))
    theirs = Side(partial(repriced, options), scored, _error(np.array(repriced(options)), right))
    market = {name: column[:rows] for name, column in MARKET.items()} | stock
    book = partial(pynag_s30.american, "P", spot=S, vol=VOL[:rows], **market)
    prices = partial(book, outputs=["price"])
    for work, run in (("price", prices), ("price and 6 Greeks", book)):
        ours = Side(run, rows, _error(run()["price"], right))
        yield Contest(
            f"`american`, cash dividends, {work}", "QuantLib at 100 x 200, price", ours, theirs
        )

    quotes = np.r_[right, prices()["price"][scored:]]
    solve = partial(pynag_s30.american_implied_vol, "P", spot=S, price=quotes, **market)
    ours = Side(solve, rows, _error(prices(vol=np.nan_to_num(solve()["vol"]))["price"], right))
    work = "`american_implied_vol`, cash dividends"
    yield Contest(work, "QuantLib at 100 x 200, price", ours, theirs)

    few, many = ([(k / count, 4 / count) for k in range(1, count + 1)] for count in (4, 40))
    sides = (Side(partial(prices, expiry=1, cash_dividends=each), rows) for each in (many, few))
    yield Contest("`american`, price, 40 cash dividends", "4 of them", *sides)


@on_one_thread
def from_a_chain() -> Iterator[Contest]:
    """Each row sets a feature against our own time without it."""
    rows, schedule = 256, [(days / 365, 1.0) for days in range(30, 3 * 365, 91)]
    market = {"spot": S} | {name: MARKET[name][:rows] for name in ("strike", "expiry", "rate")}
    for cash, work in ((None, "no cash dividend"), (schedule, "cash dividends")):
        stock = market | {"cash_dividends": cash}
        both = {"kind": [["C"], ["P"]], "dividend": Q[:rows]} | stock
        call, put = pynag_s30.american(vol=VOL[:rows], **both)["price"]
        pairs = Side(partial(pynag_s30.american_implied_forward, call=call, put=put, **stock), rows)
        vols = Side(partial(pynag_s30.american_implied_vol, price=[call, put], **both), 2 * rows)
        work = f"`american_implied_forward`, {work}"
        yield Contest(work, "one implied volatility", pairs, vols)

    labels = np.array([f"stock {k}" for k in range(ROWS)])
    times, amounts = np.tile(np.transpose(schedule), ROWS)
    table = {"underlying": labels.repeat(len(schedule)), "time": times, "amount": amounts}
    contracts = {"strike": X, "expiry": DAYS / 365, "rate": R, "vol": VOL, "outputs": "price"}
    book = partial(pynag_s30.american, [["C"], ["P"]], spot=S, **contracts)
    many = Side(partial(book, underlying=labels, cash_dividends=table), 2 * ROWS)
    one = Side(partial(book, cash_dividends=schedule), 2 * ROWS)
    yield Contest("`american`, 2,000 stocks of two rows each", "one stock", many, one)
