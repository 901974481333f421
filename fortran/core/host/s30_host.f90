! The Fortran view of host.c.
module s30_host
   use, intrinsic :: iso_c_binding, only: c_int
   implicit none
   private
   public :: chosen_isa, cpu_quota, thread_override

   integer(c_int), parameter, public :: isa_refused = 0, isa_generic = 1, &
      isa_avx2 = 2, isa_avx512 = 3

   interface
      integer(c_int) function chosen_isa() bind(c, name="s30_isa")
         import :: c_int
         implicit none
      end function chosen_isa

      integer(c_int) function cpu_quota() bind(c, name="s30_cpu_quota")
         import :: c_int
         implicit none
      end function cpu_quota

      ! A thread count for calls from every thread, or 0 to leave it to OpenMP.
      integer(c_int) function thread_override() bind(c, name="s30_thread_override")
         import :: c_int
         implicit none
      end function thread_override
   end interface
end module s30_host
