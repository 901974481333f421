"""Listed dates, windows, cash dividends and curves."""

import itertools
import json
import math

import numpy as np
import pytest
from accuracy import curves, events_oracle
from accuracy.real_terms import GREEK_LIMIT, PRICE_LIMIT, SUITES, errors, limits, worst
from helpers import ROOT, assert_same_bits

import pynag_s30
from pynag_s30 import american, barrier, cash_or_nothing, strike_from_delta, touch, vanilla

pytestmark = pytest.mark.filterwarnings("error")

REFERENCES = json.loads((ROOT / "tests/data/real_terms.json").read_text())
OUTPUTS = ["price", "delta", "gamma", "vega", "theta", "rho", "crho"]
QUOTES = {"vol": 0.3, "rate": 0.05, "dividend": 0.02}
LIFE = {"spot": 100.0, "expiry": 1.0}
MARKET = LIFE | QUOTES
CASH = [(0.18, 1.0), (0.43, 1.0), (0.68, 1.0), (0.93, 1.0)]
CURVES = {
    "time": [0.08, 0.083, 0.25, 0.5, 0.8],
    "vol": [0.2, 0.26, 0.235, 0.24, 0.25],
    "rate": [0.05, 0.05, 0.048, 0.044, 0.04],
    "dividend": [0.0, 0.0, 0.01, 0.02, 0.015],
}
PUT = {"kind": "P", "strike": 100.0}
KNOCK_OUT = PUT | {"knock": "down-and-out", "level": 90.0, "rebate": 2.0}
CALL_OUT = {"kind": "C", "strike": 100.0, "knock": "up-and-out", "level": 102.0, "rebate": 1.0}
CONTRACTS = {
    "vanilla": PUT,
    "cash_or_nothing": PUT | {"payout": 100.0},
    "asset_or_nothing": PUT,
    "american": PUT | {"strike": 105.0},
    "arithmetic_asian": PUT | {"fixings": 12},
    "barrier": KNOCK_OUT,
    "double_barrier": PUT | {"knock": "in", "lower": 80.0, "upper": 130.0, "observations": 12},
    "touch": {"kind": "one-touch-at-hit", "upper": 120.0, "payout": 100.0, "last_observation": 0.6},
}
WITH_CASH = [name for name in CONTRACTS if name != "arithmetic_asian"]


def price(name, **arguments):
    return getattr(pynag_s30, name)(**CONTRACTS[name] | arguments)


def with_weekends(days, share, first=0):
    """A curve on which Saturday and Sunday each have this share of a weekday's variance."""
    days = np.arange(1, days + 1)
    variances = np.cumsum(np.where((days + first) % 7 >= 5, share, 1.0)) * 0.25**2
    return {"time": list(days / 365), "vol": list(np.sqrt(variances / days))}


def assert_near(got, right, price=1e-5, greek=1e-4):
    for name in OUTPUTS:
        allowed = price if name == "price" else greek * max(np.max(np.abs(right[name])), 1e-2)
        np.testing.assert_allclose(got[name], right[name], 0, allowed, err_msg=name)


@pytest.mark.parametrize("case", REFERENCES, ids=lambda case: case["about"])
def test_the_reference_values(case):
    found = getattr(pynag_s30, case["function"])(**case["args"])[case["output"]]
    assert abs(found - case["want"]) <= case["tolerance"]


@pytest.mark.parametrize("suite", SUITES)
@pytest.mark.slow_under_emulation
def test_seeded_contracts_against_the_oracle(suite):
    found = worst(suite, 4 if suite.startswith(("Asians", "Americans")) else 24, seed=0)
    assert np.all(np.less_equal(found[:2], limits(suite))), found


def fortnight(share, first, **terms):
    rates = {"spot": 100.0, "expiry": 11 / 365, "rate": 0.05, "dividend": 0.02}
    return rates | KNOCK_OUT | {"curves": with_weekends(13, share, first)} | terms


