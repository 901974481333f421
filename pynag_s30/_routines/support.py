"""The two special functions that NAG's Python callers use beside the pricers."""

from .. import _core, _docs
from .._numbers import as_numeric


@_docs.public
def cdf_normal(x: float) -> float:
    """The standard Normal distribution function at one number: S15ABF.

    Examples
    --------
    >>> round(cdf_normal(1), 4)
    0.8413
    """
    return _core.s15abf(_as_one_number(x))


@_docs.public
def erfc_real(x: float) -> float:
    """The complementary error function at one number: S15ADF.

    Examples
    --------
    >>> round(erfc_real(1), 4)
    0.1573
    """
    return _core.s15adf(_as_one_number(x))


def _as_one_number(x: object) -> float:
    """f2py alone would take the first element of an array."""
    if isinstance(x, float):
        return x
    array = as_numeric("x", x)
    if array.size != 1:
        raise ValueError(f"x must be one number, but has shape {array.shape}")
    return float(array.item())
