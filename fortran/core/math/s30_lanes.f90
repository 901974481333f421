! Working on one vector of options with no branch. Flags are reals, so that they share vectors with
! the numbers; a positive one is set.
module s30_lanes
   use s30_build, only: is_wide, lanes, wp
   use s30_kinds, only: int64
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

   ! Counting takes no branch, which suits many lanes. The generic build, which has at most four,
   ! must not count: gfortran 12 can fail to compile that for SSE2.
   pure logical function any_positive(flags)
      real(wp), intent(in) :: flags(lanes)
      integer :: lane

      if (lanes >= 8) then
         any_positive = count(flags > 0, kind=int64) > 0
         return
      end if

      ! This is any(flags > 0), kept scalar. When gfortran 15 vectorises such a search for ARM, it
      ! overwrites the result of `flags > 0`, and a later choice on that takes the wrong lane.
      any_positive = .true.
      !GCC$ novector
      do lane = 1, lanes
         if (flags(lane) > 0) return
      end do
      any_positive = .false.
   end function any_positive
end module s30_lanes
