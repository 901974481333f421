"""What each release offered keeps working. The lists of it may grow, and never shrink."""

import inspect
import json
import pickle
import sys
import sysconfig
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import ROOT, linux_only, run, run_python

import pynag_s30
from pynag_s30._books.expressions import _run_batch
from pynag_s30._books.jobs import Job
from pynag_s30._catalogue.index import BOOKS

RELEASED = ROOT / "tests/data/released"
SIGNATURES = json.loads((RELEASED / "signatures.json").read_text())  # ... is a private default
FLAGS = "--fflags --cflags --libs --libdir --includedir --pkgconfigdir --octavedir --version"


def listed(name):
    return (RELEASED / f"{name}.txt").read_text().split()


def stored_and_stored_again(name):
    stored = pickle.loads((RELEASED / f"{name}.pickle").read_bytes())
    return stored, pickle.loads(pickle.dumps(stored))


@pytest.mark.parametrize("names", SIGNATURES)
def test_python_signatures(names):
    released = inspect.signature(eval(f"lambda {SIGNATURES[names]}: 0")).parameters
    for name in names.split():
        assert name in pynag_s30.__all__
        now = inspect.signature(getattr(pynag_s30, name)).parameters
        for place, (argument, was) in enumerate(released.items()):
            assert now[argument].kind == was.kind
            if was.default is not was.empty:
                assert now[argument].default is not was.empty
                assert was.default is ... or now[argument].default == was.default
            assert was.kind == was.KEYWORD_ONLY or list(now)[place] == argument
        assert all(now[added].default is not now[added].empty for added in now.keys() - released)


def test_statuses():
    names = ["SOLVED", "BELOW_INTRINSIC", "ABOVE_UPPER_BOUND", "MISSING", "INVALID_INPUT"]
    assert [pynag_s30.ImpliedVolStatus[name] for name in names] == [0, 1, 2, 3, 4]


@linux_only
def test_symbols_and_files(package):
    symbols = run(["nm", "-D", "--defined-only", "-j", package.lib_dir / "libnag_s30.so"]).stdout
    assert set(listed("symbols")) <= set(symbols.split())
    assert [name for name in listed("files") if not (package.lib_dir.parent / name).exists()] == []


def test_names_in_the_header(package):
    names = listed("c_names") + listed("symbols")
    uses = (f"#ifndef {name}\n(void)sizeof({name});\n#endif" for name in names)
    source = package.folder / "released_names.c"
    source.write_text("\n".join(["#include <nag.h>", "int main(void) {", *uses, "}"]))
    assert package.run(source, "-Wno-pointer-arith").returncode == 0


def test_names_in_the_module(package):
    source = package.folder / "released_names.f90"
    uses = (f"use nag_library, only: {name}" for name in listed("fortran_names"))
    source.write_text("\n".join([*uses, "end"]))
    assert package.run(source, "-Wno-unused-parameter").returncode == 0


@pytest.mark.parametrize("flag", FLAGS.split())
def test_config_flags(flag):
    assert run([Path(sysconfig.get_path("scripts")) / "pynag-s30-config", flag]).stdout.strip()


@pytest.mark.compiler
def test_build_options():
    meson = Path(sys.executable).with_name("meson")
    options = json.loads(run([meson, "introspect", "--buildoptions", ROOT / "meson.build"]).stdout)
    switches = {each["name"] for each in options if each["type"] == "boolean"}
    assert {"int64", "beside_nag", "python_package"} <= switches


@pytest.mark.parametrize("protocol", [2, 5])
def test_pickles_of_version_one(protocol):
    """Commit 9a6dd5a wrote these files."""
    for found in stored_and_stored_again(f"version1_protocol{protocol}"):
        assert type(found["greeks"]) is pynag_s30.Greeks
        fresh = pynag_s30.s30abf("P", [60, 62, 64], 55, [0.7, 0.8], 0.3, 0.1, 0)
        np.testing.assert_allclose(found["greeks"], fresh, rtol=1e-13)
        assert found["prices"].round(4).tolist() == [[5.9198], [5.0809]]
        assert type(found["vols"]) is type(pynag_s30.s30acf("C", 0.1, 1, 1, 1, 0))
        assert (found["vols"].sigma[0].round(4), found["vols"].ivalid.tolist()) == (0.7834, [0, 2])
        assert (len(found["book"]), found["book"]["price"][1].round(4)) == (13, 6.0245)
        assert found["quote"]["status"] is pynag_s30.ImpliedVolStatus.BELOW_INTRINSIC
        error = found["error"]
        assert (type(error), error.errno, error.argument) == (pynag_s30.NagValueError, 4, "x")
        assert error.msg.startswith("s30abf: x[1] = -2.0")


