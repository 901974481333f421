"""Lookbacks, barriers, Asians, jump-diffusion and American options."""

import itertools

import numpy as np
import pandas as pd
import pytest
from accuracy.closed_forms import GREEK_LIMIT, MODELS, PRICE_LIMIT, errors, worst
from cases import SAFE
from helpers import assert_same_bits, stacked

import pynag_s30
from pynag_s30 import barrier, floating_lookback, geometric_asian, merton, s30aaf, s30qcf, vanilla

HUGE = np.finfo(float).max
ONE = {"spot": 100.0, "expiry": 0.7, "vol": 0.3, "rate": 0.05, "dividend": 0.02}
OWN = {
    "floating_lookback": {"extreme": 110.0},
    "barrier": {"strike": 95.0, "knock": "DO", "level": 85.0, "rebate": 7.0},
    "geometric_asian": {"strike": 95.0},
    "merton": {"strike": 95.0, "jump_rate": 3.0, "jump_share": 0.4},
}


def table(results):
    return np.array(list(results.values()))


def book(model, kind="P", **changes):
    return table(getattr(pynag_s30, model)(kind, **ONE | OWN[model] | changes))


@pytest.fixture
def market():
    rng, rows = np.random.default_rng(1), 3000
    return {
        "spot": 100.0,
        "strike": 100 * np.exp(rng.normal(0, 0.4, rows)),
        "expiry": np.exp(rng.uniform(-5, 3, rows)),
        "vol": np.exp(rng.uniform(-5, 1, rows)),
        "rate": rng.uniform(-0.05, 0.1, rows),
        "dividend": rng.uniform(-0.05, 0.1, rows),
    }


@pytest.mark.parametrize("model", MODELS)
def test_against_the_oracle(model):
    price, greek = worst(
        model, count={"merton": 12, "bjerksund_stensland": 60}.get(model, 150), seed=2
    )
    assert price[0] <= PRICE_LIMIT, price
    assert greek[0] <= GREEK_LIMIT, greek


HARD = [
    # Either side of the series for r near q.
    *(("floating_lookback", {"dividend": 0.05 - b}) for b in (0, 1e-12, 0.0119, 0.012, -0.012)),
    ("floating_lookback", {"extreme": 100.0, "vol": 3.0, "expiry": 30.0, "dividend": 0.049}),
    # The root in the rebate at the hit: zero, imaginary, either side of its series, and far off.
    ("barrier", {"rate": 0.0, "dividend": -0.045}),
    *(("barrier", {"rate": r, "dividend": r - 0.045}) for r in (-0.07, 0.0071, 0.0072)),
    *(("barrier", {"rate": -0.1, "dividend": -0.1, "expiry": t, "vol": 0.02}) for t in (1, 29, 45)),
    ("barrier", {"rate": -0.01, "dividend": -0.01, "vol": 0.02, "level": 87.0}),
    # The forward meets the barrier, hundreds of deviations away.
    ("barrier", {"vol": 0.001, "expiry": 30.0, "rate": 0.0, "dividend": 0.1, "level": 4.98}),
    # Either side of the strided sum, many jumps, and hardly any.
    *(("merton", {"expiry": 1.0, "jump_rate": n, "jump_share": 0.99}) for n in (39.9, 40.1, 1e-9)),
    ("merton", {"expiry": 1 / 365, "jump_rate": 365e3, "vol": 0.001}),
    # The wide path.
    *((model, {"expiry": 1e-10, "vol": 3e4}) for model in OWN),
    *(
        ("bjerksund_stensland", {"kind": "C", "strike": x, "vol": vol, "expiry": 20.0, "rate": 0.1})
        for x, vol in itertools.product((95.0, 100.0, 106.0), (0.001, 0.002))
    ),
]


@pytest.mark.parametrize(("model", "changes"), HARD, ids=str)
def test_hard_cases(model, changes):
    found = errors(model, {"kind": "P"} | ONE | OWN.get(model, {}) | changes)
    assert found.pop("price") <= PRICE_LIMIT
    assert max(found.values(), default=0) <= GREEK_LIMIT, found


def test_a_rebate_at_absurdly_negative_rates():
    contract = {"kind": "C"} | ONE | OWN["barrier"] | {"strike": 1e30, "vol": 0.02, "expiry": 100.0}
    for rate in (-0.2, -0.5, -3.0):
        found = errors("barrier", contract | {"rate": rate, "dividend": rate})
        assert found["rho"] < 1e-7


