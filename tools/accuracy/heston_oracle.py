"""Exact Heston prices, by another path and rule than the kernel's.

The path is a straight ray from z = 1/2, whatever the strike, and the rule is double-exponential.
Enough bits are carried for a far tail to survive the cancellation.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray
from scipy.special import erfc, log1p

# For each output: its sign, and the inputs by which the price is differentiated.
OUTPUTS = {
    "p": (1,),
    "delta": (1, "s"),
    "gamma": (1, "s", "s"),
    "vega": (1, "var0"),
    "theta": (-1, "t"),
    "rho": (1, "r"),
    "vanna": (1, "s", "var0"),
    "charm": (-1, "s", "t"),
    "speed": (1, "s", "s", "s"),
    "zomma": (1, "s", "s", "var0"),
    "vomma": (1, "var0", "var0"),
    **{f"dp_d{name}": (1, name) for name in ("x", "q", "eta", "kappa", "sigmav", "corr", "grisk")},
}


def _across(
    z: acb, b: Any, time: Any, kappa: Any, xi: Any, rho: Any, level: Any
) -> tuple[acb, acb]:
    """The Riccati equation's solution after a time, and its integral."""
    beta = kappa - rho * xi * level * z
    d = (beta**2 - xi**2 * level**2 * z * (z - 1)).mid().sqrt()
    low, high = (beta - d) / xi**2, (beta + d) / xi**2
    g, fade = (b - low) / (b - high), (-d * time).exp()
    area = low * time - 2 / xi**2 * ((1 - g * fade) / (1 - g)).mid().log()
    return (low - high * g * fade) / (1 - g * fade), area


def _forward_value(w: int, x: arb, logarithm: Callable[[acb], acb], lean: int, digits: int) -> arb:
    """Of an option on a forward of 1, with x = ln(1/strike)."""
    direction = acb(0, 1) * acb(0, -lean * arb.pi() / 14).exp()
    scale = 1 / (-8 * logarithm(acb(0.5)).real).sqrt().mid().min(arb(1))

    def term(y: arb) -> arb:
        reach = scale * (y - (-y).exp()).exp()
        z = 0.5 + direction * reach
        f = ((z - 1) * x + logarithm(z)).mid().exp() / (z * (z - 1))
        return ((f * direction).imag * reach * (1 + (-y).exp())).mid()

    tolerance, last = arb(10) ** -digits, 3
    while max(abs(term(arb(last + k / 3))) for k in range(3)) > tolerance / 1000:
        last += 1
    step = arb(1) / 8
    total = step * sum(term(k * step) for k in range(-5 * 8, last * 8))
    for halving in range(4, 15):
        step /= 2
        count = 2**halving
        finer = total / 2 + step * sum(
            term(k * step) for k in range(1 - 5 * count, last * count, 2)
        )
        if abs(finer - total) < tolerance:
            return (finer / arb.pi() + (1 if w > 0 else (-x).exp())).mid()
        total = finer
    raise ArithmeticError("no convergence")


def heston(w: int, *, digits: int = 36, **given: arb) -> arb:
    """Takes S30NAF's arguments."""
    t, xi, rho, gamma = (given[name] for name in ("t", "sigmav", "corr", "grisk"))
    kappa = (1 - gamma) * rho * xi + (given["kappa"] ** 2 - gamma * (1 - gamma) * xi**2).sqrt()
    pull = given["kappa"] * given["eta"]

    def logarithm(z: acb) -> acb:
        b, area = _across(z, 0, t, kappa, xi, rho, 1)
        return pull * area + given["var0"] * b

    x = (given["s"] / given["x"]).log() + (given["r"] - given["q"]) * t
    turning = x if abs(rho) < 0.96 else x - rho * (given["var0"] + pull * t) / xi
    lean = -1 if turning > 0 else 1
    value = _forward_value(w, x, logarithm, lean, digits)
    return (given["s"] * (-given["q"] * t).exp() * value).mid()


def heston_term(
    w: int, x: float, fwd: float, var0: float, pieces: Sequence[Sequence[float]]
) -> float:
    """Each piece is (length, lambda, alpha, corr, sigmat). The path is upright, and the pieces are
    crossed in steps too short for the logarithm to change branch."""
    ctx.prec, steps = 128, 24

    def logarithm(z: acb) -> acb:
        b, total = acb(0), acb(0)
        for length, *parameters in reversed(pieces):
            for _ in range(steps):
                b, area = _across(z, b.mid(), arb(length) / steps, *map(arb, parameters))
                total += parameters[0] * area
        return total + var0 * b

    return fwd * float(_forward_value(w, (arb(fwd) / x).log(), logarithm, 0, digits=14))


def heston_term_calls(
    strikes: Sequence[float], var0: float, pieces: Sequence[Sequence[float]], reach: float = 2e4
) -> NDArray[np.float64]:
    """Calls on a forward of 1, by Lewis's upright line in double precision, for slow tails.

    The nodes are so close that each logarithm can be unwrapped from one to the next. The tail is
    faded out around `reach`, which is sound where it oscillates: compare two reaches.
    """
    step = 0.05  # the nearest poles are 1/2 away, so the rule's error is exp(-pi/step)
    u = np.arange(0, 2 * reach, step)
    z = 0.5 + 1j * u
    b, logarithm = np.zeros_like(z), np.zeros_like(z)
    for length, kappa, xi, rho, level in reversed(pieces):
        beta, c = kappa - rho * xi * level * z, level**2 * z * (z - 1)
        square = kappa**2 + xi * level * z * (xi * level * (1 - (1 - rho**2) * z) - 2 * kappa * rho)
        d = np.sqrt(square)
        low = np.where((beta * d.conj()).real > 0, c / (beta + d), (beta - d) / xi**2)
        excess = xi**2 * (b - low) * np.expm1(-d * length) / (2 * d)
        below = 1 + excess
        log_below = log1p(excess).real + 1j * np.unwrap(np.angle(below))
        logarithm += kappa * (low * length - 2 / xi**2 * log_below)
        b = low + (b - low) * np.exp(-d * length) / below
    terms = np.exp(logarithm + var0 * b) / (u**2 + 0.25) * erfc(6 * (u / reach - 1)) / 2
    terms[0] /= 2
    sums = [np.sum((terms * np.exp(-1j * u * np.log(x))).real) for x in strikes]
    return 1 - np.sqrt(strikes) * step / np.pi * np.array(sums)
