"""`out=` is refilled in place, or refused."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import ROUTINES, assert_same_bits, grid, resized, stacked


@pytest.mark.parametrize("routine", ROUTINES)
@pytest.mark.parametrize("m", [3, 10_000])
@pytest.mark.slow_under_emulation
def test_an_earlier_result_is_refilled(routine, m):
    changes = resized(routine, m, 2)
    out = grid(routine, **changes)
    changes |= {"s": 99.0, "fwd": 99.0}
    assert grid(routine, out=out, **changes) is out
    assert_same_bits(np.ravel(out), stacked(routine, **changes).ravel())


def test_adjacent_views_of_one_buffer_are_fine():
    buffer = np.empty((3, 2, 13), order="F")
    result = grid("s30abf", out=tuple(np.moveaxis(buffer, 2, 0)))
    assert np.shares_memory(result.vomma, buffer)
    assert_same_bits(np.moveaxis(buffer, 2, 0), stacked("s30abf"))


@pytest.mark.parametrize(
    ("array", "error", "words"),
    [
        (np.zeros((2, 3), order="F"), ValueError, "has shape"),
        (np.zeros(6), ValueError, "has shape"),
        (np.zeros((3, 2)), ValueError, "column-major"),
        (np.zeros((6, 2), order="F")[::2], ValueError, "contiguous"),
        (np.ndarray((3, 2), float, bytearray(49), offset=1, order="F"), ValueError, "aligned"),
        (np.zeros((3, 2), np.float32, order="F"), ValueError, "dtype"),
        (np.zeros((3, 2), ">f8", order="F"), ValueError, "dtype"),
        (np.ndarray((3, 2), float, bytes(48), order="F"), ValueError, "read-only"),
        (np.ma.zeros((3, 2), order="F"), TypeError, "plain NumPy array"),
        ([[0.0] * 2] * 3, TypeError, "plain NumPy array"),
    ],
)
def test_an_unsuitable_array_is_refused(array, error, words):
    with pytest.raises(error, match=f"^out .*{words}"):
        grid("s30aaf", out=array)
    out = grid("s30abf")
    with pytest.raises(error, match=rf"^out\.vomma .*{words}"):
        grid("s30abf", s=91.0, out=out._replace(vomma=array))
    assert_same_bits(out, stacked("s30abf"))


def test_the_wrong_kind_of_result_is_refused():
    with pytest.raises(TypeError, match="13 arrays"):
        grid("s30abf", out=grid("s30aaf"))
    with pytest.raises(TypeError, match="plain NumPy array"):
        grid("s30aaf", out=grid("s30abf"))


def test_overlap_with_itself():
    out, flat = grid("s30abf"), np.zeros(11)
    first, second = (piece.reshape((3, 2), order="F") for piece in (flat[:6], flat[5:]))
    for delta, rho in ((out.delta, out.delta), (second, first)):
        with pytest.raises(ValueError, match=r"out\.delta overlaps out\.rho"):
            grid("s30abf", out=out._replace(delta=delta, rho=rho))


@pytest.mark.parametrize(
    ("name", "part"),
    [("x", np.s_[:, 1]), ("x", np.s_[::-1, 0]), ("t", np.s_[2, :]), ("s", np.s_[2, 1, ...])],
)
def test_overlap_with_an_input(name, part):
    out = grid("s30abf")
    with pytest.raises(ValueError, match=rf"out\.vega overlaps the input {name}"):
        grid("s30abf", out=out, **{name: out.vega[part]})


@pytest.mark.parametrize("wrap", [xr.DataArray, partial(pd.Series, copy=False), memoryview])
@pytest.mark.parametrize(("name", "rows"), [("x", 3), ("s", 1)])
def test_overlap_with_a_wrapped_input(wrap, name, rows):
    out = grid("s30abf")
    with pytest.raises(ValueError, match=rf"out\.vega overlaps the input {name}"):
        grid("s30abf", out=out, **{name: wrap(out.vega[:rows, 1])})
    assert_same_bits(out, stacked("s30abf"))
    assert grid("s30abf", out=out, **{name: wrap(out.vega[:rows, 1].copy())}) is out
