"""The way from a book function to the core."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from .. import _core
from .._catalogue.schema import Model
from .containers import run_on_containers
from .jobs import Job


class Book:
    """Prices one model. Plain columns go straight in; any others are converted, and then do."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.job = lru_cache(maxsize=64)(self._job)

    def price(
        self,
        inputs: tuple[object, ...],
        outputs: Iterable[str] | None,
        invalid: str,
        on_forward: int = 0,
        schedule: tuple[float, ...] = (),
    ) -> dict[str, Any]:
        """The inputs are in the order of the model's description."""
        if outputs is not None:
            outputs = (outputs,) if isinstance(outputs, str) else tuple(outputs)
        job = self.job(outputs, invalid, on_forward, schedule)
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
        known = tuple(name for name in self.model.outputs if name not in self.model.not_in_books)
        if invalid not in ("raise", "nan"):
            raise ValueError(f"invalid = {invalid!r}; it must be 'raise' or 'nan'")
        if outputs is not None and not (outputs and set(outputs) <= set(known)):
            raise ValueError(
                f"outputs = {list(outputs)!r}; choose one or more of {', '.join(known)}"
            )
        renamed = {"spot": "forward"} if on_forward else {}
        names = tuple(renamed.get(name, name) for name in self.model.columns)
        return Job(self.model.name, names, outputs or known, invalid == "raise", schedule)
