"""A surface's spots, rates, yields and cash dividends, and calling the books on them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._books.outputs import dtypes_of
from .._books.plans import Plan, plan_for
from .._books.running import last_axis_for
from .._catalogue.books import TABLES
from .._catalogue.index import BOOKS
from .records import Curves, Places, Reals, following, interpolated, keys_of

Results = dict[str, NDArray[Any]]
PRICE = ("price",)

# An expiry of 0 takes the rates of this time.
_A_MOMENT = 1e-12


@cache
def _plan(book: str, outputs: tuple[str, ...]) -> Plan:
    return plan_for(BOOKS[book], dtypes_of(outputs), raising=False, tables={})


def run(
    book: str,
    outputs: Sequence[str],
    tables: Mapping[str, Reals] | None = None,
    smile: Reals | None = None,
    /,
    **columns: Any,
) -> Results:
    """A book on vectors and scalars of numbers or codes. What it refuses is NaN."""
    places = {BOOKS[book].arrays.index(name): each for name, each in (tables or {}).items()}
    plan = _plan(book, tuple(outputs))._replace(tables=places, smile=smile)
    ready = {
        name: np.ascontiguousarray(each, np.int8 if name in BOOKS[book].choices else float)
        for name, each in columns.items()
    }
    shape = np.broadcast_shapes(*(each.shape for each in ready.values()))
    shape += last_axis_for((tables or {}).get("spot_shifts"))
    results = _core.allocate(len(outputs), plan.status, shape)
    _core.run_rows(plan, ready, results, 0)
    return dict(zip(outputs, results, strict=True))


def as_table(shifts: Reals | None) -> dict[str, Reals]:
    return {} if shifts is None else {"spot_shifts": shifts}


def at_each(shifts: Reals | None, find: Callable[[float], Results]) -> Results:
    """With a last axis for any shifts of the spot."""
    if shifts is None:
        return find(0)
    found = [find(shift) for shift in shifts]
    return {name: np.stack([each[name] for each in found], axis=-1) for name in found[0]}


def out_of_the_money(moneyness: Reals) -> NDArray[np.int8]:
    return np.where(moneyness < 1, np.int8(-1), np.int8(1))


def black(book: str, outputs: Sequence[str], moneyness: Reals, time: Any, **given: Any) -> Results:
    """For the option that is out of the money: undiscounted, and in units of the forward."""
    kind = out_of_the_money(moneyness)
    return run(book, outputs, kind=kind, spot=1, strike=moneyness, expiry=time, rate=0, **given)


@dataclass(frozen=True, eq=False)
class Market:
    """`dividends` are rows as `Dividends` has them, but with the surface's own stocks."""

    curves: Curves
    dividends: Reals

    @property
    def cash(self) -> dict[str, Reals]:
        """The dividends, as `run` takes a table."""
        names = TABLES["cash_dividends"] if len(self.dividends) else ()
        return dict.fromkeys(names, self.dividends)

    def shifted(self, shift: float) -> "Market":
        return Market(self.curves._replace(spot=self.curves.spot * (1 + shift)), self.dividends)

    def flat(self, stock: Places, time: Reals) -> dict[str, Any]:
        """The books' inputs for each stock and time."""
        curves, positive = self.curves, np.maximum(time, _A_MOMENT)
        totals = interpolated(curves, (curves.rate_total, curves.yield_total), stock, positive)
        found = {"spot": curves.spot[following(curves, stock, 0)], "expiry": time}
        found |= {"rate": totals[0] / positive, "dividend": totals[1] / positive}
        return found | ({"underlying": stock} if self.cash else {})

    def forward(self, stock: Places, time: Reals, outputs: Sequence[str] = PRICE) -> Results:
        """The forward as `price`, with any of its Greeks. Also the `rate`.

        A call with no strike and no volatility is worth the discounted forward.
        """
        keys, places = np.unique(keys_of(stock, time), return_inverse=True)
        flat = self.flat(keys.real.astype(np.intp), keys.imag)
        found = run("vanilla", outputs, self.cash, kind=1, strike=1e-30, vol=0, **flat)
        if "theta" in found:
            found["theta"] -= flat["rate"] * found["price"]
            found["rho"] = found["crho"]
        growth = np.exp(flat["rate"] * flat["expiry"])
        return {name: (each * growth)[places] for name, each in found.items()} | {
            "rate": flat["rate"][places]
        }
