"""The books from Fortran, C and Octave. Every Fortran caller here traps floating-point errors."""

import ctypes
import re
import shutil
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from book_callers import Call, callers_of, fortran_program, in_fortran, in_octave
from book_cases import CODE, assert_prices_every_book, bad_calls, doubtful_calls, least
from callers import HARD, SOFT, UNTOUCHED
from generate.books import fortran as generated
from helpers import assert_same_bits, need, run

import pynag_s30
from pynag_s30._catalogue.index import BOOKS
from pynag_s30._catalogue.schema import Role

LANGUAGES = "Fortran", "C"


def assert_refuses(caller):
    cases = list(bad_calls())
    for (call, code, pattern), reply in zip(
        cases, caller([case[0] for case in cases]), strict=True
    ):
        assert (reply.code, reply.is_untouched) == (CODE[code], True), (call, reply)
        assert re.search(pattern, reply.message), reply.message
        assert call.book in reply.message


def assert_warns(caller):
    cases = list(doubtful_calls())
    for (call, code, pattern), reply in zip(
        cases, caller([case[0] for case in cases]), strict=True
    ):
        assert reply.code == CODE[code]
        assert re.search(pattern, reply.message), reply.message
        # The Greeks are what missed the tolerance, so two builds need not agree on them.
        prices = slice(call.lengths["price"])
        np.testing.assert_allclose(reply.outputs[prices], call.in_python()[prices], 1e-4, 1e-6)
        assert UNTOUCHED not in reply.outputs


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_book_gives_python_s_results(library, package, language):
    assert_prices_every_book(callers_of(library)[language], same_bits=library is package)


@pytest.mark.parametrize("language", LANGUAGES)
def test_refusals_and_warnings(library, language):
    assert_refuses(callers_of(library)[language])
    assert_warns(callers_of(library)[language])


def test_python_refuses_the_same_calls():
    for call, *_ in bad_calls():
        with pytest.raises((ValueError, TypeError)):
            call.in_python()


def test_every_book_from_octave(octave):
    assert_prices_every_book(partial(in_octave, octave), same_bits=True)
    assert_refuses(partial(in_octave, octave))
    assert_warns(partial(in_octave, octave))


def test_octave_s_own_forms(octave):
    market = "'spot', int32(40), 'expiry', .5, 'vol', .3, 'rate', .09"
    paid = "'cash_dividends', struct('time', {2/12, 5/12}, 'amount', {.5, .5})"
    shown = octave(f"""
        r = s30_vanilla('kind', 'call', 'strike', single([40 41; 42 43; 44 45]), {market});
        printf('%d ', size(r.vomma), numel(fieldnames(r)), round(1e4 * r.price(1)));
        r = s30_vanilla('kind', ['C'; 'P'], 'strike', 40, {market}, {paid});
        printf('%d ', size(r.price), numel(fieldnames(r)));
        r = s30_american('kind', [1, -1], 'strike', 40, {market}, {paid}, 'outputs', 'price');
        printf('%d ', numel(fieldnames(r)), round(1e4 * r.price(1)));
        printf('%d ', size(s30_vanilla('kind', 'C', 'strike', zeros(0, 3), {market}).price));
        r = s30_vanilla('kind', 'C', 'strike', [40 41; 42 43; 44 45], {market}, ...
          'spot_shifts', [0.1 0 0.2 0.3]);
        printf('%d ', size(r.price), round(1e4 * r.price(1, 1, 2)));
    """)
    assert shown == "3 2 13 42583 2 1 7 1 37654 0 3 3 2 4 42583 "


def test_misuse_in_octave(octave):
    cases = {
        "'strike'": "does not start a name-value pair",
        "'strike', 1, 'strike', 2": "strike is given twice",
        "'strike', '40'": "strike must be real numbers",
        "'strike', true": "strike must be real numbers",
        "'strike', 1i": "strike must be real numbers",
        "'strike', [1 2], 'dividend', [0; 0]": "dividend has the size [2 1], but strike has [1 2]",
        "'strike', 1, 'sigma', 1": "'sigma' is not among the inputs: kind, spot",
        "'strike', 1, 'invalid', 'no'": "invalid must be 'raise' or 'nan'",
        "'strike', 1, 'outputs', {}": "outputs must be a name",
        "'strike', 1, 'cash_dividends', [.1 1; .2 1]": "must be a struct",
        "'strike', 1, 'cash_dividends', struct('time', 1)": "both a time and an amount",
        "'strike', 1, 'cash_dividends', struct('time', [1 2], 'amount', 1)": "have one length",
        "'dividend', 0": "strike must be given",
    }
    start = "s30_vanilla('kind', 'C', 'spot', 1, 'expiry', 1, 'vol', 1, 'rate', 0"
    code = (f"try; {start}, {each}); disp('-'); catch e; disp(e.message); end" for each in cases)
    for expected, message in zip(cases.values(), octave("\n".join(code)).splitlines(), strict=True):
        assert expected in message


