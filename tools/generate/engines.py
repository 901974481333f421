"""The core's modules, gathered and renamed for one build: an instruction set, or the wide kind.

Each family of models has files of its own, so that an edit recompiles no other. Its kernels, their
sweeps and a copy of all that they use make one file, so that the compiler can inline and vectorise
all of it. Its engines make another, so that no kernel is copied, and each rounds alike for every
caller. Three more parts need flags of their own, which fortran/core/meson.build explains.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from typing import Literal

from pynag_s30._catalogue.index import MODELS, ROUTINES
from pynag_s30._catalogue.schema import Model

from .limits import check_size
from .sources import family_of, modules_for, renamed, replaced, with_those_it_uses
from .text import fortran

# For each build: the lanes of one hardware vector, and the most that a model may ask for.
LANES = {"generic": (2, 4), "avx2": (4, 8), "avx512": (8, 16), "wide": (1, 1)}

# A model's kernel is compiled with its best lanes, and may be again for small grids or one option.
Copy = Literal["main", "narrow", "lone"]

# Beside a kernel that costs this much, its engine's speed does not matter.
LEAST_SLOW_COST = 100

_WIDE_PARTS = "kernels", "engines"


def files(build: str) -> dict[str, str]:
    """Each is named <part>-<family>-<build>.f90, and comes after any that it uses."""
    found = {}
    for family in dict.fromkeys(map(family_of, MODELS)):
        seals = [] if build == "wide" else [f"s30_{each}_{family}_wide" for each in _WIDE_PARTS]
        for part, modules in _parts(family, build).items():
            seal = f"s30_{part}_{family}_{build}"
            after = seals if part.endswith("engines") else []
            found[f"{part}-{family}-{build}.f90"] = _sealed(seal, modules.values(), after)
            seals.append(seal)
    if build != "wide":
        found[f"engines-switch-{build}.f90"] = switch_module(build)
    return found


def _parts(family: str, build: str) -> dict[str, dict[str, str]]:
    """The modules of each part, by name."""
    names = "kernels", "integrators", "lone", "slow_engines", "engines"
    parts: dict[str, dict[str, str]] = {name: {} for name in names}
    for model in MODELS:
        if family_of(model) != family:
            continue
        check_size(model)
        is_apart = model.has_one_lane and build != "wide"  # there, every model has one lane
        parts["integrators" if is_apart else "kernels"] |= _kernel_modules(model, build)
        if _has_narrow_copy(model, build):
            parts["kernels"] |= _kernel_modules(model, build, "narrow")
        if _has_lone_copy(model, build):
            parts["lone"] |= _lone_kernel_modules(model, build)
        parts[_engine_part(model, build)][model.name] = "\n".join(_engine_modules(model, build))
    return {name: modules for name, modules in parts.items() if modules}


def _engine_part(model: Model, build: str) -> str:
    return "slow_engines" if model.costs[0] >= LEAST_SLOW_COST and build != "wide" else "engines"


def _sealed(seal: str, modules: Iterable[str], after: Iterable[str]) -> str:
    """Meson follows only the last module of a file, so each ends with one that stands for it.

    `after` are those of the files that must be compiled first.
    """
    text = "\n".join(modules)
    digest = hashlib.sha256(text.encode()).hexdigest()
    uses = "".join(f"use {each}, only:\n" for each in after)
    return f'{text}\nmodule {seal}\n{uses}character(64), parameter :: digest = "{digest}"\nend\n'


def _lanes(model: Model, build: str, copy: Copy = "main") -> int:
    least, most = (1, 1) if model.has_one_lane or copy == "lone" else LANES[build]
    return least if copy == "narrow" else min(max(least, model.best_lanes), most)


def _has_lone_copy(model: Model, build: str) -> bool:
    """On ARM that copy would round differently from the vectors."""
    return model.has_lone_copy and build in ("avx2", "avx512")


def _has_narrow_copy(model: Model, build: str) -> bool:
    """On AVX-512 the main copy already has the hardware's own lanes."""
    return model.has_narrow_copy and build == "avx2"


def _has_small_engine(model: Model) -> bool:
    return _has_grid(model) and not model.integrates


def _has_grid(model: Model) -> bool:
    """An engine is slow to compile, so a model gets the grid's only if a routine needs it."""
    return any(each.model is model and not each.as_book for each in ROUTINES.values())


def _engines(model: Model) -> list[str]:
    """Each comes after those that it uses."""
    own = ["grid_engine"] * _has_grid(model) + ["ladder_engine"] * model.has_ladder
    return ["loads", "usual", "runs", "row_engine", *own]


