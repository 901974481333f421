"""The modules that are copied for each build, by the names under which the Fortran uses them."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import cache

from pynag_s30._catalogue import shared_columns
from pynag_s30._catalogue.index import MODELS, ROUTINES
from pynag_s30._catalogue.routines import Real
from pynag_s30._catalogue.schema import Model, literal
from pynag_s30._catalogue.statuses import STATUSES

from .rules import rules_module
from .text import FORTRAN, commas, fortran

_CORE = FORTRAN / "core"
_TRAITS: tuple[str, ...] = ("integrates", "flags_options")
_TRAITS += ("has_book", "has_price_sweep", "has_relations", "has_state")
_TRAITS += ("has_limits", "has_unneeded_inputs", "has_costly_expiries", "moves_spot")
_ON_NUMBERS = re.compile(r"^ *(use|module) s30_numbers\b", re.MULTILINE)


@cache
def written_modules() -> dict[str, str]:
    """The first line of each makes the compiler and the debugger name the original."""
    folders = "math", "models", "engines"
    paths = [path for folder in folders for path in sorted((_CORE / folder).rglob("*.f90"))]
    return {
        path.stem: f'# 1 "{path.as_posix()}"\n{path.read_text("utf-8")}'
        for path in (*paths, _CORE / "s30_build.f90")
    }


@cache
def family_of(model: Model) -> str:
    """Its kernel's folder. Folders that call each other's solvers are one family."""
    (kernel,) = (_CORE / "models").glob(f"*/s30_{model.name}.f90")
    joined = {"dividends": "american", "forward": "american", "terms": "corridor"}
    return joined.get(kernel.parent.name, kernel.parent.name)


@cache
def derived_modules() -> dict[str, str]:
    layouts = {f"s30_{each.name}_layout": _layout_module(each) for each in MODELS}
    rules = {f"s30_{each.name}_rules": rules_module(each) for each in MODELS}
    shared = {
        name: _shared_layout_module(name, inputs)
        for name, inputs in {
            "s30_shared_layout": shared_columns.INPUTS,
            "s30_terms_layout": shared_columns.INPUTS + shared_columns.TERMS,
        }.items()
    }
    return shared | {"s30_statuses": _statuses_module()} | layouts | rules | _taylor_twins()


def modules_for(build: str, lanes: int) -> dict[str, str]:
    modules = written_modules() | derived_modules()
    modules["s30_build"] = replaced(modules["s30_build"], "lanes = 4", f"lanes = {lanes}")
    if build == "wide":
        wide = replaced(modules["s30_build"], "is_wide = .false.", "is_wide = .true.")
        modules["s30_build"] = replaced(wide, "only: dp", "only: dp => wide")
        as_usual = {"s30_elementary_wide": "s30_elementary"}
        modules["s30_elementary"] = renamed(modules["s30_elementary_wide"], as_usual)
    return modules


def with_those_it_uses(name: str, modules: dict[str, str]) -> list[str]:
    """In an order in which they can be compiled. Any that are not among `modules` are left out."""
    found: dict[str, None] = {}

    def gather(name: str) -> None:
        if name in modules and name not in found:
            for used in re.findall(r"^ *use (\w+)", modules[name], re.MULTILINE):
                gather(used)
            found[name] = None

    gather(name)
    return list(found)


def renamed(text: str, names: dict[str, str]) -> str:
    """With these names for the module itself, and for those that it uses."""
    return re.sub(
        r"^( *(?:use|module|end module) )(\w+)",
        lambda found: found[1] + names.get(found[2], found[2]),
        text,
        flags=re.MULTILINE,
    )


def replaced(text: str, old: str, new: str) -> str:
    if text.count(old) != 1:
        raise ValueError(f"the generator expects to find {old!r} once in {text.splitlines()[0]}")
    return text.replace(old, new)


def _taylor_twins() -> dict[str, str]:
    """Each module that computes on s30_numbers, once more with the numbers as series."""
    twinned = {name: text for name, text in written_modules().items() if _ON_NUMBERS.search(text)}
    twinned["s30_order"] = replaced(written_modules()["s30_order"], "terms = 1", "terms = 13")
    names = {name: f"{name}_taylor" for name in twinned}
    return {names[name]: renamed(text, names) for name, text in twinned.items()}


def _places(inputs: Collection[str], outputs: Collection[str]) -> list[str]:
    numbers = {f"in_{name}": k for k, name in enumerate(inputs, 1)}
    numbers.update({f"out_{name}": k for k, name in enumerate(outputs, 1)})
    numbers.update(input_count=len(inputs), output_count=len(outputs))
    numbers.setdefault("in_spot", numbers.get("in_forward", 0))  # which a ladder would move
    numbers.update(status_output=numbers.get("out_status", 0))
    return [f"integer, parameter :: {name} = {k}" for name, k in numbers.items()]


def _shared_layout_module(name: str, inputs: Collection[str]) -> str:
    return f"""\
module {name}
   implicit none
{fortran(_places(inputs, shared_columns.OUTPUTS), 1)}
end module {name}
"""


def _statuses_module() -> str:
    statuses = (f"real(wp), parameter :: {name} = {k}" for name, k in STATUSES.items())
    return f"""\
module s30_statuses
   use s30_build, only: wp
   implicit none
   private :: wp
{fortran(statuses, 1)}
end module s30_statuses
"""


def _layout_module(model: Model) -> str:
    constants = [
        *_places(model.inputs, model.outputs),
        f"integer, parameter :: rule_count = {len(model.rules)}",
        "! The usual range of each input. One that is not tested has an empty range.",
        "real(dp), parameter :: usual(2, input_count) = "
        f"reshape([{_usual(model)}], [2, input_count])",
        "! The form of each input in a grid that varies it.",
        f"integer(kind(one_real)), parameter :: grid_form(input_count) = [{_grid_forms(model)}]",
        *(
            f"logical, parameter :: {name} = .{str(getattr(model, name)).lower()}."
            for name in _TRAITS
        ),
    ]
    return f"""\
module s30_{model.name}_layout
   use s30_kinds, only: dp
   use s30_requests, only: one_real, reals_by_column, reals_by_row
   implicit none
   private :: dp, one_real, reals_by_column, reals_by_row
{fortran(constants, 1)}
end module s30_{model.name}_layout
"""


def _usual(model: Model) -> str:
    ranges = {name: tame.usual for name, tame in model.tame_ranges.items()}
    return commas(literal(end) for name in model.inputs for end in ranges.get(name, (1, 0)))


def _grid_forms(model: Model) -> str:
    forms = {
        each.feeds: ("reals_by_row", "reals_by_column")[routine.shape.index(each.length)]
        for routine in ROUTINES.values()
        if routine.model is model and not routine.as_book
        for each in routine.arguments
        if isinstance(each, Real) and each.length in routine.shape
    }
    return commas(forms.get(name, "one_real") for name in model.inputs)
