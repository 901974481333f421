"""The public way to a surface."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._books.calling import Dates
from .._books.dates import as_today
from .._docs import public
from .fitting import Fitter, Tables
from .quotes import read_dividends, read_quotes
from .records import Quotes, joined, starts_of, taken
from .surface import Surface

# A batch takes about a quarter of a second. Python looks for Ctrl-C between its steps.
_QUOTES_A_BATCH = 2**14

_NO_QUOTE = "it has no quote that is unexpired and not crossed, with an ask, a spot and a rate"
_FORMS = {"bid", "ask"}, {"price"}, {"vol"}


@public
def fit_surface(
    kind: ArrayLike | None = None,
    *,
    bid: ArrayLike | None = None,
    ask: ArrayLike | None = None,
    price: ArrayLike | None = None,
    vol: ArrayLike | None = None,
    strike: ArrayLike,
    expiry: ArrayLike | Dates,
    spot: ArrayLike,
    rate: ArrayLike,
    exercise: Literal["american", "european"] | None = None,
    forward: ArrayLike | None = None,
    cash_dividends: Any = None,
    underlying: Any = None,
    today: Any = None,
    progress: bool = False,
) -> Surface:
    """Forwards and a volatility surface with no arbitrage, from raw quotes, one a row.

    Crossed, missing, zero and expired quotes are ordinary input. Every column broadcasts, and may
    be in any container that a book takes, but not lazy.

    Parameters
    ----------
    kind
        'call' or 'put', as in `vanilla`.
    bid, ask, price, vol
        Give `bid` and `ask`, or `price`. Or give Black's `vol` and `forward`, with no `kind` or
        `exercise`.
    strike, expiry, cash_dividends, today
        As in `vanilla`.
    spot
        The surface takes the spot that the quotes imply, if that is within 2% of this.
    rate
        The zero rate to each quote's expiry, continuously compounded.
    exercise : {'american', 'european'}
    forward : optional
        That of each quote's expiry. By default the calls and puts imply it.
    underlying : optional
        Each quote's stock.
    progress : bool
        Whether to show a bar over the stocks. It needs tqdm.

    Raises
    ------
    ValueError
        If a value is impossible, or if there is one stock and its quotes give no sound surface.
        Among several, such a stock prices as NaN, and `Surface.table` gives the reason.

    Examples
    --------
    >>> quotes = {"strike": [1.05, 1.1, 1.15], "vol": [0.095, 0.085, 0.088], "forward": 1.11}
    >>> surface = fit_surface(**quotes, expiry=0.5, spot=1.1, rate=0.04)
    >>> round(surface.at(strike=1.1, expiry=0.5)["vol"], 3)
    0.085
    """
    columns: dict[str, Any] = {"kind": kind, "bid": bid, "ask": ask, "price": price, "vol": vol}
    columns |= {"forward": forward, "underlying": underlying}
    given = {name: each for name, each in columns.items() if each is not None}
    is_american = _check_arguments({*given}, exercise, cash_dividends)
    today = None if today is None else as_today(today)
    given |= {"strike": strike, "expiry": expiry, "spot": spot, "rate": rate}
    quotes, labels = read_quotes(given, today)
    stocks = 1 if labels is None else max(len(labels), 1)

    fitter = Fitter(read_dividends(cash_dividends, today, labels), is_american, vol is not None)
    fitter.reasons |= dict.fromkeys(np.setdiff1d(range(stocks), quotes.stock).tolist(), _NO_QUOTE)
    batches = _with_a_bar(_batches(quotes), stocks) if progress else _batches(quotes)
    parts: Any = zip(*map(fitter.fit, batches), strict=True)
    tables = Tables._make(taken(each, fitter.are_sound(each.stock)) for each in map(joined, parts))
    if stocks == 1 and fitter.reasons:
        raise ValueError(f"this stock has no surface, since {fitter.reasons[0]}")
    return Surface(tables, fitter.dividends, labels, fitter.reasons, today)


def _check_arguments(given: set[str], exercise: Any, cash_dividends: Any) -> bool:
    """Gives whether the exercise is American."""
    if given & set().union(*_FORMS) not in _FORMS:
        raise TypeError("give bid and ask, or price, or vol")
    if "forward" in given and cash_dividends is not None:
        raise TypeError("a forward already allows for dividends; give it or cash_dividends")
    if "vol" in given:
        if "forward" not in given or "kind" in given or exercise is not None:
            raise TypeError("vol is Black's; give forward with it, and no kind or exercise")
        return False
    if "kind" not in given or not isinstance(exercise, str):
        raise TypeError(
            "give each quote's kind, and exercise='american' or 'european' for them all"
        )
    style = exercise.strip().lower()
    if style not in ("american", "european"):
        raise ValueError(f"exercise = {exercise!r}; it must be 'american' or 'european'")
    return style == "american"


def _batches(quotes: Quotes) -> Iterator[Quotes]:
    """Each has whole stocks. There is at least one, which may be empty."""
    starts = starts_of(quotes.stock)[:-1]
    cuts = starts[starts_of(starts // _QUOTES_A_BATCH)[1:-1]].tolist()
    for first, end in zip([0, *cuts], [*cuts, None], strict=True):
        yield taken(quotes, slice(first, end))


def _with_a_bar(batches: Iterator[Quotes], stocks: int) -> Iterator[Quotes]:
    with import_module("tqdm.auto").tqdm(total=stocks, unit="stock") as bar:
        for batch in batches:
            yield batch
            bar.update(int(batch.stock.max(initial=0)) + 1 - bar.n)
        bar.update(stocks - bar.n)
