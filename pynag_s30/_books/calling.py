"""The way from a book function to the core."""

import datetime
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from .. import _core
from .._catalogue.books import BOOKS, STOCKS_COLUMN, Book
from .._catalogue.schema import Model
from .containers import run_on_containers
from .dates import as_today
from .dividends import FEW_DATES, as_schedules
from .fixings import as_fixing_times
from .jobs import Job
from .omissions import Omissions
from .outputs import as_tuple, choose_outputs
from .plans import Plan


class _Table(NamedTuple):
    """A call's cash dividends or fixing times, in the form that Job takes."""

    schedule: tuple[Any, ...] = ()
    labels: tuple[Any, ...] | None = None
    first_expiries: tuple[Any, ...] | None = None


_NO_TABLE = _Table()


class Pricer:
    """Prices one book. Plain scalars and arrays go straight to C. Others are converted first."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.omissions = Omissions(book)
        self.in_order = {model: itemgetter(*model.columns) for model in book.models}
        self.job = lru_cache(maxsize=64)(self._job)
        self.plain_plan = lru_cache(maxsize=64)(self._plain_plan)

    def price(self, given: dict[str, Any]) -> dict[str, Any]:
        """`given` is the book function's `locals()`, so each input is found by its name."""
        today = None if given["today"] is None else as_today(given["today"])
        table = _read_table(given, today)
        model = self.omissions.fill_in(given)

        outputs = given.get("outputs")
        if outputs is not None:
            outputs = as_tuple(outputs)
        # The job of a large table is not kept. Nor is that of a zoned today: one instant is equal
        # to itself in another zone, where it may not be the same day.
        is_small = table.labels is None and len(table.schedule) <= 2 * FEW_DATES
        is_kept = is_small and not getattr(today, "tzinfo", None)
        make_job = self.job if is_kept else self._job
        invalid = given.get("invalid", "nan")
        job = make_job(model, outputs, invalid, given["on_forward"], table, today)

        inputs = self.in_order[model](given)
        results = None if job.stocks else _core.run_book(job.plan, inputs)
        if isinstance(results, dict):
            return results
        named = dict(zip(job.names, inputs, strict=True))
        if results is None:
            return run_on_containers(job, named)
        raise job.refusal(named, *results)

    def _plain_plan(self, outputs: tuple[str, ...] | None) -> Plan:
        """For a call that leaves every other setting at its default."""
        return self._job(self.book.model, outputs, "raise", 0, _NO_TABLE, None).plan

    def _job(
        self,
        model: Model,
        outputs: tuple[str, ...] | None,
        invalid: str,
        on_forward: int,
        table: _Table,
        today: datetime.date | None,
    ) -> Job:
        if invalid not in ("raise", "nan"):
            raise ValueError(f"invalid = {invalid!r}; it must be 'raise' or 'nan'")
        renamed = {"spot": "forward"} if on_forward else {}
        names = tuple(renamed.get(name, name) for name in model.columns)
        chosen, raising = choose_outputs(self.book, model, outputs), invalid == "raise"
        schedule, labels, first_expiries = table
        return Job(model.name, names, chosen, raising, schedule, labels, today, first_expiries)


def _read_table(given: dict[str, Any], today: datetime.date | None) -> _Table:
    """What follows from the table is added to `given`."""
    given["last_fixing"] = 0
    if given.get("cash_dividends") is not None:
        schedules, labels, first_expiries = as_schedules(given["cash_dividends"], today)
        given[STOCKS_COLUMN] = labels
        return _Table(schedules[0] if labels is None else schedules, labels, first_expiries)
    if given.get("fixing_times") is not None:
        times = as_fixing_times(given["fixing_times"], today)
        given["last_fixing"] = times[-1] if times else -1
        return _Table(times)
    return _NO_TABLE


PRICERS = {name: Pricer(book) for name, book in BOOKS.items()}
