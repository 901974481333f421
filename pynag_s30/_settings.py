"""The version, the instruction set and the threads."""

import operator
import os
from typing import Literal, overload

from . import _core
from ._docs import public
from ._numbers import LARGEST_INTEGER
from ._version import __version__

_ISA_NAMES = {1: "generic", 2: "avx2", 3: "avx512"}  # as in fortran/core/host/host.c

if _core.s30_isa() not in _ISA_NAMES:
    raise ImportError(
        f"PYNAG_S30_ISA = {os.environ.get('PYNAG_S30_ISA')!r} names no usable instruction set; "
        f"unset it, or choose one of {', '.join(_ISA_NAMES.values())} that this CPU has"
    )

_core.find_main_thread()
if hasattr(os, "register_at_fork"):  # the thread that forks is its child's main thread
    os.register_at_fork(after_in_child=_core.find_main_thread)


@public
def get_num_threads() -> int:
    """The most threads that a call from this thread would use. Small calls use fewer."""
    return _core.s30_most_threads()


@public
def set_num_threads(n: int | None) -> None:
    """Set the most threads for calls from every Python thread.

    Until this is called, and after ``set_num_threads(None)``, OMP_NUM_THREADS and threadpoolctl
    decide. A forked child always uses one thread, because OpenMP's workers do not survive a fork.
    """
    if n is not None and not 1 <= operator.index(n) <= LARGEST_INTEGER:
        raise ValueError(f"n = {n!r}; the number of threads must be from 1 to {LARGEST_INTEGER}")
    _core.s30_override_threads(0 if n is None else n)


@overload
def show_config(mode: Literal["stdout"] = ...) -> None: ...
@overload
def show_config(mode: Literal["dicts"]) -> dict[str, str | int]: ...
@public
def show_config(mode: str = "stdout") -> dict[str, str | int] | None:
    """Print the version, the instruction set in use and the threads.

    With ``mode="dicts"``, as in NumPy, return them instead, keyed 'version', 'isa' and 'threads'.
    """
    isa, threads = _core.s30_isa(), get_num_threads()
    if mode == "dicts":
        return {"version": __version__, "isa": _ISA_NAMES[isa], "threads": threads}
    if mode != "stdout":
        raise ValueError(f"mode = {mode!r}; it must be 'stdout' or 'dicts'")
    print(f"pynag_s30 {__version__}\ninstruction set: {_ISA_NAMES[isa]}\nthreads: {threads}")
    return None
