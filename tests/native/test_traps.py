"""A Fortran caller that traps floating-point exceptions survives every legal bound."""

import itertools

import numpy as np
import pytest
from callers import fortran_request, replies
from cases import SAFE
from helpers import ROUTINES, arguments, instruction_sets

HUGE, LEAST = np.finfo(float).max, 5e-324
BOUNDS = {
    **dict.fromkeys(("x", "s", "sm", "h"), (SAFE, 1 / SAFE)),
    "t": (SAFE, HUGE),
    **dict.fromkeys(("sigma", "lamda", "sigmav", "kappa", "eta"), (LEAST, HUGE)),
    **dict.fromkeys(("fwd", "disc", "ts", "alpha", "sigmat"), (LEAST, HUGE)),
    **dict.fromkeys(("k", "r", "q", "var0"), (0, LEAST, HUGE)),
    "b": (-HUGE, 0, HUGE),
    "jvol": (0, LEAST, 1 - 2**-53),
    "corr": (-1, 1),
    "grisk": (0, 1),
}


def at_the_bounds(routine):
    """Changes that put each argument, and each pair of them, at each of its bounds."""
    good = arguments(routine)
    bounds = BOUNDS | (dict.fromkeys("rq", (-HUGE, 0, HUGE)) if routine == "s30ndf" else {})
    singles = [
        {name: [bound, *np.ravel(value)[1:]] if np.ndim(value) else bound}
        for name, value in good.items()
        for bound in bounds.get(name, ())
    ]
    pairs = [a | b for a, b in itertools.combinations(singles, 2) if a.keys() != b.keys()]
    return [each | {"calput": calput} for each in singles + pairs for calput in "CP"]


@pytest.mark.every_isa
@pytest.mark.parametrize("isa", instruction_sets())
@pytest.mark.parametrize("routine", ROUTINES)
def test_no_legal_bound_traps(package, routine, isa):
    cases = at_the_bounds(routine)
    requests = "".join(fortran_request(routine, mode=1, **changes) for changes in cases)
    env = {"PYNAG_S30_ISA": isa, "GFORTRAN_UNBUFFERED_ALL": "y"}
    done = package.call_fortran(requests, env=env, check=False)
    found = replies(done.stdout)
    assert done.returncode == 0, cases[len(found)]
    # Some pairs break a rule between arguments, and are refused.
    assert sum(numbers[0] == 0 for _, numbers in found) > len(cases) / 4
    for changes, (_, numbers) in zip(cases, found, strict=True):
        assert not np.isnan(numbers).any(), changes
