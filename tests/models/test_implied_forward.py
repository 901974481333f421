"""The forward and the volatility that a call and a put imply."""

import numpy as np
import pytest
from american_books import EXTREME_SCHEDULES, QUARTERLY, whole_domain
from helpers import assert_bits_depend_on_the_row_alone

from pynag_s30 import (
    ImpliedVolStatus,
    american,
    american_implied_forward,
    implied_forward,
    vanilla,
)

pytestmark = pytest.mark.filterwarnings("error")

MARKET = {"spot": 100, "strike": 100, "expiry": 1, "rate": 0.05}
SCHEDULES = {"none": None, "quarterly": QUARTERLY, "tomorrow and a special": [(1e-7, 1), (0.3, 10)]}
both_styles = pytest.mark.parametrize(
    ("book", "imply"), [(american, american_implied_forward), (vanilla, implied_forward)]
)


def quotes(book, market, vol, dividend):
    market = market | {"vol": vol, "dividend": dividend, "outputs": "price", "invalid": "nan"}
    prices = book([["C"], ["P"]], **market)["price"]
    return {"call": prices[0], "put": prices[1]}


def sample(count):
    """A third of the stocks have no yield at all."""
    rng = np.random.default_rng(1)
    expiry, vol = np.exp(rng.uniform(np.log(1 / 365), 1, count)), rng.uniform(0.05, 1, count)
    strike = 100 * np.exp(rng.uniform(-1, 1, count) * np.minimum(2 * vol * np.sqrt(expiry), 0.35))
    rate, dividend = rng.uniform([[-0.01], [-0.03]], 0.1, (2, count))
    dividend[::3] = 0
    return {"spot": 100, "strike": strike, "expiry": expiry, "rate": rate}, vol, dividend


@both_styles
@pytest.mark.parametrize("schedule", SCHEDULES)
def test_round_trips(book, imply, schedule):
    market, vol, dividend = sample(300)
    market["cash_dividends"] = SCHEDULES[schedule]
    given, least = (quotes(book, market, each, dividend) for each in (vol, 0))
    found = imply(**given, **market)
    time_value = np.min([given[name] - least[name] for name in given], axis=0) / market["strike"]
    solved = found["status"] == ImpliedVolStatus.SOLVED
    assert solved[time_value > 1e-5].all()
    assert solved.mean() > 0.7
    assert set(found["status"][~solved]) <= {ImpliedVolStatus.UNDETERMINED}
    assert np.abs(found["vol"] - vol)[solved].max() <= 1e-5
    assert np.abs(found["dividend"] - dividend)[solved].max() <= 1e-5

    carry, expiry = market["rate"] - dividend, market["expiry"]
    paid = sum(cash * np.exp(-carry * t) * (t <= expiry) for t, cash in SCHEDULES[schedule] or ())
    forward = (100 - paid) * np.exp(carry * expiry)
    np.testing.assert_allclose(found["forward"][solved], forward[solved], rtol=1e-5)


def test_with_no_cash_a_european_pair_is_exact():
    market = MARKET | {"strike": np.array([60, 100, 170]), "expiry": 0.5}
    found = implied_forward(**quotes(vanilla, market, 0.2, 0.03), **market)
    np.testing.assert_allclose(found["vol"], 0.2, rtol=1e-13)
    np.testing.assert_allclose(found["dividend"], 0.03, rtol=1e-12)
    np.testing.assert_allclose(found["forward"], 100 * np.exp(0.01), rtol=1e-15)


@both_styles
def test_a_stale_spot_an_hour_from_expiry_is_a_huge_yield(book, imply):
    market = MARKET | {"expiry": 1e-4}
    found = imply(**quotes(book, market, 0.3, -12), **market)
    assert (found["dividend"].item(), found["vol"].item()) == pytest.approx((-12, 0.3), rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "european", "american"),
    [
        ({"call": 0}, "UNDETERMINED", "UNDETERMINED"),
        ({"put": 0}, "UNDETERMINED", "UNDETERMINED"),
        ({"strike": 120, "call": 1, "put": 20}, "SOLVED", "UNDETERMINED"),
        ({"strike": 90.3, "call": 9.7, "put": 1}, "SOLVED", "UNDETERMINED"),
        ({"strike": 120, "call": 1, "put": 19.9}, "SOLVED", "BELOW_INTRINSIC"),
        ({"call": -1}, "BELOW_INTRINSIC", "BELOW_INTRINSIC"),
        ({"put": 100}, "ABOVE_UPPER_BOUND", "ABOVE_UPPER_BOUND"),
        ({"put": None}, "MISSING", "MISSING"),
        ({"spot": np.nan}, "MISSING", "MISSING"),
        ({"call": np.inf}, "INVALID_INPUT", "INVALID_INPUT"),
        ({"expiry": 0}, "INVALID_INPUT", "INVALID_INPUT"),
        ({"strike": -1}, "INVALID_INPUT", "INVALID_INPUT"),
    ],
    ids=str,
)
def test_statuses(changes, european, american):
    for imply, status in ((implied_forward, european), (american_implied_forward, american)):
        *numbers, found = imply(**MARKET | {"call": 10, "put": 7} | changes).values()
        assert found is ImpliedVolStatus[status]
        assert np.isnan(numbers).tolist() == [status != "SOLVED"] * 3


@both_styles
def test_the_bits_of_hard_rows(book, imply):
    market, vol, dividend = sample(25)
    rows = quotes(book, market | {"cash_dividends": QUARTERLY}, vol, dividend) | market
    rows["spot"] = np.full(25, 100.0)
    rows["call"][::7] = [np.nan, 0, 1e-9, 90]
    assert_bits_depend_on_the_row_alone(imply, rows, cash_dividends=QUARTERLY)


@pytest.mark.usefixtures("misses_allowed")
@both_styles
@pytest.mark.parametrize("schedule", [None, EXTREME_SCHEDULES[1]], ids=str)
@pytest.mark.slow_under_emulation
def test_only_an_unsolved_pair_gives_nan(book, imply, schedule):
    market = whole_domain(30 if schedule else 200) | {"cash_dividends": schedule}
    _, vol, dividend = (market.pop(name) for name in ("kind", "vol", "dividend"))
    *numbers, status = imply(**quotes(book, market, vol, dividend), **market).values()
    assert (np.isnan(numbers) == (status != ImpliedVolStatus.SOLVED)).all()


@pytest.mark.parametrize("schedule", [[(0.5, 150)], [(k / 5, 80) for k in (1, 2, 3, 4)]])
def test_a_search_that_nothing_fits_is_given_up(schedule):
    found = american_implied_forward(call=50, put=60, **MARKET, cash_dividends=schedule)
    assert found["status"] is ImpliedVolStatus.UNDETERMINED


@both_styles
def test_a_stock_that_is_hard_to_borrow_is_within_the_bound_on_work(book, imply):
    market = MARKET | {"expiry": 1, "cash_dividends": QUARTERLY}
    found = imply(**quotes(book, market, 1.2, 0.6), **market)
    assert (found["vol"], found["dividend"]) == pytest.approx((1.2, 0.6), abs=1e-5)
