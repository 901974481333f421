"""The books, with surface=."""

import numpy as np
import pytest
from chains import CASH, EXPIRIES, fitted, strikes_around
from helpers import assert_bits_depend_on_the_row_alone

from pynag_s30 import (
    american,
    asset_or_nothing,
    barrier,
    cash_or_nothing,
    double_barrier,
    fit_surface,
    implied_vol,
    touch,
    vanilla,
)

pytestmark = pytest.mark.filterwarnings("error")
both_surfaces = pytest.mark.parametrize("with_cash", [False, True], ids=["no cash", "cash"])

PUT = {"kind": "P", "strike": 100.0}
CONTRACTS = {
    vanilla: PUT,
    american: PUT,
    cash_or_nothing: PUT | {"payout": 100},
    asset_or_nothing: PUT,
    barrier: PUT | {"knock": "DO", "level": 80, "rebate": 2},
    double_barrier: PUT | {"knock": "in", "lower": 80, "upper": 115, "observations": 12},
    touch: {"kind": "one-touch-at-hit", "upper": 112, "payout": 100, "last_observation": 0.5},
}
every_book = pytest.mark.parametrize("book", CONTRACTS, ids=lambda book: book.__name__)


def assert_close(found, right, **shares):
    """Each is a share of that output's largest size."""
    for name, share in shares.items():
        np.testing.assert_allclose(
            found[name], right[name], 0, share * np.max(np.abs(right[name])), err_msg=name
        )


def refitted(spot=100.0, vol=0.0, rate=0.03, dividend=0.01, time=0.0):
    """After a desk's bump, in which each strike and date keeps its volatility."""
    strike, expiry = strikes_around(EXPIRIES, 61, -4, 4), EXPIRIES - time
    quotes = {"vol": 0.25 - 0.08 * np.tanh(2 * np.log(strike / 100)) + vol, "strike": strike}
    forward = spot * np.exp((rate - dividend) * expiry)
    return fit_surface(**quotes, expiry=expiry, spot=spot, rate=rate, forward=forward)


@every_book
@pytest.mark.slow_under_emulation
def test_a_desk_s_bumps(book):
    def price(time=0.0, **bumps):
        terms = CONTRACTS[book] | {"expiry": 1 - time}
        terms |= {"last_observation": 0.5 - time} if book is touch else {}
        terms |= {"first_observation": 1 / 12 - time} if book is double_barrier else {}
        return book(**terms, surface=refitted(time=time, **bumps), outputs="price")["price"]

    def slope(name, start, step):
        return (price(**{name: start + step}) - price(**{name: start - step})) / (2 * step)

    right = {"delta": slope("spot", 100, 0.5), "vega": slope("vol", 0, 2e-3)}
    right |= {
        "gamma": price(spot=101) - 2 * price() + price(spot=99),
        "theta": slope("time", 0, 2e-3),
    }
    right |= {"rho": slope("rate", 0.03, 2e-3), "crho": -slope("dividend", 0.01, 2e-3)}
    corners = [price(spot=spot, vol=vol) for spot in (101, 99) for vol in (5e-3, -5e-3)]
    right["vanna"] = np.dot(corners, [1, -1, -1, 1]) / 0.02
    right["vomma"] = (price(vol=0.015) - 2 * price() + price(vol=-0.015)) / 0.015**2
    found = book(**CONTRACTS[book], expiry=1, surface=refitted(), outputs=list(right))
    usual = vanilla(**PUT, expiry=1, surface=refitted()) | {"vanna": 1, "vomma": 100}
    for name, each in right.items():
        assert found[name] == pytest.approx(each, rel=0.01, abs=0.005 * abs(usual[name])), name


@every_book
@pytest.mark.slow_under_emulation
def test_on_a_ladder_each_strike_keeps_its_volatility(book):
    terms, shifts = (
        CONTRACTS[book] | {"expiry": [0.5, 1], "outputs": ["price", "delta"]},
        [-0.1, 0.05],
    )
    found = book(**terms, surface=refitted(), spot_shifts=shifts)
    moved = [book(**terms, surface=refitted(spot=100 * (1 + shift))) for shift in shifts]
    right = {name: np.transpose([each[name] for each in moved]) for name in found}
    assert_close(found, right, price=2e-3, delta=1e-2)


