"""exp, log, and the Normal distribution's functions, as each build compiles them."""

import ctypes
from functools import cache

import mpmath
import numpy as np
import pytest
from generate.engines import LANES
from generate.sources import modules_for, with_those_it_uses
from helpers import ROOT, instruction_sets, run
from libraries import PROGRAMS

pytestmark = [pytest.mark.compiler, pytest.mark.every_isa]

EPSILON = 2.0**-52
FLAGS = {"avx2": ["-mavx2", "-mfma"], "avx512": ["-mavx512f", "-mavx512dq", "-mfma"]}
NAMES = ["exp", "expm1", "log of ratio", "mills", "mills drop", "discount", "density", "bivariate"]
RNG = np.random.default_rng(0)


@pytest.fixture(scope="module", params=[*instruction_sets(), "wide"])
def primitive(request, tmp_path_factory):
    folder, lanes = tmp_path_factory.mktemp("primitives"), LANES[request.param][0]
    modules = modules_for(request.param, lanes)
    needed = with_those_it_uses("s30_bivariate", modules)
    (folder / "math.f90").write_text("\n".join(modules[name] for name in needed))
    sources = ROOT / "fortran/core/base/s30_kinds.f90", "math.f90", PROGRAMS / "primitives.f90"
    flags = "-O3", "-fno-trapping-math", "-shared", "-fPIC", *FLAGS.get(request.param, ())
    run(["gfortran", *flags, *sources, "-o", "primitives.so"], cwd=folder)
    library = ctypes.CDLL(str(folder / "primitives.so"))

    def apply(name, *arguments):
        columns = np.broadcast_arrays(*arguments)
        vectors = columns[0].size // lanes + 1
        table, results = np.ones((4, vectors * lanes)), np.empty(vectors * lanes)
        table[: len(columns)] = [np.resize(each, vectors * lanes) for each in columns]
        library.apply(NAMES.index(name), vectors, table.ctypes, results.ctypes)
        return results[: columns[0].size]

    return apply


def relative_errors(found, function, *arguments):
    with mpmath.workdps(60):
        right = [function(*map(mpmath.mpf, row)) for row in zip(*arguments, strict=True)]
        return np.array([float(abs(a / b - 1)) for a, b in zip(found, right, strict=True)])


def mills(z):
    return mpmath.ncdf(-z) / mpmath.npdf(z)


EXPONENTS = np.concatenate(
    [
        RNG.uniform(-680, 700, 300),
        RNG.uniform(-2, 2, 300),
        np.geomspace(1e-300, 0.1, 50) * RNG.choice([-1, 1], 50),
        np.log(2) * (np.arange(-20, 20) + 0.5),  # where the power of 2 changes
    ]
)


@pytest.mark.parametrize(("name", "limit"), [("exp", 1), ("expm1", 2)])
def test_exponentials(primitive, name, limit):
    errors = relative_errors(primitive(name, EXPONENTS), getattr(mpmath, name), EXPONENTS)
    assert errors.max() <= limit * EPSILON


def test_the_exponential_s_exact_values(primitive):
    assert primitive("exp", [0, -1e5, -1e300]).tolist() == [1, 0, 0]
    assert primitive("expm1", [0, -1e5]).tolist() == [0, -1]


def test_a_discount_factor(primitive):
    """The limit grows with x, as does the effect of rounding x itself."""
    errors = relative_errors(primitive("discount", -EXPONENTS), mpmath.exp, EXPONENTS)
    assert (errors <= EPSILON * (1 + np.abs(EXPONENTS))).all()
    assert primitive("discount", [0.0]).tolist() == [1]


def test_the_normal_density(primitive):
    z = np.linspace(-36.8, 36.8, 1001)
    errors = relative_errors(primitive("density", z), mpmath.npdf, z)
    assert (errors <= EPSILON * (3 + z * z)).all()
    assert primitive("density", [1e300]).tolist() == [0]


def test_a_logarithm_keeps_its_relative_accuracy(primitive):
    rng = np.random.default_rng(2)
    b = np.exp(rng.uniform(-700, 700, 900))
    near_one = 1 + np.geomspace(3e-16, 0.1, 300) * rng.choice([-1, 1], 300)
    a = np.concatenate([b[:300] * near_one, b[300:600] * rng.uniform(0.5, 2, 300), b[:300]])
    errors = relative_errors(primitive("log of ratio", a, b), lambda a, b: mpmath.log(a / b), a, b)
    assert errors.max() <= 1.5 * EPSILON
    assert not primitive("log of ratio", b, b).any()


def test_the_mills_ratio(primitive):
    """The limit grows with z**2, as does the effect on a Normal tail of rounding z itself."""
    z = np.concatenate([np.linspace(-0.5, 8, 400), np.geomspace(8, 200, 100)])
    errors = relative_errors(primitive("mills", z), mills, z)
    assert (errors <= 4 * EPSILON * (1 + z * z / 4)).all()


def test_a_difference_of_mills_ratios_does_not_cancel(primitive):
    """An option's z is |h| - v/2 and its gap is v, so a negative z has a gap of at least -2 z."""
    rng = np.random.default_rng(1)
    z = rng.permutation([*rng.uniform(-0.5, 30, 500), *rng.uniform(-0.5, 1, 500)])
    gap = np.geomspace(1e-18, 50, z.size) + np.maximum(-2 * z, 0)
    found = primitive("mills drop", z, gap)
    errors = relative_errors(found, lambda z, gap: mills(z) - mills(z + gap), z, gap)
    assert (errors <= 8 * EPSILON * (1 + z * z)).all()


@cache
def bivariate(a, b, power, correlation):
    """The integrand is scaled by its value at the corner, so that a far tail converges too."""
    spread = mpmath.sqrt(1 - correlation**2)

    def density(x):
        return mpmath.npdf(x) * mpmath.ncdf((b - correlation * x) / spread)

    with mpmath.workdps(20):
        stops = [a - each for each in (40, 16, 8, 4, 2, 1, 0.25, 0)]
        scale = max(map(density, stops))
        return mpmath.exp(power) * scale * mpmath.quad(lambda x: density(x) / scale, stops)


CORNERS = np.array([(0, 0), (1, -2), (3, 2), (-1, -1.5), (-9, 4), (2, -12), (-8, -9)], float)


@pytest.mark.parametrize("correlation", [0.786, -0.786, 0.1])
def test_the_bivariate_normal_keeps_its_relative_accuracy(primitive, correlation):
    a, b = CORNERS.T
    power, rho = 0.5 * np.minimum(a, 0) ** 2, np.full(len(a), correlation)
    errors = relative_errors(primitive("bivariate", a, b, power, rho), bivariate, a, b, power, rho)
    assert errors.max() <= 1e-12
