"""The parts that sibling functions' docstrings share."""

import re
import textwrap
from collections.abc import Callable, Iterable
from inspect import cleandoc, signature
from typing import TypeVar

from . import _results
from ._catalogue.books import BOOKS

_Function = TypeVar("_Function", bound=Callable[..., object])

_DERIVATIVES = {
    "delta": "∂P/∂S",
    "gamma": "∂²P/∂S²",
    "vega": "∂P/∂σ",
    "theta": "-∂P/∂T",
    "rho": "∂P/∂r",
    "crho": "-∂P/∂q",
    "vanna": "∂²P/∂S∂σ",
    "charm": "-∂²P/∂S∂T",
    "speed": "∂³P/∂S³",
    "colour": "-∂³P/∂S²∂T",
    "zomma": "∂³P/∂S²∂σ",
    "vomma": "∂²P/∂σ²",
}

_ROUTINE_ARGUMENTS = {
    "calput": " : str\n    'C', 'P', 'call' or 'put', in any case.",
    "x": " : scalar or 1-D sequence\n    The m strikes.",
    "sm": " : scalar or 1-D sequence\n    The m lowest prices so far, or for a put the highest.",
    "s": " : float\n    The spot price.",
    "k": " : float\n    The payout, at least 0.",
    "t": " : scalar or 1-D sequence\n    The n times to expiry, in years.",
    "sigma": " : float\n    The annual volatility, above 0: 0.2 is 20%.",
    "r": " : float\n    The interest rate: annual, continuously compounded, at least 0.",
    "q": " : float\n    The dividend yield, likewise.",
    "b": " : float\n    The cost of carry, r - q. It may be negative.",
    "lamda": " : float\n    The jumps expected in a year, above 0.",
    "jvol": " : float\n    The share of the variance that jumps cause, from 0 to below 1.",
    "sigmav": " : float\n    The volatility of the variance, above 0.",
    "kappa": " : float\n    The rate at which the variance reverts, above 0.",
    "corr": " : float\n    The correlation of the spot and the variance.",
    "var0": " : float\n    The variance now, at least 0.",
    "eta": " : float\n    The variance to which it reverts, above 0.",
    "grisk": " : float\n    The risk aversion, from 0 to 1. Use 1 for the plain model.",
    "out": " : optional\n    An earlier result of the same shape, to be refilled and returned.",
}

_ROUTINE = """\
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

_BOOK_ARGUMENTS = {
    "kind": "\n    'C', 'call', 'calls', 'CE' or 1; 'P', 'put', 'puts', 'PE' or -1. In any case.",
    "spot": "\n    The price of the underlying, above 0.",
    "strike": "\n    Above 0.",
    "expiry": "\n    Years from 0 to 1,000, or durations. With `today`, it may be dates.",
    "vol": "\n    The annual volatility, at least 0: 0.2 is 20%.",
    "rate": "\n    The interest rate: annual and continuously compounded. It may be negative.",
    "dividend": "\n    The dividend yield or foreign rate, likewise.",
    "forward": "\n    For a future, in place of `spot` and `dividend`. The Greeks hold it fixed.",
    "cash_dividends": """ : optional
    A table with the columns 'amount', and 'ex_date', 'last_close' or 'time'; a Series or a dict of
    amounts by ex-date; or pairs of a time and an amount. The spot drops by each amount up to the
    expiry, and `dividend` applies on top. Dates need `today`.
    A time is in years from now until just after the last close before the ex-date. A
    time of 0 or less is past, so for tomorrow's ex-date give a tiny one, such as 1e-5.""",
    "underlying": """ : optional
    Each row's stock, if `cash_dividends` has a column 'underlying' of the same labels.""",
    "today": """ : date, timestamp or ISO 8601 text, optional
    From which dates count, by Actual/365. A date, or a midnight, stands for that day's close.""",
    "observations": """ : optional
    The dates to come on which the spot is watched, up to 10,000, equally spaced from the first to
    the expiry. Between them it may be beyond a barrier. With no count, the watch is continuous.""",
    "first_observation": " : optional\n    Its time. By default, expiry/observations.",
    "payout": "\n    What the option pays, at least 0.",
    "outputs": " : sequence of str, optional\n    The results to give. By default, all.",
    "invalid": " : {'raise', 'nan'}\n    What an impossible value gives: ValueError or NaN.",
}

_BOOK = """\
Returns
-------
dict
{keys}
    Values are floats for scalar inputs, labelled for xarray inputs, lazy for Dask inputs, and
    otherwise NumPy arrays.

Notes
-----
Every input broadcasts, and may be a scalar, a sequence, or a NumPy, pandas, polars, pyarrow,
xarray or Dask array. A missing value gives NaN in its row. An expiry or volatility of 0 gives the
limit.

{greeks}"""

_PRICES = "ndarray\n    Prices, column-major: strike i, and any expiry j."
_ALL = "named tuple\n    Of column-major (m, n) arrays.\n\nNotes\n-----\n"


def public(function: _Function) -> _Function:
    """Pickles then name the public path, so the private modules stay free to move."""
    function.__module__ = "pynag_s30"
    return function


def routine(function: _Function) -> _Function:
    result = function.__annotations__["return"]
    returns = _PRICES
    if result.endswith("Greeks"):
        returns = _ALL + _define_greeks(getattr(_results, result)._fields)
    return _with_details(function, _ROUTINE_ARGUMENTS, _ROUTINE.format(returns=returns))


def book(function: _Function) -> _Function:
    outputs = BOOKS[function.__name__].model.book_outputs
    keys = textwrap.indent(textwrap.fill(f"With the keys {', '.join(outputs)}.", 92), "    ")
    details = _BOOK.format(keys=keys, greeks=_define_greeks(outputs))
    return _with_details(function, _BOOK_ARGUMENTS, details)


def _define_greeks(outputs: Iterable[str]) -> str:
    """Three to a line."""
    greeks = [f"{name} {_DERIVATIVES[name]}" for name in outputs if name in _DERIVATIVES]
    lines = (", ".join(greeks[first : first + 3]) for first in range(0, len(greeks), 3))
    heading = "Greeks are per year and per unit, with no division by 365 or 100:\n"
    return heading + ",\n".join(lines) + "."


def _with_details(function: _Function, arguments: dict[str, str], details: str) -> _Function:
    """After the summary go the arguments that the docstring does not itself describe."""
    summary, _, examples = cleandoc(function.__doc__ or "").partition("\n\nExamples\n")
    summary, _, own = summary.partition("\n\nParameters\n----------\n")
    described = arguments | dict(re.findall(r"^(\w+)((?:.|\n    )*)", own, re.MULTILINE))
    listed = "\n".join(name + described[name] for name in signature(function).parameters)
    function.__doc__ = (
        f"{summary}\n\nParameters\n----------\n{listed}\n\n{details}\n\nExamples\n{examples}"
    )
    return public(function)