@pytest.mark.parametrize(
    ("routine", "model", "own"),
    [
        ("s30bbf", "floating_lookback", {"extreme": [[100.0], [115.0], [140.0]]}),
        ("s30faf", "barrier", {}),
        ("s30jbf", "merton", {"dividend": 0}),
        ("s30sbf", "geometric_asian", {"dividend": 0.05 + 0.03}),
    ],
)
def test_a_grid_is_its_book(routine, model, own):
    strikes = {} if "extreme" in own else {"strike": [[80.0], [95.0], [120.0]]}
    expected = book(model, expiry=[0.4, 1.7], **strikes, **own)
    outputs = {"s30faf": [0], "s30jbf": np.arange(13) != 6}.get(routine, slice(None))
    assert_same_bits(stacked(routine), expected[outputs])
    assert_same_bits(
        book(model, expiry=[0.4, 1.7], outputs="price", **strikes, **own), expected[:1]
    )


@pytest.mark.parametrize("kind", "CP")
@pytest.mark.parametrize(("way", "level"), [("D", 80), ("U", 104)])
def test_knock_in_plus_knock_out_is_the_vanilla(market, kind, way, level):
    parts = [table(barrier(kind, knock=way + end, level=level, **market)) for end in "IO"]
    whole = table(vanilla(kind, **market))
    assert np.all(np.abs(sum(parts) - whole) <= 1e-12 * (1 + np.abs(parts).sum(axis=0)))
    assert all(
        np.median(part[0][whole[0] > 1]) < np.median(whole[0][whole[0] > 1]) for part in parts
    )


@pytest.mark.parametrize("kind", "CP")
def test_what_reduces_to_the_vanilla(market, kind):
    market["vol"] = np.minimum(market["vol"], 0.5)
    expected = table(vanilla(kind, **market))
    for got in (
        barrier(kind, knock="DO", level=1e-25, **market),
        barrier(kind, knock="up-and-out", level=1e25, **market),
        barrier(kind, knock="down-and-in", level=100, rebate=3, **market),
        barrier(kind, knock="UI", level=50, rebate=3, **market),
        merton(kind, jump_rate=5, jump_share=0, **market),
        merton(kind, jump_rate=0, jump_share=0.5, **market),
        merton(kind, jump_rate=1e300, jump_share=0.5, **market),
    ):
        np.testing.assert_allclose(table(got), expected, rtol=1e-9, atol=1e-13)


def test_many_jumps_approach_the_vanilla():
    limit = table(vanilla("P", strike=95, **ONE))
    for jumps in 10.0 ** np.arange(3, 14):
        np.testing.assert_allclose(book("merton", jump_rate=jumps), limit, rtol=3 / jumps + 1e-8)


@pytest.mark.parametrize(("knock", "level"), [("DO", 100), ("DO", 130), ("UO", 100), ("UO", 1e-40)])
def test_a_knock_out_that_is_touched_is_its_rebate(knock, level):
    assert book("barrier", knock=knock, level=level).tolist() == [7] + [0] * 12


def test_put_call_parity(market):
    s, x, t, vol, r, q = market.values()
    for function, own, forward in (
        (merton, {"jump_rate": 4, "jump_share": 0.7}, s * np.exp(-q * t)),
        (geometric_asian, {}, s * np.exp(-(r + q + vol**2 / 6) * t / 2)),
    ):
        call, put = (function(kind, **market, **own) for kind in "CP")
        np.testing.assert_allclose(
            call["price"] - put["price"], forward - x * np.exp(-r * t), rtol=0, atol=1e-12
        )
        np.testing.assert_allclose(call["delta"] - put["delta"], forward / s, rtol=0, atol=1e-14)


@pytest.mark.parametrize("model", OWN)
@pytest.mark.parametrize("reach", [1e-14, 1e-9, 1e-4, 0.1])
def test_no_step_as_the_rate_passes_the_dividend(model, reach):
    got = book(model, rate=0.02 + np.linspace(-reach, reach, 4001))
    assert np.all(np.abs(np.diff(got, 4)).max(axis=1) <= 2e-12 * np.abs(got).max(axis=1))


@pytest.mark.parametrize("model", OWN)
@pytest.mark.parametrize("zeros", [["expiry"], ["vol"], ["expiry", "vol"]], ids="+".join)
def test_zero_gives_the_limit(model, zeros):
    limit, nearly = (book(model, rate=-0.01, **dict.fromkeys(zeros, v)) for v in (0, 1e-12))
    assert np.isfinite(limit).all()
    np.testing.assert_allclose(limit, nearly, rtol=0, atol=2e-7)


@pytest.mark.parametrize(
    ("model", "conflict"), [("floating_lookback", {"extreme": 99}), ("merton", {"jump_share": 1})]
)
def test_a_model_s_own_impossible_values(model, conflict):
    with pytest.raises(ValueError, match=f"^{next(iter(conflict))} = "):
        book(model, **conflict)
    assert np.isnan(book(model, invalid="nan", **conflict)).all()


