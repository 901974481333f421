"""One contract a row, on NumPy inputs."""

import sys
from contextlib import nullcontext, suppress

import numpy as np
import pytest
from accuracy.european import BOOK, GRID
from helpers import OUTPUTS, assert_same_bits

from pynag_s30 import asset_or_nothing, cash_or_nothing, vanilla

NAMES = ["price", *OUTPUTS[1:]]
ONE = {"spot": 100.0, "strike": 95.0, "expiry": 0.7, "vol": 0.3, "rate": 0.05, "dividend": 0.02}
INF = np.inf


def table(results):
    return np.array(list(results.values()))


@pytest.mark.parametrize("payoff", BOOK)
def test_broadcasting_agrees_with_the_grid(payoff):
    x, t = np.linspace(50, 150, 300), np.linspace(0.1, 3, 150, dtype=np.float32)
    kind = np.array(["call", "P"])[:, None, None]
    got = BOOK[payoff](kind, **ONE | {"strike": x[:, None], "expiry": t})
    assert list(got) == NAMES
    for side, calput in enumerate("CP"):
        amounts = (100, 1) if payoff == "cash" else (100,)
        expected = GRID[payoff](calput, x, *amounts, t, 0.3, 0.05, 0.02)
        np.testing.assert_allclose(table(got)[:, side], expected, rtol=1e-9, atol=1e-13)


def test_every_input_may_vary_by_row():
    rng = np.random.default_rng(0)
    columns = {
        name: value * rng.uniform(0.5, 2, 40) for name, value in (ONE | {"payout": 3}).items()
    }
    kinds = rng.choice(["C", "c", "call", "Call", "CALL", "P", "p", "put", "pUt"], 40)
    rows = [{name: column[i] for name, column in columns.items()} for i in range(40)]
    expected = [table(cash_or_nothing(kind, **row)) for kind, row in zip(kinds, rows, strict=True)]
    for form in (kinds, kinds.tolist(), kinds.astype(object), kinds.astype(">U5")):
        assert_same_bits(table(cash_or_nothing(form, **columns)).T, expected)


@pytest.mark.parametrize("spot", [100, 100.0, np.float64(100), np.float32(100), np.array(100)])
def test_scalars_give_floats(spot):
    got = vanilla("put", **ONE | {"spot": spot})
    assert {type(value) for value in got.values()} == {float}
    assert_same_bits(table(got), table(vanilla(["P"], **ONE))[:, 0])


@pytest.mark.parametrize(
    ("kind", "strike", "shape"), [([], 1, (0,)), ("C", np.ones((0, 3)), (0, 3))]
)
def test_no_rows(kind, strike, shape):
    assert table(vanilla(kind, **ONE | {"strike": strike})).shape == (13, *shape)


@pytest.mark.parametrize("kind", ["C", ["C", "P"]])
def test_chosen_outputs(kind):
    everything = vanilla(kind, **ONE)
    chosen = vanilla(kind, **ONE, outputs=["zomma", "price", "zomma"])
    assert list(chosen) == ["zomma", "price"]
    assert_same_bits(table(chosen), [everything["zomma"], everything["price"]])
    assert list(vanilla(kind, **ONE, outputs="vega")) == ["vega"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"outputs": ["volga"]}, "volga.*choose one or more of price, delta"),
        ({"outputs": []}, "choose one or more"),
        ({"invalid": "ignore"}, "invalid = 'ignore'"),
        ({"spot": [1, 2], "vol": [1, 2, 3]}, r"spot \(2,\), vol \(3,\)"),
    ],
)
def test_a_bad_request(changes, words):
    with pytest.raises(ValueError, match=words):
        vanilla("C", **ONE | changes)


@pytest.mark.parametrize("name", [*ONE, "payout", "kind"])
@pytest.mark.parametrize("hole", ["nan", "none", "mask"])
def test_a_missing_value_spoils_its_row_only(name, hole):
    inputs = ONE | {"payout": 2.0, "kind": "C"}
    value = inputs[name]
    column = {
        "nan": [value, np.nan, value],
        "none": [value, None, value],
        "mask": np.ma.array([value] * 3, mask=[0, 1, 0]),
    }[hole]
    got = table(cash_or_nothing(**inputs | {name: column})).T
    assert np.isnan(got[1]).all()
    assert_same_bits(got[::2], [table(cash_or_nothing(**inputs))] * 2)


def test_masks_inside_a_list():
    rows = [np.ma.array([0.2, 0.3], mask=[0, 1]), np.array([0.2, 0.3])]
    price = vanilla("C", **ONE | {"vol": rows})["price"]
    assert np.isnan(price).tolist() == [[False, True], [False, False]]
    deeper = vanilla("C", **ONE | {"vol": [rows]})["price"]
    kinds = vanilla([np.ma.array(["C", "C"], mask=[0, 1]), ["C", "C"]], **ONE)["price"]
    assert np.isnan(deeper[0]).tolist() == np.isnan(kinds).tolist() == np.isnan(price).tolist()


