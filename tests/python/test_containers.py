"""Books held in pandas, polars, pyarrow and xarray."""

import pickle
from decimal import Decimal

import dask
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
import xarray as xr
from helpers import assert_same_bits, run_python
from small_book import KINDS, MARKET, STRIKES, assert_expected

from pynag_s30 import implied_vol, s30aaf, vanilla
from pynag_s30._books.running import Job


@pytest.mark.parametrize("text", ["object", "string", "category"])
@pytest.mark.parametrize("number", ["float64", "Float64", "Int64", "object"])
def test_pandas(text, number):
    frame = pd.DataFrame({"kind": KINDS, "strike": STRIKES}, index=[4, 2, 2, 0, 9])
    frame = frame.astype({"kind": text, "strike": number})
    assert_expected(frame.assign(**vanilla(frame.kind, strike=frame.strike, vol=0.2, **MARKET)))


@pytest.mark.parametrize("text", [pl.String, pl.Categorical, pl.Enum(["call", "P", "c", "put"])])
@pytest.mark.parametrize("number", [pl.Float64, pl.Int32, pl.Decimal(10, 2)])
def test_polars(text, number):
    frame = pl.DataFrame({"kind": KINDS, "strike": STRIKES}).cast({"kind": text, "strike": number})
    results = vanilla(frame["kind"], strike=frame["strike"], vol=0.2, **MARKET)
    assert_expected(frame.with_columns(**results))


@pytest.mark.parametrize(
    "column", [pd.Series, pl.Series, pd.Categorical, pd.array, np.array, pa.array]
)
def test_an_unknown_kind_in_a_column(column):
    with pytest.raises(ValueError, match="kind = 'straddle' in row 2"):
        vanilla(column(["C", "P", "straddle"]), strike=1, vol=0.2, **MARKET)


@pytest.mark.parametrize("hole", [pd.NA, None, np.ma.masked, pa.scalar(None, pa.int8())])
def test_a_missing_scalar(hole):
    assert np.isnan(vanilla("C", strike=hole, vol=0.2, **MARKET)["price"])
    assert np.isnan(vanilla(hole, strike=1, vol=0.2, **MARKET)["price"])


def test_indexes_that_disagree_are_refused():
    strike = pd.Series([90, 110])
    with pytest.raises(ValueError, match="indexes of strike and vol disagree"):
        vanilla("C", strike=strike, vol=strike[::-1] / 500, **MARKET)


def test_a_whole_frame_is_refused():
    with pytest.raises(TypeError, match="strike is a whole DataFrame"):
        vanilla("C", strike=pd.DataFrame({"strike": [90, 110]}), vol=[0.1, 0.2], **MARKET)


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("outputs", [None, ["delta"]])
def test_xarray_broadcasts_by_name(lazy, outputs):
    kind = xr.DataArray(["C", "P"], dims="kind")
    strike = xr.DataArray([90.0, 100, 110], coords={"k": [90, 100, 110]}, attrs={"unit": "USD"})
    vol = xr.DataArray([[0.1, 0.2], [0.3, 0.4], [0.5, 0.6]], dims=["k", "kind"])
    strike = strike.chunk(2) if lazy else strike
    delta = vanilla(kind, strike=strike, vol=vol, outputs=outputs, **MARKET)["delta"]
    assert (delta.name, delta.dims, delta.attrs) == ("delta", ("kind", "k"), {})
    assert dask.is_dask_collection(delta) == lazy
    assert delta.sel(k=110)[1] == vanilla("P", strike=110, vol=0.6, **MARKET)["delta"]


def test_xarray_labels_that_disagree_are_refused():
    strike, vol = (xr.DataArray([1, 2], coords={"k": labels}) for labels in ([0, 1], [1, 2]))
    with pytest.raises(ValueError, match="align"):
        vanilla("C", strike=strike, vol=vol, **MARKET)


def test_xarray_coordinates_that_are_no_index_must_agree_too():
    strike, vol = (
        xr.DataArray([1, 2], dims="row", coords={"symbol": ("row", list(symbols))})
        for symbols in ("AB", "BA")
    )
    with pytest.raises(ValueError, match="coordinates 'symbol' of strike and vol disagree"):
        vanilla("C", strike=strike, vol=vol, **MARKET)
    assert vanilla("C", strike=strike, vol=vol[0], **MARKET)["price"].shape == (2,)


