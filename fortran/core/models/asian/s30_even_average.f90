! An average of equally spaced fixings, or a continuous one. The symbols are those of
! s30_average_walk.
!
! Put n fixings at the middles of n equal parts of a window. That is the midpoint rule, so an
! option's value is a series in 1/n**2. A polynomial through a few small counts then gives any
! larger one, and the continuous average too.
module s30_even_average
   use s30_average_walk, only: cap_average
   use s30_doubles, only: exp_less_one, exp_of
   use s30_kinds, only: dp
   implicit none
   private
   public :: even_growth, mean_growth, cap_even_average, weight_of

   type, public :: even_fixings
      integer :: count  ! 0 for a continuous average
      real(dp) :: first  ! the last is at 1
   end type even_fixings

   ! The counts to extrapolate from, and which of them serve up to each variance over the window.
   ! They are tuned, and guarded by the suites of tests/models/test_traded.py.
   integer, parameter :: rungs(*) = [2, 3, 4, 5, 7, 9, 12, 16, 22, 30, 40, 54, 72, 96, 128, 172, &
      230, 310, 420]
   real(dp), parameter :: variances(*) = [0.1_dp, 0.5_dp, 1.6_dp, 4.0_dp, 12.25_dp]
   integer, parameter :: lowest_rung(*) = [1, 2, 3, 5, 8, 13]
   integer, parameter :: highest_rung(*) = [5, 7, 9, 11, 14, 19]

contains

   pure real(dp) function gap_of(fixings)
      type(even_fixings), intent(in) :: fixings

      gap_of = 0
      if (fixings%count > 1) gap_of = (1 - fixings%first)/(fixings%count - 1)
   end function gap_of

   ! The average's forward, over the spot.
   pure real(dp) function even_growth(fixings, carry)
      type(even_fixings), intent(in) :: fixings
      real(dp), intent(in) :: carry

      associate (gap => gap_of(fixings))
         even_growth = exp_of(carry*fixings%first) &
            *(mean_growth(carry*(1 - fixings%first + gap))/mean_growth(carry*gap))
      end associate
   end function even_growth

   ! The mean of exp from 0 to x.
   pure real(dp) function mean_growth(x)
      real(dp), intent(in) :: x

      mean_growth = 1
      if (abs(x) > epsilon(x)) mean_growth = exp_less_one(x)/x
   end function mean_growth

   ! Of the value with `count` fixings, in the polynomial through all the `counts` at 1/n**2 =
   ! `wanted`.
   pure real(dp) function weight_of(count, counts, wanted) result(weight)
      integer, intent(in) :: count, counts(:)
      real(dp), intent(in) :: wanted
      integer :: j

      weight = 1
      do j = 1, size(counts)
         if (counts(j) == count) cycle
         weight = weight*(wanted*counts(j)**2 - 1)/(real(counts(j), dp)**2/count**2 - 1)
      end do
   end function weight_of

   ! As cap_average.
   pure subroutine cap_even_average(k, fixings, width, carry, capped, gave_up)
      real(dp), intent(in) :: k, width, carry
      type(even_fixings), intent(in) :: fixings
      real(dp), intent(out) :: capped(3)
      logical, intent(inout) :: gave_up
      real(dp) :: start, length, wanted, weight, on_rung(3)
      integer :: ladder, i

      start = fixings%first - gap_of(fixings)/2
      length = 1 - fixings%first + gap_of(fixings)
      ladder = 1 + count(max(width**2, abs(carry)/2)*length > variances)
      if (fixings%count > 0 .and. fixings%count <= 2*rungs(highest_rung(ladder))) then
         call cap_middles(fixings%count, capped, gave_up)
         return
      end if

      wanted = 0
      if (fixings%count > 0) wanted = 1/real(fixings%count, dp)**2
      capped = 0
      do i = lowest_rung(ladder), highest_rung(ladder)
         weight = weight_of(rungs(i), rungs(lowest_rung(ladder):highest_rung(ladder)), wanted)
         call cap_middles(rungs(i), on_rung, gave_up)
         capped = capped + weight*on_rung
      end do

   contains

      pure subroutine cap_middles(parts, found, has_given_up)
         integer, intent(in) :: parts
         real(dp), intent(out) :: found(3)
         logical, intent(inout) :: has_given_up
         real(dp) :: times(parts)
         integer :: part

         times = max(start + length/parts*[(part - 0.5_dp, part=1, parts)], 0.0_dp)
         call cap_average(k, times, exp_of(carry*times), width, found, has_given_up)
      end subroutine cap_middles
   end subroutine cap_even_average
end module s30_even_average
