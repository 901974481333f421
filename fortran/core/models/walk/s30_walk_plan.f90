! Lays the cells of a walk, and counts the steps of each stage. The cells span the paths and end on
! the levels, and s30_walk_roughness sets their widths.
!
! The constants are tuned, and guarded by the suites of tests/models/test_real_terms.py.
module s30_walk_plan
   use s30_corridor, only: claim, far
   use s30_doubles, only: log_of
   use s30_kinds, only: dp
   use s30_walk_roughness, only: roughness, roughness_of, width_at
   use s30_walk_stages, only: band, bands_of, deviation_at, gap, gaps_of, is_between_dates, &
      is_slight, moved, ratio_at, smile, stage, travel, variances_by_slice
   implicit none
   private
   public :: plan_for

   type, public :: plan
      real(dp), allocatable :: edges(:)
      integer, allocatable :: steps(:)
      real(dp) :: levels(2)  ! the floor and the ceiling: each is on an edge, or else far away
      logical :: is_too_fine = .false.  ! then it has no steps, and cannot be walked
   end type plan

   real(dp), parameter :: reach = 6  ! how far a path is followed, in deviations

   ! These bound a price's work to about half a second, and its memory to 12 MB.
   integer, parameter :: most_cells = 1000
   real(dp), parameter :: most_work = 4.0e6_dp  ! cells times steps

