"""What holds for every book. A new one joins through its good inputs in support/book_cases.py."""

import pickle

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
from book_cases import BY_STOCK, CURVES_BY_STOCK, SHIFTS, good, least
from helpers import assert_bits_depend_on_the_row_alone, assert_same_bits

import pynag_s30
from pynag_s30 import ImpliedVolStatus
from pynag_s30._catalogue.index import BOOKS

pytestmark = pytest.mark.filterwarnings("error")


def calls():
    """Each book with the fewest arguments, with all that vary by row, and with each table."""
    for name, book in BOOKS.items():
        yield pytest.param(name, least(name), {}, id=f"{name}-least")
        yield pytest.param(name, good(name, book.arguments), {}, id=f"{name}-all")
        if "cash_dividends" in book.tables:
            rows = least(name) | {"underlying": [3, 7, 5]}
            yield pytest.param(name, rows, {"cash_dividends": BY_STOCK}, id=f"{name}-dividends")
        if "curves" in book.tables:
            rows = least(name) | {"underlying": [3, 7, 5]}
            yield pytest.param(name, rows, {"curves": CURVES_BY_STOCK}, id=f"{name}-curves")
        for times in set(book.tables) & {"fixing_times", "observation_times"}:
            yield pytest.param(name, least(name), {times: [0.4, 0.1]}, id=f"{name}-times")


every_call = pytest.mark.parametrize(("name", "inputs", "tables"), list(calls()))
every_price = pytest.mark.parametrize(
    ("name", "inputs", "tables"),
    [each for each in calls() if BOOKS[each.values[0]].model.has_ladder],
)


def as_columns(inputs, rows=3):
    return {key: np.resize(value, rows) for key, value in inputs.items()}


def numbers(results):
    """An array with a row for each output but the status."""
    return np.array([each for key, each in results.items() if key != "status"], float)


def with_first_row(inputs, key, value):
    return inputs | {key: [value, *np.resize(inputs[key], 3)[1:].tolist()]}


@every_call
def test_bits_depend_on_the_row_alone(name, inputs, tables):
    columns = as_columns(inputs, 21)
    columns["rate"] = np.linspace(-0.02, 0.08, 21)
    columns["spot"][[4, 9]] = np.nan, 1e16  # one is missing, and one needs the wide build
    settings = {} if BOOKS[name].has_status else {"invalid": "nan"}
    assert_bits_depend_on_the_row_alone(getattr(pynag_s30, name), columns, **tables, **settings)


@every_price
def test_each_output_alone_has_the_same_bits(name, inputs, tables):
    book, outputs = getattr(pynag_s30, name), BOOKS[name].model_for(inputs | tables).book_outputs
    for output, right in book(**inputs, **tables, outputs=outputs).items():
        assert_same_bits(book(**inputs, **tables, outputs=output)[output], right)


@every_price
def test_a_ladder_holds_the_price_at_each_spot(name, inputs, tables):
    book, columns = getattr(pynag_s30, name), as_columns(inputs, 11)
    columns["spot"][[4, 9]] = np.nan, 1e16
    settings = tables | {"invalid": "nan", "outputs": ["price", "delta"]}
    found = book(**columns, **settings, spot_shifts=SHIFTS)
    for k, shift in enumerate(SHIFTS):
        alone = book(**columns | {"spot": columns["spot"] * (1 + shift)}, **settings)
        for output, right in alone.items():
            np.testing.assert_allclose(found[output][:, k], right, 1e-6, 1e-5)

    pynag_s30.set_num_threads(3)
    repeated = {key: np.tile(column[::-1], 2) for key, column in columns.items()}
    prices = book(**repeated, **settings | {"outputs": "price"}, spot_shifts=SHIFTS)["price"]
    assert_same_bits(prices, np.tile(found["price"][::-1], (2, 1)))
    first = {key: column[0] for key, column in columns.items()}
    assert_same_bits(book(**first, **settings, spot_shifts=SHIFTS)["price"], found["price"][0])


@every_call
def test_a_missing_value_spoils_its_row_alone(name, inputs, tables):
    book = getattr(pynag_s30, name)
    right = numbers(book(**inputs, **tables))
    assert np.isfinite(right[:, 0]).all()
    for key in inputs:
        found = book(**with_first_row(inputs, key, None), **tables)
        assert np.isnan(numbers(found)[:, 0]).all(), key
        assert_same_bits(numbers(found)[:, 1:], right[:, 1:])
        assert "status" not in found or found["status"][0] == ImpliedVolStatus.MISSING


@every_call
def test_an_impossible_value_is_named(name, inputs, tables):
    book = getattr(pynag_s30, name)
    for key in (key for key, column in as_columns(inputs).items() if column.dtype.kind != "U"):
        if key == "underlying":  # any label will do
            continue
        bad = with_first_row(inputs, key, -np.inf) | tables
        if BOOKS[name].has_status:
            assert book(**bad)["status"][0] == ImpliedVolStatus.INVALID_INPUT, key
            continue
        with pytest.raises(ValueError, match=f"^{key} = -inf in row 0; it must be"):
            book(**bad)
        assert np.isnan(book(**bad, invalid="nan")["price"]).tolist() == [True, False, False]


@every_call
def test_containers_and_their_pickles(name, inputs, tables):
    book, columns = getattr(pynag_s30, name), as_columns(inputs)
    right = book(**inputs, **tables)
    lazy = book(**columns | {"spot": da.from_array(columns["spot"], 2)}, **tables)
    expressions = book(**{key: pl.col(key) for key in columns}, **tables)
    lazy, expressions = pickle.loads(pickle.dumps((lazy, expressions)))
    for found in (
        book(**pd.DataFrame(columns), **tables),
        lazy,
        pl.DataFrame(columns).select(**expressions),
        pl.DataFrame(columns).select(expressions.unnest()),
    ):
        np.testing.assert_equal({key: np.asarray(found[key]) for key in right}, right)


@pytest.mark.parametrize("name", BOOKS)
def test_a_wrong_call(name):
    book, inputs = getattr(pynag_s30, name), least(name)
    with pytest.raises(TypeError, match="unexpected keyword argument 'sigma'"):
        book(**inputs, sigma=0.2)
    with pytest.raises(TypeError, match="rate"):
        book(**{key: value for key, value in inputs.items() if key != "rate"})
    with pytest.raises(TypeError, match=r"multiple values|positional"):
        book(inputs.get("kind", 1.0), **inputs)
    with pytest.raises((TypeError, ValueError), match="outputs"):
        book(**inputs, outputs=["profit"])
    if BOOKS[name].has_status:
        with pytest.raises(TypeError, match="outputs"):
            book(**inputs, outputs=["status"])
