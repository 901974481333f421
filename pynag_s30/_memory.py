"""Allocating results, with a prompt error when they cannot fit."""

import contextlib
import math
import os
from typing import Literal

import numpy as np

from . import _core
from ._codes import Reals

_PAGE, _STAGGER = 4096, 320  # bytes
_WORTH_STAGGERING = 2**14  # elements
_WORTH_CHECKING = 2**27  # bytes


def allocate(count: int, shape: tuple[int, ...], order: Literal["C", "F"]) -> list[Reals]:
    """`count` uninitialised arrays.

    Linux grants each array that would fit alone, and kills the process when it fills them all.
    So the total is checked first.
    """
    size = math.prod(shape)
    if size < _WORTH_STAGGERING:
        return [np.empty(shape, order=order) for _ in range(count)]
    needed = 8 * count * size
    if needed < _WORTH_CHECKING or needed <= _capacity():
        with contextlib.suppress(MemoryError):
            return [_staggered(size, slot).reshape(shape, order=order) for slot in range(count)]
    raise MemoryError(
        f"{count} result array(s) of shape {shape} need {needed / 2**30:.3g} GiB, "
        "more memory than this process can have; price them in pieces"
    )


def _staggered(size: int, slot: int) -> Reals:
    """Large arrays would all start at one offset in a page, and so compete for cache lines."""
    room = np.empty(size + _PAGE // 8)
    start = (slot * _STAGGER - room.ctypes.data) % _PAGE // 8
    return room[start : start + size]


def _capacity() -> int:
    machine = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return min(machine, _core.s30_cgroup_bytes("/") or machine)
