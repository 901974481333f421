"""Living in someone else's process."""

import platform
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest
import threadpoolctl
from helpers import ROOT, assert_same_bits, grid, linux_only, run, run_python, stacked
from libraries import add_python_package

import pynag_s30

X, T = np.linspace(50, 150, 400), np.linspace(0.1, 2, 840)

FLOATING_POINT_MODE = """
    import sys
    def mode(least=sys.float_info.min, one=1.0):
        return least / 4 * 4 == least, one + 2.0**-53 == one, one - 2.0**-54 == one
    assert mode() == (True, True, True)
    import pynag_s30, ctypes
    ctypes.CDLL(pynag_s30.__path__[0] + "/lib/libnag_s30.so")
    assert mode() == (True, True, True)
    greeks = pynag_s30.s30abf("C", [1e-300, *range(1, 500)], 100, range(1, 100), 0.2, 0.03, 0.01)
    assert mode() == (True, True, True)
    missing = pynag_s30.vanilla("C", spot=float("nan"), strike=1, expiry=1, vol=1, rate=0)
    print(pynag_s30.__file__, missing["price"], greeks.vomma[120, 3].hex())
"""


@pytest.mark.parametrize("method", [pytest.param("fork", marks=linux_only), "spawn"])
def test_child_processes_after_a_threaded_call(method, tmp_path):
    (tmp_path / "parent.py").write_text(f"""
import multiprocessing, numpy as np, pynag_s30
def price(_):
    pynag_s30.set_num_threads(2)
    x = np.linspace(50, 150, 600)
    book = pynag_s30.vanilla("C", spot=100, strike=np.tile(x, 300), expiry=1, vol=0.2, rate=0)
    return pynag_s30.s30abf("C", x, 100, x / 100, 0.2, 0.03, 0).vomma.tobytes(), book["rho"].sum()
if __name__ == "__main__":
    expected = price(0)
    with multiprocessing.get_context("{method}").Pool(2) as pool:
        print(pool.map_async(price, range(3)).get(60) == [expected] * 3)
""")
    assert run([sys.executable, "parent.py"], cwd=tmp_path).stdout == "True\n"


@linux_only
def test_a_child_that_imports_us_after_its_parent_used_openmp():
    done = run_python("""
        import ctypes, os, signal, numpy as np
        region = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda data: None)
        ctypes.CDLL("libgomp.so.1").GOMP_parallel(region, None, 2, 0)
        if os.fork() == 0:
            signal.alarm(30)
            import pynag_s30
            x = np.linspace(50, 150, 600)
            print(pynag_s30.s30abf("C", x, 100, x / 100, 0.2, 0.03, 0).p.shape, flush=True)
            os._exit(0)
        print(os.wait()[1])
    """)
    assert done.stdout == "(600, 600)\n0\n"


def test_python_threads_do_not_cross():
    def work(sigma):
        try:
            return stacked("s30abf", x=X, t=T, sigma=sigma)
        except pynag_s30.NagValueError as error:
            return error.msg

    sigmas = [0.1, -1.0, 0.2, -2.0, 0.3] * 6
    with ThreadPoolExecutor(5) as pool:
        for sigma, result in zip(sigmas, pool.map(work, sigmas), strict=True):
            if sigma < 0:
                assert f"sigma = {sigma}" in result
            else:
                assert_same_bits(result, work(sigma))


def test_the_gil_is_released():
    """Another thread gets to see an output half filled."""
    pynag_s30.set_num_threads(1)
    x = np.geomspace(1e-300, 1e-200, 300_000)  # slow enough to watch
    out = np.full((x.size, 1), -1.0, order="F")
    caller = threading.Thread(target=lambda: grid("s30aaf", x=x, t=1.0, out=out))
    caller.start()
    seen = set()
    while caller.is_alive():
        seen.add((out[0, 0] >= 0, out[-1, 0] >= 0))
    assert (True, False) in seen


@linux_only
def test_the_thread_count_holds_in_every_python_thread():
    done = run_python("""
        import os, threading, time, numpy as np, pynag_s30
        def count_workers():
            before = len(os.listdir("/proc/self/task"))
            pynag_s30.s30aaf("C", np.ones(10), 1, np.ones(10), 0.2, 0, 0)
            small = len(os.listdir("/proc/self/task")) - before
            pynag_s30.s30aaf("C", 1, 1, np.ones(10**6), 0.2, 0, 0)
            print(pynag_s30.get_num_threads(), small, len(os.listdir("/proc/self/task")) - before)
        for threads in (1, 3):
            pynag_s30.set_num_threads(threads)
            caller = threading.Thread(target=count_workers)
            caller.start()
            caller.join()
            time.sleep(0.5)  # for its workers to end
    """)
    assert done.stdout.splitlines() == ["1 0 0", "3 0 2"]


