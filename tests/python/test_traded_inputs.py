"""What the books of Asians, barriers and touches take and refuse, and `forward` in every book."""

import pickle
from datetime import date, timedelta

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
from book_cases import GOOD, least

import pynag_s30
from pynag_s30 import arithmetic_asian, barrier, double_barrier, touch
from pynag_s30._books.jobs import Job
from pynag_s30._catalogue.index import BOOKS

pytestmark = pytest.mark.filterwarnings("error")

MARKET = {"spot": 100, "expiry": 1, "vol": 0.3, "rate": 0.05}
ASIAN = MARKET | {"kind": "C", "strike": 100}
TOUCH = MARKET | {"kind": "no-touch", "lower": 80}
TODAY = date(2027, 1, 8)


@pytest.mark.parametrize(
    ("book", "arguments", "message"),
    [
        (arithmetic_asian, ASIAN | {"fixings": 0}, "fixings = 0; it must be a whole number"),
        (arithmetic_asian, ASIAN | {"fixings": [3, 2.5]}, "fixings = 2.5 in row 1"),
        (arithmetic_asian, ASIAN | {"fixings": 10_001}, "from 1 to 10,000"),
        (arithmetic_asian, ASIAN | {"first_fixing": 1.01}, "from 0 to the expiry"),
        (arithmetic_asian, ASIAN | {"first_fixing": -0.01}, "from 0 to the expiry"),
        (
            arithmetic_asian,
            ASIAN | {"fixings": 1, "first_fixing": 0.5},
            "the expiry if fixings is 1",
        ),
        (arithmetic_asian, ASIAN | {"fixed_share": 0.5}, "unless average_so_far is given"),
        (arithmetic_asian, ASIAN | {"fixed_share": 6, "average_so_far": 1}, "from 0 to 1"),
        (arithmetic_asian, ASIAN | {"fixing_times": [30, 60]}, "at least the last of fixing_times"),
        (
            arithmetic_asian,
            ASIAN | {"fixing_times": [0.5, -0.1]},
            r"\[1\] = -0.1; .* Past fixings go in",
        ),
        (arithmetic_asian, ASIAN | {"fixing_times": [None, 1]}, r"fixing_times\[0\] = nan"),
        (arithmetic_asian, ASIAN | {"fixing_times": []}, "1 if fixing_times is empty"),
        (arithmetic_asian, ASIAN | {"fixing_times": np.ones(10_001)}, "has 10001 times"),
        (arithmetic_asian, ASIAN | {"fixing_times": [[1], [1]]}, "give one list for the call"),
        (touch, TOUCH | {"upper": 80}, "lower = 80; it must be below upper"),
        (touch, TOUCH | {"upper": -1}, "upper = -1; it must be above 0"),
        (touch, TOUCH | {"kind": "call"}, "'no-touch', 'one-touch' or 'one-touch-at-hit'"),
        (touch, TOUCH | {"observations": 2, "first_observation": 2}, "from 0 to the expiry"),
        (double_barrier, ASIAN | {"knock": "DO", "lower": 1, "upper": 2}, "'in' or 'out'"),
        (
            barrier,
            ASIAN | {"knock": "DO", "level": 9, "observations": 2, "outputs": ["zomma"]},
            "With observations there is no closed form",
        ),
    ],
)
def test_impossible_values(book, arguments, message):
    with pytest.raises(ValueError, match=message):
        book(**arguments)


@pytest.mark.parametrize(
    ("book", "arguments", "message"),
    [
        (arithmetic_asian, ASIAN | {"fixing_times": [1], "fixings": 1}, "give it alone"),
        (arithmetic_asian, ASIAN | {"fixing_times": [1], "first_fixing": 1}, "give it alone"),
        (arithmetic_asian, ASIAN | {"fixing_times": [TODAY]}, "give today= beside dates"),
        (touch, TOUCH | {"lower": None}, "give lower, upper or both"),
    ],
)
def test_arguments_that_do_not_go_together(book, arguments, message):
    with pytest.raises(TypeError, match=message):
        book(**arguments)


def test_missing_and_bad_rows_spoil_no_other():
    found = touch(**TOUCH, observations=[4, None, 0], upper=[np.inf, 120, 120], invalid="nan")[
        "price"
    ]
    assert found[0] == pytest.approx(touch(**TOUCH, observations=4)["price"], rel=1e-12)
    assert np.isnan(found[1:]).all()
    assert np.isnan(double_barrier(**ASIAN, knock="in", lower=None, upper=None)["price"])


def test_times_that_differ_only_by_rounding_are_the_same():
    rounded = ASIAN | {"expiry": np.float32(0.7)}  # which is under 0.7
    right = arithmetic_asian(**ASIAN | {"expiry": 0.7}, fixings=1)["price"]
    for fixing in {"fixing_times": [0.7]}, {"fixings": 1, "first_fixing": 0.7}:
        assert arithmetic_asian(**rounded, **fixing)["price"] == pytest.approx(right, rel=1e-7)


