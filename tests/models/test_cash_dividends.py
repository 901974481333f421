"""American options on a stock that pays cash."""

import pickle

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import QuantLib as ql
import xarray as xr
from accuracy.american import sample
from accuracy.dividends import GREEK_LIMIT, PRICE_LIMIT, SUITES, errors, worst
from accuracy.dividends_oracle import exact
from american_books import (
    CALL,
    DAYS,
    EXTREME_SCHEDULES,
    OUTPUTS,
    QUARTERLY,
    mixed_book,
    table,
    whole_domain,
)
from helpers import assert_bits_depend_on_the_row_alone, assert_same_bits
from scipy.integrate import quad
from scipy.stats import norm

from pynag_s30 import (
    american,
    american_implied_vol,
    vanilla,
)

pytestmark = pytest.mark.filterwarnings("error")


def price(**changes):
    return american(**CALL | changes, outputs=["price"])["price"]


def test_the_reference_price():
    """It was computed for this project, and QuantLib at 6400 x 6400 is within 3e-6 of it."""
    assert abs(price() - 9.7148653) <= 1e-6 * CALL["strike"]
    assert abs(exact(CALL, greeks=False)["price"] - 9.7148653) <= 1e-6 * CALL["strike"]


@pytest.mark.parametrize(
    ("time", "cash", "strike", "vol"),
    [(0.5, 4, 90, 0.25), (1 / 365, 2, 75, 0.1), (0.99, 2, 100, 0.8), (0.3, 30, 110, 0.6)],
)
def test_a_call_with_one_dividend_against_its_integral(time, cash, strike, vol):
    def just_before(z):
        spot = 100 * np.exp((0.04 - vol**2 / 2) * time + vol * np.sqrt(time) * z)
        market = {"strike": strike, "expiry": 1 - time, "vol": vol, "rate": 0.04}
        held = vanilla("C", spot=max(spot - cash, 1e-9), **market)["price"]
        return max(held, spot - strike) * norm.pdf(z)

    right = np.exp(-0.04 * time) * quad(just_before, -9, 9, limit=200, epsabs=1e-6, epsrel=0)[0]
    found = price(cash_dividends=[(time, cash)], strike=strike, vol=vol)
    assert abs(found - right) <= PRICE_LIMIT * strike


@pytest.mark.parametrize(
    ("kind", "strike", "rate"), [("C", 90, 0.04), ("P", 110, 0.08), ("P", 95, -0.01)]
)
def test_against_quantlib_on_a_fine_grid(kind, strike, rate):
    today, days = ql.Date(4, 1, 2027), ql.Actual365Fixed()
    ql.Settings.instance().evaluationDate = today
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(100)),
        *(ql.YieldTermStructureHandle(ql.FlatForward(today, each, days)) for each in (0.01, rate)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), 0.25, days)),
    )
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if kind == "C" else ql.Option.Put, strike)
    option = ql.VanillaOption(payoff, ql.AmericanExercise(today, today + 365))
    schedule = ql.DividendVector([today + each for each in DAYS], [1.0] * len(DAYS))
    option.setPricingEngine(ql.FdBlackScholesVanillaEngine(process, schedule, 3000, 1500))
    found = price(kind=kind, strike=strike, rate=rate, dividend=0.01)
    assert abs(found - option.NPV()) <= 2e-5 * strike  # which is QuantLib's own error


@pytest.mark.parametrize("suite", SUITES)
@pytest.mark.slow_under_emulation
def test_against_the_oracle(suite):
    worst_price, worst_greek, _ = worst(suite, count=4, seed=2)
    assert worst_price <= SUITES[suite]
    assert worst_greek <= GREEK_LIMIT


