"""Gathers the report, as the plain data that --json prints."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from .._catalogue.index import ROUTINES
from .._catalogue.routines import Routine
from .._link_flags import shared_library
from .._version import __version__
from .constraints import trials
from .differences import worst_differences
from .isolation import Isolated, Job, Mishap
from .library import Answer, Inputs, Library, ours
from .markets import changed, market
from .speeds import sizes, speed_ratio
from .unverified import POINTS, Point, behaviour

_MARKETS, _STRIKES, _EXPIRIES = 40, 8, 4

# An integral or a search stops at a tolerance of its own, and only those routines can warn.
_TOLERANCE, _TOLERANCE_OF_SOLVERS = 1e-9, 1e-6


class Unusable(Exception):
    """The library cannot be compared at all."""


def open_library(path: Path, integer_bits: int | None, timeout: float) -> Isolated:
    if not path.is_file():
        what = "is a folder" if path.is_dir() else "does not exist"
        raise Unusable(f"{path} {what}; give the file of NAG's shared library")
    library = Isolated(path.resolve(), 64, timeout)
    found = _find_integer_bits(library)
    if integer_bits not in (None, found):
        raise Unusable(f"{path} has {found}-bit integers, and not {integer_bits}-bit ones")
    return replace(library, integer_bits=found)


def _find_integer_bits(library: Isolated) -> int:
    (names,) = library.run([_routines_of])
    if isinstance(names, Mishap):
        raise Unusable(
            f"{library.path} is {names}. It must be a shared library for this system, and the "
            "loader must find those that it needs"
            if names.kind == "unloadable"
            else f"{library.path} {names} as it was loaded"
        )
    if not names:
        raise Unusable(f"{library.path} has no S30 routine, by gfortran's or Intel's names")
    for name in names:
        (found,) = library.run([partial(_integer_bits, name)])
        if isinstance(found, int):
            return found
    raise Unusable(f"no S30 routine of {library.path} returned; {name.upper()} {found}")


def _routines_of(library: Library) -> list[str]:
    return list(filter(library.has_routine, ROUTINES))


def _integer_bits(name: str, library: Library) -> int:
    """Small 64-bit integers suit either size. Only a 64-bit library writes all of IFAIL."""
    upper_half = library.call(name, market(ROUTINES[name], 0, 1, 1), ifail=2**32 + 1).ifail >> 32
    return 32 if upper_half == 1 else 64


def compare(theirs: Isolated, names: Collection[str], tolerance: float | None) -> dict[str, Any]:
    routines = {name: _of_routine(ROUTINES[name], theirs, tolerance) for name in sorted(set(names))}
    points = _of_points([each for each in POINTS if each.routine in names], theirs)
    return {
        "library": str(theirs.path),
        "integer_bits": theirs.integer_bits,
        "our_version": __version__,
        "agrees": all(each["verdict"] == "agrees" for each in routines.values())
        and all(each["agrees"] is not False for each in points),
        "routines": routines,
        "unverified": points,
    }


def _calling(routine: Routine, inputs: Inputs) -> Job:
    return partial(Library.call, name=routine.name, inputs=inputs)


def _of_routine(routine: Routine, theirs: Isolated, tolerance: float | None) -> dict[str, Any]:
    tolerance = tolerance or (_TOLERANCE_OF_SOLVERS if routine.warning else _TOLERANCE)
    markets = [market(routine, seed, _STRIKES, _EXPIRIES) for seed in range(_MARKETS)]
    cases = list(trials(routine))
    calls = [*markets, *(changed(markets[0], changes) for _, changes in cases)]
    jobs = [_calling(routine, inputs) for inputs in calls]
    results = theirs.run([*jobs, *(partial(speed_ratio, routine.name, s) for s in sizes(routine))])
    if results[0] == Mishap("absent"):
        return {"verdict": "absent"}

    own = ours()
    answered = list(zip(calls, (job(own) for job in jobs), results, strict=False))
    priced = [each for each in answered[:_MARKETS] if isinstance(each[2], Answer)]
    outputs = worst_differences(routine, priced, tolerance) if priced else {}
    constraints = [
        _of_constraint(*case, mine, other)
        for case, (_, mine, other) in zip(cases, answered[_MARKETS:], strict=True)
    ]
    speeds = [
        {"m": m, "n": n, "our_speed_over_theirs": ratio if type(ratio) is float else str(ratio)}
        for (m, n), ratio in zip(sizes(routine), results[len(jobs) :], strict=True)
    ]
    mishaps = [
        {"what": str(result), "inputs": calls[number] if number < len(calls) else {}}
        for number, result in enumerate(results)
        if isinstance(result, Mishap) and result.kind != "not run"
    ]
    verdict = (
        "agrees" if all(each["agrees"] for each in (*outputs.values(), *constraints)) else "differs"
    )
    return {
        "verdict": next((each.kind for each in results if isinstance(each, Mishap)), verdict),
        "tolerance": tolerance,
        "mishaps": mishaps,
        "outputs": outputs,
        "constraints": constraints,
        "speeds": speeds,
    }


def _of_constraint(text: str, changes: Inputs, mine: Answer, other: Answer | Mishap) -> Any:
    theirs = other.kind if isinstance(other, Mishap) else other.ifail
    found = {"constraint": text, "inputs": changes, "ours": mine.ifail, "theirs": theirs}
    return {"agrees": mine.ifail == theirs} | found


def _of_points(points: list[Point], theirs: Isolated) -> list[dict[str, Any]]:
    """A point that needs a function which the library lacks stays unsettled."""
    own = Isolated(shared_library(), 32, theirs.timeout)
    sides = zip(points, _answers(points, own), _answers(points, theirs), strict=True)
    return [
        {
            "agrees": None if other == "absent" else mine == other,
            "question": point.question,
            "ours": mine,
            "theirs": other,
        }
        for point, mine, other in sides
    ]


def _answers(points: list[Point], library: Isolated) -> list[str]:
    together = [each for each in points if not each.is_about_messages]
    found = dict(zip(together, library.run([each.job for each in together]), strict=True))
    for point in points:
        if point.is_about_messages:
            found[point] = behaviour(library.attempt([point.job]))
        elif found[point] == Mishap("not run"):
            (found[point],) = library.run([point.job])
    return [str(found[each]) for each in points]
