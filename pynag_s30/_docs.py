"""The parts that sibling functions' docstrings share."""

from collections.abc import Callable
from inspect import cleandoc
from typing import TypeVar

_Function = TypeVar("_Function", bound=Callable[..., object])

_GREEKS = """\
Greeks are per year and per unit, with no division by 365 or 100:
delta ∂P/∂S, gamma ∂²P/∂S², vega ∂P/∂σ, theta -∂P/∂T, rho ∂P/∂r, crho -∂P/∂q, vanna ∂²P/∂S∂σ,
charm -∂²P/∂S∂T, speed ∂³P/∂S³, colour -∂³P/∂S²∂T, zomma ∂³P/∂S²∂σ, vomma ∂²P/∂σ²."""

_GRID = """\
Parameters
----------
calput : str
    'C', 'P', 'call' or 'put', in any case.
x : scalar or 1-D sequence
    The m strikes.
s : float
    The spot price.{k}
t : scalar or 1-D sequence
    The n times to expiry, in years.
sigma : float
    The annual volatility, above 0: 0.2 is 20%.
r, q : float
    The interest rate and dividend yield: annual, continuously compounded, at least 0.
out : optional
    An earlier result of the same shape, to be refilled and returned.

Returns
-------
{returns}

Raises
------
NagValueError
    If an argument breaks its constraint. Nothing is written to `out`.
TypeError, ValueError
    If an argument is not numbers of the right shape, or `out` cannot be refilled in place.
MemoryError
    If the results cannot fit in memory."""

_BOOK = """\
Every input broadcasts, and may be a scalar, a sequence, or a NumPy, pandas, polars, pyarrow,
xarray or Dask array. A missing value gives NaN in its row.
An expiry or volatility of 0 gives the limit.

Parameters
----------
kind
    'C', 'call', 'calls', 'CE' or 1; 'P', 'put', 'puts', 'PE' or -1. Case and outer spaces are free.
spot, strike
    Prices, above 0.
expiry
    The time to expiry in years, at least 0.
vol
    The annual volatility, at least 0: 0.2 is 20%.
rate, dividend
    Annual and continuously compounded. They may be negative.
forward
    For an option on a future, in place of `spot` and `dividend`. The Greeks then hold it fixed.{k}
outputs : sequence of str, optional
    The results to compute. By default, the price and all 12 Greeks.
invalid : {{'raise', 'nan'}}
    Whether an impossible value raises ValueError, or gives NaN in its row.

Returns
-------
dict
    Keyed 'price', 'delta' and so on. Values are floats for scalar inputs, labelled for xarray
    inputs, lazy for Dask inputs, and otherwise NumPy arrays.

Notes
-----
{greeks}"""

_PRICES = "ndarray\n    Prices, (m, n) and column-major: strike i, expiry j."
_ALL = f"Greeks\n    A named tuple of 13 column-major (m, n) arrays.\n\nNotes\n-----\n{_GREEKS}"
_K = "\nk : float\n    The payout, at least 0."
_PAYOUT = "\npayout\n    What the option pays, at least 0."

GRID_PRICE = _GRID.format(k="", returns=_PRICES)
GRID_GREEKS = _GRID.format(k="", returns=_ALL)
CASH_GRID_PRICE = _GRID.format(k=_K, returns=_PRICES)
CASH_GRID_GREEKS = _GRID.format(k=_K, returns=_ALL)
BOOK = _BOOK.format(k="", greeks=_GREEKS)
CASH_BOOK = _BOOK.format(k=_PAYOUT, greeks=_GREEKS)


def with_details(details: str) -> Callable[[_Function], _Function]:
    """Insert `details` after the first paragraph of a docstring."""

    def insert(function: _Function) -> _Function:
        summary, _, rest = cleandoc(function.__doc__ or "").partition("\n\n")
        function.__doc__ = f"{summary}\n\n{details}\n\n{rest}"
        return function

    return insert
