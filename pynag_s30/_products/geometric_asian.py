"""Options on a continuous geometric average."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue import routines as nag
from .._catalogue.books import Book
from .._catalogue.families import at_the_forward, extreme_market, lognormal_model
from .._catalogue.inputs import EUROPEAN

_DIVIDEND_OF_THE_AVERAGE = "(rate + dividend)/2 + vol**2/12"
MODEL = lognormal_model(
    "geometric_asian",
    EUROPEAN,
    wild_if=(
        *extreme_market("vol/sqrt(3.0_wp)", _DIVIDEND_OF_THE_AVERAGE),
        f"{_DIVIDEND_OF_THE_AVERAGE} > 10",
        at_the_forward("(rate - dividend)/2"),
    ),
)

S30SAF = nag.Routine(
    "s30saf",
    "opt_asian_geom_price",
    "Geometric Asian options",
    MODEL,
    nag.signature("calput m n x s t sigma r b p ldp", nag.Real("b", "", nag.FINITE)),
    fixed={"dividend": "2*min(r/2 - b/2, huge(b)/2)"},  # r - b, which must not overflow
)
S30SBF = nag.with_greeks(S30SAF, "s30sbf")

BOOK = Book("Options on a continuous geometric average", MODEL)
_PRICER = Pricer(BOOK)


@_PRICER.function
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
    spot_shifts: ArrayLike | None = None,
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
    return _PRICER.price(locals())
