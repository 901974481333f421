"""`underlying=`, with a schedule for each stock."""

import pickle

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from helpers import assert_same_bits

import pynag_s30
from pynag_s30 import ImpliedVolStatus, american, implied_vol

pytestmark = pytest.mark.filterwarnings("error")

SCHEDULES = {"AAA": [(0.35, 1.0), (0.1, 1.0)], "BBB": [(0.2, 0.4)], "ZZZ": [(0.1, 9.0)]}
TABLE = pd.DataFrame(
    [(stock, *pair) for stock, pairs in SCHEDULES.items() for pair in pairs],
    columns=["underlying", "time", "amount"],
).iloc[[0, 2, 3, 1]]
LABELS = ["BBB", "AAA", "not listed", None, "AAA", "AAA"]
MARKET = {"spot": 100, "strike": 102, "expiry": 0.5, "rate": 0.04}
PUT = MARKET | {"kind": "P", "vol": 0.3, "outputs": "price"}


def price(underlying, table=TABLE, **changes):
    return american(**PUT | changes, underlying=underlying, cash_dividends=table)["price"]


def alone():
    prices = [american(**PUT, cash_dividends=SCHEDULES.get(each))["price"] for each in LABELS]
    return np.where([each is None for each in LABELS], np.nan, prices)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        *((name, {"kind": "P", "vol": 0.3}) for name in ("american", "vanilla")),
        *((name, {"kind": "P", "price": 9}) for name in ("american_implied_vol", "implied_vol")),
        ("implied_forward", {"call": 8, "put": 9}),
        ("american_implied_forward", {"call": 8, "put": 9}),
    ],
)
def test_a_row_has_the_bits_of_its_stock_alone(name, given):
    book, labels = getattr(pynag_s30, name), [each for each in LABELS if each] * 3
    found = book(**given, **MARKET, underlying=labels, cash_dividends=TABLE)
    rows = [book(**given, **MARKET, cash_dividends=SCHEDULES.get(each, [])) for each in labels]
    assert_same_bits(list(found.values()), np.transpose([list(row.values()) for row in rows]))


CONTAINERS = {
    "list": list,
    "objects": lambda labels: np.array(labels, object),
    "masked": lambda labels: np.ma.array(
        list(map(str, labels)), mask=[not each for each in labels]
    ),
    "bytes": lambda labels: [each and each.encode() for each in labels],
    "pandas": pd.Series,
    "pandas strings": lambda labels: pd.Series(labels, dtype="string"),
    "pandas categories": lambda labels: pd.Series(labels, dtype="category"),
    "polars": pl.Series,
    "polars categories": lambda labels: pl.Series(labels, dtype=pl.Categorical),
    "arrow": pa.array,
    "arrow dictionary": lambda labels: pa.array(labels).dictionary_encode(),
    "xarray": lambda labels: xr.DataArray(np.array(labels, object)),
    "dask array": lambda labels: da.from_array(np.array(labels, object), 3),
    "dask column": lambda labels: dd.from_pandas(pd.Series(labels), 2),
}


@pytest.mark.parametrize("form", CONTAINERS)
def test_labels_in_any_container(form):
    np.testing.assert_array_equal(np.asarray(price(CONTAINERS[form](LABELS))), alone())


def test_polars_expressions_through_a_pickle():
    found = pickle.loads(pickle.dumps(price(pl.col("stock"), pl.from_pandas(TABLE))))
    np.testing.assert_array_equal(pl.DataFrame({"stock": LABELS}).select(found)["price"], alone())


@pytest.mark.parametrize("form", [pl.from_pandas, pa.table, lambda table: table.to_dict("list")])
def test_the_forms_of_the_table(form):
    np.testing.assert_array_equal(price(LABELS, form(TABLE.reset_index(drop=True))), alone())


def test_labels_broadcast_and_may_be_scalars_or_integers():
    assert price("BBB") == alone()[0]
    assert price([["BBB"], ["AAA"]], strike=[90, 102])[:, 1].tolist() == alone()[:2].tolist()
    numbered = TABLE.assign(underlying=TABLE.underlying.map({"AAA": 7, "BBB": 0, "ZZZ": 1}))
    numbers = [0, 7, 2, None, 7, 7]
    for labels in (numbers, pd.Series(numbers), pl.Series(numbers)):
        np.testing.assert_array_equal(price(labels, numbered), alone())
    lazy = price(numbers, numbered, spot=da.full(6, 100.0, chunks=3))
    np.testing.assert_array_equal(lazy.compute(), alone())


