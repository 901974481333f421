! The one way into the core: cuts a request into tiles, and shares them among threads.
module s30_core
   use omp_lib, only: omp_get_thread_num, omp_get_wtime
   use s30_dispatch, only: run_tile
   use s30_kinds, only: dp, int64
   use s30_requests, only: as_book, refusal, request, tile
   use s30_threads, only: end_call, judge_team, least_shared_work, team_size
   implicit none
   private
   public :: s30_run

   ! The most that a tile spans: along the axis that fills the vectors, and across it.
   integer(int64), parameter :: tile_length = 1024, tile_width = 64

   ! Costly options make a tile shorter and one line wide, so that a few are still shared evenly.
   integer(int64), parameter :: tile_work = 40000, least_costly = 100

contains

   ! A grid's inputs must obey its routine's constraints. A book's rows are judged here.
   subroutine s30_run(job, refused) bind(c)
      type(request), intent(in) :: job
      type(refusal), intent(out) :: refused
      integer(int64) :: work
      integer :: team

      refused = refusal(huge(refused%row), 0, 0)
      work = product(job%extent)*job%cost
      team = 1
      if (work >= least_shared_work) team = team_size(work)
      if (team == 1) then
         call run_tile(job, tile(long_axis(job), [1, 1], job%extent), refused)
      else
         call share_out(job, team, refused)
      end if
      if (work >= least_shared_work) call end_call()
   end subroutine s30_run

   ! Vectors run along the axis that is contiguous in memory, unless it is too short to fill them.
   pure integer function long_axis(job)
      type(request), intent(in) :: job
      integer, parameter :: too_short = 7

      long_axis = merge(1, 2, job%stride(1) == 1)
      if (job%extent(long_axis) <= too_short) then
         if (job%extent(3 - long_axis) > job%extent(long_axis)) long_axis = 3 - long_axis
      end if
      if (job%layout == as_book) long_axis = 1
   end function long_axis

   subroutine share_out(job, team, refused)
      type(request), intent(in) :: job
      integer, intent(in) :: team
      type(refusal), intent(inout) :: refused
      type(refusal) :: own
      integer(int64) :: length(2), pieces(2), first(2), last(2), number, done
      real(dp) :: start, began, time_alone
      integer :: along, across

      along = long_axis(job)
      across = 3 - along
      length(along) = tile_width*max(1_int64, min(tile_length, tile_work/job%cost)/tile_width)
      length(across) = merge(tile_width, 1_int64, job%cost < least_costly)
      pieces = pieces_of(job%extent, length)
      ! With few pieces along, the pieces across are evened out among the threads.
      if (pieces(along) < 4*team) pieces(across) = team*pieces_of(pieces(across), int(team, int64))
      length(across) = pieces_of(job%extent(across), pieces(across))
      pieces = pieces_of(job%extent, length)

      start = omp_get_wtime()
      !$omp parallel num_threads(team) private(own, first, last, done, began)
      own = refusal(huge(own%row), 0, 0)
      done = 0
      began = omp_get_wtime()
      !$omp do schedule(guided)
      do number = 0, product(pieces) - 1
         first([along, across]) = [mod(number, pieces(along)), number/pieces(along)]
         first = 1 + first*length
         last = min(first + length - 1, job%extent)
         call run_tile(job, tile(along, first, last), own)
         done = done + product(last - first + 1)
      end do
      !$omp end do nowait
      ! The caller's own pace says how long it would have taken alone.
      if (omp_get_thread_num() == 0) time_alone = (omp_get_wtime() - began) &
         *merge(real(product(job%extent), dp)/real(max(done, 1_int64), dp), 0.0_dp, done > 0)
      if (own%rule /= 0 .or. own%misses > 0) then
         !$omp critical (s30_refusal)
         if (own%row < refused%row) refused = refusal(own%row, own%rule, refused%misses)
         refused%misses = refused%misses + own%misses
         !$omp end critical (s30_refusal)
      end if
      !$omp end parallel
      if (time_alone > 0) call judge_team(time_alone - (omp_get_wtime() - start))
   end subroutine share_out

   ! How many pieces of at most this length it takes to cover the total.
   elemental integer(int64) function pieces_of(total, length)
      integer(int64), intent(in) :: total, length

      pieces_of = (total + length - 1)/length
   end function pieces_of
end module s30_core