@pytest.mark.parametrize(
    "changes",
    [
        {"kind": "P", "strike": 127, "expiry": 0.3, "vol": 0.146, "cash_dividends": [(0.25, 0.1)]},
        {
            "kind": "P",
            "strike": 113,
            "expiry": 0.3,
            "vol": 0.2,
            "rate": 0.1,
            "cash_dividends": [(0.25, 0.2)],
        },
        {
            "kind": "P",
            "spot": 45,
            "vol": 0.1,
            "rate": -0.05,
            "dividend": -0.1,
            "cash_dividends": [(0.9, 0.1)],
        },
        {"kind": "P", "expiry": 0.5, "vol": 0.6, "cash_dividends": [(0.4, 90)]},
        {"strike": 88, "expiry": 0.5, "vol": 1, "cash_dividends": [(0.5, 0.2)]},
        {
            "kind": "P",
            "strike": 106,
            "expiry": 0.025,
            "rate": -0.029,
            "dividend": -0.031,
            "cash_dividends": [(0.01, 1)],
        },
    ],
    ids=[
        "exercised",
        "by the boundary",
        "two boundaries",
        "often emptied",
        "two kinks",
        "r near q",
    ],
)
@pytest.mark.slow_under_emulation
def test_hard_corners(changes):
    found = errors(CALL | changes)
    assert found.pop("price") <= PRICE_LIMIT
    assert max(found.values()) <= GREEK_LIMIT, found


def test_tiny_dividends_give_nearly_the_price_without():
    book = sample("market", 200, seed=5)
    with_cash = american(**book, cash_dividends=[(0.001, 1e-9), (0.7, 1e-9)])["price"]
    assert np.max(np.abs(with_cash - american(**book)["price"]) / book["strike"]) <= PRICE_LIMIT


def test_a_dividend_larger_than_the_stock_leaves_nothing():
    for cash in (1e4, 1e308):
        assert price(kind="P", cash_dividends=[(0.5, cash)]) == pytest.approx(100 * np.exp(-0.02))
        until_then = american(**CALL | {"expiry": 0.5, "cash_dividends": None})["price"]
        assert price(cash_dividends=[(0.5, cash)]) == pytest.approx(until_then, rel=1e-5)


def test_a_row_with_no_dividend_before_its_expiry_keeps_its_bits():
    book = mixed_book(20)
    early = book["expiry"] < 2
    assert 0.2 < early.mean() < 0.9
    book["expiry"][~early] = 2.5
    book["vol"][~early], book["rate"][~early], book["dividend"][~early] = 0.3, 0.02, 0
    plain = table(**book)
    assert_same_bits(table(**book, cash_dividends=[(2, 1)])[:, early], plain[:, early])
    for idle in ([], np.empty((0, 2)), [(0, 5), (-1, 5), (0.1, 0), (31, 5)]):
        assert_same_bits(table(**book, cash_dividends=idle), plain)
    del book["vol"]
    found = (
        american_implied_vol(price=plain[0], **book, cash_dividends=each)["vol"]
        for each in (None, [(2, 1)])
    )
    assert_same_bits(*(each[early] for each in found))


def test_the_bits_of_hard_rows():
    book = sample("market", 40, seed=6)
    book["rate"][::5] *= -1
    book["dividend"][::3] *= -1
    book["vol"][7], book["strike"][11] = 0, 1e40
    assert_bits_depend_on_the_row_alone(american, book, cash_dividends=QUARTERLY)


@pytest.mark.parametrize("kind", "CP")
@pytest.mark.parametrize(
    ("rate", "dividend"), [(0.04, 0), (0.1, 0.02), (-0.02, -0.03), (0.3, 0.32)]
)
def test_zero_volatility_gives_the_limit(kind, rate, dividend):
    given = CALL | {"kind": kind, "strike": [71, 97.3, 123], "rate": rate, "dividend": dividend}
    limit, near = (american(**given | {"vol": vol}) for vol in (0, 1e-4))
    for name in OUTPUTS:
        np.testing.assert_allclose(near[name], limit[name], rtol=2e-2, atol=2e-2, err_msg=name)
    np.testing.assert_allclose(near["price"], limit["price"], rtol=0, atol=1e-4)


@pytest.mark.usefixtures("misses_allowed")
@pytest.mark.parametrize("schedule", EXTREME_SCHEDULES, ids=str)
@pytest.mark.slow_under_emulation
def test_bounds_hold_everywhere(schedule):
    book = whole_domain(400)
    books = (each(**book, cash_dividends=schedule, invalid="nan") for each in (vanilla, american))
    is_priced = ~np.isnan([each["price"] for each in books]).any(axis=0)
    assert is_priced.sum() > 200
    book = {name: column[is_priced] for name, column in book.items()}
    assert not np.isnan(list(vanilla(**book, cash_dividends=schedule).values())).any()
    found = american(**book, cash_dividends=schedule)
    assert not np.isnan(list(found.values())).any()
    assert (found["price"] >= np.maximum(book["kind"] * (book["spot"] - book["strike"]), 0)).all()
    assert (found["gamma"][book["kind"] == 1] >= 0).all()


