"""Fit the kernels' approximations and rules, and write the Fortran modules that hold them."""

import argparse
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import fit_walk_rules
from mpmath import mp, mpf

CORE = Path(__file__).parents[1] / "fortran/core"
EXP_TERMS = 10
LOG_TERMS = 8
HAZARD_DEGREE = 10
HAZARD_START = -0.5
LEGENDRE_POINTS = 14
BOUNDARY_NODES = {"quick": 10, "thorough": 24}
GAUSS_RULES = (6, 10, 16, 24)

mp.dps = 60


def horner(coefficients: Sequence[float], x: mpf) -> mpf:
    total = mpf(0)
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def chebyshev_nodes(low: mpf, high: mpf, count: int) -> list[mpf]:
    return [low + (high - low) * mp.sin(mp.pi * (i + 0.5) / (2 * count)) ** 2 for i in range(count)]


def interpolate(function: Callable[[mpf], mpf], low: mpf, high: mpf, terms: int) -> list[float]:
    """The polynomial through Chebyshev nodes, which is close to minimax."""
    nodes = chebyshev_nodes(low, high, terms)
    powers = mp.matrix([[x**k for k in range(terms)] for x in nodes])
    return [float(c) for c in mp.lu_solve(powers, [function(x) for x in nodes])]


def hazard(z: mpf) -> mpf:
    return mp.npdf(z) / mp.ncdf(-z)


def hazard_nodes(count: int) -> list[mpf]:
    """Nodes on [HAZARD_START, infinity), densest where the function bends."""
    return [HAZARD_START + 4 * u / (1 - u) for u in chebyshev_nodes(mpf(0), mpf("0.999"), count)]


def fit_hazard() -> tuple[list[float], list[float]]:
    """Fit hazard(z) - z by P/Q, with Q(0) = 1, by reweighted linear least squares.

    The tolerance grows with z*z, as does the effect on a Normal tail of rounding z itself.
    """
    nodes = hazard_nodes(120)
    excess = [hazard(z) - z for z in nodes]
    weights = [1 / ((z + f) * (1 + z * z / 4)) for z, f in zip(nodes, excess, strict=True)]
    denominator = [mp.binomial(HAZARD_DEGREE, k) / 4**k for k in range(HAZARD_DEGREE + 1)]
    for _ in range(6):
        rows, right = [], []
        for z, f, weight in zip(nodes, excess, weights, strict=True):
            scale = weight / horner(denominator, z)
            powers = [scale * z**k for k in range(HAZARD_DEGREE + 1)]
            rows.append(powers[:-1] + [-f * power for power in powers[1:]])
            right.append(scale * f)
        with mp.workdps(120):
            solution = list(mp.lu_solve(mp.matrix(rows), mp.matrix(right)))
        numerator, denominator = solution[:HAZARD_DEGREE], [mpf(1), *solution[HAZARD_DEGREE:]]
    return [float(c) for c in numerator], [float(c) for c in denominator]


def worst(error: Callable[[mpf], mpf], nodes: Sequence[mpf]) -> str:
    size, where = max((abs(error(x)), x) for x in nodes)
    return f"{float(size):.1e}, at {float(where):.3g}"


def table(name: str, values: Sequence[float]) -> str:
    rows = ", &\n".join(f"      {value:.17e}_dp" for value in values)
    return f"   real(dp), parameter, public :: {name}(0:{len(values) - 1}) = [ &\n{rows}]"


def exp_section() -> str:
    edge = mp.log(2) / 2
    series = interpolate(lambda r: (mp.expm1(r) - r) / r**2, -edge, edge, EXP_TERMS)
    error = worst(
        lambda r: (r + r * r * horner(series, r)) / mp.expm1(r) - 1,
        chebyshev_nodes(-edge, edge, 2000),
    )
    return f"""\
   ! exp(r) - 1 = r + r**2 E(r) for |r| <= ln(2)/2.
   ! Worst relative error {error}.
{table("exp_series", series)}"""


