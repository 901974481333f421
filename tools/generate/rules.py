"""The tests that an engine puts to each vector of rows, in a run whose inputs are not all usual."""

from __future__ import annotations

from collections.abc import Iterator

from pynag_s30._catalogue.schema import Model

from .text import commas, fortran


def rules_module(model: Model) -> str:
    inputs = f"inputs(lanes, {len(model.inputs)})"
    suspect = f"logical, intent(in) :: suspect({len(model.inputs)})"
    return f"""\
module s30_{model.name}_rules
   use s30_flags, only: good_row, missing_input
   use s30_kinds, only: dp
   use s30_lanes, only: any_positive, choose, lanes, wp
   implicit none
contains
   ! A NaN becomes its harmless value, so that no comparison traps. An input that is not `suspect`
   ! is usual in every row, and needs no test of its own.
   pure subroutine judge_rows(inputs, suspect, verdict)
      real(wp), intent(inout) :: {inputs}
      {suspect}
      real(wp), intent(out) :: verdict(lanes)
      real(wp) :: missing(lanes)
{fortran(_by_name(model, _judging(model)), 2)}
   end subroutine judge_rows

   ! Whether usual inputs break a rule that joins them.
   pure logical function breaks_a_relation(inputs)
      real(wp), intent(in) :: {inputs}
      real(wp) :: broken(lanes)
      broken = 0
{fortran(_by_name(model, _relating(model)), 2)}
      breaks_a_relation = any_positive(broken)
   end function breaks_a_relation

   ! Flags each row that is wild, and makes every flagged row harmless.
   pure subroutine screen_rows(inputs, suspect, greeks, wild)
      real(wp), intent(inout) :: {inputs}, wild(lanes)
      {suspect}
      logical, value :: greeks
      real(wp) :: found(lanes)
{fortran(_by_name(model, _screening(model)), 2)}
   end subroutine screen_rows
end module s30_{model.name}_rules
"""


def _judging(model: Model) -> Iterator[str]:
    """The rules are taken last first, so that the verdict is the first that a row breaks."""
    yield "verdict = good_row"
    for name, condition in model.unneeded_if.items():
        yield f"{name} = choose({condition}, {_real(model.tame_ranges[name].harmless)}, {name})"
    for name, tame in model.tame_ranges.items():
        yield from _if_suspect(
            model,
            name,
            f"verdict = choose({name} /= {name}, real(missing_input, wp), verdict)",
            f"{name} = choose({name} /= {name}, {_real(tame.harmless)}, {name})",
        )
    yield "missing = verdict"
    for number, rule in reversed(list(enumerate(model.rules, 1))):
        is_relation = rule in model.relations
        # A harmless value could break a rule that joins it to other inputs.
        guard = " .and. missing == good_row" * (is_relation and rule.if_usual)
        tests = [
            f"verdict = choose({part}{guard}, {number}.0_wp, verdict)"
            for part in rule.broken.split(" .or. ")
        ]
        yield from tests if is_relation else _if_suspect(model, rule.blames, *tests)


def _relating(model: Model) -> Iterator[str]:
    for relation in model.relations:
        if relation.if_usual:
            yield f"broken = choose({relation.broken}, 1.0_wp, broken)"


def _screening(model: Model) -> Iterator[str]:
    """The conditions see only inputs that are within their ranges, so that none can overflow."""
    for name, tame in model.tame_ranges.items():
        low = _real(tame.low)
        low = f"choose({name} > 0, {low}, 0.0_wp)" if tame.or_zero else low
        is_tame = f"min(max({name}, {low}), {_real(tame.high)}) == {name}"
        yield from _if_suspect(model, name, f"wild = choose({is_tame}, wild, 1.0_wp)")
    yield from _making_harmless(model, "wild")
    yield "found = 0"
    for condition in model.wild_if:
        yield f"found = choose({condition}, 1.0_wp, found)"
    yield from _making_harmless(model, "found")
    yield "wild = max(wild, found)"


def _making_harmless(model: Model, flags: str) -> Iterator[str]:
    yield f"if (any_positive({flags})) then"
    for name, tame in model.tame_ranges.items():
        yield f"   {name} = choose({flags} > 0, {_real(tame.harmless)}, {name})"
    yield "end if"


def _if_suspect(model: Model, name: str, *statements: str) -> list[str]:
    place = list(model.inputs).index(name) + 1
    return [f"if (suspect({place})) then", *(f"   {each}" for each in statements), "end if"]


def _real(value: float) -> str:
    return f"{float(value)!r}_wp"


def _by_name(model: Model, body: Iterator[str]) -> list[str]:
    named = (f"{each} => inputs(:, {k})" for k, each in enumerate(model.inputs, 1))
    return [f"associate ({commas(named)})", *body, "end associate"]
