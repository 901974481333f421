"""Asians, barriers and touches as they trade."""

import itertools
import json
import math

import numpy as np
import pytest
from accuracy.traded import GREEK_LIMIT, PRICE_LIMIT, SUITES, errors, worst
from helpers import ROOT, assert_bits_depend_on_the_row_alone

import pynag_s30
from pynag_s30 import (
    arithmetic_asian,
    barrier,
    cash_or_nothing,
    double_barrier,
    touch,
    vanilla,
)

pytestmark = pytest.mark.filterwarnings("error")

REFERENCES = json.loads((ROOT / "tests/data/traded.json").read_text())
OUTPUTS = ["price", "delta", "gamma", "vega", "theta", "rho", "crho"]
MARKET = {"spot": 100.0, "expiry": 1.0, "vol": 0.3, "rate": 0.05, "dividend": 0.02}
OPTIONS = MARKET | {"kind": np.array([["C"], ["P"]]), "strike": [70.0, 100.0, 140.0]}
CLUSTERED = np.r_[0.5 + 3e-8 * np.arange(5000), np.ones(5000)]  # fixings a second apart
CORRIDOR = {"lower": 80.0, "upper": 130.0}
WATCHES = [
    {},
    {"observations": 1},
    {"observations": 12},
    {"observations": 50, "first_observation": 0},
]

# A contract of each solver, without its market.
CONTRACTS = {
    "continuous Asian": (arithmetic_asian, {"kind": "C", "strike": 100}),
    "monthly Asian": (arithmetic_asian, {"kind": "P", "strike": 100, "fixings": 12}),
    "barrier": (
        barrier,
        {"kind": "C", "strike": 100, "knock": "UO", "level": 130, "rebate": 2, "observations": 20},
    ),
    "double barrier": (double_barrier, {"kind": "P", "strike": 100, "knock": "in", **CORRIDOR}),
    "touch at the hit": (touch, {"kind": "one-touch-at-hit", **CORRIDOR}),
    "touch on dates": (touch, {"kind": "no-touch", "lower": 80, "observations": 5}),
}


def assert_close(got, right, tolerance=1e-9):
    """Vega and the rhos are differences, so they get the bound of a Greek."""
    for name in OUTPUTS:
        allowed = 1e-5 * np.max(np.abs(right[name])) if name in ("vega", "rho", "crho") else 0
        np.testing.assert_allclose(got[name], right[name], 0, tolerance + allowed, err_msg=name)


def added(*books):
    return {name: sum(book[name] for book in books) for name in OUTPUTS}


@pytest.mark.parametrize("function", sorted({each["function"] for each in REFERENCES}))
def test_the_reference_values(function):
    for case in (each for each in REFERENCES if each["function"] == function):
        found = getattr(pynag_s30, function)(**case["args"])[case["output"]]
        assert abs(found - case["want"]) <= case["tolerance"], case


@pytest.mark.parametrize("suite", SUITES)
@pytest.mark.slow_under_emulation
def test_seeded_contracts_against_the_oracle(suite):
    price, greek, _ = worst(suite, 8 if suite.startswith("Asian") else 24, seed=0)
    assert price <= PRICE_LIMIT
    assert greek <= GREEK_LIMIT


@pytest.mark.parametrize(
    ("book", "terms"),
    [
        # The drift is small beside the negative rate, so the usual formula has an imaginary root.
        ("touch", {"rate": -0.2, "dividend": -0.24, "expiry": 5, "upper": 130}),
        ("touch", {"rate": -0.2, "dividend": -0.24, "expiry": 5, **CORRIDOR}),
        ("touch", {"rate": 0, "dividend": -0.045, **CORRIDOR}),  # and here the root is 0
        ("touch", {"lower": 99.5, "upper": 101}),
        ("touch", {"vol": 0.02, "rate": 0.15, "upper": 114}),
        ("touch", {"lower": 90, "observations": 10_000, "first_observation": 1e-4}),
        ("arithmetic_asian", {"fixing_times": [1e-4, 0.5, 0.5001, 1]}),
        ("arithmetic_asian", {"fixing_times": [1, 15, 16, 30], "expiry": 30, "rate": 0.15}),
        ("touch", {"vol": 12, "lower": 20, "observations": 12, "first_observation": 1 / 12}),
        ("touch", {"vol": 8, "rate": 6, "lower": 20}),
        ("arithmetic_asian", {"fixing_times": [0.25, 0.5, 0.75, 1], "vol": 12}),
        ("arithmetic_asian", {"fixing_times": [0.25, 0.5, 0.75, 1], "rate": 9, "dividend": 8}),
        ("arithmetic_asian", {"first_fixing": 0, "expiry": 30, "vol": 0.05, "rate": 0.16}),
    ],
)
@pytest.mark.slow_under_emulation
def test_hard_contracts_against_the_oracle(book, terms):
    asian = {"kind": "C", "strike": 200, "fixed_share": 0, "average_so_far": 0}
    own = {"kind": "one-touch-at-hit", "payout": 100} if book == "touch" else asian
    found = errors(book, MARKET | own | terms, greeks=terms.get("observations", 0) < 1000)
    assert found.pop("price") <= PRICE_LIMIT
    assert max(found.values(), default=0) <= GREEK_LIMIT


