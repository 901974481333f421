"""spot_shifts: each entry is what its spot alone would give."""

import numpy as np
import pytest
from helpers import assert_same_bits

from pynag_s30 import (
    american,
    asset_or_nothing,
    barrier,
    cash_or_nothing,
    double_barrier,
    floating_lookback,
    touch,
    vanilla,
)

pytestmark = pytest.mark.filterwarnings("error")

# Unsorted, with a repeat, and too far apart for one solution.
SHIFTS = np.array([0.1, -0.2, 0, -0.6, 0.01, -0.05, 0.3, -0.9, 2, -0.003, 0.1])
OUTPUTS = ["price", "delta", "gamma", "vega", "theta", "rho", "crho", "vanna", "vomma"]
CASH = {"cash_dividends": [(0.004, 1.0), (0.2, 5.0), *((0.4 + k / 4, 0.8) for k in range(10))]}
CURVES = {"curves": {"time": [0.05, 0.3, 1], "dividend": [0.03, 0.0, 0.02]}}


def drawn(book, rows=12):
    rng = np.random.default_rng(7)
    expiry, vol = np.exp(rng.uniform(np.log([[0.01], [0.06]]), np.log([[3], [1.3]]), (2, rows)))
    strike, lower, upper = 100 * np.exp(
        vol * np.sqrt(expiry) * rng.uniform([[-1.5], [-2], [0.1]], [[1.5], [-0.1], [2]], (3, rows))
    )
    found = {"expiry": expiry, "vol": vol, "rate": rng.uniform(-0.02, 0.1, rows)}
    if book is touch:
        kind = np.resize(["no-touch", "one-touch", "one-touch-at-hit"], rows)
        return found | {"kind": kind, "lower": lower, "upper": upper}
    found |= {"kind": rng.choice([1, -1], rows), "strike": strike}
    if book is barrier:
        knock = np.resize(["DO", "DI", "UO", "UI"], rows)
        level = np.where(np.arange(rows) % 4 < 2, lower, upper)
        return found | {"knock": knock, "level": level, "rebate": rng.choice([0, 2.0], rows)}
    if book is double_barrier:
        return found | {"knock": np.resize(["in", "out"], rows), "lower": lower, "upper": upper}
    return found


def ladder_and_alone(book, rows, shifts=SHIFTS, spot=100, **shared):
    columns = {name: np.asarray(each)[..., None] for name, each in rows.items()}
    alone = book(**columns, spot=spot * (1 + np.asarray(shifts)), **shared)
    return book(**rows, spot=spot, spot_shifts=shifts, **shared), alone


@pytest.mark.parametrize(
    ("book", "terms"),
    [
        (american, CASH),
        (american, CASH | CURVES),
        (vanilla, CASH),
        (vanilla, CASH | CURVES),
        (cash_or_nothing, CASH | {"payout": 100}),
        (asset_or_nothing, CASH),
        (barrier, {"observations": 52}),
        (barrier, {"observations": 5, "first_observation": 0}),
        (barrier, {"observations": 1}),
        (barrier, CASH | CURVES),
        (double_barrier, {"last_observation": 0.008}),
        (touch, CASH | {"observations": 12, "payout": 100}),
    ],
    ids=lambda each: getattr(each, "__name__", None) or "-".join(each),
)
@pytest.mark.slow_under_emulation
def test_one_solution_serves_many_spots(book, terms):
    found, alone = ladder_and_alone(book, drawn(book), **terms, outputs=OUTPUTS)
    spots = np.maximum(100 * (1 + SHIFTS), 100)
    assert np.max(abs(found["price"] - alone["price"]) / spots) < 1e-7
    for name in OUTPUTS[1:]:
        sizes = np.max(abs(alone[name]), axis=1, keepdims=True) + 1e-3
        assert np.max(abs(found[name] - alone[name]) / sizes) < 1e-3, name


@pytest.mark.parametrize("book", [vanilla, cash_or_nothing, asset_or_nothing, american])
def test_shared_terms_and_boundaries_keep_every_bit(book):
    rows = drawn(book, 300) | {"dividend": np.linspace(-0.1, 0.2, 300)}
    rows["vol"][[150, 151]], rows["expiry"][152], rows["strike"][150:153] = [0, 1e-6], 0, 110
    assert_same_bits(*(list(each.values()) for each in ladder_and_alone(book, rows)))