def exp_quotient_section() -> str:
    """tanh(r/2) = r O/E, which passes through Chebyshev nodes in r**2 and is exact at 0."""
    edge = mp.log(2) / 2
    squares = chebyshev_nodes(mpf(0), edge**2, 4)
    goals = [mp.tanh(mp.sqrt(s) / 2) / mp.sqrt(s) for s in squares]
    rows = [[s, s * s, -s * goal, -s * s * goal] for s, goal in zip(squares, goals, strict=True)]
    found = [float(c) for c in mp.lu_solve(mp.matrix(rows), [goal - 0.5 for goal in goals])]
    odd, even = [0.5, *found[:2]], [1.0, *found[2:]]

    def error(r: mpf) -> mpf:
        odd_part = r * horner(odd, r * r)
        return 2 * odd_part / (horner(even, r * r) - odd_part) / mp.expm1(r) - 1

    return f"""\
   ! exp(r) = (E(r**2) + r O(r**2))/(E(r**2) - r O(r**2)) for |r| <= ln(2)/2.
   ! Worst relative error of exp(r) - 1: {worst(error, chebyshev_nodes(-edge, edge, 2000))}.
{table("exp_even", even)}
{table("exp_odd", odd)}"""


def log_section() -> str:
    edge = mpf("0.201")
    series = interpolate(
        lambda s: 2 * (mp.atanh(mp.sqrt(s)) / mp.sqrt(s) - 1) / s, mpf(0), edge**2, LOG_TERMS
    )
    error = worst(
        lambda f: (2 * f + f**3 * horner(series, f * f)) / (2 * mp.atanh(f)) - 1,
        chebyshev_nodes(mpf(0), edge, 2000),
    )
    return f"""\
   ! ln((1 + f)/(1 - f)) = 2 f + f**3 L(f**2) for |f| <= {float(edge)}.
   ! Worst relative error {error}.
{table("log_series", series)}"""


def hazard_section() -> str:
    numerator, denominator = fit_hazard()
    error = worst(
        lambda z: (z + horner(numerator, z) / horner(denominator, z)) / hazard(z) - 1,
        hazard_nodes(2000),
    )
    return f"""\
   ! The Normal hazard rate phi(z)/Phi(-z) = z + P(z)/Q(z) for z >= hazard_start.
   ! Worst relative error {error}.
   real(dp), parameter, public :: hazard_start = {HAZARD_START}_dp
{table("hazard_p", numerator)}
{table("hazard_q", denominator)}"""


def angle_section(
    name: str, identity: str, function: Callable[[mpf], mpf], edge: mpf, terms: int
) -> str:
    """`function` gives the series' value at x, and is even."""
    series = interpolate(lambda s: function(mp.sqrt(s)), mpf(0), edge**2, terms)
    error = worst(
        lambda x: x * x * (horner(series, x * x) - function(x)), chebyshev_nodes(mpf(0), edge, 2000)
    )
    return f"""\
   ! {identity} for |x| <= {float(edge):.3f}.
   ! Worst error of x**2 times the series {error}.
{table(f"{name}_series", series)}"""


def angle_sections() -> str:
    quarter, sixteenth = mp.pi / 2 * 1.01, mp.tan(mp.pi / 8) * 1.001
    return "\n\n".join(
        angle_section(*each)
        for each in [
            (
                "sine",
                "sin(x) = x (1 + x**2 S(x**2))",
                lambda x: (mp.sin(x) / x - 1) / x**2,
                quarter,
                9,
            ),
            ("cosine", "cos(x) = 1 + x**2 C(x**2)", lambda x: (mp.cos(x) - 1) / x**2, quarter, 9),
            (
                "arctangent",
                "atan(x) = x (1 + x**2 A(x**2))",
                lambda x: (mp.atan(x) / x - 1) / x**2,
                sixteenth,
                11,
            ),
        ]
    )


