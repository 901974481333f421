! Lays the cells of a walk, and counts the steps of each stage.
!
! A price is the integral of the value against the spot's density, at any time. So a cell need be
! narrow only where both are rough. That is at a level, on the scale of the shortest gap between two
! watches. Cells end on the levels, and widen away from them. The strike needs nothing.
!
! The constants are tuned, and guarded by the suites of tests/models/test_real_terms.py.
module s30_walk_plan
   use s30_corridor, only: claim, far
   use s30_doubles, only: exp_of, log_of
   use s30_kinds, only: dp
   use s30_walk_stages, only: band, bands_of, ratio_at, smile, stage
   implicit none
   private
   public :: plan_for

   type, public :: plan
      real(dp), allocatable :: edges(:)
      integer, allocatable :: steps(:)
      real(dp) :: levels(2)  ! the floor and the ceiling: each is on an edge, or else far away
      logical :: is_too_fine = .false.  ! then it has no steps, and cannot be walked
   end type plan

   ! In deviations: how far a path is followed, a cell where the value is rough, and any cell.
   real(dp), parameter :: reach = 6, narrowest = 1.45_dp, widest = 1.3_dp
   real(dp), parameter :: growth = 0.55_dp  ! of a cell, with its distance from a rough place
   real(dp), parameter :: knot_refinement = 0.5_dp  ! a knot bends the value at a watched level
   real(dp), parameter :: widest_of_all = 1.4_dp  ! in y, so that exp(y) is nearly a polynomial

   ! These bound a price's work to about half a second, and its memory to 12 MB.
   integer, parameter :: most_cells = 1000
   real(dp), parameter :: most_work = 4.0e6_dp  ! cells times steps

   ! The time from one watch to the next, or under a continuous watch from one dividend to the next.
   type :: gap
      integer :: first, last  ! of its stages
      real(dp) :: variance, travel
   end type gap

   ! What sets the width of a cell.
   type :: roughness
      real(dp), allocatable :: places(:), scales(:)
      integer :: of_spots  ! how many of those come first, and are no level's
      real(dp), allocatable :: travels(:), variances(:)  ! up to the end of each stage, at a level
      real(dp), allocatable :: by_slice(:)  ! the variance of all the stages
   end type roughness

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
      integer :: k

      allocate (rough%by_slice(size(shape%ratios, 2)), source=0.0_dp)
      do k = 1, size(stages)
         rough%by_slice(stages(k)%slice) = rough%by_slice(stages(k)%slice) + stages(k)%variance
      end do
      gaps = gaps_of(stages)
      ends = span_of(option, stages, gaps, starts, deviations_reached(starts, rough, shape))
      ! An outer cell may pass a level that is beyond the ends, and must not count as hit.
      found%levels = [option%floor, option%ceiling]
      where (found%levels < ends(1)) found%levels = -far
      where (found%levels > ends(2)) found%levels = far
      levels = pack(found%levels, abs(found%levels) < far .and. any(stages%ends_watched))
      call find_roughness(starts, levels, stages, gaps, shape, rough)

      ! With no level, the cells count from the strike, so that they do not move with the spot.
      if (size(levels) == 0) levels = [max(min(option%log_strike, ends(2)), ends(1))]
      found%edges = edges_between(ends, levels, rough, shape)
      found%is_too_fine = size(found%edges) > most_cells
      if (found%is_too_fine) return
      steps = steps_for(stages, gaps, shape, found%edges)
      found%is_too_fine = size(found%edges)*sum(steps) > most_work
      if (.not. found%is_too_fine) found%steps = ceiling(steps)
   end function plan_for

   pure function gaps_of(stages) result(gaps)
      type(stage), intent(in) :: stages(:)
      type(gap), allocatable :: gaps(:)
      integer :: first, k, found

      allocate (gaps(size(stages)))
      first = 1
      found = 0
      do k = 1, size(stages)
         if (k < size(stages)) then
            if (.not. stages(k)%ends_watched) cycle
            if (all(stages(k:k + 1)%is_watched) .and. stages(k)%dividend == 0) cycle
         end if
         found = found + 1
         gaps(found) = gap(first, k, sum(stages(first:k)%variance), sum(travel(stages(first:k))))
         first = k + 1
      end do
      gaps = gaps(:found)
   end function gaps_of

   ! The most that the drift moves a path's y.
   elemental real(dp) function travel(period)
      type(stage), intent(in) :: period

      travel = abs(period%carry) + period%variance/2
   end function travel

   ! Of the whole life, if the spot stayed at y.
   pure real(dp) function deviation_at(y, rough, shape)
      real(dp), intent(in) :: y
      type(roughness), intent(in) :: rough
      type(smile), intent(in) :: shape
      integer :: slice

      deviation_at = 0
      do slice = 1, size(rough%by_slice)
         deviation_at = deviation_at + rough%by_slice(slice)*ratio_at(shape, slice, y)
      end do
      deviation_at = sqrt(deviation_at)
   end function deviation_at

   ! How far paths go, down and up, in deviations with no smile. They go in strides that follow it.
   pure function deviations_reached(starts, rough, shape) result(deviations)
      real(dp), intent(in) :: starts(:)
      type(roughness), intent(in) :: rough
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
            *[-deviation_at(ends(1), rough, shape), deviation_at(ends(2), rough, shape)]
      end do
      deviations = max(abs(ends - first)/sqrt(sum(rough%by_slice)), reach)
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

   ! The y of a spot that has changed by this amount. It is very low if nothing is left.
   elemental real(dp) function moved(y, amount)
      real(dp), intent(in) :: y, amount

      moved = y
      if (y < 600) moved = log_of(max(exp_of(y) + amount, tiny(y)))
   end function moved

   pure subroutine find_roughness(starts, levels, stages, gaps, shape, rough)
      real(dp), intent(in) :: starts(:), levels(:)
      type(stage), intent(in) :: stages(:)
      type(gap), intent(in) :: gaps(:)
      type(smile), intent(in) :: shape
      type(roughness), intent(inout) :: rough
      real(dp) :: local(size(stages)), least(size(stages)), scales(size(gaps)), width
      integer :: side, g, k, found, spots

      width = sqrt(sum(stages%variance))
      spots = size(starts)
      allocate (rough%places(2*spots + size(levels)*(1 + 2*count(stages%dividend > 0))))
      allocate (rough%scales, mold=rough%places)
      rough%of_spots = 2*spots
      found = rough%of_spots
      rough%places(:found) = [starts, moved(starts, -stages(1)%dividend)]
      do k = 1, spots
         rough%scales([k, spots + k]) = min(shape%finest, scale_at_the_spot(starts(k), stages) &
            *sqrt(ratio_at(shape, stages(1)%slice, starts(k))))
      end do
      least = huge(width)
      do side = 1, size(levels)
         local = stages%variance*ratio_at(shape, stages%slice, levels(side))
         least = min(least, local)
         do g = 1, size(gaps)
            scales(g) = scale_of(gaps(g), stages, local, width)
         end do
         ! A knot matters most if it is soon. But no path reaches the level until it has spread that
         ! far.
         if (stages(1)%is_watched) scales(1) = min(scales(1), max(sqrt(local(1)), 1.0e-6_dp*width))
         scales(1) = max(scales(1), &
            distance_in(stages(:gaps(1)%last), starts, levels(side))/8 - gaps(1)%travel)

         ! If paths reach the level by then, gamma is the curvature of that jump's thin tail.
         where (abs(starts - levels(side)) < 7*scales(1)) rough%scales(:spots) = &
            min(rough%scales(:spots), max(0.8_dp*scales(1), 10*scales(1)**2/width))
         found = found + 1
         rough%places(found) = levels(side)
         rough%scales(found) = minval(scales)

         ! A dividend takes the level's jump to two more places.
         do g = 1, size(gaps)
            do k = gaps(g)%first, gaps(g)%last
               if (stages(k)%dividend == 0) cycle
               rough%places(found + 1:found + 2) = moved(levels(side), [1, -1]*stages(k)%dividend)
               rough%scales(found + 1:found + 2) = minval(scales(g:min(g + 1, size(gaps)))) &
                  *exp_of(max(levels(side) - rough%places(found + 1), -3.0_dp))
               found = found + 2
            end do
         end do
      end do

      allocate (rough%travels(0:merge(size(stages), 0, size(levels) > 0)), source=0.0_dp)
      allocate (rough%variances, source=rough%travels)
      do k = 1, ubound(rough%travels, 1)
         rough%travels(k) = rough%travels(k - 1) + travel(stages(k))
         rough%variances(k) = rough%variances(k - 1) + least(k)
      end do
   end subroutine find_roughness

   ! The nearest that the dividends alone take a spot to a level.
   pure real(dp) function distance_in(stages, starts, level) result(distance)
      type(stage), intent(in) :: stages(:)
      real(dp), intent(in) :: starts(:), level
      real(dp) :: y(size(starts))
      integer :: k

      y = starts
      distance = minval(abs(y - level))
      do k = 1, size(stages)
         if (stages(k)%dividend > 0) y = moved(y, -stages(k)%dividend)
         distance = min(distance, minval(abs(y - level)))
      end do
   end function distance_in

   ! A dividend squeezes the value's features by the share of the spot that it leaves. And a short
   ! first stage does little to smooth the errors in gamma.
   pure real(dp) function scale_at_the_spot(start, stages) result(scale)
      real(dp), intent(in) :: start
      type(stage), intent(in) :: stages(:)
      real(dp) :: variance, left, squeeze
      integer :: k

      variance = 0
      left = 1
      do k = 1, size(stages)
         variance = variance + left**2*stages(k)%variance
         left = max(left - stages(k)%dividend*exp_of(-start), 0.0_dp)
      end do
      squeeze = sqrt(variance)
      scale = min(squeeze, max(2*sqrt(stages(1)%variance), 0.2_dp*squeeze))
      scale = max(scale, 1.0e-4_dp*sqrt(sum(stages%variance)))
   end function scale_at_the_spot

   ! On which the value varies at a level, in this gap. Under a continuous watch, the drift may
   ! press that into a thinner layer.
   pure real(dp) function scale_of(own, stages, variances, width) result(scale)
      type(gap), intent(in) :: own
      type(stage), intent(in) :: stages(:)
      real(dp), intent(in) :: variances(:), width
      real(dp) :: layer
      integer :: k

      scale = sqrt(sum(variances(own%first:own%last)))
      if (.not. is_between_dates(own, stages)) then
         scale = max(scale, min(own%travel, 0.02_dp*width), 1.0e-6_dp*width)
      end if
      if (stages(own%first)%is_watched .and. own%last > own%first) scale = knot_refinement*scale
      do k = own%first, own%last
         if (.not. stages(k)%is_watched .or. stages(k)%carry == 0) cycle
         layer = variances(k)/(2*travel(stages(k)))
         if (is_slight(stages(k), width)) layer = max(layer, 3*travel(stages(k)), 1.0e-3_dp*width)
         scale = min(scale, layer)
      end do
   end function scale_of

   pure logical function is_between_dates(own, stages)
      type(gap), intent(in) :: own
      type(stage), intent(in) :: stages(:)

      is_between_dates = own%first > 1 .and. stages(own%last)%ends_watched &
         .and. .not. stages(own%last)%is_watched
   end function is_between_dates

   ! Such a stage may have no variance, as a weekend may. Its drift is too small to need finer
   ! cells, unless it moves the jump of one date's watch to another's.
   elemental logical function is_slight(period, width)
      type(stage), intent(in) :: period
      real(dp), intent(in) :: width

      is_slight = travel(period) <= 0.02_dp*width
   end function is_slight

   pure real(dp) function width_at(y, rough, shape)
      real(dp), intent(in) :: y
      type(roughness), intent(in) :: rough
      type(smile), intent(in) :: shape
      real(dp) :: square, spread, distance
      integer :: k

      square = min(widest*deviation_at(y, rough, shape), widest_of_all)**2
      do k = 1, size(rough%places)
         if ((narrowest*rough%scales(k))**2 >= square) cycle
         distance = abs(y - rough%places(k))
         spread = (growth*distance)**2
         if (k > rough%of_spots) spread = min(spread, least_spread(distance/2, rough))
         square = min(square, (narrowest*rough%scales(k))**2 + spread)
      end do
      width_at = sqrt(square)
   end function width_at

   ! A jump that drifts off a level is only as wide as the variance that it meets on the way. This
   ! is the least that it meets in drifting so far.
   pure real(dp) function least_spread(distance, rough) result(least)
      real(dp), intent(in) :: distance
      type(roughness), intent(in) :: rough
      real(dp) :: share
      integer :: from, k

      least = huge(least)
      if (distance <= 0) return
      k = 1
      associate (travels => rough%travels, variances => rough%variances)
         do from = 0, ubound(travels, 1) - 1
            if (travels(ubound(travels, 1)) - travels(from) < distance) return
            do while (travels(k) - travels(from) < distance)
               k = k + 1
            end do
            share = (travels(k) - travels(from) - distance)/(travels(k) - travels(k - 1))
            least = min(least, variances(k) - variances(from) &
               - share*(variances(k) - variances(k - 1)))
         end do
      end associate
   end function least_spread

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
