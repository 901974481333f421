"""Calls of every book, good and bad, that each language must answer alike."""

import math

import numpy as np
from book_callers import Call
from generate.books.fortran import symbols
from generate.books.names import CODES
from helpers import assert_same_bits

from pynag_s30._catalogue.index import BOOKS

BOOK_SYMBOLS = {"s30_book", "s30_price_from_fortran", *symbols()}
CODE = {name: code for name, (code, _) in CODES.items()}
GOOD = {
    "kind": ["C", "put", "Call"],
    "spot": 100.0,
    "strike": [95.0, 100.0, 110.0],
    "expiry": [0.5, 1.0, 0.75],
    "vol": [0.2, 0.3, 0.25],
    "rate": -0.01,
    "dividend": [0.0, 0.01, 0.02],
    "payout": 3.0,
    "skew": [-0.002, 0.001, 0.0],
    "extreme": [90.0, 105.0, 100.0],
    "knock": ["DO", "up-and-in", "down-and-in"],
    "level": [90.0, 120.0, 85.0],
    "rebate": 1.5,
    "jump_rate": 2.0,
    "jump_share": 0.3,
    "variance": 0.04,
    "mean_variance": 0.05,
    "reversion": 1.5,
    "vol_of_vol": 0.5,
    "correlation": -0.6,
    "price": [8.0, 200.0, 4.0],
    "call": [8.0, 11.0, 5.0],
    "put": [4.0, 12.0, 1.0],
    "lower": [80.0, 70.0, 90.0],
    "upper": 130.0,
    "observations": [5, 1, 40],
    "first_observation": [0.1, 1.0, 0.0],
    "last_observation": [0.4, 1.0, 0.5],
    "fixings": [5, 1, 40],
    "first_fixing": [0.1, 1.0, 0.0],
    "fixed_share": 0.25,
    "average_so_far": 98.0,
    "convention": ["forward", "premium-adjusted spot", "spot"],
    "delta": [0.25, -0.4, 1.5],
}
GOOD_ONLY_IN = {
    "double_barrier": {"knock": ["in", "out", "OUT"]},
    "touch": {"kind": ["no-touch", "one-touch", "one-touch-at-hit"]},
}
SHIFTS = [0.05, -0.2, 0.0, 0.3]
SCHEDULE = {"time": [0.6, 0.2, -0.1, 0.3], "amount": [1.0, 1.5, 9.0, 0.0]}
BY_STOCK = SCHEDULE | {"underlying": [7, 3, 5, 7]}
CURVES = {"time": [0.7, 0.1, 0.3], "vol": [0.25, 0.3, 0.2], "rate": [0.03, -0.01, 0.01]}
CURVES_BY_STOCK = {"time": [0.7, 0.1, 0.3, 1.0], "dividend": [0.0, 0.02, 0.01, 0.03]}
CURVES_BY_STOCK |= {"underlying": [7, 3, 7, 5]}


def good(book, names):
    known = GOOD | GOOD_ONLY_IN.get(book, {})
    return {name: known[name] for name in names if name in known}


def least(book, without=()):
    quotes = (name for name in ("vol", "rate") if name in BOOKS[book].arguments)
    names = ["spot", *BOOKS[book].required, *quotes, *["lower"] * (book == "touch")]
    return good(book, [name for name in names if name not in without])


