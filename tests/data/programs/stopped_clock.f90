! Stands in for the host: it allows two threads, and its clock moves only when a test sets it.
module s30_host
   use s30_kinds, only: dp
   implicit none
   private
   public :: cpu_quota, seconds, thread_override

   real(dp), public :: now = 1

contains

   real(dp) function seconds()
      seconds = now
   end function seconds

   integer function cpu_quota()
      cpu_quota = 0
   end function cpu_quota

   integer function thread_override()
      thread_override = 2
   end function thread_override
end module s30_host
