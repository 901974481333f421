"""NAG's three published examples, then the time for a million options."""

import timeit

import numpy as np

import pynag_s30

EXAMPLES = [
    (
        "S30ABF, Black-Scholes-Merton",
        pynag_s30.s30abf,
        {"calput": "P", "x": 60, "s": 55, "t": 0.7, "sigma": 0.3, "r": 0.1, "q": 0},
    ),
    (
        "S30CBF, cash-or-nothing",
        pynag_s30.s30cbf,
        {"calput": "C", "x": 87, "s": 110, "k": 5, "t": 0.75, "sigma": 0.35, "r": 0.05, "q": 0.04},
    ),
    (
        "S30CDF, asset-or-nothing",
        pynag_s30.s30cdf,
        {"calput": "P", "x": 65, "s": 70, "t": 0.8, "sigma": 0.15, "r": 0.05, "q": 0.03},
    ),
]

for title, routine, inputs in EXAMPLES:
    print(f"{title}: " + ", ".join(f"{name} = {value}" for name, value in inputs.items()))
    results = list(routine(**inputs)._asdict().items())
    for line in (results[:7], results[7:]):
        print("".join(f"{name:>11}" for name, _ in line))
        print("".join(f"{value.item():11.4f}" for _, value in line))
    print()

grid = "C", np.linspace(60, 140, 1000), 100.0, np.linspace(0.05, 2, 1000), 0.25, 0.04, 0.01
first, *later = timeit.repeat(lambda: pynag_s30.s30abf(*grid), number=1, repeat=21)
print(
    f"1000 strikes x 1000 expiries, 13 outputs each: {first * 1e3:.1f} ms into fresh memory, "
    f"then {np.median(later) * 1e3:.1f} ms (median of 20)"
)
pynag_s30.show_config()
