"""What a book may give in its output `status`, in every language."""

from enum import IntEnum


class ImpliedVolStatus(IntEnum):
    """What became of a quote. Unless it was solved, its volatility is NaN.

    Attributes
    ----------
    SOLVED
        The volatility reproduces the price.
    BELOW_INTRINSIC
        The price is under that at zero volatility.
    ABOVE_UPPER_BOUND
        The price is at or over that at infinite volatility.
    MISSING
        An input is missing.
    INVALID_INPUT
        An input is impossible, or the expiry is 0.
    UNDETERMINED
        A range of values gives the quotes, as when one is 0 or at its intrinsic value.
    """

    __module__ = "pynag_s30"  # pickles name the public path

    SOLVED = 0
    BELOW_INTRINSIC = 1
    ABOVE_UPPER_BOUND = 2
    MISSING = 3
    INVALID_INPUT = 4
    UNDETERMINED = 5


STATUSES = {each.name.lower(): each.value for each in ImpliedVolStatus}
