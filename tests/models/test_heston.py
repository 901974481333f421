"""Heston's model."""

import itertools
import pickle
import warnings

import numpy as np
import pytest
from accuracy.heston import LIMITS, error, worst
from accuracy.heston_oracle import heston_term, heston_term_calls
from callers import c_request, fortran_request, replies
from cases import SAFE
from helpers import arguments, assert_same_bits, grid, stacked

from pynag_s30 import NagAlgorithmicWarning, heston, implied_vol, s30ncf, vanilla

pytestmark = pytest.mark.filterwarnings("error::pynag_s30.NagAlgorithmicWarning")

MARKET = {"spot": 100.0, "strike": 95.0, "expiry": 0.7, "rate": 0.05, "dividend": 0.02}
MODEL = {"variance": 0.04, "mean_variance": 0.06, "reversion": 1.5}
MODEL |= {"vol_of_vol": 0.6, "correlation": -0.7}
OUTPUTS = ["price", "delta", "gamma", "theta", "rho", "crho", *(f"d_{name}" for name in MODEL)]

# The density is infinite at the strike, so gamma's integral diverges.
DIVERGENT = {"x": [100.0], "t": [1.0], "var0": 0.0, "eta": 1e-300, "kappa": 1e-6, "grisk": 1.0}
DIVERGENT |= {"corr": 1.0, "r": 0.0, "q": 0.0}


def book(kind="P", **changes):
    return heston(kind, **MARKET | MODEL | changes)


@pytest.mark.parametrize(
    ("suite", "count"), [("market", 25), ("stress", 25), ("wings", 8), ("sensitivities", 1)]
)
def test_against_the_oracle(suite, count):
    found = worst(suite, count, seed=2)
    assert found[0] <= LIMITS[suite], found


CORNERS = [
    *({"corr": corr, "x": x} for corr in (-1.0, 1.0) for x in (80.0, 110.0)),
    {"var0": 0.0},
    {"sigmav": 1e-11, "grisk": 0.0},
    {"grisk": 0.0, "kappa": 0.3, "corr": -0.5},  # kappa* = 0
    *({"grisk": 0.0, "kappa": 0.1, "sigmav": 2.0, "corr": -0.9, "t": t} for t in (1.0, 20.0)),
    {"grisk": 1.0, "kappa": 0.05, "sigmav": 3.0, "corr": 0.9, "t": 30.0, "x": 1e4},
    {"grisk": 1.0, "kappa": 1e-7, "sigmav": 1e-7},
    {"t": 1e-10, "x": 100.0},
]


@pytest.mark.parametrize("changes", CORNERS, ids=str)
def test_legal_corners(changes):
    contract = arguments("s30naf", x=95.0, t=0.7) | changes
    assert error("market", contract)[0] <= LIMITS["market"]


@pytest.mark.parametrize("changes", [CORNERS[5], CORNERS[7], CORNERS[10]], ids=str)
def test_sensitivities_in_the_corners(changes):
    contract = arguments("s30naf", x=95.0, t=0.7) | changes
    for name in ("sigmav", "kappa", "eta"):
        step = 1e-5
        low = contract | {name: max(contract[name] - step, contract[name] / 2)}
        high = contract | {name: contract[name] + step}
        middle = contract | {name: (low[name] + high[name]) / 2}
        slope = (grid("s30naf", **high) - grid("s30naf", **low)) / (high[name] - low[name])
        for at, within in ((middle, 1e-6), (contract, 1e-3)):
            got = getattr(grid("s30ndf", **at), f"dp_d{name}")
            np.testing.assert_allclose(got, slope, rtol=within, atol=within)


@pytest.mark.slow_under_emulation
def test_prices_keep_within_their_bounds_everywhere():
    x, t = (
        np.array([SAFE, 1e-9, 50, 100, 100.001, 1e4, 1e20, 1 / SAFE]),
        [SAFE, 1e-6, 1, 900, 1e300],
    )
    axes = {
        "sigmav": [5e-324, 1e-11, 0.5, 900, 1e300],
        "kappa": [5e-324, 1e-9, 2, 1e300],
        "corr": [-1, 0, 0.9, 1],
        "var0": [0, 1e-9, 0.04, 1e300],
        "eta": [5e-324, 0.04, 1e300],
        "grisk": [0, 1],
    }
    corners = list(itertools.product(*axes.values()))
    for k in np.random.default_rng(0).choice(len(corners), 60):
        changes = dict(zip(axes, corners[k], strict=True)) | {"x": x, "t": t, "r": 0, "q": 0}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NagAlgorithmicWarning)
            got = stacked("s30ndf", calput="C", **changes)
        assert not np.isnan(got).any(), changes
        assert np.all((np.maximum(100 - x, 0)[:, None] <= got[0]) & (got[0] <= 100)), changes


