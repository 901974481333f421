"""The way from a book function to the core."""

from functools import lru_cache
from operator import itemgetter
from typing import Any

from .. import _core
from .._catalogue.schema import Model
from .containers import run_on_containers
from .dividends import as_schedule
from .forward import put_forward_in_place_of_spot
from .jobs import Job
from .outputs import choose_outputs


class Book:
    """Prices one model. Plain scalars and arrays go straight to C. Others are converted first."""

    def __init__(self, model: Model, with_dividends: Model | None = None) -> None:
        """`with_dividends` is the model for calls that have a schedule, if that is another."""
        self.model = model
        self.with_dividends = with_dividends and Book(with_dividends)
        self.in_order = itemgetter(*model.columns)
        self.job = lru_cache(maxsize=64)(self._job)

    def price(self, given: dict[str, Any]) -> dict[str, Any]:
        """`given` is the book function's `locals()`, so each input is found by its name."""
        if self.with_dividends and given["cash_dividends"] is not None:
            return self.with_dividends.price(given)
        given["underlying"] = 0
        given |= self.model.fixed_in_books
        given["on_forward"] = on_forward = put_forward_in_place_of_spot(given)
        schedule = as_schedule(given.get("cash_dividends"), on_forward)
        outputs = given.get("outputs")
        if outputs is not None:
            outputs = (outputs,) if isinstance(outputs, str) else tuple(outputs)
        job = self.job(outputs, given.get("invalid", "nan"), on_forward, schedule)

        inputs = self.in_order(given)
        results = _core.run_book(job.plan, inputs)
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
        schedule: tuple[float, ...],
    ) -> Job:
        if invalid not in ("raise", "nan"):
            raise ValueError(f"invalid = {invalid!r}; it must be 'raise' or 'nan'")
        renamed = {"spot": "forward"} if on_forward else {}
        names = tuple(renamed.get(name, name) for name in self.model.columns)
        chosen = choose_outputs(self.model, outputs)
        return Job(self.model.name, names, chosen, invalid == "raise", schedule)
