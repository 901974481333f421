"""What version 1.0.0 offered keeps working. These lists may grow, and may never shrink."""

import inspect
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, run

import pynag_s30

GRID = "calput, x, s, t, sigma, r, q, *, out=None"
CASH_GRID = "calput, x, s, k, t, sigma, r, q, *, out=None"
BOOK = "kind, *, spot, strike, expiry, vol, rate, dividend=0, outputs=None, invalid='raise'"
SIGNATURES = {
    "s30aaf opt_bsm_price s30abf opt_bsm_greeks": GRID,
    "s30caf opt_binary_con_price s30cbf opt_binary_con_greeks": CASH_GRID,
    "s30ccf opt_binary_aon_price s30cdf opt_binary_aon_greeks": GRID,
    "s30acf opt_imp_vol": "calput, p, k, s0, t, r, mode=1",
    "vanilla asset_or_nothing": BOOK,
    "cash_or_nothing": BOOK + ", payout=1",
    "implied_vol": "kind, *, price, spot, strike, expiry, rate, dividend=0",
    "get_num_threads": "",
    "set_num_threads": "n",
    "show_config": "mode='stdout'",
    "NagValueError": "errno, msg, argument",
    "Greeks": "p, delta, gamma, vega, theta, rho, crho, vanna, charm, speed, colour, zomma, vomma",
}
SYMBOLS = """
    s30aaf_ s30abf_ s30acf_ s30caf_ s30cbf_ s30ccf_ s30cdf_ s30aac s30abc s30acc s30cac s30cbc
    s30ccc s30cdc s15abf_ s15adf_ x02ajf_ x02amf_ x04aaf_ x06aaf_ x06abf_ x06acf_ x06adf_ x06aff_
    nag_enum_name_to_value
"""
FILES = """
    include/nag.h include/nags.h include/nag_stdlib.h lib/libnag_s30.so lib/pkgconfig/nag_s30.pc
    include/nag_library.f90 include/nag_precisions.f90 include/nag_s30_interfaces.f90
    include/nag_library.mod include/nag_precisions.mod include/nag_s30_interfaces.mod
    octave/nag_s30_gateway.c octave/s30aa.m octave/s30ab.m octave/s30ca.m octave/s30cb.m
    octave/s30cc.m octave/s30cd.m octave/nag_specfun_opt_bsm_price.m
    octave/nag_specfun_opt_bsm_greeks.m octave/nag_specfun_opt_binary_con_price.m
    octave/nag_specfun_opt_binary_con_greeks.m octave/nag_specfun_opt_binary_aon_price.m
    octave/nag_specfun_opt_binary_aon_greeks.m
"""
FLAGS = "--fflags --cflags --libs --includedir --pkgconfigdir --octavedir --version"


@pytest.mark.parametrize("names", SIGNATURES)
def test_python_signatures(names):
    released = inspect.signature(eval(f"lambda {SIGNATURES[names]}: 0")).parameters
    for name in names.split():
        assert name in pynag_s30.__all__
        now = inspect.signature(getattr(pynag_s30, name)).parameters
        for place, (argument, was) in enumerate(released.items()):
            assert now[argument].kind == was.kind
            assert was.default is was.empty or now[argument].default == was.default
            assert was.kind == was.KEYWORD_ONLY or list(now)[place] == argument
        assert all(now[added].default is not now[added].empty for added in now.keys() - released)


def test_statuses():
    names = ["SOLVED", "BELOW_INTRINSIC", "ABOVE_UPPER_BOUND", "MISSING", "INVALID_INPUT"]
    assert [pynag_s30.ImpliedVolStatus[name] for name in names] == [0, 1, 2, 3, 4]


def test_symbols_and_files(package):
    symbols = run(["nm", "-D", "--defined-only", "-j", package.lib_dir / "libnag_s30.so"]).stdout
    assert set(SYMBOLS.split()) <= set(symbols.split())
    assert [name for name in FILES.split() if not (package.lib_dir.parent / name).exists()] == []


@pytest.mark.parametrize("flag", FLAGS.split())
def test_config_flags(flag):
    assert run([Path(sys.executable).with_name("pynag-s30-config"), flag]).stdout.strip()


@pytest.mark.parametrize("option", ["int64", "beside_nag", "python_package"])
def test_build_options(option):
    assert f"option('{option}', type: 'boolean'" in (ROOT / "meson.options").read_text()


@pytest.mark.parametrize("protocol", [2, 5])
def test_pickles_of_version_one(protocol):
    """Commit 9a6dd5a wrote these files."""
    path = ROOT / f"tests/released/version1_protocol{protocol}.pickle"
    stored = pickle.loads(path.read_bytes())
    for found in (stored, pickle.loads(pickle.dumps(stored))):
        assert type(found["greeks"]) is pynag_s30.Greeks
        fresh = pynag_s30.s30abf("P", [60, 62, 64], 55, [0.7, 0.8], 0.3, 0.1, 0)
        np.testing.assert_allclose(found["greeks"], fresh, rtol=1e-13)
        assert found["prices"].round(4).tolist() == [[5.9198], [5.0809]]
        assert type(found["vols"]) is type(pynag_s30.s30acf("C", 1, 1, 1, 1, 0))
        assert (found["vols"].sigma[0].round(4), found["vols"].ivalid.tolist()) == (0.7834, [0, 2])
        assert (len(found["book"]), found["book"]["price"][1].round(4)) == (13, 6.0245)
        assert found["quote"]["status"] is pynag_s30.ImpliedVolStatus.BELOW_INTRINSIC
        error = found["error"]
        assert (type(error), error.errno, error.argument) == (pynag_s30.NagValueError, 4, "x")
        assert error.msg.startswith("s30abf: x[1] = -2.0")