@pytest.mark.parametrize("watch", WATCHES)
def test_in_and_out_sum_to_the_vanilla(watch):
    both = [double_barrier(**OPTIONS, **CORRIDOR, **watch, knock=way) for way in ("in", "out")]
    assert_close(added(*both), vanilla(**OPTIONS))
    for level, knocks in (80, ("DI", "DO")), (130, ("UI", "UO")):
        both = [barrier(**OPTIONS, **watch, level=level, knock=knock) for knock in knocks]
        assert_close(added(*both), vanilla(**OPTIONS))
    both = [touch(kind, **MARKET, **CORRIDOR, **watch) for kind in ("no-touch", "one-touch")]
    assert_close(added(*both), cash_or_nothing("C", strike=1e-20, **MARKET))


@pytest.mark.parametrize(
    "fixing",
    [{"fixings": 1}, {"fixing_times": [1]}, {"first_fixing": 1}, {"fixing_times": [1, 1 - 1e-12]}],
)
def test_one_fixing_is_the_vanilla(fixing):
    assert_close(arithmetic_asian(**OPTIONS, **fixing), vanilla(**OPTIONS))


def test_one_level_is_the_closed_form():
    out = double_barrier(**OPTIONS, knock="out", lower=80, upper=math.inf)
    assert_close(out, barrier(**OPTIONS, knock="DO", level=80))
    rebate = barrier("C", strike=200, knock="UO", level=130, rebate=1, **MARKET)
    assert_close(touch("one-touch-at-hit", upper=130, **MARKET), rebate)


def test_many_dates_tend_to_the_continuous_price():
    """A barrier's gap falls as the root of the count, and an average's as the count."""
    for name, count_of, order in [
        ("double barrier", "observations", 0.5),
        ("touch at the hit", "observations", 0.5),
        ("continuous Asian", "fixings", 1),
    ]:
        book, terms = CONTRACTS[name]
        few, many = book(**MARKET, **terms, **{count_of: [2500, 10_000]})["price"]
        limit = many + (many - few) / (4**order - 1)
        continuous = book(**MARKET, **terms)["price"]
        assert abs(limit - continuous) < 0.03 * abs(many - continuous)


@pytest.mark.parametrize("count", [3, 15, 252, 10_000])
@pytest.mark.parametrize("vol", [0.3, 12])
@pytest.mark.slow_under_emulation
def test_a_count_and_its_list_of_times_agree(count, vol):
    times = np.linspace(0.2, 1, count)
    contract = MARKET | {"kind": "C", "strike": 100, "vol": vol, "outputs": ["price"]}
    by_count = arithmetic_asian(**contract, fixings=count, first_fixing=0.2)["price"]
    assert abs(arithmetic_asian(**contract, fixing_times=times[::-1])["price"] - by_count) < 1e-5


def test_a_barrier_that_is_watched_at_daily_closes():
    terms = {"knock": "UO", "level": 120, "strike": 100, "expiry": 0.5, "vol": 0.25, "rate": 0.04}
    assert round(barrier("C", spot=100, **terms)["price"], 3) == 1.472
    assert round(barrier("C", spot=100, **terms, observations=126)["price"], 3) == 1.684


def test_a_seasoned_average():
    fresh = arithmetic_asian(**OPTIONS, fixings=6)
    seasoned = OPTIONS | {"strike": 0.4 * 90 + 0.6 * np.array(OPTIONS["strike"])}
    found = arithmetic_asian(**seasoned, fixings=6, fixed_share=0.4, average_so_far=90)
    assert_close(found, {name: 0.6 * each for name, each in fresh.items()})
    fixed = arithmetic_asian(**OPTIONS, fixed_share=1, average_so_far=100)
    assert fixed["price"] * math.exp(0.05) == pytest.approx(np.array([[30, 0, 0], [0, 0, 40]]))
    assert not fixed["delta"].any()


