"""Standard barrier options, watched continuously or on dates."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue import routines as nag
from .._catalogue.books import Book
from .._catalogue.dated import OF_WATCHES, WATCH
from .._catalogue.families import NEEDS_VOLATILITY, expired_at, lognormal_model, traded_model
from .._catalogue.inputs import (
    CONTRACT,
    EUROPEAN,
    NOT_NEGATIVE,
    ON_FORWARD,
    ON_REAL_TERMS,
    STRIKE,
    VOL,
)
from .._catalogue.schema import Choice, Input, Option, Relation, all_usual, chosen

_KNOCK = Choice(
    "Nag_Barrier",
    "type",
    (
        Option(1, "DI", "Nag_DownandIn", 2200, ("down-and-in",)),
        Option(2, "DO", "Nag_DownandOut", 2201, ("down-and-out",)),
        Option(3, "UI", "Nag_UpandIn", 2202, ("up-and-in",)),
        Option(4, "UO", "Nag_UpandOut", 2203, ("up-and-out",)),
    ),
    "'down-and-in', 'down-and-out', 'up-and-in' or 'up-and-out', or 'DI', 'DO', 'UI' or 'UO'",
)
_LEVEL = replace(
    STRIKE,
    name="level",
    help="The barrier. If it is watched continuously, with the spot at or past it a knock-in is "
    "the vanilla, and a knock-out is worth its rebate.",
)
_REBATE = Input(
    "rebate",
    NOT_NEGATIVE,
    all_usual(0, 1e15, harmless=0),
    "Paid at expiry if a knock-in never knocks in, and at the hit of a knock-out.",
    default=0,
)
_TERMS = (chosen("knock", _KNOCK, f"{_KNOCK.book_text}."), _LEVEL, _REBATE)
MODEL = lognormal_model(
    "barrier",
    (*CONTRACT, VOL, *_TERMS, ON_FORWARD),
    wild_if=(*NEEDS_VOLATILITY, expired_at()),
    costs=(2, 60),
    best_lanes=8,
)
_ON_TERMS = traded_model(
    "barrier_on_terms", (*EUROPEAN, *ON_REAL_TERMS, *WATCH, *_TERMS), relations=OF_WATCHES
)

S30FAF = nag.Routine(
    "s30faf",
    "opt_barrier_std_price",
    "Standard barrier options",
    MODEL,
    nag.signature(
        "calput type m n x s h k t sigma r q p ldp",
        nag.Letters("type", "knock", _KNOCK),
        nag.Real("h", "level", nag.SAFE_RANGE),
        nag.Real("k", "rebate", nag.NOT_NEGATIVE),
    ),
    relations=(
        Relation(
            "s",
            "merge(s < h, s > h, knock <= 2)",
            "S >= H for a down barrier, and S <= H for an up barrier",
            after="ldp",
            ifail=15,
            broken_by=({"type": "DO", "s": 90.0, "h": 95.0}, {"type": "UI", "s": 99.0, "h": 95.0}),
        ),
    ),
)

_REAL_TERMS = tuple(each.name for each in (*ON_REAL_TERMS, *WATCH) if each.is_argument)
BOOK = Book("Options with one barrier", MODEL, {_ON_TERMS: _REAL_TERMS})
_PRICER = Pricer(BOOK)


@_PRICER.function
def barrier(
    kind: ArrayLike,
    *,
    knock: ArrayLike,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    level: ArrayLike,
    rebate: ArrayLike = 0,
    expiry: ArrayLike | Dates,
    vol: ArrayLike = OMITTED,
    rate: ArrayLike = OMITTED,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    observations: ArrayLike | None = None,
    first_observation: ArrayLike | Dates | None = None,
    last_observation: ArrayLike | Dates | None = None,
    observation_times: ArrayLike | Dates | None = None,
    cash_dividends: Any = None,
    curves: Any = None,
    surface: Any = None,
    underlying: Any = None,
    today: Any = None,
    spot_shifts: ArrayLike | None = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of standard barrier options, watched continuously or on dates.

    With a watch, `cash_dividends`, `curves` or `surface`, the default outputs end with crho.

    Examples
    --------
    >>> market = {"spot": 100, "strike": 100, "expiry": 1, "vol": 0.003, "rate": 0.05}
    >>> round(barrier("C", knock="up-and-out", level=105, **market)["price"], 4)
    1.514
    """
    return _PRICER.price(locals())
