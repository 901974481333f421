"""Reading `cash_dividends`: no dividend is lost, and none is read as something else."""

import datetime
import gc
import re
import tracemalloc
from collections import namedtuple

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from pynag_s30 import american, american_implied_vol

pytestmark = pytest.mark.filterwarnings("error")

TIMES, AMOUNTS = [2 / 12, 5 / 12], [0.5, 0.5]
PAIRS = list(zip(TIMES, AMOUNTS, strict=True))
BACKWARDS = {"amount": AMOUNTS, "time": TIMES}
RIGHT = pytest.approx(3.7654, abs=1e-4)
Dividend = namedtuple("Dividend", ["amount", "time"])


def price(schedule):
    market = {"spot": 40, "strike": 40, "expiry": 0.5, "vol": 0.3, "rate": 0.09}
    return american("C", cash_dividends=schedule, outputs="price", **market)["price"]


FORMS = {
    "unsorted": lambda: PAIRS[::-1],
    "lists in a list": lambda: list(map(list, PAIRS)),
    "tuples in a tuple": lambda: tuple(PAIRS),
    "array": lambda: np.array(PAIRS),
    "zip": lambda: zip(TIMES, AMOUNTS, strict=True),
    "as a spreadsheet heads them": lambda: pd.DataFrame({"Amounts ": AMOUNTS, "TIME": TIMES}),
    "with empty rows": lambda: pd.DataFrame(BACKWARDS).reindex([7, 0, 8, 1]),
    "times in the index": lambda: pd.DataFrame(BACKWARDS).set_index("time"),
    "one stock": lambda: pd.DataFrame({"ticker": ["AAA", "aaa "], "id": 7} | BACKWARDS),
    "other dates": lambda: pd.DataFrame({"paid": ["2027-03-01", "2027-06-01"]} | BACKWARDS),
    "dict of Series": lambda: dict(pd.DataFrame(BACKWARDS).items()),
    "more columns": lambda: pd.DataFrame({"note": "regular"} | BACKWARDS),
    "dict": lambda: BACKWARDS,
    "pandas": lambda: pd.DataFrame(BACKWARDS),
    "polars": lambda: pl.DataFrame(BACKWARDS),
    "lazy polars": lambda: pl.LazyFrame(BACKWARDS),
    "dask": lambda: dd.from_pandas(pd.DataFrame(BACKWARDS), 2),
    "arrow": lambda: pa.table(BACKWARDS),
    "arrow batch": lambda: pa.record_batch(BACKWARDS),
    "xarray": lambda: xr.Dataset.from_dataframe(pd.DataFrame(BACKWARDS)),
    "record array": lambda: pd.DataFrame(BACKWARDS).to_records(index=False),
    "dicts": lambda: pd.DataFrame(BACKWARDS).to_dict("records"),
    "named tuples": lambda: list(map(Dividend, AMOUNTS, TIMES)),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_forms_of_a_schedule(form):
    assert price(FORMS[form]()) == price(PAIRS) == RIGHT


@pytest.mark.parametrize(
    ("outer", "vector"),
    [(tuple, list), (tuple, np.array), (list, np.array), (list, pd.Series), (tuple, pl.Series)],
)
def test_what_may_be_two_vectors_is_refused_with_both_readings(outer, vector):
    amounts = [0.5, 0.6]
    as_pairs, as_vectors = [tuple(TIMES), tuple(amounts)], list(zip(TIMES, amounts, strict=True))
    both = f"{re.escape(str(as_pairs))}.*two vectors.*{re.escape(str(as_vectors))}.*give zip"
    with pytest.raises(ValueError, match=both):
        price(outer([vector(TIMES), vector(amounts)]))


@pytest.mark.parametrize("form", [list, np.array])
def test_a_second_row_of_two_equal_amounts_is_no_pair(form):
    with pytest.raises(ValueError, match="two vectors"):
        price(form([TIMES, AMOUNTS]))


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"Dividends": [2.0], "Stock Splits": 0.0}, pd.to_datetime(["2027-02-12"])),
        pd.DataFrame({"amount": [2.0]}, pd.to_datetime(["2027-02-12"])),
        pd.DataFrame({"pay_date": pd.to_datetime(["2027-02-12"]), "amount": 2.0}),
        pd.DataFrame({"time": TIMES, "yield": AMOUNTS}),
        pd.DataFrame(PAIRS),
        pl.DataFrame(PAIRS, orient="row"),
        pd.DataFrame([(0.1, 1, 2)], columns=["time", "amount", "amount"]),
        pa.table([[0.1], [1], [2]], ["time", "amount", "Amount"]),
    ],
)
def test_columns_go_by_name_alone(table):
    with pytest.raises(ValueError, match=r"has the columns .*it needs one named 'amount'"):
        price(table)


