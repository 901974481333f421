"""Vanna and vomma, in the books whose outputs otherwise end with crho."""

import numpy as np
import pytest
from accuracy import bends

from pynag_s30 import american, arithmetic_asian, barrier, double_barrier, touch, vanilla

pytestmark = pytest.mark.filterwarnings("error")
MARKET = {"spot": 100, "expiry": 0.75, "vol": 0.3, "rate": 0.05, "dividend": 0.02}


@pytest.mark.parametrize("suite", bends.SUITES)
@pytest.mark.slow_under_emulation
def test_against_the_oracles(suite):
    is_slow = suite.startswith(("Americans,", "Asian"))
    assert max(bends.worst(suite, 1 if is_slow else 4, seed=3)) <= bends.LIMIT


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"forward": 100},
        {"rate": -0.01, "dividend": -0.06},
        {"vol": 1.2, "expiry": 4},
        {"cash_dividends": [(0.1, 2.0), (0.6, 2.0)]},
    ],
)
def test_a_desk_s_bump_of_an_american(terms):
    contract = MARKET | terms | {"kind": [["C"], ["P"]], "strike": [92, 100, 108]}
    for name in ("spot", "dividend") * ("forward" in terms):
        del contract[name]
    found, step = american(**contract, outputs=bends.BENDS), 0.02 * contract["vol"]
    up, down = (american(**contract | {"vol": contract["vol"] + each}) for each in (step, -step))
    assert found["vanna"] == pytest.approx((up["delta"] - down["delta"]) / (2 * step), abs=2e-3)
    assert found["vomma"] == pytest.approx((up["vega"] - down["vega"]) / (2 * step), 5e-3, 0.2)


@pytest.mark.parametrize("vol", [0, 1e-12, 1e-7, 3e-6, 1e-5, 1e-4])
@pytest.mark.parametrize(
    ("book", "terms"),
    [
        (american, {"kind": "C", "strike": 90, "cash_dividends": [(0.3, 1.0)]}),
        (american, {"kind": "P", "strike": 110}),
        (arithmetic_asian, {"kind": "C", "strike": 90, "fixings": 6}),
        (barrier, {"kind": "C", "strike": 90, "knock": "DO", "level": 80, "observations": 5}),
        (double_barrier, {"kind": "P", "strike": 111, "knock": "out", "lower": 80, "upper": 120}),
        (touch, {"kind": "no-touch", "upper": 120}),
    ],
)
def test_rounding_is_not_taken_for_a_bend(book, terms, vol):
    found = book(**MARKET | terms | {"vol": vol}, outputs=bends.BENDS)
    assert found["vomma"] == 0
    assert abs(found["vanna"]) * max(vol, 1e-6) < 1e-5  # near the money it is about 0.4


def test_an_american_that_is_never_exercised_early_has_the_vanilla_s():
    contract = MARKET | {"kind": "C", "strike": [80, 100, 130], "dividend": 0}
    np.testing.assert_equal(
        *(book(**contract, outputs=bends.BENDS) for book in (american, vanilla))
    )


def test_the_limit_of_an_american_that_drifts_out_of_the_money():
    found = american("P", **MARKET | {"strike": 100, "vol": [0, 2e-3]}, outputs=["vomma"])
    assert found["vomma"] == pytest.approx([100 / np.e / 0.03] * 2, rel=2e-3)
