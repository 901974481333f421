! The value of 1 paid when a barrier is first hit, if that is before expiry. It is the term F of
! s30_barrier, with each power of H/S joined to its density:
!
!    peak (M(a - l) + M(a + l)),
!
! where a is the barrier's distance and n the drift away from it, both in units of v,
! l**2 = n**2 + 2 r T, and peak = exp(-r T) phi(a + n). A negative rate can make l imaginary.
module s30_first_passage
   use s30_lanes, only: any_positive, choose, is_wide, lanes, wp
   use s30_market, only: market
   use s30_numbers
   implicit none
   private
   public :: paid_at_the_hit

   real(wp), parameter :: one(lanes) = 1

contains

   ! `distance` and `drift` are a v and n v.
   pure type(number) function paid_at_the_hit(now, distance, drift, peak) result(total)
      type(market), intent(in) :: now
      type(number), intent(in) :: distance, drift, peak
      ! Both limits are tuned, and guarded by the negative rates in
      ! tests/models/test_closed_forms.py. Below least_square, the derivatives of l lose digits.
      ! Above least_far, the terms of far_sum fall to rounding error.
      real(wp), parameter :: least_square = 0.01_wp, least_far = 60
      type(number) :: a, square, l_v, l, exponent, rest
      real(wp), dimension(lanes) :: real_root, far

      a = distance*now%per_width
      square = drift*drift + 2.0_wp*(now%rate_time*(now%width*now%width))
      real_root = square%c(:, 1)*now%per_width%c(:, 1)**2 - least_square
      l_v = root(pick(real_root, square, now%width*now%width))
      l = l_v*now%per_width
      ! The exponent is a (l + n). If the drift is towards the barrier, l + n would cancel, so we
      ! use the equal form 2 a r T/(l - n). That also keeps its derivatives accurate at a low
      ! volatility, because none of its factors grows as 1/v.
      exponent = pick(drift%c(:, 1), a*((l_v + drift)*now%per_width), &
         2.0_wp*(distance*now%rate_time)*inverse(l_v - pick(-drift%c(:, 1), drift)))
      total = peak*mills(a + l) &
         + scaled_cdf(exp_of(pick(min(real_root, l%c(:, 1) - a%c(:, 1)), -exponent)), peak, l - a)
      if (count(real_root > 0) == lanes) return

      ! Elsewhere the sum is a smooth function of l**2, and is taken without the root.
      square = (square - pick(real_root, square))*(now%per_width*now%per_width)
      far = a%c(:, 1)**2 - square%c(:, 1) - least_far
      rest = near_sum(a - pick(far, a), square - pick(far, square))
      if (any_positive(choose(real_root > 0, 0.0_wp, far))) then
         rest = pick(far, far_sum(pick(far, a, expansion(10*one)), pick(far, square)), rest)
      end if
      total = pick(real_root, total, peak*rest)
   end function paid_at_the_hit

   ! Twice exp(l**2/2) times the integral beyond a of exp((a**2 - y**2 - (l a/y)**2)/2), expanded
   ! in l**2. For an imaginary l every term is positive.
   pure type(number) function near_sum(a, square) result(total)
      type(number), intent(in) :: a, square
      type(number) :: moment, weight
      integer :: k

      moment = mills(a)
      weight = 2.0_wp*exp_of(0.5_wp*square)
      total = weight*moment
      do k = 1, merge(100, 32, is_wide)  ! a double has l**2 >= -6
         moment = (1/real(2*k - 1, wp))*(a*(expansion(one) - a*moment))
         weight = (-0.5_wp/real(k, wp))*(weight*square)
         total = total + weight*moment
      end do
   end function near_sum

   ! M's asymptotic series. The sums of the powers of 1/(a + l) and 1/(a - l) obey a recurrence.
   pure type(number) function far_sum(a, square) result(total)
      type(number), intent(in) :: a, square
      type(number) :: per_product, odd, even
      integer :: k

      per_product = inverse(a*a - square)
      even = expansion(2*one)
      odd = (2.0_wp*a)*per_product
      total = odd
      do k = 1, 28
         even = real(1 - 2*k, wp)*(((2.0_wp*a)*odd - even)*per_product)
         odd = ((2.0_wp*a)*even + real(2*k - 1, wp)*odd)*per_product
         total = total + odd
      end do
   end function far_sum
end module s30_first_passage
