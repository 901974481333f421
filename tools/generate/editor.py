"""Every generated module that the Fortran uses, under that name, for a reader or an editor."""

from __future__ import annotations

import re

from . import entries, modules
from .engines import LANES, switch_module
from .sources import derived_modules


def files() -> dict[str, str]:
    switches = {
        f"s30_engines_{build}": _with_original_names(switch_module(build))
        for build in LANES
        if build != "wide"
    }
    found = {f"{name}.f90": text for name, text in (derived_modules() | switches).items()}
    found |= {"s30_entries.f90": entries.entries_module(int64=False)} | modules.files()
    del found["nag_precisions.f90"]  # which is in the tree
    return {name: re.sub(r"\A# 1 (.*)", r"! A copy of \1.", text) for name, text in found.items()}


def _with_original_names(switch: str) -> str:
    """Leads to the engines as they are written, and not to a model's copy of them."""
    switch = re.sub(r"use s30_\w+_(grid|row|lone|small)_engine_\w+", r"use s30_\1_engine", switch)
    return re.sub(r" *use \w+, only:\n", "", switch)
