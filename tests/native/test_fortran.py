"""Fortran callers. All are built to trap invalid operations, division by zero and overflow."""

import mpmath
import numpy as np
import pytest
from callers import HARD, SOFT, UNTOUCHED, abnormal_exit, assert_matches_python, replies
from callers import fortran_request as request
from cases import IFAILS, SAFE
from helpers import EUROPEAN, ROUTINES, assert_same_bits, bad_inputs, resized, stacked

import pynag_s30


def bad_requests(routine):
    short_ldp = (
        [("ldp", {"padding": -1}, IFAILS[routine]["ldp"])] if "ldp" in IFAILS[routine] else []
    )
    return bad_inputs(routine) + short_ldp


@pytest.mark.parametrize("routine", ROUTINES)
@pytest.mark.parametrize(("m", "n", "padding"), [(3, 2, 0), (3, 40, 2), (1, 20, 1), (1043, 9, 5)])
def test_outputs_are_in_order_and_padding_is_untouched(library, routine, m, n, padding):
    grid = resized(routine, m, n)
    done = library.call_fortran(request(routine, padding=padding, long_name=n == 40, **grid))
    [(messages, numbers)] = replies(done.stdout)
    shape = (n, m + padding) if "ldp" in IFAILS[routine] else (1, m)
    outputs = numbers[1:].reshape(-1, *shape).transpose(0, 2, 1)
    assert (messages, numbers[0], done.stderr) == ([], 0, "")
    assert_matches_python(outputs[:, :m], routine, **grid)
    assert np.all(outputs[:, m:] == UNTOUCHED)


def test_python_and_the_library_run_the_same_core(package):
    [(_, numbers)] = replies(package.call_fortran(request("s30abf")).stdout)
    assert_same_bits(numbers[1:].reshape(13, 2, 3).transpose(0, 2, 1), stacked("s30abf"))


@pytest.mark.parametrize("routine", ROUTINES)
@pytest.mark.parametrize("mode", [1, 7, -1, -13])
def test_soft_failures(library, routine, mode):
    cases = bad_requests(routine)
    requests = "".join(request(routine, mode, **changes) for _, changes, _ in cases)
    found = replies(library.call_fortran(requests).stdout)
    for (*_, ifail), (messages, numbers) in zip(cases, found, strict=True):
        assert numbers[0] == ifail
        assert np.all(numbers[1:] == UNTOUCHED)
        assert messages[2:] == ([abnormal_exit(routine, ifail), SOFT] if mode < 0 else [])
        assert len(messages) == (4 if mode < 0 else 0)
        assert all(len(line) <= 80 and line.endswith(".") for line in messages[:2])


@pytest.mark.parametrize("routine", ROUTINES)
def test_hard_failures(library, routine):
    for ifail, changes in {ifail: changes for _, changes, ifail in bad_requests(routine)}.items():
        done = library.call_fortran(request(routine, **changes), check=False)
        assert (done.returncode, done.stderr) == (1, "")
        assert done.stdout.splitlines()[2:] == [abnormal_exit(routine, ifail), HARD]


@pytest.mark.parametrize(
    ("changes", "offence", "constraint"),
    [
        ({"calput": "X"}, "CALPUT = 'X'", "CALPUT = 'C' or 'P'"),
        ({"calput": "\x01"}, "CALPUT = CHAR(1)", "CALPUT = 'C' or 'P'"),
        ({"x": []}, "M = 0", "M >= 1"),
        ({"t": []}, "N = 0", "N >= 1"),
        (
            {"x": [1, -2.5]},
            "X(2) = -2.5000000000000000",
            "2.225073858507202E-308 <= X <= 4.494232837155789E+307",
        ),
        ({"k": -1}, "K = -1.0000000000000000", "K >= 0.0"),
        ({"t": [1, 2, np.nan]}, "T(3) = NaN", "T >= 2.225073858507202E-308"),
        ({"sigma": 0}, "SIGMA = 0.0000000000000000", "SIGMA > 0.0"),
        ({"q": np.inf}, "Q = Inf", "Q >= 0.0"),
        ({"padding": -1}, "LDP = 2", "LDP >= M"),
    ],
)
def test_message_text(package, changes, offence, constraint):
    lines = package.call_fortran(request("s30cbf", -1, **changes)).stdout.splitlines()
    assert lines[:2] == [f" ** On entry, {offence}.", f" ** Constraint: {constraint}."]


def test_an_unusable_instruction_set(package):
    env = {"PYNAG_S30_ISA": "sse9"}
    done = package.call_fortran(request("s30aaf", -1), env=env)
    [(messages, numbers)] = replies(done.stdout)
    assert "PYNAG_S30_ISA" in messages[0]
    assert numbers[0] == -99


@pytest.mark.parametrize("routine", [name for name in ROUTINES if "x" in IFAILS[name]])
@pytest.mark.slow_under_emulation
def test_far_tails_do_not_trap(library, routine):
    tails = resized(routine, 150, 5) | {"x": np.geomspace(1e-4, 1e8, 150)}
    tails |= {"t": [1e-12, 1e-7, 1 / 8760, 1, 100]} if "t" in tails else {}
    markets = [tails | {"calput": c, "sigma": v} for c in "CP" for v in (1e-5, 0.2, 8)]
    requests = "".join(request(routine, **market) for market in markets)
    found = replies(library.call_fortran(requests).stdout)
    assert [np.isfinite(numbers).all() for _, numbers in found] == [True] * len(markets)


