! The one way into the core.
module s30_core
   use s30_alignment, only: run_aligned
   use s30_dispatch, only: run_tile
   use s30_grouping, only: may_gain_from_grouping, run_grouped
   use s30_host, only: chosen_isa, isa_refused
   use s30_kinds, only: int64
   use s30_requests, only: as_book, as_check, as_grid, refusal, request, tile, unknown_isa
   use s30_threads, only: least_shared_work, team_size
   use s30_tiles, only: may_be_interrupted, most_tiles, run_in_turn, share_out
   implicit none
   private
   public :: s30_run

contains

   ! A grid's inputs must obey its routine's constraints. A book's rows are judged here.
   subroutine s30_run(job, refused) bind(c)
      type(request), intent(in) :: job
      type(refusal), intent(out) :: refused

      if (job%layout == as_book) then
         if (may_gain_from_grouping(job)) then
            call run_grouped(job, run_in_order, refused)
            return
         end if
      end if
      call run_in_order(job, refused)
   end subroutine s30_run

   subroutine run_in_order(job, refused)
      type(request), intent(in) :: job
      type(refusal), intent(out) :: refused
      type(tile) :: whole
      integer(int64) :: work
      integer :: team

      refused = refusal(huge(refused%row), 0, 0)
      whole = tile(chosen_isa(), long_axis(job), [1, 1], job%extent)
      if (whole%isa == isa_refused) then
         refused%rule = unknown_isa
         return
      end if

      work = job%extent(1)*job%extent(2)*job%cost
      if (work < least_shared_work .or. job%layout == as_check) then
         call run_tile(job, whole, refused)
         return
      end if

      team = int(min(int(team_size(work), int64), most_tiles(job, whole)))
      if (team > 1) then
         call share_out(job, whole, team, refused)
      else if (may_be_interrupted(job, work)) then
         call run_in_turn(job, whole, refused)
      else
         call run_aligned(job, whole, refused)
      end if
   end subroutine run_in_order

   ! Vectors run along the axis that is contiguous in memory, unless it is too short to fill them.
   pure integer function long_axis(job)
      type(request), intent(in) :: job
      integer, parameter :: too_short = 7

      long_axis = merge(1, 2, job%stride(1) == 1)
      if (job%extent(long_axis) <= too_short) then
         if (job%extent(3 - long_axis) > job%extent(long_axis)) long_axis = 3 - long_axis
      end if
      if (job%layout /= as_grid) long_axis = 1
   end function long_axis
end module s30_core
