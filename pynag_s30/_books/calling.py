"""The way from a book's function to the core, and all that a product's file needs for it."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

from numpy.typing import ArrayLike

from .. import _docs
from .._catalogue.books import Book
from .._core import run_book
from .arrays import read_tables
from .containers import run_on_containers
from .dates import as_today
from .outputs import as_tuple
from .plans import Plan, plan_for
from .running import Job

__all__ = ["OMITTED", "ZERO", "ArrayLike", "Dates", "Pricer"]

Dates = datetime.date | Sequence[datetime.date]
_Function = TypeVar("_Function", bound=Callable[..., dict[str, Any]])


class _Omitted:
    def __repr__(self) -> str:
        return "<omitted>"


# Defaults for where None will not do, because it is a missing value. Each is an object of its own,
# to tell it from a caller's equal value.
OMITTED: Any = _Omitted()
ZERO = float("0")


def is_raising(given: Mapping[str, Any]) -> bool:
    invalid = given.get("invalid", "raise")
    if invalid not in ("raise", "nan"):
        raise ValueError(f"invalid = {invalid!r}; it must be 'raise' or 'nan'")
    return bool(invalid == "raise")


class Pricer:
    """Prices one book. Plain scalars and arrays go straight to C. Others are converted first."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.kept_job = lru_cache(maxsize=64)(
            lambda names, outputs, raising, today, **tables: Job(
                book, names, outputs, raising, today, tables
            )
        )

    def function(self, declared: _Function) -> _Function:
        """Makes the public function. The declared one runs only if an argument is not plain."""
        defaults = declared.__kwdefaults__ or {}
        self.defaults = {name: defaults.get(name, OMITTED) for name in self.book.row_arguments}
        plan_of = lru_cache(maxsize=64)(self._plain_plan)
        plan_of_all = plan_of(self.book.model.default_outputs)

        @wraps(declared)
        def priced(*kind: Any, **named: Any) -> dict[str, Any]:
            plan: Plan | None = plan_of_all
            if "outputs" in named and (wanted := named["outputs"]) is not None:
                named["outputs"] = wanted = as_tuple(wanted)
                plan = plan_of(wanted)
            results = None if plan is None else run_book(plan, kind, named)
            if type(results) is dict:
                return results
            if type(results) is not tuple:
                return declared(*kind, **named)
            job, inputs = self._job_for(dict(zip(["kind"], kind, strict=False)) | named)
            raise job.refusal(inputs, *results)

        return _docs.book(self.book, cast(_Function, priced))

    def price(self, given: dict[str, Any]) -> dict[str, Any]:
        """`given` is the declared function's `locals()`."""
        if given.get("surface") is not None:
            from .._surface.job import SurfaceJob  # which imports the books

            inputs = self._columns_of(given)
            on_it = SurfaceJob.checked(self.book.name, given["surface"], inputs, given)
            return run_on_containers(on_it, inputs)
        job, inputs = self._job_for(given)
        is_plain = not job.stocks and job.shifts is None
        results = run_book(job.plan, (), inputs) if is_plain else None
        if isinstance(results, tuple):
            raise job.refusal(inputs, *results)
        return results or run_on_containers(job, inputs)

    def _plain_plan(self, outputs: tuple[str, ...]) -> Plan | None:
        """None if the outputs are wrong. What to say of that depends on the other arguments."""
        if not outputs or not set(outputs) <= set(self.book.model.book_outputs):
            return None
        return plan_for(self.book, dict.fromkeys(outputs), raising=True, tables={})

    def _columns_of(self, given: dict[str, Any]) -> dict[str, Any]:
        return {
            name: given[name]
            for name, default in self.defaults.items()
            if given.get(name, default) is not default
        }

    def _job_for(self, given: dict[str, Any]) -> tuple[Job, dict[str, Any]]:
        raising, inputs = is_raising(given), self._columns_of(given)
        today = None if given.get("today") is None else as_today(given["today"])
        tables = read_tables(self.book, given, today)
        recipe = tuple(inputs), given.get("outputs"), raising, today

        # The job of a large table is not kept. Nor is that of a zoned today: one instant is equal
        # to itself in another zone, where it may not be the same day.
        are_few = all(getattr(each, "are_few", False) for each in tables.values())
        if are_few and not getattr(today, "tzinfo", None):
            return self.kept_job(*recipe, **tables), inputs
        return Job(self.book, *recipe, tables), inputs
