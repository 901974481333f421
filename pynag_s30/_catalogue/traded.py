"""The inputs and rules of contracts that have dates: Asians, barriers and touches."""

from __future__ import annotations

import math

from .schema import LARGEST, LEAST_POSITIVE, Choice, Option, Relation, Rule

MOST_DATES = 10_000

# Two times are the same if they differ only as single precision rounds, as for cash dividends.
_NEARLY_ALL = "(1 - 4.8e-7_wp)"


def choice_of(*words: str) -> Choice:
    """One that only books have. Its codes count from 1."""
    options = tuple(Option(code, word, "", 0, (word,)) for code, word in enumerate(words, 1))
    return Choice("", "", options, f"{', '.join(map(repr, words[:-1]))} or {words[-1]!r}")


def even_dates(count: str, first: str) -> dict[str, Rule]:
    """The inputs for dates that are equally spaced, and the flags that say which were given."""
    return {
        count: Rule(1, MOST_DATES, f"a whole number from 1 to {MOST_DATES:,}"),
        first: Rule(0, LARGEST, "from 0 to the expiry"),
        **dict.fromkeys((f"has_{count}", f"has_{first}"), Rule(0, 1, "0 or 1")),
    }


def rules_for_dates(count: str, first: str, has_dates: str = ".true.") -> tuple[Relation, ...]:
    inputs = even_dates(count, first)
    is_lone = f"{has_dates} .and. has_{count}*has_{first} > 0 .and. {count} == 1"
    return (
        Relation(count, f"{count} /= aint({count})", inputs[count].text),
        Relation(first, f"{first}*{_NEARLY_ALL} > expiry", inputs[first].text),
        Relation(
            first,
            f"{is_lone} .and. {first} < expiry*{_NEARLY_ALL}",
            f"the expiry if {count} is 1, since the last date is",
        ),
    )


OBSERVATIONS = even_dates("observations", "first_observation")
OF_OBSERVATIONS = rules_for_dates("observations", "first_observation")

# The upper level is judged first, so that a bad one is not blamed on the lower.
LEVELS = {
    "upper": Rule(LEAST_POSITIVE, math.inf, "above 0"),
    "lower": Rule(0, LARGEST, "finite and at least 0"),
}
OF_LEVELS = (Relation("lower", "lower >= upper", "below upper"),)

# `last_fixing` is the last of the table `fixing_times`, or 0 with no table, or -1 if it is empty.
FIXINGS = {
    **even_dates("fixings", "first_fixing"),
    "average_so_far": Rule(0, LARGEST, "finite and at least 0"),
    "fixed_share": Rule(0, 1, "from 0 to 1"),
    **dict.fromkeys(("last_fixing", "fixing_times"), Rule(-1, LARGEST, "finite")),
}
# Only NaN is unequal to itself.
UNNEEDED_IN_AN_ASIAN = {
    "average_so_far": "fixed_share == 0 .and. average_so_far /= average_so_far",
    "fixings": "fixed_share == 1 .and. (fixings == 0 .or. fixings /= fixings)",
    "first_fixing": "fixed_share == 1 .and. first_fixing /= first_fixing",
}
OF_FIXINGS = (
    *rules_for_dates("fixings", "first_fixing", has_dates="fixed_share < 1"),
    Relation("fixed_share", "last_fixing < 0 .and. fixed_share < 1", "1 if fixing_times is empty"),
    Relation("expiry", f"last_fixing*{_NEARLY_ALL} > expiry", "at least the last of fixing_times"),
    Relation(
        "fixed_share",
        "fixed_share > 0 .and. average_so_far == 0",
        "0 unless average_so_far is given, and above 0",
    ),
)