def good_calls():
    for name, book in BOOKS.items():
        yield Call(name, least(name))
        yield Call(name, good(name, book.arguments))
        yield Call(name, {each: np.ravel(value)[0] for each, value in least(name).items()})
        yield Call(name, least(name) | {"expiry": [0.0, math.nan, 1e-20]})
        yield Call(name, least(name), outputs=book.model.book_outputs[1:2])
        invalid = None if book.has_status else "nan"
        yield Call(name, least(name) | {"spot": [100.0, -1.0, math.inf]}, invalid)
        if book.takes_forward:
            inputs = least(name) | good(name, {"convention"} & {*book.arguments})
            yield Call(name, {"forward": inputs.pop("spot"), **inputs})
        if book.model.has_ladder:
            yield Call(name, least(name) | {"spot_shifts": SHIFTS}, "nan")
        if "cash_dividends" in book.arguments:
            yield Call(name, least(name) | {"cash_dividends": SCHEDULE})
            yield Call(name, least(name) | {"cash_dividends": {"time": [], "amount": []}})
            yield Call(name, least(name) | {"cash_dividends": BY_STOCK, "underlying": [3, 7, 8]})
            yield Call(name, least(name) | {"cash_dividends": BY_STOCK, "underlying": 5})
        if "curves" in book.arguments:
            yield Call(name, least(name, CURVES) | {"curves": CURVES})
            yield Call(
                name, least(name) | {"curves": CURVES_BY_STOCK, "underlying": [3, 7, 8]}, "nan"
            )
        if "observation_times" in book.arguments:
            yield Call(name, least(name) | {"observations": [math.inf, 3, math.inf]})
            tables = {"observation_times": [0.4, 0.2], "cash_dividends": SCHEDULE}
            yield Call(name, least(name) | tables | {"curves": CURVES_BY_STOCK, "underlying": 7})
    yield _american(spot_shifts=SHIFTS, cash_dividends=SCHEDULE)
    yield _american(spot_shifts=[0.1], kind="P", strike=100.0, expiry=1.0, vol=0.2)
    yield _american(spot_shifts=[])
    yield Call("vanilla", least("vanilla") | {"kind": ["p", "C", "p"]})
    yield Call(
        "arithmetic_asian", least("arithmetic_asian") | {"fixing_times": [0.5, 0.0, 0.1, 0.2]}
    )
    ages = {"fixed_share": [0.0, 0.5, 1.0], "average_so_far": [math.nan, 98.0, 98.0]}
    yield Call("arithmetic_asian", least("arithmetic_asian") | ages | {"fixings": [4, 2, 0]})
    yield Call("american", least("american") | {"cash_dividends": SCHEDULE, "vol": 9.0}, "nan")
    yield Call(
        "touch", least("touch") | {"lower": [0.0, 0.0, 90.0], "upper": [120.0, math.inf, 120.0]}
    )


def _american(**changes):
    return Call("american", least("american") | changes)


