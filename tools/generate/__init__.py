"""Derives, at build time, the sources that follow from pynag_s30/_catalogue."""

import sys
from pathlib import Path
from types import ModuleType

# Importing the package itself would look for the compiled core, which is yet to be built.
_package = ModuleType("pynag_s30")
_package.__path__ = [str(Path(__file__).resolve().parents[2] / "pynag_s30")]
sys.modules.setdefault("pynag_s30", _package)
