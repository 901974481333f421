"""The inputs and rules that contracts with dates share: Asians, barriers and touches."""

from __future__ import annotations

import math

from .families import FINITE_DISCOUNTS
from .inputs import NOT_NEGATIVE
from .schema import LARGEST, LEAST_POSITIVE, Input, Misuse, Relation, Role, Rule, all_usual

MOST_DATES = 10_000
_COUNT = Rule(1, MOST_DATES, f"a whole number from 1 to {MOST_DATES:,}")
_FIRST = Rule(0, LARGEST, "from 0 to the expiry")

# Two times are the same if they differ only as single precision rounds, as for cash dividends.
NEARLY_ALL = "(1 - 4.8e-7_wp)"


def even_dates(
    count: str, first: str, helps: tuple[str, str], misuses: tuple[Misuse, ...] = ()
) -> tuple[Input, ...]:
    """Dates that are equally spaced, and which of their inputs were given. No default is read."""
    return (
        Input(count, _COUNT, all_usual(1, MOST_DATES, harmless=1), helps[0], 1, Role.WHOLE),
        Input(first, _FIRST, all_usual(0, 1000, harmless=0), helps[1], 0, Role.TIME, misuses),
        *(Input(f"has_{name}", role=Role.FLAG, flags=name) for name in (count, first)),
    )


def rules_for_dates(count: str, first: str, has_dates: str = ".true.") -> tuple[Relation, ...]:
    is_lone = f"{has_dates} .and. has_{count}*has_{first} > 0 .and. {count} == 1"
    return (
        Relation(count, f"{count} /= aint({count})", _COUNT.text),
        Relation(first, f"{first}*{NEARLY_ALL} > expiry", _FIRST.text),
        Relation(
            first,
            f"{is_lone} .and. {first} < expiry*{NEARLY_ALL}",
            f"the expiry if {count} is 1, since the last date is",
        ),
    )


OBSERVATIONS = even_dates(
    "observations",
    "first_observation",
    (
        "The dates to come on which the spot is watched, up to 10,000, equally spaced from the "
        "first to the expiry. Between them it may be beyond a barrier. With no count, the watch is "
        "continuous.",
        "Its time. By default, expiry/observations.",
    ),
    (
        Misuse(
            "first_observation needs observations, the number of dates",
            given=("first_observation",),
            omitted=("observations",),
        ),
    ),
)
OF_OBSERVATIONS = (*FINITE_DISCOUNTS, *rules_for_dates("observations", "first_observation"))

# A model takes the upper level first, so that a bad one is not blamed on the lower.
UPPER = Input(
    "upper",
    Rule(LEAST_POSITIVE, math.inf, "above 0"),
    all_usual(1e-30, LARGEST, harmless=2),
    "The upper barrier, above the lower. The strike may lie outside the two.",
)
LOWER = Input("lower", NOT_NEGATIVE, all_usual(0, 1e30, harmless=0.5), "The lower barrier.")
OF_CORRIDORS = (*OF_OBSERVATIONS, Relation("lower", "lower >= upper", "below upper"))
