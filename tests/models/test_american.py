"""American options."""

import itertools
import json

import numpy as np
import pytest
from accuracy.american import LIMITS, errors, sample, worst
from accuracy.american_oracle import exact
from american_books import OUTPUTS, PUT, mixed_book, table, whole_domain
from helpers import ROOT, assert_bits_depend_on_the_row_alone, assert_same_bits

from pynag_s30 import NagAlgorithmicWarning, american, vanilla

pytestmark = pytest.mark.filterwarnings("error")

REFERENCES = json.loads((ROOT / "tests/data/american_references.json").read_text())["cases"]


@pytest.mark.parametrize("case", REFERENCES, ids=lambda case: case["note"])
def test_reference_prices(case):
    contract = {name: case[name] for name in PUT} | {"kind": case["kind"][0].upper()}
    assert abs(american(**contract)["price"] - case["price"]) <= 2e-7 * case["strike"]
    assert abs(exact(contract, greeks=False)["price"] - case["price"]) <= 2e-6


@pytest.mark.parametrize(
    ("suite", "count"), [("market", 60), ("stress", 30), ("negative", 20), ("two boundaries", 10)]
)
@pytest.mark.slow_under_emulation
def test_against_the_oracle(suite, count):
    found = worst(suite, count, seed=2)
    assert all(np.less_equal(found, LIMITS[suite])), found


@pytest.mark.parametrize(
    "changes",
    [
        {"strike": 120, "expiry": 3, "vol": 1, "rate": 0.09, "dividend": 0.095},
        {"strike": 112, "expiry": 0.004, "vol": 0.5, "rate": 1e-4, "dividend": 1.1e-4},
        {"expiry": 3, "vol": 0.05, "rate": 0.1},
        {"spot": 98.8, "expiry": 3, "vol": 0.05, "rate": 0.1},
        {"spot": 80.92},
        {"spot": 80.88},
        {"kind": "C", "strike": 70, "expiry": 3, "vol": 0.05, "rate": 0.1, "dividend": 0.07},
        {"expiry": 3, "vol": 1.02},
    ],
    ids=str,
)
def test_hard_corners_of_the_market(changes):
    found = errors(PUT | changes)
    assert found.pop("price") <= 2e-7
    assert max(found.values()) <= 2e-3, found


@pytest.mark.parametrize(
    "changes",
    [
        {"expiry": 19.8, "vol": 0.817, "rate": 0, "dividend": -0.119},
        {"expiry": 16.25, "vol": 2.9, "rate": 0, "dividend": -0.079},
        {"expiry": 30, "vol": 0.002, "rate": 0.02, "dividend": 0.3},
        {"spot": 88, "expiry": 0.03, "vol": 0.77, "rate": -0.001505, "dividend": -0.001519},
        {"spot": 14, "expiry": 26, "vol": 0.014, "rate": -0.037, "dividend": -0.14},
        {"spot": 50, "expiry": 30, "vol": 0.1, "rate": -0.02, "dividend": -0.045},  # nearly meet
    ],
    ids=str,
)
def test_hard_corners_of_stress(changes):
    assert errors(PUT | changes, greeks=False)["price"] <= 1e-6


@pytest.mark.parametrize(("expiry", "vol"), [(3, 1.8), (10, 2), (25, 1.1)])
def test_rho_where_the_boundary_falls_very_far(expiry, vol):
    contract = PUT | {"expiry": expiry, "vol": vol, "dividend": -0.01}
    assert max(errors(contract | {"rate": 1e-6}).values()) <= 2e-3
    # Rho is minus the strike times the mean time until exercise, which a higher rate shortens.
    rhos = american(**contract | {"rate": [0, 1e-9, 1e-6]})["rho"]
    assert (np.diff([-100 * expiry, *rhos]) > -0.2 * expiry).all()


@pytest.mark.parametrize(("expiry", "vol"), [(1000, 0.3), (1, 1e-6), (50, 40)])
def test_a_long_life_gives_the_perpetual_put(expiry, vol):
    power = 2 * 0.05 / vol**2
    right = 100 / (1 + power) * np.exp(-power * np.log1p(1 / power))
    assert american(**PUT | {"expiry": expiry, "vol": vol})["price"] == pytest.approx(right, 1e-6)


def test_with_no_volatility_the_best_time_may_lie_ahead():
    found = american(**PUT | {"expiry": 30, "vol": 0, "rate": 0.05, "dividend": 0.1})
    time = np.log(2) / 0.05
    right = [25, -0.25, 0.005, 0, 0, -50 * time, -25 * time]
    np.testing.assert_allclose(list(found.values()), right, rtol=1e-14)


