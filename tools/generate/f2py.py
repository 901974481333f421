"""The f2py signatures."""

from __future__ import annotations

from collections.abc import Iterator

from pynag_s30._catalogue.index import ROUTINES
from pynag_s30._catalogue.routines import Leading, Letters, Output, Real, Routine, Size

from .text import commas, fill, fortran


def files() -> dict[str, str]:
    signatures = "\n\n".join(fortran(_signature(each), 1) for each in ROUTINES.values())
    return {"_core.pyf": fill("python/_core.pyf.in", routines=signatures)}


def _signature(routine: Routine) -> Iterator[str]:
    names = commas(each.python_name for each in routine.arguments)
    yield f"subroutine {routine.name}({names}, ifail)"
    yield "   threadsafe"
    for each in routine.arguments:
        if isinstance(each, Letters):
            line = (
                f"character*{len(each.choice.options[0].letters)}, intent(in) :: {each.python_name}"
            )
        elif isinstance(each, Real):
            line = f"real(kind=8), intent(in) :: {each.python_name}{'(*)' if each.length else ''}"
        elif isinstance(each, Output):
            kind = "integer" if each.source == "status" else "real(kind=8)"
            line = (
                f"{kind}, intent(inout) :: {each.python_name}({commas('*' * len(routine.shape))})"
            )
        elif isinstance(each, Size):
            array = next(
                a.python_name
                for a in routine.arguments
                if isinstance(a, Real) and a.length == each.python_name
            )
            line = f"integer, intent(hide), depend({array}) :: {each.python_name} = len({array})"
        elif isinstance(each, Leading):
            line = f"integer, intent(hide), depend(m) :: {each.python_name} = m"
        else:
            line = f"integer, intent(in) :: {each.python_name}"
        yield f"   {line}"
    yield "   integer, intent(hide) :: ifail = -1"
    yield f"end subroutine {routine.name}"
