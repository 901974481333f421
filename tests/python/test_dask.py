"""Books held in Dask arrays and data frames."""

import sys

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from helpers import assert_same_bits
from small_book import KINDS, MARKET, STRIKES, assert_expected

from pynag_s30 import ImpliedVolStatus, implied_vol, vanilla

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS = 4000


@pytest.fixture(params=["merge", "shuffle", "set_index", "sort_values", "parquet"])
def frame(request, tmp_path):
    """Its columns a and b are equal."""
    a = np.linspace(90, 110, ROWS)
    key = np.random.default_rng(0).integers(50, size=ROWS)
    table = pd.DataFrame({"a": a, "b": a, "key": key, "kind": "C", "bid": a / 20, "ask": a / 10})
    plain = dd.from_pandas(table, npartitions=4)
    if request.param == "merge":
        other = dd.from_pandas(pd.DataFrame({"key": range(50), "spare": 1.0}), npartitions=3)
        return plain.merge(other, on="key", broadcast=False)
    if request.param == "parquet":
        plain.repartition(npartitions=12).to_parquet(tmp_path)
        return dd.read_parquet(tmp_path)
    return getattr(plain, request.param)("key")


def test_the_columns_of_one_frame_stay_paired(frame):
    price = vanilla("C", spot=frame.a, strike=frame.b, expiry=0, vol=0.2, rate=0)["price"]
    assert type(price) is dd.Series
    assert price.compute().tolist() == [0] * ROWS


def test_a_result_stays_paired_with_its_frame_and_its_siblings(frame):
    market = {"spot": frame.a, "strike": frame.b, "expiry": 1, "rate": 0}
    vol = implied_vol(frame.kind, price=(frame.bid + frame.ask) / 2, **market)["vol"]
    price = vanilla(frame.kind, vol=frame.a / 500, **market)["price"]
    again = implied_vol(frame.kind, price=price, **market)["vol"]
    assert np.isfinite(vol.compute()).all()
    np.testing.assert_allclose(np.sort(again.compute()), np.linspace(90, 110, ROWS) / 500, 1e-14)
    at_expiry = vanilla("C", spot=frame.a, strike=1, expiry=0, vol=0.2, rate=0)
    price, delta = dask.compute(at_expiry["price"], at_expiry["delta"])
    assert (np.sort(price) + delta).tolist() == np.linspace(90, 110, ROWS).tolist()


