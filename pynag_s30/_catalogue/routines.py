"""NAG's routines: their names, their arguments in order with NAG's constraints, and outputs."""

from __future__ import annotations

from dataclasses import replace

from . import models
from .schema import (
    LARGEST,
    LEAST_POSITIVE,
    Integer,
    Leading,
    Letters,
    Output,
    Real,
    Routine,
    Rule,
    Size,
)

SAFE = 2.225073858507202e-308  # X02AMF
SAFE_RANGE = Rule(SAFE, 1 / SAFE, "2.225073858507202E-308 <= {} <= 4.494232837155789E+307")
SAFELY_POSITIVE = Rule(SAFE, LARGEST, "{} >= 2.225073858507202E-308")
POSITIVE = Rule(LEAST_POSITIVE, LARGEST, "{} > 0.0")
NOT_NEGATIVE = Rule(0, LARGEST, "{} >= 0.0")

CALPUT = Letters("calput", "kind", models.SIDE)
M, N = Size("m", "m < 1", "M >= 1"), Size("n", "n < 1", "N >= 1")
X = Real("x", "strike", SAFE_RANGE, "m")
S = Real("s", "spot", SAFE_RANGE)
T = Real("t", "expiry", SAFELY_POSITIVE, "n")
SIGMA = Real("sigma", "vol", POSITIVE)
R = Real("r", "rate", NOT_NEGATIVE)
Q = Real("q", "dividend", NOT_NEGATIVE)
P, LDP = Output("p", "price"), Leading("ldp", "ldp < m", "LDP >= M")


def with_greeks(price: Routine, name: str, greeks: tuple[str, ...] = models.GREEKS) -> Routine:
    return replace(
        price,
        name=name,
        stem=price.stem.replace("_price", "_greeks"),
        arguments=(*price.arguments, *(Output(greek, greek) for greek in greeks)),
    )


S30AAF = Routine(
    "s30aaf",
    "opt_bsm_price",
    "European Black-Scholes-Merton options",
    models.VANILLA,
    (CALPUT, M, N, X, S, T, SIGMA, R, Q, P, LDP),
)
S30ABF = with_greeks(S30AAF, "s30abf")

S30ACF = Routine(
    "s30acf",
    "opt_imp_vol",
    "Implied volatilities",
    models.IMPLIED_VOL,
    (
        CALPUT,
        Size("n", "n < 0", "N >= 0"),
        Real("p", "price", None, "n"),
        Real("k", "strike", None, "n"),
        Real("s0", "spot", None, "n"),
        Real("t", "expiry", None, "n"),
        Real("r", "rate", None, "n"),
        Output("sigma", "vol"),
        Integer("mode", "mode < 0 .or. mode > 2", "MODE = 0, 1 or 2"),
        Output("ivalid", "status"),
    ),
    shape=("n",),
    as_book=True,
)

S30CAF = Routine(
    "s30caf",
    "opt_binary_con_price",
    "European cash-or-nothing options",
    models.CASH_OR_NOTHING,
    (CALPUT, M, N, X, S, Real("k", "payout", NOT_NEGATIVE), T, SIGMA, R, Q, P, LDP),
)
S30CBF = with_greeks(S30CAF, "s30cbf")

S30CCF = Routine(
    "s30ccf",
    "opt_binary_aon_price",
    "European asset-or-nothing options",
    models.ASSET_OR_NOTHING,
    (CALPUT, M, N, X, S, T, SIGMA, R, Q, P, LDP),
)
S30CDF = with_greeks(S30CCF, "s30cdf")

ROUTINES = {each.name: each for each in list(globals().values()) if isinstance(each, Routine)}
