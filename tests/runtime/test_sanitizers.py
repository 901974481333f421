"""The Python package under AddressSanitizer, UndefinedBehaviorSanitizer and Fortran's checks."""

import pytest
from helpers import marked, run, run_pytest, run_python


@pytest.fixture(scope="module")
def sanitized(sanitized_package):
    """The environment for it. Python itself is not sanitized, and frees little when it exits."""
    runtimes = [f"-print-file-name={name}" for name in ("libasan.so", "libstdc++.so")]
    return {
        "PYTHONPATH": str(sanitized_package),
        "LD_PRELOAD": " ".join(run(["gcc", flag]).stdout.strip() for flag in runtimes),
        "ASAN_OPTIONS": "detect_leaks=0:allocator_may_return_null=1:malloc_context_size=0",
    }


def test_a_read_beyond_an_array_is_caught(sanitized):
    """These strikes claim to be more than their memory holds."""
    code = """
        import numpy as np
        from pynag_s30 import vanilla

        strike = np.lib.stride_tricks.as_strided(np.ones(1000), [1010])
        vanilla("C", spot=1, strike=strike, expiry=1, vol=1, rate=0)
    """
    assert "heap-buffer-overflow" in run_python(code, env=sanitized, check=False).stderr


@pytest.mark.lengthy
def test_the_models_and_the_interface(sanitized):
    """A sanitizer ends the process, so pytest must not hold back what that writes."""
    run_pytest("--capture=sys", *marked("numerical or interface"), env=sanitized)
