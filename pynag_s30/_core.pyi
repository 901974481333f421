"""The extension: an f2py wrapper for each routine, and the C in fortran/conventions/python."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

def __getattr__(routine: str) -> Callable[..., None]: ...
def call_routine(
    plan: tuple[Any, ...], inputs: tuple[object, ...], out: object, originals: tuple[object, ...], /
) -> Any:
    """The routine's result, or None if an input is not plain. `out` must avoid the originals."""

def run_book(
    plan: tuple[Any, ...],
    inputs: tuple[object, ...],
    outputs: tuple[NDArray[Any], ...] = ...,
    start: int = ...,
    /,
) -> dict[str, Any] | tuple[int, int] | None:
    """The results, or a refusal's row and rule, or None if an input is not plain.

    With `outputs`, the inputs are contiguous vectors of reals and codes, the results go to
    the flattened outputs from `start` on, and success is None.
    """

def order_dividends(rows: NDArray[np.float64], /) -> tuple[int, int, int, int, float]:
    """Sorts contiguous rows, each an s30_dividend, as dividend_rules.h says.

    It gives the flaw and its row, the most dividends of a stock and the limit, and a suspect wait.
    """

def order_fixings(times: NDArray[np.float64], /) -> tuple[int, int]:
    """Sorts contiguous times. It gives a row or a code of fixing_rules.h, and the most allowed."""

def encode(reader: tuple[Any, ...], spellings: NDArray[Any], /) -> NDArray[np.int8]: ...
def encode_arrow(reader: tuple[Any, ...], stream: object, codes: NDArray[np.int8], /) -> bool:
    """Whether the capsule of an Arrow stream held text, with a row for each of the codes."""

def allocate(count: int, integers: int, shape: tuple[int, ...], /) -> tuple[NDArray[Any], ...]:
    """Arrays of reals, but of integers at the index `integers`."""

def find_main_thread() -> None:
    """Learns which thread may look for Ctrl-C during a call."""

def s15abf(x: float) -> float: ...
def s15adf(x: float) -> float: ...
def s30_isa() -> int: ...
def s30_most_threads() -> int: ...
def s30_override_threads(count: int) -> None: ...
