"""The descriptions agree with what is written by hand, and nothing else repeats them."""

import inspect
import re

import pytest
from cases import IFAILS, STEMS
from helpers import DESCRIPTIONS, ROOT, ROUTINES

import pynag_s30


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
    source = (ROOT / "fortran/conventions/nag/pricing_routines.f90").read_text()
    own, passed = (
        re.findall(r"\w+", re.search(rf"{start}\(([^)]*)\)", source)[1])
        for start in (f"subroutine {routine}", f"{routine}_with_ifail")
    )
    described = [each.name for each in DESCRIPTIONS[routine].arguments]
    assert own == [*described, "ifail"]
    assert passed[: len(described)] == described


@pytest.mark.parametrize("routine", DESCRIPTIONS)
def test_at_most_five_source_files_name_a_routine(routine):
    folders = ("fortran", "pynag_s30", "tools/generate")
    files = [path for folder in folders for path in (ROOT / folder).rglob("*.*")]
    naming = [
        path for path in files if path.suffix != ".pyc" and routine[:-1] in path.read_text().lower()
    ]
    assert 3 <= len(naming) <= 5, naming