def test_redirected_and_silenced_messages(library):
    assert library.run("error_unit.f90").stdout == "default 6\n20 7\n-1 7\n21 7\n"
    log = (library.folder / "errors.log").read_text().splitlines()
    assert [log[0], *log[3:]] == ["before", abnormal_exit("s30aaf", 7), SOFT, "after"]


def test_long_names(library):
    done = library.run("long_names.f90", "-Wno-character-truncation")  # it passes "Put" on purpose
    prices = np.array(done.stdout.split(), float)
    np.testing.assert_allclose(prices, [stacked(name)[0, 0, 0] for name in EUROPEAN], rtol=1e-14)


def test_the_support_routines_long_names(library):
    numbers, identity = library.run("support_names.f90").stdout.splitlines()
    assert numbers == " 0.8413 0.1573 -52 -1021 6 3 1 0 0"
    bits = 64 if library.fortran_flags else 32
    assert identity == (
        f" pynag_s30 {pynag_s30.__version__}, with {bits}-bit integers. It is independent of NAG."
    )


def test_fixed_form_without_interfaces(library):
    assert library.run("legacy.f").stdout == " 20.2069 T\n"


def test_a_caller_inside_its_own_parallel_region(library):
    assert library.run("parallel.f90", "-fopenmp").stdout.splitlines() == [
        " ** On entry, NUM = 0.",
        " ** Constraint: NUM >= 1.",
        abnormal_exit("x06aaf", 1),
        SOFT,
        "ifail 1",
        "outside 1 3 0 0",
        "inside 3 1 3 1 3 1",
        *["differences 0"] * 3,
    ]


def test_machine_constants_and_special_functions(library):
    points = [-1e5, -37.0, -8.5, -1.0, 0.0, 0.3, 6.0, 26.0, 1e5]
    done = library.run("support.f90", input="\n".join(map(str, points)) + "\n")
    constants, *rows = (np.array(line.split(), float) for line in done.stdout.splitlines())
    assert constants.tolist() == [SAFE, 2.0**-53]
    with mpmath.workdps(40):
        expected = [[float(mpmath.ncdf(x)), float(mpmath.erfc(x)), 0, 0] for x in points]
    np.testing.assert_allclose(rows, expected, rtol=2.3e-16)


def test_a_barrier_s_type_may_be_a_whole_word(library):
    words = {"down-and-in": "DI", "Down-And-Out": "DO", "UP-AND-IN": "UI", "up-and-out": "UO"}
    words |= {"di": "DI", "DO": "DO"}
    unknown = ["down", "down and in", "down-and-i", "down-and-inn", "up"]
    shown = library.run("barrier_words.f90", input="\n".join([*words, *unknown, ""])).stdout
    right = [
        (
            0,
            pynag_s30.s30faf(
                "C", each, 90, 100, 80 if "D" in each else 120, 0, 1, 0.2, 0, 0
            ).item(),
        )
        for each in words.values()
    ]
    right = np.repeat([*right, *[(2, 0)] * len(unknown)], 2, axis=0)
    np.testing.assert_allclose(np.array(shown.split(), float), right.ravel(), atol=6e-5)


@pytest.mark.parametrize(("mode", "ending"), [(0, HARD), (-1, SOFT)])
def test_a_bad_quote_is_a_warning(library, mode, ending):
    done = library.run("call_quotes.f90", input=f"{mode} c 4 2", check=False)
    messages = [line for line in done.stdout.splitlines() if line.startswith(" **")]
    assert messages[0] == " ** On entry, 3 point(s) had no result."
    assert messages[2:] == [abnormal_exit("s30acf", 10), ending]


@pytest.mark.parametrize("n", [0, 4])
def test_implied_volatility(library, n):
    [(_, numbers)] = replies(library.run("call_quotes.f90", input=f"1 c {n} 2").stdout)
    sigma = pynag_s30.s30acf("C", 15, 90, 100, 1, 1 / 32).sigma[0]
    expected = [sigma, np.nan, np.nan, np.nan, 0, 1, 2, 4] if n else [UNTOUCHED] * 8
    np.testing.assert_allclose(numbers, [10 if n else 0, *expected], rtol=1e-14)


@pytest.mark.parametrize(("arguments", "ifail"), [("X 4 1", 1), ("C -1 1", 2), ("C 4 3", 9)])
@pytest.mark.parametrize(("mode", "ending"), [(0, HARD), (-1, SOFT), (1, None)])
def test_implied_volatility_errors(library, arguments, ifail, mode, ending):
    done = library.run("call_quotes.f90", input=f"{mode} {arguments}", check=False)
    messages = [line for line in done.stdout.splitlines() if line.startswith(" **")]
    assert messages[2:] == ([abnormal_exit("s30acf", ifail), ending] if ending else [])
    assert done.returncode == (mode == 0)
    results = [numbers.tolist() for _, numbers in replies(done.stdout)]
    assert results == ([[ifail, *[UNTOUCHED] * 8]] if mode else [])