def test_ifail_s_three_modes(package):
    bad = least("american") | {"strike": [1.0, -2.0, 3.0]}
    source = package.folder / "modes.f90"
    source.write_text(fortran_program([Call("american", bad, mode=k) for k in (1, -1, 0, 1)]))
    done = package.run(source, check=False)
    lines = [
        line.split("   ")[0] if "result" in line else line for line in done.stdout.splitlines()
    ]
    report = [
        " ** strike(2) = -2; it must be finite and above 0.",
        " ** ABNORMAL EXIT from s30_books, american: IFAIL =     4",
    ]
    assert [line for line in lines if "result" not in line] == [*report, SOFT, *report, HARD]
    assert (done.stdout.count("result 4"), done.returncode) == (2, 1)


def test_fortran_s_own_refusals(package):
    stocks = {"cash_dividends": {"time": [0.1], "amount": [1.0]}, "underlying": 1}
    calls = [
        Call("vanilla", least("vanilla"), invalid="never"),
        Call("vanilla", least("vanilla"), lengths={"delta": 2}),
        Call("vanilla", least("vanilla") | {"spot_shifts": [0.0, 0.1]}, lengths={"delta": 2}),
        Call("vanilla", least("vanilla") | stocks),
        Call("vanilla", least("vanilla") | {"strike": [], "expiry": 1, "vol": 1, "kind": "P"}),
    ]
    found = in_fortran(package, calls)
    assert [each.code for each in found] == [1, 2, 2, 4, 0]
    assert all(each.is_untouched for each in found)
    assert found[1].message.startswith("delta has 2 element(s), but kind has 3")
    assert found[2].message.startswith("delta must have an element for each of 3 row(s) by 2")


def test_an_unusable_instruction_set(package):
    for caller in callers_of(package).values():
        calls = [Call("vanilla", least("vanilla"), invalid) for invalid in ("raise", "nan")]
        found = caller(calls, env={"PYNAG_S30_ISA": "none"})
        assert [(each.code, each.is_untouched) for each in found] == [(-99, True)] * 2


@pytest.mark.parametrize("change", [{"name": "notional"}, {"role": Role.WHOLE}, {"default": 0.5}])
def test_a_fortran_caller_that_was_compiled_for_other_arguments_cannot_link(change, monkeypatch):
    book = BOOKS["merton"]
    before = generated.symbols()
    columns = [replace(k, **change) if k.name == "jump_share" else k for k in book.model.columns]
    model = replace(book.model, columns=tuple(columns))
    monkeypatch.setitem(BOOKS, book.name, replace(book, model=model))
    assert set(generated.symbols()).isdisjoint(before)


def test_array_sections_and_a_parallel_caller(library):
    assert library.run("book_sections.f90", "-fopenmp").stdout.split() == ["T"] * 7


def test_a_wrapper_may_forward_its_own_absent_arguments(library):
    market = {"spot": 55, "strike": 58, "expiry": 0.7, "vol": 0.3, "rate": 0.1}
    right = pynag_s30.vanilla("C", **market, dividend=[0, 0.0176])["price"]
    assert library.run("book_wrapper.f90", "-O0").stdout.split() == [f"{p:.4f}" for p in right]


@pytest.mark.matrix
def test_the_header_in_c89_and_cxx(package, tmp_path):
    source = tmp_path / "both.c"
    source.write_text("#include <nag.h>\n#include <s30_books.h>\n#include <s30_books.h>\n")
    strict = "-pedantic", "-Wall", "-Werror", "-fsyntax-only", *package.compile_flags, source
    assert run(["gcc", "-std=c89", *strict]).stderr == ""
    example = shutil.copy(package.folder / source, tmp_path / "both.cpp")
    assert run([need("g++"), *strict[:-1], example]).stderr == ""


