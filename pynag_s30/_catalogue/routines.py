"""NAG's routines: their names, their arguments in order with NAG's constraints, and outputs."""

from __future__ import annotations

from dataclasses import replace

from . import models
from .schema import (
    BELOW_ONE,
    LARGEST,
    LEAST_POSITIVE,
    Integer,
    Leading,
    Letters,
    Output,
    Real,
    Relation,
    Routine,
    Rule,
    Size,
)
from .shared_columns import GREEKS

SAFE = 2.225073858507202e-308  # X02AMF
SAFE_RANGE = Rule(SAFE, 1 / SAFE, "2.225073858507202E-308 <= {} <= 4.494232837155789E+307")
SAFELY_POSITIVE = Rule(SAFE, LARGEST, "{} >= 2.225073858507202E-308")
POSITIVE = Rule(LEAST_POSITIVE, LARGEST, "{} > 0.0")
NOT_NEGATIVE = Rule(0, LARGEST, "{} >= 0.0")
FINITE = Rule(-LARGEST, LARGEST, "{} is finite")

CALPUT = Letters("calput", "kind", models.SIDE)
M, N = Size("m", "m < 1", "M >= 1"), Size("n", "n < 1", "N >= 1")
X = Real("x", "strike", SAFE_RANGE, "m")
S = Real("s", "spot", SAFE_RANGE)
T = Real("t", "expiry", SAFELY_POSITIVE, "n")
SIGMA = Real("sigma", "vol", POSITIVE)
R = Real("r", "rate", NOT_NEGATIVE)
Q = Real("q", "dividend", NOT_NEGATIVE)
P, LDP = Output("p", "price"), Leading("ldp", "ldp < m", "LDP >= M")


def with_greeks(price: Routine, name: str, without: tuple[str, ...] = ()) -> Routine:
    greeks = [greek for greek in GREEKS if greek not in without]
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
    fixed={"as_nag": "1"},
    warning=10,
    as_book=True,
)

S30BAF = Routine(
    "s30baf",
    "opt_lookback_fls_price",
    "Floating-strike lookback options",
    models.FLOATING_LOOKBACK,
    (CALPUT, M, N, Real("sm", "extreme", SAFE_RANGE, "m"), S, T, SIGMA, R, Q, P, LDP),
    relations=(
        Relation("sm", "kind*(s - sm(i)) < 0", "SM <= S for a call, and SM >= S for a put", "s"),
    ),
)
S30BBF = with_greeks(S30BAF, "s30bbf")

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

S30FAF = Routine(
    "s30faf",
    "opt_barrier_std_price",
    "Standard barrier options",
    models.BARRIER,
    (
        *(CALPUT, Letters("type", "knock", models.KNOCK), M, N, X, S),
        *(Real("h", "level", SAFE_RANGE), Real("k", "rebate", NOT_NEGATIVE)),
        *(T, SIGMA, R, Q, P, LDP),
    ),
    relations=(
        Relation(
            "s",
            "merge(s < h, s > h, knock <= 2)",
            "S >= H for a down barrier, and S <= H for an up barrier",
            after="ldp",
            ifail=15,
        ),
    ),
)

S30JAF = Routine(
    "s30jaf",
    "opt_jumpdiff_merton_price",
    "European options under Merton's jump-diffusion",
    models.MERTON,
    (
        *(CALPUT, M, N, X, S, T, SIGMA, R),
        Real("lambda", "jump_rate", POSITIVE),
        Real("jvol", "jump_share", Rule(0, BELOW_ONE, "0.0 <= {} < 1.0")),
        *(P, LDP),
    ),
)
S30JBF = with_greeks(S30JAF, "s30jbf", without=("crho",))

CORRELATION = Rule(-1, 1, "-1.0 <= {} <= 1.0")
VAR0 = Real("var0", "variance", NOT_NEGATIVE)
HESTON = (
    *(CALPUT, M, N, X, S, T),
    *(Real("sigmav", "vol_of_vol", POSITIVE), Real("kappa", "reversion", POSITIVE)),
    *(Real("corr", "correlation", CORRELATION), VAR0, Real("eta", "mean_variance", POSITIVE)),
    Real("grisk", "aversion", Rule(0, 1, "0.0 <= {} <= 1.0")),
)
HESTON_GREEKS = tuple(
    Output(greek, "d_variance" if greek == "vega" else greek)
    for greek in GREEKS
    if greek not in ("crho", "colour")
)
S30NAF = Routine(
    "s30naf",
    "opt_heston_price",
    "European options under Heston's model",
    models.HESTON,
    (*HESTON, R, Q, P, LDP),
    relations=(
        Relation(
            "grisk",
            "sqrt(grisk*(1 - grisk))*sigmav > kappa",
            "GRISK*(1 - GRISK)*SIGMAV**2 <= KAPPA**2",
            after="grisk",
        ),
    ),
    warning=17,
)
S30NBF = replace(
    S30NAF, name="s30nbf", stem="opt_heston_greeks", arguments=(*S30NAF.arguments, *HESTON_GREEKS)
)
S30NCF = Routine(
    "s30ncf",
    "opt_heston_term",
    "European options under Heston's model with piecewise constant parameters",
    models.HESTON_TERM,
    (
        *(CALPUT, M, Size("numts", "numts < 1", "NUMTS >= 1"), X),
        *(Real("fwd", "forward", POSITIVE), Real("disc", "discount", POSITIVE)),
        *(Real("ts", "lengths", POSITIVE, "numts"), Real("t", "expiry", SAFELY_POSITIVE)),
        *(Real("alpha", "alphas", POSITIVE, "numts"), Real("lambda", "lambdas", POSITIVE, "numts")),
        *(Real("corr", "rhos", CORRELATION, "numts"), Real("sigmat", "levels", POSITIVE, "numts")),
        *(VAR0, P),
    ),
    shape=("m",),
    fixed={"pieces": "numts"},
    warning=14,
)
S30NDF = replace(
    S30NAF,
    name="s30ndf",
    stem="opt_heston_more_greeks",
    arguments=(
        *(*HESTON, Real("r", "rate", FINITE, "n"), Real("q", "dividend", FINITE, "n")),
        *(P, LDP, *HESTON_GREEKS, Output("dp_dx", "d_strike"), Output("dp_dq", "d_dividend")),
        *(Output("dp_deta", "d_mean_variance"), Output("dp_dkappa", "d_reversion")),
        *(Output("dp_dsigmav", "d_vol_of_vol"), Output("dp_dcorr", "d_correlation")),
        Output("dp_dgrisk", "d_aversion"),
    ),
)

S30QCF = Routine(
    "s30qcf",
    "opt_amer_bs_price",
    "American options, by Bjerksund and Stensland's approximation",
    models.BJERKSUND_STENSLAND,
    (CALPUT, M, N, X, S, T, SIGMA, R, Q, P, LDP),
)

S30SAF = Routine(
    "s30saf",
    "opt_asian_geom_price",
    "Geometric Asian options",
    models.GEOMETRIC_ASIAN,
    (CALPUT, M, N, X, S, T, SIGMA, R, Real("b", "", FINITE), P, LDP),
    fixed={"dividend": "2*min(r/2 - b/2, huge(b)/2)"},  # r - b, which must not overflow
)
S30SBF = with_greeks(S30SAF, "s30sbf")

ROUTINES = {each.name: each for each in list(globals().values()) if isinstance(each, Routine)}
