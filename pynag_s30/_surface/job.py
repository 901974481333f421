"""A call of a book with `surface=`."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._books.arrays import read_tables
from .._books.calling import is_raising
from .._books.dates import as_today
from .._books.labels import as_key, as_labels
from .._books.outputs import dtypes_of
from .._books.rows import common_shape
from .._books.running import OR_NAN, Job, describe, find_entry, last_axis_for
from .._catalogue.index import BOOKS
from .._numbers import Origin, name_row
from .local import price_on_local_vols
from .market import PRICE, Results
from .pricing import BENDS, FIRST_SEVEN, price_american, price_european
from .records import SAME_TIME, Flags, Places, following
from .surface import Surface

_REPLACED = ("spot", "forward", "vol", "skew", "rate", "dividend", "cash_dividends", "curves")

# The book itself judges each contract, on a market in which a price takes no time.
_ANY_MARKET = {"spot": np.pi, "vol": 0.0, "rate": 0.0}
_UNKNOWN = -1


@dataclass(frozen=True)
class Rows:
    """Those that can be priced, flattened."""

    shape: tuple[int, ...]
    places: Places
    stock: Places
    terms: dict[str, Any]

    def spread_out(self, results: Mapping[str, NDArray[Any]]) -> dict[str, Any]:
        """In the inputs' shape, with any last axis. Any other row is NaN, or false."""
        found = {}
        for name, column in results.items():
            last_axis, blank = column.shape[1:], False if column.dtype == bool else np.nan
            whole = np.full(self.shape + last_axis, blank)
            whole.reshape(math.prod(self.shape), *last_axis)[self.places] = column
            found[name] = whole if whole.ndim else whole.item()
        return found


