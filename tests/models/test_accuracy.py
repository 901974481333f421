"""Scores against the oracle. docs/accuracy.md defines them."""

import itertools
import math

import pytest
from accuracy.european import LIMIT, by_book, by_grid, sample, worst
from accuracy.european_oracle import PAYOFFS, Option, scores
from cases import SAFE

MARKET_LIMIT = 4


@pytest.mark.parametrize("payoff", PAYOFFS)
@pytest.mark.parametrize(
    ("suite", "limit", "entries"),
    [
        ("market", MARKET_LIMIT, (by_grid, by_book)),
        ("stress", LIMIT, (by_grid, by_book)),
        ("extreme", LIMIT, (by_grid, by_book)),
        ("negative", MARKET_LIMIT, (by_book,)),
    ],
    ids=["market", "stress", "extreme", "negative"],
)
def test_random_options(payoff, suite, limit, entries):
    options = sample(suite, payoff, count=400, seed=2)
    for compute in entries:
        found = worst([each for each in options if compute is by_grid or each.t <= 1000], compute)
        assert found[0] <= limit, found


@pytest.mark.parametrize("payoff", PAYOFFS)
def test_corners_of_the_range_that_double_precision_serves(payoff):
    """Here the flushed density is multiplied by the largest factors."""
    options = [
        Option(payoff, calput, s * (1 + depth * sigma * t**0.5), s, 1e10, t, sigma, r, 0.0)
        for calput, depth, r in itertools.product("CP", (-36.9, 0.5, 36.8, 36.9, 38), (0.0, 1e-9))
        for s, t, sigma in [
            (1e-9, 1e-2, 10.0),
            (1.0, 1.0, 1.01e-9),
            (1.0, 1e-9, 4e-5),
            (1e15, 1.0, 2e-9),
        ]
        if depth * sigma * t**0.5 > -1
    ]
    found = worst(options, by_grid)
    assert found[0] <= LIMIT, found


@pytest.mark.parametrize("payoff", PAYOFFS)
def test_corners_of_the_legal_domain(payoff):
    sizes = (SAFE, 1.0, 1 / SAFE)
    options = [
        Option(payoff, "P", x, s, 1.0, t, sigma, 0.03, 0.0)
        for x, s, t, sigma in itertools.product(sizes, sizes, (SAFE, 2.0), (5e-324, 0.2, 1e20))
    ]
    found = worst(options, by_grid)
    assert found[0] <= LIMIT, found


def test_theta_with_nearly_equal_yields():
    options = [
        Option("vanilla", "C", 100 - 1e-4 * step, 100.0, 1.0, 0.01, 1.2e-4, 0.1636, 0.1654)
        for step in range(60)
    ]
    found = worst(options, by_grid)
    assert found[0] <= MARKET_LIMIT, found


@pytest.mark.parametrize("payoff", PAYOFFS)
def test_time_greeks_where_d_stands_still(payoff):
    """With ln(S/X) near (r - q) T, the two terms of dh/dT cancel."""
    options = [
        Option(payoff, "C", 100 * math.exp(-0.09 * t * lean), 100.0, 1.0, t, sigma, 0.09, 0.0)
        for t, sigma, lean in itertools.product(
            (0.1, 1.0, 25.0), (0.03, 0.1, 0.3), (0.9, 0.999, 1.0, 1.01)
        )
    ]
    found = worst(options, by_grid)
    assert found[0] <= MARKET_LIMIT, found


def test_asset_put_delta_where_its_two_terms_cancel():
    options = [
        Option("asset", "P", 100.0, 100.0, 1.0, 1.0, 1.97 + step / 2000, 0.0, 0.0)
        for step in range(120)
    ]
    found = worst(options, by_grid)
    assert found[0] <= MARKET_LIMIT, found


def test_the_score_sees_a_small_error_in_a_far_tail():
    option = Option("vanilla", "C", 150.0, 100.0, 1.0, 0.01, 0.2, 0.03, 0.01)
    values = by_grid(option)
    assert 0 < values[0] < 1e-80
    assert min(scores(option, [value * (1 + 1e-10) for value in values])) > LIMIT
