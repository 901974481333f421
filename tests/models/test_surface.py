"""Fitting a surface: how well it fits, what it drops, and that it has no arbitrage."""

import numpy as np
import pytest
from chains import (
    CASH,
    EXPIRIES,
    HESTON,
    chain,
    fitted,
    heston_vols,
    rows_of,
    strikes_around,
    together,
)
from helpers import assert_same_bits

import pynag_s30
from pynag_s30 import cash_or_nothing, fit_surface, heston, vanilla

pytestmark = pytest.mark.filterwarnings("error")


def assert_no_arbitrage(surface, last):
    times = last * np.linspace(0, 1, 41)[1:, None] ** 3
    market = surface.at(strike=1, expiry=times)
    x = np.exp(np.linspace(-2, 1.5, 701))
    terms = {"strike": x * market["forward"], "expiry": times}
    calls = vanilla("C", **terms, surface=surface, outputs="price")["price"]
    calls *= np.exp(market["rate"] * times) / market["forward"]
    slopes = np.diff(calls) / np.diff(x)
    assert -1 - 1e-11 <= slopes.min() <= slopes.max() <= 1e-11
    assert np.diff(slopes).min() >= -1e-11
    assert np.diff(calls, axis=0).min() >= -1e-13
    digitals = cash_or_nothing("P", **terms, surface=surface, outputs="price")["price"]
    assert np.diff(digitals).min() >= -1e-11


@pytest.mark.parametrize("exercise", ["american", "european"])
@pytest.mark.parametrize("cash", [None, CASH], ids=["no cash", "cash"])
def test_it_finds_the_yield_and_fits_the_quotes(exercise, cash):
    """Half of a spread at the money is about 0.035."""
    table = fit_surface(**chain(exercise, cash, dividend=0.04)).table()
    assert set(table["status"]) == {"ok"}
    assert np.average(table["inside"], weights=table["quotes"]) >= 0.98
    assert table["spot"] == pytest.approx(100, abs=0.035)
    asset = table["spot"] * np.exp(-table["dividend"] * EXPIRIES)
    assert asset == pytest.approx(100 * np.exp(-0.04 * EXPIRIES), abs=0.035)
    assert_same_bits(table["expiry"], EXPIRIES)


def test_a_stale_spot_moves_no_forward():
    table = fit_surface(**chain() | {"spot": 101}).table()
    assert table["spot"] == pytest.approx(100, abs=0.1)
    assert table["forward"] == pytest.approx(100 * np.exp(0.02 * EXPIRIES), abs=0.02)


@pytest.mark.parametrize("form", ["price", "vol"])
def test_binaries_from_exact_heston_quotes(form):
    terms = {"strike": strikes_around(EXPIRIES, 41), "expiry": EXPIRIES}
    quotes = {"vol": heston_vols(**terms), "forward": 100 * np.exp(0.02 * EXPIRIES)}
    if form == "price":
        kind = [[["C"]], [["P"]]]
        quotes = {"kind": kind, "price": heston(kind, **terms, **HESTON)["price"]}
        quotes["exercise"] = "european"
    surface = fit_surface(**quotes, **terms, spot=100, rate=0.03)
    low, middle, high = (
        heston("C", **terms | {"strike": terms["strike"] + shift}, **HESTON)["price"]
        for shift in (-0.01, 0, 0.01)
    )
    found = cash_or_nothing("C", **terms, surface=surface)["price"]
    np.testing.assert_allclose(found, (low - high) / 0.02, atol=5e-4)
    density = (low - 2 * middle + high) / 1e-4 * np.exp(0.03 * EXPIRIES)
    errors = abs(surface.at(**terms)["density"] - density) / density.max(axis=0)
    assert errors.max() < 0.01


@pytest.mark.parametrize("seed", range(8))
def test_no_arbitrage_on_random_chains(seed):
    """The volatilities are noisy enough to hold many."""
    rng = np.random.default_rng(seed)
    expiry = np.cumsum(rng.choice([1, 7, 30, 200], 6)) / 365
    level = rng.choice([0.05, 0.3, 1.5]) * rng.uniform(0.97, 1.03, 6)
    deviations = rng.uniform(-3, 3, (rng.integers(4, 40), 6))
    vol = level * (1 + rng.uniform(-0.1, 0.1) * deviations + 0.02 * deviations**2)
    vol *= 1 + 0.02 * rng.standard_normal(vol.shape)
    strike = np.exp(deviations * level * np.sqrt(expiry))
    terms = {"kind": np.where(strike < 1, -1, 1), "strike": strike, "expiry": expiry, "rate": 0.02}
    bid, ask = (vanilla(**terms, forward=1, vol=vol * each)["price"] for each in (0.96, 1.04))
    surface = fit_surface(**terms, bid=bid, ask=ask, spot=1, forward=1, exercise="european")
    table = surface.table()
    assert_no_arbitrage(surface, table["expiry"][table["status"] == "ok"].max())


def test_no_arbitrage_with_cash_dividends():
    assert_no_arbitrage(fitted(with_cash=True), 1)


def test_crossed_missing_zero_and_expired_quotes_are_left_out():
    clean = chain()
    flawed = {"bid": [5, 1, 0, 1, 1], "ask": [4, np.nan, 0, 2, 2], "kind": [1] * 5}
    flawed |= {"strike": [100, 101, 102, 103, np.nan], "expiry": [1, 1, 1, -0.1, 1]}
    quotes = clean | {name: np.append(each, clean[name]) for name, each in flawed.items()}
    quotes["bid"][5:][clean["bid"] == 0] = np.nan
    shuffled = rows_of(quotes, np.random.default_rng(0).permutation(len(quotes["bid"])))
    np.testing.assert_equal(fit_surface(**shuffled).table(), fitted().table())


