"""Remembering the results of a slow oracle.

The same tests run on every instruction set, sanitizer and wheel, and the oracles would otherwise
take most of their time. A change to any file in this folder starts a new memory.
"""

import hashlib
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import joblib
import numpy as np

_SOURCES = sorted(Path(__file__).parent.glob("*.py"), key=str)
_VERSION = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:16]
_MEMORY = joblib.Memory(Path(__file__).parents[2] / "build/oracles" / _VERSION, verbose=0)


def remembered(oracle: Callable[..., Any]) -> Callable[..., Any]:
    """The oracle gets plain Python values and must give them, so that any NumPy can share them."""
    cached = _MEMORY.cache(oracle)

    @wraps(oracle)
    def recall(*arguments: Any, **named: Any) -> Any:
        return cached(*_plain(arguments), **_plain(named))

    return recall


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, (list, tuple)):
        return tuple(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value
