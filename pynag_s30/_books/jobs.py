"""The two calculations on a book, for columns that are in memory."""

import math
import warnings
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .. import _core
from .._codes import BOOK_OUTPUTS, ImpliedVolStatus
from .._foreign import from_arrow, is_arrow
from .._memory import allocate
from .._numbers import Origin, as_numeric, name_row
from .choices import KIND, KIND_RULE, MISSING, UNKNOWN, Sides, as_sides
from .rows import common_shape, runs

_MARKET_INPUTS = ("spot", "strike", "expiry", "rate", "dividend")  # in Fortran's order
ON_FORWARD = 4
_UNWANTED = np.empty(1)


class Pricing:
    choices = MappingProxyType({"kind": KIND})

    def __init__(self, payoff: int, outputs: Sequence[str], raising: bool) -> None:
        self.payoff = payoff
        self.inputs = (
            "forward" if payoff > ON_FORWARD else "spot",
            *_MARKET_INPUTS[1:],
            "vol",
            "payout",
        )
        self.raising = raising
        self.dtypes: Mapping[str, DTypeLike] = dict.fromkeys(outputs, np.float64)
        self.blank = dict.fromkeys(outputs)
        self.wanted = sum(2 << BOOK_OUTPUTS.index(name) for name in self.blank)  # bits from 1

    def run(self, inputs: Mapping[str, Any], origin: Origin = ()) -> dict[str, Any]:
        sides, reals, shape = _read(inputs, self.inputs, origin)
        if math.prod(shape) and sides.max() == UNKNOWN:
            _report_kind(inputs["kind"], sides, shape, origin, self.raising)
            sides[sides == UNKNOWN] = MISSING

        results = dict(zip(self.dtypes, allocate(len(self.dtypes), shape, "C"), strict=True))
        flat = [results[name].reshape(-1) if name in results else None for name in BOOK_OUTPUTS]
        for rows, columns in runs(sides, list(reals.values()), shape):
            bad_row, bad_input = _core.price_book(
                self.payoff,
                self.wanted,
                rows.stop - rows.start,
                [column.size for column in columns],
                *columns,
                *(_UNWANTED if output is None else output[rows] for output in flat),
            )
            if bad_row and self.raising:
                name = self.inputs[bad_input - 1]
                rule = _core.explain_book(bad_input).decode().strip()
                row = rows.start + bad_row - 1
                raise _impossible(_describe(name, reals[name], row, shape, origin), rule)
        return results if shape else {name: float(value) for name, value in results.items()}


class Implying:
    choices = MappingProxyType({"kind": KIND})
    inputs = (*_MARKET_INPUTS, "price")
    dtypes: Mapping[str, DTypeLike] = MappingProxyType({"vol": np.float64, "status": np.int32})

    def run(self, inputs: Mapping[str, Any], origin: Origin = ()) -> dict[str, Any]:
        sides, reals, shape = _read(inputs, self.inputs, origin)
        unknown = sides == UNKNOWN
        if math.prod(shape) and unknown.any():
            _report_kind(inputs["kind"], sides, shape, origin, raising=False)
        sides[unknown] = MISSING

        (vol,) = allocate(1, shape, "C")
        status = np.empty(shape, np.int32)
        for rows, columns in runs(sides, list(reals.values()), shape):
            _core.imply_book(
                rows.stop - rows.start,
                [column.size for column in columns],
                *columns,
                vol.reshape(-1)[rows],
                status.reshape(-1)[rows],
            )
        if unknown.any():
            np.copyto(status, int(ImpliedVolStatus.INVALID_INPUT), where=unknown)
        if shape:
            return {"vol": vol, "status": status}
        return {"vol": float(vol), "status": ImpliedVolStatus(int(status))}


Job = Pricing | Implying


def _read(
    inputs: Mapping[str, Any], names: Sequence[str], origin: Origin
) -> tuple[Sides, dict[str, NDArray[Any]], tuple[int, ...]]:
    sides = as_sides(inputs["kind"])
    reals = {name: as_numeric(name, inputs[name], origin) for name in names}
    return sides, reals, common_shape({"kind": sides, **reals})


def _describe(name: str, column: Any, row: int, shape: tuple[int, ...], origin: Origin) -> str:
    value = np.broadcast_to(column, shape).item(row)
    return f"{name} = {value!r}{name_row(row, shape, origin)}"


def _impossible(what: str, rule: str) -> ValueError:
    return ValueError(f"{what}; it must be {rule}. Pass invalid='nan' to get NaN instead")


def _report_kind(
    kind: Any, sides: Sides, shape: tuple[int, ...], origin: Origin, raising: bool
) -> None:
    kinds = np.asarray(from_arrow(kind) if is_arrow(kind) else kind, dtype=object)
    row = int(np.broadcast_to(sides == UNKNOWN, shape).argmax())
    what = _describe("kind", kinds, row, shape, origin)
    if raising:
        raise _impossible(what, KIND_RULE)
    warnings.warn(f"{what} gives NaN; it must be {KIND_RULE}", stacklevel=2)
