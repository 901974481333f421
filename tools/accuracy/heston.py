"""The errors of the Heston routines, on seeded random contracts."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

import pynag_s30

from .closed_forms import Contract, spread
from .closed_forms_oracle import exact
from .heston_oracle import OUTPUTS, heston

LIMITS = {"market": 1e-12, "sensitivities": 1e-8, "stress": 1e-10, "wings": 1e-6}
MEASURES = {
    "market": "over the larger of spot and strike",
    "sensitivities": "over the larger of each and its usual size",
    "stress": "absolute, on a forward of 100",
    "wings": "relative",
}


def draw(suite: str, rng: np.random.Generator) -> Contract:
    """S30NAF's arguments."""
    contract = {"calput": "CP"[rng.integers(2)], "s": 100.0, "grisk": 1.0, "r": 0.0, "q": 0.0}
    if suite == "stress":
        ranges = {"x": (10, 1e4), "t": (0.0025, 30), "kappa": (0.01, 2), "sigmav": (1e-4, 3)}
        ranges |= dict.fromkeys(("var0", "eta"), (1e-4, 1))
        contract |= {name: spread(rng, *ends) for name, ends in ranges.items()}
        return contract | {"corr": rng.uniform(-0.95, 0.95)}

    ranges = {"t": (1 / 365, 15), "kappa": (0.2, 8), "sigmav": (0.1, 1.5)}
    ranges |= dict.fromkeys(("var0", "eta"), (0.005, 0.3))
    contract |= {name: spread(rng, *ends) for name, ends in ranges.items()}
    contract |= {
        "corr": rng.uniform(-0.95, 0.5),
        "r": rng.uniform(0, 0.08),
        "q": rng.uniform(0, 0.05),
    }
    if rng.random() < 0.3 and contract["sigmav"] < 1.9 * contract["kappa"]:
        contract["grisk"] = rng.uniform(0, 1)
    width = math.sqrt(contract["var0"] * contract["t"])
    if suite != "wings":
        return contract | {"x": 100 * math.exp(np.clip(2 * width * rng.normal(), -2, 2))}

    side = 1 if contract["calput"] == "C" else -1
    strikes = 100 * np.exp(side * np.minimum(width * np.geomspace(1, 3000, 400), 20))
    prices = pynag_s30.s30naf(**contract | {"x": strikes})[:, 0]
    return contract | {
        "x": strikes[np.argmin(abs(np.log10(prices + 1e-99) - rng.uniform(-28, -4)))]
    }


def right(
    contract: Contract, outputs: tuple[str, ...] = ("p",), digits: int = 20
) -> dict[str, float]:
    inputs = {name: value for name, value in contract.items() if name != "calput"}
    wanted = {name: OUTPUTS[name] for name in outputs}
    return exact(partial(heston, digits=digits), inputs | {"kind": contract["calput"]}, wanted, 30)


def error(suite: str, contract: Contract) -> tuple[float, str]:
    got = {name: each.item() for name, each in pynag_s30.s30ndf(**contract)._asdict().items()}
    if suite != "sensitivities":
        price = right(contract, digits=42 if suite == "wings" else 20)["p"]
        scale = {"market": max(100, contract["x"]), "stress": 1, "wings": price}[suite]
        return abs(got["p"] - price) / scale, "p"

    variance = max(contract["var0"], contract["eta"] * min(1, contract["kappa"] * contract["t"]))
    width = min(1, math.sqrt(variance * contract["t"]))
    units = {"s": 100 * width, "x": 100 * width, "var0": variance, "t": contract["t"]}
    units |= {"r": width / contract["t"], "q": width / contract["t"]}
    found = []
    for name, value in right(contract, tuple(OUTPUTS), digits=40).items():
        usual = 4 * width / math.prod(units.get(each, 1) for each in OUTPUTS[name][1:])
        found.append((abs(got[name] - value) / max(abs(value), usual), name))
    return max(found)


def worst(suite: str, count: int, seed: int) -> tuple[float, str, Contract]:
    rng = np.random.default_rng(seed)
    contracts = [draw(suite, rng) for _ in range(count)]
    found = [(*error(suite, contract), contract) for contract in contracts]
    return max(found, key=lambda each: np.nan_to_num(each[0], nan=np.inf))


def rows(count: int, seed: int) -> Iterator[tuple[bool, str]]:
    for suite, limit in LIMITS.items():
        size = count // (100 if suite == "sensitivities" else 10)  # slow in the oracle
        found = worst(suite, size, seed)[0]
        yield found <= limit, f"| {suite} | {size:,} | {found:.1e} | {MEASURES[suite]} |"
