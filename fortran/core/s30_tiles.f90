! Cuts a request into tiles, and shares them among a team of threads.
module s30_tiles
   use, intrinsic :: iso_c_binding, only: c_associated, c_null_ptr, c_ptr
   use omp_lib, only: omp_get_thread_num, omp_get_wtime
   use s30_alignment, only: run_aligned
   use s30_host, only: current_watch, must_stop, use_watch
   use s30_kinds, only: dp, int64
   use s30_requests, only: refusal, request, tile
   use s30_threads, only: judge_team
   implicit none
   private
   public :: share_out, may_be_interrupted

   ! The most that a tile spans: along the axis that fills the vectors, and across it.
   integer(int64), parameter :: tile_length = 1024, tile_width = 64

   ! Costly options make a tile shorter and one line wide, so that a few are still shared evenly.
   integer(int64), parameter :: tile_work = 40000, least_costly = 100

contains

   ! Whether a call needs tiles even on one thread, so that it can be given up between them.
   logical function may_be_interrupted(job, work)
      type(request), intent(in) :: job
      integer(int64), intent(in) :: work
      integer(int64), parameter :: least_long_work = 4000000  ! some tens of milliseconds

      may_be_interrupted = .false.
      if (work >= least_long_work .or. job%cost >= least_costly) then
         may_be_interrupted = c_associated(current_watch())
      end if
   end function may_be_interrupted

   subroutine share_out(job, whole, team, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: whole
      integer, intent(in) :: team
      type(refusal), intent(inout) :: refused
      type(refusal) :: own
      type(c_ptr) :: watch
      integer(int64) :: length(2), tiles(2), first(2), last(2), number, done
      real(dp) :: start, began, time_alone
      integer :: along, across

      along = whole%along
      across = 3 - along
      length(along) = tile_width*max(1_int64, min(tile_length, tile_work/job%cost)/tile_width)
      length(across) = merge(tile_width, 1_int64, job%cost < least_costly)
      tiles = tiles_over(job%extent, length)
      ! With few tiles along, the tiles across are evened out among the threads.
      if (tiles(along) < 4*team) tiles(across) = team*tiles_over(tiles(across), int(team, int64))
      length(across) = tiles_over(job%extent(across), tiles(across))
      tiles = tiles_over(job%extent, length)

      watch = current_watch()
      start = omp_get_wtime()
      !$omp parallel num_threads(team) private(own, first, last, done, began)
      call use_watch(watch)
      own = refusal(huge(own%row), 0, 0)
      done = 0
      began = omp_get_wtime()
      ! Unlike the default, a monotonic schedule needs nothing that an old caller's libgomp lacks.
      !$omp do schedule(monotonic: dynamic)
      do number = 0, product(tiles) - 1
         if (must_stop() /= 0) cycle
         first([along, across]) = [mod(number, tiles(along)), number/tiles(along)]
         first = 1 + first*length
         last = min(first + length - 1, job%extent)
         call run_aligned(job, tile(whole%isa, along, first, last), own)
         done = done + product(last - first + 1)
      end do
      !$omp end do nowait
      if (omp_get_thread_num() /= 0) call use_watch(c_null_ptr)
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
      if (team > 1 .and. time_alone > 0) call judge_team(time_alone - (omp_get_wtime() - start))
   end subroutine share_out

   ! How many tiles of at most this length it takes to cover the total.
   elemental integer(int64) function tiles_over(total, length)
      integer(int64), intent(in) :: total, length

      tiles_over = (total + length - 1)/length
   end function tiles_over
end module s30_tiles