def test_the_spot_beyond_a_barrier():
    market = MARKET | {"lower": 101, "upper": 130}
    assert touch("one-touch-at-hit", **market) == dict.fromkeys(OUTPUTS, 0) | {"price": 1}
    assert touch("no-touch", **market, observations=4)["price"] > 0.05
    on_the_level = MARKET | {"lower": 100, "observations": 4}
    assert touch("no-touch", **on_the_level, first_observation=0)["price"] == 0
    assert touch("no-touch", **on_the_level | {"expiry": 0})["price"] == 0


@pytest.mark.parametrize("name", CONTRACTS)
@pytest.mark.parametrize("zero", ["vol", "expiry"])
def test_the_limits_at_zero(name, zero):
    """With the higher rate, the certain path crosses the upper level."""
    book, terms = CONTRACTS[name]
    market = MARKET | terms | {"spot": np.array([[90.0], [112.0]]), "rate": [0.05, 0.4]}
    at_zero, near = (
        book(**market | {zero: each}) for each in (0, 1e-6 if zero == "vol" else 1e-12)
    )
    for output in OUTPUTS:
        np.testing.assert_allclose(at_zero[output], near[output], atol=1e-3, err_msg=output)


def test_at_expiry_on_the_strike():
    market = MARKET | {"kind": ["C", "P"], "strike": 100, "expiry": 0}
    for found in arithmetic_asian(**market), double_barrier(**market, knock="out", **CORRIDOR):
        assert found["price"] == pytest.approx([0, 0], abs=1e-15)
        assert found["delta"] == pytest.approx([0.5, -0.5])


@pytest.mark.parametrize("name", CONTRACTS)
def test_a_desk_s_bumps(name):
    book, terms = CONTRACTS[name]
    found = book(**MARKET, **terms)
    down, now, up = book(**MARKET | {"spot": [99.9, 100, 100.1]}, **terms)["price"]
    assert (up - down) / 0.2 == pytest.approx(found["delta"], rel=1e-3)
    assert (up - 2 * now + down) / 0.01 == pytest.approx(found["gamma"], rel=1e-3)


@pytest.mark.parametrize("name", CONTRACTS)
def test_the_bits_of_hard_rows(name):
    book, terms = CONTRACTS[name]
    market = {key: value for key, value in MARKET.items() if key != "vol"}
    vols = np.r_[np.linspace(0.05, 0.8, 40), np.nan, 1e-15]
    assert_bits_depend_on_the_row_alone(book, {"vol": vols}, **market, **terms)


@pytest.mark.parametrize("name", CONTRACTS)
@pytest.mark.slow_under_emulation
def test_the_whole_domain_gives_a_price_or_a_refusal(name):
    book, terms = CONTRACTS[name]
    huge = np.finfo(float).max
    axes = {
        "spot": [5e-324, 1e-9, 80, 100, 1e15, huge],
        "expiry": [0, 5e-324, 1e-9, 1, 1e3],
        "vol": [0, 1e-9, 0.2, 4, huge],
        "rate": [-0.7, 0, 0.05, huge],
        "dividend": [-0.7, 0, 10],
    }
    rows = np.array(list(itertools.product(*axes.values())))
    rows = rows[:: 7 if name == "continuous Asian" else 1]  # its widest rows are slow
    found = book(**dict(zip(axes, rows.T, strict=True)), **terms, invalid="nan")
    with np.errstate(over="ignore"):
        width, growths = rows[:, 2] * np.sqrt(rows[:, 1]), rows[:, 3:] * rows[:, 1:2]
    is_beyond = (width > 12) | (growths.min(axis=1) < -10) | (growths.max(axis=1) > 100)
    for output, values in found.items():
        wrong = np.isnan(values) != is_beyond
        assert not wrong.any(), (output, rows[wrong][0])
    assert np.all(found["price"][~is_beyond] >= 0)


@pytest.mark.parametrize(
    ("book", "terms"),
    [
        (arithmetic_asian, {"kind": "C", "strike": 100, "vol": 12.1}),
        (arithmetic_asian, {"kind": "C", "strike": 100, "rate": -11}),
        (touch, {"kind": "no-touch", "lower": 90, "dividend": 101}),
        (
            touch,
            {
                "kind": "no-touch",
                "lower": 100,
                "vol": 1e-6,
                "observations": 10_000,
                "rate": 0.0203,
            },
        ),
        (
            arithmetic_asian,
            {"kind": "C", "strike": 100, "fixing_times": CLUSTERED},
        ),
    ],
)
@pytest.mark.slow_under_emulation
def test_a_row_beyond_its_solver_is_refused(book, terms):
    with pytest.raises(ValueError, match=f"the contract is beyond what {book.__name__} can price"):
        book(**MARKET | terms, outputs=["price"])
    assert np.isnan(list(book(**MARKET | terms, invalid="nan").values())).all()