def test_stale_quotes_do_not_move_it():
    quotes = chain()
    is_stale = np.random.default_rng(1).uniform(size=len(quotes["bid"])) < 0.05
    quotes |= {side: quotes[side] * np.where(is_stale, 1.3, 1) for side in ("bid", "ask")}
    found, right = fit_surface(**quotes).table(), fitted().table()
    assert found["forward"] == pytest.approx(right["forward"], rel=2e-4)
    assert found["vol"] == pytest.approx(right["vol"], abs=1e-3)


@pytest.mark.parametrize(
    ("status", "changed"),
    [
        ("thin", lambda quotes: (0 * quotes["bid"], quotes["ask"] + 5)),
        ("contradictory", lambda quotes: (quotes["bid"] + 4, quotes["ask"] + 4)),
        (
            "contradictory",
            lambda quotes: np.array([quotes["bid"], quotes["ask"]]) + np.arange(250) % 7,
        ),
    ],
)
def test_an_expiry_that_is_dropped(status, changed):
    quotes = chain()
    is_spoilt = quotes["expiry"] == EXPIRIES[1]
    quotes["bid"], quotes["ask"] = np.where(
        is_spoilt, changed(quotes), [quotes["bid"], quotes["ask"]]
    )
    surface = fit_surface(**quotes)
    assert surface.table()["status"].tolist() == ["ok", status, "ok", "ok", "ok"]
    found, right = (each.at(strike=100, expiry=EXPIRIES) for each in (surface, fitted()))
    assert found["forward"] == pytest.approx(right["forward"], rel=2e-4)
    assert np.all(abs(found["vol"] - right["vol"]) < [5e-4, 0.01, 5e-4, 5e-4, 5e-4])


def wide(dividend, scatter):
    """Wide quotes, whose calls are stale by about so many dollars."""
    quotes = chain(dividend=dividend, spread=0.5)
    moves = scatter * np.random.default_rng(2).choice([-1, 1], 250) * np.sqrt(quotes["ask"])
    return quotes | {
        side: (quotes[side] + moves * (quotes["kind"] > 0)).clip(0) for side in ("bid", "ask")
    }


def with_stale_deep_calls():
    quotes = chain()
    stale = {"kind": 1, "strike": np.linspace(20, 40, 200), "expiry": 1, "bid": 50, "ask": 51}
    return quotes | {
        name: np.append(quotes[name], np.broadcast_to(each, 200)) for name, each in stale.items()
    }


def test_a_large_yield_stands_if_the_pairs_agree_on_it():
    table = fit_surface(**wide(0.7, 0)).table()
    assert table["dividend"][table["status"] == "ok"][-1] == pytest.approx(0.7, abs=0.02)


REFUSED = {
    "it has no quote": lambda: chain() | {"spot": np.nan},
    "it has no bid": lambda: chain() | {"bid": np.zeros(250)},
    "two quotes for one contract": lambda: rows_of(chain(), [0, *range(250)]),
    "no call and put share a strike": lambda: rows_of(chain(), slice(125)),
    "and not 97": lambda: chain() | {"spot": 97},
    "its spots disagree": lambda: chain() | {"spot": np.linspace(90, 110, 250)},
    "rates of one expiry disagree": lambda: chain() | {"rate": np.linspace(0.03, 0.04, 250)},
    "too few firm quotes": lambda: rows_of(chain(), [62, 67, 187, 192]),
    "a large yield": lambda: wide(0.3, 0.5),
    "inside under 60%": with_stale_deep_calls,
}


@pytest.mark.parametrize("reason", REFUSED)
def test_a_stock_that_is_refused(reason):
    with pytest.raises(ValueError, match=f"this stock has no surface, since .*{reason}"):
        fit_surface(**REFUSED[reason]())
    surface = fit_surface(**together(BAD=REFUSED[reason](), GOOD=chain()))
    table = surface.table()
    assert table["underlying"].tolist() == ["BAD", *["GOOD"] * 5]
    assert reason in table["status"][0]
    found = vanilla("C", strike=100, expiry=0.5, surface=surface, underlying=["BAD", "GOOD"])
    assert np.isnan(found["price"][0])
    assert found["price"][1] == pytest.approx(
        vanilla("C", strike=100, expiry=0.5, surface=fitted())["price"], rel=1e-7
    )


def test_many_stocks_in_several_batches_and_on_any_threads():
    stocks = {f"S{k}": rows_of(chain(), chain()["expiry"] <= EXPIRIES[k]) for k in range(5)}
    quotes = together(**{f"{name}.{k}": each for k in range(24) for name, each in stocks.items()})
    tables = []
    for threads in 1, 3:
        pynag_s30.set_num_threads(threads)
        tables.append(fit_surface(**quotes).table())
    np.testing.assert_equal(*tables)
    assert set(tables[0]["status"]) == {"ok"}
    vols = tables[0]["vol"].reshape(24, 15)
    np.testing.assert_allclose(vols, np.tile(vols[0], (24, 1)), 1e-7)


def test_one_volatility_makes_a_flat_surface():
    surface = fit_surface(vol=0.1, strike=1.1, expiry=1, forward=1.1, spot=1.08, rate=0.04)
    found = surface.at(strike=[1.05, 1.1, 1.15], expiry=[[0.25], [1]])
    assert found["vol"] == pytest.approx(0.1, abs=1e-3)
    assert found["beyond_quotes"].tolist() == [[True] * 3, [True, False, True]]