HARD = {
    "wide call": ("barrier", MARKET | CALL_OUT | {"vol": 12, "last_observation": 0.5}),
    "wide binary": (
        "asset_or_nothing",
        MARKET | {"kind": "C", "strike": 100, "vol": 5, "cash_dividends": CASH[:2]},
    ),
    "low volatility": ("barrier", MARKET | CALL_OUT | {"vol": 0.002, "cash_dividends": CASH[:1]}),
    "low volatility, on dates": (
        "barrier",
        MARKET | CALL_OUT | {"vol": 0.001, "observation_times": list(np.arange(1, 25) / 24)},
    ),
    "most of the spot is paid": (
        "cash_or_nothing",
        MARKET | {"kind": "P", "strike": 40, "payout": 100, "cash_dividends": [(0.003, 60)]},
    ),
    "the stock may be emptied": (
        "barrier",
        MARKET | CALL_OUT | {"kind": "P", "strike": 3, "cash_dividends": [(0.5, 100)]},
    ),
    "a dividend at once": (
        "barrier",
        MARKET | KNOCK_OUT | {"level": 95, "cash_dividends": [(1e-5, 4.9)]},
    ),
    "a quiet weekend": ("barrier", fortnight(0.01, 0, level=97)),
    "a quiet weekend now": ("barrier", fortnight(0.01, 4, level=99.8)),
    "a dead weekend, on weekdays": (
        "barrier",
        fortnight(0, 4, level=97, observation_times=list(np.r_[3:8, 10, 11] / 365)),
    ),
    "a watch on a quiet weekend": (
        "barrier",
        fortnight(1e-3, 0, level=97, observation_times=list(np.arange(1, 12) / 365)),
    ),
}


@pytest.mark.parametrize("name", HARD)
@pytest.mark.slow_under_emulation
def test_hard_contracts_against_the_oracle(name):
    found = errors(*HARD[name], greeks=True)
    assert found.pop("price") <= PRICE_LIMIT
    assert max(found.values()) <= GREEK_LIMIT


@pytest.mark.parametrize("first", [0, 4])
@pytest.mark.slow_under_emulation
def test_dead_weekends_against_the_oracle(first):
    assert errors("barrier", fortnight(0, first, level=99), greeks=False)["price"] <= PRICE_LIMIT
    market = {"spot": 100, "expiry": 26 / 365, "rate": 0.08, "curves": with_weekends(28, 0, first)}
    assert errors("american", market | CONTRACTS["american"], greeks=False)["price"] <= 3e-6


def test_an_american_on_a_flat_curve_is_the_american():
    """The integral equation shares nothing with the lattice, and is good at low volatilities."""
    rng = np.random.default_rng(0)
    expiry, vol = np.exp(rng.uniform(np.log([1 / 365, 0.004]), np.log([10, 1.4]), (60, 2))).T
    strike = 100 * np.exp(np.minimum(vol * expiry**0.5, 1) * rng.normal(size=60))
    book = {"kind": rng.choice(["C", "P"], 60), "spot": 100, "strike": strike, "expiry": expiry}
    book |= {"vol": vol, "rate": rng.uniform(-0.05, 0.2, 60), "outputs": ["price"]}
    found = american(**book, curves={"time": [0.01, 0.3, 2], "dividend": [0.04] * 3})["price"]
    assert np.max(np.abs(found - american(**book, dividend=0.04)["price"]) / strike) < 3e-6


@pytest.mark.parametrize("name", CONTRACTS)
@pytest.mark.parametrize("columns", [["vol"], ["rate", "dividend"], list(QUOTES)])
def test_a_flat_curve_is_its_keyword(name, columns):
    table = {"time": [0.1, 0.5, 0.7]} | {each: [QUOTES[each]] * 3 for each in columns}
    rest = {key: value for key, value in MARKET.items() if key not in columns}
    bounds = (3e-4, 1e-2) if name == "american" else ()
    assert_near(price(name, **rest, curves=table), price(name, **MARKET), *bounds)


@pytest.mark.parametrize("name", CONTRACTS)
def test_a_desk_s_bumps(name):
    market = LIFE | {"curves": CURVES} | ({"cash_dividends": CASH} if name in WITH_CASH else {})
    market |= CONTRACTS[name]
    market |= {"first_fixing": 1 / 12} if name == "arithmetic_asian" else {}
    market |= {"first_observation": 1 / 12} if name == "double_barrier" else {}
    found = price(name, **market)
    down, now, up = price(name, **market | {"spot": [99.9, 100, 100.1]})["price"]

    def slope(moved, step):
        up, down = (price(name, **moved(market, way * step))["price"] for way in (1, -1))
        return (up - down) / (2 * step)

    bumped = {"delta": (up - down) / 0.2, "gamma": (up - 2 * now + down) / 0.01}
    for greek, quote, way in ("vega", "vol", 1), ("rho", "rate", 1), ("crho", "dividend", -1):
        bumped[greek] = way * slope(lambda each, h, q=quote: curves.shifted(each, q, h), 1e-3)
    bumped["theta"] = -slope(curves.earlier, 1e-3)
    tolerance = 2e-2 if name == "american" else 1e-3
    assert bumped == pytest.approx({greek: found[greek] for greek in bumped}, rel=tolerance)


