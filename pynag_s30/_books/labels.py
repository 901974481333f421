"""Reading `underlying`, the label by which each row finds its stock's dividends."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import warn
from .._foreign import is_from
from .._numbers import Origin, is_missing
from .choices import as_spellings


def as_labels(given: Any) -> tuple[list[Any], tuple[int, ...]]:
    """The labels as a flat list of Python's own values, and their shape."""
    if is_from(given, "polars", "Series"):
        return given.to_list(), (len(given),)
    labels = as_spellings(given)
    return labels.ravel().tolist(), labels.shape  # a masked element becomes None


def as_key(label: Any) -> Any:
    """What a label is compared by, or None if it is missing."""
    if is_missing(label):
        return None
    label = label.item() if isinstance(label, np.generic) else label
    return label.decode("latin-1") if isinstance(label, bytes) else label


class Stocks:
    """Turns labels into the offsets of their schedules, in the table that the core reads."""

    def __init__(self, labels: Sequence[Any], offsets: Sequence[int]) -> None:
        """The last offset is that of an empty schedule, for a stock that is not listed."""
        self.offsets: Mapping[Any, int] = dict(zip(labels, offsets, strict=False))
        self.unlisted = offsets[-1]

    def as_offsets(self, given: Any, origin: Origin) -> NDArray[np.float64]:
        labels, shape = as_labels(given)
        keys = {label: as_key(label) for label in dict.fromkeys(labels)}
        known = [key for key in keys.values() if key is not None]
        if known and self.offsets.keys().isdisjoint(known):
            self._warn_of_no_match(known[0], " of a partition" if origin else "")
        offsets = {
            label: np.nan if key is None else self.offsets.get(key, self.unlisted)
            for label, key in keys.items()
        }
        return np.array([offsets[label] for label in labels], float).reshape(shape)

    def _warn_of_no_match(self, example: Any, part: str) -> None:
        listed = f"has labels such as {next(iter(self.offsets))!r}" if self.offsets else "is empty"
        message = (
            f"no row{part} gets a dividend: underlying has labels such as {example!r}, and "
            f"cash_dividends {listed}. If that is right, list these stocks with an amount of 0"
        )
        warn(UserWarning(message))