def test_a_missing_label_has_that_status():
    found = implied_vol("P", price=9, **MARKET, underlying=[None, "AAA"], cash_dividends=TABLE)
    assert found["status"].tolist() == [ImpliedVolStatus.MISSING, ImpliedVolStatus.SOLVED]


def test_no_match_at_all_is_refused_with_a_label_of_each():
    with pytest.raises(ValueError, match=r"no row gets a dividend.* 'X'.* 'AAA'.* amount of 0"):
        price(["X", None, "Y"])
    assert price("X", {"underlying": ["X"], "time": [0.1], "amount": [0]}) == alone()[2]


def one_dividend_of(*stocks):
    return {"underlying": stocks, "time": [0.2] * len(stocks), "amount": [0.4] * len(stocks)}


@pytest.mark.parametrize(
    ("listed", "given"),
    [
        ("AAA", ["AAA ", "aaa", b" Aaa", "\taAa\xa0"]),
        (" brk.b", ["BRK.B"]),
        ("7203", [7203, 7203.0, np.int64(7203), np.float32(7203)]),
        (7203, ["7203", " 7203 ", "\uff17\uff12\uff10\uff13"]),
        (7203.0, ["7203"]),
    ],
)
def test_case_padding_and_type_do_not_count(listed, given):
    assert price(given, one_dividend_of(listed)).tolist() == [alone()[0]] * len(given)


@pytest.mark.parametrize(
    ("listed", "given"), [("BRK.B", "BRK-B"), ("BRK/B", "brk b"), ("BRKB", "BRK.B"), ("0700", 700)]
)
def test_a_label_that_is_nearly_a_listed_one_is_refused(listed, given):
    with pytest.raises(ValueError, match=f"{given!r} in row 1 is not in .* but {listed!r} is"):
        price(["AAA", given], one_dividend_of("AAA", listed))
    assert price(given, one_dividend_of(listed, given)) == alone()[0]


def test_a_blank_label_is_missing_and_an_empty_row_is_nothing():
    with_gaps = TABLE.reindex([0, 9, 1, 2, 3])
    np.testing.assert_array_equal(price([each or " " for each in LABELS], with_gaps), alone())


def test_labels_in_the_index():
    np.testing.assert_array_equal(price(LABELS, TABLE.set_index("underlying")), alone())


@pytest.mark.parametrize(
    ("underlying", "table", "error", "words"),
    [
        (None, TABLE, TypeError, "has a column 'underlying', so give underlying="),
        ("AAA", SCHEDULES["AAA"], TypeError, "underlying= needs cash_dividends or curves to be"),
        ("AAA", None, TypeError, "underlying= needs cash_dividends"),
        ("AAA", TABLE.assign(underlying=LABELS[:4]), ValueError, "no underlying in row 3"),
        ("AAA", one_dividend_of("AAA", "aaa"), ValueError, "repeats row 0 in row 1 for 'aaa'"),
        ("AAA", TABLE[["underlying", "amount"]], ValueError, "has the columns"),
    ],
)
def test_refusals(underlying, table, error, words):
    with pytest.raises(error, match=words):
        price(underlying, table)


def test_the_limit_on_dividends_is_for_each_stock():
    times = np.tile(np.linspace(1, 2, 1000), 2)
    table = pd.DataFrame(
        {"underlying": np.repeat(["AAA", "BBB"], 1000), "time": times, "amount": 1}
    )
    assert price("BBB", table) == alone()[2]
    with pytest.raises(ValueError, match="has 1,001 dividends for 'BBB'; the most is 1,000"):
        price("AAA", pd.concat([table, table[-1:]]))


def test_dask_tells_two_tables_apart():
    labels = da.from_array(np.array(["AAA", "BBB"]))
    tables = TABLE, TABLE.assign(underlying=TABLE.underlying.to_numpy()[[1, 0, 2, 1]])
    lazy = da.stack([price(labels, each) for each in tables])
    assert_same_bits(lazy.compute(), [price(["AAA", "BBB"], each) for each in tables])