@pytest.mark.parametrize(
    "form",
    [
        lambda: pd.DataFrame({"ticker": ["AAA", "BBB"]} | BACKWARDS),
        lambda: pd.DataFrame({"ticker": pd.Categorical(["AAA", "BBB"])} | BACKWARDS),
        lambda: pl.DataFrame({"permno": [14593, 10107]} | BACKWARDS),
        lambda: pa.table({"ticker": ["AAA", "BBB"]} | BACKWARDS),
        lambda: pd.DataFrame({"permno": [14593, 10107]} | BACKWARDS).reindex([0, 1, 2]),
        lambda: pd.DataFrame(BACKWARDS, ["AAA", "BBB"]),
        lambda: pd.DataFrame(BACKWARDS, pd.Index([14593, 10107], name="permno")),
        lambda: pd.concat({7203: pd.DataFrame(BACKWARDS), 6758: pd.DataFrame(BACKWARDS)}),
        lambda: xr.Dataset.from_dataframe(pd.DataFrame(BACKWARDS, ["AAA", "BBB"])),
    ],
)
def test_several_stocks_are_not_taken_for_one(form):
    with pytest.raises(ValueError, match=r"several values in .* name that 'underlying'"):
        price(form())


def test_a_repeated_row_is_refused_and_other_amounts_are_summed():
    with pytest.raises(ValueError, match=r"repeats row 0 in row 2; drop one, or .* their sum"):
        price([*PAIRS, PAIRS[0]])
    assert price([(TIMES[0], 0.2), PAIRS[1], (TIMES[0], 0.3)]) == pytest.approx(price(PAIRS), 1e-12)
    assert price([*PAIRS, (-1, 1), (-1, 1), (0.3, 0), (0.3, 0)]) == price(PAIRS)


@pytest.mark.parametrize("days", [[61, 152], [1, 92], [30], [60.5, 151.5], [-30, 61]], ids=str)
def test_times_that_look_like_days_are_refused_unless_they_are_meant(days):
    schedule = [(each, 0.5) for each in days]
    with pytest.raises(ValueError, match=r"look like days.* a dividend of 0 at the time 0\.5"):
        price(schedule)
    assert price([*schedule, (0.5, 0)]) == price(None)


def test_no_table_outlives_its_call():
    def backtest(days):
        for day in days:
            price([(time + day / 1e4, 0.5) for time in np.linspace(1, 2, 1000).tolist()])

    backtest([0])
    tracemalloc.start()
    backtest(range(20))
    gc.collect()
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 1000 * 3 * 8


def test_a_long_schedule_in_years_is_silent():
    assert price([*PAIRS, *((year, 0.5) for year in range(1, 200))]) == RIGHT
    assert price([(2, 1), (4, 1)]) == price(None)


PUT = {"kind": "P", "spot": 100, "strike": 100, "vol": 0.2, "rate": 0.04, "outputs": "price"}


def test_a_dividend_on_an_expiry_that_polars_has_rounded():
    found = american(**PUT, expiry=pl.col("days") / 365.25, cash_dividends=[(19 / 365.25, 1.5)])
    prices = pl.DataFrame({"days": [19, 19]}).select(**found)["price"]
    assert prices.to_list() == pytest.approx([2.5476] * 2, abs=1e-4)


@pytest.mark.parametrize("days", [*range(1, 30), 182, 365, 731])
def test_rounding_never_drops_a_dividend_on_the_expiry(days):
    time, single = days / 365.25, np.float32(days) / np.float32(365.25)
    roundings = [time, days * (1 / 365.25), np.nextafter(time, 0), np.float32(time), single]
    right = american(**PUT, expiry=time, cash_dividends=[(time, 1.5)])["price"]
    for paid in (time, single):
        found = american(**PUT, expiry=roundings, cash_dividends=[(paid, 1.5)])["price"]
        np.testing.assert_allclose(found, right, rtol=0, atol=1e-4)
    a_minute_late = [(time + 1 / (365 * 24 * 60), 1.5)]
    assert american(**PUT, expiry=time, cash_dividends=a_minute_late) == american(
        **PUT, expiry=time
    )


