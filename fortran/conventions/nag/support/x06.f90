! OpenMP controls. They act on the caller's own parallel regions too.

subroutine x06aaf(num, ifail)
   use omp_lib, only: omp_set_num_threads
   use s30_faults, only: about_integer, new_fault
   use s30_ifail, only: fail_with
   use s30_kinds, only: int64
   implicit none
   integer, intent(in) :: num
   integer, intent(inout) :: ifail

   if (num < 1) then
      call fail_with("x06aaf", &
         new_fault(1, about_integer, "NUM", "NUM >= 1", int(num, int64)), ifail)
   else
      call omp_set_num_threads(num)
      ifail = 0
   end if
end subroutine x06aaf

! The size of the current team.
integer function x06abf()
   use omp_lib, only: omp_get_num_threads
   implicit none

   x06abf = omp_get_num_threads()
end function x06abf

! The most threads that the next parallel region can have.
integer function x06acf()
   use omp_lib, only: omp_get_max_threads
   implicit none

   x06acf = omp_get_max_threads()
end function x06acf

! This thread's number, from 0.
integer function x06adf()
   use omp_lib, only: omp_get_thread_num
   implicit none

   x06adf = omp_get_thread_num()
end function x06adf

! 1 inside an active parallel region, otherwise 0.
integer function x06aff()
   use omp_lib, only: omp_in_parallel
   implicit none

   x06aff = merge(1, 0, omp_in_parallel())
end function x06aff