@pytest.mark.parametrize(
    ("beyond", "words"),
    [
        ({"expiry": 20, "vol": 2}, "at most 8"),
        ({"kind": "P", "strike": 0.2, "vol": 2.5}, "the strike is too small"),
        ({"expiry": 200, "vol": 0.1, "rate": 0.1}, "from -3 to 12"),
        ({"dividend": -15}, "from -3 to 12"),
        ({"dividend": -3.1, "spot": 1e20, "strike": 1e20}, "from -3 to 12"),
    ],
    ids=["wide", "tiny strike", "long", "steep", "wild"],
)
def test_a_row_beyond_the_lattice_is_refused(beyond, words):
    rows = {name: [CALL[name], value, CALL[name]] for name, value in beyond.items()}
    with pytest.raises(ValueError, match=f"in row 1 is beyond what american can price: .*{words}"):
        price(**rows)
    np.testing.assert_array_equal(price(**rows, invalid="nan"), [price(), np.nan, price()])


def test_a_quote_beyond_the_lattice_has_a_status():
    market = {name: value for name, value in CALL.items() if name != "vol"}
    found = american_implied_vol(price=98, **market | {"expiry": [1, 200], "rate": 0.1})
    assert found["status"].tolist() == [0, 4]


@pytest.mark.parametrize("vol", [3.5, 6, 7.5, 8])
@pytest.mark.slow_under_emulation
def test_a_wide_put_with_a_negligible_dividend_is_the_put_with_none(vol):
    found, right = (price(kind="P", vol=vol, cash_dividends=each) for each in ([(0.1, 1e-9)], None))
    assert abs(found - right) < PRICE_LIMIT * 100


@pytest.mark.parametrize("kind", "CP")
@pytest.mark.parametrize("vols", [(0.24, 0.26), (0.98, 1.14), (1.98, 2.26)], ids=str)
def test_the_price_rises_smoothly_with_volatility(kind, vols):
    """The time steps change just over a volatility of 1, and again over 2."""
    rises = np.diff(price(kind=kind, strike=95, vol=np.linspace(*vols, 201)))
    assert np.abs(np.diff(rises)).max() < 0.005 * rises.min()


def gamma_from_bumps(book, contract):
    spots = contract["spot"] * np.array([[0.999], [1], [1.001]])
    down, middle, up = book(**contract | {"spot": spots}, outputs="price")["price"]
    return (down - 2 * middle + up) / (0.001 * contract["spot"]) ** 2


def test_a_desk_s_bumps_give_the_right_gamma():
    put = CALL | {"kind": "P", "expiry": 182 / 365}
    put["cash_dividends"] = [(70 / 365, 0.5), (161 / 365, 0.5)]
    assert gamma_from_bumps(american, put).item() == pytest.approx(0.02309, rel=1e-3)
    assert american(**put)["gamma"] == pytest.approx(0.02309, rel=1e-3)


@pytest.mark.parametrize("book", [american, vanilla])
@pytest.mark.parametrize("kind", "CP")
@pytest.mark.parametrize(("days", "vol"), [(12, 0.15), (45, 0.3), (182, 0.2), (730, 0.6)])
def test_bumps_agree_with_gamma_across_the_strikes(book, kind, days, vol):
    """Gamma jumps at the exercise boundary, so a bump across that is left out."""
    strikes = 100 * np.exp(np.linspace(-2, 2, 81) * vol * np.sqrt(days / 365))
    contract = CALL | {"kind": kind, "strike": strikes, "expiry": days / 365, "vol": vol}
    gamma, *beside = (book(**contract | {"spot": spot})["gamma"] for spot in (100, 99.8, 100.2))
    held = np.min(beside, axis=0) > 0
    assert held.mean() > 0.5
    bumped, nearly_none = gamma_from_bumps(book, contract), 1e-5 * gamma.max()
    np.testing.assert_allclose(bumped[held], gamma[held], rtol=0.015, atol=nearly_none)


