! The Fortran view of host.c.
module s30_host
   use, intrinsic :: iso_c_binding, only: c_int
   use s30_faults, only: about_environment, fault, unexpected_ifail
   implicit none
   private
   public :: chosen_isa, cpu_quota, isa_fault, override_threads, thread_override

   integer(c_int), parameter, public :: isa_refused = 0, isa_avx2 = 2, isa_avx512 = 3

   interface
      integer(c_int) function chosen_isa() bind(c, name="s30_isa")
         import :: c_int
         implicit none
      end function chosen_isa

      integer(c_int) function cpu_quota() bind(c, name="s30_cpu_quota")
         import :: c_int
         implicit none
      end function cpu_quota

      ! A thread count for calls from every thread. Zero leaves it to OpenMP.
      subroutine override_threads(count) bind(c, name="s30_override_threads")
         import :: c_int
         implicit none
         integer(c_int), value :: count
      end subroutine override_threads

      integer(c_int) function thread_override() bind(c, name="s30_thread_override")
         import :: c_int
         implicit none
      end function thread_override
   end interface

contains

   type(fault) function isa_fault()
      isa_fault = fault()
      if (chosen_isa() == isa_refused) then
         isa_fault = fault(unexpected_ifail, about_environment, "PYNAG_S30_ISA", &
            "one of generic, avx2 and avx512 that this CPU has")
      end if
   end function isa_fault
end module s30_host