def test_putting_results_back_in_the_frame(frame):
    found = vanilla(frame.kind, spot=frame.a, strike=1, expiry=0, vol=0.2, rate=0)
    whole = frame.assign(**found)
    for part, rows in (whole, ROWS), (whole[whole.b > 100][["b", "price"]], ROWS // 2):
        table = part.compute()
        assert len(table) == rows
        assert table.price.tolist() == (table.b - 1).tolist()


def test_columns_under_different_filters_are_refused(frame):
    low, high = frame[frame.a < 105], frame[frame.a > 95]
    price = vanilla("C", spot=low.a, strike=high.b, expiry=0, vol=0.2, rate=0)["price"]
    with pytest.raises(ValueError, match=r"indexes of spot and strike disagree; .* one frame"):
        price.compute()


@pytest.mark.skipif(dask.__version__ < "2025", reason="older plans repeat or cache a reduction")
@pytest.mark.parametrize("strike_as", ["column", "array", "index"])
def test_a_lazy_scalar_is_computed_once(strike_as):
    reads = []

    def read(number):
        reads.append(number)
        return pd.DataFrame({"a": [90.0 + number]}, index=[90.0 + number])

    frame = dd.from_map(lambda number: read(number), range(20), meta=read(0))
    strike = {"column": frame.a, "array": frame.a.to_dask_array(), "index": frame.index}[strike_as]
    market = {"expiry": 1, "vol": 0.2, "rate": 0}
    reads.clear()
    price = vanilla("C", spot=frame.a.mean(), strike=strike, **market)["price"]
    assert not reads
    expected = vanilla("C", spot=99.5, strike=np.arange(90, 110), **market)["price"]
    assert_same_bits(price.compute(), expected)
    assert 20 <= len(reads) <= 40


def test_a_lazy_scalar_keeps_a_result_with_its_frame(frame):
    market = {"spot": frame.a.mean(), "strike": frame.b, "expiry": 1, "rate": 0}
    price = vanilla("C", vol=0.2, **market)["price"]
    np.testing.assert_allclose(implied_vol("C", price=price, **market)["vol"], 0.2, rtol=1e-12)


def test_columns_of_two_frames_pair_by_their_index():
    strike = pd.Series([90.0, 100, 110, 120])
    right = vanilla("C", strike=strike, vol=strike / 500, **MARKET)["price"]

    def price(vol):
        return vanilla("C", strike=dd.from_pandas(strike, 2), vol=vol, **MARKET)["price"].compute()

    for partitions in (1, 2, 3, 4):
        assert_same_bits(price(dd.from_pandas(strike / 500, partitions)), right)
    with pytest.raises(ValueError, match="the indexes of strike and vol disagree"):
        price(dd.from_pandas(strike[[1, 0, 3, 2]] / 500, 2, sort=False))
    with pytest.raises(ValueError, match="the partitions of strike, vol do not align"):
        price(dd.from_pandas(strike / 500, 1).clear_divisions())


def test_blocks_of_unknown_size_do_not_broadcast():
    x = da.from_array(np.array([90, -1, -1, 100, 110, 120]), 3)
    v = da.from_array(np.array([0.1, 0.2, 0.3, 0.4, -1, -1]), 3)
    with pytest.raises(ValueError, match=r"do not pair: strike \(\d,\), vol \(\d,\)"):
        vanilla("C", strike=x[x > 0], vol=v[v > 0], **MARKET)["price"].compute()
    sized = {"strike": x[x > 0].compute_chunk_sizes(), "vol": v[v > 0].compute_chunk_sizes()}
    expected = vanilla("C", strike=[90, 100, 110, 120], vol=[0.1, 0.2, 0.3, 0.4], **MARKET)
    assert_same_bits(vanilla("C", **sized, **MARKET)["price"].compute(), expected["price"])


def test_it_is_lazy_and_names_the_row_of_the_whole_book():
    vol = np.full(100, 0.2)
    vol[77] = -0.2
    price = vanilla("C", strike=np.arange(1, 101), vol=da.from_array(vol, 30), **MARKET)["price"]
    assert (type(price), price.dtype, price.chunks) == (da.Array, float, ((30, 30, 30, 10),))
    assert np.isfinite(price[:60].compute()).all()
    with pytest.raises(ValueError, match=r"vol = -0\.2 in row 77;"):
        price.compute()


def test_missing_values():
    strike = da.from_array(np.ma.masked_invalid(np.array(STRIKES, float)), 2, asarray=False)
    assert_expected(vanilla(KINDS, strike=strike, vol=da.from_array(np.array(0.2)), **MARKET))


@pytest.mark.parametrize(("name", "value"), [("strike", 90.0), ("kind", "C")])
def test_a_mask_survives_broadcasting(name, value):
    masked = da.from_array(np.ma.array([value] * 3, mask=[0, 1, 0]), 2, asarray=False)
    inputs = {"kind": "C", "strike": 90.0, "vol": [[0.2], [0.3]], name: masked}
    price = vanilla(**inputs, **MARKET)["price"]
    assert price.shape == (2, 3)
    assert np.isnan(price.compute()).tolist() == [[False, True, False]] * 2


def test_data_frame_columns():
    frame = dd.from_pandas(pd.DataFrame({"kind": KINDS, "strike": STRIKES}), npartitions=2)
    found = vanilla(frame.kind, strike=frame.strike, vol=0.2, **MARKET)
    assert_expected(dask.compute(found)[0])
    assert_expected(frame.assign(**found))
    for strike in (np.ones(5), frame.strike.to_dask_array()):
        with pytest.raises(ValueError, match="strike has no index by which to align it with kind"):
            vanilla(frame.kind, strike=strike, vol=0.2, **MARKET)


def test_dates_are_refused_before_computing():
    with pytest.raises(TypeError, match="expiry holds dates"):
        vanilla("C", spot=1, strike=1, expiry=da.ones(3, dtype="M8[D]"), vol=0.2, rate=0)


@pytest.mark.skipif(
    sys.platform == "win32" and sys.version_info < (3, 13),
    reason="distributed waits for two equal readings of the clock, which Wine never gives",
)
@pytest.mark.slow_under_emulation
def test_a_distributed_cluster():
    strike, vol = np.linspace(80, 120, 20_000)[:, None], np.array([0.2, 0.3, 0.4])
    kind = np.where(strike > 100, "call", "put")
    inputs = {"kind": da.from_array(kind, 7000), "strike": da.from_array(strike, 6000), **MARKET}
    greeks = vanilla(vol=vol, **inputs)
    found = implied_vol(price=greeks["price"], **inputs)
    table = pd.DataFrame({"a": strike[:, 0], "b": strike[:, 0], "key": np.arange(20_000) % 50})
    # Even with no dashboard the scheduler would take port 8787, which another run may hold.
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster):
        greeks, found = dask.compute(greeks, found)
        frame = dd.from_pandas(table, npartitions=4).shuffle("key")
        at_strike = vanilla("C", spot=frame.a, strike=frame.b, expiry=0, vol=0.2, rate=0)
        assert not at_strike["price"].compute().any()
    for name, values in vanilla(kind, strike=strike, vol=vol, **MARKET).items():
        assert_same_bits(greeks[name], values)
    assert np.all(found["status"] == ImpliedVolStatus.SOLVED)
    np.testing.assert_allclose(found["vol"] / vol, 1, rtol=1e-14)
