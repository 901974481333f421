"""Stops the build if a model has more columns than a request can hold."""

from __future__ import annotations

import re

from pynag_s30._catalogue.schema import Model

from .text import FORTRAN


def check_size(model: Model) -> None:
    for part, count in (("inputs", len(model.inputs)), ("outputs", len(model.outputs))):
        if count > _most(part):
            raise ValueError(f"{model.name} has {count} {part}, and a request holds {_most(part)}")


def _most(part: str) -> int:
    texts = (FORTRAN / "core" / file for file in ("base/s30_requests.f90", "s30_core.h"))
    limits = {
        int(re.findall(rf"most_{part} = (\d+)", each.read_text("utf-8").lower())[0])
        for each in texts
    }
    if len(limits) > 1:
        raise ValueError(f"s30_requests.f90 and s30_core.h disagree on the most {part}")
    return limits.pop()
