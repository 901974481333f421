"""Options on an arithmetic average."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue.books import Book
from .._catalogue.dated import (
    COUNT,
    MOST_DATES,
    NEARLY_ALL,
    by_the_expiry,
    flag_for,
    listed_times,
    optional_time,
)
from .._catalogue.families import OF_CURVES, traded_model
from .._catalogue.inputs import EUROPEAN, NOT_NEGATIVE, ON_CURVES
from .._catalogue.schema import Input, Misuse, Relation, Role, Rule, all_usual

_EVEN_FIXINGS = (
    Input(
        "fixings",
        COUNT,
        all_usual(1, MOST_DATES, harmless=1),
        "How many are to come, up to 10,000, equally spaced from the first to the expiry. With no "
        "count and no `fixing_times`, the average is continuous.",
        default=1,
        role=Role.WHOLE,
    ),
    optional_time(
        "first_fixing",
        "Its time, or when a continuous average starts. By default expiry/fixings, or now.",
    ),
    flag_for("fixings"),
    flag_for("first_fixing"),
)
_AVERAGE_SO_FAR = Input(
    "average_so_far",
    NOT_NEGATIVE,
    all_usual(0, 1e30, harmless=1),
    "The average of those past fixings. It needs `fixed_share`, and may be NaN where that is 0.",
    default=0,
    misuses=(
        Misuse(
            "average_so_far needs fixed_share, the share of the whole average that it stands for",
            given=("average_so_far",),
            omitted=("fixed_share",),
        ),
    ),
)
_FIXED_SHARE = Input(
    "fixed_share",
    Rule(0, 1, "from 0 to 1"),
    all_usual(0, 1, harmless=0),
    "The share of the whole average that is already fixed, from 0 to 1. At 1, `fixings` may be 0.",
    default=0,
)
_FIXING_TIMES = listed_times(
    "fixing_times",
    "In place of those two: the times to come, in one list for the whole call. None may be after a "
    "row's expiry. With `today`, they may be dates.",
    instead_of=("fixings", "first_fixing"),
)
# Only NaN is unequal to itself.
_UNNEEDED = {
    "average_so_far": "fixed_share == 0 .and. average_so_far /= average_so_far",
    "fixings": "fixed_share == 1 .and. (fixings == 0 .or. fixings /= fixings)",
    "first_fixing": "fixed_share == 1 .and. first_fixing /= first_fixing",
}
_OF_FIXINGS = (
    Relation("fixings", "fixings /= aint(fixings)", COUNT.text),
    by_the_expiry("first_fixing"),
    Relation(
        "first_fixing",
        "fixed_share < 1 .and. has_fixings*has_first_fixing > 0 .and. fixings == 1 .and. "
        f"first_fixing < expiry*{NEARLY_ALL}",
        "the expiry if fixings is 1, since the last date is",
    ),
    Relation("fixed_share", "last_listed < 0 .and. fixed_share < 1", "1 if fixing_times is empty"),
    Relation("expiry", f"last_listed*{NEARLY_ALL} > expiry", "at least the last of fixing_times"),
    Relation(
        "fixed_share",
        "fixed_share > 0 .and. average_so_far == 0",
        "0 unless average_so_far is given, and above 0",
    ),
)
MODEL = traded_model(
    "arithmetic_asian",
    (*EUROPEAN, *ON_CURVES, *_EVEN_FIXINGS, _AVERAGE_SO_FAR, _FIXED_SHARE, *_FIXING_TIMES),
    relations=(*OF_CURVES, *_OF_FIXINGS),
    unneeded_if=_UNNEEDED,
    date_costs=(500, 2500),
)

BOOK = Book("Options on an arithmetic average", MODEL)
_PRICER = Pricer(BOOK)


@_PRICER.function
def arithmetic_asian(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike = OMITTED,
    rate: ArrayLike = OMITTED,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    fixings: ArrayLike | None = None,
    first_fixing: ArrayLike | Dates | None = None,
    fixing_times: ArrayLike | Dates | None = None,
    fixed_share: ArrayLike = ZERO,
    average_so_far: ArrayLike = ZERO,
    curves: Any = None,
    underlying: Any = None,
    today: Any = None,
    spot_shifts: ArrayLike | None = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of calls and puts on the arithmetic average, paid at expiry.

    Examples
    --------
    >>> market = {"spot": 100, "strike": 116.4741, "expiry": 5, "vol": 0.5, "rate": 0.05}
    >>> round(arithmetic_asian("C", fixings=5, **market)["price"], 3)
    26.578
    """
    return _PRICER.price(locals())
