"""The core's modules, gathered and renamed for one build: an instruction set, or the wide kind.

The kernels and their sweeps make one file, so that the compiler can inline and vectorise all of it.
The engines make another, so that none of it is copied, and it rounds alike for every caller.
"""

from __future__ import annotations

import hashlib
import re

from pynag_s30._catalogue.models import MODELS
from pynag_s30._catalogue.routines import ROUTINES
from pynag_s30._catalogue.schema import Model, Real

from .rules import rules_module
from .text import FORTRAN, fortran

# One vector, and the most that a model's `best_lanes` can get it.
LANES = {"generic": (2, 4), "avx2": (4, 8), "avx512": (8, 16), "wide": (1, 1)}
_SOURCES = {
    path.stem: path
    for folder in ("math", "models", "engines", "grids", "books")
    for path in (FORTRAN / "core" / folder).glob("*.f90")
}
_ON_NUMBERS = re.compile(r"^ *(use|module) s30_numbers\b", re.MULTILINE)
_ORDERS = {
    name: f"module {name}\n   integer, parameter :: terms = {terms}\nend module {name}\n"
    for name, terms in (("s30_order", 1), ("s30_order_taylor", 13))
}


def files(build: str) -> dict[str, str]:
    """Meson follows only the last module of a file, so each ends with one that stands for it."""
    kernels: dict[str, str] = {}
    integrators = kernels if build == "wide" else {}  # these have one lane, and flags of their own
    engines = [
        text
        for model in MODELS
        for text in _build_model(model, build, integrators if model.integrates else kernels)
    ]
    wide_seal = "module s30_engines_wide\nuse s30_kernels_wide, only:\nend\n"
    engines.append(wide_seal if build == "wide" else _switch_module(build))
    return {
        **_sealed(f"kernels_{build}", kernels),
        f"engines_{build}.f90": "\n".join(engines),
        **_sealed(f"integrators_{build}", {} if build == "wide" else integrators),
    }


def _sealed(stem: str, modules: dict[str, str]) -> dict[str, str]:
    text = "\n".join(modules.values())
    digest = hashlib.sha256(text.encode()).hexdigest()
    seal = f'module s30_{stem}\ncharacter(64), parameter :: digest = "{digest}"\nend\n'
    return {f"{stem}.f90": f"{text}\n{seal}"}


def _build_model(model: Model, build: str, kernels: dict[str, str]) -> list[str]:
    """Adds what the model needs to `kernels`, and returns its engines."""
    least, most = (1, 1) if model.integrates else LANES[build]
    lanes, stem = min(max(least, model.best_lanes), most), f"s30_{model.name}"
    derived = {f"s30_{each.name}_layout": _layout_module(each) for each in MODELS}
    derived.update({"s30_build": _build_module(build, lanes), f"{stem}_rules": rules_module(model)})
    derived.update(_ORDERS, **_taylor_twins())
    names = {name: f"{name}_{build}_{lanes}" for name in (*derived, *_SOURCES)}
    names["s30_elementary_wide"] = names["s30_elementary"]

    def gather(name: str) -> None:
        """Adds a module after those that it uses."""
        if name in names and names[name] not in kernels:
            text = derived.get(name) or _source(f"{name}_{build}") or _source(name)
            for used in re.findall(r"^ *use (\w+)", text, re.MULTILINE):
                gather(used)
            kernels[names[name]] = _renamed(text, names)

    gather(stem)
    gather(f"{stem}_rules")
    gather("s30_stateless")
    names["s30_model_state"] = names[stem if model.integrates else "s30_stateless"]
    templates = ["fallback"] if build == "wide" else ["loads", "runs", "grid_engine", "book_engine"]
    names.update({f"s30_model{part}": names[stem + part] for part in ("", "_layout", "_rules")})
    names.update({f"s30_{each}": f"{stem}_{each}_{build}" for each in ("sweep", *templates)})
    names["s30_fallback"] = f"{stem}_fallback_wide"
    if build != "wide":
        gather("s30_sweep")
    return [_renamed(_source(f"s30_{each}"), names) for each in templates]


def _taylor_twins() -> dict[str, str]:
    """Each module that computes on s30_numbers, once more with the numbers as series."""
    sources = {name: _source(name) for name in _SOURCES}
    twinned = [name for name, text in sources.items() if _ON_NUMBERS.search(text)]
    names = {name: f"{name}_taylor" for name in (*twinned, "s30_order")}
    return {names[name]: _renamed(sources[name], names) for name in twinned}


def _source(name: str) -> str:
    """The first line makes the compiler's messages name the original."""
    path = _SOURCES.get(name)
    return f'# 1 "{path.as_posix()}"\n{path.read_text("utf-8")}' if path else ""


def _renamed(text: str, names: dict[str, str]) -> str:
    return re.sub(
        r"^( *(?:use|module|end module) )(\w+)",
        lambda found: found[1] + names.get(found[2], found[2]),
        text,
        flags=re.MULTILINE,
    )


def _build_module(build: str, lanes: int) -> str:
    return f"""\
module s30_build
   use s30_kinds, only: wp => {"wide" if build == "wide" else "dp"}
   implicit none
   integer, parameter :: lanes = {lanes}
   logical, parameter :: is_wide = .{str(build == "wide").lower()}.
end module s30_build
"""


def _layout_module(model: Model) -> str:
    numbers = {f"in_{name}": k for k, name in enumerate(model.inputs, 1)}
    numbers.update({f"out_{name}": k for k, name in enumerate(model.outputs, 1)})
    numbers.update(input_count=len(model.inputs), output_count=len(model.outputs))
    numbers.update(status_output=numbers.get("out_status", 0))
    return f"""\
module s30_{model.name}_layout
   implicit none
{fortran((f"integer, parameter :: {name} = {k}" for name, k in numbers.items()), 1)}
   integer, parameter :: grid_axis(input_count) = {_grid_axes(model)}
   logical, parameter :: integrates = .{str(model.integrates).lower()}.
end module s30_{model.name}_layout
"""


def _grid_axes(model: Model) -> list[int]:
    """For each input, the axis along which some routine's grid varies it, or 0."""
    axes = {
        each.feeds: routine.shape.index(each.length) + 1
        for routine in ROUTINES.values()
        if routine.model is model and not routine.as_book
        for each in routine.arguments
        if isinstance(each, Real) and each.length in routine.shape
    }
    return [axes.get(name, 0) for name in model.inputs]


def _switch_module(build: str) -> str:
    uses, cases = [], []
    for number, model in enumerate(MODELS, 1):
        uses += [
            f"use s30_{model.name}_{each}_engine_{build}, only: {each}_{number} => price_{each}"
            for each in ("grid", "book")
        ]
        cases += [
            f"case ({number})",
            f"   if (job%layout == as_grid) call grid_{number}(job, piece, refused)",
            f"   if (job%layout == as_book) call book_{number}(job, piece, refused)",
        ]
    return f"""\
module s30_engines_{build}
{fortran(uses, 1)}
   use s30_engines_wide, only:
   use s30_integrators_{build}, only:
   use s30_kernels_{build}, only:
   use s30_requests, only: as_book, as_grid, refusal, request, tile
   implicit none
contains
   subroutine run_tile(job, piece, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: piece
      type(refusal), intent(inout) :: refused
{fortran(["select case (job%model)", *cases, "end select"], 2)}
   end subroutine run_tile
end module s30_engines_{build}
"""
