! Cuts a request into tiles, and runs them in turn or shares them among a team of threads.
module s30_tiles
   use, intrinsic :: iso_c_binding, only: c_associated, c_int, c_null_ptr, c_ptr
   use omp_lib, only: omp_get_num_threads, omp_get_thread_num
   use s30_alignment, only: run_aligned
   use s30_host, only: current_watch, must_stop, seconds, use_watch, watch_until_all_are_done
   use s30_kinds, only: dp, int64
   use s30_requests, only: as_ladder, refusal, request, tile
   use s30_threads, only: judge_team
   implicit none
   private
   public :: may_be_interrupted, most_tiles, run_in_turn, share_out

   ! The most that a tile spans: along the axis that fills the vectors, and across it.
   integer(int64), parameter :: tile_length = 1024, tile_width = 64

   ! A row of a ladder is much work, so its tile may be as short as the widest vector.
   integer(int64), parameter :: shortest_ladder_tile = 8

   ! Costly options make a tile shorter and one line wide, so that a few are still shared evenly.
   integer(int64), parameter :: tile_work = 40000, least_costly = 100

   ! For each axis: the length of a tile, and how many there are.
   type :: tiling
      integer(int64) :: length(2), tiles(2)
   end type tiling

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

   ! How many threads could have a tile. One costly option is much work, but only one tile.
   pure integer(int64) function most_tiles(job, whole)
      type(request), intent(in) :: job
      type(tile), intent(in) :: whole
      type(tiling) :: cut

      cut = tiling_for(job, whole, team=1)
      most_tiles = cut%tiles(whole%along)*job%extent(3 - whole%along)
   end function most_tiles

   ! Runs the tiles on this thread. An OpenMP team of one thread would do the same, but on Windows
   ! it is slow to set up.
   subroutine run_in_turn(job, whole, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: whole
      type(refusal), intent(inout) :: refused
      type(tiling) :: cut
      integer(int64) :: number

      cut = tiling_for(job, whole, team=1)
      do number = 0, product(cut%tiles) - 1
         if (must_stop() /= 0) exit
         call run_aligned(job, tile_at(whole, cut, number), refused)
      end do
   end subroutine run_in_turn

   subroutine share_out(job, whole, team, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: whole
      integer, intent(in) :: team
      type(refusal), intent(inout) :: refused
      type(refusal) :: own
      type(tiling) :: cut
      type(tile) :: region
      type(c_ptr) :: watch
      integer(int64) :: number, done
      integer(c_int) :: threads_done
      real(dp) :: start, began, time_alone

      cut = tiling_for(job, whole, team)
      watch = current_watch()
      threads_done = 0
      start = seconds()
      !$omp parallel num_threads(team) private(own, region, done, began)
      call use_watch(watch)
      own = refusal(huge(own%row), 0, 0)
      done = 0
      began = seconds()
      ! The default dynamic schedule needs a function that an old caller's libgomp lacks. The
      ! monotonic one does not.
      !$omp do schedule(monotonic: dynamic)
      do number = 0, product(cut%tiles) - 1
         if (must_stop() /= 0) cycle
         region = tile_at(whole, cut, number)
         call run_aligned(job, region, own)
         done = done + product(region%last - region%first + 1)
      end do
      !$omp end do nowait
      ! The caller's own pace says how long it would have taken alone.
      if (omp_get_thread_num() == 0) time_alone = (seconds() - began) &
         *merge(real(product(job%extent), dp)/real(max(done, 1_int64), dp), 0.0_dp, done > 0)
      if (own%rule /= 0 .or. own%misses > 0) then
         !$omp critical (s30_refusal)
         if (own%row < refused%row) refused = refusal(own%row, own%rule, refused%misses)
         refused%misses = refused%misses + own%misses
         !$omp end critical (s30_refusal)
      end if
      call watch_until_all_are_done(threads_done, int(omp_get_num_threads(), c_int))
      if (omp_get_thread_num() /= 0) call use_watch(c_null_ptr)
      !$omp end parallel
      if (time_alone > 0) call judge_team(time_alone - (seconds() - start))
   end subroutine share_out

   pure type(tiling) function tiling_for(job, whole, team)
      type(request), intent(in) :: job
      type(tile), intent(in) :: whole
      integer, intent(in) :: team
      integer(int64) :: length(2), tiles(2), shortest
      integer :: along, across

      along = whole%along
      across = 3 - along
      shortest = merge(shortest_ladder_tile, tile_width, job%layout == as_ladder)
      length(along) = shortest*max(1_int64, min(tile_length, tile_work/job%cost)/shortest)
      length(across) = merge(tile_width, 1_int64, job%cost < least_costly)
      tiles = tiles_over(job%extent, length)
      ! With few tiles along, the tiles across are evened out among the threads.
      if (tiles(along) < 4*team) tiles(across) = team*tiles_over(tiles(across), int(team, int64))
      length(across) = tiles_over(job%extent(across), tiles(across))
      tiling_for = tiling(length, tiles_over(job%extent, length))
   end function tiling_for

   ! The tiles are numbered from 0, along the long axis first.
   pure type(tile) function tile_at(whole, cut, number)
      type(tile), intent(in) :: whole
      type(tiling), intent(in) :: cut
      integer(int64), intent(in) :: number
      integer(int64) :: first(2)

      first(whole%along) = mod(number, cut%tiles(whole%along))
      first(3 - whole%along) = number/cut%tiles(whole%along)
      first = 1 + first*cut%length
      tile_at = tile(whole%isa, whole%along, first, min(first + cut%length - 1, whole%last))
   end function tile_at

   ! How many tiles of at most this length it takes to cover the total.
   elemental integer(int64) function tiles_over(total, length)
      integer(int64), intent(in) :: total, length

      tiles_over = (total + length - 1)/length
   end function tiles_over
end module s30_tiles