@pytest.mark.parametrize(
    "kinds",
    [[" C", "put\t"], [b"call", b"P "], ["Calls", "PUTS"], ["CE", "pe"], [1, -1], [1.0, -1.0]],
    ids=str,
)
def test_the_spellings_that_files_hold(kinds):
    expected = table(vanilla(["C", "P"], **ONE))
    for form in (kinds, np.array(kinds), np.array(kinds, dtype=object)):
        assert_same_bits(table(vanilla(form, **ONE)), expected)
        assert_same_bits(table(vanilla(form[1], **ONE)), expected[:, 1])


@pytest.mark.parametrize("kinds", [[1, True], np.array([True, False]), np.array([1, 0]), [1, 257]])
def test_ambiguous_kinds_are_refused(kinds):
    with pytest.raises(ValueError, match=r"^kind = (True|0|257) in row"):
        vanilla(kinds, **ONE)


def test_many_spellings_in_one_column():
    kinds = [" " * pad + word for pad in range(100) for word in ("C", "put")] * 3
    expected = vanilla(["C", "P"] * 300, **ONE)["price"]
    for form in (kinds, np.array(kinds), np.array(kinds, "S")):
        assert_same_bits(vanilla(form, **ONE)["price"], expected)


def test_calls_leak_no_references():
    kind, strike = np.array(["C", "P"], object), np.array([90.0, 95.0])
    before = sys.getrefcount(kind), sys.getrefcount(strike)
    for vol in (0.2, [0.2, None], [0.2, -1], [1, 2, 3]) * 5:
        with suppress(ValueError):
            vanilla(kind, **ONE | {"strike": strike, "vol": vol})
        with suppress(ValueError):
            GRID["vanilla"]("C", strike, 100, 1, vol, 0, 0)
    assert (sys.getrefcount(kind), sys.getrefcount(strike)) == before


def test_a_placeholder_among_numbers():
    with pytest.raises(TypeError, match=r"^strike must hold real numbers.*'-' in row 1"):
        vanilla("C", **ONE | {"strike": [90.0, "-", 110]})


@pytest.mark.parametrize("zero", ["expiry", "vol"])
def test_a_limit_does_not_hide_a_missing_value(zero):
    for name in ONE.keys() - {zero}:
        assert np.isnan(table(vanilla("C", **ONE | {zero: 0, name: np.nan}))).all()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *((name, -0.5) for name in ("spot", "strike", "expiry", "vol", "payout")),
        *((name, INF) for name in (*ONE, "payout")),
        ("spot", 0.0),
        ("strike", 0.0),
        ("rate", -2000.0),
        ("kind", "cat"),
        ("kind", 0),
        ("kind", True),
    ],
)
def test_an_impossible_value(name, value):
    inputs = ONE | {"payout": 2.0, "kind": "C"}
    with pytest.raises(ValueError, match=f"^{name} = {value!r}; it must be"):
        cash_or_nothing(**inputs | {name: value})

    inputs[name] = [inputs[name]] * 160_000  # enough to be threaded
    inputs[name][41_000] = inputs[name][149_000] = value
    with pytest.raises(ValueError, match=f"^{name} = {value!r} in row 41000; it must be"):
        cash_or_nothing(**inputs)
    with pytest.warns(UserWarning, match="^kind = ") if name == "kind" else nullcontext():
        spoilt = np.isnan(table(cash_or_nothing(**inputs, invalid="nan")))
    assert spoilt.sum() == 26
    assert spoilt[:, [41_000, 149_000]].all()


def test_the_row_of_a_broadcast_error():
    vol = np.full((300, 1), 0.2)
    vol[250] = -1
    with pytest.raises(ValueError, match=r"vol = -1.0 in row \(250, 0\)"):
        vanilla("C", **ONE | {"vol": vol, "strike": np.arange(1, 400)})


FUTURE = {"forward": 49, "strike": 50, "expiry": 0.3846, "vol": 0.2, "rate": 0.05}


def test_black_76_rho():
    assert vanilla("C", **FUTURE)["rho"] == pytest.approx(-0.747054, abs=5e-7)


@pytest.mark.parametrize("payoff", BOOK)
@pytest.mark.parametrize("forward", [49, 4e-20])
def test_a_forward_is_held_fixed(payoff, forward):
    def price(**changes):
        return BOOK[payoff](["C", "P"], **FUTURE | {"forward": forward} | changes)

    got = price()
    slope = (price(rate=0.05 + 1e-5)["price"] - price(rate=0.05 - 1e-5)["price"]) / 2e-5
    np.testing.assert_allclose(got.pop("rho"), slope, rtol=1e-9)
    assert not got.pop("crho").any()
    market = {name: FUTURE[name] for name in ("strike", "expiry", "vol", "rate")}
    on_spot = BOOK[payoff](["C", "P"], spot=forward, dividend=0.05, outputs=got, **market)
    assert_same_bits(table(got), table(on_spot))


