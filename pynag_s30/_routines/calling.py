"""Turning a caller's values into the plain ones that reach Fortran through f2py."""

import operator
from typing import Any, Generic, TypeVar, cast

import numpy as np

from .. import _core
from .._catalogue.index import ROUTINES
from .._catalogue.routines import Argument, Integer, Letters, Output, Real, Size
from .._errors import NagValueError
from .._numbers import LARGEST_INTEGER, as_numeric, as_scalar, as_vector
from .._pairing import check_pairing

_Result = TypeVar("_Result")


class Caller(Generic[_Result]):
    """Calls one routine. Plain scalars and arrays go straight to C. Others are converted first."""

    def __init__(self, name: str, result_type: type[_Result]) -> None:
        self.routine = routine = ROUTINES[name]
        sizes = [each.name for each in routine.arguments if isinstance(each, Size)]
        passed = [each for each in routine.arguments if each in (*routine.inputs, *routine.outputs)]
        sources = [each.source for each in routine.outputs]
        self.spellings = tuple(map(_spellings, routine.inputs))
        self.plan = (  # in the order of routines.c's enumeration
            getattr(_core, name),
            "".join(_form(each, sizes) for each in passed).encode(),
            self.spellings,
            len(sources),
            sources.index("status") if "status" in sources else -1,
            len(routine.shape),
            result_type,
            self._refuse_out,
        )

    def call(self, out: object, *given: object) -> _Result:
        result: _Result | None = _core.call_routine(self.plan, given, out, given)
        if result is not None:
            return result
        plain = self._as_plain(given)
        if out is not None:
            given = tuple(map(_as_view, self.routine.inputs, given))
        return cast(_Result, _core.call_routine(self.plan, plain, out, given))

    def _as_plain(self, given: tuple[object, ...]) -> tuple[object, ...]:
        inputs = self.routine.inputs
        plain = dict(zip(inputs, map(self._convert, inputs, self.spellings, given), strict=True))
        originals = dict(zip(inputs, given, strict=True))
        for size in self.routine.arguments:
            alike = [each for each in inputs if isinstance(each, Real) and each.length == size.name]
            check_pairing({each.python_name: originals[each] for each in alike})
            try:
                plain |= zip(alike, np.broadcast_arrays(*(plain[a] for a in alike)), strict=True)
            except ValueError:
                lengths = ", ".join(f"{each.python_name} has {plain[each].size}" for each in alike)
                raise ValueError(
                    f"{self.routine.name}: the lengths must agree, but {lengths}"
                ) from None
        return tuple(
            np.require(each, np.float64, ["C", "A", "E"]) if isinstance(each, np.ndarray) else each
            for each in plain.values()
        )

    def _convert(self, argument: Argument, spellings: dict[str, str], value: Any) -> Any:
        name = argument.python_name
        if isinstance(argument, Real):
            if argument.length:
                return as_vector(name, value, self.routine.ifail(argument.length))
            return as_scalar(name, value)
        if isinstance(argument, Integer):
            if hasattr(value, "__index__") and abs(operator.index(value)) <= LARGEST_INTEGER:
                return int(operator.index(value))
            rule = f"the constraint is {argument.text.lower()}"
        elif isinstance(value, str) and value.lower() in spellings:
            return spellings[value.lower()]
        else:  # f2py alone would cut 'cat' down to a call
            *others, last = map(repr, dict.fromkeys(map(str.lower, spellings)))
            rule = f"it must be {', '.join(others)} or {last}, in any case"
        message = f"{self.routine.name}: {name} = {value!r}; {rule}"
        raise NagValueError(self.routine.ifail(argument.name), message, name)

    def _refuse_out(
        self, flaw: str, array: Any, position: int, other: int, shape: tuple[int, ...]
    ) -> None:
        outputs = self.routine.outputs
        labels = [f"out.{each.name}" if len(outputs) > 1 else "out" for each in outputs]
        labels += [f"the input {each.python_name}" for each in self.routine.inputs]
        if flaw == "type":
            raise TypeError(
                f"{labels[position]} must be a plain NumPy array, not {type(array).__name__}"
            )
        reasons = {
            "shape": f"has shape {array.shape}, but the grid is {shape}",
            "dtype": f"has dtype {array.dtype}, but must be native float64",
            "read-only": "is read-only",
            "layout": "must be aligned, contiguous and column-major (order='F')",
            "overlap": f"overlaps {labels[other]}",
        }
        raise ValueError(f"{labels[position]} {reasons[flaw]}")


def _as_view(argument: Argument, value: object) -> object:
    """The array inside a container, which `out` must not overlap."""
    return as_numeric(argument.python_name, value) if isinstance(argument, Real) else value


def _form(argument: Argument, sizes: list[str]) -> str:
    if isinstance(argument, Real):
        return str(sizes.index(argument.length)) if argument.length else "r"
    return "o" if isinstance(argument, Output) else "c" if isinstance(argument, Letters) else "i"


def _spellings(argument: Argument) -> dict[str, str]:
    options = argument.choice.options if isinstance(argument, Letters) else ()
    return {
        case(word): option.letters
        for option in options
        for word in (option.letters, *option.words)
        for case in (str.lower, str.upper)
    }
