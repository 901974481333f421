"""What the Fortran takes on trust from the descriptions. A breach would compile, and misprice."""

from __future__ import annotations

import re

from pynag_s30._catalogue.models import IMPLIED_VOL, VANILLA
from pynag_s30._catalogue.schema import Model

from .text import FORTRAN

_CORE = FORTRAN / "core"

# Shared code finds a model's columns by the vanilla's positions. For each use of it in a kernel,
# these say up to which input the model must start as the vanilla does, or that its outputs must.
_READS_INPUTS_UP_TO = {r"use s30_european\b": "vol", r"call hold_any_forward\(": "on_forward"}
_WRITES_OUTPUTS = r"call (?:binary|add_greeks|hold_any_forward|vanilla)\(.*\b(?:values|term)\b"
_COPIES_FIRST_OUTPUTS = r"european\(:, :output_count\)"
_STANDS_FOR = {"extreme": "strike"}


def check_model(model: Model) -> None:
    _check_size(model, "inputs", len(model.inputs))
    _check_size(model, "outputs", len(model.outputs))
    kernel = (_CORE / f"models/s30_{model.name}.f90").read_text("utf-8")
    inputs, shared = [_STANDS_FOR.get(name, name) for name in model.inputs], list(VANILLA.inputs)
    for use, last in _READS_INPUTS_UP_TO.items():
        needed = shared[: shared.index(last) + 1]
        if re.search(use, kernel) and inputs[: len(needed)] != needed:
            raise ValueError(f"{model.name} shares code that reads the vanilla's inputs: {needed}")
    if re.search(_WRITES_OUTPUTS, kernel) and model.outputs != VANILLA.outputs:
        raise ValueError(f"{model.name} shares code that writes the vanilla's outputs, in order")
    first = VANILLA.outputs[: len(model.outputs)]
    if re.search(_COPIES_FIRST_OUTPUTS, kernel) and model.outputs != first:
        raise ValueError(f"{model.name} copies the vanilla's first outputs, in order")
    columns = [
        (list(each.inputs)[: len(IMPLIED_VOL.inputs)], each.outputs)
        for each in (model, IMPLIED_VOL)
    ]
    if re.search(r"use s30_implied_vol\b", kernel) and columns[0] != columns[1]:
        raise ValueError(f"{model.name} shares code that reads and writes implied_vol's columns")


def _check_size(model: Model, part: str, count: int) -> None:
    limits = {
        int(re.findall(rf"most_{part} = (\d+)", (_CORE / file).read_text("utf-8").lower())[0])
        for file in ("base/s30_requests.f90", "s30_core.h")
    }
    if len(limits) > 1:
        raise ValueError(f"s30_requests.f90 and s30_core.h disagree on the most {part}")
    if count > min(limits):
        raise ValueError(f"{model.name} has {count} {part}, and a request holds {min(limits)}")
