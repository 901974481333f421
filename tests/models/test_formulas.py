"""The textbook formulas in the headers of the three core kernels are those that they compute."""

import re
from math import erfc, exp, log, pi, sqrt

import pytest
from helpers import ROOT

import pynag_s30

FUNCTIONS = {"exp": exp, "sqrt": sqrt}
FUNCTIONS |= {
    "Phi": lambda z: erfc(-z / sqrt(2)) / 2,
    "phi": lambda z: exp(-z * z / 2) / sqrt(2 * pi),
}


@pytest.mark.parametrize("book", ["vanilla", "cash_or_nothing", "asset_or_nothing"])
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("strike", [80, 125])
def test_a_header_gives_all_13_outputs(book, side, strike):
    spot, expiry, vol, rate, dividend, payout = 97, 0.7, 0.3, 0.05, 0.02, 3
    width = vol * sqrt(expiry)
    d1 = (log(spot / strike) + (rate - dividend) * expiry) / width + width / 2
    known = {"S": spot, "X": strike, "T": expiry, "sigma": vol, "r": rate, "q": dividend}
    known |= {"K": payout, "w": side, "b": rate - dividend, "v": width, "d1": d1, "d2": d1 - width}

    header = (ROOT / f"fortran/core/models/european/s30_{book}.f90").read_text()
    for name, formula in re.findall(r"^!    (\w+) += (.*)", header, re.MULTILINE):
        with_products = re.sub(r"(?<=[\w)]) (?=[\w(])", "*", formula)
        known[name] = eval(with_products, FUNCTIONS, known)

    market = {"spot": spot, "expiry": expiry, "vol": vol, "rate": rate, "dividend": dividend}
    market |= {"payout": payout} if book == "cash_or_nothing" else {}
    found = getattr(pynag_s30, book)(side, strike=strike, **market)
    assert len(found) == 13
    assert found == pytest.approx({name: known[name] for name in found}, rel=1e-11, abs=0)
