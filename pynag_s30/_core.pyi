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

def number_of_book(name: str, /) -> int: ...
def run_book(
    plan: tuple[Any, ...], positional: tuple[object, ...], named: dict[str, Any], /
) -> dict[str, Any] | tuple[int, int] | None:
    """The results, or a refused row and its rule, or None if an argument is not plain.

    It raises if the arguments do not go together, or if a table is unsound.
    """

def run_rows(
    plan: tuple[Any, ...], columns: dict[str, Any], outputs: tuple[NDArray[Any], ...], start: int, /
) -> tuple[int, int] | None:
    """Likewise for contiguous reals and codes. It fills the flattened outputs from `start` on."""

def order_dividends(rows: NDArray[np.float64], /) -> tuple[int, int, int, int, float]:
    """Sorts contiguous rows, each an s30_dividend, as dividend_rules.h says.

    It gives the flaw and its row, the most dividends of a stock and the limit, and a suspect wait.
    """

def encode(reader: tuple[Any, ...], spellings: NDArray[Any], /) -> NDArray[np.int8]: ...
def encode_arrow(reader: tuple[Any, ...], stream: object, codes: NDArray[np.int8], /) -> bool:
    """Whether the capsule of an Arrow stream held text, with a row for each of the codes."""

def allocate(count: int, integers: int, shape: tuple[int, ...], /) -> tuple[NDArray[Any], ...]:
    """Arrays of reals, but of integers at the index `integers`."""

def find_main_thread() -> None:
    """Learns which thread may look for Ctrl-C during a call."""

def s30_fit_smiles(*arrays: NDArray[Any]) -> None:
    """This and the next take the arrays of s30_surfaces.f90, with their axes in reverse."""

def s30_read_smiles(*arrays: NDArray[Any]) -> NDArray[np.float64]: ...
def s30_smile_nodes() -> int: ...
def s15abf(x: float) -> float: ...
def s15adf(x: float) -> float: ...
def s30_isa() -> int: ...
def s30_most_threads() -> int: ...
def s30_override_threads(count: int) -> None: ...
