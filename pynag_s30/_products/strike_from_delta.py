"""The strikes of options that are quoted by delta."""

from __future__ import annotations

from typing import Any

from .._books.calling import OMITTED, ZERO, ArrayLike, Dates, Pricer
from .._catalogue.books import Book
from .._catalogue.families import FINITE_DISCOUNTS, WITH_ANY_VOL, lognormal_model
from .._catalogue.inputs import CONTRACT, FINITE, ON_FORWARD, STRIKE, VOL, instead_of
from .._catalogue.schema import Input, Misuse, Relation, Tame, choice_of, chosen

_SPOT_DELTA = "SPOT".lower()  # an object of its own, as ZERO is
_CONVENTIONS = "spot", "forward", "premium-adjusted spot", "premium-adjusted forward"

_DELTA = Input(
    "delta",
    FINITE,
    Tame(-1e30, 1e30, usual=(-2, 2), harmless=0),
    "Above 0 for a call, and below 0 for a put: 0.25, and not 25.",
)
_CONVENTION = chosen(
    "convention",
    choice_of(*_CONVENTIONS),
    "'spot', 'forward', 'premium-adjusted spot' or 'premium-adjusted forward'. Two strikes can "
    "have an adjusted call's delta, and we give the higher, as the market does. Only the two "
    "forward conventions go with `forward`.",
    default=1,
    misuses=(
        Misuse(
            "a spot delta needs spot and dividend; with forward, give the convention 'forward' or "
            "'premium-adjusted forward'",
            given=("forward",),
            omitted=("convention",),
        ),
    ),
)
MODEL = lognormal_model(
    "strike_from_delta",
    (*instead_of(STRIKE, _DELTA, CONTRACT), VOL, _CONVENTION, ON_FORWARD),
    outputs=("strike", "status"),
    relations=(
        *FINITE_DISCOUNTS,
        # A spot delta needs the foreign rate, which a forward does not give.
        *(
            Relation("convention", f"on_forward > 0 .and. convention == {code}", "of a forward")
            for code, word in enumerate(_CONVENTIONS, 1)
            if word.endswith("spot")
        ),
    ),
    wild_if=(*WITH_ANY_VOL, "vol**2*expiry > 100"),
    costs=(100, 100),
    takes_one_row=True,
)

BOOK = Book("The strikes that have given deltas", MODEL)
_PRICER = Pricer(BOOK)


@_PRICER.function
def strike_from_delta(
    kind: ArrayLike,
    *,
    delta: ArrayLike,
    spot: ArrayLike = OMITTED,
    expiry: ArrayLike | Dates,
    vol: ArrayLike,
    rate: ArrayLike,
    dividend: ArrayLike = ZERO,
    forward: ArrayLike = OMITTED,
    convention: ArrayLike = _SPOT_DELTA,
    today: Any = None,
) -> dict[str, Any]:
    """The strikes at which calls and puts have these deltas, as currency options are quoted.

    A delta too large for any strike is ABOVE_UPPER_BOUND, and one of the wrong sign is
    INVALID_INPUT.

    Examples
    --------
    >>> market = {"spot": 1.421, "expiry": 1, "vol": 0.118, "rate": 0.0027, "dividend": 0.0078}
    >>> strike_from_delta(["C", "P"], delta=[0.15, -0.15], **market)["strike"].round(3).tolist()
    [1.608, 1.261]
    """
    return _PRICER.price(locals())
