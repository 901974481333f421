"""The C headers and functions."""

from __future__ import annotations

from collections.abc import Iterator

from pynag_s30._catalogue.index import ROUTINES
from pynag_s30._catalogue.routines import Argument, Leading, Letters, Output, Real, Routine, Size
from pynag_s30._catalogue.schema import Choice

from .text import c, commas, fill

ALIAS_HEADERS: tuple[str, ...] = ("nags.h", "nag_stdlib.h", "naga00.h", "nagx02.h", "nagx06.h")
ALIAS_HEADERS += tuple(f"nagmk{mark}.h" for mark in range(23, 27))
CHOICES = {
    each.choice.c_type: each.choice
    for routine in ROUTINES.values()
    for each in routine.arguments
    if isinstance(each, Letters)
}


def headers(int64: bool) -> dict[str, str]:
    routines = ROUTINES.values()
    return {
        "nag.h": fill(
            "c/include/nag.h.in",
            int64=int(int64),
            enums=c(map(_enum, CHOICES.values())),
            functions="\n\n".join(c(_declaration(each)) for each in routines),
            subroutines=c(
                f"void {each.name}_({commas(_by_reference(each, with_ifail=True))});"
                for each in routines
            ),
            overloads="\n\n".join(c(_cxx_overload(each)) for each in routines),
        ),
        **dict.fromkeys(ALIAS_HEADERS, fill("c/include/alias.h")),
    }


def files() -> dict[str, str]:
    enumerators = [option.enumerator for each in CHOICES.values() for option in each.options]
    definitions = "\n\n".join(c(_definition(each)) for each in ROUTINES.values())
    return {
        "pricing.c": fill("c/pricing.c.in", functions=definitions),
        "enum_names.c": fill(
            "c/enum_names.c.in", entries=c(f"        ENTRY({name})," for name in enumerators)
        ),
    }


def c_name(routine: Routine) -> str:
    return f"{routine.name[:-1]}c"


def c_arguments(routine: Routine) -> list[Argument]:
    """Those between any `order` and `fail`."""
    return [each for each in routine.arguments if not isinstance(each, Leading)]


def _enum(choice: Choice) -> str:
    values = commas(f"{each.enumerator} = {each.enumerator_value}" for each in choice.options)
    return f"typedef enum {{ {values} }} {choice.c_type};"


def _is_array(argument: Argument) -> bool:
    return isinstance(argument, Output) or (isinstance(argument, Real) and bool(argument.length))


def _parameter(argument: Argument, by_reference: bool = False) -> str:
    name = argument.name
    if isinstance(argument, Letters):
        choice = argument.choice
        return f"const char *{name}" if by_reference else f"{choice.c_type} {choice.c_name}"
    if isinstance(argument, Output):
        return f"{'Integer' if argument.source == 'status' else 'double'} {name}[]"
    kind = "double" if isinstance(argument, Real) else "Integer"
    if _is_array(argument):
        return f"const {kind} {name}[]"
    return f"const {kind} *{name}" if by_reference else f"{kind} {name}"


def _by_reference(routine: Routine, with_ifail: bool) -> list[str]:
    parameters = [_parameter(each, by_reference=True) for each in routine.arguments]
    if not with_ifail:
        return [*parameters, *["int order"] * (len(routine.shape) == 2), "s30_fault *found"]
    lengths = [f"Charlen {a.name}_length" for a in routine.arguments if isinstance(a, Letters)]
    return [*parameters, "Integer *ifail", *lengths]


def _cxx_overload(routine: Routine) -> Iterator[str]:
    """The Fortran symbol, with a reference in place of each pointer to a number."""
    parameters = [
        each if each.startswith("const char") else each.replace("*", "&")
        for each in _by_reference(routine, with_ifail=True)
    ]
    passed = (each.split()[-1].strip("*[]") for each in parameters)  # a reference keeps its &
    yield f"inline void {routine.name}_({commas(parameters)})"
    yield from ("{", f"    {routine.name}_({commas(passed)});", "}")


def _prototype(routine: Routine) -> str:
    order = ["Nag_OrderType order"] * (len(routine.shape) == 2)
    parameters = *order, *map(_parameter, c_arguments(routine)), "NagError *fail"
    return f"void {c_name(routine)}({commas(parameters)})"


def _declaration(routine: Routine) -> Iterator[str]:
    yield f"/* {routine.title}. */"
    yield f"{_prototype(routine)};"
    yield f"#define nag_specfun_{routine.stem} {c_name(routine)}"
    if not routine.as_book:
        yield f"#define nag_{routine.stem[len('opt_') :]} {c_name(routine)}"


def _definition(routine: Routine) -> Iterator[str]:
    ordered = len(routine.shape) == 2
    arrays = commas(f"ARRAY({each.name})" for each in routine.arguments if _is_array(each))
    choices, passed = [], []
    for each in routine.arguments:
        if isinstance(each, Letters):
            name, options = each.choice.c_name, each.choice.options
            choices.append(f'{{"{name}", "{" or ".join(o.enumerator for o in options)}", {name}}}')
            passed.append("".join(f'{name} == {o.enumerator} ? "{o.letters}" : ' for o in options))
            passed[-1] += '"??"'
        else:
            name = "m" if isinstance(each, Leading) else each.name
            passed.append(name if _is_array(each) else f"&{name}")
    passed += ["order == Nag_RowMajor"] * ordered
    filled = " && ".join(f"{each.name} > 0" for each in routine.arguments if isinstance(each, Size))

    yield f"void {routine.name}_entry({commas(_by_reference(routine, with_ifail=False))});"
    yield from ("", _prototype(routine), "{")
    yield f"    const s30_array arrays[] = {{{arrays}, {{0}}}};"
    yield f"    const s30_choice choices[] = {{{commas(choices)}}};"
    if ordered:
        yield from ("    if (s30_refuses_order(__func__, order, fail))", "        return;")
    yield f"    if ({filled} && s30_refuses_null(__func__, arrays, fail))"
    yield "        return;"
    yield from ("    s30_fault found;", f"    {routine.name}_entry({commas(passed)}, &found);")
    yield from ("    s30_settle(__func__, &found, choices, fail);", "}")
