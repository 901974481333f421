"""Implied volatility."""

import math
import sys

import numpy as np
import pytest
from accuracy.european import sample
from accuracy.european_oracle import Option, exact, reference
from helpers import assert_same_bits

from pynag_s30 import ImpliedVolStatus as Status
from pynag_s30 import NagAlgorithmicWarning, NagValueError, implied_vol, s30acf, vanilla

MARKET = {"spot": 100.0, "strike": 90.0, "expiry": 1.0, "rate": 0.0, "dividend": 0.0}


def solve(option, price):
    _, calput, x, s, _, t, _, r, q = option
    return implied_vol(calput, price=price, spot=s, strike=x, expiry=t, rate=r, dividend=q)


@pytest.mark.parametrize("width", np.geomspace(1e-8, 4, 14))
@pytest.mark.parametrize(("calput", "side"), [("C", 1), ("P", -1)])
def test_exact_prices_out_of_the_money(width, calput, side):
    prices = []
    for depth in (0, 1e-6, 0.01, 0.3, 1, 2, 5, 12, 25, 33, 36):
        strike = 100 * math.exp(side * depth * width)
        option = Option("vanilla", calput, strike, 100.0, 1.0, 0.25, 2 * width, 0.0, 0.0)
        if (price := exact(option)[0]) >= sys.float_info.min:  # a subnormal has too few digits
            assert solve(option, price)["vol"] == pytest.approx(option.sigma, rel=1e-14, abs=0)
            prices.append(price)
    assert min(prices) < 1e-240


@pytest.mark.parametrize("suite", ["market", "negative", "stress", "extreme"])
def test_as_exact_as_the_price_allows(suite):
    checked = 0
    for option in sample(suite, "vanilla", count=400, seed=2):
        (price, _, _, vega, *_), (unit, *_) = reference(option)
        if not 1e-240 < vega * option.sigma < math.inf or unit > 1e-4 * vega * option.sigma:
            continue  # the price does not determine the volatility
        if option.t > 1000:
            continue  # no book takes it
        found = solve(option, price)
        intrinsic = exact(option._replace(sigma=option.sigma * 1e-9))[0]
        rounding = 2.0**-53 * (option.s + option.x + price)
        if found["status"] is Status.UNDETERMINED and abs(price - intrinsic) <= min(
            rounding, intrinsic
        ):
            continue
        assert abs(found["vol"] - option.sigma) <= 8 * unit / vega, option
        checked += 1
    assert checked >= 40


def test_every_moneyness_and_width_converges():
    distance = np.concatenate([[0], np.geomspace(1e-15, 600, 500)])[:, None]
    width = np.geomspace(1e-9, 60, 1500)
    market = {"spot": 1.0, "strike": np.exp(distance), "expiry": 1, "rate": 0}
    priced = vanilla("C", vol=width, outputs=["price", "vega"], **market)
    price, sensitivity = priced["price"], priced["vega"] * width
    found = implied_vol("C", price=price, **market)
    usable = (price > 1e-280) & (price < 1)
    assert usable.sum() > 300_000
    assert np.all(found["status"][usable] == Status.SOLVED)
    error = np.abs(found["vol"] / width - 1)[usable]
    assert np.all(error <= 3e-15 * (1 + price[usable] / sensitivity[usable]))


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"price": 9.99}, Status.BELOW_INTRINSIC),
        ({"price": 10 - 3e-14}, Status.BELOW_INTRINSIC),
        ({"price": -1e-30, "strike": 200, "rate": 0.05}, Status.BELOW_INTRINSIC),
        ({"price": 100.0}, Status.ABOVE_UPPER_BOUND),
        ({"price": 91.0, "kind": "P"}, Status.ABOVE_UPPER_BOUND),
        ({"price": 1e300}, Status.ABOVE_UPPER_BOUND),
        *(({name: np.nan}, Status.MISSING) for name in (*MARKET, "price", "kind")),
        *(({name: np.inf}, Status.INVALID_INPUT) for name in (*MARKET, "price")),
        ({"spot": -1.0}, Status.INVALID_INPUT),
        ({"expiry": 0.0}, Status.INVALID_INPUT),
        ({"kind": "straddle"}, Status.INVALID_INPUT),
    ],
)
@pytest.mark.filterwarnings("ignore:kind = 'straddle'")
def test_a_bad_quote_has_a_status_and_spoils_no_other(changes, status):
    good = MARKET | {"kind": "C", "price": 15.0}
    bad = good | changes
    alone = implied_vol(**bad)
    assert alone["status"] is status
    assert math.isnan(alone["vol"])

    found = implied_vol(**{name: [good[name], bad[name], good[name]] for name in good})
    assert found["status"].dtype == np.int32
    assert found["status"].tolist() == [0, status, 0]
    assert_same_bits(found["vol"][::2], [implied_vol(**good)["vol"]] * 2)
    assert math.isnan(found["vol"][1])


