"""The NAG-shaped functions inside numba."""

import sys
import warnings

import numba
import numpy as np
import pytest
from helpers import DESCRIPTIONS, ROUTINES, arguments, assert_same_bits, bad_inputs, run, run_python

import pynag_s30
from pynag_s30 import NagValueError, opt_bsm_greeks, s30aaf, s30acf, s30faf, s30nbf

pytestmark = pytest.mark.with_numba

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


def test_a_cfunc_gives_nan_and_others_still_raise():
    def price(vol):
        return s30aaf("Put", 100.0, 100.0, 1.0, vol, 0.0, 0.0)[0, 0]

    helper = numba.njit(price)
    for function in (price, lambda vol: helper(vol)):
        compiled = numba.cfunc("float64(float64)")(function)
        assert compiled.ctypes(0.2) == price(0.2)
        with pytest.warns(UserWarning, match="sigma = -1.*IFAIL = 7"):
            assert np.isnan(compiled.ctypes(-1.0))
    with pytest.raises(NagValueError, match="sigma = -1"):
        numba.njit(price)(-1.0)


def test_every_spelling_and_broadcast_that_python_takes():
    price = numba.njit(lambda calput, btype: s30faf(calput, btype, 90, 100, 80, 0, 1, 0.2, 0, 0))
    assert price("cALL", "Down-And-In").item() == pytest.approx(0.3418, abs=5e-5)
    for calput, btype, ifail in (("cat", "DI", 1), ("C", "down", 2), ("C", "down\rand\rin", 2)):
        with pytest.raises(NagValueError, match=f"IFAIL = {ifail}"):
            price(calput, btype)
    imply = numba.njit(lambda p, k: s30acf("C", p, k, 100, 1, 0))
    assert imply(np.empty(0), np.ones(1)).sigma.size == 0
    with pytest.raises(ValueError, match="the lengths must agree"):
        imply(np.ones(2), np.ones(3))


CACHED = """
import sys, numba, numpy as np, pytest
from pynag_s30 import NagValueError, s30aaf

@numba.njit(cache=True, parallel=True)
def prices(vols):
    found = np.full(vols.size, -7.0)
    for i in numba.prange(vols.size):
        found[i] = s30aaf("Put", 100.0, 100.0, 1.0, vols[i], 0.0, 0.0)[0, 0]
    return found

@numba.njit(cache=True, nogil=sys.platform != "win32")  # where that cannot be told from prange
def price(vol):
    return s30aaf("Put", 100.0, 100.0, 1.0, vol, 0.0, 0.0)

vols = np.where(np.arange(40) % 5 == 0, -1, 0.2)
np.testing.assert_allclose(prices(vols), np.where(vols > 0, 7.965567455405804, np.nan))
with pytest.raises(NagValueError, match="sigma = -1"):
    price(-1.0)
print(numba.threading_layer(), len(prices.stats.cache_hits), len(price.stats.cache_hits))
"""


@pytest.mark.parametrize(
    "layer",
    ["omp", *(pytest.param(name, marks=pytest.mark.matrix) for name in ("workqueue", "tbb"))],
)
def test_a_second_run_from_the_cache_with_warnings_as_errors(tmp_path, layer):
    (tmp_path / "cached.py").write_text(CACHED)
    env = {"NUMBA_THREADING_LAYER": layer, "LD_LIBRARY_PATH": f"{sys.prefix}/lib"}  # for TBB
    for hits in (0, 1):
        done = run([sys.executable, "-W", "error::UserWarning", "cached.py"], cwd=tmp_path, env=env)
        assert done.stdout.split() == [layer, str(hits), str(hits)]
        assert done.stderr.count("sigma = -1.0") == 8


def test_a_missed_tolerance_made_an_error_loses_no_row_of_a_prange():
    @numba.njit(parallel=True)
    def prices(count):
        found = np.full(count, -7.0)
        for i in numba.prange(count):
            found[i] = s30nbf("P", 100, 100, 1, 0.6, 1e-6, 1, 0, 1e-300, 1, 0, 0).p[0, 0]
        return found

    with warnings.catch_warnings(record=True) as shown:
        warnings.simplefilter("error", pynag_s30.NagAlgorithmicWarning)
        assert np.all(abs(prices(4)) < 1e-9)
    assert sum("IFAIL = 17" in str(each.message) for each in shown) == 4


def test_a_refusal_leaks_nothing():
    leaked = """
        import numba, numpy as np, pytest
        from numba.core.runtime import rtsys
        from pynag_s30 import NagValueError, s30abf

        x = np.ones(100)
        greeks = numba.njit(lambda vol: s30abf("C", x, 1, x, vol, 0, 0))
        greeks(0.2)
        before = rtsys.get_allocation_stats()
        for _ in range(50):
            with pytest.raises(NagValueError):
                greeks(-0.2)
        after = rtsys.get_allocation_stats()
        print(after.alloc - before.alloc, after.free - before.free)
    """
    made, freed = map(int, run_python(leaked, env={"NUMBA_NRT_STATS": "1"}).stdout.split())
    assert made == freed > 50 * 13
