"""The tests that an engine puts to each vector of rows, in a run whose inputs are not all usual."""

from __future__ import annotations

from collections.abc import Iterator

from pynag_s30._catalogue.schema import Model

from .text import commas, fortran


def rules_module(model: Model) -> str:
    inputs = f"inputs(lanes, {len(model.inputs)})"
    return f"""\
module s30_{model.name}_rules
   use s30_flags, only: good_row, missing_input
   use s30_kinds, only: dp
   use s30_lanes, only: any_positive, choose, lanes, wp
   implicit none
contains
   ! A NaN becomes its harmless value, so that no comparison traps.
   pure subroutine judge_rows(inputs, verdict)
      real(wp), intent(inout) :: {inputs}
      real(wp), intent(out) :: verdict(lanes)
      real(wp) :: missing(lanes)
{fortran(_by_name(model, _judging(model)), 2)}
   end subroutine judge_rows

   ! Whether usual inputs break a rule that joins them.
   pure logical function breaks_a_relation(inputs)
      real(wp), intent(in) :: {inputs}
      breaks_a_relation = .false.
{fortran(_by_name(model, _relating(model)), 2)}
   end function breaks_a_relation

   ! Flags each row that is wild, and makes every flagged row harmless.
   pure subroutine screen_rows(inputs, greeks, wild)
      real(wp), intent(inout) :: {inputs}, wild(lanes)
      logical, value :: greeks
{fortran(_by_name(model, _screening(model)), 2)}
   end subroutine screen_rows
end module s30_{model.name}_rules
"""


def _judging(model: Model) -> Iterator[str]:
    """The rules are taken last first, so that the verdict is the first that a row breaks."""
    yield "verdict = good_row"
    for name, tame in model.tame_ranges.items():
        yield f"verdict = choose({name} /= {name}, real(missing_input, wp), verdict)"
        yield f"{name} = choose({name} /= {name}, {_real(tame.harmless)}, {name})"
    yield "missing = verdict"
    for number, rule in reversed(list(enumerate(model.rules, 1))):
        if rule.blames in model.tame_ranges:
            # A harmless value could break a rule that joins it to other inputs.
            guard = " .and. missing == good_row" * (rule in model.relations and rule.if_usual)
            for part in rule.broken.split(" .or. "):
                yield f"verdict = choose({part}{guard}, {number}.0_wp, verdict)"


def _relating(model: Model) -> Iterator[str]:
    for relation in model.relations:
        if relation.if_usual:
            found = f"any_positive(choose({relation.broken}, 1.0_wp, 0.0_wp))"
            yield f"if ({found}) breaks_a_relation = .true."


def _screening(model: Model) -> Iterator[str]:
    """The conditions see only inputs that are within their ranges, so that none can overflow."""
    for name, tame in model.tame_ranges.items():
        low = _real(tame.low)
        low = f"choose({name} > 0, {low}, 0.0_wp)" if tame.or_zero else low
        yield f"wild = choose(min(max({name}, {low}), {_real(tame.high)}) == {name}, wild, 1.0_wp)"
    yield from _making_harmless(model)
    for condition in model.wild_if:
        yield f"wild = choose({condition}, 1.0_wp, wild)"
    yield from _making_harmless(model)


def _making_harmless(model: Model) -> Iterator[str]:
    for name, tame in model.tame_ranges.items():
        yield f"{name} = choose(wild > 0, {_real(tame.harmless)}, {name})"


def _real(value: float) -> str:
    return f"{float(value)!r}_wp"


def _by_name(model: Model, body: Iterator[str]) -> list[str]:
    named = (f"{each} => inputs(:, {k})" for k, each in enumerate(model.inputs, 1))
    return [f"associate ({commas(named)})", *body, "end associate"]
