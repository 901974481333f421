! Working on one vector of options with no branch. Flags are reals, so that they share vectors with
! the numbers; a positive one is set.
module s30_lanes
   use s30_build, only: is_wide, lanes, wp
   implicit none
   private
   public :: is_wide, lanes, wp, choose, any_positive, screen, screen_or_zero

contains

   ! The same as merge(), but both values are loaded first. That lets the compiler use a vector
   ! blend rather than a branch.
   elemental real(wp) function choose(condition, if_true, if_false)
      logical, value :: condition
      real(wp), value :: if_true, if_false

      choose = merge(if_true, if_false, condition)
   end function choose

   pure logical function any_positive(flags)
      real(wp), intent(in) :: flags(lanes)

      any_positive = count(flags > 0) > 0
   end function any_positive

   ! A lane outside the range that double precision can serve, or NaN, is wild: it is flagged, and
   ! goes on with a harmless 1. The wide build computes it afterwards, and screens nothing.
   elemental subroutine screen(input, low, high, tame, wild)
      real(wp), intent(in) :: input, low, high
      real(wp), intent(out) :: tame
      real(wp), intent(inout) :: wild
      logical :: within

      within = is_wide .or. min(max(input, low), high) == input
      wild = max(wild, choose(within, 0.0_wp, 1.0_wp))
      tame = choose(within, input, 1.0_wp)
   end subroutine screen

   ! The same, but it also lets 0 through.
   elemental subroutine screen_or_zero(input, low, high, tame, wild)
      real(wp), intent(in) :: input, low, high
      real(wp), intent(out) :: tame
      real(wp), intent(inout) :: wild

      call screen(input, choose(input > 0, low, 0.0_wp), high, tame, wild)
   end subroutine screen_or_zero
end module s30_lanes
