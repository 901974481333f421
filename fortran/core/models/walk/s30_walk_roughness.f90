! How wide a cell of a walk may be, at each y.
!
! A price is the integral of the value against the spot's density, at any time. So a cell need be
! narrow only where both are rough. That is at the spot, and at a level on the scale of the shortest
! gap between two watches, and wherever dividends take those. Cells widen away from such places. The
! strike needs nothing.
!
! The constants are tuned, and guarded by the suites of tests/models/test_real_terms.py.
module s30_walk_roughness
   use s30_doubles, only: exp_of, log_of
   use s30_kinds, only: dp
   use s30_walk_stages, only: deviation_at, emptied, gap, is_between_dates, is_slight, moved, &
      ratio_at, smile, stage, travel, variances_by_slice
   implicit none
   private
   public :: roughness_of, width_at

   type, public :: roughness
      private
      real(dp), allocatable :: places(:), scales(:)
      integer :: of_spots  ! how many of those come first, and are no level's
      real(dp), allocatable :: travels(:), variances(:)  ! up to the end of each stage, at a level
      real(dp), allocatable :: by_slice(:)  ! the variance of all the stages
      real(dp) :: width  ! the root of its sum
   end type roughness

   ! In deviations: a cell where the value is rough, and any cell.
   real(dp), parameter :: narrowest = 1.45_dp, widest = 1.3_dp
   real(dp), parameter :: growth = 0.55_dp  ! of a cell, with its distance from a rough place
   real(dp), parameter :: knot_refinement = 0.5_dp  ! a knot bends the value at a watched level
   real(dp), parameter :: widest_of_all = 1.4_dp  ! in y, so that exp(y) is nearly a polynomial

   ! A place is followed through so many dividends. Its scale is at least this share of the width.
   integer, parameter :: most_followed = 12
   real(dp), parameter :: least_share = 1.0e-4_dp

