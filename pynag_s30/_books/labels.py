"""Reading `underlying`, the label by which each row finds its stock's dividends and curves."""

import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._foreign import is_from
from .._numbers import Origin, is_missing, name_row
from .choices import as_spellings

_IF_IT_PAYS_NOTHING = "list it in cash_dividends with an amount of 0"


def as_labels(given: Any) -> tuple[list[Any], tuple[int, ...]]:
    """The labels as a flat list of Python's own values, and their shape."""
    if is_from(given, "polars", "Series"):
        return given.to_list(), (len(given),)
    labels = as_spellings(given)
    return labels.ravel().tolist(), labels.shape  # a masked element becomes None


def as_key(label: Any) -> Any:
    """What a label is compared by, or None if it is missing or blank.

    Case, padding and the width of letters do not count. A number is its text, since a file's reader
    may give either.
    """
    if is_missing(label):
        return None
    if isinstance(label, bytes):
        label = label.decode("latin-1")
    elif isinstance(label, (Real, Decimal)):
        label = str(label).removesuffix(".0")
    if isinstance(label, str):
        return unicodedata.normalize("NFKC", label).strip().casefold() or None
    return label


def number_the_stocks(column: Any) -> tuple[tuple[Any, ...], NDArray[np.float64]]:
    """A label for each of a table's stocks, and each row's place among them, or else NaN."""
    labels = as_labels(column)[0]
    keys = {label: as_key(label) for label in dict.fromkeys(labels)}
    stocks = {key: label for label, key in keys.items() if key is not None}
    places = {key: place for place, key in enumerate(stocks)}
    return tuple(stocks.values()), np.array([places.get(keys[each], np.nan) for each in labels])


def _without_punctuation(key: Any) -> Any:
    """Or the zeros that a number loses, as Hong Kong's 0700 does."""
    if not isinstance(key, str):
        return key
    return "".join(filter(str.isalnum, key.removesuffix(".0"))).lstrip("0")


class Stocks:
    """Turns labels into the numbers by which the tables know their stocks.

    Those of the dividends come first, then one for any stock that no table lists, and then those
    that only the curves list. Either table's labels are None if it has no such column.
    """

    def __init__(self, of_dividends: Sequence[Any] | None, of_curves: Sequence[Any] | None) -> None:
        self.has_dividends = of_dividends is not None
        self.by_label = {label: number for number, label in enumerate(of_dividends or ())}
        self.unlisted = len(of_dividends or ())
        self.by_key = {as_key(label): number for number, label in enumerate(of_dividends or ())}
        for number, label in enumerate(of_curves or (), self.unlisted + 1):
            self.by_key.setdefault(as_key(label), number)

    def as_numbers(self, given: Any, origin: Origin) -> NDArray[np.float64]:
        labels, shape = as_labels(given)
        numbers = {label: self.number_of(label) for label in dict.fromkeys(labels)}
        unlisted = [label for label, number in numbers.items() if number >= self.unlisted]
        if unlisted and self.has_dividends:
            self._refuse_near_misses(unlisted, labels, shape, origin)
            if not any(number < self.unlisted for number in numbers.values()):
                raise self._no_match(unlisted[0], " of a partition" if origin else "")
        return np.array([numbers[label] for label in labels], float).reshape(shape)

    def number_of(self, label: Any) -> float:
        # A stored job may list two labels that have one key, so the label itself is tried first.
        key = as_key(label)
        if key is None:
            return np.nan
        return self.by_label.get(label, self.by_key.get(key, self.unlisted))

    def _refuse_near_misses(
        self, unlisted: list[Any], labels: list[Any], shape: tuple[int, ...], origin: Origin
    ) -> None:
        listed = {_without_punctuation(as_key(label)): label for label in self.by_label}
        for label in unlisted:
            near = listed.get(_without_punctuation(as_key(label)))
            if near is not None:
                position = next(row for row, each in enumerate(labels) if each is label)
                raise ValueError(
                    f"underlying = {label!r}{name_row(position, shape, origin)} is not in "
                    f"cash_dividends, but {near!r} is; spell them alike, or if it is another "
                    f"stock, {_IF_IT_PAYS_NOTHING}"
                )

    def _no_match(self, example: Any, part: str) -> ValueError:
        listed = (
            f"has labels such as {next(iter(self.by_label))!r}" if self.by_label else "is empty"
        )
        return ValueError(
            f"no row{part} gets a dividend: underlying has labels such as {example!r}, and "
            f"cash_dividends {listed}. If such a stock pays nothing, {_IF_IT_PAYS_NOTHING}"
        )