class SurfaceJob:
    """A pickled lazy result names this class. `names` are those of the contract's own columns."""

    def __init__(
        self,
        book: str,
        surface: Surface,
        names: tuple[str, ...],
        outputs: tuple[str, ...],
        raising: bool,
        today: datetime.date | None,
        tables: Mapping[str, Any],
    ) -> None:
        self.book, self.surface, self.names, self.dtypes = book, surface, names, dtypes_of(outputs)
        self.raising, self.today, self.tables = raising, today, tables
        self.shifts = tables.get("spot_shifts")
        self.lists = {name: each for name, each in tables.items() if name != "spot_shifts"}
        judge_for = partial(Job, BOOKS[book], (*names, *_ANY_MARKET), PRICE, raising, today)
        self.judge = judge_for(self.lists)
        if self.shifts is not None:
            judge_for(tables)  # which refuses an impossible shift

    @classmethod
    def checked(
        cls, book: str, surface: Any, inputs: Mapping[str, Any], given: Mapping[str, Any]
    ) -> "SurfaceJob":
        """`inputs` are the columns that the caller gave, and `given` holds the other arguments."""
        if not isinstance(surface, Surface):
            raise TypeError(
                f"surface must come from fit_surface, and is a {type(surface).__name__}"
            )
        for name in _REPLACED:
            if name in inputs or (name in BOOKS[book].tables and given.get(name) is not None):
                raise TypeError(f"surface takes the place of {name}; give one or the other")
        if "underlying" in inputs and surface._labels is None:
            raise TypeError("this surface was fitted with no underlying, so give none")
        if "underlying" not in inputs and len(surface._stocks) > 1:
            raise TypeError(
                "this surface has several stocks, so give underlying=, each row's label"
            )

        today = surface.today if given.get("today") is None else as_today(given["today"])
        if surface.today is not None and today != surface.today:
            raise ValueError(f"today = {today}, but the surface was fitted on {surface.today}")
        outputs = FIRST_SEVEN if given.get("outputs") is None else given["outputs"]
        if not outputs or not set(outputs) <= {*FIRST_SEVEN, *BENDS}:
            choices = ", ".join(FIRST_SEVEN + BENDS)
            raise ValueError(f"outputs = {list(outputs)!r}; with surface, choose from {choices}")
        tables = read_tables(BOOKS[book], given, today)
        names = tuple(name for name in inputs if name != "underlying")
        return cls(book, surface, names, outputs, is_raising(given), today, tables)

    def __reduce__(self) -> tuple[Any, ...]:
        return SurfaceJob, self._recipe(tuple(self.dtypes))

    def only(self, output: str) -> "SurfaceJob":
        return SurfaceJob(*self._recipe((output,)))

    def holds_words(self, name: str) -> bool:
        return name == "underlying" or self.judge.holds_words(name)

    def as_numbers(self, name: str, given: Any, origin: Origin = ()) -> NDArray[Any]:
        if name != "underlying":
            return self.judge.as_numbers(name, given, origin)
        labels, shape = as_labels(given)
        stocks = self.surface._stocks | {None: np.nan}
        numbers = {label: stocks.get(as_key(label), _UNKNOWN) for label in dict.fromkeys(labels)}
        return np.array([numbers[label] for label in labels], float).reshape(shape)

    def run(self, inputs: Mapping[str, Any], origin: Origin = ()) -> dict[str, Any]:
        rows = self.rows_of(inputs, origin)
        found = self._price(rows)
        if self.raising and (is_lost := np.isnan(found["price"])).any():
            row, at_shift = find_entry(int(is_lost.argmax()), self.shifts)
            raise ValueError(
                f"the contract{name_row(int(rows.places[row]), rows.shape, origin)} is beyond the "
                f"limits of {self.book} on this surface{at_shift}. {OR_NAN}"
            )
        return rows.spread_out({name: found[name] for name in self.dtypes})

    def rows_of(self, inputs: Mapping[str, Any], origin: Origin = ()) -> Rows:
        columns = {name: self.as_numbers(name, each, origin) for name, each in inputs.items()}
        shape, smiles = common_shape(columns), self.surface._tables.smiles
        market = _ANY_MARKET | {"spot": np.broadcast_to(_ANY_MARKET["spot"], shape)}
        is_sound = ~np.isnan(self.judge.run({**inputs, **market}, origin)["price"]).ravel()
        flat = {name: np.broadcast_to(each, shape).ravel() for name, each in columns.items()}
        stock = flat.pop("underlying", np.zeros(len(is_sound)))

        def refuse(name: str, is_bad: Flags, need: str) -> None:
            if self.raising and is_bad.any():
                shown = np.array(inputs[name], object) if name == "underlying" else columns[name]
                what = describe(name, shown, int(is_bad.argmax()), shape, origin)
                raise ValueError(f"{what}; it must be {need}. {OR_NAN}")

        refuse("underlying", stock == _UNKNOWN, "one of the surface's stocks")
        is_sound &= np.isin(stock, smiles.stock)
        last = np.full(len(stock), np.inf)
        last[is_sound] = smiles.time[following(smiles, stock[is_sound].astype(np.intp), 1e4)]
        is_late = flat["expiry"] * (1 - SAME_TIME) > last
        if is_late.any():
            need = f"no later than the last fitted expiry, {last[is_late.argmax()]:.6g} years away"
            refuse("expiry", is_late, need)

        places = np.flatnonzero(is_sound & ~is_late)
        terms = {name: each[places].astype(float) for name, each in flat.items()}
        return Rows(shape, places, stock[places].astype(np.intp), terms)

    def _price(self, rows: Rows) -> Results:
        outputs = tuple(dict.fromkeys((*PRICE, *self.dtypes)))
        if 0 in (shape := (len(rows.places), *last_axis_for(self.shifts))):
            return dict.fromkeys(outputs, np.empty(shape))
        on = outputs, self.surface._market, self.surface._tables.smiles, rows.stock, self.shifts
        if self.book == "american":
            return price_american(*on, **rows.terms)
        if "observation_times" in BOOKS[self.book].tables:
            return price_on_local_vols(self.book, *on, self.lists, **rows.terms)
        return price_european(self.book, *on, **rows.terms)

    def _recipe(self, outputs: tuple[str, ...]) -> tuple[Any, ...]:
        return self.book, self.surface, self.names, outputs, self.raising, self.today, self.tables
