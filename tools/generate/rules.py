"""The tests that a model's book puts to each vector of rows."""

from __future__ import annotations

from pynag_s30._catalogue.schema import LARGEST, Model, literal

from .text import commas, fortran


def rules_module(model: Model) -> str:
    """Judging costs a tenth of a vanilla's price, so a quicker test picks the vectors to judge."""
    numbered = enumerate(model.rules, 1)
    parts = [(k, part) for k, rule in numbered for part in rule.broken.split(" .or. ")]
    judging = [
        "verdict = good_row",
        *(f"verdict = choose({name} /= {name}, missing, verdict)" for name in model.inputs),
        *(f"verdict = choose({part}, {k}.0_wp, verdict)" for k, part in reversed(parts)),
    ]
    top = literal(LARGEST)
    infinite = {f"{name} {beyond}" for name in model.inputs for beyond in (f"> {top}", f"< -{top}")}
    finite = [part for _, part in parts if part not in infinite]
    doubting = [
        "! A sum is finite only if each of its terms is.",
        f"verdict = choose(abs({' + '.join(model.inputs)}) <= {top}, 0.0_wp, 1.0_wp)",
        *(f"verdict = choose({part}, 1.0_wp, verdict)" for part in finite),
    ]
    return f"""\
module s30_{model.name}_rules
   use s30_flags, only: good_row, missing_input
   use s30_kinds, only: dp
   use s30_lanes, only: choose, lanes, wp
   implicit none
   real(wp), parameter :: missing = missing_input
contains
{_subroutine("judge_rows", model, judging)}
{_subroutine("doubt_rows", model, doubting)}
end module s30_{model.name}_rules
"""


def _subroutine(name: str, model: Model, body: list[str]) -> str:
    columns = commas(f"{each} => inputs(:, {k})" for k, each in enumerate(model.inputs, 1))
    return f"""\
   pure subroutine {name}(inputs, verdict)
      real(wp), intent(in) :: inputs(lanes, {len(model.inputs)})
      real(wp), intent(out) :: verdict(lanes)
{fortran([f"associate ({columns})", *body, "end associate"], 2)}
   end subroutine {name}"""
