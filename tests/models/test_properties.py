"""Identities that hold whatever the method, on seeded grids with r, q and r - q all non-zero."""

import numpy as np
import pytest
from helpers import OUTPUTS, WITH_GREEKS, grid, stacked

SPOT_DERIVATIVES = np.array([0, 1, 2, 0, 0, 0, 0, 1, 1, 3, 2, 2, 0])[:, None, None]


@pytest.fixture(params=range(12))
def market(request):
    rng = np.random.default_rng(request.param)
    s, r = rng.uniform(5, 500), rng.uniform(0.01, 0.1)
    return {
        "calput": "CP"[request.param % 2],
        "x": s * rng.uniform(0.5, 2, 21),
        "s": s,
        "t": np.concatenate([rng.uniform(0.05, 0.9, 3), rng.uniform(1.1, 10, 3)]),
        "sigma": rng.uniform(0.1, 0.9),
        "r": r,
        "q": r * rng.choice([0.4, 1.7]),
    }


def assert_cancels(*terms, within=1e-13):
    terms = np.array(np.broadcast_arrays(*terms))
    assert np.all(np.abs(terms.sum(axis=0)) <= within * np.abs(terms).sum(axis=0))


def test_put_call_parity(market):
    call, put = (stacked("s30abf", **market | {"calput": calput}) for calput in "CP")
    t, s, r, q = (market[name] for name in ("t", "s", "r", "q"))
    asset, cash = s * np.exp(-q * t), market["x"][:, None] * np.exp(-r * t)
    forward = {
        "p": (asset, -cash),
        "delta": (asset / s,),
        "theta": (q * asset, -r * cash),
        "rho": (t * cash,),
        "crho": (t * asset,),
        "charm": (q * asset / s,),
    }
    for name, of_call, of_put in zip(OUTPUTS, call, put, strict=True):
        assert_cancels(of_put, -of_call, *forward.get(name, ()))


@pytest.mark.parametrize(
    ("routine", "amount", "yield_"), [("s30cbf", "k", "r"), ("s30cdf", "s", "q")]
)
def test_binary_call_and_put_make_a_sure_payment(market, routine, amount, yield_):
    market["k"] = 3.0
    call, put = (grid(routine, **market | {"calput": calput}).p for calput in "CP")
    assert_cancels(call, put, -market[amount] * np.exp(-market[yield_] * market["t"]))


def test_vanilla_is_asset_less_strike_times_unit_cash(market):
    side = 1 if market["calput"] == "C" else -1
    cash = market["x"][:, None] * stacked("s30cbf", k=1.0, **market)
    asset = stacked("s30cdf", **market)
    assert_cancels(side * stacked("s30abf", **market), -asset, cash, within=2e-12)


@pytest.mark.parametrize("routine", WITH_GREEKS)
@pytest.mark.parametrize("factor", [2.0**-7, 2.0**13, 2.0**-200, 2.0**200])
def test_scaling_spot_and_strike_together(market, routine, factor):
    scaled = stacked(routine, **market | {"x": factor * market["x"], "s": factor * market["s"]})
    degree = (routine != "s30cbf") - SPOT_DERIVATIVES
    assert_cancels(scaled / factor**degree, -stacked(routine, **market), within=2e-11)


@pytest.mark.parametrize("routine", WITH_GREEKS)
def test_black_scholes_equation_and_its_spot_derivative(market, routine):
    g = grid(routine, **market)
    s, sigma, r, q = (market[name] for name in ("s", "sigma", "r", "q"))
    half_variance, carry = sigma**2 / 2, r - q
    assert_cancels(g.theta, half_variance * s**2 * g.gamma, carry * s * g.delta, -r * g.p)
    assert_cancels(
        g.charm, half_variance * s**2 * g.speed, (sigma**2 + carry) * s * g.gamma, -q * g.delta
    )
