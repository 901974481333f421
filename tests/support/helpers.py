"""What many tests share."""

import os
import shutil
import subprocess
import sys
import textwrap
from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest
from cases import BAD, BAD_ONLY_IN, CONFLICTS, GOOD, GOOD_ONLY_IN, IFAILS

import pynag_s30
from pynag_s30._catalogue.index import ROUTINES as DESCRIPTIONS

ROOT = Path(__file__).parents[2]
PRINT_ISA = "import pynag_s30; print(pynag_s30.show_config('dicts')['isa'])"
WINE_FAILED_TO_START = 1359  # which happens now and then, before any of the program has run
OUTPUTS = pynag_s30.Greeks._fields
WITH_GREEKS = ("s30abf", "s30cbf", "s30cdf")
PRICE_ONLY = ("s30aaf", "s30caf", "s30ccf")
EUROPEAN = WITH_GREEKS + PRICE_ONLY
ROUTINES = [name for name, each in DESCRIPTIONS.items() if not each.as_book]

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses what only Linux has")


def arguments(routine, **changes):
    """Good arguments by their Python names. A change that the routine lacks is ignored."""
    given = GOOD | GOOD_ONLY_IN.get(routine, {}) | changes
    return {each.python_name: given[each.python_name] for each in DESCRIPTIONS[routine].inputs}


def vectors(routine, size):
    inputs = DESCRIPTIONS[routine].inputs
    return [each.python_name for each in inputs if getattr(each, "length", "") == size]


def resized(routine, m, n):
    """Changes that give the grid this shape, with a strike and an expiry on the wide path."""
    good = arguments(routine)
    changes = {
        name: np.linspace(good[name][0], good[name][-1], length)
        for size, length in (("m", m), ("n", n))
        for name in vectors(routine, size)
    }
    for name, wild in (("x", 1e-40), ("t", 1e-20)):
        if name in changes:
            changes[name][changes[name].size // 2] = wild
    return changes


def bad_inputs(routine):
    """(argument, changes, IFAIL) for each way to break this routine's constraints."""
    bad, cases = BAD | BAD_ONLY_IN.get(routine, {}), []
    for name, ifail in IFAILS[routine].items():
        if emptied := vectors(routine, name):
            cases.append((emptied[0], dict.fromkeys(emptied, ()), ifail))
        elif name != "ldp":
            cases += [(name, {name: value}, ifail) for value in bad[name]]
    return cases + CONFLICTS.get(routine, [])


def grid(routine, out=None, **changes):
    return getattr(pynag_s30, routine)(**arguments(routine, **changes), out=out)


def stacked(routine, **changes):
    """The outputs as one (count, m, n) array."""
    result = grid(routine, **changes)
    return np.array(result) if isinstance(result, tuple) else result.reshape(1, len(result), -1)


def assert_same_bits(got, expected):
    got, expected = (np.ascontiguousarray(each, np.float64) for each in (got, expected))
    assert got.shape == expected.shape
    got, expected = got.view(np.int64), expected.view(np.int64)
    if not np.array_equal(got, expected):  # much quicker than the assertion, which says more
        np.testing.assert_array_equal(got, expected)


def assert_bits_depend_on_the_row_alone(book, columns, **shared):
    """And on neither its neighbours, the threads nor the outputs that are wanted."""
    whole = book(**columns, **shared)
    right = np.array(list(whole.values()), float)
    rows = zip(*columns.values(), strict=True)
    alone = [list(book(**dict(zip(columns, row, strict=True)), **shared).values()) for row in rows]
    assert_same_bits(np.transpose(alone), right)
    if "price" in whole:
        assert_same_bits(book(**columns, **shared, outputs="price")["price"], whole["price"])
    repeated = {name: np.tile(column[::-1], 3) for name, column in columns.items()}
    for threads in (1, 3):
        pynag_s30.set_num_threads(threads)
        assert_same_bits(list(book(**repeated, **shared).values()), np.tile(right[:, ::-1], 3))


def run(command, *, check=True, env=None, timeout=900, **options):
    environment = {k: v for k, v in os.environ.items() if k != "LD_LIBRARY_PATH"} | (env or {})
    start = partial(
        subprocess.run,
        list(map(str, command)),
        capture_output=True,
        text=True,
        env=environment,
        timeout=timeout,
        **options,
    )
    try:
        done = start()
    except OSError as error:
        if getattr(error, "winerror", None) != WINE_FAILED_TO_START:
            raise
        done = start()
    assert not check or done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done


def exported(shared_library):
    return set(run(["nm", "-D", "--defined-only", "-j", shared_library]).stdout.split())


def run_python(code, python=(sys.executable,), **options):
    """Run `code` in a new interpreter, away from the checkout."""
    options = {"cwd": "/", "timeout": 120} | options
    return run([*python, "-c", textwrap.dedent(code)], **options)


def run_pytest(*arguments, python=(sys.executable,), **options):
    """Runs these tests again in another process, such as one on another build of the package."""
    # `python -m pytest` would put the checkout on the path, where its source hides the package.
    start = "import sys; sys.path.remove(''); import pytest; sys.exit(pytest.main())"
    command = [*python, "-c", start, "-q", "-p", "no:cacheprovider", *arguments]
    assert " passed" in run(command, cwd=ROOT, input="", timeout=3600, **options).stdout


def marked(marks):
    """pytest's arguments for those that need nothing but the Python package."""
    return "-m", f"({marks}) and not (compiler or matrix or dist or release)"


@cache
def instruction_sets():
    """Those that this CPU can run, with the best last."""
    names = ["generic", "avx2", "avx512"]
    best = run_python(PRINT_ISA, env={"PYNAG_S30_ISA": ""}).stdout.strip()
    return names[: names.index(best) + 1]


def need(program):
    if shutil.which(program) is None:
        reason = f"{program} is not installed; `tools/dev extras` installs it"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    return program
