"""What the code that compiled.py writes calls. This module imports numba.

numba caches a function only if its globals are those of a module that it can import, so all that
reaches Python is here. Only a call that failed or warned goes that far.
"""

import ctypes
import sys
import threading
import traceback
import warnings
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import warn
from . import functions

numba = import_module("numba")
_holds_the_gil = numba.types.ExternalFunction("pynag_s30_holds_the_gil", numba.types.intc())
_pending = threading.local()
_TBB_CONTEXT = "_ZN3tbb6detail2r115current_contextEv"  # tbb::task::current_context()


@numba.extending.register_jitable  # type: ignore[untyped-decorator]
def spells(text: str, word: str) -> bool:
    """Whether the text is this lower-case word, in any case."""
    same = len(text) == len(word)
    for k in range(len(word) if same else 0):
        code = ord(text[k])
        same &= (code + 32 if ord("A") <= code <= ord("Z") else code) == ord(word[k])
    return same


@numba.extending.register_jitable  # type: ignore[untyped-decorator]
def broadcast_length(lengths: tuple[int, ...]) -> int:
    for length in lengths:
        if length != 1:
            return length
    return 1


@numba.extending.register_jitable  # type: ignore[untyped-decorator]
def stretched(values: NDArray[np.float64], length: int) -> NDArray[np.float64]:
    return np.full(length, values[0]) if values.size == 1 and length != 1 else values


@numba.extending.intrinsic  # type: ignore[untyped-decorator]
def is_in_a_cfunc(typing_context: Any) -> Any:
    """Whether the caller is being compiled for a cfunc, which turns any exception into a 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        owners = (frame.f_locals.get("self") for frame, _ in traceback.walk_stack(None))
        found = any(type(each).__name__ == "CFunc" for each in owners)
        return context.get_constant(numba.types.boolean, found)

    return numba.types.boolean(), generate


@numba.njit  # type: ignore[untyped-decorator]
def complain(routine: str, given: tuple[Any, ...], in_a_cfunc: bool) -> bool:
    """Gives any warning, and says whether the caller must now free its arrays and `raise_error`."""
    held_the_gil = _holds_the_gil() != 0
    with numba.objmode(must_raise="boolean"):
        must_raise = _complain(routine, given, held_the_gil, in_a_cfunc)
    return must_raise


@numba.njit  # type: ignore[untyped-decorator]
def raise_error() -> None:
    with numba.objmode():
        _raise_error()


def _complain(routine: str, given: tuple[Any, ...], held_the_gil: bool, in_a_cfunc: bool) -> bool:
    """Makes the call again in Python, for the sake of its words."""
    try:
        getattr(functions, routine)(*given)
    except BaseException as error:
        is_worker = sys._getframe().f_back is None
        if in_a_cfunc or is_worker or (not held_the_gil and _may_be_in_a_team()):
            _warn_without_raising(error)
            return False
        _pending.error = error
        return True
    return False


def _raise_error() -> None:
    raise vars(_pending).pop("error")


def _warn_without_raising(error: BaseException) -> None:
    """An exception in prange would silently skip the rest of its thread's share of the loop."""
    try:
        if isinstance(error, Warning):
            raise error
        warn(UserWarning(f"{error}. numba cannot raise from prange or a cfunc, so this gives NaN"))
    except Warning as made_an_error:
        warnings.showwarning(made_an_error, type(made_an_error), __file__, 0)


def _may_be_in_a_team() -> bool:
    """With OpenMP or TBB, the thread that reaches a prange works on it too."""
    try:
        layer = numba.threading_layer()
    except ValueError:  # no threads have been started
        return False
    if layer == "workqueue":
        return False
    pool = ctypes.CDLL(sys.modules[f"numba.np.ufunc.{layer}pool"].__file__)
    ask = getattr(pool, "omp_get_level" if layer == "omp" else _TBB_CONTEXT, None)
    if ask is None:  # as on Windows, where a library does not offer its dependencies' symbols
        return True
    ask.restype = ctypes.c_int if layer == "omp" else ctypes.c_void_p
    return bool(ask())
