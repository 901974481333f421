"""The NAG-shaped functions inside numba."""

import numba
import numpy as np
import pytest
from helpers import DESCRIPTIONS, ROUTINES, arguments, assert_same_bits, bad_inputs

import pynag_s30
from pynag_s30 import NagValueError, opt_bsm_greeks, s30aaf, s30acf

QUICK = ("s30abf", "s30faf", "s30ncf")


def with_arrays(routine, **changes):
    given = arguments(routine, **changes).values()
    return [np.array(each, float) if np.ndim(each) else each for each in given]


@pytest.mark.parametrize(
    "routine",
    [name if name in QUICK else pytest.param(name, marks=pytest.mark.matrix) for name in ROUTINES],
)
def test_results_and_errors(routine):
    function, names = (
        getattr(pynag_s30, routine),
        [a.python_name for a in DESCRIPTIONS[routine].inputs],
    )
    compiled = numba.njit(
        eval(f"lambda {', '.join(names)}: f({', '.join(names)})", {"f": function})
    )
    got, expected = compiled(*with_arrays(routine)), function(*with_arrays(routine))
    assert type(got) is type(expected)
    assert_same_bits(got, expected)
    for name, changes, ifail in bad_inputs(routine):
        with pytest.raises(NagValueError) as caught:
            compiled(*with_arrays(routine, **changes))
        assert (caught.value.errno, caught.value.argument) == (ifail, name)


def test_keywords_defaults_and_conversions():
    @numba.njit
    def round_trip(x):
        price = s30aaf("Call", x=x[::2], s=100, t=1, sigma=0.2, r=0, q=0)
        return s30acf("C", price[:, 0], x[::2], 100, 1, 0)

    sigma, ivalid = round_trip(np.arange(80, 120))
    np.testing.assert_allclose(sigma, np.full(20, 0.2), rtol=1e-14)
    assert not ivalid.any()
    with pytest.raises(numba.TypingError):
        round_trip(np.ones((2, 2)))


def test_prange():
    @numba.njit(parallel=True)
    def vegas(sigmas):
        found = np.empty(sigmas.size)
        for i in numba.prange(sigmas.size):
            found[i] = opt_bsm_greeks("P", 60.0, 55.0, 0.7, sigmas[i], 0.1, 0.0).vega[0, 0]
        return found

    sigmas = np.linspace(0.1, 0.5, 50)
    expected = [opt_bsm_greeks("P", 60, 55, 0.7, sigma, 0.1, 0).vega.item() for sigma in sigmas]
    assert_same_bits(vegas(sigmas), expected)
    for place in (0, 49):
        spoilt = np.arange(50) == place
        with pytest.warns(UserWarning, match="sigma = -1.*IFAIL = 7"):
            found = vegas(np.where(spoilt, -1, sigmas))
        assert_same_bits(found, np.where(spoilt, np.nan, expected))
