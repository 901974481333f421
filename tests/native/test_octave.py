"""The MATLAB-style calls, in Octave."""

import numpy as np
import pytest
from cases import STEMS
from helpers import ROUTINES, arguments, assert_same_bits, bad_inputs, stacked


def call(routine, name=None, options="", **changes):
    """Text values go in as they are."""
    given = quoted(arguments(routine)) | {"calput": "'put'"} | changes
    texts = (v if isinstance(v, str) else repr(np.array(v).tolist()) for v in given.values())
    return f"{name or routine[:-1]}({', '.join(texts)}{options})"


def quoted(values):
    return {name: repr(v) if isinstance(v, str) else v for name, v in values.items()}


def errors_of(octave, calls):
    catch = "catch e; printf('%s|%s\\n', e.identifier, strrep(e.message, \"\\n\", '')); end"
    lines = octave("\n".join(f"try; {each}; disp('|'); {catch}" for each in calls)).splitlines()
    return [line.split("|") for line in lines]


@pytest.mark.parametrize("routine", ROUTINES)
@pytest.mark.parametrize("long_name", [False, True])
def test_outputs_are_in_order(octave, routine, long_name):
    expected = stacked(routine)
    count, name = len(expected), f"nag_specfun_{STEMS[routine]}" if long_name else None
    numbers = octave(f"""
        [o{{1:{count}}}, ifail] = {call(routine, name)};
        printf('%.17g ', double(ifail), size(o{{end}}), o{{:}})
    """).split()
    assert numbers[:3] == ["0", "3", str(expected.shape[2])]
    assert_same_bits(np.array(numbers[3:], float), expected.transpose(0, 2, 1).ravel())


def test_sizes_columns_and_other_classes(octave):
    text = call(
        "s30cbf", options=", 'n', int64(1), 'm', 2", x="single([80; 95; 120])", s="int32(100)"
    )
    numbers = octave(f"p = {text}; printf('%.17g ', size(p), p)").split()
    assert list(map(float, numbers)) == [2, 1, *stacked("s30cbf")[0, :2, 0]]


@pytest.mark.parametrize("routine", ROUTINES)
def test_each_ifail_is_an_error_that_can_be_caught(octave, routine):
    cases = bad_inputs(routine)
    calls = [call(routine, **quoted(changes)) for _, changes, _ in cases]
    identifiers = [identifier for identifier, _ in errors_of(octave, calls)]
    assert identifiers == [f"NAG:{routine[:-1]}:ifail{ifail}" for *_, ifail in cases]


def test_misuse(octave):
    cases = {
        call("s30abf", x=[1, -2]): ("ifail4", "x(2) = -2."),
        call("s30abf", x="ones(2)"): ("ifail4", "x must not be a matrix"),
        call("s30abf", x="'12'"): ("ifail4", "x must be real"),
        call("s30abf", t="sparse([1 2])"): ("ifail6", "t must be real"),
        call("s30abf", s="1i"): ("ifail5", "s must be real"),
        call("s30abf", sigma=[1, 2]): ("ifail7", "sigma must be a scalar"),
        call("s30abf", calput="''"): ("ifail1", "calput must be"),
        call("s30abf", calput="{}"): ("ifail1", "calput must be"),
        call("s30abf", options=", 'm', 4"): ("ifail2", "at most the length"),
        call("s30abf", options=", 'n', -1"): ("ifail3", "n = -1"),
        call("s30abf", options=", 'n', NaN"): ("ifail3", "whole number"),
        call("s30abf", options=", 'ldp', 4"): ("usage", "'m' and 'n'"),
        "s30ab('c')": ("usage", "takes calput"),
        f"[o{{1:15}}] = {call('s30abf')}": ("usage", "at most 14"),
    }
    for (reason, words), found in zip(cases.values(), errors_of(octave, cases), strict=True):
        assert found[0] == f"NAG:s30ab:{reason}"
        assert words in found[1]


