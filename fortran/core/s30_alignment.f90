! Splits a tile of a grid so that its vectors are stored within cache lines. malloc's arrays start
! part of the way into one. On an Intel Xeon with AVX-512, stores that straddle two lines make a
! large call about a fifth slower. On AMD's Zen 3 they cost nothing, and nor does the split.
module s30_alignment
   use, intrinsic :: iso_c_binding, only: c_intptr_t
   use s30_dispatch, only: run_tile
   use s30_host, only: isa_generic
   use s30_kinds, only: int64
   use s30_requests, only: as_grid, refusal, request, tile
   implicit none
   private
   public :: run_aligned

   integer(int64), parameter :: reals_in_a_cache_line = 8

contains

   subroutine run_aligned(job, region, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: region
      type(refusal), intent(inout) :: refused
      type(tile) :: lead, rest
      integer(int64) :: step, line, address
      integer :: along, across

      along = region%along
      across = 3 - along
      ! Lines of the grid that lie this far apart start at the same place in a cache line.
      step = shiftr(reals_in_a_cache_line, trailz(ior(job%stride(across), reals_in_a_cache_line)))
      if (job%extent(across) == 1) step = 1
      if (.not. worth_splitting(job, region, step)) then
         call run_tile(job, region, refused)
         return
      end if

      lead = region
      lead%step = step
      do line = region%first(across), region%first(across) + step - 1
         lead%first(across) = line
         address = transfer(job%outputs(1), 0_c_intptr_t)/8 + sum((lead%first - 1)*job%stride)
         rest = lead
         rest%first(along) = region%first(along) + modulo(-address, reals_in_a_cache_line)
         rest%last(along) = region%last(along)
         lead%last(along) = rest%first(along) - 1
         call run_tile(job, lead, refused)
         call run_tile(job, rest, refused)
      end do
   end subroutine run_aligned

   ! Splitting has two costs. Each line of the grid needs one more vector, and each set of lines
   ! must prepare the long axis for itself. Only a large grid with Greeks repays them.
   pure logical function worth_splitting(job, region, step)
      type(request), intent(in) :: job
      type(tile), intent(in) :: region
      integer(int64), intent(in) :: step
      integer, parameter :: most_cost = 10  ! beyond this, the stores hide behind the arithmetic
      integer, parameter :: options_to_repay_a_vector = 100, lines_to_repay_their_terms = 6
      integer(int64) :: sides(2)

      sides = region%last - region%first + 1
      worth_splitting = job%layout == as_grid .and. job%greeks /= 0 .and. job%cost <= most_cost &
         .and. region%isa /= isa_generic .and. job%stride(region%along) == 1 &
         .and. sides(region%along) > options_to_repay_a_vector*(step + 1) &
         .and. sides(3 - region%along) > lines_to_repay_their_terms*(step - 1)
   end function worth_splitting
end module s30_alignment
