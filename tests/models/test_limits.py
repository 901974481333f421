"""Each output of each book at a zero input is its limit as that input falls to zero."""

import numpy as np
import pytest
from helpers import assert_same_bits

import pynag_s30

pytestmark = pytest.mark.filterwarnings("error")

ROWS = 3000
LOGNORMAL = ("vanilla", "cash_or_nothing", "asset_or_nothing", "floating_lookback", "barrier")
LOGNORMAL += ("geometric_asian", "merton", "american")
HESTON_PARAMETERS = ("variance", "mean_variance", "reversion", "vol_of_vol")


def contracts(book, rows=ROWS):
    """Many have the strike at the spot, or no carry, or both: the limits there are delicate."""
    rng = np.random.default_rng(0)

    def either(special, low, high):
        return np.where(rng.random(rows) < 0.5, special, rng.uniform(low, high, rows))

    kind, rate = rng.choice([1, -1], rows), either(0, -0.05, 0.1)
    given = {"kind": kind, "spot": 100.0, "expiry": rng.uniform(0.1, 3, rows), "rate": rate}
    given |= {"dividend": either(rate, -0.05, 0.1), "vol": rng.uniform(0.1, 0.5, rows)}
    given["strike"] = either(100, 80, 125)
    if book == "floating_lookback":
        given["extreme"] = 100 - kind * abs(given.pop("strike") - 100)
    if book == "barrier":
        given["knock"] = rng.choice(["DI", "DO", "UI", "UO"], rows)
        given |= {"level": rng.uniform(90, 110, rows), "rebate": either(0, 0, 5)}
    if book == "merton":
        given |= {"jump_rate": rng.uniform(0.5, 5, rows), "jump_share": rng.uniform(0, 0.9, rows)}
    if book == "heston":
        given["variance"], given["correlation"] = given.pop("vol") ** 2, rng.uniform(-1, 1, rows)
        given |= {name: rng.uniform(0.1, 1, rows) for name in HESTON_PARAMETERS[1:]}
    return given


def assert_is_the_limit(book, given, name, small, smaller):
    """A finite limit is close to the value at `smaller`. Towards an infinite one, values grow."""
    at_zero, far, near = (
        getattr(pynag_s30, book)(**given | {name: value}) for value in (0, small, smaller)
    )
    for output, limit in at_zero.items():
        finite = np.isfinite(limit)
        np.testing.assert_allclose(
            near[output][finite], limit[finite], rtol=1e-4, atol=1e-4, err_msg=output
        )
        side = np.sign(limit[~finite])
        assert np.all(side * near[output][~finite] > 10 * abs(far[output][~finite])), output


@pytest.mark.parametrize("book", LOGNORMAL)
@pytest.mark.parametrize("smaller", [1e-12, 1e-40])
@pytest.mark.slow_under_emulation
def test_zero_volatility(book, smaller):
    assert_is_the_limit(book, contracts(book), "vol", 1e3 * smaller, smaller)


@pytest.mark.parametrize("book", LOGNORMAL)
@pytest.mark.parametrize("smaller", [1e-20, 1e-80])
def test_zero_expiry(book, smaller):
    assert_is_the_limit(book, contracts(book), "expiry", 1e4 * smaller, smaller)


@pytest.mark.parametrize("book", LOGNORMAL)
def test_the_expiry_falls_first(book):
    given = contracts(book) | {"expiry": 0}
    both, near = (getattr(pynag_s30, book)(**given | {"vol": vol}) for vol in (0, 1e-20))
    for output, limit in both.items():
        np.testing.assert_allclose(near[output], limit, rtol=1e-4, atol=1e-4, err_msg=output)


@pytest.mark.parametrize("name", ["expiry", *HESTON_PARAMETERS])
def test_zeros_in_heston(name):
    assert_is_the_limit("heston", contracts("heston", 300), name, 1e-16, 1e-20)


def test_heston_on_expiry_day():
    given = contracts("heston", 8) | {"kind": "C", "strike": 100, "expiry": 0}
    for variance in (0.04, 0):
        found = pynag_s30.heston(**given | {"variance": variance, "rate": 0, "dividend": 0})
        assert [each[0] for each in found.values()] == [0, 0.5, np.inf, -np.inf, *[0] * 7]


UP_AND_OUT = {"knock": "UO", "strike": 90, "level": 101, "rebate": 3, "rate": 0.05}
UP_AND_OUT |= {"dividend": 0.02, "expiry": 1}
EXPIRED = {"extreme": 100, "expiry": 0, "vol": 0.2, "rate": 0.02, "dividend": 0.05}


@pytest.mark.parametrize(
    ("book", "given", "output", "right"),
    [
        *(("barrier", UP_AND_OUT | {"vol": vol}, "vomma", 1.0874) for vol in (0, 2e-9, 1e-6)),
        ("floating_lookback", {"extreme": 100, "expiry": 1, "vol": 0, "rate": 0}, "vanna", 0.7979),
        ("floating_lookback", EXPIRED, "charm", -np.inf),
        ("floating_lookback", EXPIRED, "speed", np.inf),
        *(
            (
                "geometric_asian",
                {"strike": 100, "expiry": 1, "vol": vol, "rate": 0},
                "vanna",
                0.05758,
            )
            for vol in (0, 2e-9)
        ),
    ],
)
def test_known_limits(book, given, output, right):
    found = getattr(pynag_s30, book)("C", spot=100, **given)[output]
    assert found == pytest.approx(right, rel=1e-4)


@pytest.mark.parametrize("book", ["barrier", "floating_lookback", "merton"])
def test_an_expired_row_s_price_is_the_same_alone_and_beside_others(book):
    given, function = contracts(book), getattr(pynag_s30, book)
    expired = np.arange(ROWS) % 10 == 0
    mixed = given | {"expiry": np.where(expired, 0, given["expiry"])}
    prices = function(**mixed, outputs=["price"])["price"]
    expected = np.where(
        expired, *(function(**each)["price"] for each in (given | {"expiry": 0}, given))
    )
    assert_same_bits(prices, expected)
