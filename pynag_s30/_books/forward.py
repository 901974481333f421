"""`forward=` in place of `spot=` and `dividend=`."""

from typing import Any


class _Omitted:
    """None will not do as a default, because it is a missing value."""

    def __repr__(self) -> str:
        return "<omitted>"


OMITTED: Any = _Omitted()
NO_DIVIDEND = float("0")  # an object of its own, to tell the default from a caller's 0


def put_forward_in_place_of_spot(given: dict[str, Any]) -> int:
    """Gives 1 if there is a forward. The kernels take it as a spot whose yield is the rate."""
    if given.get("forward", OMITTED) is OMITTED:
        if given["spot"] is OMITTED:
            raise TypeError("give spot, or forward for an option on a future")
        return 0
    if given["spot"] is not OMITTED or given["dividend"] is not NO_DIVIDEND:
        raise TypeError("forward takes the place of spot and dividend; give it without them")
    given["spot"], given["dividend"] = given["forward"], given["rate"]
    return 1
