"""Labelled inputs pair by position only if their labels agree, wherever they are given."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from pynag_s30 import american, s30acf, s30ncf, s30ndf, vanilla

TIMES = pd.Series([0.25, 0.5], ["near", "far"])
MARKET = {"kind": "C", "spot": 100, "strike": 100, "rate": 0.04, "outputs": "price"}
HESTON = 0.5, 1.5, -0.5, 0.04, 0.04, 1

CALLS = {
    "s30acf": lambda a, b: s30acf("C", 20 * a, 100, 100, b, 0).sigma,
    "s30ndf": lambda a, b: s30ndf("C", 100, 100, a, *HESTON, b / 10, 0).p,
    "s30ncf": lambda a, b: s30ncf("C", 100, 100, 1, a, 0.75, b, 1, 0, 0.2, 1),
    "in one list": lambda a, b: vanilla(**MARKET, expiry=1, vol=[a, b])["price"],
    "in a list and beside it": lambda a, b: vanilla(**MARKET, expiry=a, vol=[[b], [b]])["price"],
    "a schedule": lambda a, b: american(
        **MARKET, expiry=1, vol=0.2, cash_dividends={"time": a, "amount": b}
    )["price"],
}


@pytest.mark.parametrize("form", [pd.Series, xr.DataArray])
@pytest.mark.parametrize("name", CALLS)
def test_labels_must_agree(name, form):
    call = CALLS[name]
    with pytest.raises(ValueError, match=r"(indexes|coordinates .*) of .* disagree"):
        call(form(TIMES), form(TIMES[::-1]))
    if (name, form) != ("in a list and beside it", xr.DataArray):  # whose result has no labels
        np.testing.assert_array_equal(call(form(TIMES), form(TIMES)), call(*[TIMES.to_numpy()] * 2))


def test_a_grid_s_axes_need_not_agree():
    strikes = pd.Series([90.0, 110.0], ["low", "high"])
    assert s30ndf("C", strikes, 100, TIMES, *HESTON, 0, 0).p.shape == (2, 2)


def test_dimensions_inside_a_list_must_agree():
    square = xr.DataArray([[0.1, 0.2], [0.3, 0.4]], dims=["strike", "expiry"])
    with pytest.raises(ValueError, match=r"the dimensions of vol\[0\] and vol\[1\] disagree"):
        vanilla(**MARKET, expiry=1, vol=[square, square.T])
