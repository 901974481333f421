"""What `curves` and the arguments of a watch take and refuse."""

import io
import pickle
from datetime import date, timedelta

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from pynag_s30 import american, arithmetic_asian, barrier, touch, vanilla

pytestmark = pytest.mark.filterwarnings("error")

TODAY = date(2027, 1, 8)
DAYS = [30, 91, 365]
DATES = [TODAY + timedelta(days) for days in DAYS]
CURVES = {
    "time": [days / 365 for days in DAYS],
    "vol": [0.3, 0.25, 0.22],
    "rate": [0.05, 0.045, 0.04],
}
BY_DATE = {"date": DATES, "vol": CURVES["vol"], "rate": CURVES["rate"]}
CALL = {"kind": "C", "spot": 100, "strike": 100, "expiry": 0.5}
TOUCH = {"kind": "no-touch", "spot": 100, "lower": 80, "expiry": 1, "vol": 0.3, "rate": 0.05}
STOCKS = {"underlying": ["A", "B", "A"], "time": [1, 1, 0.25], "vol": [0.2, 0.4, 0.3]}
SAVED = (
    "\ufeff Date ,VOL,Rates\n2028-01-08,0.22,0.04\n,,\n 2027-02-07 ,0.3,0.05\n20270409,0.25,0.045\n"
)


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(CURVES)[::-1],
        pd.DataFrame(CURVES).set_index("time"),
        pd.DataFrame(CURVES).reset_index(),
        pd.DataFrame(CURVES).to_records(index=False),
        pd.DataFrame(CURVES).to_dict("records"),
        pd.DataFrame(CURVES).set_index("time").to_xarray(),
        pd.DataFrame(BY_DATE),
        pd.read_csv(io.StringIO(SAVED), dtype={" Date ": str}),
        pl.DataFrame(BY_DATE).lazy(),
        pa.table(BY_DATE),
        CURVES | {"time": pd.to_timedelta(DAYS, "D")},
    ],
)
def test_curves_in_any_form(table):
    assert vanilla(**CALL, curves=table, today=TODAY) == vanilla(**CALL, curves=CURVES)


def test_a_series_is_one_curve():
    vols = pd.DataFrame(CURVES).set_index("time").vol
    right = vanilla(**CALL, rate=0.04, curves={"time": CURVES["time"], "vol": CURVES["vol"]})
    assert vanilla(**CALL, rate=0.04, curves=vols) == right


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"vol": [0.3, 0.1, 0.22]}, ValueError, r"total variance .* falls from .* row 0 .* row 1"),
        ({"time": [0.1, 1, 0.1]}, ValueError, "repeats the time of row 0 in row 2"),
        ({"time": [0.1, 0.7, np.float32(0.7)]}, ValueError, "repeats the time"),
        ({"time": [0, 0.5, 1]}, ValueError, r"curves.time\[0\] = 0; it must be after today"),
        ({"time": DAYS}, ValueError, "look like days"),
        ({"time": [1, 30, 365]}, ValueError, "look like days"),
        ({"time": [0.1, 0.5, 46465]}, ValueError, "not a date's number"),
        ({"vol": [0.3, None, 0.22]}, ValueError, r"curves.vol\[1\] = -?nan"),
        ({"vol": [0.3, -0.25, 0.22]}, ValueError, r"curves.vol\[1\] = -0.25"),
        ({"rate": [0.05, 0.045, np.inf]}, ValueError, r"curves.rate\[2\] = inf"),
        ({"rate": [0.05, "-", 0.04]}, TypeError, "curves' rate"),
        ({"rate": [0.05]}, ValueError, "not columns of one length"),
        ({"yield": [0.01] * 3}, ValueError, "may have only 'vol', 'rate', 'dividend'"),
        ({"Vol": [0.3] * 3}, ValueError, "once each"),
        ({"date": DATES}, ValueError, "needs one named 'time' for years or 'date'"),
        ({"time": DATES}, TypeError, "give today="),
        ({"underlying": list("AAB")}, TypeError, "so give underlying="),
        ({"time": [], "vol": [], "rate": []}, ValueError, "curves has no rows"),
    ],
)
def test_curves_that_are_refused(changes, error, message):
    with pytest.raises(error, match=message):
        vanilla(**CALL, curves=CURVES | changes, invalid="nan")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"curves": CURVES, "vol": 0.2}, "vol is given both alone and in curves"),
        ({"curves": CURVES | {"dividend": [0] * 3}, "dividend": 0}, "dividend is given both"),
        ({"curves": {"time": [1], "vol": [0.2]}}, "rate must be given, alone or in curves"),
        ({"rate": 0.04}, "vol must be given"),
        ({"curves": {"time": [1]}, "vol": 0.2, "rate": 0}, "must have a vol, a rate or a dividend"),
        ({"curves": [(1, 0.2)], "rate": 0}, "must be a table with named columns"),
        ({"curves": {"date": [0.5], "vol": [0.2]}, "rate": 0}, "years go in 'time'"),
        ({"curves": CURVES, "underlying": "A"}, "needs cash_dividends or curves to be a table"),
    ],
)
def test_arguments_that_do_not_go_with_curves(arguments, message):
    with pytest.raises(TypeError, match=message):
        vanilla(**CALL, **arguments)


def test_a_forward_has_no_curve_of_yields():
    with pytest.raises(TypeError, match="a forward already allows for dividends"):
        vanilla("C", forward=1, strike=1, expiry=1, curves=CURVES | {"dividend": [0] * 3})