def test_dates():
    days = np.array([0, 31, 59, 90])
    dates = [TODAY + timedelta(int(each)) for each in days]
    dated, in_years = ({"expiry": dates[-1], "today": TODAY}, {"expiry": 90 / 365})
    right = arithmetic_asian(**ASIAN | in_years, fixing_times=days / 365)
    for held in dates, pd.to_datetime(dates), pl.Series(dates), np.array(dates, "M8[D]"):
        assert arithmetic_asian(**ASIAN | dated, fixing_times=held) == right
    right = touch(**TOUCH | in_years, observations=3, first_observation=31 / 365)
    assert touch(**TOUCH | dated, observations=3, first_observation=dates[1]) == right
    with pytest.raises(ValueError, match=r"first_fixing = '2027-01-07'; .* no earlier than today"):
        arithmetic_asian(**ASIAN | dated, first_fixing=TODAY - timedelta(1))
    with pytest.raises(ValueError, match=r"expiry = '2027-04-08'; .* the last of fixing_times"):
        arithmetic_asian(**ASIAN | dated, fixing_times=[TODAY + timedelta(91)])


@pytest.mark.parametrize("name", [name for name, book in BOOKS.items() if book.takes_forward])
def test_a_forward_is_a_spot_whose_yield_moves_with_the_rate(name):
    book, inputs = getattr(pynag_s30, name), least(name) | {"rate": 0.06}
    inputs |= {"rebate": GOOD["rebate"]} if name == "barrier" else {}
    inputs |= {"convention": "forward"} if name == "strike_from_delta" else {}
    spot = inputs.pop("spot")
    found, right = book(forward=spot, **inputs), book(spot=spot, dividend=0.06, **inputs)
    if "rho" in right:
        right |= {"rho": right["rho"] - right["crho"], "crho": 0}
    for output, values in right.items():
        np.testing.assert_allclose(found[output], values, 1e-9, 1e-9, err_msg=output)


def test_an_average_so_far_needs_its_share():
    with pytest.raises(TypeError, match="average_so_far needs fixed_share"):
        arithmetic_asian(**ASIAN, average_so_far=97)


@pytest.mark.parametrize("spot", [100, 1e20], ids=["tame", "wild"])
def test_a_row_may_leave_out_what_it_does_not_need(spot):
    """The rows are not yet started, under way, and fully fixed."""
    market = ASIAN | {"spot": spot, "strike": spot, "fixed_share": [0, 0.5, 1] * 100}
    average, fixings = np.tile([1.1 * spot] * 3, 100), np.tile([4.0, 4, 4], 100)
    right = arithmetic_asian(**market, average_so_far=average, fixings=fixings, first_fixing=0.5)
    average[::3], fixings[2::6], fixings[5::6] = np.nan, 0, np.nan
    first = np.where(fixings > 0, 0.5, np.nan)
    found = arithmetic_asian(**market, average_so_far=average, fixings=fixings, first_fixing=first)
    np.testing.assert_equal(found, right)

    unknown = arithmetic_asian(**market, average_so_far=None, fixings=4)["price"]
    assert np.isnan(unknown).tolist() == [False, True, True] * 100
    fixed = market | {"fixed_share": 1, "average_so_far": 1.1 * spot}
    assert arithmetic_asian(**fixed, fixing_times=[])["price"] == right["price"][2]


def test_a_spot_delta_needs_a_spot():
    market = {"kind": "C", "delta": 0.25, "forward": 150, "expiry": 1, "vol": 0.1, "rate": 0.01}
    with pytest.raises(TypeError, match="a spot delta needs spot and dividend"):
        pynag_s30.strike_from_delta(**market)
    conventions = ["spot", "forward", "premium-adjusted spot", "premium-adjusted forward"]
    found = pynag_s30.strike_from_delta(**market, convention=conventions)
    assert found["status"].tolist() == [4, 0, 4, 0]


def test_a_lazy_result_keeps_the_fixing_times_that_it_was_given():
    times = np.array([0.2, 0.9])
    right = arithmetic_asian(**ASIAN, fixing_times=times)["price"]
    lazy = arithmetic_asian(**ASIAN | {"strike": da.full(1, 100.0)}, fixing_times=times)["price"]
    times[0] = 0.5
    assert pickle.loads(pickle.dumps(lazy)).compute().tolist() == [right]


def test_a_job_that_was_stored_before_its_book_took_a_forward():
    names = (
        "kind",
        "spot",
        "strike",
        "expiry",
        "rate",
        "dividend",
        "vol",
        "knock",
        "level",
        "rebate",
    )
    inputs = ASIAN | {"dividend": 0, "knock": "DO", "level": 90, "rebate": 1}
    found = Job("barrier", names, ("crho",), True, ()).run(inputs)
    assert found["crho"] == barrier(**inputs)["crho"]
