"""Each routine's entry: it checks the arguments in order, and hands the core a request."""

from __future__ import annotations

from collections.abc import Iterator

from pynag_s30._catalogue.index import MODELS, ROUTINES
from pynag_s30._catalogue.routines import Argument, Integer, Letters, Real, Routine
from pynag_s30._catalogue.schema import Relation, literal

from .modules import declarations
from .text import FORTRAN, commas, fill, fortran


def files(int64: bool) -> dict[str, str]:
    """The checks share the file, so that they are inlined."""
    checks = (FORTRAN / "conventions/nag/s30_checks.f90").read_text("utf-8")
    return {"s30_entries.f90": checks + entries_module(int64)}


def entries_module(int64: bool) -> str:
    integer = f"integer({'c_int64_t' if int64 else 'c_int'})"
    entries = "\n\n".join(
        fortran(write(each, integer), 1)
        for each in ROUTINES.values()
        for write in (_entry, _with_ifail)
    )
    return fill("nag/s30_entries.f90.in", entries=entries)


def _entry(routine: Routine, integer: str) -> Iterator[str]:
    names = [each.name for each in routine.arguments] + ["order"] * (len(routine.shape) == 2)
    yield f"subroutine {routine.name}_entry({commas(names)}, found) bind(c)"
    body = [
        *declarations(routine, "real(c_double)", integer, in_entry=True),
        *["integer(c_int), value :: order"] * (len(routine.shape) == 2),
        "type(fault), intent(out) :: found",
        f"real(c_double), target :: made({len(routine.model.inputs)})",
        "type(request) :: job",
        "type(refusal) :: refused",
        *["integer(int64) :: i"] * (not routine.as_book),
        "logical, save :: has_answered = .false.",
        "",
        f'call announce_once("{routine.name}"//c_null_char, has_answered)',
        *_checks(routine),
        *_request(routine),
        *_run(routine),
    ]
    yield from (f"   {line}" for line in body)
    yield f"end subroutine {routine.name}_entry"


def _with_ifail(routine: Routine, integer: str) -> Iterator[str]:
    """The entry is inlined here, and NAG's routine, having the same arguments, merely jumps here.

    That routine keeps an object of its own, so that a program can link statically and define it.
    """
    name, names = routine.name, [each.name for each in routine.arguments]
    yield f"subroutine {name}_with_ifail({commas(names)}, ifail) bind(c)"
    body = [
        *declarations(routine, "real(c_double)", integer, in_entry=True),
        f"{integer}, intent(inout) :: ifail",
        "type(fault) :: found",
        "",
        f"call {name}_entry({commas(names + ['by_columns'] * (len(routine.shape) == 2))}, found)",
        "if (found%ifail == 0) ifail = 0",
        f'if (found%ifail /= 0) call fail_with("{name}", found, ifail)',
    ]
    yield from (f"   {line}" for line in body)
    yield f"end subroutine {name}_with_ifail"


def _checks(routine: Routine) -> Iterator[str]:
    by_name = {each.name: each for each in routine.arguments}
    for ifail, argument in enumerate(routine.arguments, 1):
        name = argument.name
        if isinstance(argument, Letters):
            code = f"made({_slot(routine, argument.feeds)})"
            options = argument.choice.options
            yield f"{code} = 0"
            yield from (f'if (spells({name}, "{o.letters}")) {code} = {o.code}' for o in options)
            text = f"{name.upper()} = " + " or ".join(f"'{o.letters}'" for o in options)
            found = f'choice_fault({ifail}, "{name.upper()}", "{text}", {name})'
            yield from _refuse_if(f"abs({code}) < 1", found)
        elif isinstance(argument, Integer):
            found = _fault(ifail, "integer", name, argument.text, f"int({name}, int64)")
            yield from _refuse_if(argument.broken, found)
        elif isinstance(argument, Real) and argument.rule:
            limits = f"{name}, {literal(argument.rule.low)}, {literal(argument.rule.high)}"
            found = _real_fault(ifail, argument, argument.rule.text.format(name.upper()))
            if argument.length:
                yield f"i = first_breach({limits})"
            yield from _refuse_if("i > 0" if argument.length else f".not. obeys({limits})", found)
        for relation in routine.relations:
            if relation.after == name:
                yield from _relation(routine, relation, by_name[relation.blames])