def legendre_section() -> str:
    nodes, weights = mp.gauss_quadrature(LEGENDRE_POINTS, "legendre")
    half = range(LEGENDRE_POINTS // 2, LEGENDRE_POINTS)
    return f"""\
   ! The positive half of the {LEGENDRE_POINTS}-point Gauss-Legendre rule.
{table("legendre_nodes", [float(nodes[k]) for k in half])}
{table("legendre_weights", [float(weights[k]) for k in half])}"""


def boundary_section(scheme: str, count: int) -> str:
    """Gauss-Jacobi nodes. The weight (1 - x) (1 + x)**6 is tuned to put fewer near expiry."""
    roots = mp.gauss_quadrature(count - 1, "jacobi", 1, 6)[0]
    nodes = [mpf(float((root + 1) / 2)) for root in roots] + [mpf(1)]
    scales = [
        1 / (node**2.5 * mp.fprod(node - other for other in nodes if other != node))
        for node in nodes
    ]
    return f"""\
   ! The nodes x of the {scheme} scheme of s30_exercise_schemes. A node's scale is the factor in its
   ! Lagrange weight: 1/(x**2.5 times the product of x - y over every other node y).
{table(f"{scheme}_nodes", [float(each) for each in nodes])}
{table(f"{scheme}_scales", [float(each) for each in scales])}"""


def gauss_section(count: int) -> str:
    points, weights = mp.gauss_quadrature(count, "legendre01")
    return f"""\
   ! The {count}-point Gauss-Legendre rule from 0 to 1.
{table(f"gauss_points_{count}", [float(each) for each in points])}
{table(f"gauss_weights_{count}", [float(each) for each in weights])}"""


def cell_section() -> str:
    nodes, weights = fit_walk_rules.lobatto_rule()
    scales = [1 / mp.fprod(node - other for other in nodes if other != node) for node in nodes]
    return f"""\
   ! The Gauss-Lobatto rule from -1 to 1. A node's scale is the factor in its Lagrange polynomial.
{table("nodes", [float(each) for each in nodes])}
{table("weights", [float(each) for each in weights])}
{table("lagrange_scales", [float(each) for each in scales])}"""


def step_section() -> str:
    poles, residues = fit_walk_rules.fit_step()
    error = max(fit_walk_rules.step_error(poles, residues, z) for z in fit_walk_rules.parabola(300))
    parts = (
        table(f"{name}_{part}", [float(getattr(each, part)) for each in values])
        for name, values in (("pole", poles), ("residue", residues))
        for part in ("real", "imag")
    )
    heading = f"""\
   ! For a real matrix Z, exp(Z) is the real part of the sum of residue/(pole - Z). The error is
   ! {float(error):.1e} min(|z|, 1), for eigenvalues z within the parabola 0.1 - k**2/2 + i k/2."""
    return "\n".join([heading, *parts])


def sections() -> dict[str, list[str]]:
    """Those of each file."""
    note = "   ! The errors below are those of the rounded coefficients in exact arithmetic."
    exponentials = exp_section(), exp_quotient_section()
    approximations = [note, *exponentials, log_section(), hazard_section(), angle_sections()]
    return {
        "math/s30_coefficients.f90": approximations,
        "math/s30_gauss_rules.f90": [legendre_section(), *map(gauss_section, GAUSS_RULES)],
        "models/walk/s30_walk_rules.f90": [cell_section(), step_section()],
        "models/american/s30_exercise_nodes.f90": [
            boundary_section(*each) for each in BOUNDARY_NODES.items()
        ],
    }


def module(name: str, parts: list[str]) -> str:
    body = "\n\n".join(parts)
    return f"""\
! Written by tools/fit_coefficients.py: change that, not this.
module {name}
   use s30_kinds, only: dp
   implicit none
   private

{body}
end module {name}
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="fail if a file differs")
    check = parser.parse_args().check
    for name, parts in sections().items():
        path = CORE / name
        if not check:
            path.write_text(module(path.stem, parts))
        elif path.read_text() != module(path.stem, parts):
            sys.exit(f"{path} differs from what {Path(__file__).name} writes")


if __name__ == "__main__":
    main()
