"""Exact prices and Greeks, and the unit in which errors are scored.

Only the three prices are written down. SymPy differentiates them and FLINT evaluates the results
in ball arithmetic, so no formula for a Greek is shared with the kernels.
"""

import math
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from typing import NamedTuple

import sympy
from flint import arb, ctx

PAYOFFS = ("vanilla", "cash", "asset")
EPSILON = 2.0**-52
NEGLIGIBLE = 1e-250


class Option(NamedTuple):
    payoff: str
    calput: str
    x: float
    s: float
    k: float
    t: float
    sigma: float
    r: float
    q: float


class Root(sympy.Function):
    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return 1 / (2 * self)


class Pdf(sympy.Function):
    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return -self.args[0] * self


class Cdf(sympy.Function):
    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return Pdf(self.args[0])


_IN_BALLS = {
    "exp": lambda a: arb(a).exp(),
    "log": lambda a: arb(a).log(),
    "Root": lambda a: arb(a).sqrt(),
    "Pdf": lambda a: (-a * a / 2).exp() / (2 * arb.pi()).sqrt(),
    "Cdf": lambda a: (-a / arb(2).sqrt()).erfc() / 2,
}


@cache
def _derivatives(payoff: str) -> Callable[..., list[arb]]:
    symbols = w, x, s, k, t, sigma, r, q = sympy.symbols("w x s k t sigma r q")
    d1 = (sympy.log(s / x) + (r - q + sigma**2 / 2) * t) / (sigma * Root(t))
    asset = s * sympy.exp(-q * t) * Cdf(w * d1)
    cash = sympy.exp(-r * t) * Cdf(w * (d1 - sigma * Root(t)))
    p = {"vanilla": w * (asset - x * cash), "cash": k * cash, "asset": asset}[payoff]
    delta, vega = p.diff(s), p.diff(sigma)
    gamma = delta.diff(s)
    first = [delta, gamma, vega, -p.diff(t), p.diff(r), -p.diff(q)]
    higher = [delta.diff(sigma), -delta.diff(t), gamma.diff(s), -gamma.diff(t), gamma.diff(sigma)]
    return sympy.lambdify(symbols, [p, *first, *higher, vega.diff(sigma)], [_IN_BALLS], cse=True)


def _evaluate(option: Option, moved: str = "", by: float = 0.0) -> list[arb]:
    for doubling in range(9):
        ctx.prec = 256 << doubling
        inputs = {name: arb(getattr(option, name)) for name in Option._fields[2:]}
        if moved == "x":  # it is ln(S/X) that moves
            inputs["x"] *= (inputs["x"] / inputs["s"]) ** arb(by)
        elif moved:
            inputs[moved] *= 1 + arb(by)
        side = arb(1 if option.calput == "C" else -1)
        balls = [arb(value) for value in _derivatives(option.payoff)(side, *inputs.values())]
        if all(ball.rel_accuracy_bits() > 90 or ball.rad() < 1e-290 for ball in balls):
            return [ball.mid() for ball in balls]
    raise ArithmeticError(f"no convergence at {option}")


def exact(option: Option) -> list[float]:
    """The 13 outputs, rounded to doubles."""
    return [float(value) for value in _evaluate(option)]


@lru_cache(maxsize=2**14)
def reference(option: Option) -> tuple[list[float], list[float]]:
    """The 13 outputs, and for each the error that one rounding of every input already causes."""
    values = _evaluate(option)
    units = [EPSILON * abs(float(value)) + NEGLIGIBLE for value in values]
    for name in ("x", "t", "sigma", "r", "q"):
        up, down = _evaluate(option, name, EPSILON), _evaluate(option, name, -EPSILON)
        for i, value in enumerate(values):
            units[i] += max(abs(float(up[i] - value)), abs(float(down[i] - value)))
    return [float(value) for value in values], units


def scores(option: Option, computed: Iterable[float]) -> list[float]:
    """The error of each computed output, in the units of `reference`."""
    return list(map(_score, map(float, computed), *reference(option)))


def _score(got: float, value: float, unit: float) -> float:
    if got == value:
        return 0.0
    if not math.isfinite(got) or math.isinf(value):
        return math.inf
    return abs(got - value) / unit
