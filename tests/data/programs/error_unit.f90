! One error to a file, one silenced, and one to a unit that cannot be written.
program error_unit
   use nag_library, only: nag_wp, s30aaf, x04aaf
   implicit none
   integer :: unit

   call x04aaf(0, unit)
   print "(a, i0)", "default ", unit
   open (20, file="errors.log", action="write")
   write (20, "(a)") "before"
   call fail_on(20)
   call fail_on(-1)
   write (20, "(a)") "after"
   close (20)
   open (21, file="errors.log", action="read")
   call fail_on(21)

contains

   subroutine fail_on(chosen)
      integer, intent(in) :: chosen
      real(nag_wp), parameter :: one = 1
      real(nag_wp) :: p(1)
      integer :: ifail

      unit = chosen
      call x04aaf(1, unit)
      unit = 0
      call x04aaf(0, unit)
      ifail = -1
      call s30aaf("C", 1, 1, [one], one, [one], -one, one, one, p, 1, ifail)
      print "(i0, 1x, i0)", unit, ifail
   end subroutine fail_on
end program error_unit
