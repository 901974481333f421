"""The f2py extension; fortran/python/_core.pyf has the full signatures."""

from collections.abc import Callable

s30aaf: Callable[..., int]
s30abf: Callable[..., int]
s30acf: Callable[..., int]
s30caf: Callable[..., int]
s30cbf: Callable[..., int]
s30ccf: Callable[..., int]
s30cdf: Callable[..., int]
price_book: Callable[..., tuple[int, int]]
imply_book: Callable[..., None]
explain_grid: Callable[..., tuple[int, bytes, int, float, bytes]]

def explain_quotes(mode: int) -> tuple[int, bytes]: ...
def explain_book(input: int) -> bytes: ...
def get_settings() -> tuple[int, int]: ...
def s30_cgroup_bytes(root: str) -> int: ...
def set_threads(threads: int) -> None: ...
def price_one(
    payoff: int,
    wanted: int,
    blank: dict[str, None],
    names: tuple[str, ...],
    side: int,
    inputs: tuple[object, ...],
    /,
) -> dict[str, float] | None: ...
def imply_one(side: int, inputs: tuple[object, ...], /) -> tuple[float, int] | None: ...
def inspect_out(
    m: int, n: int, count: int, objects: tuple[object, ...], /
) -> tuple[str, int, int] | None: ...
