"""Remembering the results of a slow oracle.

The same tests run on every instruction set, sanitizer and wheel, and the oracles would otherwise
take most of their time. A change to any file in this folder starts a new memory.
"""

import hashlib
from pathlib import Path

import joblib

_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_VERSION = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:16]

# A decorator. The function must give plain floats, which every release of NumPy can read back.
remembered = joblib.Memory(Path(__file__).parents[2] / "build/oracles" / _VERSION, verbose=0).cache
