"""What fit_surface, a Surface and surface= take, give and refuse."""

import _thread
import dataclasses
import pickle
import threading
from datetime import date, timedelta

import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from chains import CASH, chain, fitted, together
from helpers import ROOT

from pynag_s30 import Surface, barrier, cash_or_nothing, fit_surface, vanilla

TODAY = date(2027, 1, 8)
CALL = {"kind": "C", "strike": 100, "expiry": 0.5}


@pytest.fixture(scope="module")
def stocks():
    """Only the second pays cash. The third is refused."""
    chains = {"AAA": chain(), "$B$": chain(cash=CASH), "CCC": chain() | {"spot": 90}}
    cash = {"time": [t for t, _ in CASH], "amount": [a for _, a in CASH], "underlying": ["$b$"] * 4}
    return fit_surface(**together(**chains), cash_dividends=cash, today=TODAY)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_frame_as_users_type_it(frame):
    quotes = chain()
    table = frame(
        {name: quotes[name] for name in ("strike", "bid", "ask")}
        | {"kind": [" Call" if each > 0 else "p " for each in quotes["kind"]]}
        | {"expiry": [TODAY + timedelta(round(365 * each)) for each in quotes["expiry"]]}
        | {"underlying": ["aaa", " AAA "] * 125}
    )
    columns = {
        name: table[name] for name in ("kind", "strike", "bid", "ask", "expiry", "underlying")
    }
    surface = fit_surface(**columns, spot=100, rate=0.03, exercise="American ", today="2027-01-08")
    assert surface.today == TODAY
    assert vanilla("C", strike=100, expiry=date(2027, 7, 9), surface=surface) == pytest.approx(
        vanilla("C", strike=100, expiry=182 / 365, surface=fitted())
    )


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"ask": None}, TypeError, "give bid and ask, or price, or vol"),
        ({"price": 1}, TypeError, "give bid and ask, or price, or vol"),
        ({"bid": None, "ask": None, "vol": 0.2}, TypeError, "give forward with it"),
        ({"exercise": None}, TypeError, "exercise='american' or 'european'"),
        ({"exercise": "bermudan"}, ValueError, "it must be 'american' or 'european'"),
        ({"forward": 100, "cash_dividends": CASH}, TypeError, "already allows for dividends"),
        ({"rate": 4}, ValueError, "rate = 4; it must be .* not a percentage"),
        ({"kind": ["C"] * 249 + ["X"]}, ValueError, "kind = 'X' in row 249"),
        ({"bid": -1}, ValueError, "bid = -1; it must be"),
        ({"strike": np.inf}, ValueError, "strike = inf"),
        ({"expiry": 46465}, ValueError, "not a date's number"),
        ({"expiry": [30, 60] * 125}, ValueError, "looks like days"),
        ({"expiry": np.linspace(0.1, 1, 501)[:, None]}, ValueError, "no surface"),
        ({"bid": da.zeros(250)}, TypeError, "bid is lazy"),
        ({"bid": pl.col("bid")}, TypeError, "bid is lazy"),
        ({"bid": [1, 2]}, ValueError, "do not broadcast"),
        (
            {"underlying": ["A", "B"] * 125, "cash_dividends": CASH},
            TypeError,
            "a column 'underlying'",
        ),
        (
            dict.fromkeys(("kind", "strike", "expiry", "bid", "ask"), ()),
            ValueError,
            "it has no quote",
        ),
    ],
)
def test_calls_that_are_refused(changes, error, message):
    with pytest.raises(error, match=message):
        fit_surface(**chain() | changes)


def test_volatilities_that_are_refused():
    quotes = {"strike": 1.1, "forward": 1.1, "spot": 1.1, "rate": 0.04}
    with pytest.raises(ValueError, match="vol looks like percentages"):
        fit_surface(**quotes, vol=8.5, expiry=1)
    with pytest.raises(ValueError, match="over 500 expiries"):
        fit_surface(**quotes, vol=0.1, expiry=np.linspace(0.1, 1, 501))


def test_the_table_and_the_repr(stocks):
    table = pd.DataFrame(stocks.table())
    assert list(table) == [
        "underlying",
        "expiry",
        "status",
        "quotes",
        "inside",
        "spot",
        "forward",
        "dividend",
        "vol",
    ]
    assert table.groupby("underlying").size().to_dict() == {"AAA": 5, "$B$": 5, "CCC": 1}
    assert table.dividend[2:5].tolist() + table.dividend[7:10].tolist() == pytest.approx(
        [0.01] * 6, abs=5e-4
    )
    assert pl.DataFrame(stocks.table())["status"][-1].startswith("refused: its quotes saw a spot")
    assert repr(stocks).startswith(
        "<Surface on 2027-01-08: 2 of 3 stocks, 10 of 10 expiries, inside"
    )


def test_when_every_stock_is_refused():
    surface = fit_surface(**together(A=chain(), B=chain()) | {"spot": np.nan})
    assert repr(surface) == "<Surface: 0 of 2 stocks, 0 of 0 expiries>"
    assert len(surface.table()["status"]) == 2
    assert np.isnan(vanilla(**CALL, surface=surface, underlying="A")["price"])
    assert np.isnan(surface.at(strike=1, expiry=1, underlying="A")["vol"])


