! An average on curves, for s30_average_walk. A fixing's time there is its share of the variance,
! and its weight is its own forward.
!
! The ladder of s30_even_average would be wrong across a knot. So even fixings are listed, and a
! continuous average has a midpoint rule of its own in each piece.
!
! The constants are tuned, and guarded by the suites of tests/models/test_real_terms.py.
module s30_average_on_curves
   use s30_average_walk, only: cap_average
   use s30_course, only: built_up_by, course, variance
   use s30_doubles, only: exp_of
   use s30_even_average, only: even_fixings, mean_growth, weight_of
   use s30_kinds, only: dp
   use s30_one_row, only: carry
   implicit none
   private
   public :: growth_on_curves, cap_on_curves

contains

   ! Any that are `listed`, or else the even ones. A continuous average has none.
   pure function fixing_times(even, listed) result(times)
      type(even_fixings), intent(in) :: even
      real(dp), intent(in) :: listed(:)
      real(dp), allocatable :: times(:)
      integer :: k

      times = listed
      if (size(listed) > 0) return
      times = even%first + (1 - even%first)/max(even%count - 1, 1)*[(k, k=0, even%count - 1)]
   end function fixing_times

   ! The start of a continuous average, the knots within it, and its end.
   pure function pieces_from(first, market) result(ends)
      real(dp), intent(in) :: first
      type(course), intent(in) :: market
      real(dp), allocatable :: ends(:)

      ends = [first, pack(market%times, market%times > first)]
   end function pieces_from

   ! The average's forward, over the spot.
   pure real(dp) function growth_on_curves(even, listed, market, shift) result(growth)
      type(even_fixings), intent(in) :: even
      real(dp), intent(in) :: listed(:), shift(3)
      type(course), intent(in) :: market
      real(dp), allocatable :: times(:), totals(:, :)
      integer :: k

      allocate (times, source=fixing_times(even, listed))
      if (size(times) > 0) then
         totals = built_up_by(market, times, shift)
         growth = sum(exp_of(totals(carry, :)))/size(times)
         return
      end if

      times = pieces_from(even%first, market)
      totals = built_up_by(market, times, shift)
      growth = 0
      do k = 2, size(times)
         growth = growth + (times(k) - times(k - 1))/(1 - even%first) &
            *exp_of(totals(carry, k - 1))*mean_growth(totals(carry, k) - totals(carry, k - 1))
      end do
   end function growth_on_curves

   ! As cap_average.
   pure subroutine cap_on_curves(k, even, listed, market, shift, capped, gave_up)
      real(dp), intent(in) :: k, listed(:), shift(3)
      type(even_fixings), intent(in) :: even
      type(course), intent(in) :: market
      real(dp), intent(out) :: capped(3)
      logical, intent(inout) :: gave_up
      real(dp), allocatable :: times(:), lengths(:), ends(:)
      integer, allocatable :: parts(:)
      real(dp) :: on_rung(3)
      integer :: rungs, rung, piece, i

      allocate (times, source=fixing_times(even, listed))
      if (size(times) > 0) then
         call cap_fixings(k, built_up_by(market, times, shift), spread(1.0_dp, 1, size(times)), &
            capped, gave_up)
         return
      end if

      ends = pieces_from(even%first, market)
      call divide(ends, built_up_by(market, ends, 0*shift), parts, rungs)
      capped = 0
      do rung = 1, rungs
         lengths = [(spread((ends(piece + 1) - ends(piece))/(rung*parts(piece)), 1, &
            rung*parts(piece)), piece=1, size(parts))]
         times = [((ends(piece) + (ends(piece + 1) - ends(piece))*(i - 0.5_dp) &
            /(rung*parts(piece)), i=1, rung*parts(piece)), piece=1, size(parts))]
         call cap_fixings(k, built_up_by(market, times, shift), lengths, on_rung, gave_up)
         capped = capped + weight_of(rung, [(i, i=1, rungs)], 0.0_dp)*on_rung
      end do
   end subroutine cap_on_curves

   ! The parts of each piece on the lowest rung, by the larger of its shares of the time and of the
   ! variance. If those are all small, fewer rungs serve.
   pure subroutine divide(ends, totals, parts, rungs)
      real(dp), intent(in) :: ends(:), totals(:, :)
      integer, allocatable, intent(out) :: parts(:)
      integer, intent(out) :: rungs
      real(dp), dimension(size(ends) - 1) :: variances, demands

      associate (n => size(ends))
         variances = totals(variance, 2:) - totals(variance, :n - 1)
         demands = max(3*(ends(2:) - ends(:n - 1))/(ends(n) - ends(1)), 4*variances, &
            3*variances/max(sum(variances), tiny(demands)), &
            2*abs(totals(carry, 2:) - totals(carry, :n - 1)))
      end associate
      parts = ceiling(demands)
      rungs = 2 + count(maxval(demands/parts) > [0.003_dp, 0.05_dp, 0.3_dp])
   end subroutine divide

   ! Fixings with almost no variance between them would need a very fine grid. So those within 1e-4
   ! of the whole become one, at the time that keeps the average's variance.
   pure subroutine cap_fixings(k, totals, weights, capped, gave_up)
      real(dp), intent(in) :: k, totals(:, :), weights(:)
      real(dp), intent(out) :: capped(3)
      logical, intent(inout) :: gave_up
      real(dp), dimension(size(weights)) :: times, forwards
      real(dp) :: whole, latest, later
      integer :: kept, i

      whole = max(totals(variance, size(weights)), tiny(whole))
      times = totals(variance, :)/whole
      forwards = weights*exp_of(totals(carry, :))
      kept = size(weights)
      latest = times(kept)
      later = 0  ! the forward of the fixings after the one that is kept
      do i = size(weights) - 1, 1, -1
         if (latest - times(i) < 1.0e-4_dp .and. i > 1) then
            times(kept) = times(i) + (times(kept) - times(i)) &
               *(forwards(kept)/(forwards(kept) + forwards(i))) &
               *((forwards(kept) + 2*later)/(forwards(kept) + forwards(i) + 2*later))
            forwards(kept) = forwards(kept) + forwards(i)
         else
            later = later + forwards(kept)
            kept = kept - 1
            latest = times(i)
            times(kept) = times(i)
            forwards(kept) = forwards(i)
         end if
      end do
      call cap_average(k, times(kept:), forwards(kept:), sqrt(whole), capped, gave_up)
   end subroutine cap_fixings
end module s30_average_on_curves