def test_the_hint_is_right_on_the_eve_of_an_ex_date():
    """These are real quotes. The put of the same strike implied 11.2%."""
    with pytest.raises(TypeError) as refusal:
        price([(datetime.date(2023, 9, 15), 1.583)])
    hint = str(refusal.value).rpartition("such as ")[2]
    eve = datetime.date(2023, 9, 14)
    time = eval(hint, {"trading_day_before": eve, "today": eve})
    market = {"spot": 450.82, "strike": 451, "expiry": 1 / 365, "rate": 0.055}
    found = american_implied_vol("C", price=0.415, cash_dividends=[(time, 1.583)], **market)
    assert found["vol"] == pytest.approx(0.112, abs=0.002)


def test_the_hint_spares_an_option_that_expires_on_the_eve():
    for days in (1, 30, 1500):
        plain = {"expiry": days / 365} | PUT
        assert american(**plain, cash_dividends=[(days / 365 + 1e-5, 1)]) == american(**plain)


@pytest.mark.parametrize(
    ("schedule", "error", "words"),
    [
        ([(datetime.date(2027, 1, 15), 1)], TypeError, "dates .* in years from now"),
        ({"time": pd.to_datetime(["2027-01-15"]), "amount": [1]}, TypeError, "dates.*'ex_date'"),
        ([("2027-01-15", 1)], TypeError, "give today="),
        ({"time": [0.1], "amount": ["$1.00"]}, TypeError, r"amount must .* such as '\$1.00'"),
        ([(0.1, "$1.00")], TypeError, "amount must hold real numbers"),
        (pd.Series([1.0]), ValueError, "its index must hold the ex-dates"),
        ([(0.1, 1), (20270115, 1)], ValueError, "time 20270115.0 in row 1.* like a date"),
        ([(None, 1)], ValueError, "time nan in row 0, which is missing"),
        ([(0.1, 1), (0.2, -1)], ValueError, "amount -1.0 in row 1; it must be .* at least 0"),
        ([(0.1, None)], ValueError, "amount nan in row 0.* not missing"),
        ([(0.1, np.inf)], ValueError, "amount inf in row 0; it must be finite"),
        ([(0.1, 1)] * 1001, ValueError, "has 1,001 dividends; the most is 1,000"),
        ((0.1, 1), ValueError, r"shape \(2,\); it must be .*\[\(time, amount\), ...\]"),
        ([[(0.1, 1)], [(0.2, 1)]], ValueError, "one schedule for the whole call"),
        (([0.1, 0.2, 0.3], [1, 1, 1]), ValueError, r"shape \(2, 3\).*zip\(times, amounts\)"),
        ({0.1: 1, 0.2: 1}, ValueError, r"the columns \[0.1, 0.2\]; it needs"),
        ({"a": [0.1], "b": [1], "amount": [1]}, ValueError, "the columns .*it needs"),
        ({"time": [0.1, 0.2], "amount": [1]}, ValueError, "columns of one length"),
        ([{"time": 0.1, "amount": 1}, {"time": 0.2}], ValueError, "amount nan in row 1"),
        (pl.col("dividends"), TypeError, "must be a table or pairs, not Expr"),
    ],
)
def test_a_bad_schedule_is_refused(schedule, error, words):
    market = {"spot": 100, "strike": 100, "expiry": 1, "rate": 0, "cash_dividends": schedule}
    with pytest.raises(error, match=f"cash_dividends.*{words}"):
        american("C", vol=0.2, invalid="nan", **market)
    with pytest.raises(error, match=f"cash_dividends.*{words}"):
        american_implied_vol("C", price=5, **market)


def test_a_forward_is_refused_beside_a_schedule():
    market = {"forward": 100, "strike": 100, "expiry": 1, "rate": 0, "cash_dividends": PAIRS}
    with pytest.raises(TypeError, match="a forward already allows for dividends"):
        american("C", vol=0.2, **market)
    with pytest.raises(TypeError, match="a forward already allows for dividends"):
        american_implied_vol("C", price=5, **market)