contains

   ! `starts` are today's y, of which a ladder has several.
   pure type(plan) function plan_for(option, stages, shape, starts) result(found)
      type(claim), intent(in) :: option
      type(stage), intent(in) :: stages(:)
      type(smile), intent(in) :: shape
      real(dp), intent(in) :: starts(:)
      type(gap), allocatable :: gaps(:)
      type(roughness) :: rough
      real(dp), allocatable :: levels(:), steps(:)
      real(dp) :: ends(2)

      allocate (gaps, source=gaps_of(stages))
      ends = span_of(option, stages, gaps, starts, &
         deviations_reached(starts, variances_by_slice(stages, shape), shape))
      ! An outer cell may pass a level that is beyond the ends, and must not count as hit.
      found%levels = [option%floor, option%ceiling]
      where (found%levels < ends(1)) found%levels = -far
      where (found%levels > ends(2)) found%levels = far
      levels = pack(found%levels, abs(found%levels) < far .and. any(stages%ends_watched))
      rough = roughness_of(starts, levels, stages, gaps, shape)
      call clear_the_spots(starts, merge(found%levels, [-far, far], stages(1)%is_watched), rough, &
         shape, ends)

      ! With no level, the cells count from the strike, so that they do not move with the spot.
      if (size(levels) == 0) levels = [max(min(option%log_strike, ends(2)), ends(1))]
      found%edges = edges_between(ends, levels, rough, shape)
      found%is_too_fine = size(found%edges) > most_cells
      if (found%is_too_fine) return
      steps = steps_for(stages, gaps, shape, found%edges)
      found%is_too_fine = size(found%edges)*sum(steps) > most_work
      if (.not. found%is_too_fine) found%steps = ceiling(steps)
   end function plan_for

   ! How far paths go, down and up, in deviations with no smile. They go in strides that follow it.
   pure function deviations_reached(starts, by_slice, shape) result(deviations)
      real(dp), intent(in) :: starts(:), by_slice(:)
      type(smile), intent(in) :: shape
      real(dp) :: deviations(2), first(2), ends(2)
      integer, parameter :: strides = 12
      integer :: k

      deviations = reach
      if (size(shape%places) == 1) return
      first = [minval(starts), maxval(starts)]
      ends = first
      do k = 1, strides
         ends = ends + reach/strides &
            *[-deviation_at(ends(1), by_slice, shape), deviation_at(ends(2), by_slice, shape)]
      end do
      deviations = max(abs(ends - first)/sqrt(sum(by_slice)), reach)
   end function deviations_reached

   ! The lowest and the highest y that matter. Beyond a level, that is only as far as a path can go
   ! before the first watch, or in any later gap.
   pure function span_of(option, stages, gaps, starts, deviations) result(ends)
      type(claim), intent(in) :: option
      type(stage), intent(in) :: stages(:)
      type(gap), intent(in) :: gaps(:)
      real(dp), intent(in) :: starts(:), deviations(2)
      real(dp) :: ends(2), kept(2), beyond(2), paid, nearly_empty
      type(band) :: bands(size(stages))
      integer :: g

      bands = bands_of(stages, starts, deviations)
      ends = [min(minval(bands%during(1)), bands(size(bands))%after(1)), maxval(bands%during(2))]
      paid = sum(stages%dividend)
      if (paid > 0) then
         ! Under this share of every amount, the value is that of an empty stock.
         nearly_empty = minval([log_of(paid), 0.0_dp, option%log_strike, option%floor], &
            [.true., .true., option%side /= 0, option%floor > -far]) - 11.5_dp
         ends(1) = max(ends(1), min(max(nearly_empty, -25.0_dp), &
            minval(starts) - sum(travel(stages)) - deviations(1)*sqrt(sum(stages%variance))))
      end if
      if (.not. any(stages%ends_watched)) return

      beyond = 0
      paid = 0
      do g = 2, size(gaps)
         if (stages(gaps(g)%first)%is_watched) cycle
         beyond = max(beyond, gaps(g)%travel + deviations*sqrt(gaps(g)%variance))
         paid = max(paid, sum(stages(gaps(g)%first:gaps(g)%last)%dividend))
      end do
      kept = [option%floor - beyond(1), option%ceiling + beyond(2)]
      if (paid > 0) kept = [moved(kept(1), -paid), moved(kept(2), paid)]
      if (.not. stages(1)%is_watched) then
         kept(1) = min(kept(1), minval(bands(:gaps(1)%last)%during(1)))
         kept(2) = max(kept(2), maxval(bands(:gaps(1)%last)%during(2)))
      end if
      ends = [max(ends(1), kept(1)), min(ends(2), kept(2))]
   end function span_of

   ! If a dividend or a watch is soon, paths may go no further one way than the spot's own cell. But
   ! the outer nodes have no gamma, and would spoil the spot's. `walls` are levels watched from now.
   pure subroutine clear_the_spots(starts, walls, rough, shape, ends)
      real(dp), intent(in) :: starts(:), walls(2)
      type(roughness), intent(in) :: rough
      type(smile), intent(in) :: shape
      real(dp), intent(inout) :: ends(2)
      real(dp), parameter :: cells = 3

      associate (low => minval(starts), high => maxval(starts))
         ends(1) = min(ends(1), max(low - cells*width_at(low, rough, shape), walls(1)))
         ends(2) = max(ends(2), min(high + cells*width_at(high, rough, shape), walls(2)))
      end associate
   end subroutine clear_the_spots

   ! The cells between two levels are stretched a little to fit. The outer ones may pass the ends.
   pure function edges_between(ends, levels, rough, shape) result(edges)
      real(dp), intent(in) :: ends(2), levels(:)
      type(roughness), intent(in) :: rough
      type(smile), intent(in) :: shape
      real(dp), allocatable :: edges(:), halves(:)
      real(dp) :: extent, place
      integer :: cells, c

      allocate (halves, source=march(levels(1), ends(1), rough, shape))
      edges = halves(size(halves):1:-2)
      if (size(levels) == 2) then
         halves = march(levels(1), levels(2), rough, shape)
         if (size(halves) > 2*most_cells) edges = halves
         if (size(halves) > 2*most_cells) return
         c = count(halves < levels(2))
         extent = c - (halves(c + 1) - levels(2))/(halves(c + 1) - halves(c))
         cells = ceiling(extent/2)
         do c = 1, cells - 1
            place = 1 + c*extent/cells
            edges = [edges, halves(int(place)) &
               + (place - int(place))*(halves(int(place) + 1) - halves(int(place)))]
         end do
         edges = [edges, levels(2)]
      end if
      halves = march(levels(size(levels)), ends(2), rough, shape)
      edges = [edges, halves(3::2)]
   end function edges_between

   ! The start, and then half cells, in pairs, until the goal is passed or there are too many.
   pure function march(start, goal, rough, shape) result(halves)
      real(dp), intent(in) :: start, goal
      type(roughness), intent(in) :: rough
      type(smile), intent(in) :: shape
      real(dp), allocatable :: halves(:)
      real(dp) :: walked(2*most_cells + 1), way, half
      integer :: k

      way = sign(1.0_dp, goal - start)
      walked(1) = start
      half = width_at(start, rough, shape)/2
      do k = 1, 2*most_cells
         if (mod(k, 2) == 1 .and. way*(goal - walked(k)) <= 0) exit
         half = width_at(walked(k) + way*half/2, rough, shape)/2
         walked(k + 1) = walked(k) + way*half
      end do
      halves = walked(:k)
   end function march

   ! They keep each step within the range of s30_walk_rules: its drift under half of its deviation,
   ! or else far under a cell, and its discounting under a twelfth.
   pure function steps_for(stages, gaps, shape, edges) result(steps)
      type(stage), intent(in) :: stages(:)
      type(gap), intent(in) :: gaps(:)
      type(smile), intent(in) :: shape
      real(dp), intent(in) :: edges(:)
      real(dp) :: steps(size(stages)), extremes(2, size(shape%ratios, 2)), narrowest_cell, width
      real(dp), parameter :: steps_a_cell = 140
      integer :: g, k

      do k = 1, size(extremes, 2)
         extremes(:, k) = [minval(ratio_at(shape, k, edges)), maxval(ratio_at(shape, k, edges))]
      end do
      narrowest_cell = minval(edges(2:) - edges(:size(edges) - 1))
      width = sqrt(sum(stages%variance))
      do g = 1, size(gaps)
         do k = gaps(g)%first, gaps(g)%last
            associate (now => stages(k), deviations => sqrt(stages(k)%variance &
               *extremes(:, stages(k)%slice)))
               steps(k) = 4*(abs(now%carry)/max(deviations(1), 1.0e-100_dp) + deviations(2))**2
               if (is_slight(now, width) .and. .not. is_between_dates(gaps(g), stages)) then
                  steps(k) = min(steps(k), steps_a_cell*travel(now)/narrowest_cell)
               end if
               steps(k) = max(steps(k), 1.0_dp, &
                  12*max(abs(now%discounting), abs(now%discounting - now%carry)))
            end associate
         end do
      end do
      steps(1) = max(steps(1), 2.0_dp)  ! one would leave a little noise in gamma
   end function steps_for
end module s30_walk_plan
