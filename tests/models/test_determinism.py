"""An option's bits depend on its own inputs and nothing else."""

import itertools
from functools import partial

import numpy as np
import pytest
from accuracy.european import BOOK
from cases import GOOD
from helpers import (
    EUROPEAN,
    PRICE_ONLY,
    ROUTINES,
    WITH_GREEKS,
    assert_same_bits,
    grid,
    resized,
    stacked,
    vectors,
)

import pynag_s30

RNG = np.random.default_rng(3)
X, T = 100 * np.exp(RNG.normal(0, 0.5, 2100)), RNG.uniform(0.001, 12, 70)
X[[5, 1030]], T[9] = (1e-300, 1e300), 1e-200


@pytest.mark.parametrize(("greeks", "price"), list(zip(WITH_GREEKS, PRICE_ONLY, strict=True)))
def test_price_only_matches_its_sibling(greeks, price):
    assert_same_bits(stacked(price, x=X, t=T), stacked(greeks, x=X, t=T)[:1])


@pytest.mark.parametrize("routine", EUROPEAN)
@pytest.mark.parametrize(
    ("x", "t"), [(X, np.tile(T, 7)), (np.tile(X, 480), T[:1]), (X[:3], np.tile(T, 4800))]
)
@pytest.mark.slow_under_emulation
def test_thread_count(routine, x, t):
    """Each grid is large enough to be threaded at once."""
    pynag_s30.set_num_threads(1)
    expected = stacked(routine, x=x, t=t)
    for threads in (2, 3, 7):
        pynag_s30.set_num_threads(threads)
        assert_same_bits(stacked(routine, x=x, t=t), expected)


@pytest.mark.parametrize("routine", WITH_GREEKS)
def test_position_shape_and_neighbours(routine):
    whole = stacked(routine, x=X, t=T)
    rng = np.random.default_rng(4)
    for m in (1, 2, 7, 8, 15, 16, 17, 23, 24, 100, 1024, 1025, 1027):
        for n in (1, 2, 7, 8, 16, 17, 33, 70, 1030 if m < 20 else 3):
            rows, columns = rng.integers(X.size, size=m), rng.integers(T.size, size=n)
            assert_same_bits(
                stacked(routine, x=X[rows], t=T[columns]), whole[:, rows][..., columns]
            )


@pytest.mark.parametrize("calput", "CP")
@pytest.mark.parametrize("routine", EUROPEAN)
def test_every_small_grid_matches_a_large_one(routine, calput):
    """Their kernel is a copy with fewer lanes, which could round differently."""
    x, t = X[6:46], T[10:50]
    for sigma in (0.02, 0.3, 2.0):
        price = partial(stacked, routine, calput=calput, sigma=sigma)
        whole = price(x=x, t=t)
        for m, n in itertools.product([*range(1, 18), 24, 33], [1, 2, 3, 4, 7, 9, 16, 32]):
            assert_same_bits(price(x=x[-m:], t=t[:n]), whole[:, -m:, :n])


@pytest.mark.parametrize("calput", "CP")
@pytest.mark.parametrize("routine", [*EUROPEAN, "s30baf", "s30faf", "s30saf", "s30sbf"])
def test_a_lone_option_matches_its_grid(routine, calput):
    (rows,) = vectors(routine, "m")
    x, t = X[:30], T[:15]
    if routine == "s30baf":
        x = (np.minimum if calput == "C" else np.maximum)(x, GOOD["s"])
    for sigma in (0.02, 0.3, 2.0):
        price = partial(stacked, routine, calput=calput, sigma=sigma)
        alone = [[price(**{rows: [each]}, t=[time]) for time in t] for each in x]
        assert_same_bits(np.block(alone), price(**{rows: x}, t=t))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("m", "n"), [(208, 45), (1004, 340), (1002, 340), (2001, 170), (350_000, 1), (1, 350_000)]
)
@pytest.mark.slow_under_emulation
def test_outputs_that_start_anywhere_in_a_cache_line(m, n, threads):
    """Such grids are split by their outputs' addresses."""
    rows, columns = np.arange(m) % X.size, np.arange(n) % T.size
    expected = stacked("s30abf", x=X, t=T)[:, rows, columns[:, None]].reshape(13, -1)
    pynag_s30.set_num_threads(threads)
    buffer = np.empty((13, m * n + 16))
    for start in range(1, 9):
        buffer.fill(-7)
        out = tuple(each[start : start + m * n].reshape((m, n), order="F") for each in buffer)
        grid("s30abf", out=out, x=X[rows], t=T[columns])
        for got, right in zip(buffer[:, start : start + m * n], expected, strict=True):
            assert_same_bits(got, right)
        assert np.all(buffer[:, :start] == -7)
        assert np.all(buffer[:, start + m * n :] == -7)


