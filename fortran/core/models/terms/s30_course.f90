! A row's curves from today to its expiry, in the units of s30_one_row: the expiry is 1, and the
! market's three numbers are totals over the whole time.
module s30_course
   use s30_curves, only: totals, totals_at, totals_in
   use s30_flags, only: tame, too_steep
   use s30_kinds, only: dp
   use s30_lanes, only: wp
   use s30_one_row, only: carry, discounting, is_too_steep, least_width, width
   use s30_real_terms, only: expiry_terms
   implicit none
   private
   public :: find_course, built_up_by, bump_for, slope_from

   ! In a list of the market's three numbers, the variance stands in the width's place.
   integer, parameter, public :: variance = width

   ! Each has a value for today, and for the end of each piece. They are linear in between.
   type, public :: course
      real(dp), allocatable :: times(:), totals(:, :)
      real(dp), allocatable :: exposures(:)  ! half the variance's derivative by the quoted width
   end type course

contains

   ! `flag` tells of a market that is beyond the solvers at any knot. There is then no course.
   pure subroutine find_course(expiry, found, flag)
      type(expiry_terms), intent(in) :: expiry
      type(course), intent(out) :: found
      real(wp), intent(out) :: flag
      type(totals) :: built_up
      integer :: k

      flag = expiry%row%flag
      if (flag /= tame) return
      allocate (found%times(0:expiry%pieces), found%totals(3, 0:expiry%pieces), &
         found%exposures(0:expiry%pieces), source=0.0_dp)
      found%times(1) = 1
      found%totals(:, 1) = expiry%row%market
      found%totals(variance, 1) = expiry%row%market(width)**2
      found%exposures(1) = expiry%row%market(width)
      do k = 1, merge(expiry%pieces, 0, expiry%pieces > 1)
         built_up = totals_at(expiry%curves, k)
         if (k == expiry%pieces) built_up = totals_in(expiry%curves, k, expiry%row%time)
         if (is_too_steep([built_up%rate, built_up%dividend])) flag = too_steep
         if (flag /= tame) return
         found%times(k) = real(built_up%time/expiry%row%time, dp)
         found%totals(:, k) = real([max(built_up%variance, least_width**2*found%times(k)), &
            built_up%rate - built_up%dividend, built_up%rate], dp)
         found%totals(variance, k) = maxval(found%totals(variance, k - 1:k))
         found%exposures(k) = max(real(built_up%exposure/sqrt(expiry%row%time), dp), &
            found%exposures(k - 1))
      end do
   end subroutine find_course

   ! The variance, carry and discounting by each of these rising times, once every quote has been
   ! moved so as to add `shift` to a flat market's three numbers.
   pure function built_up_by(market, times, shift) result(found)
      type(course), intent(in) :: market
      real(dp), intent(in) :: times(:), shift(3)
      real(dp) :: found(3, size(times)), share, exposure
      integer :: i, k

      k = 1
      do i = 1, size(times)
         do while (market%times(k) < times(i) .and. k < ubound(market%times, 1))
            k = k + 1
         end do
         share = (times(i) - market%times(k - 1))/(market%times(k) - market%times(k - 1))
         exposure = market%exposures(k - 1) + share*(market%exposures(k) - market%exposures(k - 1))
         found(:, i) = market%totals(:, k - 1) &
            + share*(market%totals(:, k) - market%totals(:, k - 1))
         found(variance, i) = found(variance, i) &
            + shift(width)*(2*exposure + shift(width)*times(i))
         found(carry:, i) = found(carry:, i) + shift(carry:)*times(i)
      end do
   end function built_up_by

   ! A shift of the market's number k. A Greek takes one such, and then two. Both are upwards,
   ! because a piece with no variance could not lose any.
   pure function bump_for(k, size) result(shift)
      integer, value :: k
      real(dp), intent(in) :: size
      real(dp) :: shift(3)

      shift = merge(size, 0.0_dp, [width, carry, discounting] == k)
   end function bump_for

   ! From the values after no bump, one and two.
   pure real(dp) function slope_from(values, size)
      real(dp), intent(in) :: values(0:2), size

      slope_from = (4*(values(1) - values(0)) - (values(2) - values(0)))/(2*size)
   end function slope_from
end module s30_course
