"""The way from a book function to the core."""

import datetime
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import Any

from .. import _core
from .._catalogue.schema import Model
from .containers import run_on_containers
from .dates import as_today
from .dividends import NO_DIVIDENDS, Schedules, as_schedules
from .forward import put_forward_in_place_of_spot
from .jobs import Job
from .outputs import choose_outputs
from .plans import Plan


class Book:
    """Prices one model. Plain scalars and arrays go straight to C. Others are converted first."""

    def __init__(self, model: Model, with_dividends: Model | None = None) -> None:
        """`with_dividends` is the model for calls that have a schedule, if that is another."""
        self.model = model
        self.with_dividends = with_dividends and Book(with_dividends)
        self.in_order = itemgetter(*model.columns)
        self.job = lru_cache(maxsize=64)(self._job)

    @cached_property
    def plain_plan(self) -> Plan:
        """For a call that leaves every setting at its default."""
        return self.job(None, "raise", 0, NO_DIVIDENDS, None).plan

    def price(self, given: dict[str, Any]) -> dict[str, Any]:
        """`given` is the book function's `locals()`, so each input is found by its name."""
        if self.with_dividends and given["cash_dividends"] is not None:
            return self.with_dividends.price(given)
        given |= self.model.fixed_in_books
        given["on_forward"] = on_forward = put_forward_in_place_of_spot(given)
        today = None if given["today"] is None else as_today(given["today"])
        dividends = _read_dividends(given, today)
        outputs = given.get("outputs")
        if outputs is not None:
            outputs = (outputs,) if isinstance(outputs, str) else tuple(outputs)
        # One instant is equal to itself in another zone, where it may not be the same day.
        make_job = self._job if getattr(today, "tzinfo", None) else self.job
        job = make_job(outputs, given.get("invalid", "nan"), on_forward, dividends, today)

        inputs = self.in_order(given)
        results = None if job.stocks else _core.run_book(job.plan, inputs)
        if isinstance(results, dict):
            return results
        named = dict(zip(job.names, inputs, strict=True))
        if results is None:
            return run_on_containers(job, named)
        raise job.refusal(named, *results)

    def _job(
        self,
        outputs: tuple[str, ...] | None,
        invalid: str,
        on_forward: int,
        dividends: Schedules,
        today: datetime.date | None,
    ) -> Job:
        if invalid not in ("raise", "nan"):
            raise ValueError(f"invalid = {invalid!r}; it must be 'raise' or 'nan'")
        renamed = {"spot": "forward"} if on_forward else {}
        names = tuple(renamed.get(name, name) for name in self.model.columns)
        chosen, raising = choose_outputs(self.model, outputs), invalid == "raise"
        schedule = dividends.schedules[0] if dividends.labels is None else dividends.schedules
        return Job(self.model.name, names, chosen, raising, schedule, dividends.labels, today)


def _read_dividends(given: dict[str, Any], today: datetime.date | None) -> Schedules:
    """With no labels, every row's `underlying` becomes 0, which is the first schedule's offset."""
    found = NO_DIVIDENDS
    if given.get("cash_dividends") is not None:
        if given["on_forward"]:
            raise TypeError("a forward already allows for dividends; give spot with cash_dividends")
        found = as_schedules(given["cash_dividends"], today)
    if given.get("underlying") is None:
        if found.labels is not None:
            raise TypeError(
                "cash_dividends has a column 'underlying', so give underlying=, each row's label"
            )
        given["underlying"] = 0
    elif found.labels is None:
        raise TypeError("underlying= needs cash_dividends to be a table with a column 'underlying'")
    return found
