"""The argument spot_shifts, and the last axis that it gives each kind of container."""

import pickle

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr

from pynag_s30 import american, implied_vol, vanilla

pytestmark = pytest.mark.filterwarnings("error")

SHIFTS = [-0.1, 0, 0.1, 0]
MARKET = {"kind": "P", "spot": 100, "expiry": 1, "vol": 0.2, "rate": 0.03}
CALL = MARKET | {"spot_shifts": SHIFTS, "outputs": ["price", "delta"]}
STRIKES = np.array([90.0, np.nan, 100, 110, 120])
RIGHT = vanilla(**MARKET | {"spot": 100 * (1 + np.array(SHIFTS))}, strike=STRIKES[:, None])


def assert_right(found):
    assert list(found) == CALL["outputs"]
    for name, each in found.items():
        np.testing.assert_array_equal(each, RIGHT[name])


@pytest.mark.parametrize("given", [list, tuple, np.array, pd.Series, pl.Series])
def test_any_list_will_do(given):
    assert_right(vanilla(**CALL | {"spot_shifts": given(SHIFTS)}, strike=STRIKES))


@pytest.mark.parametrize(
    ("changes", "shape"),
    [
        ({"strike": 100}, (4,)),
        ({"strike": [100]}, (1, 4)),
        ({"strike": []}, (0, 4)),
        ({"strike": STRIKES, "vol": [[0.1], [0.2], [0.3]]}, (3, 5, 4)),
        ({"strike": STRIKES, "spot_shifts": 0.1}, (5, 1)),
        ({"strike": STRIKES, "spot_shifts": []}, (5, 0)),
        ({"strike": 100, "spot_shifts": np.linspace(-1 + 2**-53, 1e6, 1000)}, (1000,)),
    ],
)
def test_the_last_axis(changes, shape):
    assert american(**CALL | changes)["delta"].shape == shape


def test_a_broadcast_book_that_is_priced_in_several_runs():
    vol = np.linspace(0.1, 0.5, 9000)[:, None]
    found = vanilla(**CALL | {"vol": vol}, strike=STRIKES)["price"]
    last = vanilla(**CALL | {"vol": vol[-1]}, strike=STRIKES)["price"]
    np.testing.assert_array_equal(found[-1], last)
    vol[8000] = -1
    with pytest.raises(ValueError, match=r"vol = -1.0 in row \(8000, 0\); .* shifted by -0.1\."):
        vanilla(**CALL | {"vol": vol}, strike=STRIKES)


@pytest.mark.parametrize(
    ("shifts", "error", "message"),
    [
        ([0, -1], ValueError, r"spot_shifts\[1\] = -1; it must be finite and above -1"),
        ([-10, 0, 10], ValueError, "-0.1 is a fall of 10%"),
        ([np.inf], ValueError, "must be finite"),
        ([0.1, None], ValueError, r"spot_shifts\[1\] = nan"),
        (np.zeros(1001), ValueError, "1001 shifts; the most is 1000"),
        ([[0.1], [0.2]], ValueError, "one list for the call"),
        (["10%"], TypeError, "spot_shifts"),
    ],
)
@pytest.mark.parametrize("strike", [100, da.ones(3)], ids=["now", "lazy"])
def test_an_impossible_list_is_refused_at_once(shifts, error, message, strike):
    with pytest.raises(error, match=message):
        vanilla(**CALL | {"spot_shifts": shifts}, strike=strike, invalid="nan")


def test_a_book_that_gives_no_price_takes_none():
    with pytest.raises(TypeError, match="spot_shifts"):
        implied_vol("C", price=5, spot=100, strike=100, expiry=1, rate=0, spot_shifts=SHIFTS)


@pytest.mark.parametrize("data", [STRIKES, da.from_array(STRIKES, 2)], ids=["now", "lazy"])
def test_xarray_labels_the_shifts(data):
    found = vanilla(**CALL, strike=xr.DataArray(data, dims="contract"))
    assert_right(found)
    assert found["price"].dims == ("contract", "spot_shift")
    assert found["price"].spot_shift.values.tolist() == SHIFTS


def test_dask_arrays():
    strike, shifts = da.from_array(STRIKES, 2), list(SHIFTS)
    found = vanilla(**CALL | {"spot_shifts": shifts}, strike=strike)
    shifts.clear()
    assert found["price"].chunks == ((2, 2, 1), (4,))
    assert_right(pickle.loads(pickle.dumps(found)))
    assert_right(vanilla(**CALL, strike=strike[strike != 0]))
    lone = vanilla(**CALL, strike=strike[0])["price"]
    np.testing.assert_array_equal(lone, RIGHT["price"][0])


def test_dask_columns_give_frames():
    frame = dd.from_pandas(pd.DataFrame({"strike": STRIKES}, list("abcde")), npartitions=2)
    found = {name: each.compute() for name, each in vanilla(**CALL, strike=frame.strike).items()}
    assert_right(found)
    assert (list(found["delta"].index), list(found["delta"])) == (list("abcde"), [0, 1, 2, 3])


def test_polars_expressions_give_arrays():
    frame, found = pl.DataFrame({"strike": STRIKES}), vanilla(**CALL, strike=pl.col("strike"))
    for each in (frame.select(**found), frame.select(found.unnest())):
        assert each.dtypes == [pl.Array(pl.Float64, 4)] * 2
        assert each["price"][1].null_count() == 4
        assert_right({name: column.to_numpy() for name, column in each.to_dict().items()})
    assert frame.clear().select(**found).height == 0