def test_it_never_changes(stocks):
    before = stocks.table()
    for column in stocks.table().values():
        column[:] = 0
    with pytest.raises(dataclasses.FrozenInstanceError):
        stocks.today = None
    np.testing.assert_equal(stocks.table(), before)


def test_pickles(stocks):
    restored = pickle.loads(pickle.dumps(stocks))
    assert isinstance(restored, Surface)
    np.testing.assert_equal(restored.table(), stocks.table())
    terms = CALL | {"knock": "DO", "level": 90, "underlying": "$B$"}
    assert barrier(**terms, surface=restored) == barrier(**terms, surface=stocks)
    restore, (version, *parts) = stocks.__reduce__()
    with pytest.raises(ValueError, match="upgrade pynag_s30"):
        restore(version + 1, *parts)


def test_a_stored_surface_of_the_first_format():
    """It was stored under NumPy 1, which cannot load the arrays of NumPy 2."""
    surface = pickle.loads((ROOT / "tests/data/released/surface.pickle").read_bytes())
    assert surface.today == TODAY
    assert surface.at(strike=[1.05, 1.15], expiry=0.5)["vol"] == pytest.approx(
        [0.095, 0.088], abs=2e-4
    )


def test_each_row_finds_its_stock(stocks):
    labels = ["aaa", "$B$", "CCC", None, "AAA"]
    for book, terms in (vanilla, CALL), (barrier, CALL | {"knock": "DO", "level": 90}):
        found = book(**terms, surface=stocks, underlying=labels, outputs="price")["price"]
        first, second = (book(**terms, surface=fitted(each))["price"] for each in (False, True))
        np.testing.assert_allclose(found, [first, second, np.nan, np.nan, first], 1e-6)


def test_containers_and_their_pickles(stocks):
    columns = {"kind": np.array(["C", "P", "C"]), "strike": np.array([90.0, 100, 110])}
    columns |= {"underlying": np.array(["AAA", "$B$", "CCC"])}
    terms = {"expiry": "2027-06-01", "surface": stocks}
    right = cash_or_nothing(**columns, **terms)
    lazy = cash_or_nothing(**columns | {"strike": da.from_array(columns["strike"], 2)}, **terms)
    expressions = cash_or_nothing(**{name: pl.col(name) for name in columns}, **terms)
    lazy, expressions = pickle.loads(pickle.dumps((lazy, expressions)))
    labelled = cash_or_nothing(
        **{k: xr.DataArray(v, dims="row") for k, v in columns.items()}, **terms
    )
    for found in lazy, pl.DataFrame(columns).select(**expressions), labelled:
        np.testing.assert_equal({name: np.asarray(found[name]) for name in right}, right)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"expiry": [1, 1.01]}, "expiry = 1.01 in row 1; it must be no later than the last fitted"),
        ({"expiry": ["2027-06-01", "2027-01-07"]}, "in row 1; it must be no earlier than today"),
        ({"strike": [100, -1]}, "strike = -1 in row 1"),
        ({"underlying": ["AAA", "ZZZ"]}, "'ZZZ' in row 1; it must be one of the surface's stocks"),
    ],
)
def test_impossible_rows(stocks, changes, message):
    terms = {"strike": 100, "expiry": 0.5, "underlying": "AAA"} | changes
    for call, output in (
        (stocks.at, "vol"),
        (lambda **k: vanilla("C", surface=stocks, **k), "price"),
    ):
        with pytest.raises(ValueError, match=message):
            call(**terms)
        assert np.isnan(call(**terms, invalid="nan")[output]).tolist() == [False, True]


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        *(
            ({name: 0.0}, TypeError, f"surface takes the place of {name}")
            for name in (
                "spot",
                "forward",
                "vol",
                "skew",
                "rate",
                "dividend",
                "cash_dividends",
                "curves",
            )
        ),
        ({"surface": "AAA"}, TypeError, "must come from fit_surface"),
        ({"underlying": None}, TypeError, "several stocks"),
        ({"today": "2027-01-11"}, ValueError, "fitted on 2027-01-08"),
        ({"outputs": ["charm"]}, ValueError, "with surface, choose from"),
    ],
)
def test_arguments_that_do_not_go_with_a_surface(stocks, changes, error, message):
    with pytest.raises(error, match=message):
        cash_or_nothing(**CALL | {"surface": stocks, "underlying": "AAA"} | changes)


def test_the_plot(stocks):
    plt.switch_backend("Agg")  # Tk crashes under Wine
    figure = stocks.plot("$b$")
    figure.canvas.draw()
    assert [len(each.lines) for each in figure.axes] == [5, 6, 5, 2]
    (title,) = figure.texts
    assert (title.get_text(), title.get_parse_math()) == ("$B$", False)
    plt.close(figure)
    for label, error in (None, TypeError), ("CCC", ValueError), ("ZZZ", ValueError):
        with pytest.raises(error, match=r"stocks|no surface"):
            stocks.plot(label)


def test_the_bar(capsys):
    fit_surface(**together(A=chain(), B=chain()), progress=True)
    assert "2/2" in capsys.readouterr().err
    fit_surface(**chain())
    assert capsys.readouterr().err == ""


def test_ctrl_c_stops_a_long_fit():
    quotes = chain() | {"underlying": np.arange(4000)[:, None]}
    timer = threading.Timer(0.5, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            fit_surface(**quotes)
    finally:
        timer.cancel()