@pytest.fixture
def s30_book(package):
    """As a language with no compiler would call it. It gives the code and the message."""
    function = ctypes.CDLL(str(package.lib_dir / "libnag_s30.so")).s30_book

    def lists(arrays):
        if arrays is None:
            return b"price", None, None
        addresses = np.array([0 if a is None else a.ctypes.data for a in arrays.values()], np.intp)
        lengths = np.array([1 if a is None else a.size for a in arrays.values()], np.int64)
        return " ".join(arrays).encode(), addresses.ctypes, lengths.ctypes

    def call(inputs, outputs, book=b"vanilla", options=0, size=200):
        message = ctypes.create_string_buffer(b"?" * 200)
        code = function(
            book, *lists(inputs), *lists(outputs), options, message, ctypes.c_int64(size)
        )
        return code, message.value.decode()

    return call


def market(**changes):
    given = {"kind": -1, "spot": 55, "strike": [58, 60], "expiry": 0.7, "vol": 0.3, "rate": 0.1}
    return {name: np.array(value, float, ndmin=1) for name, value in given.items()} | changes


def test_misuse_in_c(s30_book, capfd):
    memory = np.full(4, -7.0)
    out, many = {"price": memory[:2]}, {f"a{k}": memory for k in range(40)}
    paid = {f"cash_dividends.{name}": np.full(1001, 0.1) for name in ("time", "amount")}
    cases = [
        (s30_book(market(), out, book=b"exotic"), 1, "exotic: there is no book"),
        (s30_book(market(), out, book=None), 1, "the book's name is a null pointer"),
        (s30_book(market(), out, options=-1), 1, "options = -1"),
        (s30_book(market(), None), 1, "the list of the outputs"),
        (s30_book(market(vol=None), out), 1, "vol is a null pointer"),
        (s30_book(market(), {"price": None}), 1, "price is a null pointer"),
        (s30_book(market(**{"x" * 99: memory}), out), 1, "is not among the inputs"),
        (s30_book(many, out), 1, "more inputs than any book has"),
        (s30_book(market(), {"price": memory}), 2, "price has 4 element(s), but strike has 2"),
        (s30_book(market(), out | {"delta": memory[1:3]}), 3, "the output delta overlaps price"),
        (s30_book(market(spot=memory[1:2]), out), 3, "the output price overlaps spot"),
        (s30_book(market(kind=np.array([1, 0.5])), out), 4, "kind[1] = 0.5; it must be 1 (S30_"),
        (s30_book(market(kind=np.array([0.0])), out), 4, "kind[0] = 0;"),
        (s30_book(market(**paid), out), 4, "1001 dividends for one stock; the most is 1000"),
    ]
    for (code, message), right, part in cases:
        assert (code, part in message) == (right, True), message
    assert s30_book(market(vol=None), out, size=8) == (1, "vanilla")
    assert s30_book(market(vol=None), out, size=0) == (1, "?" * 200)
    assert memory.tolist() == [-7] * 4
    assert capfd.readouterr() == ("", "")
    s30_book(market(vol=None), out, options=4)
    assert capfd.readouterr().err == "vanilla: vol is a null pointer\n"


def test_c_halts_only_if_asked(package):
    done = package.run("book_halts.c", check=False)
    assert (done.returncode, done.stdout) == (1, "1\n")
    assert done.stderr == "vanilla: kind must be given\n"


@pytest.mark.parametrize("rows", [127, 128, 129, 300_000])
def test_a_bad_last_row_of_a_long_book_writes_nothing(s30_book, rows):
    strike, out = np.linspace(40, 70, rows), {"delta": np.full(rows, -7.0)}
    assert s30_book(market(strike=strike, expiry=np.append(np.zeros(rows - 1), -1)), out) == (
        4,
        f"vanilla: expiry[{rows - 1}] = -1; it must be in years, from 0 to 1,000, and not a "
        "date's number",
    )
    assert np.all(out["delta"] == -7)
    assert s30_book(market(strike=strike), out) == (0, "")
    assert_same_bits(out["delta"], pynag_s30.vanilla(**market(strike=strike))["delta"])