@pytest.mark.slow_under_emulation
@pytest.mark.parametrize(
    ("book", "terms"), [(american, {}), (barrier, {"knock": "UO", "level": 1e4})]
)
def test_a_ladder_and_its_slopes_with_cash_dividends(book, terms):
    terms = PUT | terms | {"expiry": 0.7, "surface": fitted(with_cash=True)}
    outputs = ["price", "delta", "vega", "vanna"]
    found = book(**terms, spot_shifts=[-0.085, -0.08, -0.075, 0], outputs=outputs)
    step = 0.01 * terms["surface"].at(strike=1, expiry=0)["forward"]
    slopes = {name: (each[2] - each[0]) / step for name, each in found.items()}
    assert found["delta"][1] == pytest.approx(slopes["price"], abs=1e-3)
    assert found["vanna"][1] == pytest.approx(slopes["vega"], abs=1e-2)
    assert found["price"][3] == pytest.approx(book(**terms)["price"], rel=1e-9)


def test_a_shift_that_leaves_an_arbitrage_is_refused():
    terms = {"lower": 50, "expiry": 0.5, "surface": fitted(False), "spot_shifts": [0, 1.5]}
    with pytest.raises(ValueError, match=r"limits of touch on this surface, with .* by 1\.5"):
        touch("no-touch", **terms)
    assert np.isnan(touch("no-touch", **terms, invalid="nan")["vega"]).tolist() == [False, True]
    with pytest.raises(ValueError, match="above -1"):
        touch("no-touch", **terms | {"spot_shifts": [-1]})
    assert touch("no-touch", **terms | {"spot_shifts": []})["price"].shape == (0,)


@both_surfaces
@pytest.mark.parametrize("expiry", [1e-3, 0.05, 0.36, 1])
@pytest.mark.slow_under_emulation
def test_a_barrier_too_far_to_hit_is_the_vanilla(with_cash, expiry):
    surface = fitted(with_cash)
    forward = surface.at(strike=1, expiry=expiry)["forward"]
    terms = {"strike": forward * np.exp(0.2 * expiry**0.5 * np.linspace(-2, 1.5, 5))}
    terms |= {"expiry": expiry, "surface": surface}
    for kind, far in ("C", {"knock": "DO", "level": 1}), ("P", {"knock": "UO", "level": 1e4}):
        found, right = barrier(kind, **terms, **far), vanilla(kind, **terms)
        assert np.max(abs(found["price"] - right["price"]) / right["vega"]) < 3e-4
        assert np.max(abs(found["delta"] - right["delta"])) < 1e-3
        assert_close(found, right, **dict.fromkeys(list(right)[2:], 0.01))


@pytest.mark.parametrize("book", [barrier, double_barrier, touch])
def test_a_shifted_lognormal_is_the_flat_price_with_every_level_raised(book):
    quotes = {"strike": strikes_around(EXPIRIES, 61, -6, 4), "expiry": EXPIRIES, "rate": 0}
    kind = np.where(quotes["strike"] < 100, -1, 1)
    price = vanilla(kind, **quotes | {"strike": quotes["strike"] + 100}, spot=200, vol=0.1)["price"]
    vol = implied_vol(kind, price=price, spot=100, **quotes)["vol"]
    surface = fit_surface(vol=vol, spot=100, forward=100, **quotes)
    terms = CONTRACTS[book] | {"expiry": 1}
    raised = {name: terms[name] + 100 for name in {"strike", "level", "lower", "upper"} & {*terms}}
    right = book(**terms | raised, spot=200, vol=0.1, rate=0)["price"]
    assert book(**terms, surface=surface)["price"] == pytest.approx(right, rel=3e-3)


def with_a_wing_that_jumps(slope):
    strike = np.exp(np.linspace(-2, 1, 16))[:, None]
    vol = 0.9 + np.array([0, slope]) * np.maximum(-np.log(strike) - 0.4, 0)
    return fit_surface(vol=vol, strike=strike, expiry=[0.4, 0.44], spot=1, forward=1, rate=0)


def test_the_slices_follow_a_wing_that_jumps():
    terms = {"strike": np.exp([-1.2, -0.6, 0, 0.9]), "expiry": 0.44}
    terms["surface"] = with_a_wing_that_jumps(0.3)
    found = barrier("C", knock="DO", level=1e-20, **terms, outputs="price")
    right = vanilla("C", **terms)
    assert np.max(abs(found["price"] - right["price"]) / right["vega"]) < 3e-4


def test_a_smile_that_jumps_too_far_is_refused():
    surface = with_a_wing_that_jumps(0.8)
    terms = {"lower": 0.5, "expiry": [0.4, 0.42], "surface": surface}
    with pytest.raises(ValueError, match="in row 1 is beyond the limits of touch on this surface"):
        touch("no-touch", **terms)
    assert np.isnan(touch("no-touch", **terms, invalid="nan")["price"]).tolist() == [False, True]


