"""The special functions in Python."""

import mpmath
import numpy as np
import pytest

from pynag_s30 import cdf_normal, erfc_real


@pytest.mark.parametrize("x", [-np.inf, -37.0, -8.5, -1, 0, np.float32(0.5), 6.0, 26.0, np.inf])
def test_values(x):
    with mpmath.workdps(40):
        expected = [float(exact(float(x))) for exact in (mpmath.ncdf, mpmath.erfc)]
    np.testing.assert_allclose([cdf_normal(x), erfc_real(x=x)], expected, rtol=2.3e-16)


@pytest.mark.parametrize("function", [cdf_normal, erfc_real])
def test_what_is_not_one_number(function):
    assert np.isnan(function(np.nan))
    with pytest.raises(ValueError, match="x must be one number"):
        function([1, 2])
    with pytest.raises(TypeError, match="x must hold real numbers"):
        function("1")
