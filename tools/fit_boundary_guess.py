"""Fit the first guess at an American put's exercise boundary, in s30_exercise_region.f90.

The guess only starts Newton's method, so it need not be the best one, and the constants in use are
not quite the best for this sample. Changing them would move the last digits of every American
price, so this writes nothing. It prints them beside a least-squares fit.
"""

import math
import re
from pathlib import Path

import numpy as np
from accuracy.american_oracle import UPPER, Boundary, Market, Reals
from scipy.optimize import brentq, least_squares
from scipy.special import ndtr

SOURCE = Path(__file__).parents[1] / "fortran/core/models/american/s30_exercise_region.f90"
FITTED = ("carry_weight", "rate_weight", "log_weight", "start_weight", "width_weight")
FITTED += ("large_width", "smoothing", "linear_bend", "cubic_bend")
MARKETS, TIMES_LEFT = 150, np.array([0.03, 0.1, 0.3, 0.6, 1])


def constant_in_use(name: str) -> float:
    return float(re.findall(rf"\b{name} = ([\d.]+)_wp", SOURCE.read_text())[0])


def least_widths() -> float:
    """Near expiry the price is self-similar, and smooth pasting leaves this equation."""

    def gap(depth: float) -> float:
        density = math.exp(-0.5 * depth**2) / math.sqrt(2 * math.pi)
        return depth**3 * ndtr(depth) - (1 - depth**2) * density

    return brentq(gap, 0, 1)


def exact_depths() -> Reals:
    """Columns of r, q, sigma, the time left and the depth. The expiry is 1, as in the kernel.

    The markets are those of the quick scheme, which takes only two steps from the guess.
    """
    rng, rows = np.random.default_rng(0), []
    while len(rows) < MARKETS * len(TIMES_LEFT):
        vol, rate = np.exp(rng.uniform(np.log([0.01, 1e-4]), np.log([1.75, 0.3])))
        dividend = rng.choice(
            [0, min(rate * rng.uniform(0, 2), 0.3), rng.uniform(0, 0.3) * vol / 2]
        )
        if abs(rate - dividend) <= 3.5 * vol:
            boundary = Boundary(Market(1, vol, rate, dividend), 16, UPPER)
            rows += [(rate, dividend, vol, t, boundary.start - boundary(t)) for t in TIMES_LEFT]
    return np.transpose(rows)


def guess(constants: Reals, rate: Reals, dividend: Reals, vol: Reals, time: Reals) -> Reals:
    """As the subroutine guess_upper."""
    c, least = dict(zip(FITTED, constants, strict=True)), constant_in_use("least_widths")
    greater, drift = np.maximum(rate, dividend), np.abs(rate - dividend) - vol**2 / 2
    farthest = np.log1p(vol**2 / (drift + np.sqrt(drift**2 + 2 * greater * vol**2)))
    width = vol * np.sqrt(time)
    carry = time * np.maximum(rate - dividend, 0) / width
    z = 1 / (c["carry_weight"] * carry + c["rate_weight"] * time * np.minimum(rate, dividend))
    widths = np.sqrt(c["log_weight"] * (1 + np.log1p(z * z))) - c["width_weight"] * width - least
    widths += c["start_weight"] * np.log(rate / greater) / width
    widths += np.maximum(0.5 * (width - c["large_width"]) - carry, 0)
    early = (least + 0.5 * (widths + np.sqrt(widths**2 + c["smoothing"]))) * width / farthest
    cubic = c["cubic_bend"] * early**3
    return farthest * (early + cubic) / (1 + c["linear_bend"] * early + cubic)


def main() -> None:
    *markets, depths = exact_depths()

    def errors(constants: Reals) -> Reals:
        return np.log(guess(constants, *markets) / depths)

    in_use = np.array([constant_in_use(name) for name in FITTED])
    fitted = least_squares(errors, np.ones(len(FITTED)) / 2, bounds=(0, 10)).x
    error_in_use, least_error = (np.sqrt(np.mean(errors(each) ** 2)) for each in (in_use, fitted))
    rows = [*zip(FITTED, in_use, fitted, strict=True)]
    rows += [("least_widths", constant_in_use("least_widths"), least_widths())]
    rows += [("rms error", error_in_use, least_error)]
    print(f"{'':14}{'in use':>8}{'fitted':>8}")
    print(*(f"{name:14}{old:8.3f}{new:8.3f}" for name, old, new in rows), sep="\n")


if __name__ == "__main__":
    main()
