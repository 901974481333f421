"""The descriptions agree with what is written by hand."""

import inspect
import re
import typing
from dataclasses import replace

import pytest
from cases import IFAILS, STEMS
from generate.limits import check_size
from helpers import DESCRIPTIONS, ROOT, ROUTINES

import pynag_s30
from pynag_s30._catalogue import shared_columns
from pynag_s30._catalogue.index import BOOKS, MODELS
from pynag_s30._catalogue.schema import Input, Relation, Role, choice_of

MODEL = {each.name: each for each in MODELS}
FORTRAN = "".join(path.read_text() for path in ROOT.glob("fortran/conventions/nag/routines/*.f90"))


def test_every_routine_has_its_cases():
    assert {name: each.stem for name, each in DESCRIPTIONS.items()} == STEMS
    assert set(ROUTINES) == set(IFAILS)


@pytest.mark.parametrize("routine", DESCRIPTIONS)
def test_the_python_function(routine):
    function = getattr(pynag_s30, routine)
    assert getattr(pynag_s30, STEMS[routine]) is function
    assert {routine, STEMS[routine]} <= set(pynag_s30.__all__)
    named = [name for name in inspect.signature(function).parameters if name != "out"]
    assert named == [each.python_name for each in DESCRIPTIONS[routine].inputs]
    assert type(getattr(pynag_s30._core, routine)).__name__ == "fortran"


@pytest.mark.parametrize("routine", DESCRIPTIONS)
def test_the_fortran_subroutine(routine):
    source = FORTRAN.replace("letters_of(type)", "type")
    own, passed = (
        re.findall(r"\w+", re.search(rf"{start}\(([^)]*)\)", source)[1])
        for start in (f"subroutine {routine}", f"{routine}_with_ifail")
    )
    described = [each.name for each in DESCRIPTIONS[routine].arguments]
    assert own == [*described, "ifail"]
    assert passed[: len(described)] == described


@pytest.mark.parametrize("routine", DESCRIPTIONS)
def test_each_fortran_argument_is_explained(routine):
    body = re.search(rf"^subroutine {routine}\(.*?^end subroutine", FORTRAN, re.M | re.S)[0]
    explained = re.findall(r":: (\w+)[^!\n]*!! \S", body)
    assert set(explained) == {each.name for each in DESCRIPTIONS[routine].arguments} | {"ifail"}


@pytest.mark.parametrize("routine", DESCRIPTIONS)
def test_a_routine_and_its_kernel_name_each_other(routine):
    kernel = ROOT / re.search(rf"are in (\S+)\.\nsubroutine {routine}", FORTRAN)[1]
    assert kernel.stem == f"s30_{DESCRIPTIONS[routine].model.name}"
    assert routine.upper() in kernel.read_text().partition("\nmodule")[0]


def reordered(names, first, second):
    swap = {first: second, second: first}
    return tuple(swap.get(name, name) for name in names)


@pytest.mark.parametrize(
    ("model", "first", "second"),
    [
        ("barrier", "rate", "dividend"),
        ("floating_lookback", "spot", "extreme"),
        ("cash_or_nothing", "vol", "payout"),
        ("heston", "dividend", "variance"),
        ("american_implied_vol", "rate", "price"),
        ("asset_or_nothing", "vega", "theta"),
        ("floating_lookback", "rho", "crho"),
        ("merton", "delta", "gamma"),
        ("american", "rho", "crho"),
    ],
)
def test_a_description_that_would_misprice_stops_the_build(model, first, second):
    model = MODEL[model]
    columns = tuple(model.inputs[name] for name in reordered(model.inputs, first, second))
    with pytest.raises(ValueError, match=f"{model.name} has .* out of place"):
        replace(model, columns=columns, outputs=reordered(model.outputs, first, second))


@pytest.mark.parametrize("part", ["rule", "tame", "help"])
def test_an_input_that_would_go_unchecked_stops_the_build(part):
    with pytest.raises(ValueError, match="vol needs a rule, a tame range and its help"):
        replace(MODEL["vanilla"].inputs["vol"], **{part: None})


def test_a_rule_that_would_never_be_tested_stops_the_build():
    with pytest.raises(ValueError, match="a rule for on_forward, which no row gives"):
        replace(MODEL["vanilla"], relations=(Relation("on_forward", "on_forward > 1", "0 or 1"),))


def test_a_choice_of_more_words_than_the_engines_can_read_stops_the_build():
    assert choice_of(*map(str, range(126))).unknown == 127
    with pytest.raises(ValueError, match="do not fit in 8 bits"):
        choice_of(*map(str, range(127)))


@pytest.mark.parametrize("name", BOOKS)
def test_python_s_signature_is_that_of_the_other_languages(name):
    book, parameters = BOOKS[name], inspect.signature(getattr(pynag_s30, name)).parameters
    settings = {"today"} if book.has_status else {"today", "outputs", "invalid"}
    assert set(parameters) - {"surface"} == {*book.arguments, *settings}
    assert {key for key, each in parameters.items() if each.default is each.empty} == {
        *book.required
    }
    for key, each in book.arguments.items():
        declared = getattr(each.rule, "codes", {}).get(
            parameters[key].default, parameters[key].default
        )
        assert each.default is None or declared in (each.default, None)


def test_the_models_that_have_books_are_those_in_one():
    in_books = {model for book in BOOKS.values() for model in book.models}
    assert in_books == {model for model in MODELS if model.has_book}


@pytest.mark.parametrize("name", [name for name in pynag_s30.__all__ if name[0].islower()])
def test_a_signature_is_readable_and_typed(name):
    function = getattr(pynag_s30, name)
    assert not re.search(r"numpy\._|_Supports", str(inspect.signature(function)))
    assert set(typing.get_type_hints(function)) == {
        *inspect.signature(function).parameters,
        "return",
    }


@pytest.mark.parametrize("book", BOOKS)
def test_a_book_s_help_defines_only_its_own_greeks(book):
    defined = re.findall(r"(\w+) -?∂", getattr(pynag_s30, book).__doc__)
    outputs = BOOKS[book].model.book_outputs
    assert defined == [name for name in outputs if name in shared_columns.GREEKS]


def test_the_forward_of_s30ncf_is_described_as_one_thing():
    assert "fwd : float\n    The forward price, above 0.\n" in pynag_s30.s30ncf.__doc__


def test_a_model_too_large_for_a_request_stops_the_build():
    names = tuple(f"extra_{k}" for k in range(17))
    for changes in (
        {"columns": MODEL["heston"].columns + tuple(Input(name, role=Role.FLAG) for name in names)},
        {"outputs": names + names[:8]},
    ):
        with pytest.raises(ValueError, match="a request holds"):
            check_size(replace(MODEL["heston"], **changes))