def _names(model: Model, build: str, copy: Copy = "main") -> dict[str, str]:
    """The name of each module's copy. A family shares those of equal lanes, but no engine."""
    stem, lanes = f"s30_{model.name}", _lanes(model, build, copy)
    ending = f"{'lone' if copy == 'lone' else lanes}_{family_of(model)}"
    shared = {name: f"{name}_{build}_{ending}" for name in modules_for(build, lanes)}
    parts = "lone_engine", "small_engine", *_engines(model)
    own = {f"s30_{each}": f"{stem}_{each}_{build}" for each in parts}
    own |= {f"s30_{each}": f"{stem}_{each}_{build}_{lanes}" for each in ("sweep", "loads")}
    stand_ins = {
        "s30_model": shared[stem],
        "s30_model_layout": shared[f"{stem}_layout"],
        "s30_model_rules": shared[f"{stem}_rules"],
        "s30_model_state": shared[stem if model.has_state else "s30_stateless"],
        "s30_model_ladder": shared[stem if model.moves_spot else "s30_stateless"],
    }
    return shared | own | stand_ins | {"s30_fallback": f"{stem}_fallback_wide"}


def _kernel_modules(model: Model, build: str, copy: Copy = "main") -> dict[str, str]:
    """The kernel, its rules and its sweep, each after the modules that it uses."""
    modules, names = modules_for(build, _lanes(model, build, copy)), _names(model, build, copy)
    wanted = [f"s30_{model.name}", "s30_stateless", *[f"s30_{model.name}_rules"] * (copy == "main")]
    wanted += ["s30_statuses"] * (copy == "main")
    wanted += ["s30_sweep"] * (build != "wide")
    del modules["s30_model"]  # it only stands in for the kernel
    needed = [used for name in wanted for used in with_those_it_uses(name, modules)]
    return {names[name]: renamed(modules[name], names) for name in needed}


def _lone_kernel_modules(model: Model, build: str) -> dict[str, str]:
    modules, names = modules_for(build, 1), _names(model, build, "lone")
    needed = with_those_it_uses(f"s30_{model.name}", modules)
    return {names[name]: renamed(modules[name], names) for name in needed}


def _engine_modules(model: Model, build: str) -> list[str]:
    modules, names = modules_for(build, _lanes(model, build)), _names(model, build)
    if build == "wide":
        return [renamed(modules["s30_fallback"], names)]
    found = [renamed(modules[f"s30_{each}"], names) for each in _engines(model)]
    if _has_narrow_copy(model, build):
        narrow = replaced(modules["s30_small_engine"], "is_narrow = .false.", "is_narrow = .true.")
        parts = modules["s30_loads"], narrow
        found += [renamed(each, _names(model, build, "narrow")) for each in parts]
    elif _has_small_engine(model):
        found.append(renamed(modules["s30_small_engine"], names))
    if _has_lone_copy(model, build):
        found.append(renamed(modules["s30_lone_engine"], _names(model, build, "lone")))
    return found


def switch_module(build: str) -> str:
    """Hands a tile to its model's engine."""
    seals = (f"s30_{_engine_part(each, build)}_{family_of(each)}_{build}" for each in MODELS)
    uses, cases = [f"use {each}, only:" for each in dict.fromkeys(seals)], []
    for number, model in enumerate(MODELS, 1):
        cases.append(f"case ({number})  ! {model.name}")
        shortcuts = {"lone": _has_lone_copy(model, build), "small": _has_small_engine(model)}
        for kind in filter(shortcuts.get, shortcuts):
            name = f"{kind}_{number}"
            uses.append(f"use s30_{model.name}_{kind}_engine_{build}, only: {name} => price_{kind}")
            cases += [f"   call {name}(job, is_priced)", "   if (is_priced) return"]
        entries = {"grid": ("grid", "price_grid")} if _has_grid(model) else {}
        if model.has_book:
            entries |= {"book": ("row", "price_book"), "check": ("row", "check_book")}
        if model.has_ladder:
            entries["ladder"] = "ladder", "price_ladder"
        for layout, (engine, entry) in entries.items():
            name = f"{layout}_{number}"
            uses.append(f"use s30_{model.name}_{engine}_engine_{build}, only: {name} => {entry}")
            cases.append(f"   if (job%layout == as_{layout}) call {name}(job, region, refused)")
    return f"""\
module s30_engines_{build}
{fortran(uses, 1)}
   use s30_requests, only: as_book, as_check, as_grid, as_ladder, refusal, request, tile
   implicit none
contains
   subroutine run_tile(job, region, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: region
      type(refusal), intent(inout) :: refused
      logical :: is_priced
{fortran(["select case (job%model)", *cases, "end select"], 2)}
   end subroutine run_tile
end module s30_engines_{build}
"""
