"""American calls and puts."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue.books import Book
from .._catalogue.families import OF_CURVES, WITH_ANY_VOL, lattice_model
from .._catalogue.inputs import DIVIDENDS, EUROPEAN, ON_REAL_TERMS

MODEL = lattice_model("american", (*EUROPEAN, *DIVIDENDS), costs=(600, 700))
_ON_CURVES = lattice_model(
    "american_on_curves",
    (*EUROPEAN, *ON_REAL_TERMS),
    relations=OF_CURVES,
    wild_if=WITH_ANY_VOL,
    costs=(10_000, 40_000),
    takes_one_row=True,
    may_miss=False,
    limits=tuple(each.replace("with a cash dividend", "on curves") for each in MODEL.limits),
)

BOOK = Book("American calls and puts", MODEL, {_ON_CURVES: ("curves",)})
_PRICER = Pricer(BOOK)


@_PRICER.function
def american(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike = OMITTED,
    rate: ArrayLike = OMITTED,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    cash_dividends: Any = None,
    curves: Any = None,
    surface: Any = None,
    underlying: Any = None,
    today: Any = None,
    spot_shifts: ArrayLike | None = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks of calls and puts that may be exercised at any time.

    A price whose solver did not settle gives a `NagAlgorithmicWarning`.

    Examples
    --------
    >>> one = american("P", spot=36, strike=40, expiry=1, vol=0.2, rate=0.06)
    >>> round(one["price"], 4), round(one["delta"], 4)
    (4.4867, -0.6968)
    """
    return _PRICER.price(locals())
