"""Ctrl-C. Left to itself, each long call would take minutes, and the test would give up on it."""

import pytest
from helpers import linux_only, run, run_python

HESTON = "variance=0.04, mean_variance=0.04, reversion=1, vol_of_vol=1, correlation=0"
# Gamma is infinite, and each option takes tens of milliseconds on the wide path to find that out.
DIVERGENT = "variance=0, mean_variance=1e-300, reversion=1e-6, vol_of_vol=1, correlation=1"
LONG_CALLS = {
    "book": f"heston('C', spot=1, strike=1, expiry=many, rate=0, {DIVERGENT})",
    "grid": "s30ncf('C', np.repeat(many, 100), 1, 1, many, 2e4, 1, 1, 0, 0.002, 1)",
    "pieces": "s30ncf('C', many, 1, 1, one / 5000, 1, 50 * one, one / 1000, "
    "np.resize([1.0, -1.0], 5000), one / 100, 1)",
    "wide grid": "s30nbf('P', np.ones(100), 1, many, 1, 1e-6, 1, 0, 1e-300, 1, 0, 0)",
    "dividends": "american_implied_vol('P', price=1e19, spot=1e20, strike=1e20, expiry=many, "
    "rate=0.05, cash_dividends=[(k / 1000, 1e15) for k in range(1000)])",
    "fixings": "arithmetic_asian('C', spot=1, strike=many, expiry=2, vol=1, rate=0, "
    "fixing_times=many)",
    "ladder": "arithmetic_asian('C', spot=1, strike=1, expiry=2, vol=1, rate=0, fixing_times=many, "
    "spot_shifts=many[:1000])",
    "observations": "touch('no-touch', spot=1, upper=many, expiry=5, vol=0.05, rate=0.2, "
    "observations=10**4)",
}


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("call", LONG_CALLS)
def test_a_long_call_stops_and_the_next_is_whole(call, threads):
    code = f"""
        import signal, threading
        import numpy as np
        from pynag_s30 import *

        set_num_threads({threads})
        many, one = np.linspace(1, 2, 10**4), np.ones(5000)
        threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
        try:
            {LONG_CALLS[call]}
        except KeyboardInterrupt:
            prices = s30jaf("C", many, 1, many[:100], 0.2, 0, 1, 0.5)
            print(prices[-1, -1] == s30jaf("C", 2, 1, many[99], 0.2, 0, 1, 0.5).item())
    """
    assert run_python(code, timeout=30).stdout.split() == ["True"]


@pytest.mark.parametrize("hard_tile", [0, 1])
def test_a_worker_stops_though_the_calling_thread_has_run_out_of_tiles(hard_tile):
    """Each thread takes one of the first two tiles, so in one case the hard one is the worker's."""
    code = f"""
        import signal, threading
        import numpy as np
        from pynag_s30 import HestonGreeks, s30nbf, set_num_threads

        def price(strikes, **out):
            return s30nbf("P", strikes, 1, 1, 1, 1e-6, 1, 0, 1e-300, 1, 0, 0, **out)

        set_num_threads(2)
        tiles = np.full((27, 192), 0.5)  # just enough work to wake a team
        tiles[:2, :2] = tiles[{hard_tile}] = 1  # divergent, and 600 times as slow
        out = HestonGreeks(*np.full((11, tiles.size, 1), np.nan))
        threading.Timer(1.2, signal.raise_signal, [signal.SIGINT]).start()
        try:
            price(tiles.ravel(), out=out)
        except KeyboardInterrupt:
            print(*np.isfinite(out.p.reshape(tiles.shape)[{hard_tile}, [0, -1]]))
    """
    first_is_priced, last_is_priced = run_python(code).stdout.split()
    assert (first_is_priced, last_is_priced) == ("True", "False")


