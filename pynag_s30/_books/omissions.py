"""What follows from the arguments that a call leaves out: a refusal, a model, and stand-ins."""

from functools import cache
from operator import is_not
from typing import Any

from .._catalogue.books import FLAGS, WITH_A_FORWARD, Book
from .._catalogue.schema import Model


class _Omitted:
    """None will not do as a default, because it is a missing value."""

    def __repr__(self) -> str:
        return "<omitted>"


OMITTED: Any = _Omitted()

# Each is an object of its own, to tell the default from a caller's equal value.
ZERO = float("0")
SPOT_DELTA = "SPOT".lower()

# The default of any other argument that matters here is None.
_DEFAULTS: dict[str, Any] = {"spot": OMITTED, "forward": OMITTED, "convention": SPOT_DELTA}
_DEFAULTS |= dict.fromkeys(("dividend", "fixed_share", "average_so_far"), ZERO)


class Omissions:
    def __init__(self, book: Book) -> None:
        self.book = book
        in_misuses = (name for each in book.misuses for name in (*each.given, *each.omitted))
        switches = [book.switch] if book.switched else []
        flagged = (name for name in FLAGS.values() if name in book.arguments)
        names = dict.fromkeys((*in_misuses, *switches, *flagged))
        self.watched = tuple(names)
        self.defaults = tuple(map(_DEFAULTS.get, names))
        self.settle = cache(self._settle)

    def fill_in(self, given: dict[str, Any]) -> Model:
        """Completes the inputs of the model that these arguments call for."""
        are_given = tuple(map(is_not, map(given.get, self.watched), self.defaults))
        model, stand_ins = self.settle(are_given)
        given |= stand_ins
        if given["on_forward"]:
            given |= {name: given[source] for name, source in WITH_A_FORWARD.items()}
        return model

    def _settle(self, are_given: tuple[bool, ...]) -> tuple[Model, dict[str, float]]:
        book = self.book
        given = {name for name, is_given in zip(self.watched, are_given, strict=True) if is_given}
        for misuse in book.misuses:
            if given.issuperset(misuse.given) and given.isdisjoint(misuse.omitted):
                raise TypeError(misuse.text)

        model = book.switched if book.switched and book.switch in given else book.model
        omitted = set(self.watched) - given - _DEFAULTS.keys()  # those hold their values already
        defaults = {name: value for name, value in book.defaults.items() if name in omitted}
        wanted = {"on_forward", *model.inputs}
        flags = {flag: int(name in given) for flag, name in FLAGS.items() if flag in wanted}
        return model, {**defaults, **flags, **model.fixed_in_books}