def test_a_forward_goes_without_spot_and_dividend():
    for extra in ({"spot": 49}, {"spot": None}, {"dividend": 0}, {"dividend": 0.0}):
        with pytest.raises(TypeError, match="forward takes the place of spot and dividend"):
            vanilla("C", **FUTURE, **extra)
    with pytest.raises(TypeError, match="give spot, or forward"):
        vanilla("C", strike=50, expiry=1, vol=0.2, rate=0)
    with pytest.raises(ValueError, match=r"^forward = -49 in row 1"):
        vanilla("C", **FUTURE | {"forward": [49, -49]})


def test_dates_are_refused():
    with pytest.raises(TypeError, match=r"^expiry holds dates.*in years"):
        vanilla("C", **ONE | {"expiry": np.datetime64("2027-03-19")})


@pytest.mark.parametrize("payoff", BOOK)
@pytest.mark.parametrize("zeros", [["expiry"], ["vol"], ["expiry", "vol"]], ids="+".join)
def test_zero_gives_the_limit_away_from_the_strike(payoff, zeros):
    kind, inputs = [["C"], ["P"]], ONE | {"strike": [80, 120], "rate": -0.01}
    limit = table(BOOK[payoff](kind, **inputs | dict.fromkeys(zeros, 0)))
    nearly = table(BOOK[payoff](kind, **inputs | dict.fromkeys(zeros, 1e-9)))
    assert np.isfinite(limit).all()
    np.testing.assert_allclose(limit, nearly, rtol=0, atol=2e-7)


@pytest.mark.parametrize("payoff", BOOK)
@pytest.mark.parametrize("zeros", [["expiry"], ["vol"], ["expiry", "vol"]], ids="+".join)
def test_the_limits_are_those_of_the_wide_path(payoff, zeros):
    strike = np.array([50, np.nextafter(100, 0), 100, np.nextafter(100, 200), 200])
    inputs = ONE | {"rate": 0.02} | dict.fromkeys(zeros, 0)
    fast, wide = (
        table(BOOK[payoff]([["C"], ["P"]], **inputs | {"spot": 100 * k, "strike": strike * k}))
        for k in (1, 2.0**100)
    )
    degree = (payoff != "cash") - np.array([0, 1, 2, 0, 0, 0, 0, 1, 1, 3, 2, 2, 0])[:, None, None]
    np.testing.assert_allclose(fast, wide / 2.0 ** (100 * degree), rtol=1e-15)


@pytest.mark.parametrize("vol", [0.3, 0])
def test_expiry_exactly_at_the_strike(vol):
    inputs = ONE | {"strike": 100, "expiry": 0, "vol": vol}
    call, put = vanilla("C", **inputs), vanilla("P", **inputs)
    assert [call[name] for name in NAMES[:6]] == [0, 0.5, INF, 0, -INF, 0]
    assert (put["price"], put["delta"]) == (0, -0.5)
    cash, asset = cash_or_nothing("C", payout=8, **inputs), asset_or_nothing("P", **inputs)
    assert (cash["price"], cash["delta"], asset["price"], asset["delta"]) == (4, INF, 50, -INF)
    assert not np.isnan([table(each) for each in (call, put, cash, asset)]).any()


def test_zero_volatility_exactly_at_the_forward():
    inputs = {"spot": 100, "strike": 100, "expiry": 4, "vol": 0, "rate": 0}
    call = vanilla("C", **inputs)
    assert [call[name] for name in NAMES[:3]] == [0, 0.5, INF]
    assert call["vega"] == pytest.approx(200 / np.sqrt(2 * np.pi), rel=1e-15)
    assert cash_or_nothing("C", **inputs)["price"] == 0.5


@pytest.mark.parametrize("payoff", BOOK)
def test_no_valid_row_gives_nan(payoff):
    sizes, rates = [5e-324, 1e-9, 1, 1.7e308], [-1e300, -600, -0.05, 0, 0.05, 1e300]
    axes = np.meshgrid(sizes, sizes, [0, 1000, *sizes], [0, *sizes], rates, rates)
    inputs = dict(zip(ONE, axes, strict=True))
    with np.errstate(over="ignore"):
        valid = np.minimum(inputs["rate"], inputs["dividend"]) * inputs["expiry"] >= -700
    valid &= inputs["expiry"] <= 1000
    for kind in "CP":
        got = table(BOOK[payoff](kind, **inputs, invalid="nan"))
        np.testing.assert_array_equal(np.isnan(got).any(axis=0), ~valid)
        assert np.all(got[0][valid] >= 0)
