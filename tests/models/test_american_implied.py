"""The implied volatility of American options."""

import numpy as np
import pytest
from accuracy.american import LIMITS, sample
from american_books import PUT, mixed_book, whole_domain
from helpers import assert_bits_depend_on_the_row_alone, assert_same_bits

from pynag_s30 import (
    ImpliedVolStatus,
    american,
    american_implied_vol,
    implied_vol,
)

pytestmark = pytest.mark.filterwarnings("error")

MARKET = {name: value for name, value in PUT.items() if name != "vol"}


def price(market, vol):
    return american(**market, vol=vol, outputs=["price"])["price"]


@pytest.mark.parametrize(
    ("suite", "count"),
    [("market", 10_000), ("stress", 1000), ("negative", 200), ("two boundaries", 100)],
)
def test_round_trips(suite, count):
    market = sample(suite, count, seed=4)
    vol = market.pop("vol")
    quote = price(market, vol)
    found = american_implied_vol(price=quote, **market)
    scale = np.maximum(market["strike"], quote)
    determined = quote - price(market, 0) >= 1e-5 * scale
    with np.errstate(over="ignore"):
        growth = np.exp(
            -np.where(market["kind"] == "C", market["dividend"], market["rate"]) * market["expiry"]
        )
    ceiling = np.where(market["kind"] == "C", market["spot"], market["strike"]) * np.maximum(
        growth, 1
    )
    determined &= ceiling - quote >= 1e-5 * scale
    assert determined.mean() > 0.3
    assert (found["status"][determined] == ImpliedVolStatus.SOLVED).all()
    assert np.abs(found["vol"] - vol)[determined].max() <= 1e-6
    solved = found["status"] == ImpliedVolStatus.SOLVED
    flat = found["status"] == ImpliedVolStatus.UNDETERMINED
    assert ((quote - price(market, 0)) / scale)[flat].max() < 1e-14
    assert (solved | flat | (ceiling - quote < 1e-12 * scale)).all()
    assert (np.abs(price(market, found["vol"]) - quote) / scale)[solved].max() <= LIMITS[suite][0]


@pytest.mark.parametrize(
    ("changes", "quote", "status", "vol"),
    [
        ({"spot": 80}, 20, "UNDETERMINED", None),
        ({"spot": 90.3}, 9.7, "UNDETERMINED", None),
        ({"spot": 120}, 0, "UNDETERMINED", None),
        ({"spot": 80}, 19.99, "BELOW_INTRINSIC", None),  # though over the European's least price
        ({"expiry": 30, "dividend": 0.1}, 25, "UNDETERMINED", None),
        ({"expiry": 30, "dividend": 0.1}, 24, "BELOW_INTRINSIC", None),
        ({}, 0, "UNDETERMINED", None),
        ({"dividend": 0.05}, 0, "SOLVED", 0),
        ({}, -1, "BELOW_INTRINSIC", None),
        ({}, 100, "ABOVE_UPPER_BOUND", None),
        ({"kind": "C", "spot": 90, "dividend": 0.1}, 90, "ABOVE_UPPER_BOUND", None),
        ({"rate": -0.01, "dividend": -0.02}, 101.1, "ABOVE_UPPER_BOUND", None),
        ({}, None, "MISSING", None),
        ({"kind": None}, 5, "MISSING", None),
        ({"expiry": 0}, 5, "INVALID_INPUT", None),
        ({"strike": -1}, 5, "INVALID_INPUT", None),
    ],
)
def test_statuses(changes, quote, status, vol):
    found = american_implied_vol(price=quote, **MARKET | changes)
    assert found["status"] is ImpliedVolStatus[status]
    assert np.isnan(found["vol"]) if vol is None else found["vol"] == vol


@pytest.mark.parametrize(
    ("changes", "quote"),
    [({}, 97), ({}, 99.98), ({"spot": 80}, 20 + 1e-9), ({"spot": 130}, 1e-200), ({}, 1e-9)],
)
def test_quotes_near_the_bounds(changes, quote):
    vol = american_implied_vol(price=quote, **MARKET | changes)["vol"]
    assert price(MARKET | changes, vol) == pytest.approx(quote, rel=1e-6, abs=0)


@pytest.mark.parametrize("schedule", [None, [(0.5, 1)]])
@pytest.mark.parametrize("changes", [{}, {"expiry": 0.6, "rate": 1e-6}, {"kind": "C"}], ids=str)
def test_no_absurd_volatility_is_solved(changes, schedule):
    market = MARKET | {"dividend": 0.02, "cash_dividends": schedule} | changes
    quotes = 100 - np.geomspace(30, 1e-12, 40)
    found = american_implied_vol(price=quotes, **market)
    solved = found["status"] == ImpliedVolStatus.SOLVED
    assert solved[0]
    assert (found["vol"][solved] <= 100).all()
    np.testing.assert_allclose(price(market, found["vol"])[solved], quotes[solved], rtol=1e-6)
    assert set(found["status"][~solved]) <= {ImpliedVolStatus.ABOVE_UPPER_BOUND}
    assert np.isnan(found["vol"][~solved]).all()


def test_where_exercise_never_pays_it_is_the_european_volatility():
    market = MARKET | {"kind": "C", "price": np.linspace(0, 101, 50)}
    assert_same_bits(
        *(list(each(**market).values()) for each in (american_implied_vol, implied_vol))
    )


def test_on_a_forward():
    market = {"kind": "C", "forward": 110, "strike": 100, "expiry": 2, "rate": 0.06}
    assert american_implied_vol(price=price(market, 0.3), **market)["vol"] == pytest.approx(0.3)


def test_the_bits_of_hard_rows():
    market = mixed_book(12)
    vol = market.pop("vol")
    market["price"] = price(market, vol)
    assert_bits_depend_on_the_row_alone(american_implied_vol, market)


@pytest.mark.usefixtures("misses_allowed")
def test_only_an_unsolved_quote_gives_nan():
    market = whole_domain(300)
    vol = market.pop("vol")
    quote = price(market, vol)
    found = american_implied_vol(price=quote, **market)
    assert (np.isnan(found["vol"]) == (found["status"] != ImpliedVolStatus.SOLVED)).all()
    rounded_coarsely = np.minimum(market["spot"], market["strike"]) < 1e-300
    assert (rounded_coarsely | (found["status"] != ImpliedVolStatus.BELOW_INTRINSIC)).all()