def test_a_tiny_dividend_at_a_high_volatility_lowers_a_call():
    call = {"strike": 200, "expiry": 2, "vol": 2}
    found = price(**call, cash_dividends=[(1.95, 0.01)])
    assert found == pytest.approx(78.9445, abs=2e-4)
    assert found < price(**call, cash_dividends=None)


@pytest.mark.parametrize(("kind", "strikes"), [("C", [140, 160, 175]), ("P", [70, 62, 56])])
def test_the_tails_keep_their_leading_digits(kind, strikes):
    """The least of these prices are about 1e-10 of the strike."""
    market = {"kind": kind, "expiry": 0.25, "vol": 0.2, "cash_dividends": [(0.1, 1)]}
    z, weights = np.polynomial.hermite_e.hermegauss(100)
    spots = 100 * np.exp((0.04 - 0.02) * 0.1 + 0.2 * np.sqrt(0.1) * z[:, None]) - 1
    later = vanilla(kind, spot=spots, strike=strikes, expiry=0.15, vol=0.2, rate=0.04)["price"]
    right = np.exp(-0.004) * weights @ later / weights.sum()
    found = vanilla(**CALL | market | {"strike": strikes})["price"]
    np.testing.assert_allclose(found, right, rtol=0.05)
    assert price(**market | {"kind": "C"}, strike=160) == pytest.approx(3.5e-6, rel=0.02)


def test_dividends_on_one_day_add_up():
    assert price(cash_dividends=[(0.5, 1), (0.5, 2)]) == pytest.approx(
        price(cash_dividends=[(0.5, 3)]), rel=1e-6
    )


def test_a_thousand_small_dividends_are_nearly_a_hundred_larger_ones():
    many, few = ([((k + 0.5) / count, 4 / count) for k in range(count)] for count in (1000, 100))
    assert price(cash_dividends=many) == pytest.approx(price(cash_dividends=few), rel=1e-3)


def test_containers():
    strikes = np.linspace(80, 120, 9)
    right = list(american(**CALL | {"strike": strikes}).values())
    expressions = pickle.loads(pickle.dumps(american(**CALL | {"strike": pl.col("strike")})))
    frame = pl.DataFrame({"strike": strikes})
    columns = pd.Series, pl.Series, pa.array, xr.DataArray, lambda each: da.from_array(each, 4)
    columns += (lambda each: dd.from_pandas(pd.Series(each), 2),)
    for found in (
        *(american(**CALL | {"strike": column(strikes)}) for column in columns),
        frame.select(expressions.unnest()),
        frame.select(**expressions),
    ):
        assert_same_bits([np.asarray(found[name]) for name in OUTPUTS], right)


def test_dask_tells_two_schedules_apart():
    strikes, schedules = da.from_array(np.array([90.0, 100.0])), (QUARTERLY, QUARTERLY[:2])
    lazy = da.stack([price(strike=strikes, cash_dividends=each) for each in schedules])
    assert_same_bits(
        lazy.compute(), [price(strike=[90, 100], cash_dividends=each) for each in schedules]
    )


def test_a_put_on_a_stock_that_small_dividends_empty():
    """At a low rate, its value bends at a spot of about 0.1. The right value is the oracle's."""
    schedule = [(0.17288309693114948 + k / 4, 1.3197705944838685) for k in range(68)]
    market = {"spot": 100, "vol": 0.135043903, "rate": 0.004847746186, "dividend": 0.03128021739}
    put = american("P", strike=80.87244856, expiry=17.02947279, cash_dividends=schedule, **market)
    assert put["price"] == pytest.approx(70.73162, abs=1e-5 * 80.87)


@pytest.mark.parametrize("vol", [4, 6, 8])
def test_a_put_s_delta_is_sound_at_a_huge_volatility(vol):
    market = {"spot": 100, "strike": 100, "expiry": 1, "rate": -0.01}
    put = american("P", vol=vol, cash_dividends=[(0.2, 1.5), (0.6, 1)], **market)
    assert put["delta"] == pytest.approx(vanilla("P", vol=vol, **market)["delta"], abs=0.01)
