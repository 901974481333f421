"""The MEX gateway with its table of routines, and a .m file for each name."""

from __future__ import annotations

from collections.abc import Iterator

from pynag_s30._catalogue.index import ROUTINES
from pynag_s30._catalogue.routines import Letters, Real, Routine, Size

from .c import CHOICES, c_arguments, c_name
from .text import c, commas, fill

SUPPORT = {
    "x02aj": ("{}() is the machine precision.",),
    "x02am": ("{}() is the safe range.",),
    "s15ab": ("[result, ifail] = {}(x) is the Normal distribution.", "nag_specfun_cdf_normal"),
    "s15ad": ("[result, ifail] = {}(x) is erfc(x).", "nag_specfun_erfc_real"),
}
SWITCHES = {
    "nag_issue_warnings": "a broken constraint a warning, with ifail set and NaN results",
    "nag_s30_toolbox_identifiers": "identifiers the toolbox's, such as NAG:error_p7",
}


def files() -> dict[str, str]:
    routines = [each for each in ROUTINES.values() if not each.as_book]
    written = {
        "nag_s30_gateway.c": fill(
            "octave/nag_s30_gateway.c.in",
            table=c(_table(routines)),
            most_arguments=max(each.ifail(each.outputs[0].name) for each in routines),
            most_outputs=max(len(each.outputs) for each in routines),
        ),
    }
    for routine in routines:
        short = routine.name[:-1]
        sizes = [each.name for each in routine.arguments if isinstance(each, Size)]
        for name in (short, f"nag_specfun_{routine.stem}"):
            written[f"{name}.m"] = fill(
                "octave/routine.m.in",
                name=name,
                short=short,
                title=routine.title,
                results=commas(each.name for each in routine.outputs),
                inputs=commas(each.name for each in routine.inputs),
                pairs=commas(f"'{size}', {size}" for size in sizes),
            )
    for short, (usage, *long_names) in SUPPORT.items():
        for name in (short, *long_names):
            text = usage.format(name)
            written[f"{name}.m"] = fill("octave/support.m.in", name=name, short=short, usage=text)
    for name, effect in SWITCHES.items():
        written[f"{name}.m"] = fill("octave/switch.m.in", name=name, effect=effect)
    return written


def _table(routines: list[Routine]) -> Iterator[str]:
    for choice in CHOICES.values():
        options = commas(
            f'{{"{each.letters}", "{each.words[0]}", {each.enumerator}}}' for each in choice.options
        )
        yield f"static const option {choice.c_name}s[] = {{{options}, {{0}}}};"
    for routine in routines:
        yield from _caller(routine)
    yield from ("", "static const routine routines[] = {")
    for routine in routines:
        short, shape = routine.name[:-1], commas(routine.ifail(n) for n in routine.shape)
        yield f'    {{"{short}", call_{short}, {len(routine.outputs)}, {{{shape}}}, {{'
        for each in routine.arguments[: routine.ifail(routine.outputs[0].name) - 1]:
            details = ".form = SIZE" if isinstance(each, Size) else ".form = SCALAR"
            if isinstance(each, Letters):
                details = f".form = CHOICE, .options = {each.choice.c_name}s"
            elif isinstance(each, Real) and each.length:
                details = f".form = VECTOR, .size = {routine.ifail(each.length)}"
            yield f'        {{.name = "{each.name}", {details}}},'
        yield "    }},"
    yield "};"


def _caller(routine: Routine) -> Iterator[str]:
    passed = ["Nag_ColMajor"] * (len(routine.shape) == 2)
    for place, each in enumerate(c_arguments(routine)):
        if each in routine.outputs:
            passed.append(f"out[{[o.name for o in routine.outputs].index(each.name)}]")
        elif isinstance(each, Real):
            passed.append(f"{'' if each.length else '*'}in[{place}].reals")
        else:
            passed.append(f"in[{place}].whole")
    yield ""
    yield f"static void call_{routine.name[:-1]}(const value in[], double *out[], NagError *fail)"
    yield from ("{", f"    {c_name(routine)}({commas(passed)}, fail);", "}")