@pytest.mark.parametrize("name", CONTRACTS)
def test_a_forward_on_a_curve_of_rates(name):
    table = {key: CURVES[key] for key in ("time", "vol", "rate")}
    found = price(name, forward=100, expiry=1, curves=table)
    right = price(name, **LIFE, curves=table | {"dividend": table["rate"]})
    assert_near(found, right | {"rho": right["rho"] - right["crho"], "crho": 0}, 1e-12, 1e-9)


def test_the_binaries_make_up_the_vanilla():
    market = LIFE | {"curves": CURVES, "cash_dividends": CASH, "strike": np.array([70, 100, 140])}
    asset, cash = price("asset_or_nothing", **market), price("cash_or_nothing", **market)
    parts = {name: market["strike"] / 100 * cash[name] - asset[name] for name in OUTPUTS}
    assert_near(parts, price("vanilla", **market))


@pytest.mark.parametrize("name", ["cash_or_nothing", "asset_or_nothing", "vanilla"])
def test_with_no_dividend_before_its_expiry_a_european_is_its_closed_form(name):
    market = MARKET | {"strike": [20.0, 100.0, 100.0], "expiry": [0.1, 0.1, 0]}
    right, flat = price(name, **market), {"time": [1], "vol": [market.pop("vol")]}
    found = price(name, **market, cash_dividends=CASH, curves=flat)
    for output in OUTPUTS:
        np.testing.assert_allclose(found[output], right[output], 1e-11, err_msg=output)


def test_each_way_to_give_one_watch():
    by_count = price("barrier", **MARKET, observations=4, last_observation=0.8)
    for watch in (
        {"observation_times": [0.8, 0.2, 0.6, 0.4, 0.4]},
        {"observation_times": np.arange(1, 11) / 5, "last_observation": 0.8},
        {"observations": 4, "first_observation": 0.2, "last_observation": 0.8},
    ):
        assert_near(price("barrier", **MARKET, **watch), by_count, 1e-10, 1e-6)
    once = price("barrier", **MARKET, first_observation=0.5, last_observation=0.5)
    assert_near(once, price("barrier", **MARKET, observation_times=[0.5]), 1e-10, 1e-6)
    assert_near(price("barrier", **MARKET, observation_times=[]), price("vanilla", **MARKET), 1e-12)


def test_continuous_and_dated_rows_share_a_call():
    both = price("barrier", **MARKET, observations=[math.inf, 12])
    assert_near({name: each[0] for name, each in both.items()}, price("barrier", **MARKET), 1e-11)
    assert_same_bits(both["price"][1], price("barrier", **MARKET, observations=12)["price"])
    contract = MARKET | {"kind": "no-touch", "lower": 80, "upper": 130}
    assert touch(**contract, observations=math.inf) == touch(**contract)


def test_a_dividend_comes_before_a_watch_at_the_same_time():
    contract = MARKET | {"kind": "no-touch", "lower": 95, "vol": 0.01, "observation_times": [0.3]}
    times = 0.29, 0.3, float(np.float32(0.3)), 0.31
    found = [touch(**contract, cash_dividends=[(time, 15.0)])["price"] for time in times]
    assert found == pytest.approx([0, 0, 0, math.exp(-0.05)], abs=1e-12)


