"""A book with missing values, which the tests put in each container."""

import numpy as np
from helpers import assert_same_bits

from pynag_s30 import vanilla

MARKET = {"spot": 100, "expiry": 0.5, "rate": -0.01}
KINDS, STRIKES = ["call", "P", None, "c", "put"], [90.0, 110.0, 100.0, None, 95.0]
EXPECTED = vanilla(KINDS, strike=STRIKES, vol=0.2, **MARKET)


def assert_expected(results):
    assert np.isnan(EXPECTED["price"]).tolist() == [False, False, True, True, False]
    for name, values in EXPECTED.items():
        assert_same_bits(np.asarray(results[name]), values)
