! Working on one vector of options with no branch. Flags are reals, so that they share vectors with
! the numbers; a positive one is set.
module s30_lanes
   use s30_build, only: is_wide, lanes, wp
   implicit none
   private
   public :: is_wide, lanes, wp, choose, any_positive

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
end module s30_lanes