@pytest.mark.parametrize("name", CONTRACTS)
@pytest.mark.parametrize("zero", ["vol", "expiry"])
def test_the_limits_at_zero(name, zero):
    """The forward rates take the certain path up through 120, and the dividend down through 90."""
    market = LIFE | {"spot": np.array([88.0, 117.0]), "vol": 0.3}
    market |= {"curves": {"time": [0.3, 0.6], "rate": [0.02, 0.1], "dividend": [0.0, 0.01]}}
    market |= {"cash_dividends": [(0.2, 3.0)]} if name in WITH_CASH else {}
    market |= {"last_observation": None} if name == "touch" and zero == "expiry" else {}
    near = {"vol": {"american": 1e-4, "touch": 1e-6}.get(name, 2.5e-3), "expiry": 1e-12}[zero]
    at_zero, beside = (price(name, **market | {zero: each}) for each in (0, near))
    for output in OUTPUTS:
        allowed = 1.0 if output == "vega" else 2e-2  # it falls only as the volatility does
        np.testing.assert_allclose(at_zero[output], beside[output], 1e-3, allowed, err_msg=output)


def test_with_no_volatility_a_rebate_is_paid_when_the_forward_crosses():
    table = {"time": [0.5, 1], "rate": [0.02, 0.06]}
    found = touch("one-touch-at-hit", upper=103, **LIFE, vol=0, curves=table)
    assert [found["price"], found["delta"]] == pytest.approx([100 / 103, 1 / 103], rel=1e-12)


def test_with_no_volatility_an_american_waits_for_the_lowest_rates():
    found = american(
        "P", strike=200, **LIFE, vol=0, curves={"time": [0.5, 1], "rate": [-0.04, 0.02]}
    )
    right = [200 * math.exp(0.02) - 100, -1, 0, 0, -8 * math.exp(0.02), -100 * math.exp(0.02), -50]
    assert list(found.values()) == pytest.approx(right)


@pytest.mark.parametrize("name", CONTRACTS)
@pytest.mark.slow_under_emulation
def test_the_whole_domain_gives_a_price_or_a_refusal(name):
    huge = np.finfo(float).max
    axes = {
        "spot": [5e-324, 1e-9, 1, 90, 100, 1e15, huge],
        "expiry": [0, 5e-324, 1e-9, 1, 100],
        "vol": [0, 1e-9, 0.2, huge],
        "dividend": [-0.7, 0.05, huge],
    }
    rows = dict(zip(axes, np.transpose(list(itertools.product(*axes.values()))), strict=True))
    rows |= {"last_observation": rows["expiry"] / 2} if name == "touch" else {}
    tables = {"curves": {"time": [1e-10, 0.5, 3], "rate": [0.05, 0.05, 0]}}
    tables |= {"cash_dividends": [(1e-12, 0.5), (0.5, 2.0)]} if name in WITH_CASH else {}
    found = price(name, **rows, **tables, invalid="nan")
    is_refused = np.isnan(found["price"])
    assert np.all(found["price"][~is_refused] >= 0)
    assert not np.isnan([each[~is_refused] for each in found.values()]).any()
    is_ordinary = (rows["vol"] == 0.2) & (rows["expiry"] <= 1) & (np.abs(rows["dividend"]) < 1)
    assert not is_refused[is_ordinary & (np.abs(rows["spot"] - 95) < 10)].any()


@pytest.mark.parametrize(
    ("name", "terms", "message"),
    [
        ("barrier", fortnight(0, 0, level=97, observations=11), "between its dates"),
        ("barrier", LIFE | {"rate": 0, "curves": {"time": [1], "vol": [12.1]}}, "at most 12"),
        ("american", LIFE | {"rate": 0, "curves": {"time": [1], "vol": [8.1]}}, "at most 8"),
        (
            "barrier",
            {"spot": 100, "expiry": 4, "vol": 0.2, "curves": {"time": [2, 4], "rate": [-6, 0]}},
            "from -10 to 100",
        ),
    ],
)
def test_a_row_beyond_its_solver_is_refused(name, terms, message):
    with pytest.raises(ValueError, match=f"is beyond what {name} can price: .*{message}"):
        price(name, **terms)
    assert np.isnan(list(price(name, **terms, invalid="nan").values())).all()


@pytest.mark.parametrize("name", CONTRACTS)
@pytest.mark.slow_under_emulation
def test_the_most_knots(name):
    times = np.arange(1, 10_001) / 10_000
    found = price(
        name,
        **LIFE,
        curves={"time": times} | {k: 0 * times + v for k, v in QUOTES.items()},
        outputs=["price"],
    )
    allowed = 3e-4 if name == "american" else 1e-5
    assert found["price"] == pytest.approx(price(name, **MARKET)["price"], abs=allowed)


