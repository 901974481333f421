"""No NaN, no wrong sign and no jump, over the legal domain and across each change of method."""

import itertools

import numpy as np
import pytest
from accuracy.european import LIMIT, by_book, by_grid, worst
from accuracy.european_oracle import PAYOFFS, Option
from cases import GOOD, SAFE
from helpers import EUROPEAN, WITH_GREEKS, arguments, grid, stacked

from pynag_s30._catalogue.index import BOOKS, MODELS
from pynag_s30._catalogue.schema import Rule

HUGE = np.finfo(float).max
PRICES = [SAFE, 1e-150, 1e-9, 1.0, 100.0, 1e15, 1e150, 1 / SAFE]


def around(value):
    return [value * (1 + step * 2.0**-52) for step in (-4, -1, 0, 1, 4)]


@pytest.mark.parametrize("routine", WITH_GREEKS)
@pytest.mark.slow_under_emulation
def test_every_corner_gives_numbers_and_a_finite_price(routine):
    times = [SAFE, 1e-100, 1e-9, 1.0, 1e3, 1e100, HUGE]
    sigmas, rates = [5e-324, 1e-100, 1e-9, 0.2, 100.0, 1e100, HUGE], [0.0, 5e-324, 0.05, 10.0, HUGE]
    for calput, s, sigma, r, q, k in itertools.product(
        "CP", PRICES, sigmas, rates, rates, (0, HUGE)
    ):
        got = stacked(routine, calput=calput, x=PRICES, s=s, k=k, t=times, sigma=sigma, r=r, q=q)
        assert not np.isnan(got).any(), (calput, s, sigma, r, q, k)
        assert np.all(np.isfinite(got[0]) & (got[0] >= 0)), (calput, s, sigma, r, q, k)


@pytest.mark.parametrize("calput", "CP")
@pytest.mark.parametrize("s", [1e-200, 0.37, 100.0, 3e200])
@pytest.mark.parametrize("sigma", [1e-12, 1e-4, 0.2, 1.0, 7.0, 300.0])
@pytest.mark.slow_under_emulation
def test_prices_without_rates_stay_within_their_bounds(calput, s, sigma):
    x = s * np.concatenate([np.geomspace(1e-6, 1e6, 3000), around(1), 1 + np.arange(-50, 50) / 1e9])
    t = [1e-10, 1e-4, 0.3, *around(1), 40]
    market = {"calput": calput, "x": x, "s": s, "t": t, "sigma": sigma, "r": 0, "q": 0}
    intrinsic = np.maximum(s - x if calput == "C" else x - s, 0)[:, None]
    limits = {
        "s30aaf": (intrinsic, s if calput == "C" else x[:, None]),
        "s30caf": (0, GOOD["k"]),
        "s30ccf": (0, s),
    }
    for routine, (low, high) in limits.items():
        price = grid(routine, **market)
        assert np.all((low <= price) & (price <= high)), routine


@pytest.mark.parametrize("routine", EUROPEAN)
@pytest.mark.parametrize("sigma", [0.01, 0.999, 1.001, 3.0])
def test_prices_are_monotone_in_strike_far_into_both_tails(routine, sigma):
    x = 100 * np.exp(sigma * np.linspace(-45, 45, 20001))
    call = stacked(routine, calput="C", x=x, t=1, sigma=sigma)[0, :, 0]
    assert call[0] > 0
    assert call[-1] == 0
    assert np.all(np.diff(call) <= 4e-16 * call[:-1])


SEAMS = {
    "at the forward": ("x", {"x": 100 * np.exp(0.03)}),
    "d1 = 0": ("x", {"x": 100 * np.exp(0.03 + 0.045)}),
    "d2 = 0": ("x", {"x": 100 * np.exp(0.03 - 0.045)}),
    "reflection at the money": ("sigma", {"sigma": 1.0, "x": 100.0, "q": 0.05}),
    "reflection above it": ("x", {"sigma": 3.0, "x": 100 * np.exp(0.03 + 3)}),
    "reflection below it": ("x", {"sigma": 3.0, "x": 100 * np.exp(0.03 - 3)}),
    "r = q": ("q", {"q": 0.05}),
    "range reduction of log": ("x", {"s": 96.0, "x": 64.0}),
    "range reduction of exp": ("r", {"r": np.log(2) / 2}),
    "flushed density": ("x", {"x": 100 * np.exp(0.03 + 0.045 + 0.3 * np.sqrt(1360))}),
    "least fast spot": ("s", {"s": 1e-9, "x": 1e-9, "sigma": 2.0}),
    "greatest fast spot": ("s", {"s": 1e15, "x": 1e15}),
    "least fast strike": ("x", {"x": 1e-30, "sigma": 12.0}),
    "greatest fast strike": ("x", {"x": 1e30, "sigma": 12.0}),
    "greatest fast payout": ("k", {"k": 1e10}),
    "least fast sigma": ("sigma", {"sigma": 1e-9, "x": 100.0, "t": 4.0, "q": 0.05}),
    "greatest fast sigma": ("sigma", {"sigma": 100.0, "t": 1e-4}),
    "least fast width": ("t", {"sigma": 1e-6, "x": 100.0, "t": 1e-6, "q": 0.05}),
    "least fast expiry": ("t", {"t": 1e-9, "x": 100.0}),
    "greatest fast expiry": ("t", {"t": 1e3}),
    "greatest fast rate": ("r", {"r": 10.0, "t": 0.01}),
    "greatest fast discounting": ("t", {"r": 0.5, "q": 0.5, "t": 200.0}),
}


@pytest.mark.parametrize("payoff", PAYOFFS)
@pytest.mark.parametrize("seam", SEAMS)
def test_accuracy_either_side_of_each_change_of_method(payoff, seam):
    moved, changes = SEAMS[seam]
    inputs = arguments("s30cbf", x=90.0, t=1.0) | changes
    options = [
        Option(payoff, **inputs | {"calput": calput, moved: float(value)})
        for calput in "CP"
        for value in around(inputs[moved])
    ]
    found = worst(options, by_grid)
    assert found[0] <= LIMIT, found


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_usual_inputs_are_tame_and_break_no_rule_of_their_own(model):
    """An engine tests only that a run is usual, and trusts this for the rest."""
    for name, tame in model.tame_ranges.items():
        assert tame.low <= tame.usual[0] <= tame.usual[1] <= tame.high, name
        rule = model.inputs[name].rule
        if isinstance(rule, Rule):
            assert rule.low <= min(tame.usual[0], tame.harmless), name
            assert rule.high >= max(tame.usual[1], tame.harmless), name


@pytest.mark.parametrize("payoff", PAYOFFS)
def test_accuracy_at_each_corner_of_the_usual_inputs(payoff):
    names = {"s": "spot", "t": "expiry", "sigma": "vol", "r": "rate", "q": "dividend"}
    options = [
        Option(payoff, calput=calput, x=market["s"] * moneyness, k=1.0, **market)
        for corner in itertools.product(
            *(BOOKS["vanilla"].arguments[name].tame.usual for name in names.values())
        )
        for market in [dict(zip(names, map(float, corner), strict=True))]
        for calput, moneyness in itertools.product("CP", (0.9, 1.0))
    ]
    found = worst(options, by_book)
    assert found[0] <= LIMIT, found
