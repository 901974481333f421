"""`forward=` in place of `spot=` and `dividend=`."""

from typing import Any


class _Omitted:
    """None will not do as a default, because it is a missing value."""

    def __repr__(self) -> str:
        return "<omitted>"


OMITTED: Any = _Omitted()
NO_DIVIDEND = float("0")  # an object of its own, to tell the default from a caller's 0


def underlying(spot: Any, dividend: Any, forward: Any, rate: Any) -> tuple[Any, Any, int]:
    """The spot and dividend that the kernels take, and 1 if they stand for a forward."""
    if forward is OMITTED:
        if spot is OMITTED:
            raise TypeError("give spot, or forward for an option on a future")
        return spot, dividend, 0
    if spot is not OMITTED or dividend is not NO_DIVIDEND:
        raise TypeError("forward takes the place of spot and dividend; give it without them")
    return forward, rate, 1
