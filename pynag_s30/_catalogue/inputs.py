"""The inputs that many products share. docs/accuracy.md lists their tame ranges too.

Those are derived. Within them nothing overflows, and no European output exceeds 1e45 times the
density, so flushing a tiny density to zero costs less than 1e-250. tests/models/test_bounds.py
scores an option on each side of each limit.

The harmless values make an expired option, which costs a kernel next to nothing.
"""

from __future__ import annotations

from dataclasses import replace

from .schema import (
    LARGEST,
    LEAST_POSITIVE,
    Choice,
    Input,
    Misuse,
    Option,
    Role,
    Rule,
    Tame,
    all_usual,
    chosen,
)

POSITIVE = Rule(LEAST_POSITIVE, LARGEST, "finite and above 0")
NOT_NEGATIVE = Rule(0, LARGEST, "finite and at least 0")
FINITE = Rule(-LARGEST, LARGEST, "finite")
YIELD = Rule(-LARGEST, LARGEST, "finite, and at least -700 when multiplied by expiry")

SIDE = Choice(
    "Nag_CallPut",
    "option",
    (
        Option(1, "C", "Nag_Call", 2190, ("call",), in_books_only=("calls", "ce", 1)),
        Option(-1, "P", "Nag_Put", 2191, ("put",), in_books_only=("puts", "pe", -1)),
    ),
    "'C', 'call', 'calls', 'CE' or 1, or 'P', 'put', 'puts', 'PE' or -1, in any case",
)
KIND = chosen("kind", SIDE, f"{SIDE.book_text}.")
SPOT = Input(
    "spot",
    POSITIVE,
    Tame(1e-9, 1e15, usual=(1e-3, 1e15), harmless=1),
    "The price of the underlying, above 0.",
)
STRIKE = Input("strike", POSITIVE, all_usual(1e-30, 1e30, harmless=2), "Above 0.")

# A longer one must be a date, such as 20270319 or a spreadsheet's 46465.
YEARS = Rule(0, 1000, "in years, from 0 to 1,000, and not a date's number")
_TAME_YEARS = Tame(1e-9, 1000, usual=(1e-7, 32), harmless=0, or_zero=True)
EXPIRY = Input(
    "expiry",
    YEARS,
    _TAME_YEARS,
    "Years from 0 to 1,000, or durations. With `today`, it may be dates.",
    role=Role.TIME,
)
# For a model that has no book, and so need never price an expired option.
UNEXPIRED = replace(EXPIRY, tame=replace(_TAME_YEARS, harmless=1))

RATE = Input(
    "rate",
    YIELD,
    Tame(-10, 10, usual=(-0.09, 1), harmless=0),
    "The interest rate: annual and continuously compounded. It may be negative.",
)
DIVIDEND = replace(
    RATE, name="dividend", help="The dividend yield or foreign rate, likewise.", default=0
)
VOL = Input(
    "vol",
    NOT_NEGATIVE,
    Tame(1e-9, 100, usual=(0.007, 4.9), harmless=1, or_zero=True),
    "The annual volatility, at least 0: 0.2 is 20%.",
)
PAYOUT = Input(
    "payout", NOT_NEGATIVE, all_usual(0, 1e10, harmless=1), "What it pays, at least 0.", default=1
)
SKEW = Input(
    "skew",
    FINITE,
    all_usual(-1e10, 1e10, harmless=0),
    "The slope of the volatility in the strike, dσ/dK. The Greeks hold it fixed.",
    default=0,
    misuses=tuple(
        Misuse(
            f"skew is that of Black's volatility; give forward in place of {table}", ("skew", table)
        )
        for table in ("cash_dividends", "curves")
    ),
)
PRICE = Input(
    "price",
    FINITE,
    Tame(1e-270, 1e40, usual=(1e-270, 1e40), harmless=0, or_zero=True),
    "The quoted price.",
    stands_for="vol",
)

