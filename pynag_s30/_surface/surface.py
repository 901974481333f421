"""A fitted surface, as its user sees it."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_type_hints

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._books.calling import Dates
from .._books.labels import as_key
from .fitting import Tables
from .market import Market
from .quotes import Labels, check_in_memory
from .records import Reals, bracket
from .smiles import density_of, read, vol_at_the_forward

# Of the pickles. A change to a table, or to the meaning of its numbers, needs a new one.
_VERSION = 1


@dataclass(frozen=True, eq=False, repr=False)
class Surface:
    """Forwards and smiles with no arbitrage, from `fit_surface`. It never changes.

    Pass it to a book as `surface=`. `today` is the date that it was fitted with, or None.
    """

    __module__ = "pynag_s30"

    _tables: Tables
    _dividends: Reals
    _labels: Labels
    _reasons: Mapping[int, str]  # of the stocks that were refused
    today: datetime.date | None
    _stocks: dict[Any, int] = field(init=False, default_factory=dict)  # by their labels' keys

    def __post_init__(self) -> None:
        self._stocks.update({as_key(label): k for k, label in enumerate(self._labels or ())})

    @property
    def _market(self) -> Market:
        return Market(self._tables.curves, self._dividends)

    def table(self) -> dict[str, NDArray[Any]]:
        """Columns for a data frame, with a row for each expiry, or one for a refused stock.

        They are any `underlying`; `expiry` in years; `status`, which is 'ok', 'thin',
        'contradictory', or 'refused:' and why; `quotes` that have a bid; the share of those that
        the surface prices `inside` their spread; the implied `spot`; `forward`; the yield
        `dividend`, on top of any cash; and `vol` at the forward.
        """
        report, refused = self._tables.report, list(self._reasons)
        is_ok = report.status == "ok"
        stock, time = report.stock[is_ok], report.time[is_ok]
        flat = self._market.flat(stock, time)
        fitted = {
            "inside": report.inside[is_ok],
            "spot": flat["spot"],
            "forward": self._market.forward(stock, time)["price"],
            "dividend": flat["dividend"],
            "vol": vol_at_the_forward(self._tables.smiles, stock, time),
        }
        reasons = [f"refused: {each}" for each in self._reasons.values()]
        found = {
            "expiry": np.append(report.time, np.full(len(refused), np.nan)),
            "status": np.array([*report.status.tolist(), *reasons], object),
            "quotes": np.append(report.quotes, np.zeros(len(refused), int)),
        }
        for name, column in fitted.items():
            found[name] = np.full(len(found["status"]), np.nan)
            found[name][np.flatnonzero(is_ok)] = column

        stocks = np.append(report.stock, refused).astype(int)
        if self._labels is not None:
            found = {"underlying": np.fromiter(self._labels, object)[stocks]} | found
        order = np.argsort(stocks, kind="stable")
        return {name: column[order] for name, column in found.items()}

    def at(
        self,
        *,
        strike: ArrayLike,
        expiry: ArrayLike | Dates,
        underlying: Any = None,
        invalid: Literal["raise", "nan"] = "raise",
    ) -> dict[str, Any]:
        """The surface at any strikes and expiries, which broadcast as in a book.

        It gives Black's `vol` on the `forward`; its `skew`, dσ/dK; the `density` of the spot at
        expiry, for a unit of strike; the `rate`; and whether the strike is `beyond_quotes`.
        """
        from .job import SurfaceJob  # which imports this module

        inputs = {"kind": "call", "strike": strike, "expiry": expiry}
        inputs |= {} if underlying is None else {"underlying": underlying}
        check_in_memory(inputs)
        rows = SurfaceJob.checked("vanilla", self, inputs, {"invalid": invalid}).rows_of(inputs)
        stock, time, smiles = rows.stock, rows.terms["expiry"], self._tables.smiles
        forward, rate = self._market.forward(stock, time).values()
        moneyness = rows.terms["strike"] / forward
        smile = read(smiles, stock, time, moneyness)

        earlier, later, share = bracket(smiles, stock, time)
        earlier = np.where(earlier < 0, later, earlier)
        lowest, highest = (
            each[earlier] + share * (each[later] - each[earlier])
            for each in (smiles.lowest, smiles.highest)
        )
        found = {"vol": smile.vol, "skew": smile.skew / forward}
        found |= {"density": density_of(smile, time, moneyness) / forward}
        found |= {"forward": forward, "rate": rate}
        is_beyond = (moneyness < lowest * (1 - 1e-9)) | (moneyness > highest * (1 + 1e-9))
        return rows.spread_out(found | {"beyond_quotes": is_beyond})

    def plot(self, underlying: Any = None) -> Any:
        """A matplotlib figure of one stock's quotes and fit, its misses, densities and forwards."""
        from .plot import draw  # which needs matplotlib

        if underlying is None and len(self._stocks) > 1:
            raise TypeError("this surface has several stocks; say which to plot")
        stock = 0 if underlying is None else self._stocks.get(as_key(underlying))
        if stock is None:
            raise ValueError(f"{underlying!r} is not among the surface's stocks")
        if stock in self._reasons:
            raise ValueError(f"{underlying!r} has no surface, since {self._reasons[stock]}")
        title = "" if self._labels is None else str(self._labels[stock])
        return draw(self._tables, self._market, stock, title)

    def __repr__(self) -> str:
        report, stocks = self._tables.report, max(len(self._stocks), 1)
        is_ok = report.status == "ok"
        quotes = report.quotes[is_ok]
        parts = [f"{stocks - len(self._reasons):,} of {stocks:,} stocks"] * (stocks > 1)
        parts.append(f"{is_ok.sum():,} of {len(is_ok):,} expiries")
        if quotes.any():
            inside = np.average(report.inside[is_ok], weights=quotes)
            parts.append(f"inside {inside:.1%} of {quotes.sum():,} quotes")
        return f"<Surface{f' on {self.today}' * bool(self.today)}: {', '.join(parts)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        tables = {name: each._asdict() for name, each in self._tables._asdict().items()}
        others = self._dividends, self._labels, dict(self._reasons), self.today
        return restore_surface, (_VERSION, tables, *others)


def restore_surface(version: int, *parts: Any) -> Surface:
    """A pickle names this function, so it must stay here, and go on taking every version."""
    if version != _VERSION:
        raise ValueError(f"this surface has the format {version}; upgrade pynag_s30 to load it")
    tables, *others = parts
    types = get_type_hints(Tables)
    return Surface(Tables._make(types[name](**tables[name]) for name in types), *others)
