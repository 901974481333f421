"""The strike of a delta, under each convention."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from pynag_s30 import ImpliedVolStatus, strike_from_delta, vanilla

CONVENTIONS = "spot", "forward", "premium-adjusted spot", "premium-adjusted forward"
MARKET = {"spot": 1.3, "expiry": 2.0, "vol": 0.25, "rate": 0.04, "dividend": 0.01}


def delta_of(kind, strike, convention, **market):
    """From `vanilla`. An adjusted delta is less the premium, in units of the foreign currency."""
    book = vanilla(kind, strike=strike, **market)
    delta = book["delta"] - book["price"] / market["spot"] * convention.startswith("premium")
    return delta * np.exp(market["dividend"] * market["expiry"] * convention.endswith("forward"))


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("kind", "CP")
def test_the_strike_has_the_delta_and_is_the_higher(kind, convention):
    rng = np.random.default_rng(0)
    vol, expiry, rate, dividend = rng.uniform(
        [0.02, 0.003, -0.05, -0.05], [1.5, 5, 0.2, 0.2], (2000, 4)
    ).T
    market = {"spot": 1.3, "vol": vol, "expiry": expiry, "rate": rate, "dividend": dividend}
    strike = 1.3 * np.exp((rate - dividend) * expiry + vol * expiry**0.5 * rng.uniform(-3, 6, 2000))
    delta = delta_of(kind, strike, convention, **market)
    found = strike_from_delta(kind, delta=delta, convention=convention, **market)
    assert not found["status"].any()
    np.testing.assert_allclose(delta_of(kind, found["strike"], convention, **market), delta, 1e-9)
    assert np.all(found["strike"] >= strike * (1 - 1e-6))


def test_either_side_of_an_adjusted_call_s_greatest_delta():
    convention = "premium-adjusted spot"
    best = minimize_scalar(lambda x: -delta_of("C", x, convention, **MARKET), bounds=(0.1, 3))
    deltas = -best.fun * np.array([1 - 1e-8, 1 + 1e-8])
    found = strike_from_delta("C", delta=deltas, convention=convention, **MARKET)
    assert found["status"].tolist() == [ImpliedVolStatus.SOLVED, ImpliedVolStatus.ABOVE_UPPER_BOUND]
    assert found["strike"][0] == pytest.approx(best.x, rel=1e-3)


def test_deltas_that_no_strike_has():
    kind, delta = ["C", "C", "P", "C", "P", "C", "C"], [25, 0.99, -1, -0.25, 0.25, 0, None]
    found = strike_from_delta(kind, delta=delta, **MARKET)
    assert found["status"].tolist() == [2, 2, 2, 4, 4, 4, 3]
    assert np.isnan(found["strike"]).all()
    with pytest.warns(UserWarning, match="convention = 'pips'"):
        assert strike_from_delta("C", delta=0.25, convention="pips", **MARKET)["status"] == 4


@pytest.mark.parametrize("zero", ["vol", "expiry"])
def test_the_limits_at_zero(zero):
    market = MARKET | {zero: 0}
    forward = 1.3 * np.exp(0.03 * market["expiry"])
    found = strike_from_delta(
        [["C"], ["P"]], delta=[[0.25], [-0.25]], convention=CONVENTIONS, **market
    )
    np.testing.assert_allclose(found["strike"], forward, 1e-15)
    deep = strike_from_delta("P", delta=-2, convention=CONVENTIONS[3], **market)
    assert deep["strike"] == pytest.approx(2 * forward)


def test_a_solved_strike_is_never_nan_over_the_whole_domain():
    huge = np.finfo(float).max
    size = np.array([5e-324, 1e-100, 0.5, 1 - 2**-53, 1, 1e100, huge])
    delta, spot, vol, expiry = np.ix_(np.r_[size, -size], size, np.r_[0, size], np.r_[0, size])
    for convention in CONVENTIONS:
        market = {
            "spot": spot,
            "vol": vol,
            "expiry": expiry,
            "rate": 0.05,
            "convention": convention,
        }
        found = strike_from_delta(np.sign(delta), delta=delta, **market)
        assert np.array_equal(found["strike"] >= 0, found["status"] == 0)
