"""Binaries whose volatility changes with the strike."""

import numpy as np
import pytest
from helpers import assert_bits_depend_on_the_row_alone, assert_same_bits

from pynag_s30 import asset_or_nothing, cash_or_nothing, vanilla

pytestmark = pytest.mark.filterwarnings("error")
both_books = pytest.mark.parametrize("book", [cash_or_nothing, asset_or_nothing])

STRIKES, SKEW = np.array([70.0, 95.0, 100.0, 125.0]), -0.002
MARKET = {"kind": [["C"], ["P"]], "spot": 100.0, "expiry": 0.7, "rate": 0.05, "dividend": 0.02}
MARKET |= {"vol": 0.25}
ON_A_FUTURE = {"kind": "P", "forward": 100.0, "expiry": 0.7, "rate": 0.05, "vol": 0.25}


@pytest.mark.parametrize("market", [MARKET, ON_A_FUTURE])
def test_it_is_a_narrow_spread_on_the_smile(market):
    def at(shift):
        return vanilla(**market | {"vol": 0.25 + SKEW * shift}, strike=STRIKES + shift)

    low, middle, high = at(-5e-4), at(0), at(5e-4)
    side = np.where(np.asarray(market["kind"]) == "C", 1, -1)
    terms, first = market | {"strike": STRIKES, "skew": SKEW}, list(middle)[:7]
    assert list(cash_or_nothing(**terms)) == list(asset_or_nothing(**terms)) == first
    terms["outputs"] = [*first, "vanna", "vomma"]
    cash, asset = cash_or_nothing(**terms, payout=3), asset_or_nothing(**terms)
    for name in cash:
        spread = side * (low[name] - high[name]) / 1e-3
        np.testing.assert_allclose(cash[name], 3 * spread, 1e-6, 1e-9, err_msg=name)
        right = side * middle[name] + STRIKES * spread
        np.testing.assert_allclose(asset[name], right, 1e-6, 1e-7, err_msg=name)


@both_books
def test_a_skew_of_zero_is_the_flat_price(book):
    terms = MARKET | {"strike": STRIKES, "expiry": [[[0.7]], [[0]]], "vol": [0.25, 0, 0.25, 3]}
    flat = book(**terms)
    for name, found in book(**terms, skew=0.0).items():
        np.testing.assert_allclose(found, flat[name], 1e-14, err_msg=name)


@both_books
@pytest.mark.parametrize("zero", ["expiry", "vol"])
def test_the_limits_at_zero(book, zero):
    found = book(**MARKET | {zero: 0}, strike=STRIKES, skew=SKEW)
    assert not np.isnan(list(found.values())).any()
    assert_same_bits(found["price"], book(**MARKET | {zero: 0}, strike=STRIKES)["price"])


@both_books
@pytest.mark.parametrize("skew", [-0.05, 0.05, 1e300])
def test_a_price_outside_its_bounds_is_refused(book, skew):
    with pytest.raises(ValueError, match="its skew is impossible"):
        book(**MARKET, strike=100, skew=skew)
    found = book(**MARKET, strike=100, skew=[0.001, skew], invalid="nan")
    assert np.isnan(list(found.values())).all(axis=(0, 1)).tolist() == [False, True]


@both_books
def test_what_it_refuses(book):
    with pytest.raises(ValueError, match="With skew there is no closed form"):
        book(**MARKET, strike=100, skew=SKEW, outputs=["charm"])
    with pytest.raises(TypeError, match="give forward in place of cash_dividends"):
        book(**MARKET, strike=100, skew=SKEW, cash_dividends=[(0.5, 1)])


@both_books
def test_the_bits_of_hard_rows(book):
    strike = np.array([1e-40, 70, 100, 125, 1e40, np.nan, 90])
    columns = {"strike": strike, "skew": np.linspace(-1e-3, 1e-3, 7)}
    assert_bits_depend_on_the_row_alone(book, columns, **MARKET | {"kind": "C"})