contains

   ! `starts` are today's y, and `levels` are those that are watched.
   pure type(roughness) function roughness_of(starts, levels, stages, gaps, shape) result(rough)
      real(dp), intent(in) :: starts(:), levels(:)
      type(stage), intent(in) :: stages(:)
      type(gap), intent(in) :: gaps(:)
      type(smile), intent(in) :: shape
      real(dp) :: least(size(stages))
      integer, allocatable :: paying(:)
      integer :: side, k

      allocate (rough%by_slice, source=variances_by_slice(stages, shape))
      rough%width = sqrt(sum(stages%variance))
      call mark_the_spots(starts, stages, shape, rough)
      rough%of_spots = size(rough%places)

      ! The value has a kink where a dividend empties the stock.
      paying = pack([(k, k=1, size(stages))], stages%dividend > 0)
      call follow_early_dividends(emptied, paying, stages, shape, rough)

      least = huge(least)
      paying = pack(gaps%last, [(any(stages(gaps(k)%first:gaps(k)%last)%dividend > 0), &
         k=1, size(gaps))])
      do side = 1, size(levels)
         call mark_a_level(levels(side), starts, stages, gaps, shape, rough)
         call follow_early_dividends(levels(side), paying, stages, shape, rough)
         least = min(least, stages%variance*ratio_at(shape, stages%slice, levels(side)))
      end do

      allocate (rough%travels(0:merge(size(stages), 0, size(levels) > 0)), source=0.0_dp)
      allocate (rough%variances, source=rough%travels)
      do k = 1, ubound(rough%travels, 1)
         rough%travels(k) = rough%travels(k - 1) + travel(stages(k))
         rough%variances(k) = rough%variances(k - 1) + least(k)
      end do
   end function roughness_of

   pure subroutine mark(places, scales, rough)
      real(dp), intent(in) :: places(:), scales(:)
      type(roughness), intent(inout) :: rough

      rough%places = [rough%places, places]
      rough%scales = [rough%scales, scales]
   end subroutine mark

   ! A short first stage does little to smooth the errors in gamma. And between large dividends the
   ! value is still squeezed by those to come.
   pure subroutine mark_the_spots(starts, stages, shape, rough)
      real(dp), intent(in) :: starts(:)
      type(stage), intent(in) :: stages(:)
      type(smile), intent(in) :: shape
      type(roughness), intent(inout) :: rough
      real(dp), dimension(size(starts)) :: squeezed, places, scales
      real(dp), allocatable :: paid(:)
      integer :: k

      squeezed = [(squeezed_width(starts(k), stages), k=1, size(starts))]
      scales = min(squeezed, max(2*sqrt(stages(1)%variance), 0.2_dp*squeezed))
      scales = max(scales, least_share*rough%width)*sqrt(ratio_at(shape, stages(1)%slice, starts))
      rough%places = [starts, moved(starts, -stages(1)%dividend)]
      rough%scales = min([scales, scales], shape%finest)

      paid = pack(stages%dividend, stages%dividend > 0)
      do k = 1, min(size(paid), most_followed) - 1
         places = moved(starts, -sum(paid(:k)))
         scales = max(squeezed, least_share*rough%width)*exp_of(min(starts - places, 30.0_dp))
         call mark(pack(places, scales < rough%width), pack(scales, scales < rough%width), rough)
      end do
   end subroutine mark_the_spots

   pure subroutine mark_a_level(level, starts, stages, gaps, shape, rough)
      real(dp), intent(in) :: level, starts(:)
      type(stage), intent(in) :: stages(:)
      type(gap), intent(in) :: gaps(:)
      type(smile), intent(in) :: shape
      type(roughness), intent(inout) :: rough
      real(dp), dimension(size(stages)) :: local, by_stage
      real(dp) :: scales(size(gaps)), landings(size(starts)), tail
      real(dp), allocatable :: paid(:), squeezed(:)
      logical :: is_reached(size(starts))
      integer :: g

      local = stages%variance*ratio_at(shape, stages%slice, level)
      scales = [(scale_of(gaps(g), stages, local, rough%width), g=1, size(gaps))]
      ! A knot matters most if it is soon. But no path reaches the level before it spreads that far.
      if (stages(1)%is_watched) then
         scales(1) = min(scales(1), max(sqrt(local(1)), 1.0e-6_dp*rough%width))
      end if
      scales(1) = &
         max(scales(1), distance_in(stages(:gaps(1)%last), starts, level)/8 - gaps(1)%travel)
      call mark([level], [minval(scales)], rough)

      ! If paths reach the level by then, gamma is the curvature of that jump's thin tail.
      tail = max(0.8_dp*scales(1), 10*scales(1)**2/rough%width)
      landings = moved(starts, -sum(stages(:gaps(1)%last)%dividend))
      is_reached = min(abs(starts - level), abs(landings - level)) < 7*scales(1)
      where (is_reached) rough%scales(:size(starts)) = min(rough%scales(:size(starts)), tail)
      if (any(stages(:gaps(1)%last)%dividend > 0)) then
         call mark(pack(landings, is_reached), spread(tail, 1, count(is_reached)), rough)
      end if

      ! A dividend takes the level's jump to two more places.
      do g = 1, size(gaps)
         by_stage(gaps(g)%first:gaps(g)%last) = minval(scales(g:min(g + 1, size(gaps))))
      end do
      paid = pack(stages%dividend, stages%dividend > 0)
      allocate (squeezed, &
         source=pack(by_stage, stages%dividend > 0)*share_left(moved(level, paid), level))
      call mark(moved(level, [paid, -paid]), [squeezed, squeezed], rough)
   end subroutine mark_a_level

   ! The value is rough at the `level` at the end of each of the stages `ends`. Going back to today,
   ! that place rises by each dividend in turn. If those are soon, the density there may be narrow
   ! too. But either the value or the density has met half of the variance up to that end.
   pure subroutine follow_early_dividends(level, ends, stages, shape, rough)
      real(dp), intent(in) :: level
      integer, intent(in) :: ends(:)
      type(stage), intent(in) :: stages(:)
      type(smile), intent(in) :: shape
      type(roughness), intent(inout) :: rough
      real(dp), parameter :: soon = 0.4_dp  ! a share of the width
      real(dp), allocatable :: paid(:), places(:)
      real(dp) :: scale
      integer :: e, k, n

      do e = 1, size(ends)
         associate (so_far => stages(:ends(e)))
            paid = pack(so_far%dividend, so_far%dividend > 0)
            scale = sqrt(sum(so_far%variance*ratio_at(shape, so_far%slice, level))/2)
         end associate
         n = size(paid)
         if (scale > soon*rough%width .or. n > most_followed) return

         ! `mark_a_level` takes a level past one dividend.
         places = [(moved(level, sum(paid(k:))), k=1, merge(n, n - 1, level == emptied))]
         call mark(places, max(scale, least_share*rough%width) &
            *share_left(places, max(level, log_of(paid(n)))), rough)
      end do
   end subroutine follow_early_dividends

   ! Dividends that take the spot from one y to a lower one squeeze the value's features by this.
   elemental real(dp) function share_left(before, after)
      real(dp), intent(in) :: before, after

      share_left = exp_of(max(after - before, -3.0_dp))
   end function share_left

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

   ! Of the whole life, where each stage counts by the share of the spot that dividends have left.
   pure real(dp) function squeezed_width(start, stages) result(squeeze)
      real(dp), intent(in) :: start
      type(stage), intent(in) :: stages(:)
      real(dp) :: variance, left
      integer :: k

      variance = 0
      left = 1
      do k = 1, size(stages)
         variance = variance + left**2*stages(k)%variance
         left = max(left - stages(k)%dividend*exp_of(-start), 0.0_dp)
      end do
      squeeze = sqrt(variance)
   end function squeezed_width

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

   pure real(dp) function width_at(y, rough, shape)
      real(dp), intent(in) :: y
      type(roughness), intent(in) :: rough
      type(smile), intent(in) :: shape
      real(dp) :: square, spread, distance
      integer :: k

      square = min(widest*deviation_at(y, rough%by_slice, shape), widest_of_all)**2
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
end module s30_walk_roughness
