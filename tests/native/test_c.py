"""C and C++ callers."""

import numpy as np
import pytest
from callers import UNTOUCHED, assert_matches_python, replies
from callers import c_request as request
from cases import IFAILS
from helpers import ROUTINES, bad_inputs, linux_only, need, resized

CODES = {"NE_BAD_PARAM": 70, "NE_INT": 1001, "NE_REAL": 1002, "NE_REAL_ARRAY": 1003}


def code_name(argument, changes):
    value = changes[argument]
    if isinstance(value, str):
        return "NE_BAD_PARAM"
    return "NE_INT" if not np.size(value) else "NE_REAL_ARRAY" if np.ndim(value) else "NE_REAL"


@pytest.mark.parametrize("routine", ROUTINES)
@pytest.mark.parametrize("order", ["Nag_RowMajor", "Nag_ColMajor"])
@pytest.mark.parametrize(("m", "n"), [(3, 2), (40, 3), (21, 1043)])
@pytest.mark.slow_under_emulation
def test_both_orders(library, routine, order, m, n):
    grid = resized(routine, m, n)
    done = library.call_c(request(routine, "default", order, **grid))
    [(_, numbers)] = replies(done.stdout)
    shape, storage = (m, n if "n" in IFAILS[routine] else 1), "FC"[order == "Nag_RowMajor"]
    outputs = [each.reshape(shape, order=storage) for each in numbers[2:].reshape(-1, m * shape[1])]
    assert_matches_python(np.array(outputs), routine, **grid)


def test_long_rows_that_start_at_different_places_in_a_cache_line(library):
    grid = resized("s30abf", 20, 602)
    [(_, numbers)] = replies(
        library.call_c(request("s30abf", "default", "Nag_RowMajor", **grid)).stdout
    )
    assert_matches_python(numbers[2:].reshape(13, 20, 602), "s30abf", **grid)


@pytest.mark.parametrize("routine", ROUTINES)
@pytest.mark.parametrize("mode", ["silent", "print"])
def test_each_error(library, routine, mode):
    cases = bad_inputs(routine)
    requests = "".join(request(routine, mode, **changes) for _, changes, _ in cases)
    done = library.call_c(requests)
    printed = []
    for (name, changes, ifail), (message, numbers) in zip(cases, replies(done.stdout), strict=True):
        assert message[0] == code_name(name, changes) + ":"
        assert numbers[:2].tolist() == [CODES[code_name(name, changes)], ifail]
        assert np.all(numbers[2:] == UNTOUCHED)
        printed += [f"{routine[:-1]}c: {message[0]}", *message[1:]]
    assert done.stderr.splitlines() == (printed if mode == "print" else [])


@pytest.mark.parametrize("routine", ROUTINES)
def test_the_default_prints_and_halts(library, routine):
    for name, changes in {ifail: case for *case, ifail in bad_inputs(routine)}.values():
        text = request(routine, "default", **changes)
        done = library.call_c(text, check=False)
        assert (done.returncode, done.stdout) == (1, "")
        assert done.stderr.startswith(f"{routine[:-1]}c: {code_name(name, changes)}:\n  On entry")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"order": "Nag_Other"}, "NE_BAD_PARAM:\n  On entry, order = -1."),
        ({"mode": "null"}, "NE_BAD_PARAM:\n  On entry, p is a null pointer."),
        ({"t": [1, -2.5]}, "t[1] = -2.5.\n  Constraint: t >= 2.225073858507202e-308."),
        ({"mode": "handler", "calput": "X"}, "handler s30abc 70 NE_\n"),
        ({"mode": "handler"}, "NE_NOERROR"),
    ],
)
def test_message_text(library, changes, words):
    assert words in library.call_c(request("s30abf", **changes)).stdout


def test_the_rest_of_the_header(library):
    integer_bytes = 8 if "-fdefault-integer-8" in library.fortran_flags else 4
    done = library.run("contract.c", "-std=c99", "-pedantic")
    assert done.stdout == f"0.7834 4.140000000000 {integer_bytes}\n"


@linux_only
def test_a_barrier_s_type_with_no_hidden_length(package):
    down_and_in, down_and_out = "0 0.3418", "0 13.2473"
    right = [*[down_and_in, down_and_in, down_and_out] * 4, down_and_out]
    assert package.run("no_lengths.c").stdout.splitlines() == right


@pytest.mark.matrix
def test_the_fortran_symbols_from_cxx(package):
    done = package.run("by_reference.cpp", "-std=c++98", "-pedantic", compiler=need("g++"))
    assert done.stdout == "5.0809 5.0809 5.0809 0.3000 0.8413 0.1573 6 3 7\n"


@pytest.mark.matrix
def test_from_cxx(package):
    done = package.call_c(request("s30cbf"), "-xc++", compiler=need("g++"))
    [(_, numbers)] = replies(done.stdout)
    assert_matches_python(numbers[2:].reshape(13, 2, 3).transpose(0, 2, 1), "s30cbf")


def test_the_library_says_who_it_is(library):
    first, *lines = library.run("identity.c").stdout.splitlines()
    assert (first, len(lines), len(set(lines))) == ("first", 3, 1)
    assert lines[0].startswith(" pynag_s30 ")