@pytest.mark.parametrize("routine", [name for name in ROUTINES if name not in EUROPEAN])
@pytest.mark.slow_under_emulation
def test_position_neighbours_and_threads_in_the_other_models(routine):
    axes = resized(routine, 301, 260)
    pynag_s30.set_num_threads(3)
    whole = [stacked(routine, **axes) for _ in range(2)][-1]  # by then the team has woken
    pynag_s30.set_num_threads(1)
    rng = np.random.default_rng(4)
    shapes = (1, 1), (2, 2), (3, 2), (5, 3), (10, 4), (1, 19), (3, 40), (17, 5), (70, 9)
    for (m, n), last in itertools.product(shapes, (149, 150)):  # 150 is on the wide path
        rows, columns = rng.integers(301, size=m), rng.integers(whole.shape[2], size=n)
        rows[-1] = last
        part = {name: axes[name][rows] for name in vectors(routine, "m")}
        part |= {name: axes[name][columns] for name in vectors(routine, "n")}
        got = stacked(routine, **part)
        assert_same_bits(got, whole[:, rows][..., columns[: got.shape[2]]])


@pytest.mark.parametrize("payoff", BOOK)
def test_rows_of_a_book(payoff):
    strike, expiry = np.tile(X, 75), np.resize(T, 75 * X.size)

    def price(rows, **options):
        market = {"spot": 100, "vol": GOOD["sigma"], "rate": -0.01, "dividend": 0.02}
        return BOOK[payoff]("P", strike=strike[rows], expiry=expiry[rows], **market, **options)

    whole = price(slice(None))
    pynag_s30.set_num_threads(1)
    for rows in (slice(None), slice(3, 40), slice(None, None, -7), 5, 11):
        for name, values in price(rows).items():
            assert_same_bits(values, whole[name][rows])
    for name in whole:
        assert_same_bits(price(slice(None), outputs=[name])[name], whole[name])


@pytest.mark.parametrize("payoff", BOOK)
def test_a_book_and_a_grid_give_the_same_bits(payoff):
    market = {"spot": 100, "vol": 0.3, "rate": 0.05, "dividend": 0.02}
    book = BOOK[payoff]("P", strike=X[:, None], expiry=T, **market)
    routine = WITH_GREEKS[list(BOOK).index(payoff)]
    assert_same_bits(list(book.values()), stacked(routine, x=X, t=T, k=1))


def test_a_hard_quote_leaves_its_neighbours_alone():
    market = {"spot": 100, "strike": 130, "expiry": 1, "rate": 0.02}
    prices = np.random.default_rng(5).permutation([*np.geomspace(1e-290, 99.9, 9000), np.nan, -1])
    together = pynag_s30.implied_vol("C", price=np.tile(prices, 10), **market)["vol"]
    alone = [pynag_s30.implied_vol("C", price=price, **market)["vol"] for price in prices]
    assert_same_bits(together, alone * 10)


@pytest.mark.parametrize("outputs", [None, ["price"]])
@pytest.mark.parametrize("payoff", BOOK)
def test_a_lone_contract_matches_its_book(payoff, outputs):
    """A lone contract has a copy of the kernel to itself, which could round differently."""
    rng = np.random.default_rng(6)
    ranges = {"spot": (50, 150), "strike": (50, 150), "expiry": (0.01, 8), "vol": (0.01, 2)}
    ranges |= dict.fromkeys(("rate", "dividend"), (-0.05, 0.3))
    columns = {name: rng.uniform(*each, 1000) for name, each in ranges.items()}
    columns["kind"] = rng.choice(["C", "P"], 1000)
    alone = [
        BOOK[payoff](**{name: each[row].item() for name, each in columns.items()}, outputs=outputs)
        for row in range(1000)
    ]
    for name, together in BOOK[payoff](**columns, outputs=outputs).items():
        assert_same_bits([each[name] for each in alone], together)


HESTON = {"spot": 100, "rate": 0.03, "mean_variance": 0.06, "reversion": 1.5, "vol_of_vol": 0.6}
HESTON |= {"correlation": -0.7}


@pytest.mark.parametrize(("rows", "outputs"), [(3, None), (8193, None), (140_000, ["price"])])
@pytest.mark.slow_under_emulation
def test_the_order_of_a_heston_book(rows, outputs):
    """Its rows are grouped by expiry and parameters. The larger books span a batch, and a block."""
    rng = np.random.default_rng(7)
    contracts = {"kind": rng.choice([1, -1], 60), "strike": rng.uniform(70, 130, 60)}
    contracts |= {"expiry": rng.choice([0, 0.5, 1, 2, np.nan], 60)}
    contracts |= {"variance": rng.choice([0.04, 0.09], 60)}
    price = partial(pynag_s30.heston, **HESTON, outputs=outputs)
    alone = [price(**{name: each[i] for name, each in contracts.items()}) for i in range(60)]
    order = rng.integers(60, size=rows)
    for name, found in price(**{name: each[order] for name, each in contracts.items()}).items():
        np.testing.assert_array_equal(found, np.array([each[name] for each in alone])[order])


def test_a_grouped_book_names_its_first_bad_row():
    strike, expiry = np.full(200, 100.0), np.resize(np.linspace(0.1, 2, 20), 200)
    for first in range(20):
        spoilt = np.where(np.arange(200) < first, strike, -strike)
        with pytest.raises(ValueError, match=f"strike = -100.0 in row {first};"):
            pynag_s30.heston("C", strike=spoilt, expiry=expiry, variance=0.04, **HESTON)
