"""The Fortran modules that callers use."""

from __future__ import annotations

from collections.abc import Iterator

from pynag_s30._catalogue.index import ROUTINES
from pynag_s30._catalogue.routines import Integer, Letters, Output, Real, Routine

from .text import commas, fill, fortran


def files() -> dict[str, str]:
    interfaces = "\n\n".join(fortran(_interface(each), 2) for each in ROUTINES.values())
    renames = [
        f"use nag_s30_interfaces, only: {name}, nagf_specfun_{routine.stem} => {name}"
        for name, routine in ROUTINES.items()
    ]
    return {
        "nag_precisions.f90": fill("nag/modules/nag_precisions.f90"),
        "nag_s30_interfaces.f90": fill(
            "nag/modules/nag_s30_interfaces.f90.in",
            public=fortran([f"public :: {commas(ROUTINES)}"], 1),
            interfaces=interfaces,
        ),
        "nag_library.f90": fill("nag/modules/nag_library.f90.in", routines=fortran(renames, 1)),
    }


def declarations(routine: Routine, real: str, integer: str, in_entry: bool = False) -> list[str]:
    """One line for each type of argument. An entry's are interoperable, and can be pointed at."""
    target = ", target" * in_entry
    shape = "ldp, n" if len(routine.shape) == 2 else routine.shape[0]
    groups: dict[str, list[str]] = {}
    for each in routine.arguments:
        name = each.name
        if isinstance(each, Letters):
            length = len(each.choice.options[0].letters)
            declared = "len=1" if length == 1 else "len=*"  # TYPE may be a whole word
            kind = f"character({'kind=c_char, len=1' if in_entry else declared}), intent(in)"
            name += f"({length})" * in_entry
        elif isinstance(each, Integer):
            kind = f"{integer}, intent(in)"
        elif isinstance(each, Real):
            kind = f"{real}, intent(in){target}"
            name += f"({each.length})" if each.length else ""
        elif isinstance(each, Output):
            kind = integer if each.source == "status" else real
            kind += f", dimension({shape}), intent(inout){target}"
        groups.setdefault(kind, []).append(name)
    return [f"{kind} :: {commas(names)}" for kind, names in groups.items()]


def _interface(routine: Routine) -> Iterator[str]:
    yield f"! {routine.title}."
    yield f"subroutine {routine.name}({commas(each.name for each in routine.arguments)}, ifail)"
    body = "import :: nag_wp", "implicit none", *declarations(routine, "real(nag_wp)", "integer")
    yield from (f"   {line}" for line in (*body, "integer, intent(inout) :: ifail"))
    yield f"end subroutine {routine.name}"
