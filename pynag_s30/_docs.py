"""The parts that sibling functions' docstrings share."""

import re
import textwrap
from collections.abc import Callable, Iterable
from inspect import cleandoc, signature
from typing import TypeVar

from . import _results
from ._catalogue.books import Book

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

_BOOK_SETTINGS = {
    "today": """ : date, timestamp or ISO 8601 text, optional
    From which dates count, by Actual/365. A date, or a midnight, stands for that day's close.""",
    "surface": """ : Surface, optional
    From `fit_surface`, in place of the spot, volatility, rates and dividends. The default outputs
    then end with crho. In the Greeks and `spot_shifts` each strike keeps its volatility, and vega
    shifts them all.""",
    "outputs": " : sequence of str, optional\n    The results to give, and to pay for.",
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
xarray or Dask array. {notes}"""
_OF_PRICES = (
    "A missing value gives NaN in its row. An expiry or volatility of 0 gives the\nlimit.\n\n"
)
_OF_STATUSES = """A bad row raises nothing and spoils no other. It gets NaN, and its
'status', an `ImpliedVolStatus` as an integer, says why."""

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


def book(described: Book, function: _Function) -> _Function:
    outputs = described.model.book_outputs
    notes = _OF_STATUSES if described.has_status else _OF_PRICES + _define_greeks(outputs)
    keys = f"With the keys {', '.join(described.model.default_outputs)}."
    if any(model.only_if_named for model in described.models):
        keys += " Where they end with crho, `outputs` may also name vanna and vomma."
    details = _BOOK.format(keys=_indented(keys), notes=notes)
    arguments = {
        name: f"{' : optional' * (name not in described.required)}\n{_indented(each.help)}"
        for name, each in described.arguments.items()
    }
    return _with_details(function, arguments | _BOOK_SETTINGS, details)


def _indented(text: str) -> str:
    return textwrap.indent(textwrap.fill(text, 92), "    ")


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
