! Hands a tile to the engines of its instruction set.
module s30_dispatch
   use s30_engines_generic, only: run_generic => run_tile
#ifdef S30_X86_ENGINES
   use s30_engines_avx2, only: run_avx2 => run_tile
   use s30_engines_avx512, only: run_avx512 => run_tile
   use s30_host, only: isa_avx2, isa_avx512
#endif
   use s30_requests, only: refusal, request, tile
   implicit none
   private
   public :: run_tile

contains

   subroutine run_tile(job, piece, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: piece
      type(refusal), intent(inout) :: refused

      select case (piece%isa)
#ifdef S30_X86_ENGINES
      case (isa_avx2)
         call run_avx2(job, piece, refused)
      case (isa_avx512)
         call run_avx512(job, piece, refused)
#endif
      case default
         call run_generic(job, piece, refused)
      end select
   end subroutine run_tile
end module s30_dispatch
