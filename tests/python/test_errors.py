"""IFAIL, as Python sees it."""

import pickle

import numpy as np
import pytest
from cases import SAFE
from helpers import ROUTINES, bad_inputs, grid, stacked

from pynag_s30 import NagValueError


@pytest.mark.parametrize("routine", ROUTINES)
def test_each_constraint_raises_silently_and_writes_nothing(routine, capfd):
    out, before = grid(routine), stacked(routine)
    for name, changes, ifail in bad_inputs(routine):
        with pytest.raises(NagValueError) as caught:
            grid(routine, out=out, **{"s": 99.0, "fwd": 99.0} | changes)
        assert (caught.value.errno, caught.value.argument) == (ifail, name)
        np.testing.assert_array_equal(np.reshape(out, before.shape), before)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"x": [1, 2, -3.5]}, "s30abf: x[2] = -3.5; the constraint is 2.225073858507202e-308 <= x"),
        ({"sigma": 0}, "sigma = 0.0; the constraint is sigma > 0.0"),
        ({"t": [np.inf]}, "t[0] = inf; the constraint is t >= 2.225073858507202e-308, and finite"),
        ({"r": -0.01}, "r = -0.01; the constraint is r >= 0.0. For negative rates use vanilla()"),
        ({"t": []}, "t is empty"),
        ({"s": 10**400}, "s = inf"),
        ({"s": -1, "sigma": -1}, "s = -1.0"),
    ],
)
def test_message(changes, words):
    with pytest.raises(NagValueError) as caught:
        grid("s30abf", **changes)
    assert words in caught.value.msg
    assert caught.value.msg in str(caught.value)


def test_it_is_a_value_error_that_pickles():
    with pytest.raises(ValueError, match="IFAIL = 8") as caught:
        grid("s30cbf", sigma=-1)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert type(copy) is NagValueError
    assert (copy.errno, copy.argument, copy.msg) == (8, "sigma", caught.value.msg)


@pytest.mark.parametrize("calput", ["cat", "", "calls", " C", "ç", b"C", None, 1, ["C"]])
def test_anything_but_a_call_or_put_is_error_one(calput):
    with pytest.raises(NagValueError, match="calput") as caught:
        grid("s30aaf", calput=calput)
    assert caught.value.errno == 1


@pytest.mark.parametrize("spelling", ["c", "call", "CALL", "p", "Put"])
def test_spellings(spelling):
    expected = grid("s30aaf", calput=spelling[0].upper())
    np.testing.assert_array_equal(grid("s30aaf", calput=spelling), expected)


def test_the_ends_of_each_range_are_legal():
    price = grid("s30caf", x=[SAFE, 1 / SAFE], t=SAFE, sigma=5e-324, k=2, r=-0.0, q=0)
    assert price.tolist() == [[0], [2]]
