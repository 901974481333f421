"""The inputs and rules that contracts with dates share: Asians, barriers and touches."""

from __future__ import annotations

import math

from .families import OF_CURVES
from .inputs import NOT_NEGATIVE
from .schema import LARGEST, LEAST_POSITIVE, Input, Misuse, Relation, Role, Rule, all_usual

MOST_DATES = 10_000
COUNT = Rule(1, MOST_DATES, f"a whole number from 1 to {MOST_DATES:,}")
_BY_THE_EXPIRY = Rule(0, LARGEST, "from 0 to the expiry")

# Two times are the same if they differ only as single precision rounds, as for cash dividends.
NEARLY_ALL = "(1 - 4.8e-7_wp)"


def optional_time(name: str, help: str) -> Input:
    """Its default is never read: the kernel goes by the flag that `flag_for` gives."""
    return Input(name, _BY_THE_EXPIRY, all_usual(0, 1000, harmless=0), help, 0, Role.TIME)


def flag_for(name: str) -> Input:
    return Input(f"has_{name}", role=Role.FLAG, flags=name)


def by_the_expiry(name: str) -> Relation:
    return Relation(name, f"{name}*{NEARLY_ALL} > expiry", _BY_THE_EXPIRY.text)


def listed_times(name: str, help: str, instead_of: tuple[str, str]) -> tuple[Input, ...]:
    """The list, and before it its last time. That is 0 with no list, and -1 with an empty one."""
    text = f"{name} takes the place of {' and '.join(instead_of)}; give it alone"
    misuses = tuple(Misuse(text, given=(name, other)) for other in instead_of)
    return (
        Input("last_listed", role=Role.FROM_THE_TABLE),
        Input(name, help=help, role=Role.TABLE, misuses=misuses, stands_for="listed_times"),
    )


_OBSERVATIONS = Rule(1, LARGEST, f"{COUNT.text}, or infinity")
WATCH = (
    Input(
        "observations",
        _OBSERVATIONS,
        all_usual(1, LARGEST, harmless=1),
        "The dates to come on which the spot is watched, up to 10,000, equally spaced from the "
        "first to the last. Between them it may be beyond a barrier. With infinity, or with no "
        "count and no `observation_times`, the watch is continuous.",
        default=LARGEST,
        role=Role.COUNT,
    ),
    optional_time(
        "first_observation",
        "When the watch starts. By default, now if it is continuous, and otherwise "
        "last_observation/observations.",
    ),
    optional_time("last_observation", "When the watch ends. By default, at the expiry."),
    flag_for("first_observation"),
    flag_for("last_observation"),
    *listed_times(
        "observation_times",
        "The times on which the spot is watched, in one list for the whole call. None may be after "
        "a row's expiry, unless `last_observation` ends its watch. With `today`, they may be "
        "dates, and those that are past are left out.",
        instead_of=("observations", "first_observation"),
    ),
    Input("smile", role=Role.SMILE),
)
_LAST = "choose(has_last_observation > 0, last_observation, expiry)"
OF_WATCHES = (
    *OF_CURVES,
    Relation(
        "observations",
        f"observations /= aint(observations) .or. (observations > {MOST_DATES} .and. "
        "observations < huge(1.0_dp))",
        _OBSERVATIONS.text,
    ),
    by_the_expiry("first_observation"),
    by_the_expiry("last_observation"),
    Relation(
        "first_observation",
        f"last_observation >= 0 .and. first_observation*{NEARLY_ALL} > {_LAST}",
        "at most last_observation",
    ),
    Relation(
        "first_observation",
        "has_first_observation > 0 .and. observations == 1 .and. "
        f"first_observation < {_LAST}*{NEARLY_ALL}",
        "the expiry, or last_observation, if observations is 1",
    ),
    Relation(
        "expiry",
        f"has_last_observation == 0 .and. last_listed*{NEARLY_ALL} > expiry",
        "at least the last of observation_times, unless last_observation ends the watch",
    ),
)

# A model takes the upper level first, so that a bad one is not blamed on the lower.
UPPER = Input(
    "upper",
    Rule(LEAST_POSITIVE, math.inf, "above 0"),
    all_usual(1e-30, LARGEST, harmless=2),
    "The upper barrier, above the lower. The strike may lie outside the two.",
)
LOWER = Input("lower", NOT_NEGATIVE, all_usual(0, 1e30, harmless=0.5), "The lower barrier.")
OF_CORRIDORS = (*OF_WATCHES, Relation("lower", "lower >= upper", "below upper"))
