"""What books.c needs to know of a job, worked out once for all the calls that share the job."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._catalogue.models import MODELS
from .._catalogue.schema import Model
from .._errors import warn_of_misses
from .._results import ImpliedVolStatus
from .choices import Reader
from .outputs import place_of_status


class Plan(NamedTuple):
    """books.c reads the fields by position, so their order is that of its enumeration."""

    model: int
    cost: int  # of one row
    grouped_by: int
    readers: tuple[Any, ...]  # for each input, None unless it is a choice such as `kind`
    unknown_codes: bytes  # for each choice, the code of a word that it does not know
    names: tuple[str, ...]  # of the wanted outputs
    blank_results: dict[str, None]  # with those keys, which are quicker to copy than to insert
    slots: bytes  # the place of each wanted output among the model's, from 1
    integers: int  # the place of the status among the wanted outputs
    status_type: type
    raising: bool
    warn: Callable[[int], None]
    table: NDArray[np.float64] | None  # of cash dividends, or of fixing times


def plan_for(
    model: Model,
    readers: Sequence[Reader | None],
    outputs: Collection[str],
    raising: bool,
    table: NDArray[np.float64],
    dates: int,
) -> Plan:
    """`dates` is the most that any row finds in the table."""
    slots = [model.outputs.index(name) + 1 for name in outputs]
    greeks = max(slots) > 1
    method = "integral" if model.integrates else "solver"
    return Plan(
        model=MODELS.index(model) + 1,
        cost=model.cost(greeks, in_book=True) + dates * model.date_costs[greeks],
        grouped_by=model.grouping_bits,
        readers=tuple(each and each.plan for each in readers),
        unknown_codes=bytes(each.choice.unknown if each else 0 for each in readers),
        names=tuple(outputs),
        blank_results=dict.fromkeys(outputs),
        slots=bytes(slots),
        integers=place_of_status(outputs),
        status_type=ImpliedVolStatus,
        raising=raising,
        warn=partial(warn_of_misses, model.book_name, 0, method=method),
        table=table if model.ends_with_table else None,
    )
