"""The points under "Unverified" in docs/porting.md that a call can settle, but for the bounds."""

import ctypes
import math
from functools import partial
from typing import Any, NamedTuple

from .._catalogue.index import ROUTINES
from .._catalogue.inputs import SIDE
from .._catalogue.routines import Letters
from .._products.touch import touch
from .isolation import Attempt, Job, Mishap
from .library import Answer, Library
from .markets import changed, market

_COLUMN_MAJOR = 102


class Point(NamedTuple):
    question: str
    routine: str
    job: Job
    is_about_messages: bool = False  # the answer is then what the job's process did


class _NagError(ctypes.Structure):
    """What follows the message depends on the size of integer, and is left as zeros."""

    _fields_ = (
        ("code", ctypes.c_int),
        ("print", ctypes.c_int),
        ("message", ctypes.c_char * 512),
        ("rest", ctypes.c_int64 * 16),
    )


def _call(library: Library, name: str, ifail: int = 1, **changes: Any) -> Answer:
    return library.call(name, changed(market(ROUTINES[name], 0, 1, 1), changes), ifail)


def _ifail_of(library: Library, name: str, **changes: Any) -> str:
    return f"IFAIL = {_call(library, name, **changes).ifail}"


def _time_of_a_rebate(library: Library) -> str:
    terms = {"type": "DO", "s": 100, "h": 95, "t": 5, "sigma": 0.3, "r": 0.08, "q": 0.04}
    paid, unpaid = (_call(library, "s30faf", 1, k=k, **terms).outputs["p"].item() for k in (1, 0))
    for kind, answer in ("one-touch-at-hit", "at the hit"), ("one-touch", "at expiry"):
        value = touch(kind, spot=100, lower=95, expiry=5, vol=0.3, rate=0.08, dividend=0.04)
        if math.isclose(paid - unpaid, value["price"], rel_tol=1e-6):
            return answer
    return f"neither: a rebate of 1 is worth {paid - unpaid:.6f}"


def _effect_of_disc(library: Library) -> str:
    half, whole = (
        _call(library, "s30ncf", 1, x=100, fwd=100, disc=disc).outputs["p"].item()
        for disc in (0.5, 1)
    )
    return f"{half / whole if whole else math.nan:.4f} times"


def _flags_a_bad_point(library: Library) -> str:
    return "yes" if _call(library, "s30acf", p=-1).ifail else "no"


def _call_s30aac(library: Library, fail: Any, **changes: Any) -> None:
    """Integers go as 64 bits, which a function that takes 32 also reads rightly."""
    call = SIDE.options[0].enumerator_value
    given: dict[str, Any] = {
        "order": _COLUMN_MAJOR,
        "option": call,
        "m": 1,
        "x": 100,
        "sigma": 0.3,
    } | changes
    real, whole = ctypes.c_double, ctypes.c_int64
    x, t, p = (ctypes.byref(real(value)) for value in (given["x"], 1, 0))
    market = x, real(100), t, real(given["sigma"]), real(0.05), real(0)
    sizes = whole(given["m"]), whole(1)
    library.function("s30aac")(given["order"], given["option"], *sizes, *market, p, fail)


def _code_in_c(bad: str, library: Library) -> str:
    fail = _NagError()
    _call_s30aac(library, ctypes.byref(fail), **{bad: -1})
    return str(fail.message.decode("latin-1").partition(":")[0].strip())


def _fail_in_c(library: Library, prints: bool | None) -> None:
    fail = None if prints is None else ctypes.byref(_NagError(print=prints))
    _call_s30aac(library, fail, sigma=-1)


def _enumerators(library: Library, choice: Letters) -> str:
    value_of = library.function("nag_enum_name_to_value")
    return ", ".join(str(value_of(each.enumerator.encode())) for each in choice.choice.options)


def behaviour(attempt: Attempt) -> str | Mishap:
    """The answer to a point about messages."""
    (result,) = attempt.results
    if isinstance(result, Mishap) and result.kind != "halted":
        return result
    streams = {"standard output": attempt.output, "standard error": attempt.errors}
    used = " and ".join(name for name, text in streams.items() if text.strip())
    ending = "halts" if isinstance(result, Mishap) else "returns"
    return f"prints to {used}, and {ending}" if used else f"{ending} silently"


def _about_ifail(question: str, name: str, **changes: Any) -> Point:
    return Point(question, name, partial(_ifail_of, name=name, **changes))


POINTS = [
    Point("When does a knock-out pay its rebate?", "s30faf", _time_of_a_rebate),
    _about_ifail("May the spot be on the barrier?", "s30faf", s=95, h=95),
    _about_ifail("May a lookback have R = Q?", "s30baf", r=0.05, q=0.05),
    _about_ifail("Is a SIGMA of NaN refused?", "s30aaf", sigma=math.nan),
    Point("What does DISC = 0.5 do to S30NCF's price?", "s30ncf", _effect_of_disc),
    Point("Does a bad point in S30ACF set IFAIL?", "s30acf", _flags_a_bad_point),
    *(
        Point(
            f"What does an error do if IFAIL is {mode} on entry?",
            "s30aaf",
            partial(_call, name="s30aaf", ifail=mode, sigma=-1),
            is_about_messages=True,
        )
        for mode in (-1, -2, 2)
    ),
    *(
        Point(f"What is C's code for a bad {name}?", "s30aaf", partial(_code_in_c, name))
        for name in ("order", "option", "m", "x", "sigma")
    ),
    *(
        Point(f"What does an error do {how}?", "s30aaf", partial(_fail_in_c, prints=prints), True)
        for how, prints in {
            "if fail.print is false": False,
            "if fail.print is true": True,
            "with NAGERR_DEFAULT": None,
        }.items()
    ),
    *(
        Point(
            f"What are the values of {each.choice.c_type}?",
            "s30faf",
            partial(_enumerators, choice=each),
        )
        for each in ROUTINES["s30faf"].arguments
        if isinstance(each, Letters)
    ),
]