def test_a_handler_that_does_not_raise_may_price_and_leaves_the_call_whole():
    code = f"""
        import signal, threading
        import numpy as np
        from pynag_s30 import heston

        def price(expiry):
            return heston("C", spot=1, strike=1, expiry=expiry, rate=0, {HESTON})["price"]

        expiry, inner = np.linspace(1, 2, 200_000), []
        signal.signal(signal.SIGINT, lambda *_: inner.append(price(expiry[-1000:])))
        threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        print(np.array_equal(price(expiry)[-1000:], inner[0]))
    """
    assert run_python(code).stdout.split() == ["True"]


# The most dividends, in pairs so close together that each needs the finest grids.
LONG_SCALAR = (
    "american('P', spot=100, strike=100, expiry=30, vol=0.3, rate=0.3, "
    "cash_dividends=[((1 + k // 2) / 17 * (1 + k % 2 / 1e6), 0.01) for k in range(1000)])"
)


def test_a_call_on_scalars_lets_other_threads_run_and_stops():
    code = f"""
        import signal, threading
        from pynag_s30 import american

        timer = threading.Timer(0.02, signal.raise_signal, [signal.SIGINT])
        try:
            timer.start()
            found = {LONG_SCALAR}
            print("finished")
        except KeyboardInterrupt:
            print("interrupted")
    """
    assert run_python(code).stdout.split() == ["interrupted"]


def test_an_interrupt_that_a_handler_catches_leaves_the_outer_call_whole():
    code = f"""
        import signal, threading
        import numpy as np
        from pynag_s30 import american, heston

        def price(expiry):
            return heston("C", spot=1, strike=1, expiry=expiry, rate=0, {HESTON})["price"]

        def handler(*_):
            try:
                threading.Timer(0.02, signal.raise_signal, [signal.SIGINT]).start()
                while True:
                    {LONG_SCALAR}
            except KeyboardInterrupt:
                print("caught")

        expiry = np.linspace(1, 2, 200_000)
        signal.signal(signal.SIGTERM, handler)
        threading.Timer(0.05, signal.raise_signal, [signal.SIGTERM]).start()
        print(np.array_equal(price(expiry)[-1000:], price(expiry[-1000:])))
    """
    assert run_python(code).stdout.split() == ["caught", "True"]


@pytest.mark.parametrize("start", ["import", pytest.param("fork", marks=linux_only)])
def test_the_main_thread_is_known_whichever_thread_imports_or_forks(start):
    code = f"""
        import os, signal, threading
        import numpy as np

        def interrupt():
            from pynag_s30 import heston

            many = np.linspace(1, 2, 10**4)
            threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
            try:
                {LONG_CALLS["book"]}
            except KeyboardInterrupt:
                print("interrupted", flush=True)

        def on_another_thread():
            import pynag_s30

            if {start == "fork"} and os.fork() == 0:
                signal.alarm(25)
                interrupt()
                os._exit(0)

        thread = threading.Thread(target=on_another_thread)
        thread.start()
        thread.join()
        os.wait() if {start == "fork"} else interrupt()
    """
    assert run_python(code, timeout=30).stdout.split() == ["interrupted"]


@linux_only
@pytest.mark.compiler
@pytest.mark.parametrize(
    "call",
    [LONG_CALLS["book"], "s30nbf('P', np.ones(30), 1, 1, 1, 1e-6, 1, 0, 1e-300, 1, 0, 0)"],
    ids=["still running", "ends with a warning"],
)
def test_a_daemon_thread_may_be_in_a_call_when_python_exits(call, tmp_path):
    """An exit handler that sleeps keeps the process alive once the interpreter has gone."""
    (tmp_path / "linger.c").write_text(
        "#include <unistd.h>\n__attribute__((destructor)) static void linger(void) { sleep(2); }"
    )
    run(["gcc", "-shared", "-fPIC", "linger.c", "-o", "linger.so"], cwd=tmp_path)
    code = f"""
        import ctypes, threading, time
        import numpy as np
        from pynag_s30 import heston, s30nbf

        ctypes.CDLL("{tmp_path}/linger.so")
        many = np.linspace(1, 2, 10**4)
        threading.Thread(target=lambda: {call}, daemon=True).start()
        time.sleep(0.02)
    """
    assert run_python(code, check=False).returncode == 0