@pytest.mark.parametrize(("labels", "index"), [("ab", "ba"), ([1, 0], [0, 1]), ([0, 1], [5, 6])])
def test_a_series_must_agree_with_the_coordinates(labels, index):
    strike = xr.DataArray([90, 110], coords={"row": list(labels)})
    with pytest.raises(ValueError, match="index of vol and the coordinates 'row' of strike"):
        vanilla("C", strike=strike, vol=pd.Series([0.1, 0.2], list(index)), **MARKET)
    price = vanilla("C", strike=strike, vol=pd.Series([0.1, 0.2], list(labels)), **MARKET)["price"]
    assert price[1] == vanilla("C", strike=110, vol=0.2, **MARKET)["price"]


def test_xarray_variables_broadcast_by_name():
    strike, vol = xr.Variable("k", [90, 110]), xr.Variable("v", [0.1, 0.2])
    price = vanilla("C", strike=strike, vol=vol, **MARKET)["price"]
    assert price.dims == ("k", "v")
    assert price[0, 1] == vanilla("C", strike=90, vol=0.2, **MARKET)["price"]


@pytest.mark.parametrize("text", ["category", "string"])
def test_xarray_from_a_frame_with_extension_types(text):
    frame = pd.DataFrame({"kind": KINDS, "strike": STRIKES})
    data = frame.astype({"kind": text, "strike": "Float64"}).to_xarray()
    results = vanilla(data.kind, strike=data.strike, vol=xr.DataArray([0.1, 0.2]), **MARKET)
    assert_expected({name: values[:, 1] for name, values in results.items()})


ARROW = {
    "plain": pa.array,
    "chunked": lambda values: pa.chunked_array([pa.array(values)[:2], pa.array(values)[2:]]),
    "dictionary": lambda values: pa.array(values).dictionary_encode(),
    "chunked dictionary": lambda values: pa.chunked_array([pa.array(values).dictionary_encode()]),
    "null in the dictionary": lambda values: pc.dictionary_encode(pa.array(values), "encode"),
    "run ends": lambda values: pc.run_end_encode(pa.array(values)),
    "in pandas": lambda values: pd.Series(
        pd.arrays.ArrowExtensionArray(pa.array(values).dictionary_encode())
    ),
    "array of pandas": lambda values: pd.arrays.ArrowExtensionArray(
        pa.array(values).dictionary_encode()
    ),
}


@pytest.mark.parametrize("form", ARROW)
@pytest.mark.parametrize("number", [float, int, Decimal])
def test_pyarrow(form, number):
    strike = ARROW[form]([value and number(value) for value in STRIKES])
    assert_expected(vanilla(ARROW[form](KINDS), strike=strike, vol=pa.scalar(0.2), **MARKET))
    with pytest.raises(ValueError, match=r"x\[3\] = nan"):
        s30aaf("C", strike, 100, 1, 0.2, 0, 0)


@pytest.mark.parametrize("column", [list, np.array, pd.Series, pl.Series, pa.array])
def test_a_placeholder_is_refused_with_its_row(column):
    with pytest.raises(TypeError, match=r"^price must hold real numbers.*'-' in row 2"):
        implied_vol("C", price=column(["1.5", "2", "-", "3"]), strike=100, **MARKET)


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_polars_expressions(engine):
    lazy = pl.LazyFrame({"kind": KINDS * 20_000, "strike": STRIKES * 20_000})
    market = MARKET | {"kind": pl.col("kind"), "strike": pl.col("strike"), "spot": pl.lit(100)}
    lazy = lazy.with_columns(**vanilla(vol=0.2, **market))
    frame = lazy.with_columns(**implied_vol(price=pl.col("price"), **market)).collect(engine=engine)
    assert_expected(frame.tail(5))
    assert frame["vomma"].is_null().to_list()[:5] == [False, False, True, True, False]
    assert frame["status"].to_list()[:5] == [0, 0, 3, 3, 0]
    np.testing.assert_allclose(frame["vol"].drop_nulls(), 0.2, rtol=1e-14)


def test_an_expression_beside_an_array_is_refused_with_advice():
    with pytest.raises(TypeError, match=r"vol is not a scalar.*pl.col"):
        vanilla("C", strike=pl.col("strike"), vol=[0.1, 0.2], **MARKET)


@pytest.mark.skipif(not hasattr(pd, "col"), reason="pd.col came with pandas 3")
def test_a_pandas_expression_is_refused_with_advice():
    with pytest.raises(TypeError, match=r"strike is a pd.col expression; pass the column"):
        vanilla("C", strike=pd.col("strike"), vol=0.2, **MARKET)


def test_none_of_them_is_imported():
    done = run_python("""
        import sys, pynag_s30
        pynag_s30.vanilla(["C", None], spot=[1, None], strike=1, expiry=1, vol=1, rate=0)
        optional = {"pandas", "polars", "xarray", "dask", "pyarrow", "scipy", "numba"}
        print(optional & set(sys.modules))
    """)
    assert done.stdout == "set()\n"


