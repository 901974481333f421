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
        f"own = choose(abs({' + '.join(model.inputs)}) <= {top}, 0.0_wp, 1.0_wp)",
        *(f"own = choose({part}, 1.0_wp, own)" for part in finite),
        "doubt = max(doubt, own)  ! once, so that no vector waits for the one before",
    ]
    return f"""\
module s30_{model.name}_rules
   use s30_flags, only: good_row, missing_input
   use s30_kinds, only: dp
   use s30_lanes, only: choose, lanes, wp
   implicit none
   real(wp), parameter :: missing = missing_input
contains
   pure subroutine judge_rows(inputs, verdict)
      real(wp), intent(in) :: inputs(lanes, {len(model.inputs)}, 1)
      real(wp), intent(out) :: verdict(lanes)
{fortran(_by_name(model, "1", judging), 2)}
   end subroutine judge_rows

   ! Sets the flag of each lane in which any of these vectors may have a bad row.
   pure subroutine doubt_rows(inputs, vectors, doubt)
      integer, value :: vectors
      real(wp), intent(in) :: inputs(lanes, {len(model.inputs)}, vectors)
      real(wp), intent(inout) :: doubt(lanes)
      real(wp) :: own(lanes)
      integer :: v
      do v = 1, vectors
{fortran(_by_name(model, "v", doubting), 3)}
      end do
   end subroutine doubt_rows
end module s30_{model.name}_rules
"""


def _by_name(model: Model, vector: str, body: list[str]) -> list[str]:
    named = (f"{each} => inputs(:, {k}, {vector})" for k, each in enumerate(model.inputs, 1))
    return [f"associate ({commas(named)})", *body, "end associate"]
