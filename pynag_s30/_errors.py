"""IFAIL as an exception or a warning."""

import inspect
import warnings
from pathlib import Path


class NagValueError(ValueError):
    """An argument broke a constraint of a NAG routine.

    Attributes
    ----------
    errno : int
        The Fortran routine's IFAIL.
    msg : str
        The value, its index from 0 if it has one, and the constraint.
    argument : str
        The name of the Python argument.
    """

    __module__ = "pynag_s30"

    def __init__(self, errno: int, msg: str, argument: str) -> None:
        super().__init__(errno, msg, argument)
        self.errno = errno
        self.msg = msg
        self.argument = argument

    def __str__(self) -> str:
        return f"{self.msg} (IFAIL = {self.errno})"


class NagAlgorithmicWarning(UserWarning):
    """The results were computed, but some may be less accurate than promised, or are NaN.

    Attributes
    ----------
    errno : int
        The Fortran routine's IFAIL, or 0 from a book.
    msg : str
    """

    __module__ = "pynag_s30"

    def __init__(self, errno: int, msg: str) -> None:
        super().__init__(errno, msg)
        self.errno = errno
        self.msg = msg

    def __str__(self) -> str:
        return f"{self.msg} (IFAIL = {self.errno})" if self.errno else self.msg


def warn_of_misses(function: str, ifail: int, count: int, method: str = "integral") -> None:
    message = f"{function}: the {method} missed its tolerance for {count} option(s)"
    warn(NagAlgorithmicWarning(ifail, f"{message}, whose results may be inaccurate"))


def warn(warning: Warning) -> None:
    """Blames the nearest caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(str(Path(__file__).parent)):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
