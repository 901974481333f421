"""The descriptions agree with what is written by hand."""

import inspect
import re
from dataclasses import replace

import pytest
from cases import IFAILS, STEMS
from generate.contracts import check_model
from helpers import DESCRIPTIONS, ROOT, ROUTINES

import pynag_s30
from pynag_s30._catalogue import models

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
    own, passed = (
        re.findall(r"\w+", re.search(rf"{start}\(([^)]*)\)", FORTRAN)[1])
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


def reordered(names, first, second):
    swap = {first: second, second: first}
    return tuple(swap.get(name, name) for name in names)


@pytest.mark.parametrize(
    ("model", "first", "second"),
    [
        (models.BARRIER, "rate", "dividend"),
        (models.FLOATING_LOOKBACK, "spot", "extreme"),
        (models.CASH_OR_NOTHING, "on_forward", "payout"),
        (models.ASSET_OR_NOTHING, "vega", "theta"),
        (models.FLOATING_LOOKBACK, "rho", "crho"),
        (models.MERTON, "delta", "gamma"),
        (models.AMERICAN, "rho", "crho"),
    ],
    ids=lambda each: getattr(each, "name", each),
)
def test_a_description_that_would_misprice_stops_the_build(model, first, second):
    check_model(model)
    inputs = {name: model.inputs[name] for name in reordered(model.inputs, first, second)}
    spoilt = replace(model, inputs=inputs, outputs=reordered(model.outputs, first, second))
    with pytest.raises(ValueError, match=f"{model.name} .* the vanilla's"):
        check_model(spoilt)


def test_a_solver_that_starts_from_implied_vol_must_share_its_columns():
    model = models.AMERICAN_IMPLIED_VOL
    inputs = {name: model.inputs[name] for name in reordered(model.inputs, "rate", "price")}
    with pytest.raises(ValueError, match="implied_vol's columns"):
        check_model(replace(model, inputs=inputs))


def test_a_model_too_large_for_a_request_stops_the_build():
    names = tuple(f"extra_{k}" for k in range(17))
    for changes in ({"inputs": dict.fromkeys(names)}, {"outputs": names + names[:8]}):
        with pytest.raises(ValueError, match="a request holds"):
            check_model(replace(models.HESTON, **changes))
