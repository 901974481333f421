! The Fortran view of the C files in this folder.
module s30_host
   use, intrinsic :: iso_c_binding, only: c_double, c_int, c_ptr
   implicit none
   private
   public :: chosen_isa, cpu_quota, thread_override, seconds, halt
   public :: current_watch, use_watch, must_stop, watch_until_all_are_done
   public :: enter_wide, leave_wide, hold_traps, restore_traps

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

      real(c_double) function seconds() bind(c, name="s30_seconds")
         import :: c_double
         implicit none
      end function seconds

      ! STOP and ERROR STOP would add lines of their own after a routine's message.
      subroutine halt() bind(c, name="s30_halt")
         implicit none
      end subroutine halt

      type(c_ptr) function current_watch() bind(c, name="s30_current_watch")
         import :: c_ptr
         implicit none
      end function current_watch

      subroutine use_watch(watch) bind(c, name="s30_use_watch")
         import :: c_ptr
         implicit none
         type(c_ptr), value :: watch
      end subroutine use_watch

      ! Not 0 once the caller has given the call up. It then reads none of the results.
      integer(c_int) function must_stop() bind(c, name="s30_must_stop")
         import :: c_int
         implicit none
      end function must_stop

      ! Each thread of a team calls this once it has no work left. They share a count, from 0.
      subroutine watch_until_all_are_done(threads_done, team) &
         bind(c, name="s30_watch_until_all_are_done")
         import :: c_int
         implicit none
         integer(c_int), intent(inout) :: threads_done
         integer(c_int), value :: team
      end subroutine watch_until_all_are_done

      integer(c_int) function enter_wide() bind(c, name="s30_enter_wide")
         import :: c_int
         implicit none
      end function enter_wide

      subroutine leave_wide(callers_settings) bind(c, name="s30_leave_wide")
         import :: c_int
         implicit none
         integer(c_int), value :: callers_settings
      end subroutine leave_wide

      integer(c_int) function hold_traps() bind(c, name="s30_hold_traps")
         import :: c_int
         implicit none
      end function hold_traps

      subroutine restore_traps(callers_settings) bind(c, name="s30_restore_traps")
         import :: c_int
         implicit none
         integer(c_int), value :: callers_settings
      end subroutine restore_traps
   end interface
end module s30_host
