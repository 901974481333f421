"""The implied volatility of options on a stock that pays cash."""

import numpy as np
import pytest
from accuracy.american import sample
from american_books import CALL, EXTREME_SCHEDULES, QUARTERLY, whole_domain
from helpers import assert_bits_depend_on_the_row_alone

from pynag_s30 import ImpliedVolStatus, american, american_implied_vol, implied_vol, vanilla

pytestmark = pytest.mark.filterwarnings("error")

both_styles = pytest.mark.parametrize(
    ("book", "imply"), [(american, american_implied_vol), (vanilla, implied_vol)]
)


def assert_reprices(book, market, quote, found):
    """A quote that determines no volatility must be the price at zero."""
    is_flat = found["status"] == ImpliedVolStatus.UNDETERMINED
    again = book(**market, vol=np.where(is_flat, 0, found["vol"]), outputs=["price"])["price"]
    assert np.all(np.abs(again - quote) / market["strike"] <= np.where(is_flat, 1e-14, 2e-7))


@both_styles
def test_the_implied_volatility_reprices_its_quote(book, imply):
    market = sample("market", 150, seed=7) | {"cash_dividends": QUARTERLY}
    vol = market.pop("vol")
    quote, least = (book(**market, vol=each, outputs=["price"])["price"] for each in (vol, 0))
    found = imply(price=quote, **market)
    assert_reprices(book, market, quote, found)
    assert np.abs(found["vol"] - vol)[quote - least > 1e-3 * market["strike"]].max() <= 1e-6


@both_styles
def test_a_quote_barely_over_its_least_is_solved_with_no_warning(book, imply):
    """So small a vega is only roughly the price's slope, and Newton's steps can go to and fro."""
    market = {"kind": [["C"], ["P"]], "spot": 100, "strike": np.linspace(55, 65, 60)}
    market |= {"expiry": 1, "rate": [[0], [0.1]], "cash_dividends": [(0.1, 1), (0.6, 1.5), (1, 2)]}
    quote = book(**market, vol=[[0.1], [0.14]], outputs=["price"])["price"]
    found = imply(price=quote, **market)
    assert_reprices(book, market, quote, found)


def test_the_least_price_allows_for_the_dividends():
    market = {name: value for name, value in CALL.items() if name != "vol"} | {
        "kind": "P",
        "rate": 0,
    }
    found = american_implied_vol(price=[3.9, 4, 4.1, 100], **market)
    assert found["status"].tolist() == [1, 5, 0, 2]
    assert found["vol"][2] > 0


@both_styles
def test_the_bits_of_hard_rows(book, imply):
    market = sample("market", 30, seed=6) | {"cash_dividends": QUARTERLY}
    market["price"] = book(**market, outputs="price")["price"]
    market["price"][::7] = [np.nan, 0, 1e3, 1e-9, -1]
    del market["vol"], market["cash_dividends"]
    assert_bits_depend_on_the_row_alone(imply, market, cash_dividends=QUARTERLY)


@both_styles
def test_the_wide_path_agrees(book, imply):
    scale = 2.0**100
    market = {"kind": ["C", "P"], "spot": 100 * scale, "strike": 95 * scale, "expiry": 1}
    market |= {"rate": 0.04, "cash_dividends": [(time, cash * scale) for time, cash in QUARTERLY]}
    quote = book(**market, vol=0.25)["price"]
    right = book(**CALL | {"kind": ["C", "P"], "strike": 95})["price"]
    np.testing.assert_allclose(quote / scale, right, rtol=1e-11)
    np.testing.assert_allclose(imply(price=quote, **market)["vol"], 0.25, rtol=1e-6)


@pytest.mark.usefixtures("misses_allowed")
@pytest.mark.parametrize("schedule", EXTREME_SCHEDULES, ids=str)
@both_styles
@pytest.mark.slow_under_emulation
def test_only_an_unsolved_quote_gives_nan(book, imply, schedule):
    market = whole_domain(80) | {"cash_dividends": schedule}
    quote = book(**market, outputs="price", invalid="nan")["price"]
    del market["vol"]
    found = imply(price=quote, **market)
    assert (np.isnan(found["vol"]) == (found["status"] != ImpliedVolStatus.SOLVED)).all()