def test_a_delta_neutral_strike_is_a_forward_delta_of_a_half():
    strike = strike_from_delta("C", delta=0.5, convention="forward", **MARKET)["strike"]
    assert vanilla(["C", "P"], strike=strike, **MARKET)["delta"].sum() == pytest.approx(
        0, abs=1e-12
    )


def test_a_digital_barrier_is_a_narrow_spread_of_strikes():
    def digital(level):
        low, high = barrier("C", knock="DO", level=level, strike=[99.99, 100.01], **MARKET)["price"]
        return (low - high) / 0.02

    assert digital(1e-3) == pytest.approx(cash_or_nothing("C", strike=100, **MARKET)["price"])
    low, high = barrier("C", knock="DO", level=90, strike=[79.99, 80.01], **MARKET)["price"]
    assert (low - high) / 0.02 == pytest.approx(touch("no-touch", lower=90, **MARKET)["price"])
    assert 0 < digital(90) < digital(1e-3)


def test_a_touch_paid_in_the_foreign_currency_is_one_on_the_inverted_pair():
    """A no-touch that pays the asset is a knock-out call with no strike."""
    inverted = {"spot": 1 / 100, "rate": 0.02, "dividend": 0.05}
    in_foreign = touch("no-touch", lower=1 / 120, **MARKET | inverted)["price"]
    right = barrier("C", knock="UO", level=120, strike=1e-12, **MARKET)["price"]
    assert 100 * in_foreign == pytest.approx(right, rel=1e-10)


@pytest.mark.parametrize(("kind", "knock"), [("C", "down-and-out"), ("P", "up-and-out")])
def test_a_level_just_beyond_the_paths_that_the_walk_follows(kind, knock):
    """The drift takes the spot away, so the level is 5 to 7 deviations off when it is nearest.

    Where the outer cells end depends on the strike.
    """
    way = 1 if kind == "C" else -1
    contract = {"kind": kind, "knock": knock, "level": 100, "expiry": 3.5, "vol": 0.038}
    contract |= {"rate": 0.04 + 0.044 * way, "dividend": 0.04 - 0.044 * way}
    contract["observation_times"] = np.arange(1, 71) / 20
    spots = 100 * np.exp(way * np.linspace(0.14, 0.19, 6))
    for strike in 100 * np.exp(way * np.linspace(0.02, 0.1, 5)):
        found = barrier(**contract, strike=strike, spot=spots, outputs="price")["price"]
        right = events_oracle.prices("barrier", contract | {"strike": strike}, spots)
        assert np.max(abs(found - right) / spots) < PRICE_LIMIT


# In each, the first dividend is hours away, and takes the spot down by many deviations.
LARGE_AND_SOON = {
    "no path goes above the spot": (
        "asset_or_nothing",
        {"kind": "C", "strike": 84.3, "expiry": 0.4, "vol": 0.016},
        [(2e-4, 9.0), (0.26, 3.2), (0.29, 3.8)],
    ),
    "two of them reach a level": (
        "barrier",
        PUT | {"strike": 66.7, "knock": "down-and-out", "level": 67.8, "rebate": 3, "vol": 0.12},
        [(1.6e-4, 19.9), (2e-4, 12.2)],
    ),
    "three almost empty the stock": (
        "asset_or_nothing",
        PUT | {"strike": 85, "expiry": 2.4, "vol": 0.18},
        [(2e-4, 22.1), (0.01, 37.6), (0.06, 37.6)],
    ),
    "they would empty a lower stock": (
        "cash_or_nothing",
        {"kind": "C", "strike": 108, "payout": 100, "expiry": 3.4, "vol": 1.3},
        [(4e-5, 23.1), (7e-4, 23.2), (1.5e-3, 23.3)],
    ),
}


@pytest.mark.parametrize("about", LARGE_AND_SOON)
@pytest.mark.slow_under_emulation
def test_large_dividends_that_are_soon(about):
    book, terms, cash = LARGE_AND_SOON[about]
    found = errors(book, MARKET | terms | {"cash_dividends": cash}, greeks=True)
    assert found.pop("price") < PRICE_LIMIT
    assert max(found.values()) < GREEK_LIMIT