def test_the_most_knots_are_for_each_stock():
    times = np.arange(1, 10_002) / 1000
    with pytest.raises(ValueError, match="10001 knots for the stock of row 0; the most is 10000"):
        vanilla(**CALL, vol=0.2, curves={"time": times, "rate": 0 * times})
    table = {"time": times, "rate": 0 * times, "underlying": np.arange(times.size) % 2}
    found = vanilla(**CALL, vol=0.2, curves=table, underlying=1)["price"]
    assert found == pytest.approx(vanilla(**CALL, vol=0.2, rate=0)["price"])


@pytest.mark.parametrize("book", [vanilla, american, arithmetic_asian])
def test_each_stock_has_its_own_curve(book):
    market = CALL | {"rate": 0.04}
    found = book(**market, curves=STOCKS, underlying=["b ", "A", None, "C"], invalid="nan")["price"]
    own = {"time": [1], "vol": [0.4]}, {"time": [0.25, 1], "vol": [0.3, 0.2]}
    assert found[:2].tolist() == [book(**market, curves=each)["price"] for each in own]
    assert np.isnan(found[2:]).all()
    with pytest.raises(
        ValueError, match="underlying = 'C' in row 1; it must be a stock that is in"
    ):
        book(**market, curves=STOCKS, underlying=["A", "C"])


def test_the_two_tables_share_their_labels():
    market, cash = CALL | {"rate": 0.04}, {"time": [0.2, 0.3], "amount": [2.0, 1.0]}
    by_stock = cash | {"underlying": ["Z", "b"]}
    found = vanilla(**market, curves=STOCKS, cash_dividends=by_stock, underlying=["A", "B"])
    on_b = market | {"curves": {"time": [1], "vol": [0.4]}}
    assert found["price"].tolist() == [
        vanilla(**market, curves=STOCKS, underlying="A")["price"],
        vanilla(**on_b, cash_dividends=[(0.3, 1.0)])["price"],
    ]
    right = vanilla(**on_b, cash_dividends=cash)
    assert vanilla(**market, curves=STOCKS, cash_dividends=cash, underlying="B") == right
    assert vanilla(**on_b, cash_dividends=cash | {"underlying": [1, 1]}, underlying=1) == right
    with pytest.raises(ValueError, match=r"'B' is not in cash_dividends, but 'B\.' is"):
        vanilla(
            **market,
            curves=STOCKS,
            cash_dividends=cash | {"underlying": ["A", "B."]},
            underlying="B",
        )


def test_a_lazy_result_keeps_the_tables_that_it_was_given():
    times, rates = np.array([0.2, 0.9]), np.array([0.04, 0.05])
    terms = {key: value for key, value in TOUCH.items() if key != "rate"}
    terms |= {"observation_times": times, "curves": {"time": times, "rate": rates}}
    right, lazy = (touch(**terms | {"spot": spot})["price"] for spot in (100, da.full(1, 100.0)))
    times[0], rates[0] = 0.5, 0
    assert pickle.loads(pickle.dumps(lazy)).compute().tolist() == [right]


def test_a_term_sheet_s_dates_serve_every_day():
    dates = [TODAY + timedelta(days) for days in (-30, -1, 0, 10, 40)]
    terms = TOUCH | {"lower": 95, "expiry": dates[-1], "today": TODAY}
    right = touch(**terms, observation_times=np.array([0, 10, 40]) / 365)
    for held in dates, pd.to_datetime(dates), pl.Series(dates), [str(each) for each in dates]:
        assert touch(**terms, observation_times=held) == right
    assert touch(**terms | {"spot": 94}, observation_times=dates)["price"] == 0
    assert touch(**terms | {"spot": 94}, observation_times=dates[:2])["price"] > 0.99
    window = {"first_observation": dates[3], "last_observation": dates[4]}
    assert touch(**terms, **window) == touch(**terms, first_observation=10 / 365)


def test_an_ex_date_falls_between_the_closes_beside_it():
    terms = TOUCH | {"lower": 95, "vol": 0.01, "expiry": "2027-03-19", "today": TODAY}
    terms |= {"cash_dividends": {"2027-02-15": 10}}
    friday, monday = (
        touch(**terms, observation_times=[day]) for day in ("2027-02-12", "2027-02-15")
    )
    assert (friday["price"] > 0.99, monday["price"]) == (True, 0)


@pytest.mark.parametrize(
    ("watch", "error", "message"),
    [
        ({"observation_times": [0.5], "observations": 1}, TypeError, "give it alone"),
        ({"observation_times": [0.5], "first_observation": 0}, TypeError, "give it alone"),
        ({"observation_times": [30, 60]}, ValueError, "at least the last of observation_times"),
        (
            {"observation_times": [-0.1], "today": TODAY},
            ValueError,
            "Leave out those that are past",
        ),
        ({"observation_times": [TODAY, None], "today": TODAY}, ValueError, r"\[1\] = -?nan"),
        ({"observation_times": np.ones(10_001)}, ValueError, "has 10001 times"),
        ({"observation_times": [[1], [1]]}, ValueError, "give one list for the call"),
        ({"observations": 10_001}, ValueError, "from 1 to 10,000, or infinity"),
        ({"observations": -np.inf}, ValueError, "from 1 to 10,000, or infinity"),
        ({"last_observation": 1.1}, ValueError, "from 0 to the expiry"),
        (
            {"first_observation": 0.6, "last_observation": 0.5},
            ValueError,
            "at most last_observation",
        ),
        (
            {"observations": 1, "first_observation": 0.4, "last_observation": 0.5},
            ValueError,
            "if observations is 1",
        ),
    ],
)
def test_watches_that_are_refused(watch, error, message):
    with pytest.raises(error, match=message):
        touch(**TOUCH, **watch)


def test_the_higher_greeks_need_the_closed_form():
    with pytest.raises(ValueError, match="With curves there is no closed form"):
        barrier(**CALL, knock="DO", level=90, curves=CURVES, outputs=["charm"])
