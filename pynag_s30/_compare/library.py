"""Calling NAG's routines in any shared library, as a compiled program would."""

import ctypes
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._catalogue.index import ROUTINES
from .._catalogue.routines import Integer, Letters, Output, Real
from .._link_flags import shared_library

# Every argument but the outputs and IFAIL, by its Fortran name. An array is a list.
Inputs = Mapping[str, Any]

# Windows then seeks a DLL's own DLLs beside it and on the PATH, as it would for a program.
_WITH_ALTERED_SEARCH_PATH = 8


class Absent(Exception):
    """The library has no routine of this name."""


class Answer(NamedTuple):
    ifail: int
    outputs: dict[str, NDArray[Any]]


class Call(NamedTuple):
    """`run` overwrites the arrays. It can be timed, since it converts no argument."""

    run: Callable[[], object]
    ifail: NDArray[Any]
    outputs: dict[str, NDArray[Any]]


class Library:
    def __init__(self, path: Path, integer_bits: int) -> None:
        self._loaded = ctypes.CDLL(str(path), winmode=_WITH_ALTERED_SEARCH_PATH)
        self._integer = np.dtype(f"int{integer_bits}")

    def function(self, *names: str) -> Any:
        for name in names:
            if hasattr(self._loaded, name):
                return getattr(self._loaded, name)
        raise Absent(names[0])

    def has_routine(self, name: str) -> bool:
        return any(hasattr(self._loaded, each) for each in _symbols_of(name))

    def prepare(self, name: str, inputs: Inputs, ifail: int = 1) -> Call:
        routine = ROUTINES[name]
        # The arrays keep their true lengths, even in a call that gives a bad M, N or LDP.
        vectors = (each for each in routine.arguments if isinstance(each, Real) and each.length)
        lengths = {each.length: len(inputs[each.name]) for each in vectors}
        rows, *columns = (lengths[size] for size in routine.shape)
        shape = max(rows, inputs.get("ldp", 0)), *columns

        arrays, outputs, text_lengths = [], {}, []
        for each in routine.arguments:
            if isinstance(each, Output):
                is_status = each.source == "status"
                array = np.full(shape, -1, self._integer) if is_status else np.full(shape, np.nan)
                array = np.asfortranarray(array)
                outputs[each.name] = array[:rows]
            elif isinstance(each, Letters):
                array = np.array(inputs[each.name], "S")
                text_lengths.append(ctypes.c_size_t(array.itemsize))
            else:
                kind = self._integer if isinstance(each, Integer) else np.dtype(float)
                array = np.array(inputs[each.name], kind)
            arrays.append(array)
        arrays.append(np.array(ifail, self._integer))
        pointers = (each.ctypes.data_as(ctypes.c_void_p) for each in arrays)
        return Call(
            partial(self.function(*_symbols_of(name)), *pointers, *text_lengths),
            arrays[-1],
            outputs,
        )

    def call(self, name: str, inputs: Inputs, ifail: int = 1) -> Answer:
        call = self.prepare(name, inputs, ifail)
        call.run()
        return Answer(int(call.ifail), call.outputs)


def _symbols_of(routine: str) -> tuple[str, str]:
    """gfortran's name, which is also Intel's on Linux, and Intel's on Windows."""
    return f"{routine}_", routine.upper()


def ours() -> Library:
    return Library(shared_library(), integer_bits=32)