def bad_calls():
    """Each with its code, and a pattern for its message."""
    for name, book in BOOKS.items():
        yield Call(name, least(name) | {"rate": [0.0, 0.1]}), "bad_length", r"rate has "
        if not book.has_status:
            bad = Call(name, least(name) | {"expiry": [1.0, math.nan, -2.5]})
            yield bad, "bad_value", r"expiry\(3\) = -2.5; it must be in years, from 0 to 1,000"
    yield _american(vol=-0.5), "bad_value", r"vol\(1\) = -0.5;"
    yield _american(kind=["C", "cat", "P"]), "bad_value", r"kind\(2\) = ('cat'|9); it must be"
    yield _american(kind=["C", "P", "X"]), "bad_value", r"kind\(3\) = ('X'|9); it must be"
    yield _american(rate=[0.0, -800.0, 0.0]), "bad_value", r"rate\(2\) = -800; .* -700"
    lookback = Call("floating_lookback", least("floating_lookback") | {"extreme": 101.0})
    yield lookback, "bad_value", r"extreme\(1\) = 101; it must be at most spot"

    asian = least("arithmetic_asian")
    for changes, code, pattern in [
        ({"fixings": [3, 0, 3]}, "bad_value", r"fixings\(2\) = 0;"),
        ({"fixed_share": 0.5}, "bad_value", "unless average_so_far is given"),
        ({"fixing_times": [0.1, 0.6]}, "bad_value", r"expiry\(1\) = 0.5; .* the last of"),
        ({"fixing_times": [0.1, -0.5]}, "bad_value", r"fixing_times\(2\) = -0.5;"),
        ({"fixing_times": []}, "bad_value", r"fixed_share is not given; in row 1 it must be 1 if"),
        ({"average_so_far": 97.0}, "bad_call", "average_so_far needs fixed_share"),
        ({"vol": [0.2, 0.2, 20.0]}, "bad_value", r"row 3 is beyond .* at most 12"),
        ({"fixing_times": [0.1], "fixings": 1}, "bad_call", "give it alone"),
    ]:
        yield Call("arithmetic_asian", asian | changes), code, pattern
    yield Call("touch", least("touch", ["lower"])), "bad_call", "give lower"
    yield Call("touch", least("touch") | {"upper": 85.0}), "bad_value", r"lower\(3\) = 90; .* below"

    future = {name: value for name, value in least("american").items() if name != "spot"}
    yield Call("american", future), "bad_call", "give spot, or forward"
    yield Call("american", future | {"forward": -1.0}), "bad_value", r"forward\(1\) = -1;"
    for extra in ({"spot": 1.0}, {"dividend": 0.0}):
        yield Call("american", future | {"forward": 1.0} | extra), "bad_call", "takes the place"
    with_cash = future | {"forward": 1.0, "cash_dividends": SCHEDULE}
    yield Call("american", with_cash), "bad_call", "already allows for dividends"

    yield _american(cash_dividends=BY_STOCK), "bad_call", "so give underlying"
    yield _american(underlying=1), "bad_call", "underlying= needs cash_dividends"
    for time, amount, pattern in [
        (0.5, -1.0, r"amount\(2\) = -1;"),
        (0.5, math.nan, r"amount\(2\) = -?nan;"),
        (20270115.0, 1.0, r"time\(2\) = 20270115; .* not a date"),
        (math.nan, 1.0, r"time\(2\) = -?nan;"),
    ]:
        schedule = {"time": [0.1, time], "amount": [1.0, amount]}
        yield _american(cash_dividends=schedule), "bad_value", pattern
    days = {"time": [61.0, 152.0], "amount": [0.5, 0.5]}
    yield _american(cash_dividends=days), "suspect_input", "look like days"
    repeated = {"time": [0.25, 0.1, 0.25], "amount": [0.5, 0.5, 0.5]}
    yield _american(cash_dividends=repeated), "suspect_input", "repeats the amount 0.5 at"
    yield _american(cash_dividends=BY_STOCK, underlying=[1, 2, 4]), "suspect_input", "no row gets"
    yield _american(cash_dividends=SCHEDULE, vol=9.0), "bad_value", r"row 2 is beyond .* at most 8"
    for changes, code, pattern in [
        ({"vol": [0.1, 0.3, 0.2]}, "bad_value", "falls from 0.012 in row 3 to 0.007 in row 1"),
        ({"time": [0.7, 0.1, 0.7]}, "bad_value", "repeats the time of row 1 in row 3"),
        ({"rate": [0.0, math.nan, 0.0]}, "bad_value", r"curves.rate\(2\) = -?nan;"),
        ({"time": [700.0, 100.0, 300.0]}, "suspect_input", "look like days"),
    ]:
        yield (
            Call("american", least("american", CURVES) | {"curves": CURVES | changes}),
            code,
            pattern,
        )
    yield _american(curves=CURVES), "bad_call", "vol is given both alone and in curves"
    unlisted = _american(curves=CURVES_BY_STOCK, underlying=[3, 8, 7])
    yield unlisted, "bad_value", r"underlying\(2\) = 8; it must be a stock that is in curves"
    late = Call("touch", least("touch") | {"observation_times": [0.1, 0.6]})
    yield late, "bad_value", r"expiry\(1\) = 0.5; .* the last of observation_times"
    yield _american(expiry=46465.0), "bad_value", "not a date's number"
    strikes = {"forward": 1.0, "kind": "C", "delta": 0.25, "expiry": 1.0, "vol": 0.1, "rate": 0.0}
    yield Call("strike_from_delta", strikes), "bad_call", "a spot delta needs spot"
    european = least("vanilla") | {"cash_dividends": SCHEDULE}
    yield (
        Call("vanilla", european, outputs=("price", "charm")),
        "bad_call",
        "'charm' is not .* vomma",
    )

    yield _american(spot_shifts=[0.1, -1.0]), "bad_value", r"spot_shifts\(2\) = -1; .* above -1"
    yield _american(spot_shifts=[math.nan]), "bad_value", r"spot_shifts\(1\) = -?nan;"
    lookback = Call("floating_lookback", least("floating_lookback") | {"spot_shifts": SHIFTS})
    yield lookback, "bad_value", r"extreme\(1\) = 90; .* with the spot shifted by -0.2"


def doubtful_calls():
    """These are priced, and warn."""
    stuck = {"variance": 0.0, "mean_variance": 1e-300, "reversion": 1e-6, "correlation": 1.0}
    stuck |= {"vol_of_vol": 0.6, "strike": 100.0, "rate": 0.0}
    yield Call("heston", least("heston") | stuck), "missed_tolerance", r"for 3 option\(s\)"


def assert_prices_every_book(caller, same_bits):
    """Another instruction set or compiler may round differently, and a solver magnifies that."""
    calls = list(good_calls())
    for call, reply in zip(calls, caller(calls), strict=True):
        assert (reply.code, reply.message) == (0, ""), call
        right = call.in_python()
        np.testing.assert_allclose(reply.outputs, right, rtol=1e-5, atol=1e-7, err_msg=str(call))
        if same_bits:
            assert_same_bits(reply.outputs[~np.isnan(right)], right[~np.isnan(right)])