def test_an_optimiser_s_wanderings_raise_no_warning():
    rng, rows = np.random.default_rng(0), 20_000
    ranges = {"strike": (10, 1e4), "expiry": (0.0025, 30), "reversion": (0.01, 20)}
    ranges |= {"variance": (1e-4, 1), "mean_variance": (1e-4, 1), "vol_of_vol": (1e-4, 5)}
    inputs = {name: np.exp(rng.uniform(*np.log(ends), rows)) for name, ends in ranges.items()}
    inputs["correlation"] = np.clip(rng.uniform(-1.05, 1.05, rows), -1, 1)
    assert np.isfinite(list(book(**inputs).values())).all()


def test_a_smile_is_smooth_far_into_the_wings():
    market = MARKET | {"strike": 100 * np.exp(np.linspace(-1.9, 0.62, 800)), "expiry": 0.03}
    kind = np.where(market["strike"] < 100, "P", "C")
    price = heston(kind, **market, **MODEL)["price"]
    assert 0 < max(price[0], price[-1]) < 1e-28
    assert np.abs(np.diff(implied_vol(kind, price=price, **market)["vol"], 6)).max() < 2e-7


@pytest.mark.parametrize("reversion", [0, 1e-9, 1.5])
def test_no_vol_of_vol_gives_black_scholes(reversion):
    share = -np.expm1(-0.7 * reversion) / (0.7 * reversion) if reversion else 1
    vol = np.sqrt(0.06 - 0.02 * share)
    got, expected = book(vol_of_vol=0, reversion=reversion), vanilla("P", vol=vol, **MARKET)
    for name in ("price", "delta", "gamma", "rho", "crho"):
        assert got[name] == pytest.approx(expected[name], rel=1e-12)
    assert got["d_variance"] == pytest.approx(expected["vega"] * share / (2 * vol), rel=1e-11)
    nearly = book(vol_of_vol=1e-9, reversion=reversion)
    assert got == pytest.approx(nearly, rel=1e-7, abs=1e-8)


@pytest.mark.parametrize("zeros", [["expiry"], ["variance", "mean_variance"]], ids="+".join)
def test_zero_gives_the_limit(zeros):
    strike = [80, 120]
    got = book(strike=strike, **dict.fromkeys(zeros, 0))
    expected = vanilla("P", **MARKET | {"strike": strike, "expiry": 0.7 * (len(zeros) - 1)}, vol=0)
    for name in OUTPUTS[:6]:
        np.testing.assert_allclose(got[name], expected[name], rtol=0, atol=1e-11)


@pytest.mark.parametrize("tiny", [0, 1e-300, 9e-36, 2e-35, 1e-20, 1e-13])
@pytest.mark.parametrize("variance", [2e-12, 0.04, 0])
def test_tiny_parameters_agree_with_the_wide_path(tiny, variance):
    names, scale = ("mean_variance", "reversion", "vol_of_vol"), 2.0**100
    strikes = np.array([80, 102.1222, 130])
    for chosen in (*itertools.combinations(names, 1), *itertools.combinations(names, 2), names):
        changes = dict.fromkeys(chosen, tiny) | {"variance": variance}
        tame = book(strike=strikes, **changes)
        wild = book(strike=scale * strikes, spot=scale * MARKET["spot"], **changes)
        for name, power in (dict.fromkeys(OUTPUTS, 1) | {"delta": 0, "gamma": -1}).items():
            np.testing.assert_allclose(
                tame[name], wild[name] / scale**power, rtol=1e-7, atol=1e-9, err_msg=name
            )


def test_the_book_is_the_grid():
    got = book(strike=[[80.0], [95.0], [120.0]], expiry=[0.4, 1.7])
    expected = grid("s30ndf", grisk=1, r=0.05, q=0.02)
    names = "p delta gamma theta rho dp_dq vega dp_deta dp_dkappa dp_dsigmav dp_dcorr"
    assert list(got) == OUTPUTS
    got["crho"] = -got["crho"]
    assert_same_bits(list(got.values()), [getattr(expected, name) for name in names.split()])
    assert_same_bits(grid("s30naf", grisk=1), expected.p)
    assert_same_bits(stacked("s30nbf", grisk=1), expected[:11])


@pytest.mark.parametrize("pieces", [[1.7], [0.2], [0.3, 0.5, 0.9], [1.0, 5.0, 2.0], [0.01] * 200])
def test_equal_pieces_are_the_plain_model(pieces):
    x = np.geomspace(20, 600, 40)
    plain = grid("s30naf", x=x, t=1.7, grisk=1, r=0.05, q=0.02)[:, 0]
    level, forward = np.sqrt(0.06), 100 * np.exp(0.03 * 1.7)
    table = 0.6 / level, 1.5, -0.7, level
    got = s30ncf("P", x, forward, np.exp(-0.05 * 1.7), pieces, 1.7, *table, 0.04 / 0.06)
    np.testing.assert_allclose(got, plain, rtol=1e-11)


