"""The volatilities of European quotes."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue import routines as nag
from .._catalogue.books import Book
from .._catalogue.families import FINITE_DISCOUNTS, WITH_ANY_VOL, lattice_model, lognormal_model
from .._catalogue.inputs import CONTRACT, DIVIDENDS, EXPIRY, NOT_NEGATIVE, PRICE, YEARS, instead_of
from .._catalogue.schema import Input, Relation, Role

# S30ACF sets `as_nag`. It takes any expiry, and gives 0 for a volatility that is undetermined.
MODEL = lognormal_model(
    "implied_vol",
    (
        *instead_of(EXPIRY, replace(EXPIRY, rule=NOT_NEGATIVE), CONTRACT),
        PRICE,
        Input("as_nag", default=0, role=Role.FIXED),
    ),
    outputs=("vol", "status"),
    relations=(
        *FINITE_DISCOUNTS,
        Relation("expiry", f"expiry > {YEARS.high} .and. as_nag == 0", YEARS.text, if_usual=False),
    ),
    wild_if=WITH_ANY_VOL,
    costs=(8, 8),
    best_lanes=16,
)
WITH_DIVIDENDS = lattice_model(
    "implied_vol_with_dividends",
    (*CONTRACT, PRICE, *DIVIDENDS),
    outputs=MODEL.outputs,
    wild_if=WITH_ANY_VOL,
    costs=MODEL.costs,
    date_costs=(3000, 3000),
)

S30ACF = nag.Routine(
    "s30acf",
    "opt_imp_vol",
    "Implied volatilities",
    MODEL,
    nag.signature(
        "calput n p k s0 t r sigma mode ivalid",
        nag.Size("n", "n < 0", "N >= 0", broken_by=(-1,)),
        nag.Real("p", "price", None, "n"),
        nag.Real("k", "strike", None, "n"),
        nag.Real("s0", "spot", None, "n"),
        nag.Real("t", "expiry", None, "n"),
        nag.Real("r", "rate", None, "n"),
        nag.Output("sigma", "vol"),
        nag.Integer("mode", "mode < 0 .or. mode > 2", "MODE = 0, 1 or 2", broken_by=(-1, 3)),
        nag.Output("ivalid", "status"),
    ),
    shape=("n",),
    fixed={"as_nag": "1"},
    warning=10,
    as_book=True,
)

BOOK = Book(
    "The volatilities that European prices imply", MODEL, {WITH_DIVIDENDS: ("cash_dividends",)}
)
_PRICER = Pricer(BOOK)


@_PRICER.function
def implied_vol(
    kind: ArrayLike,
    *,
    price: ArrayLike,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    cash_dividends: Any = None,
    underlying: Any = None,
    today: Any = None,
) -> dict[str, Any]:
    """The volatilities at which `vanilla` gives these prices.

    Examples
    --------
    >>> found = implied_vol("P", price=[6.0245, 0.5], spot=55, strike=60, expiry=0.7, rate=0.1)
    >>> found["vol"].round(4).tolist(), ImpliedVolStatus(found["status"][1]).name
    ([0.3, nan], 'BELOW_INTRINSIC')
    """
    return _PRICER.price(locals())
