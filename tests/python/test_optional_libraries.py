"""Each optional library at work, in ways that its oldest supported release must manage too.

The tests of the Linux wheel run this file beside those releases.
"""

import dask.array as da
import dask.dataframe as dd
import numba
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from helpers import assert_same_bits, run_python

from pynag_s30 import NagValueError, american, s30aaf, vanilla

ROWS = {"kind": ["call", "P", None, "c"], "strike": [90.0, 110.0, 100.0, None]}
MARKET = {"spot": 100, "expiry": 0.5, "vol": 0.2, "rate": -0.01}
EXPECTED = vanilla(**ROWS, **MARKET)["delta"]

TABLES = {
    "pandas": lambda: pd.DataFrame(ROWS),
    "pandas extensions": lambda: pd.DataFrame(ROWS).astype({"kind": "category", "strike": "Int64"}),
    "polars": lambda: pl.DataFrame(ROWS),
    "polars categories": lambda: pl.DataFrame(ROWS).with_columns(
        pl.col("kind").cast(pl.Categorical)
    ),
    "polars objects": lambda: {k: pl.Series(k, v, dtype=pl.Object) for k, v in ROWS.items()},
    "pyarrow": lambda: pa.table(ROWS),
    "pyarrow dictionaries": lambda: {k: pa.array(v).dictionary_encode() for k, v in ROWS.items()},
    "xarray": lambda: xr.Dataset.from_dataframe(pd.DataFrame(ROWS)),
    "dask arrays": lambda: {
        k: da.from_array(v.to_numpy(), 2) for k, v in pd.DataFrame(ROWS).items()
    },
    "dask frame": lambda: dd.from_pandas(pd.DataFrame(ROWS), npartitions=2),
}


@pytest.mark.parametrize("form", TABLES)
def test_columns(form):
    table = TABLES[form]()
    found = vanilla(table["kind"], strike=table["strike"], **MARKET)
    assert_same_bits(np.asarray(found["delta"]), EXPECTED)


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table])
def test_schedules(table):
    market = MARKET | {"kind": "P", "strike": 100}
    found = american(**market, cash_dividends=table({"amount": [1.0], "time": [0.25]}))
    assert found == american(**market, cash_dividends=[(0.25, 1)])


def test_a_shuffled_dask_frame_stays_paired():
    table = pd.DataFrame({"a": np.arange(1.0, 99), "key": np.arange(98) % 7})
    frame = dd.from_pandas(table.assign(b=table.a), npartitions=4).shuffle("key")
    price = vanilla("C", spot=frame.a, strike=frame.b, expiry=0, vol=0.2, rate=0)["price"]
    assert price.compute().tolist() == [0] * 98
    price = vanilla("C", spot=frame.a + 1, strike=1, expiry=0, vol=0.2, rate=0)["price"]
    table = frame.assign(price=price).compute()
    assert table.price.tolist() == table.b.tolist()


def test_polars_expressions():
    columns = {name: pl.col(name) for name in ROWS}
    found = vanilla(**columns, **MARKET)
    for query in (pl.LazyFrame(ROWS).select(**found), pl.LazyFrame(ROWS).select(found.unnest())):
        np.testing.assert_array_equal(query.collect()["delta"].to_numpy(), EXPECTED)


@pytest.mark.slow_under_emulation
def test_numba():
    price = numba.njit(lambda sigma: s30aaf("C", 58.0, 55.0, 0.7, sigma, 0.1, 0.0)[0, 0])
    assert round(price(0.3), 4) == 5.9198
    with pytest.raises(NagValueError, match="sigma"):
        price(-0.3)


@pytest.mark.skipif(not hasattr(da, "array_expr_enabled"), reason="this Dask has no such setting")
def test_dask_s_planned_arrays_are_refused():
    code = f"""
        import dask.array, numpy, pynag_s30
        strike = dask.array.from_array(numpy.array({ROWS["strike"][:2]}), 1)
        print(pynag_s30.vanilla("C", strike=strike, **{MARKET})["delta"].compute()[0])
    """
    done = run_python(code, env={"DASK_ARRAY__QUERY_PLANNING": "True"}, check=False)
    assert "NotImplementedError" in done.stderr
