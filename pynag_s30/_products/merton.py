"""European options under Merton's jump-diffusion."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue import routines as nag
from .._catalogue.books import Book
from .._catalogue.families import NEEDS_VOLATILITY, lognormal_model
from .._catalogue.inputs import CONTRACT, NOT_NEGATIVE, ON_FORWARD, VOL
from .._catalogue.schema import BELOW_ONE, Input, Rule, Tame, all_usual

_JUMP_RATE = Input(
    "jump_rate",
    NOT_NEGATIVE,
    Tame(1e-6, 1e30, usual=(1e-6, 1e30), harmless=0, or_zero=True),
    "The jumps expected in a year. With 0, the result is that of `vanilla`.",
)
_JUMP_SHARE = Input(
    "jump_share",
    Rule(0, BELOW_ONE, "at least 0 and below 1"),
    all_usual(0, 0.999999, harmless=0),
    "The share of the variance that jumps cause, from 0 to below 1.",
)
MODEL = lognormal_model(
    "merton",
    (*CONTRACT, VOL, _JUMP_RATE, _JUMP_SHARE, ON_FORWARD),
    # At expiry no jump is left to price, but the Greeks in time still count the first one.
    wild_if=(*NEEDS_VOLATILITY, "expiry < merge(1.0e-9_wp, 0.0_wp, greeks)"),
    costs=(20, 50),
    has_costly_expiries=True,
)

S30JAF = nag.Routine(
    "s30jaf",
    "opt_jumpdiff_merton_price",
    "European options under Merton's jump-diffusion",
    MODEL,
    nag.signature(
        "calput m n x s t sigma r lambda jvol p ldp",
        nag.Real("lambda", "jump_rate", nag.POSITIVE),
        nag.Real("jvol", "jump_share", Rule(0, BELOW_ONE, "0.0 <= {} < 1.0")),
    ),
)
S30JBF = nag.with_greeks(S30JAF, "s30jbf", without=("crho",))

BOOK = Book("European options under Merton's jump-diffusion", MODEL)
_PRICER = Pricer(BOOK)


@_PRICER.function
def merton(
    kind: ArrayLike,
    *,
    spot: ArrayLike = OMITTED,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    jump_rate: ArrayLike,
    jump_share: ArrayLike,
    today: Any = None,
    spot_shifts: ArrayLike | None = None,
    outputs: Iterable[str] | None = None,
    invalid: Literal["raise", "nan"] = "raise",
) -> dict[str, Any]:
    """Prices and Greeks under Merton's jump-diffusion. `vol` is the total, jumps included.

    Examples
    --------
    >>> market = {"spot": 45, "strike": 55, "expiry": 0.25, "vol": 0.25, "rate": 0.1}
    >>> round(merton("C", jump_rate=3, jump_share=0.4, **market)["price"], 4)
    0.2417
    """
    return _PRICER.price(locals())
