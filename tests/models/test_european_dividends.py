"""European options on a stock that pays cash."""

import json

import numpy as np
import pytest
from american_books import CALL, OUTPUTS, QUARTERLY, mixed_book
from helpers import ROOT, assert_same_bits

from pynag_s30 import american, implied_vol, vanilla

pytestmark = pytest.mark.filterwarnings("error")

PUBLISHED = json.loads((ROOT / "tests/data/european_dividends.json").read_text("utf-8"))


@pytest.mark.parametrize("case", PUBLISHED, ids=range(len(PUBLISHED)))
def test_published_prices(case):
    assert abs(vanilla(**case["args"])["price"] - case["want"]) <= case["tolerance"]


def test_put_call_parity():
    strikes = np.linspace(60, 150, 10)
    calls, puts = vanilla(**CALL | {"kind": [["C"], ["P"]], "strike": strikes})["price"]
    asset = 100 - sum(cash * np.exp(-0.04 * time) for time, cash in QUARTERLY)
    np.testing.assert_allclose(calls - puts, asset - strikes * np.exp(-0.04), rtol=0, atol=1e-6)


def test_a_dividend_on_the_expiry_moves_the_strike():
    found = vanilla(**CALL | {"kind": ["C", "P"], "cash_dividends": [(1, 3)]})
    right = vanilla(**CALL | {"kind": ["C", "P"], "cash_dividends": None, "strike": 103})
    for name in ("price", "delta", "gamma", "vega", "theta", "rho", "crho"):
        np.testing.assert_allclose(found[name], right[name], rtol=2e-4, err_msg=name)


def test_it_is_never_worth_more_than_the_american():
    contract = CALL | {"kind": [["C"], ["P"]], "strike": np.linspace(60, 150, 31)}
    assert (vanilla(**contract)["price"] <= american(**contract)["price"] + 2e-5).all()


def test_zero_volatility_and_zero_expiry_give_the_limits():
    contract = CALL | {"kind": [["C"], ["P"]], "strike": [71, 97.3, 123]}
    limit, near = (vanilla(**contract | {"vol": vol}) for vol in (0, 1e-4))
    for name in OUTPUTS:
        np.testing.assert_allclose(near[name], limit[name], rtol=1e-3, atol=1e-3, err_msg=name)
    assert vanilla(**CALL | {"expiry": 0, "strike": 90})["price"] == 10


@pytest.mark.usefixtures("misses_allowed")
def test_a_row_with_no_dividend_before_its_expiry_has_the_closed_form_s_bits():
    book = mixed_book(20)
    early = book["expiry"] < 2
    book["expiry"][~early] = 2.5
    plain, found = vanilla(**book, outputs=OUTPUTS), vanilla(**book, cash_dividends=[(2, 1)])
    assert list(found) == OUTPUTS
    assert_same_bits(
        np.array(list(found.values()))[:, early], np.array([*plain.values()])[:, early]
    )
    del book["vol"]
    vols = (
        implied_vol(price=plain["price"], **book, cash_dividends=each) for each in (None, [(2, 1)])
    )
    assert_same_bits(*(np.array(list(each.values()))[:, early] for each in vols))


@pytest.mark.parametrize("schedule", [QUARTERLY, []])
def test_the_higher_greeks_are_refused_with_the_cause(schedule):
    with pytest.raises(ValueError, match=r"vomma\. With cash_dividends there is no closed form"):
        vanilla(**CALL | {"cash_dividends": schedule}, outputs=["price", "speed"])


def test_a_forward_is_refused_beside_a_schedule():
    with pytest.raises(TypeError, match="a forward already allows for dividends"):
        vanilla("C", forward=100, strike=100, expiry=1, vol=0.2, rate=0, cash_dividends=QUARTERLY)


def test_a_refusal_names_the_function_that_was_called():
    with pytest.raises(ValueError, match="in row 1 is beyond what vanilla can price"):
        vanilla(**CALL | {"vol": [0.2, 8.5]})


@pytest.mark.parametrize("kind", "CP")
@pytest.mark.parametrize(
    "changes",
    [
        *({"vol": vol} for vol in (3.5, 6, 7.5, 8)),
        {"vol": 5, "dividend": 12},
        {"rate": 12, "dividend": 11},
        {"rate": -3, "dividend": -3},
    ],
    ids=str,
)
@pytest.mark.parametrize("time", [0.1, 0.93])
@pytest.mark.slow_under_emulation
def test_one_dividend_up_to_the_limits_against_a_quadrature(kind, changes, time):
    market = CALL | {"kind": kind, "cash_dividends": [(time, 2)]} | changes
    width = market["vol"] * time**0.5
    z, step = np.linspace(-9, 9 + width, 40_001, retstep=True)
    spots = 100 * np.exp((market["rate"] - market["dividend"]) * time + width * (z - width / 2))
    after = {"spot": np.maximum(spots - 2, 1e-6), "expiry": 1 - time, "cash_dividends": None}
    later = vanilla(**market | after, outputs="price")["price"]
    right = later @ np.exp(-z * z / 2 - market["rate"] * time) * step / (2 * np.pi) ** 0.5
    assert abs(vanilla(**market, outputs="price")["price"] - right) < 1e-5 * max(right, 100)