@pytest.mark.parametrize("text", [pl.String, pl.Categorical, pl.Enum(["call", "P", "c", "put"])])
def test_an_arrow_table_from_polars(text):
    table = pa.table(pl.DataFrame({"kind": KINDS, "strike": STRIKES}).cast({"kind": text}))
    assert_expected(vanilla(table["kind"], strike=table["strike"], vol=0.2, **MARKET))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_polars_prices_no_row_that_an_earlier_filter_removed(engine):
    vol = pl.col("vol")
    price = vanilla("C", strike=100, vol=vol, **MARKET)["price"]
    good = pl.LazyFrame({"vol": [0.2, -1, 0.001]}).filter(vol > 0)
    for query in (good.filter(price > 1), good.with_columns(price).filter(pl.col("price") > 1)):
        assert query.collect(engine=engine)["vol"].to_list() == [0.2]


def test_an_xarray_scalar_labels_no_rows():
    market = MARKET | {"spot": xr.DataArray([99.0, 101.0]).mean()}
    assert_expected(vanilla(KINDS, strike=STRIKES, vol=0.2, **market))
    assert type(vanilla("C", strike=90, vol=0.2, **market)["price"]) is xr.DataArray


@pytest.mark.parametrize(("vol", "strike"), [([0.2], [90, 95]), ([0.2, 0.3], [[90], [95]])])
def test_rows_beyond_xarray_s_dimensions_are_refused(vol, strike):
    with pytest.raises(ValueError, match="the dimensions of vol cover only"):
        vanilla("C", strike=strike, vol=xr.DataArray(vol), **MARKET)


WORDS = ["call", "P", None, " Put " + " " * 20, "CALLS", "pe", "c", " call" + " " * 20]
TEXT_TYPES = [pa.string(), pa.large_string(), pa.string_view()]
TEXT_TYPES += [pa.dictionary(index, pa.string()) for index in (pa.int8(), pa.uint16(), pa.int64())]


@pytest.mark.parametrize("text", TEXT_TYPES, ids=str)
def test_arrow_text_in_slices_and_chunks(text):
    words = WORDS * 5
    whole = pa.array(words, text)
    column = pa.chunked_array([whole[3:12], whole[:0], whole[17:]])
    expected = vanilla(words[3:12] + words[17:], strike=90, vol=0.2, **MARKET)["price"]
    for given in (column, pl.Series(column), pd.Series(pd.arrays.ArrowExtensionArray(column))):
        assert_same_bits(vanilla(given, strike=90, vol=0.2, **MARKET)["price"], expected)


@pytest.mark.parametrize("wrong", ["", "cell", "calla", "pué", "put" + " " * 20 + "x ", "p\0"])
@pytest.mark.parametrize("column", [pa.array, pl.Series])
def test_arrow_text_that_resembles_a_known_word(column, wrong):
    words = column(["call", "calls", "put", "p", "put" + " " * 22, wrong])
    with pytest.raises(ValueError, match=r"kind = .* in row 5"):
        vanilla(words, strike=90, vol=0.2, **MARKET)


@pytest.mark.parametrize("column", [pa.array, pl.Series])
def test_arrow_kinds_that_are_not_text(column):
    for kinds in ([1, -1, None], [1, -1, 1], [b"C", b"P", None], [None, None, None]):
        given, plain = (vanilla(k, strike=90, vol=0.2, **MARKET) for k in (column(kinds), kinds))
        assert_same_bits(given["price"], plain["price"])


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_unnest_prices_each_row_once(engine, monkeypatch):
    rows, run = [], Job.run

    def counted(job, inputs, origin):
        rows.append(len(inputs["strike"]))
        return run(job, inputs, origin)

    lazy = pl.LazyFrame({"kind": KINDS * 20_000, "strike": STRIKES * 20_000})
    result = vanilla(pl.col("kind"), strike=pl.col("strike"), vol=0.2, **MARKET)
    apart = lazy.with_columns(**result).collect(engine=engine)
    monkeypatch.setattr(Job, "run", counted)
    assert lazy.with_columns(result.unnest()).collect(engine=engine).equals(apart)
    assert sum(rows) == len(apart)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_unnest_after_a_filter_and_a_pickle(engine):
    vol = pl.col("vol")
    result = pickle.loads(pickle.dumps(vanilla("C", strike=100, vol=vol, **MARKET)))
    good = pl.LazyFrame({"vol": [0.2, -1, 0.001]}).filter(vol > 0).with_columns(result.unnest())
    assert good.filter(pl.col("price") > 1).collect(engine=engine)["vol"].to_list() == [0.2]
    assert good.filter(vol > 1).collect(engine=engine).shape == (0, 14)