def _relation(routine: Routine, relation: Relation, blamed: Argument) -> Iterator[str]:
    assert isinstance(blamed, Real)
    broken = relation.broken
    for each in routine.arguments:
        if isinstance(each, Letters):
            broken = broken.replace(each.feeds, f"made({_slot(routine, each.feeds)})")
    found = _real_fault(relation.ifail or routine.ifail(blamed.name), blamed, relation.text)
    if blamed.length:
        yield from (f"do i = 1, {blamed.length}", *_refuse_if(broken, found, "   "), "end do")
    else:
        yield from _refuse_if(broken, found)


def _refuse_if(condition: str, found: str, margin: str = "") -> Iterator[str]:
    lines = f"if ({condition}) then", f"   found = {found}", "   return", "end if"
    return (margin + line for line in lines)


def _real_fault(ifail: int, argument: Real, text: str) -> str:
    if argument.length:
        return _fault(ifail, "element", argument.name, text, f"i, {argument.name}(i)")
    return _fault(ifail, "real", argument.name, text, f"number={argument.name}")


def _fault(ifail: int, about: str, name: str, text: str, value: str) -> str:
    return f'new_fault({ifail}, about_{about}, "{name.upper()}", "{text}", {value})'


def _slot(routine: Routine, name: str) -> int:
    return 1 + list(routine.model.inputs).index(name)


def _request(routine: Routine) -> Iterator[str]:
    model = routine.model
    slots = {model.outputs.index(each.source) + 1: each.name for each in routine.outputs}
    yield f"job%model = {MODELS.index(model) + 1}"
    yield f"job%layout = {'as_book' if routine.as_book else 'as_grid'}"
    yield f"job%cost = {model.cost(len(slots) > 1, routine.as_book)}"
    yield from ["job%grouped_by = 0"] * routine.as_book
    yield f"job%extent = [integer(int64) :: {commas((*routine.shape, 1)[:2])}]"
    if len(routine.shape) == 2:
        yield "job%stride = [integer(int64) :: 1, ldp]"
        yield "if (order == by_rows) job%stride = [integer(int64) :: n, 1]"
    else:
        yield "job%stride = [1, 0]"

    forms = {size: ("reals_by_row", "reals_by_column")[k] for k, size in enumerate(routine.shape)}
    forms[""] = "one_real"
    fed = {each.feeds: each for each in routine.arguments if isinstance(each, (Real, Letters))}
    for slot, name in enumerate(model.inputs, 1):
        source, form = f"made({slot})", "one_real"
        argument = fed.get(name)
        if isinstance(argument, Real):
            source, form = argument.name, forms.get(argument.length, "whole_table")
        elif argument is None:
            yield f"{source} = {routine.fixed.get(name, 0)}"
        yield f"job%inputs({slot}) = column(c_loc({source}), {form})"
    yield f"job%greeks = {int(len(slots) > 1)}"
    for slot in range(1, len(model.outputs) + 1):
        yield f"job%outputs({slot}) = {f'c_loc({slots[slot]})' if slot in slots else 'c_null_ptr'}"


def _run(routine: Routine) -> Iterator[str]:
    missed = f'new_fault({routine.warning}, about_accuracy, "", "", refused%misses)'
    yield "call s30_run(job, refused)"
    yield from _refuse_if("refused%rule == unknown_isa", "isa_fault()")
    yield "found%ifail = 0"
    if routine.model.may_miss:
        yield f"if (refused%misses > 0) found = {missed}"
    for each in routine.outputs:
        if each.source == "status":
            bad_points = f"count({each.name} /= 0, kind=int64)"
            flagged = _fault(routine.warning, "points", each.name, "", bad_points)
            yield f"if (any({each.name} /= 0)) found = {flagged}"
