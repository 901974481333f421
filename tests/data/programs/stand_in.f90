! Stands in for a NAG library: its own nag_library and X04AAF, and a routine that we lack.
module nag_library
   implicit none
   public
   integer, parameter :: nag_wp = kind(1.0d0)
   external :: a00aaf, s30aaf, x04aaf
end module nag_library

module stand_in_state
   implicit none
   public
   integer :: error_unit = 6
end module stand_in_state

subroutine x04aaf(iflag, nerr)
   use stand_in_state, only: error_unit
   implicit none
   integer, intent(in) :: iflag
   integer, intent(inout) :: nerr

   if (iflag == 1) error_unit = nerr
   nerr = error_unit
end subroutine x04aaf

subroutine a00aaf()
   use stand_in_state, only: error_unit
   implicit none

   write (error_unit, "(a)") "a00aaf of the stand-in"
end subroutine a00aaf
