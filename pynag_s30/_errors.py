"""IFAIL as an exception."""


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
