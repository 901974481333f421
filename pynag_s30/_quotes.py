"""Where pickles written by version 1.0.0 look for the result of implying volatilities."""

from ._results import ImpliedVols

__all__ = ["ImpliedVols"]
