"""The NAG-shaped functions inside numba. It calls `register` when it first compiles anything."""

import ctypes
import inspect
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any, get_type_hints

import numpy as np

from .. import _core
from .._catalogue.index import ROUTINES
from .._catalogue.routines import Integer, Leading, Letters, Real, Routine, Size
from .._catalogue.statuses import ImpliedVolStatus
from . import functions

_ADDRESS = ctypes.c_void_p


def register() -> None:
    _offer(
        "pynag_s30_holds_the_gil", ctypes.cast(ctypes.pythonapi.PyGILState_Check, _ADDRESS).value
    )
    for routine in ROUTINES.values():
        _overload(routine)


def _offer(symbol: str, address: int | None) -> None:
    """Users' caches hold these names, so each must keep its meaning."""
    import_module("llvmlite.binding").add_symbol(symbol, address)


def _overload(routine: Routine) -> None:
    numba, function = import_module("numba"), getattr(functions, routine.name)
    address_in = ctypes.PYFUNCTYPE(_ADDRESS, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    symbol = f"pynag_s30_{routine.name}"
    _offer(symbol, address_in(getattr(_core, routine.name)._cpointer, None))

    types = numba.types
    lengths = [types.intp for each in routine.arguments if isinstance(each, Letters)]
    signature = types.void(*[types.voidptr] * (len(routine.arguments) + 1), *lengths)
    scope = {
        "__name__": __name__,
        "np": np,
        "support": import_module(f"{__package__}.compiled_support"),
        "fortran": types.ExternalFunction(symbol, signature),
        "result": get_type_hints(function)["return"],
        "accepts": lambda *given: all(map(_accepts, routine.inputs, given)),
    }
    exec("\n".join(_source(routine, function)), scope)
    numba.extending.overload(function, inline="always")(scope["choose"])


def _accepts(argument: object, given: Any) -> bool:
    types = import_module("numba").types
    given = types.unliteral(given)
    if isinstance(argument, Letters):
        return bool(given == types.unicode_type)
    if isinstance(argument, Integer):
        return isinstance(given, (int, types.Integer, types.Omitted))
    if getattr(argument, "length", "") and isinstance(given, types.Array) and given.ndim == 1:
        given = given.dtype
    return isinstance(given, (types.Float, types.Integer))


def _source(routine: Routine, function: Callable[..., Any]) -> Iterator[str]:
    names = ", ".join(each.python_name for each in routine.inputs)
    parameters = ", ".join(
        name if each.default is each.empty else f"{name}={each.default!r}"
        for name, each in inspect.signature(function).parameters.items()
        if name != "out"
    )
    yield f"def choose({parameters}):"
    yield f"    return call if accepts({names}) else None"
    # Only this much is inlined, so that each caller can say for itself whether it can raise.
    yield f"def call({parameters}):"
    yield f"    return run({names}, support.is_in_a_cfunc())"
    yield "@support.numba.extending.register_jitable"
    yield f"def run({names}, in_a_cfunc):"
    yield from (f"    {line}" for line in _body(routine, names))


def _body(routine: Routine, names: str) -> Iterator[str]:
    """Each argument becomes an array, named after it with an underscore, that Fortran points at."""
    yield "plain = True"
    for each in sorted(routine.arguments, key=lambda each: isinstance(each, Integer)):
        name = each.python_name
        if isinstance(each, Letters):
            yield f"{name}_ = np.zeros(2, np.uint8)"
            for option in each.choice.options:
                words = option.letters.lower(), *option.words
                yield f"if {' or '.join(f'support.spells({name}, {word!r})' for word in words)}:"
                yield from (f"    {name}_[{k}] = {ord(c)}" for k, c in enumerate(option.letters))
        elif isinstance(each, Real):
            yield f"{name}_ = np.atleast_1d(np.asarray({name})).astype(np.float64)"
        elif isinstance(each, Size):
            alike = [a for a in routine.inputs if isinstance(a, Real) and a.length == name]
            vectors = [f"{vector.python_name}_" for vector in alike]
            yield f"{name} = support.broadcast_length(({'.size, '.join(vectors)}.size,))"
            for vector in vectors:
                yield f"{vector} = support.stretched({vector}, {name})"
                yield f"plain = plain and {vector}.size == {name}"
        if isinstance(each, Integer):
            value = "m" if isinstance(each, Leading) else name
            yield f"{name}_ = np.full(1, {value}, np.int32)"
            yield f"plain = plain and {name}_[0] == {value}"

    outputs = ", ".join(f"{each.name}_" for each in routine.outputs)
    for each in routine.outputs:
        kind = "int32" if each.source == "status" else "float64"
        yield f"{each.name}_ = np.empty(({', '.join(routine.shape[::-1])},), np.{kind}).T"
    passed = [f"{each.python_name}_.ctypes" for each in routine.arguments]
    letters = [each for each in routine.arguments if isinstance(each, Letters)]
    lengths = [str(len(each.choice.options[0].letters)) for each in letters]
    yield "ifail = np.ones(1, np.int32)"  # silent on entry, and a failure if Fortran is not called
    yield "if plain:"
    yield f"    fortran({', '.join([*passed, 'ifail.ctypes', *lengths])})"
    yield f"if ifail[0] != 0 and ifail[0] != {routine.warning}:"
    for each in routine.outputs:
        refused = int(ImpliedVolStatus.INVALID_INPUT) if each.source == "status" else "np.nan"
        yield f"    {each.name}_.fill({refused})"
    # numba leaks whatever is in use when an exception passes, so nothing may follow it.
    yield f"if ifail[0] != 0 and support.complain({routine.name!r}, ({names},), in_a_cfunc):"
    yield "    support.raise_error()"
    yield "    raise AssertionError"
    yield f"return result({outputs})" if len(routine.outputs) > 1 else f"return {outputs}"