@pytest.mark.parametrize(("earned", "lost"), [(0.04, 0), (0.04, 0.02), (0, -0.02), (-0.01, -0.03)])
def test_no_volatility_at_the_strike_gives_the_limit(earned, lost):
    put = PUT | {"rate": earned, "dividend": lost}
    call = PUT | {"kind": "C", "rate": lost, "dividend": earned}
    for contract, side in ((put, -1), (call, 1)):
        limit, near = (table(**contract | {"vol": vol}) for vol in (0, 1e-5))
        np.testing.assert_allclose(limit, [0, side / np.e, np.inf, 0, 0, 0, 0], rtol=1e-15)
        assert near[2] > 1e5
        np.testing.assert_allclose(np.delete(near, 2), np.delete(limit, 2), atol=0.02)


def test_an_option_that_is_exercised_now():
    assert table(**PUT | {"spot": 60}).tolist() == [40, -1, 0, 0, 0, 0, 0]
    call = PUT | {"kind": "C", "spot": 200, "dividend": 0.1}
    assert table(**call).tolist() == [100, 1, 0, 0, 0, 0, 0]


@pytest.mark.parametrize(("earned", "lost"), [(0, 0), (0, 0.03), (-0.02, -0.02), (-0.02, 0.01)])
def test_where_exercise_never_pays_the_outputs_are_the_vanilla_s(earned, lost):
    book = sample("market", 50, seed=1)
    book["vol"][:5], book["expiry"][3:8] = 0, 0
    is_put = book["kind"] == "P"
    book |= {"rate": np.where(is_put, earned, lost), "dividend": np.where(is_put, lost, earned)}
    assert_same_bits(table(**book), list(vanilla(**book, outputs=OUTPUTS).values()))


@pytest.mark.usefixtures("misses_allowed")
@pytest.mark.parametrize("book", [whole_domain(2500), mixed_book(150)], ids=["corners", "stress"])
@pytest.mark.slow_under_emulation
def test_bounds_hold_everywhere(book):
    found = american(**book)
    side = np.where(np.isin(book["kind"].astype(str), ["C", "1"]), 1, -1)
    assert not np.isnan(list(found.values())).any()
    assert (found["price"] >= vanilla(**book)["price"]).all()
    assert (found["price"] >= side * (book["spot"] - book["strike"])).all()
    assert (found["gamma"] >= 0).all()


def test_a_row_that_may_have_missed_warns():
    unresolved = {"spot": 1e-3, "expiry": 600, "vol": 1e-3, "rate": -0.5, "dividend": -1}
    with pytest.warns(NagAlgorithmicWarning, match=r"american: .* for 1 option") as caught:
        found = american(**{name: [PUT[name], (PUT | unresolved)[name]] for name in PUT})
    assert caught[0].filename == __file__
    assert found["price"][0] == american(**PUT)["price"]


def test_a_price_rises_with_volatility_from_one_scheme_to_the_other():
    prices = american(**PUT | {"expiry": 3, "vol": np.linspace(1, 1.04, 4001)})["price"]
    assert np.diff(prices).min() > 0.99 * np.diff(prices)[-1]


def test_the_bits_of_hard_rows():
    assert_bits_depend_on_the_row_alone(american, mixed_book(25))


@pytest.mark.parametrize(("kind", "rate"), list(itertools.product("CP", [0.06, 0, -0.01])))
def test_a_forward_is_held_fixed(kind, rate):
    market = {"forward": 95, "strike": 100, "expiry": 2, "vol": 0.3}
    found = american(kind, rate=rate, **market)
    spot = {"kind": kind, "spot": 95, "expiry": 2, "vol": 0.3, "rate": rate, "dividend": rate}
    assert found["price"] == american(**PUT | spot)["price"]
    assert found["crho"] == 0
    if rate <= 0:
        assert found == vanilla(kind, rate=rate, **market, outputs=OUTPUTS)
    else:
        up, down = (american(kind, rate=rate + step, **market)["price"] for step in (1e-5, -1e-5))
        assert found["rho"] == pytest.approx((up - down) / 2e-5, rel=1e-4)


@pytest.mark.parametrize("suite", ["market", "stress", "two boundaries"])
def test_the_wide_path_agrees(suite):
    book, scale = sample(suite, 12, seed=8), 2.0**100
    huge = book | {"spot": scale * book["spot"], "strike": scale * book["strike"]}
    units = scale ** np.array([[1], [0], [-1], [1], [1], [1], [1]])
    np.testing.assert_allclose(table(**huge) / units, table(**book), rtol=1e-7, atol=1e-7)
