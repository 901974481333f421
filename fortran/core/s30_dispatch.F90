! Hands a tile to the engines of its instruction set. meson defines a macro for each that it builds.
module s30_dispatch
   use, intrinsic :: iso_c_binding, only: c_int
#ifdef S30_GENERIC
   use s30_engines_generic, only: run_generic => run_tile
#endif
#ifdef S30_AVX2
   use s30_engines_avx2, only: run_avx2 => run_tile
#endif
#ifdef S30_AVX512
   use s30_engines_avx512, only: run_avx512 => run_tile
#endif
   use s30_host, only: enter_wide, hold_traps, isa_avx2, isa_avx512, isa_generic, leave_wide, &
      restore_traps
   use s30_requests, only: as_grid, refusal, request, tile
   implicit none
   private
   public :: run_tile

contains

   subroutine run_tile(job, region, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: region
      type(refusal), intent(inout) :: refused
      integer, parameter :: least_solver_cost = 100
      integer(c_int) :: callers_settings, callers_x87

      ! A grid's closed forms raise no exception. A solver may, as S30QCF's does: traps.c says why.
      if (job%layout == as_grid .and. job%cost < least_solver_cost) then
         call run_on_its_isa(job, region, refused)
      else
         callers_settings = hold_traps()
         callers_x87 = enter_wide()
         call run_on_its_isa(job, region, refused)
         call leave_wide(callers_x87)
         call restore_traps(callers_settings)
      end if
   end subroutine run_tile

   subroutine run_on_its_isa(job, region, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: region
      type(refusal), intent(inout) :: refused

      select case (region%isa)
#ifdef S30_GENERIC
      case (isa_generic)
         call run_generic(job, region, refused)
#endif
#ifdef S30_AVX2
      case (isa_avx2)
         call run_avx2(job, region, refused)
#endif
#ifdef S30_AVX512
      case (isa_avx512)
         call run_avx512(job, region, refused)
#endif
      case default
         error stop "pynag_s30: host.c chose an instruction set that this build lacks"
      end select
   end subroutine run_on_its_isa
end module s30_dispatch
