"""The book functions of barriers, touches and averages."""

from __future__ import annotations  # or help() would spell ArrayLike out, at great length

from collections.abc import Iterable
from typing import Any, Literal

from numpy.typing import ArrayLike

from .. import _docs
from .calling import PRICERS
from .functions import Dates
from .omissions import OMITTED, ZERO


@_docs.book
def barrier(
    kind: ArrayLike,
    *,
    knock: ArrayLike,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    level: ArrayLike,
    rebate: ArrayLike = 0,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    observations: ArrayLike | None = None,
    first_observation: ArrayLike | Dates | None = None,
    today: Any = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of standard barrier options, watched continuously or on dates.

    With `observations` there is no closed form. The outputs then end with crho.

    Parameters
    ----------
    knock
        'down-and-in', 'down-and-out', 'up-and-in' or 'up-and-out', or 'DI' and so on.
    level
        The barrier. If it is watched continuously, with the spot at or past it a knock-in is the
        vanilla, and a knock-out is worth its rebate.
    rebate
        Paid at expiry if a knock-in never knocks in, and at the hit of a knock-out.

    Examples
    --------
    >>> market = {"spot": 100, "strike": 100, "expiry": 1, "vol": 0.003, "rate": 0.05}
    >>> round(barrier("C", knock="up-and-out", level=105, **market)["price"], 4)
    1.514
    """
    return PRICERS["barrier"].price(locals())


@_docs.book
def geometric_asian(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    today: Any = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of options on the geometric average, taken continuously from now.

    Traded averages are nearly all arithmetic: see `arithmetic_asian`.

    Examples
    --------
    >>> market = {"spot": 80, "expiry": 0.25, "vol": 0.2, "rate": 0.05, "dividend": -0.03}
    >>> round(geometric_asian("P", strike=85, **market)["price"], 4)
    4.6922
    """
    return PRICERS["geometric_asian"].price(locals())


@_docs.book
def double_barrier(
    kind: ArrayLike,
    *,
    knock: ArrayLike,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    observations: ArrayLike | None = None,
    first_observation: ArrayLike | Dates | None = None,
    today: Any = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of calls and puts that knock in or out at either of two barriers.

    Parameters
    ----------
    knock
        'in' or 'out'.
    lower
        The lower barrier.
    upper
        The upper barrier, above it. The strike may lie outside the two.

    Examples
    --------
    >>> market = {"spot": 100, "strike": 100, "expiry": 0.25, "vol": 0.35, "rate": 0.1}
    >>> round(double_barrier("C", knock="out", lower=70, upper=130, **market)["price"], 4)
    3.7765
    """
    return PRICERS["double_barrier"].price(locals())


@_docs.book
def touch(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    payout: ArrayLike = 1,
    observations: ArrayLike | None = None,
    first_observation: ArrayLike | Dates | None = None,
    today: Any = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of a fixed payout, if the spot touches a level or if it never does.

    One flat volatility ignores the smile, which can move such a price a long way.

    Parameters
    ----------
    kind
        'no-touch'; 'one-touch', which pays at expiry; or 'one-touch-at-hit'.
    lower : optional
        A level to fall to. Give this, `upper` or both. In a column, 0 stands for none.
    upper : optional
        A level to rise to. In a column, infinity stands for none.

    Examples
    --------
    >>> market = {"spot": 100, "expiry": 0.25, "vol": 0.3, "rate": 0.05, "dividend": 0.02}
    >>> round(touch("no-touch", lower=80, upper=120, payout=10, **market)["price"], 4)
    6.3272
    """
    return PRICERS["touch"].price(locals())


@_docs.book
def arithmetic_asian(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    fixings: ArrayLike | None = None,
    first_fixing: ArrayLike | Dates | None = None,
    fixing_times: ArrayLike | Dates | None = None,
    fixed_share: ArrayLike = ZERO,
    average_so_far: ArrayLike = ZERO,
    today: Any = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of calls and puts on the arithmetic average, paid at expiry.

    Parameters
    ----------
    fixings : optional
        How many are to come, up to 10,000, equally spaced from the first to the expiry. With no
        count and no `fixing_times`, the average is continuous.
    first_fixing : optional
        Its time, or when a continuous average starts. By default expiry/fixings, or now.
    fixing_times : optional
        In place of those two: the times to come, in one list for the whole call. None may be after
        a row's expiry. With `today`, they may be dates.
    fixed_share
        The share of the whole average that is already fixed, from 0 to 1. At 1, `fixings` may be 0.
    average_so_far
        The average of those past fixings. It needs `fixed_share`, and may be NaN where that is 0.

    Examples
    --------
    >>> market = {"spot": 100, "strike": 116.4741, "expiry": 5, "vol": 0.5, "rate": 0.05}
    >>> round(arithmetic_asian("C", fixings=5, **market)["price"], 3)
    26.578
    """
    return PRICERS["arithmetic_asian"].price(locals())