@pytest.mark.parametrize("seed", range(40))
def test_splitting_an_interval_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    table = rng.uniform([0.1, 0.1, 0.1, -1, 0.05], [4, 5, 4, 1, 0.6], (4, 5))

    def price(rows):
        ts, alpha, lamda, corr, sigmat = rows.T
        x = np.geomspace(5, 2000, 30)
        return s30ncf("C", x, 100, 1, ts, table[:, 0].sum(), alpha, lamda, corr, sigmat, 0.8)

    split = np.repeat(table, 9, axis=0) / [9, 1, 1, 1, 1]
    np.testing.assert_allclose(price(split), price(table), rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("x", [70.0, 150.0])
def test_unequal_pieces_against_the_oracle(x):
    pieces = [(0.5, 2.5, 3.0, 0.8, 0.3), (1.0, 0.4, 1.0, -0.9, 0.2), (0.7, 1.0, 2.0, -0.2, 0.5)]
    ts, lamda, alpha, corr, sigmat = np.transpose(pieces)
    got = s30ncf("C", x, 100, 1, ts, ts.sum(), alpha, lamda, corr, sigmat, 1.2).item()
    assert got == pytest.approx(heston_term(1, x, 100, 1.2, pieces), rel=0, abs=1e-10)


def test_pieces_whose_singularities_leave_the_real_axis():
    got = s30ncf(
        "C", [140, 145, 150], 100, 1, [2, 0.1], 2.1, [8, 0.1], [1, 5], [1, -1], [0.2, 0.1], 1
    )
    np.testing.assert_allclose(got, [4.72394482, 4.62436932, 4.53256167], rtol=0, atol=5e-9)
    got = s30ncf("C", 150, 100, 1, [1, 0.1], 1.1, [3, 0.2], [2, 5], [1, -0.99], [0.8, 0.5], 1)
    assert got.item() == pytest.approx(26.898436566, rel=0, abs=1e-9)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.slow_under_emulation
def test_correlations_that_change_sign(seed):
    rng = np.random.default_rng(seed)
    count, var0, x = rng.integers(2, 5), rng.uniform(0, 2), np.exp(rng.uniform(-1.5, 1.5, 4))
    ranges = np.log([[0.03, 0.1, 0.05, 0.1], [3, 8, 10, 0.9]])
    ts, lamda, alpha, sigmat = np.exp(rng.uniform(*ranges, (count, 4))).T
    corr = rng.choice([1, 1, 0.99, 0.9, 0.5], count) * (-1) ** (np.arange(count) + seed)
    pieces = list(zip(ts, lamda, alpha, corr, sigmat, strict=True))
    expected, check = (heston_term_calls(x, var0, pieces, reach) for reach in (3000, 1500))
    np.testing.assert_allclose(check, expected, rtol=0, atol=1e-12)
    got = s30ncf("C", x, 1, 1, ts, ts.sum(), alpha, lamda, corr, sigmat, var0)
    np.testing.assert_allclose(got, expected, rtol=0, atol=1e-11)


def test_a_missed_tolerance_is_a_warning_with_results():
    with pytest.warns(
        NagAlgorithmicWarning, match=r"s30nbf: .* 1 option\(s\).*IFAIL = 17"
    ) as caught:
        assert 0 <= grid("s30nbf", **DIVERGENT).p.item() < 1e-9
    assert caught[0].filename.endswith("helpers.py")
    assert pickle.loads(pickle.dumps(caught[0].message)).errno == 17
    model = {"variance": 0, "mean_variance": 1e-300, "reversion": 1e-6, "correlation": 1}
    with pytest.warns(NagAlgorithmicWarning, match="heston: "):
        book(strike=[100, 90], expiry=1, rate=0, dividend=0, **model)


def test_a_missed_tolerance_in_fortran_and_c(package):
    done = package.call_fortran(fortran_request("s30nbf", -1, **DIVERGENT))
    [(messages, numbers)] = replies(done.stdout)
    assert messages[0] == " ** The integral missed its tolerance for 1 option(s)."
    assert (numbers[0], numbers[1] >= 0) == (17, True)
    [(messages, numbers)] = replies(package.call_c(c_request("s30nbf", **DIVERGENT)).stdout)
    assert (messages[0], numbers[1], numbers[2] >= 0) == ("NE_ACCURACY:", 17, True)


def test_a_missed_tolerance_in_octave(octave):
    call = "s30nb('p', 100, 100, 1, 0.6, 1e-6, 1, 0, 1e-300, 1, 0, 0)"
    found = octave(f"[o{{1:11}}, ifail] = {call}; [~, id] = lastwarn(); printf('%d %s', ifail, id)")
    assert found == "17 NAG:s30nb:ifail17"