SIZES, SCALES = [5e-324, 1e-9, 1, 1.7e308], [0, 5e-324, 1e-9, 1, 1e3, 1.7e308]
RATES = [-600, -0.05, 0, 0.05, 1e300]
CORNERS = {
    "floating_lookback": {"extreme": SIZES},
    "barrier": {"strike": SIZES, "level": SIZES[::3], "knock": ["DI", "DO", "UI", "UO"]},
    "geometric_asian": {"strike": SIZES},
    "merton": {"strike": SIZES[::2], "jump_rate": [5e-324, 1, 1e308], "jump_share": [1 - 2**-53]},
}


@pytest.mark.parametrize("model", OWN)
def test_no_valid_row_gives_nan_or_a_negative_price(model):
    axes = {"kind": ["C", "P"], "spot": SIZES, "expiry": np.minimum(SCALES, 1000), "vol": SCALES}
    axes |= {"rate": RATES, "dividend": RATES} | CORNERS[model]
    rows = pd.MultiIndex.from_product(axes.values(), names=axes).to_frame(index=False)
    with np.errstate(over="ignore"):
        rows = rows[np.minimum(rows.rate, rows.dividend) * rows.expiry >= -700]
    if model == "floating_lookback":
        rows = rows[
            np.where(rows.kind == "C", rows.extreme <= rows.spot, rows.extreme >= rows.spot)
        ]
    rows = rows.sample(min(len(rows), 12_000), random_state=0)
    got = book(model, **dict(rows.items()))
    spoilt = np.isnan(got).any(axis=0) | (got[0] < 0)
    assert not spoilt.any(), rows[spoilt]


def test_any_cost_of_carry():
    for calput, b, t, sigma in itertools.product(
        "CP", (-HUGE, -1e3, 1e3, HUGE), *[(SAFE, 1, HUGE)] * 2
    ):
        got = stacked("s30sbf", calput=calput, b=b, t=t, sigma=sigma)
        assert not np.isnan(got).any()
        assert np.all(got[0] >= 0)


@pytest.mark.parametrize("calput", "CP")
def test_an_american_price_keeps_within_its_bounds(calput):
    x = np.array([SAFE, 1e-9, 50, 99, 100, 100.001, 101, 200, 1e20, 1 / SAFE])
    t, rates = [SAFE, 1e-6, 1, 30, HUGE], [0, 5e-324, 1e-12, 0.05, 0.3, HUGE]
    intrinsic = ((100 - x) if calput == "C" else (x - 100))[:, None]
    for sigma, r, q in itertools.product([5e-324, 1e-9, 1e-3, 0.02, 0.3, 50, HUGE], rates, rates):
        price = s30qcf(calput, x, 100, t, sigma, r, q)
        european = s30aaf(calput, x, 100, t, sigma, r, q)
        assert np.all(price >= np.maximum(european, intrinsic)), (sigma, r, q)
        assert np.all(price <= (100 if calput == "C" else x[:, None])), (sigma, r, q)


@pytest.mark.parametrize(("calput", "r", "q"), [("C", 0.04, 0), ("P", 0, 0.04)])
def test_an_american_that_waits_has_the_bits_of_a_european(calput, r, q):
    market = calput, np.geomspace(5, 2000, 101), 100, np.geomspace(0.01, 60, 30), 0.4, r, q
    assert_same_bits(s30qcf(*market), s30aaf(*market))


@pytest.mark.parametrize("calput", "CP")
def test_under_a_steep_carry_the_approximation_moves_to_the_true_price(calput):
    """The approximation alone would fall to almost nothing as -bT/v nears 2."""
    steepness = np.linspace(1, 4, 1201)
    rates = [(0, each) if calput == "C" else (each, 0) for each in 0.15 * steepness]
    found = np.array([s30qcf(calput, 100, 100, 1, 0.15, *each).item() for each in rates])
    rate, dividend = np.transpose(rates)
    market = {"spot": 100, "strike": 100, "expiry": 1, "vol": 0.15}
    right = pynag_s30.american(calput, **market, rate=rate, dividend=dividend)["price"]
    assert np.all((found > 0.99 * right) & (found < right * (1 + 1e-12)))
    np.testing.assert_allclose(found[steepness > 1.5], right[steepness > 1.5], rtol=1e-12)
    assert np.abs(np.diff(found, 2)).max() < 3e-5


def test_a_new_lookback_obeys_its_boundary_condition():
    """With the spot at the extreme, the price is in proportion to the spot."""
    got = floating_lookback(["C", "P"], extreme=100, **ONE)
    np.testing.assert_allclose(100 * got["delta"], got["price"], rtol=1e-13)