@pytest.mark.parametrize("kind", ["DI", "DO", "UI", "UO"])
def test_a_barrier_s_type_as_a_word(octave, kind):
    word = f"{'down' if kind[0] == 'D' else 'UP'}-and-{'in' if kind[1] == 'I' else 'Out'}"
    level = 85.0 if kind[0] == "D" else 115.0
    for spelling in (word, kind.lower()):
        prices = octave(f"printf('%.17g ', {call('s30faf', btype=repr(spelling), h=level)})")
        expected = stacked("s30faf", btype=kind, h=level)[0].T.ravel()
        assert_same_bits(np.array(prices.split(), float), expected)


def test_text_that_could_be_misread(octave):
    cases = {call("s30faf", btype=repr(word)): 2 for word in ("down", "down-in", "DOX", "D")}
    cases[call("s30faf", btype="['D'; 'O']")] = 2
    cases |= {call("s30faf", calput=text): 1 for text in ("['C'; 'P']", "cat(3, 'C', 'P')")}
    identifiers = [identifier for identifier, _ in errors_of(octave, cases)]
    assert identifiers == [f"NAG:s30fa:ifail{ifail}" for ifail in cases.values()]


def test_double_quoted_strings(octave, tmp_path):
    """Octave has no string class, so a class of that name stands in for MATLAB's."""
    (tmp_path / "@string").mkdir()
    (tmp_path / "@string/string.m").write_text(
        "function s = string(text); s = class(struct('text', text), 'string'); end"
    )
    (tmp_path / "@string/char.m").write_text("function text = char(s); text = s.text; end")
    text = call("s30aaf", calput="string('put')", options=", string('m'), 1, 'n', 1")
    price = octave(f"addpath('{tmp_path}'); printf('%.17g', {text})")
    assert float(price) == stacked("s30aaf")[0, 0, 0]


def test_calls_leak_no_text(octave):
    text = call("s30aaf", calput="repmat('p', 1, 1e5)")
    grown = octave(f"""
        before = memory().ram_used_octave;
        for i = 1:500; {text}; end
        disp(memory().ram_used_octave - before)
    """)
    assert float(grown) < 1e7


def test_the_support_routines(octave):
    numbers = octave("""
        [phi, ifail] = s15ab(1);
        printf('%.17g ', x02aj(), x02am(), phi, nag_specfun_cdf_normal(0), s15ad(1), ...
               nag_specfun_erfc_real(0), ifail)
    """).split()
    expected = [
        2.0**-53,
        2.225073858507202e-308,
        0.8413447460685429,
        0.5,
        0.15729920705028513,
        1,
        0,
    ]
    assert list(map(float, numbers)) == expected
    assert errors_of(octave, ["s15ab([1 2])"])[0][1].endswith("s15ab: x must be a scalar")


@pytest.mark.parametrize("routine", ROUTINES)
def test_warnings_in_place_of_errors(octave, routine):
    cases, count = bad_inputs(routine), len(stacked(routine))
    show = "printf('%d %d ', ifail, all(isnan(o{end}(:))));"
    calls = [f"[o{{1:{count}}}, ifail] = {call(routine, **quoted(c))}; {show}" for _, c, _ in cases]
    found = octave("\n".join(["nag_issue_warnings(true);", *calls])).split()
    assert found == [word for *_, ifail in cases for word in (str(ifail), "1")]


def test_the_toolbox_s_identifiers(octave):
    bad = call("s30abf", sigma=-1)
    calls = [f"nag_s30_toolbox_identifiers({state}); {bad}" for state in ("true", "false")]
    assert [found[0] for found in errors_of(octave, calls)] == ["NAG:error_p7", "NAG:s30ab:ifail7"]


def test_the_toolbox_s_warnings(octave):
    found = octave(f"""
        nag_s30_toolbox_identifiers(true); nag_issue_warnings(true);
        [p, ifail] = {call("s30aaf", sigma=-1)}; [~, id] = lastwarn(); printf('%s %d', id, ifail)
    """)
    assert found == "NAG:warning 7"


def test_a_threaded_call_then_clear(octave):
    text = call("s30aaf", x="1:1000", t="(1:1000)/500")
    assert octave(f"p = {text}; clear all; p = {text}; clear all; pause(0.2); disp(1)") == "1\n"


def test_a_grid_too_large_is_an_error(octave):
    [(_, message)] = errors_of(octave, [call("s30aaf", x="ones(1, 3e6)", t="ones(1, 3e6)")])
    assert "memory" in message
