"""Wording a Fortran routine's fault for a Python caller."""

import math

from .._catalogue.index import ROUTINES
from .._catalogue.routines import Real, Size
from .._errors import NagAlgorithmicWarning, NagValueError, warn, warn_of_misses


def report(routine: str, ifail: int, name: str, whole: int, number: float, rule: str) -> None:
    """Called from within the routine, by report.c. `whole` is an integer's value, or an index."""
    if ifail == ROUTINES[routine].warning and name:
        message = f"{routine}: {whole} point(s) have NaN for a result, and {name.lower()} says why"
        warn(NagAlgorithmicWarning(ifail, message))
        return
    if ifail == ROUTINES[routine].warning:
        warn_of_misses(routine, ifail, whole)
        return
    arguments, rule = ROUTINES[routine].arguments, rule.lower()
    blamed = next(each for each in arguments if each.name == name.lower())
    name = blamed.python_name
    if isinstance(blamed, Size):
        vector = next(each for each in arguments if isinstance(each, Real) and each.length == name)
        name, what = vector.python_name, f"{vector.python_name} is empty, so {name} = 0"
    elif isinstance(blamed, Real):
        what = f"{name}{f'[{whole - 1}]' if blamed.length else ''} = {number!r}"
        if not math.isfinite(number):
            rule += "" if "finite" in rule else ", and finite"
        elif name in ("r", "q") and routine == "s30qcf":
            rule += ". For negative rates use american(); a European price is no substitute"
        elif name in ("r", "q"):
            rule += ". For negative rates use vanilla() or another book"
    else:
        what = f"{name} = {whole}"
    raise NagValueError(ifail, f"{routine}: {what}; the constraint is {rule}", name)
