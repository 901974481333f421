"""What a call takes beyond its outputs, and what happens when they cannot fit."""

import numpy as np
import pytest
from helpers import assert_same_bits, grid, linux_only, run_python


@pytest.mark.parametrize(
    ("size", "cap"), [(65_536, 2**32), (8_000, 2**32), (2_000_000, -1)], ids=str
)
@linux_only
def test_a_grid_too_large_is_a_memory_error(size, cap):
    done = run_python(f"""
        import resource, numpy as np, pynag_s30
        resource.setrlimit(resource.RLIMIT_AS, ({cap}, resource.getrlimit(resource.RLIMIT_AS)[1]))
        try:
            pynag_s30.s30abf("C", np.ones({size}), 1, np.ones({size}), 0.2, 0, 0)
        except MemoryError as error:
            print(error)
        print(pynag_s30.s30aaf("C", 1, 3, 1e-9, 0.2, 0, 0).item())
    """)
    assert f"shape ({size}, {size}) need" in done.stdout
    assert done.stdout.endswith("\n2.0\n")


@pytest.mark.parametrize(
    "call",
    [
        "s30abf('C', x[:1500], 1, x[:1500], 0.2, 0, 0)",
        "s30abf('C', x, 1, 1, 0.2, 0, 0)",
        "[s30aaf('C', 1, 1, x, 0.2, 0, 0)]",
        "vanilla('C', spot=1, strike=x, expiry=1, vol=0.2, rate=0, outputs=['vega']).values()",
        "vanilla('C', spot=1, strike=x[:3000, None], expiry=x[:3000], vol=0.2, rate=0,"
        " outputs=['vega']).values()",
        "implied_vol('C', price=0.1, spot=1, strike=x, expiry=1, rate=0).values()",
    ],
)
@linux_only
def test_peak_memory_is_within_a_tenth_of_the_outputs(call):
    done = run_python(f"""
        import re, numpy as np, numpy.ma  # or the call would import it
        from pynag_s30 import *
        def kilobytes(field):
            return int(re.search(field + r":\\s+(\\d+)", open("/proc/self/status").read())[1])
        x = np.linspace(1, 2, 6_000_000)
        before = kilobytes("VmRSS")
        outputs = {call}
        print((kilobytes("VmHWM") - before) * 1024 / sum(each.nbytes for each in outputs))
    """)
    assert 0.9 < float(done.stdout) < 1.1


def test_a_grid_beyond_any_machine_is_a_memory_error():
    with pytest.raises(MemoryError, match=r"shape \(4000000, 4000000\) need"):
        grid("s30abf", x=np.ones(4_000_000), t=np.ones(4_000_000))


X = np.linspace(50, 150, 5000)


def test_freed_results_are_recycled():
    addresses = {each.ctypes.data for each in grid("s30abf", x=X)}
    assert {each.ctypes.data for each in grid("s30abf", x=X)} == addresses


@pytest.mark.parametrize("keep", [lambda a: a, lambda a: a[::2].T, memoryview, np.from_dlpack])
def test_memory_that_can_be_reached_is_never_reused(keep):
    kept = keep(grid("s30abf", x=X).vega)
    before = np.array(kept)
    for _ in range(3):
        grid("s30abf", x=X, s=50.0)
    assert_same_bits(kept, before)


def test_a_recycled_array_is_an_ordinary_one():
    price = grid("s30aaf", x=X, t=1.0)
    before = price.copy()
    price.resize((9000, 1), refcheck=False)
    assert price.flags.owndata
    assert_same_bits(price, np.concatenate([before, np.zeros((4000, 1))]))


@linux_only
def test_what_is_kept_is_bounded_and_one_output_holds_no_others():
    done = run_python("""
        import numpy as np, pynag_s30
        def mebibytes():
            return int(open("/proc/self/statm").read().split()[1]) / 256
        before = mebibytes()
        for m in range(1000, 4001, 500):
            price = pynag_s30.s30abf("C", np.ones(m), 1, np.ones(1200), 0.2, 0, 0).p
        print(mebibytes() - before - price.nbytes / 2**20)
    """)
    assert float(done.stdout) < 160 + 20
