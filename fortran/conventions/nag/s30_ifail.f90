! NAG's IFAIL argument.
module s30_ifail
   use, intrinsic :: iso_c_binding, only: c_char, c_int, c_null_char
   use s30_faults, only: fault
   implicit none
   private
   public :: fail_with

   interface
      ! In the library this is s30_report.f90. Python links one of its own, which raises.
      subroutine s30_report_fault(routine, found, halting) bind(c)
         import :: c_char, c_int, fault
         implicit none
         character(kind=c_char, len=1), intent(in) :: routine(7)
         type(fault), intent(in) :: found
         integer(c_int), value :: halting
      end subroutine s30_report_fault
   end interface

contains

   ! On entry ifail is the mode: 0 reports and halts, below 0 reports, above 0 is silent.
   subroutine fail_with(routine, found, ifail)
      character(len=6), intent(in) :: routine
      type(fault), intent(in) :: found
      integer, intent(inout) :: ifail

      if (ifail <= 0) then
         call s30_report_fault(routine//c_null_char, found, merge(1_c_int, 0_c_int, ifail == 0))
      end if
      ifail = found%ifail
   end subroutine fail_with
end module s30_ifail