@pytest.mark.usefixtures("misses_allowed")
@pytest.mark.parametrize("protocol", [2, 5])
def test_pickles_of_version_two(protocol):
    """Commit 79faa89 wrote these files."""
    heston = "C", [90, 100], 100, 1, 0.5751, 1.5768, -0.5711, 0.0175, 0.0398, 1, 0.025, 0
    fresh = {
        "greeks": pynag_s30.s30bbf("P", 100, 87, 0.5, 0.3, 0.06, 0.04),
        "merton": pynag_s30.s30jbf("C", 80, 100, 0.5, 0.25, 0.08, 5, 0.25),
        "heston": pynag_s30.s30nbf(*heston),
        "more": pynag_s30.s30ndf(*heston),
        "vols": pynag_s30.s30acf("C", [4.14, 300], 268, 267.5, 0.00274, 0.0166),
    }
    for found in stored_and_stored_again(f"version2_protocol{protocol}"):
        for name, result in fresh.items():
            assert type(found[name]) is type(result)
            np.testing.assert_allclose(found[name], result, rtol=1e-10)
        assert (len(found["book"]), found["book"]["price"][0].round(4)) == (13, 1.514)
        assert found["quote"]["status"] is pynag_s30.ImpliedVolStatus.BELOW_INTRINSIC
        error, warning = found["error"], found["warning"]
        assert (type(error), error.errno, error.argument) == (pynag_s30.NagValueError, 2, "btype")
        assert type(warning) is pynag_s30.NagAlgorithmicWarning
        assert (warning.errno, warning.msg) == (17, "s30naf: missed")


@pytest.mark.parametrize("protocol", [2, 5])
def test_pickles_of_version_three(protocol):
    """Commit 61c33a5 wrote these files."""
    for found in stored_and_stored_again(f"version3_protocol{protocol}"):
        assert list(found["book"]) == ["price", "delta", "gamma", "vega", "theta", "rho", "crho"]
        assert found["book"]["price"].round(4).tolist() == [3.7654, 3.0412]
        assert found["american partial"](vol=0.3)["price"] == pytest.approx(3.7654, abs=1e-4)
        assert found["quote"]["status"] is pynag_s30.ImpliedVolStatus.SOLVED
        assert type(found["warning"]) is pynag_s30.NagAlgorithmicWarning
        assert found["warning"].msg.startswith("american: the solver missed")


@pytest.mark.parametrize("protocol", [2, 5])
def test_the_jobs_inside_lazy_results_of_version_three(protocol):
    """A stored polars expression or Dask array holds one, and runs it on inputs by these names."""
    market = {"kind": "C", "spot": 40, "strike": 40, "expiry": 0.5, "rate": 0.09, "dividend": 0}
    heston = {"variance": 0.09, "mean_variance": 0.09, "reversion": 1, "vol_of_vol": 0}
    future = {"forward": 40, "dividend": 0.09, "on_forward": 1}
    cases = {
        "american": ({"vol": 0.3, "on_forward": 0}, "price", 3.7654),
        "american_implied_vol": ({"price": 3.7654}, "vol", 0.3),
        "heston": (heston | {"correlation": 0, "aversion": 1}, "price", 4.2583),
        "implied_vol": ({"price": 4.2583}, "vol", 0.3),
        "vanilla": (future | {"vol": 0.3}, "rho", -1.6151),
    }
    for found in stored_and_stored_again(f"version3_protocol{protocol}"):
        for name, (inputs, output, right) in cases.items():
            results = found["jobs"][name].run(market | inputs)
            assert results[output] == pytest.approx(right, abs=1e-4)