@pytest.mark.compiler
def test_short_calls_rest_on_one_thread_after_a_team_loses_time(tmp_path):
    """The program holds the clock, so nothing here is timed."""
    core, programs = ROOT / "fortran/core", ROOT / "tests/data/programs"
    sources = core / "base/s30_kinds.f90", programs / "stopped_clock.f90"
    sources += core / "host/s30_threads.f90", programs / "teams.f90"
    run(["gfortran", "-fopenmp", *sources, "-o", "teams"], cwd=tmp_path)
    assert run([tmp_path / "teams"]).stdout.split() == ["2", "2", "1", "2", "1", "2"]


def test_the_environment_sets_the_thread_count():
    code = "import pynag_s30; print(pynag_s30.get_num_threads())"
    assert run_python(code, env={"OMP_NUM_THREADS": "5"}).stdout == "5\n"


def test_the_wide_path_keeps_its_precision_on_every_thread():
    """Windows starts a thread with the x87 unit rounding to 53 bits."""
    far = {"s": 1e-40, "x": np.linspace(0.5e-40, 2e-40, 2000), "t": np.linspace(0.1, 2, 200)}
    pynag_s30.set_num_threads(1)
    alone = stacked("s30abf", **far)
    pynag_s30.set_num_threads(3)
    with ThreadPoolExecutor(1) as pool:
        assert_same_bits(pool.submit(stacked, "s30abf", **far).result(), alone)


def test_the_version_needs_no_metadata():
    code = "import sys, numpy; sys.modules['importlib.metadata'] = None; import pynag_s30"
    done = run_python(f"{code}; print(pynag_s30.__version__)")
    assert done.stdout.strip() == version("pynag_s30")


@linux_only
def test_openmp_decides_until_it_is_overridden():
    with threadpoolctl.threadpool_limits(3, user_api="openmp"):
        assert pynag_s30.get_num_threads() == 3
        pynag_s30.set_num_threads(2)
        assert pynag_s30.get_num_threads() == 2
        pynag_s30.set_num_threads(None)
        assert pynag_s30.get_num_threads() == 3


@pytest.mark.parametrize(("n", "error"), [(0, ValueError), (2**31, ValueError), (1.5, TypeError)])
def test_a_bad_thread_count(n, error):
    with pytest.raises(error):
        pynag_s30.set_num_threads(n)


def test_show_config(capsys):
    pynag_s30.set_num_threads(3)
    pynag_s30.show_config()
    isa = pynag_s30.show_config("dicts")["isa"]
    expected = f"pynag_s30 {pynag_s30.__version__}\ninstruction set: {isa}\nthreads: 3\n"
    assert capsys.readouterr().out == expected


def test_the_floating_point_mode_survives_a_build_with_fast_math(meson_lib_dir, tmp_path):
    add_python_package(meson_lib_dir, tmp_path)
    path, *numbers = run_python(
        FLOATING_POINT_MODE, env={"PYTHONPATH": str(tmp_path)}
    ).stdout.split()
    assert path.startswith(str(tmp_path))
    assert numbers[0] == "nan"
    assert numbers == run_python(FLOATING_POINT_MODE).stdout.split()[1:]


@linux_only
def test_no_executable_stack():
    libraries = list(Path(pynag_s30.__file__).parent.rglob("*.so"))
    assert len(libraries) == 3
    for library in libraries:
        headers = run(["readelf", "-lW", library]).stdout.splitlines()
        assert [line.split()[-2] for line in headers if "GNU_STACK" in line] == ["RW"]


def test_importing_from_the_checkout_says_what_to_do():
    done = run_python("import pynag_s30", cwd=ROOT, check=False, env={"PYTHONSAFEPATH": ""})
    assert "start Python from another directory" in done.stderr


@pytest.mark.skipif(platform.machine() != "x86_64", reason="sets an x86-64 register")
@linux_only
def test_zero_is_refused_when_subnormals_are_read_as_zero(tmp_path):
    (tmp_path / "daz.c").write_text(
        "#include <xmmintrin.h>\nvoid daz(void) { _mm_setcsr(_mm_getcsr() | 0x8040); }"
    )
    run(["gcc", "-shared", "-fPIC", "daz.c", "-o", "daz.so"], cwd=tmp_path)
    done = run_python(f"""
        import ctypes, pytest
        from pynag_s30 import barrier, implied_vol, s30aaf
        ctypes.CDLL("{tmp_path}/daz.so").daz()
        market = dict(spot=100, strike=100, expiry=1, rate=0)
        for name in ("spot", "strike", "level"):
            with pytest.raises(ValueError, match=name + " = 0"):
                barrier("C", knock="DO", vol=0.2, **market | {{"level": 90, name: 0}})
        with pytest.raises(ValueError, match="sigma = 0"):
            s30aaf("C", 1, 1, 1, 0, 0, 0)
        print(implied_vol("C", price=1, **market | {{"strike": 0}})["status"].name)
    """)
    assert done.stdout == "INVALID_INPUT\n"