@pytest.mark.parametrize(
    ("book", "terms"),
    [
        (american, {"cash_dividends": [(1e-9, 3.0), (0.5, 3.0)]}),
        (vanilla, {"cash_dividends": [(0.5, 3.0)], "vol": 1e-5}),
        (cash_or_nothing, {"cash_dividends": [(0.5, 3.0)], "vol": 0}),
        (barrier, {"knock": "UO", "level": 104, "observations": 50, "vol": 0.002}),
        (barrier, {"knock": "UO", "level": 102, "rebate": 1, "vol": 1e-3} | CURVES),
        (barrier, {"knock": "DI", "level": 95, "observations": 4, "expiry": 0}),
    ],
)
def test_rungs_that_one_grid_cannot_hold(book, terms):
    contract = {"kind": "C", "strike": 90, "expiry": 1, "vol": 0.3, "rate": 0.05} | terms
    shifts = [-0.3, -0.1, -0.095, 0, 1e-4, 2e-3, 0.01, 0.3]
    found, alone = ladder_and_alone(book, {}, shifts, **contract, outputs=["price", "delta"])
    np.testing.assert_allclose(found["price"], alone["price"], 0, 1e-5)
    np.testing.assert_allclose(found["delta"], alone["delta"], 1e-4, 1e-4)


@pytest.mark.parametrize("terms", [{}, CASH, CURVES])
def test_a_shift_that_reaches_a_barrier_is_a_hit(terms):
    contract = {"kind": "C", "strike": 100, "expiry": 1, "vol": 0.3, "rate": 0.05, **terms}
    contract |= {"spot": 100, "spot_shifts": [0, -0.25, -0.4, -0.2499]}
    out, knocked_in = (
        barrier(**contract, knock=each, level=75, rebate=2)["price"] for each in ("DO", "DI")
    )
    assert (out == 2).tolist() == [False, True, True, False]
    assert knocked_in[1:3] == pytest.approx(vanilla(**contract)["price"][1:3], abs=1e-5)


def test_a_rung_that_is_impossible_spoils_no_other():
    contract = {"kind": "C", "spot": 100, "extreme": [70, 90], "expiry": 1, "vol": 0.2, "rate": 0}
    with pytest.raises(ValueError, match=r"extreme = 90 in row 1; .* shifted by -0.2\. Pass"):
        floating_lookback(**contract, spot_shifts=[0, -0.2, -0.25])
    found = floating_lookback(**contract, spot_shifts=[0, -0.2, 0.1], invalid="nan")
    assert np.isnan(found["delta"]).tolist() == [[False] * 3, [False, True, False]]


def test_the_rungs_of_a_row_may_take_the_wide_build_one_by_one():
    contract = {"kind": "P", "strike": 1e15, "expiry": 1, "vol": 0.3, "rate": 0.05}
    contract |= {"cash_dividends": [(0.5, 1e13)], "outputs": "price"}
    found, alone = ladder_and_alone(american, {}, [0.2, -0.05, 0.3, 0], spot=9e14, **contract)
    assert found["price"] == pytest.approx(alone["price"], rel=1e-7)


def test_a_forward_moves_as_a_spot_does():
    contract = {"kind": "P", "strike": 100, "expiry": 1, "vol": 0.3, "rate": 0.05}
    found = american(**contract, forward=100, spot_shifts=SHIFTS)
    assert_same_bits(
        list(found.values()), list(american(**contract, forward=100 * (1 + SHIFTS)).values())
    )


def test_a_rung_that_the_first_watch_is_sure_to_hit_has_no_gamma():
    contract = {"kind": "C", "knock": "DO", "spot": 100, "strike": 103, "level": 99.9, "rebate": 3}
    contract |= {"expiry": 0.002, "vol": 0.65, "rate": 0, "observation_times": [6e-7]}
    gamma = barrier(**contract, spot_shifts=np.linspace(-0.2, 0.2, 9))["gamma"]
    assert np.max(abs(gamma[:4])) < 1e-7 * abs(gamma[4])
