"""Grid inputs as users hold them."""

import datetime
from collections import deque
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import assert_same_bits, grid, stacked

import pynag_s30

CLEAN = np.array([2.0, 4.0, 6.0])


def read_only(array):
    array.flags.writeable = False
    return array


FORMS = {
    "list": [2, 4.0, 6],
    "tuple": (2.0, 4.0, 6.0),
    "range": range(2, 8, 2),
    **{name: CLEAN.astype(name) for name in ("i8", "u1", "f2", "f4", ">f8", ">i4", "longdouble")},
    "strided": np.repeat(CLEAN, 2)[::2],
    "reversed": CLEAN[::-1].copy()[::-1],
    "read-only": read_only(CLEAN.copy()),
    "unaligned": np.frombuffer(b"\0" + CLEAN.tobytes(), offset=1),
    "row": CLEAN[None, :],
    "column": CLEAN[:, None],
    "nothing masked": np.ma.array(CLEAN, mask=False),
    "Decimal": np.array([Decimal(2), Decimal("4.0"), Fraction(6)], dtype=object),
    "pandas": pd.Series(CLEAN, index=[9, 0, 5]),
    "pandas nullable": pd.Series([2, 4, 6], dtype="Int64"),
    "pandas frame": pd.DataFrame({"x": CLEAN}),
    "polars": pl.Series(CLEAN),
    "polars Decimal": pl.Series([Decimal(2), Decimal(4), Decimal(6)]),
}

DATES = [
    np.array(["2027-01-15"], "datetime64[D]"),
    np.timedelta64(30, "D"),
    [0.5, np.timedelta64(30, "D")],
    datetime.timedelta(days=30),
    [datetime.date(2027, 1, 15)],
    pd.Series(pd.to_timedelta([30], unit="D")),
    pd.Series(pd.to_datetime(["2027-01-15"], utc=True)),
    pl.Series([datetime.timedelta(days=30)]),
    pl.Series([datetime.date(2027, 1, 15)]),
]
NOT_REAL = [1 + 0j, [1j], "1.5", ["1.5"], [1.0, "2"], b"1", bytearray(b"1"), True, {1.0}]
NOT_REAL += [np.array([1.0, "2"], dtype=object), pd.Series(["1.5"]), pl.Series(["1.5"])]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["x", "t"])
def test_same_as_clean_float64(name, form):
    got = stacked("s30abf", s=5.0, **{name: FORMS[form]})
    assert_same_bits(got, stacked("s30abf", s=5.0, **{name: CLEAN}))
    assert np.ravel(np.asarray(FORMS[form], float)).tolist() == [2, 4, 6]


@pytest.mark.parametrize("two", [2, np.float32(2), np.int8(2), Decimal(2), np.array(2.0), [2]])
@pytest.mark.parametrize("name", ["x", "s", "k", "t", "sigma", "r", "q"])
def test_scalars(name, two):
    assert_same_bits(stacked("s30cbf", **{name: two}), stacked("s30cbf", **{name: 2.0}))


def test_results_are_column_major_and_named():
    greeks, price = grid("s30abf"), grid("s30aaf", x=np.linspace(1, 200, 9000))
    assert isinstance(greeks, pynag_s30.Greeks)
    assert {(each.shape, each.flags.f_contiguous) for each in greeks} == {((3, 2), True)}
    assert (type(price), price.shape, price.flags.f_contiguous) == (np.ndarray, (9000, 2), True)


@pytest.mark.parametrize("value", DATES)
def test_dates_are_refused_with_the_unit(value):
    with pytest.raises(TypeError, match=r"^t holds dates.*in years"):
        grid("s30abf", t=value)


@pytest.mark.parametrize("value", NOT_REAL)
@pytest.mark.parametrize("name", ["x", "sigma"])
def test_what_is_not_a_real_number_is_refused(name, value):
    with pytest.raises(TypeError, match=f"^{name} must hold real numbers"):
        grid("s30abf", **{name: value})


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("x", np.ma.array(CLEAN, mask=[0, 1, 0]), "x is masked at index 1"),
        ("s", np.ma.masked, "s is masked"),
        ("x", np.ones((2, 2)), r"x must be .* shape \(2, 2\)"),
        ("t", [[1, 2], [3]], "t is not a regular array"),
        ("sigma", [0.2, 0.3], "sigma must be one number"),
        ("x", [1.0, None], r"x\[1\] = nan"),
        ("x", pd.Series([1, None], dtype="Int64"), r"x\[1\] = nan"),
        ("t", pl.Series([1.0, None]), r"t\[1\] = nan"),
    ],
)
def test_holes_and_wrong_shapes_are_refused(name, value, words):
    with pytest.raises(ValueError, match=words):
        grid("s30abf", **{name: value})


@pytest.mark.parametrize("long", [np.broadcast_to(1.0, 2**31), range(1, 2**70)])
@pytest.mark.parametrize(("name", "ifail"), [("x", 2), ("t", 3)])
def test_a_length_beyond_the_fortran_integer(long, name, ifail):
    with pytest.raises(pynag_s30.NagValueError, match="Fortran integer") as caught:
        grid("s30aaf", **{name: long})
    assert (caught.value.errno, caught.value.argument) == (ifail, name)


@pytest.mark.parametrize(
    "mixed",
    [[0.2, True], (1, np.True_), deque([0.2, True]), [[0.2], [True]], [[0.2], np.array([True])]],
    ids=str,
)
def test_a_boolean_among_numbers_is_refused(mixed):
    with pytest.raises(TypeError, match="t must hold real numbers, not bool"):
        grid("s30aaf", t=mixed)
    with pytest.raises(TypeError, match="vol must hold real numbers, not bool"):
        pynag_s30.vanilla("C", spot=1, strike=1, expiry=1, vol=mixed, rate=0)


def test_s30qcf_does_not_send_a_negative_rate_to_a_european_pricer():
    with pytest.raises(pynag_s30.NagValueError, match=r"american\(\).* is no substitute"):
        grid("s30qcf", r=-0.01)
