"""Every call fits a stack of 256 kB."""

from helpers import ROOT, run_python


def test_two_million_strikes_on_a_small_stack():
    code = """
        import threading, numpy as np, pynag_s30
        x = np.linspace(50, 150, 2_000_000)
        def work():
            print(np.isfinite(pynag_s30.s30abf("C", x, 100, 1, 0.2, 0, 0).vomma).sum())
            print(np.isfinite(pynag_s30.s30cdf("C", 1e-300, 100, x[:50], 0.2, 0, 0).p).sum())
            price = pynag_s30.s30aaf("C", 100, 100, x / 100, 0.2, 0, 0)
            print((pynag_s30.s30acf("C", price, 100, 100, x / 100, 0).ivalid == 0).sum())
        threading.stack_size(256 * 1024)
        threading.Thread(target=work).start()
    """
    done = run_python(code, env={"OMP_STACKSIZE": "256K"})
    assert done.stdout.split() == ["2000000", "50", "2000000"]


def test_every_routine_on_a_small_stack():
    code = """
        import threading, helpers
        def work():
            for routine in helpers.ROUTINES:
                helpers.grid(routine, **helpers.resized(routine, 300, 40))
            print("done")
        threading.stack_size(256 * 1024)
        threading.Thread(target=work).start()
    """
    env = {"OMP_STACKSIZE": "256K", "PYTHONPATH": str(ROOT / "tests/support")}
    assert run_python(code, env=env).stdout == "done\n"


def test_american_options_on_a_small_stack():
    code = """
        import threading
        from pynag_s30 import american_implied_vol

        def solve():
            market = {"spot": [55, 55e20], "strike": [100, 100e20], "expiry": 5, "rate": -0.005}
            quotes = [46.34570528794, 46.34570528794e20]
            found = american_implied_vol("P", price=quotes, dividend=-0.01, **market)
            print(*found["vol"].round(6))

        threading.stack_size(256 * 1024)
        threading.Thread(target=solve).start()
    """
    assert run_python(code).stdout.split() == ["0.2", "0.2"]


def test_cash_dividends_on_a_small_stack():
    code = """
        import threading
        from pynag_s30 import american, american_implied_forward, american_implied_vol

        def solve():
            market = {"spot": [100, 100, 1e22], "strike": [90, 90, 9e21], "expiry": [0.2, 1, 1]}
            market |= {"rate": -0.005, "dividend": -0.01, "cash_dividends": [(0.5, 1)]}
            quotes = american("P", vol=0.2, **market)["price"]
            print(*american_implied_vol("P", price=quotes, **market)["vol"].round(6))
            calls = american("C", vol=0.2, **market)["price"]
            del market["dividend"]
            print(*american_implied_forward(call=calls, put=quotes, **market)["vol"].round(4))

        threading.stack_size(256 * 1024)
        threading.Thread(target=solve).start()
    """
    assert run_python(code).stdout.split() == ["0.2"] * 6


def test_asians_and_touches_on_a_small_stack():
    code = """
        import threading, numpy as np
        from pynag_s30 import arithmetic_asian, touch

        def price():
            market = {"spot": 100, "expiry": 1, "vol": 0.05, "rate": 0.1, "outputs": "price"}
            times = np.r_[np.linspace(0.5, 0.50001, 100), np.ones(9900)]
            print(arithmetic_asian("C", strike=100, fixing_times=times, **market)["price"] > 9)
            late = {"observations": 1000, "first_observation": 0.9999}
            print(0 < touch("no-touch", upper=110, **late, **market)["price"] < 1)

        threading.stack_size(256 * 1024)
        threading.Thread(target=price).start()
    """
    assert run_python(code).stdout.split() == ["True"] * 2


def test_the_longest_ladders_on_a_small_stack():
    code = """
        import threading, numpy as np
        from pynag_s30 import american, barrier, vanilla

        def price():
            terms = {"kind": "P", "spot": 100, "strike": [100, 100], "expiry": [0.2, 1]}
            terms |= {"vol": 0.3, "rate": 0.05, "outputs": ["price", "vomma"]}
            terms["spot_shifts"] = np.linspace(-0.3, 0.3, 1000)
            for found in (
                vanilla(**terms),
                american(**terms, cash_dividends=[(0.5, 1)]),
                barrier(**terms, knock="UO", level=140, observations=12),
            ):
                print(np.all(np.diff(found["price"]) < 0))

        threading.stack_size(256 * 1024)
        threading.Thread(target=price).start()
    """
    assert run_python(code, env={"OMP_STACKSIZE": "256K"}).stdout.split() == ["True"] * 3
