"""A Fortran and a C program that can call any routine, written from the descriptions.

Each makes the calls that standard input asks for, and prints what came back. The outputs start at
-7, so that any element left alone can be seen.
"""

import json

import numpy as np
from cases import STEMS
from helpers import DESCRIPTIONS, ROOT, ROUTINES, arguments, stacked

from pynag_s30._catalogue.routines import Leading, Letters, Output, Real, Size

UNTOUCHED = -7.0
SOFT = " ** NAG soft failure - control returned"
HARD = " ** NAG hard failure - execution terminated"
ENUMERATORS = {"C": "Nag_Call", "P": "Nag_Put"}
ENUMERATORS |= {"DI": "Nag_DownandIn", "DO": "Nag_DownandOut", "UI": "Nag_UpandIn"}


def _of(routine, *kinds):
    return [each for each in DESCRIPTIONS[routine].arguments if isinstance(each, kinds)]


def _fortran_call(routine):
    described = DESCRIPTIONS[routine]
    integers = ", ".join(each.name for each in _of(routine, Size, Leading))
    passed = {each.name: each.name for each in described.arguments} | {"ifail": "ifail"}
    passed |= {each.name: f"o(:, :, {k})" for k, each in enumerate(described.outputs, 1)}
    letters, reals = _of(routine, Letters), _of(routine, Real)
    shape = "ldp, n" if len(described.shape) == 2 else "m, 1"
    return [
        f'case ("{routine}")',
        "block",
        f"integer :: {integers}",
        *(f"character(len={len(a.choice.options[0].letters)}) :: {a.name}" for a in letters),
        *(
            f"real(nag_wp){', allocatable' * bool(a.length)} :: {a.name}{'(:)' * bool(a.length)}"
            for a in reals
        ),
        f"read (*, *) {', '.join(each.name for each in letters)}, {integers}",
        *(f"allocate ({each.name}({each.length}))" for each in reals if each.length),
        f"read (*, *) {', '.join(each.name for each in reals)}",
        f"allocate (o({shape}, {len(described.outputs)}), source=-7.0_nag_wp)",
        f"if (.not. long) call {routine}({', '.join(passed.values())})",
        f"if (long) call nagf_specfun_{STEMS[routine]}("
        + ", ".join(f"{name}={passed[name]}" for name in sorted(passed))
        + ")",
        "end block",
    ]


def fortran_source():
    calls = "\n".join(line for routine in ROUTINES for line in _fortran_call(routine))
    return f"""
        use nag_library
        implicit none
        character(len=6) :: routine
        integer :: ifail, status
        logical :: long
        real(nag_wp), allocatable :: o(:, :, :)
        do
            read (*, *, iostat=status) routine, ifail, long
            if (status /= 0) exit
            select case (routine)
            {calls}
            end select
            print "(a, i0, *(1x, g0))", "result ", ifail, o
            deallocate (o)
        end do
        end
    """.replace(", ", ", &\n").replace('"(a, &\ni0, &\n*(1x, &\ng0', '"(a, i0, *(1x, g0')


def _c_call(routine):
    described = DESCRIPTIONS[routine]
    passed = ["order"] * (len(described.shape) == 2)
    for each in _of(routine, Letters, Size, Real, Output):
        if isinstance(each, Output):
            place = described.outputs.index(each)
            passed.append(f"o + {place} * size" if place else 'is(mode, "null") ? NULL : o')
        else:
            passed.append(f"{'*' * (isinstance(each, Real) and not each.length)}{each.name}")
    short, stem = f"{routine[:-1]}c", STEMS[routine]
    return [
        f'if (is(name, "{short}")) {{',
        *(
            f"{a.choice.c_type} {a.name} = ({a.choice.c_type})read_enum();"
            for a in _of(routine, Letters)
        ),
        *(f"Integer {a.name} = (Integer)*read_reals(1);" for a in _of(routine, Size)),
        *(f"double *{a.name} = read_reals({a.length or 1});" for a in _of(routine, Real)),
        f"Integer size = {' * '.join(described.shape)};",
        f"o = new_outputs(count = size * {len(described.outputs)});",
        "(void)order;",
        f"assert(&{short} == &nag_specfun_{stem} && &{short} == &nag_{stem[4:]});",
        f"{short}({', '.join(passed)}, fail);",
        "}",
    ]


def c_source():
    return "\n".join(line for routine in ROUTINES for line in _c_call(routine))


def _values(routine, changes):
    """The letters, the sizes and the reals, as words."""
    given = arguments(routine, **changes)
    reals = _of(routine, Real)
    sizes = {each.length: len(given[each.python_name]) for each in reals[::-1] if each.length}
    return (
        [given[each.python_name] for each in _of(routine, Letters)],
        [sizes[each.name] for each in _of(routine, Size)],
        [repr(float(value)) for each in reals for value in np.ravel(given[each.python_name])],
    )


def fortran_request(routine, mode=0, padding=0, long_name=False, **changes):
    letters, sizes, reals = _values(routine, changes)
    header = " ".join(
        map(str, [*letters, *sizes, *[sizes[0] + padding] * len(_of(routine, Leading))])
    )
    return f"{routine} {mode} {long_name}\n{header}\n{' '.join(reals)}\n"


def c_request(routine, mode="silent", order="Nag_ColMajor", **changes):
    letters, sizes, reals = _values(routine, changes)
    enumerators = [ENUMERATORS.get(each, "Nag_Other") for each in letters]
    return " ".join(map(str, [f"{routine[:-1]}c", mode, order, *enumerators, *sizes, *reals, "\n"]))


def abnormal_exit(routine, ifail):
    return f" ** ABNORMAL EXIT from NAG Library routine {routine}: IFAIL = {ifail:5}"


def replies(output):
    """For each call, the lines printed before its result, and the numbers of the result."""
    found, lines = [], []
    for line in output.splitlines():
        if line.startswith("result "):
            found.append((lines, np.array(line.split()[1:], float)))
            lines = []
        else:
            lines.append(line)
    return found


def assert_matches_python(outputs, routine, **changes):
    """`outputs` is (count, m, n). Another instruction set or compiler may round differently."""
    np.testing.assert_allclose(outputs, stacked(routine, **changes), rtol=1e-9, atol=1e-250)


def assert_gives_the_published_examples(library, **options):
    """From Fortran and from C. Each reply starts with its status, which must be 0."""
    published = json.loads((ROOT / "tests/data/published.json").read_text("utf-8"))
    for call, request in ((library.call_fortran, fortran_request), (library.call_c, c_request)):
        requests = "".join(request(name, **published[name]["inputs"]) for name in ROUTINES)
        found = replies(call(requests, **options).stdout)
        for name, (_, numbers) in zip(ROUTINES, found, strict=True):
            results = published[name]["results"].values()
            figures = np.concatenate([np.array(each, float).ravel("F") for each in results])
            known = ~np.isnan(figures)
            outputs = numbers[-figures.size :]
            assert numbers[0] == 0
            np.testing.assert_allclose(outputs[known], figures[known], rtol=0, atol=5.01e-5)
    assert library.run("contract.c", **options).stdout.startswith("0.7834")  # S30ACF's
    quotes = library.run("call_quotes.f90", input="1 c 4 2\n", **options).stdout
    assert replies(quotes)[0][1][5:].tolist() == [0, 1, 2, 4]
