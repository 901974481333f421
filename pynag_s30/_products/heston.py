"""European options under Heston's model."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue import routines as nag
from .._catalogue.books import Book
from .._catalogue.families import WITH_ANY_VOL, expired_at, lognormal_model
from .._catalogue.inputs import CONTRACT, NOT_NEGATIVE, ON_FORWARD
from .._catalogue.schema import Input, Relation, Role, Rule, Tame
from .._catalogue.shared_columns import GREEKS

VARIANCE = Input(
    "variance",
    NOT_NEGATIVE,
    Tame(1e-12, 1e4, usual=(1e-12, 1e4), harmless=1, or_zero=True),
    "The variance v now: 0.04 is a volatility of 20%.",
)
_PARAMETERS = (
    VARIANCE,
    Input(
        "mean_variance",
        NOT_NEGATIVE,
        Tame(0, 1e4, usual=(1e-12, 1e4), harmless=1),
        "The variance to which it reverts.",
    ),
    Input(
        "reversion",
        NOT_NEGATIVE,
        Tame(0, 1e6, usual=(1e-12, 1e6), harmless=1),
        "The rate of reversion, at least 0, in dv = reversion (mean_variance - v) dt + ξ √v dW.",
    ),
    Input(
        "vol_of_vol",
        NOT_NEGATIVE,
        Tame(0, 1e3, usual=(1e-15, 1e3), harmless=1),
        "The ξ in that equation, at least 0.",
    ),
    Input(
        "correlation",
        Rule(-1, 1, "from -1 to 1"),
        Tame(-1, 1, usual=(-0.999, 0.999), harmless=0),
        "Of the spot and the variance.",
    ),
)
_AVERSION = Input("aversion", default=1, role=Role.FIXED)  # 1 gives the plain model

# If the variance now is well above zero, Heston's other parameters may be as small as they like. If
# it is zero, they alone set the price. Under a risk aversion, the Greeks depend on their ratios.
_TINY_PARAMETERS = tuple(
    f"min({name}, {least}_wp - {name}, choose(variance > 0, 1 - aversion, 1.0_wp)) > 0"
    for name, least in {"mean_variance": 1e-12, "reversion": 1e-12, "vol_of_vol": 1e-15}.items()
)
_OF_ROUTINES: tuple[str, ...] = ("vanna", "charm", "speed", "zomma", "vomma")
_OF_ROUTINES += ("d_strike", "d_dividend", "d_aversion")
MODEL = lognormal_model(
    "heston",
    (*CONTRACT, *_PARAMETERS, _AVERSION, ON_FORWARD),
    outputs=(
        *("price", "delta", "gamma", "theta", "rho", "crho", "d_variance", "d_mean_variance"),
        *("d_reversion", "d_vol_of_vol", "d_correlation", *_OF_ROUTINES),
    ),
    wild_if=(*WITH_ANY_VOL, expired_at(), *_TINY_PARAMETERS),
    costs=(100, 200),
    may_miss=True,
    integrates=True,
    grouped_by=("expiry", *(each.name for each in _PARAMETERS)),
    not_in_books=_OF_ROUTINES,
)

CORRELATION = Rule(-1, 1, "-1.0 <= {} <= 1.0")
VAR0 = nag.Real("var0", "variance", nag.NOT_NEGATIVE)
_SIGNATURE = "calput m n x s t sigmav kappa corr var0 eta grisk r q p ldp"
_ARGUMENTS = (
    nag.Real("sigmav", "vol_of_vol", nag.POSITIVE),
    nag.Real("kappa", "reversion", nag.POSITIVE),
    nag.Real("corr", "correlation", CORRELATION),
    VAR0,
    nag.Real("eta", "mean_variance", nag.POSITIVE),
    nag.Real("grisk", "aversion", Rule(0, 1, "0.0 <= {} <= 1.0")),
)
_GREEKS = tuple(
    nag.Output(greek, "d_variance" if greek == "vega" else greek)
    for greek in GREEKS
    if greek not in ("crho", "colour")
)
S30NAF = nag.Routine(
    "s30naf",
    "opt_heston_price",
    "European options under Heston's model",
    MODEL,
    nag.signature(_SIGNATURE, *_ARGUMENTS),
    relations=(
        Relation(
            "grisk",
            "sqrt(grisk*(1 - grisk))*sigmav > kappa",
            "GRISK*(1 - GRISK)*SIGMAV**2 <= KAPPA**2",
            after="grisk",
            broken_by=({"grisk": 0.5, "sigmav": 1.0, "kappa": 0.4},),
        ),
    ),
    warning=17,
)
S30NBF = replace(
    S30NAF, name="s30nbf", stem="opt_heston_greeks", arguments=(*S30NAF.arguments, *_GREEKS)
)
_RATES_BY_EXPIRY = (
    nag.Real("r", "rate", nag.FINITE, "n"),
    nag.Real("q", "dividend", nag.FINITE, "n"),
)
S30NDF = replace(
    S30NAF,
    name="s30ndf",
    stem="opt_heston_more_greeks",
    arguments=(
        *nag.signature(_SIGNATURE, *_ARGUMENTS, *_RATES_BY_EXPIRY),
        *(*_GREEKS, nag.Output("dp_dx", "d_strike"), nag.Output("dp_dq", "d_dividend")),
        *(nag.Output("dp_deta", "d_mean_variance"), nag.Output("dp_dkappa", "d_reversion")),
        *(nag.Output("dp_dsigmav", "d_vol_of_vol"), nag.Output("dp_dcorr", "d_correlation")),
        nag.Output("dp_dgrisk", "d_aversion"),
    ),
)

BOOK = Book("European options under Heston's model", MODEL)
_PRICER = Pricer(BOOK)


@_PRICER.function
def heston(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    variance: ArrayLike,
    mean_variance: ArrayLike,
    reversion: ArrayLike,
    vol_of_vol: ArrayLike,
    correlation: ArrayLike,
    today: Any = None,
    spot_shifts: ArrayLike | None = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and sensitivities under Heston's model of stochastic variance.

    The outputs are price, delta, gamma, theta, rho and crho, and the derivative by each parameter:
    d_variance, d_mean_variance, d_reversion, d_vol_of_vol and d_correlation. Rows that have the
    same expiry and parameters share most of their work, in whatever order they come.

    Examples
    --------
    >>> model = {"variance": 0.04, "mean_variance": 0.25, "reversion": 4, "vol_of_vol": 1}
    >>> market = {"spot": 100, "strike": 100, "expiry": 1, "rate": 0.01, "dividend": 0.02}
    >>> round(heston("P", correlation=-0.5, **model, **market)["price"], 4)
    17.0553
    """
    return _PRICER.price(locals())
