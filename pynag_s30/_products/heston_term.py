"""European options under Heston's model with piecewise constant parameters."""

from __future__ import annotations

from .._catalogue import routines as nag
from .._catalogue.inputs import FORWARD, KIND, POSITIVE, STRIKE, UNEXPIRED
from .._catalogue.schema import Input, Model, Role, all_usual
from .heston import CORRELATION, VAR0, VARIANCE

_DISCOUNT = Input("discount", POSITIVE, all_usual(1e-30, 1e30, harmless=1), "To the expiry.")
_PIECES = (
    Input("pieces", role=Role.FROM_THE_TABLE),
    *(Input(name, role=Role.TABLE) for name in ("lengths", "alphas", "lambdas", "rhos", "levels")),
)
MODEL = Model(
    "heston_term",
    (KIND, FORWARD, STRIKE, UNEXPIRED, _DISCOUNT, VARIANCE, *_PIECES),
    ("price",),
    wild_if=("min(forward, 1.0_wp)**2*expiry < 1.0e-18_wp",),
    costs=(100, 100),
    may_miss=True,
    integrates=True,
    has_book=False,
)

S30NCF = nag.Routine(
    "s30ncf",
    "opt_heston_term",
    "European options under Heston's model with piecewise constant parameters",
    MODEL,
    nag.signature(
        "calput m numts x fwd disc ts t alpha lambda corr sigmat var0 p",
        nag.Size("numts", "numts < 1", "NUMTS >= 1"),
        nag.Real("fwd", "forward", nag.POSITIVE),
        nag.Real("disc", "discount", nag.POSITIVE),
        nag.Real("ts", "lengths", nag.POSITIVE, "numts"),
        nag.Real("t", "expiry", nag.SAFELY_POSITIVE),
        nag.Real("alpha", "alphas", nag.POSITIVE, "numts"),
        nag.Real("lambda", "lambdas", nag.POSITIVE, "numts"),
        nag.Real("corr", "rhos", CORRELATION, "numts"),
        nag.Real("sigmat", "levels", nag.POSITIVE, "numts"),
        VAR0,
    ),
    shape=("m",),
    fixed={"pieces": "numts"},
    warning=14,
)