@pytest.mark.parametrize("rate", [0, 0.05, -0.02])
def test_the_intrinsic_value_determines_no_volatility(rate):
    market = MARKET | {"strike": np.linspace(20, 200, 999), "rate": rate}
    price = vanilla("C", vol=0, **market)["price"]
    found = implied_vol("C", price=price, **market)
    assert np.all(found["status"] == Status.UNDETERMINED)
    assert np.isnan(found["vol"]).all()
    sigma, ivalid = s30acf("C", price, market["strike"], 100, 1, rate)
    assert (sigma.any(), ivalid.any()) == (False, False)


def test_at_the_forward_only_zero_volatility_gives_a_price_of_zero():
    found = implied_vol("C", price=0, **MARKET | {"strike": 100})
    assert found == {"vol": 0, "status": Status.SOLVED}


@pytest.mark.parametrize("kind", "CP")
@pytest.mark.parametrize("scale", [1, 2.0**200])
def test_quotes_in_cents_at_their_intrinsic_value(kind, scale):
    rng = np.random.default_rng(0)
    low, gap = rng.integers(1, 300_000, (2, 20_000))
    low[:2], gap[:2] = (10_000, 50_000), (1020, 157_666)
    spot, strike = (low + gap, low) if kind == "C" else (low, low + gap)
    market = {"spot": spot / 100 * scale, "strike": strike / 100 * scale, "expiry": 0.25, "rate": 0}
    found = implied_vol(kind, price=gap / 100 * scale, **market)
    assert np.all(found["status"] == Status.UNDETERMINED)

    beyond = 2.0**-50 * (low + gap) / 100
    assert np.all(implied_vol(kind, price=(gap / 100 + beyond) * scale, **market)["vol"] > 0)
    below = implied_vol(kind, price=(gap / 100 - beyond) * scale, **market)
    assert np.all(below["status"] == Status.BELOW_INTRINSIC)


def test_a_forward_in_place_of_spot_and_dividend():
    market = {"forward": 49, "strike": [45, 50], "expiry": 0.3846, "rate": 0.05}
    found = implied_vol("C", price=vanilla("C", vol=0.2, **market)["price"], **market)
    np.testing.assert_allclose(found["vol"], 0.2, rtol=1e-14)
    with pytest.raises(TypeError, match="forward takes the place"):
        implied_vol("C", price=1, spot=49, **market)


def test_an_unknown_kind_gets_one_warning():
    with pytest.warns(UserWarning, match="kind = 'Kauf' in row 1") as caught:
        found = implied_vol(["CE", "Kauf", "Verkauf", None], price=15, **MARKET)
    assert len(caught) == 1
    assert found["status"].tolist() == [0, 4, 4, 3]


def test_no_rows():
    found = implied_vol("C", price=[], **MARKET)
    assert found["vol"].shape == found["status"].shape == (0,)
    assert s30acf("C", [], [], [], [], []).sigma.shape == (0,)


@pytest.mark.parametrize("mode", [0, 1, 2])
def test_s30acf_is_the_same_solver(mode):
    prices = [15.0, 1.0, 150.0, np.nan]
    with pytest.warns(NagAlgorithmicWarning, match=r"^s30acf: 3 point.*IFAIL = 10"):
        sigma, ivalid = s30acf("call", prices, [90] * 4, 100, 1, -0.01, mode)
    expected = implied_vol("C", price=prices, **MARKET | {"rate": -0.01})
    assert_same_bits(sigma, expected["vol"])
    assert ivalid.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("calput", "mode", "ifail"), [("cat", 1, 1), ("C", 3, 9), ("C", -1, 9), ("C", 1.5, 9)]
)
def test_s30acf_errors(calput, mode, ifail):
    with pytest.raises(NagValueError) as caught:
        s30acf(calput, 15, 90, 100, 1, 0, mode)
    assert caught.value.errno == ifail


def test_s30acf_lengths_must_agree():
    with pytest.raises(ValueError, match="p has 2, k has 3"):
        s30acf("C", [1, 2], [1, 2, 3], 100, 1, 0)