@pytest.mark.parametrize("protocol", [2, 5])
def test_pickles_of_version_four(protocol):
    """Commit 7ad3257 wrote these files."""
    for found in stored_and_stored_again(f"version4_protocol{protocol}"):
        assert (len(found["book"]), found["book"]["price"][1].round(4)) == (7, 5.6153)
        assert found["forward"]["status"] is pynag_s30.ImpliedVolStatus.UNDETERMINED
        assert found["strike"]["status"].tolist() == [0, 2]
        assert (found["error"].errno, found["error"].argument) == (4, "x")
        assert found["warning"].msg.startswith("touch: the solver missed")


@pytest.mark.parametrize("protocol", [2, 5])
def test_the_jobs_inside_lazy_results_of_version_four(protocol):
    """Each holds a `today`, and some hold a table. That release told 'AAA' from 'aaa'."""
    put = {"kind": "P", "spot": 100, "strike": 100, "expiry": date(2027, 3, 19), "vol": 0.25}
    put |= {"rate": 0.04, "dividend": 0, "on_forward": 0, "underlying": 0}
    unset = ("first_fixing", "has_fixings", "has_first_fixing", "average_so_far", "fixed_share")
    unset += ("lower", "first_observation", "has_observations", "has_first_observation")
    put |= dict.fromkeys(unset, 0) | {"fixings": 1, "observations": 1}
    cases = {
        "stocks": ({"underlying": ["AAA", "aaa", 7203]}, "price", [5.066, 4.036, 5.066]),
        "ex-dates": ({}, "price", 5.066),
        "implied_vol": ({"price": 4}, "vol", 0.2513),
        "implied_forward": ({"call": 3.9, "put": 5.07}, "forward", 98.6693),
        "arithmetic_asian": ({"last_fixing": 70 / 365}, "price", 3.3394),
        "strike_from_delta": ({"delta": -0.25, "convention": "spot"}, "strike", 94.1595),
        "touch": ({"kind": "one-touch", "payout": 1, "upper": 110}, "price", 0.3862),
    }
    for found in stored_and_stored_again(f"version4_protocol{protocol}"):
        for name, (inputs, output, right) in cases.items():
            assert found["jobs"][name].run(put | inputs)[output] == pytest.approx(right, abs=5e-4)


@pytest.mark.parametrize("protocol", [2, 5])
def test_what_a_stored_dask_result_of_version_four_calls(protocol):
    """Dask's own pickles need not outlive its releases, so only our tasks in one are stored."""
    strike = pd.Series([100.0])
    for found in stored_and_stored_again(f"version4_protocol{protocol}"):
        tasks = found["dask tasks"]
        prices = [
            tasks["sized"](strike.to_numpy(), block_id=(0,))["price"][0],
            tasks["unsized"](tasks["gather"](strike))["price"][0],
            tasks["column"](strike)[0],
        ]
        assert prices == pytest.approx([5.066] * 3, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("version1_functions", 21),
        ("version2_protocol2", 50),
        ("version2_protocol5", 50),
        ("version3_protocol2", 54),
        ("version3_protocol5", 54),
        ("version4_protocol2", 60),
        ("version4_protocol5", 60),
    ],
)
def test_pickled_functions(name, count):
    for found in stored_and_stored_again(name):
        assert len(found["functions"]) == count
        assert all(each is getattr(pynag_s30, key) for key, each in found["functions"].items())
        assert round(found["partial"](strike=60)["price"], 4) == 6.0245


def test_an_old_pickle_loads_before_the_package_is_imported():
    load = (
        f"import pickle; pickle.load(open({str(RELEASED / 'version1_functions.pickle')!r}, 'rb'))"
    )
    assert run_python(load).returncode == 0


def test_what_a_stored_polars_expression_calls():
    """polars' own pickles do not outlive its releases, so the call in one is made by hand."""
    job = Job("vanilla", tuple(BOOKS["vanilla"].model.inputs), ("delta",), True)
    market = {"kind": "C", "spot": 55, "expiry": 0.7, "rate": 0.1, "dividend": 0, "vol": 0.3}
    found = _run_batch(job, market | {"on_forward": 0}, ("strike",), [pl.Series([58.0, None])])
    assert found.to_list() == [pynag_s30.vanilla(strike=58, **market)["delta"], None]