@both_surfaces
def test_the_binaries_are_spreads_of_the_vanillas(with_cash):
    terms = {"expiry": [[1e-3], [0.3], [1]], "surface": fitted(with_cash)}
    strike = np.array([60, 90, 99.9, 115])
    low, middle, high = (vanilla("C", strike=strike + h, **terms) for h in (-1e-3, 0, 1e-3))
    cash = {name: (low[name] - high[name]) / 2e-3 for name in low}
    asset = {name: middle[name] + strike * cash[name] for name in low}
    assert_close(cash_or_nothing("C", strike=strike, **terms), cash, **dict.fromkeys(low, 1e-5))
    assert_close(asset_or_nothing("C", strike=strike, **terms), asset, **dict.fromkeys(low, 1e-5))


def test_at_gives_what_the_books_use():
    terms = {"strike": np.array([70, 100, 120]), "expiry": 0.4}
    found = fitted().at(**terms)
    market = {name: found[name] for name in ("vol", "skew", "forward", "rate")}
    right = cash_or_nothing("P", **terms, surface=fitted())["price"]
    np.testing.assert_allclose(cash_or_nothing("P", **terms, **market)["price"], right, 1e-12)
    strikes = np.linspace(1, 250, 5000)
    for expiry in 1e-3, 0.4:
        density = fitted().at(strike=strikes, expiry=expiry)["density"]
        assert density.sum() * (strikes[1] - strikes[0]) == pytest.approx(1, abs=1e-5)


def test_an_american_that_is_never_exercised_early_is_the_vanilla():
    """The dividends are under the interest on the strike."""
    quotes = {"strike": strikes_around(EXPIRIES, 21), "expiry": EXPIRIES, "spot": 100}
    quotes |= {"kind": [[["C"]], [["P"]]], "rate": 0.1, "cash_dividends": [(0.1, 3.0)]}
    price = vanilla(**quotes, vol=0.3 - quotes["strike"] / 1000, dividend=-0.01)["price"]
    surface = fit_surface(**quotes, price=price, exercise="european")
    terms = {"kind": "C", "strike": [90, 100, 120], "expiry": 1, "surface": surface}
    right = vanilla(**terms)
    assert_close(american(**terms), right, **dict.fromkeys(right, 1e-5))


@both_surfaces
def test_parities(with_cash):
    terms = {"expiry": 0.7, "surface": fitted(with_cash)}
    both = barrier(
        **PUT, knock=["DI", "DO"], level=85, observation_times=[0.2, CASH[2][0]], **terms
    )
    right = vanilla(**PUT, **terms)
    assert_close({name: each.sum() for name, each in both.items()}, right, price=1e-3, delta=2e-3)
    touches = touch(["one-touch", "no-touch"], lower=85, **terms)["price"]
    assert touches.sum() == pytest.approx(np.exp(-0.03 * 0.7), abs=1e-7)
    hit = barrier(**PUT, knock=["DI", "DO"], level=105, rebate=2, **terms)
    assert_close({name: each[0] for name, each in hit.items()}, right, price=1e-3, delta=2e-3)
    assert [each[1] for each in hit.values()] == pytest.approx([2, 0, 0, 0, 0, 0, 0])


def test_a_watch_at_the_expiry_alone_is_a_binary():
    terms = {"expiry": 1, "surface": fitted(with_cash=True)}
    found = touch("no-touch", lower=[80, 100], observations=1, **terms)
    assert_close(found, cash_or_nothing("C", strike=[80, 100], **terms), price=1e-3, delta=0.01)


@every_book
@both_surfaces
def test_the_corners_give_a_price(book, with_cash):
    terms = CONTRACTS[book] | {"expiry": np.array([[0], [1e-9], [0.1], [1]])}
    terms |= {"last_observation": None, "upper": [1, 101, 1e9]} if book is touch else {}
    terms |= {} if book is touch else {"strike": [1, 101, 1e5]}
    found = book(**terms, surface=fitted(with_cash), outputs="price")["price"]
    assert (found >= 0).all()
    spot = fitted(with_cash).table()["spot"][0]
    right = book(**terms | {"expiry": 0}, spot=spot, vol=0.2, rate=0.03)["price"]
    np.testing.assert_allclose(found[:2], [right, right], 1e-6, 1e-6)


@every_book
@pytest.mark.slow_under_emulation
def test_the_bits_depend_on_the_row_alone(book):
    columns = {"expiry": np.array([0.5, np.nan, 0.6])}
    assert_bits_depend_on_the_row_alone(book, columns, **CONTRACTS[book], surface=fitted(True))