_INSTEAD_OF_SPOT = "forward takes the place of spot and dividend; give it without them"
FORWARD = replace(
    SPOT,
    name="forward",
    help="For a future, in place of `spot` and `dividend`. The Greeks hold it fixed.",
    stands_for="spot",
    misuses=(
        Misuse("give spot, or forward for an option on a future", omitted=("spot", "forward")),
        Misuse(_INSTEAD_OF_SPOT, given=("forward", "spot")),
        Misuse(_INSTEAD_OF_SPOT, given=("forward", "dividend")),
        Misuse(
            "a forward already allows for dividends; give spot with cash_dividends",
            given=("forward", "cash_dividends"),
        ),
        Misuse(
            "a forward already allows for dividends; give spot, or curves with no such column",
            given=("forward", "curves.dividend"),
        ),
    ),
)
ON_FORWARD = Input("on_forward", role=Role.FLAG, flags="forward")
# The kernels take a forward as a spot whose yield is the rate.
WITH_A_FORWARD = {"spot": "forward", "dividend": "rate"}

CONTRACT = (KIND, SPOT, STRIKE, EXPIRY, RATE, DIVIDEND)
EUROPEAN = (*CONTRACT, VOL, ON_FORWARD)

SPOT_SHIFTS = Input(
    "spot_shifts",
    help="One list of up to 1,000 relative moves of the spot or forward, each above -1, such as "
    "[-0.1, 0, 0.1]. Each output gains a last axis, with an entry for each.",
    role=Role.TABLE,
)

STOCKS_COLUMNS = {name: f"{name}.underlying" for name in ("cash_dividends", "curves")}
UNDERLYING = Input(
    "underlying",
    FINITE,
    all_usual(0, 2**31 - 1, harmless=0),
    "Each row's stock, if a table has a column 'underlying' of the same labels.",
    default=0,
    role=Role.STOCK,
    misuses=tuple(
        Misuse(
            f"{table} has a column 'underlying', so give underlying=, each row's label",
            given=(column,),
            omitted=("underlying",),
        )
        for table, column in STOCKS_COLUMNS.items()
    ),
)
CASH_DIVIDENDS = Input(
    "cash_dividends",
    help="A table with the columns 'amount', and 'ex_date', 'last_close' or 'time'; a Series or a "
    "dict of amounts by ex-date; or pairs of a time and an amount. The spot drops by each amount "
    "up to the expiry, and `dividend` applies on top. Dates need `today`. A time is in years from "
    "now until just after the last close before the ex-date. A time of 0 or less is past, so for "
    "tomorrow's ex-date give a tiny one, such as 1e-5.",
    role=Role.TABLE,
)
DIVIDENDS = (UNDERLYING, CASH_DIVIDENDS)

# The inputs whose place a column of `curves` may take.
CURVED = ("vol", "rate", "dividend")
CURVES = Input(
    "curves",
    help="A table with the column 'time' or 'date', and any of 'vol', 'rate' and 'dividend' in "
    "place of those keywords. Each is quoted from today to that time, and forwards are flat "
    "between the knots and beyond. Vega and the rhos shift a whole column.",
    role=Role.TABLE,
    misuses=(
        *(
            Misuse(f"{name} is given both alone and in curves; drop one", (name, f"curves.{name}"))
            for name in CURVED
        ),
        *(
            Misuse(f"{name} must be given, alone or in curves", omitted=(name, f"curves.{name}"))
            for name in ("vol", "rate")
        ),
        Misuse(
            "curves must have a vol, a rate or a dividend",
            given=("curves",),
            omitted=tuple(f"curves.{name}" for name in CURVED),
        ),
    ),
)
# `curve` is the offset of the row's knots in the table, or -1 if its stock has none.
ON_CURVES = (UNDERLYING, Input("curve", role=Role.FROM_THE_TABLE), CURVES)
ON_REAL_TERMS = (*ON_CURVES, CASH_DIVIDENDS)


def instead_of(old: Input, new: Input, columns: tuple[Input, ...]) -> tuple[Input, ...]:
    return tuple(new if each is old else each for each in columns)
