! What a floating-strike lookback is worth beyond the vanilla struck at its extreme:
!
!    S exp(-q T) phi(m + e) v (M(m - e) - M(m + e))/(2 e),
!
! where m = w (ln(S/SM)/v + v/2) and e = w (r - q) T/v. This is the premium of s30_floating_lookback
! with its power joined to the density, so that a low volatility overflows nothing. The factor
! before v is the `peak`, and the peak times M(m - e) is the `image`.
module s30_lookback_premium
   use s30_black_scholes, only: expiry_terms, strike_terms
   use s30_lanes, only: any_positive, lanes, wp
   use s30_market, only: log_of_spot_over, market, set_market
   use s30_numbers
   use s30_order, only: terms
   use s30_series, only: set_spot_terms
   implicit none
   private
   public :: lookback_premium

contains

   pure function lookback_premium(strike, expiry) result(series)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      type(number) :: series, distance, m, e, peak, image, slope, curvature
      type(market) :: now
      ! This limit is tuned. Beyond it the difference of the two Mills ratios loses about one digit,
      ! and within it six terms of the series suffice. tests/models/test_closed_forms.py has r - q
      ! on both sides of it.
      real(wp), parameter :: widest_series = 0.1_wp, one(lanes) = 1
      real(wp) :: apart(lanes)

      call set_market(expiry, now)
      distance = now%side*(log_of_spot_over(strike%log_ratio)*now%per_width)
      m = distance + (now%side/2)*now%width
      e = now%side*(now%carry*now%per_width)
      peak = now%asset*gaussian(m + e)
      apart = abs(e%c(:, 1))*max(abs(m%c(:, 1)), 3.0_wp) - widest_series

      series%c = 0
      image%c = 0
      if (terms > 1 .or. any_positive(apart)) image = reflected_leg(now, distance, m, e, peak)
      if (any_positive(apart)) series = 0.5_wp*inverse(pick(apart, e, expansion(one))) &
         *(image - scaled_cdf(now%asset, peak, -(m + e)))
      if (count(apart > 0) < lanes) then
         series = pick(apart, series, by_series(now, m, e - pick(apart, e), peak))
      end if
      series = now%width*series
      if (terms == 1) return

      ! In a derivative by the spot, terms that grow as 1/v cancel. These forms leave them out.
      slope = series - now%side*image
      curvature = (2.0_wp*(e*image) + peak)*now%per_width - now%side*image
      call set_spot_terms(slope%c, curvature%c, series%c)
   end function lookback_premium

   ! The peak times M(m - e).
   pure type(number) function reflected_leg(now, distance, m, e, peak)
      type(market), intent(in) :: now
      type(number), intent(in) :: distance, m, e, peak
      type(number) :: amount

      amount%c = 0
      if (any_positive(e%c(:, 1) - m%c(:, 1))) amount = now%spot &
         *exp_of(pick(e%c(:, 1) - m%c(:, 1), (-2.0_wp)*(distance*e) - now%rate_time))
      reflected_leg = scaled_cdf(amount, peak, e - m)
   end function reflected_leg

   ! As r nears q the difference cancels. Its Taylor series in e is summed to rounding error, so
   ! there is no step between the two. The terms obey the recurrence of M's derivatives.
   pure type(number) function by_series(now, m, e, peak) result(total)
      type(market), intent(in) :: now
      type(number), intent(in) :: m, e, peak
      type(number) :: tail, odd, even, squared, drift
      integer :: n

      squared = e*e
      drift = m*e
      tail%c = 0
      if (any_positive(-m%c(:, 1))) tail = now%asset*exp_of((-0.5_wp)*squared - drift)
      tail = scaled_cdf(tail, peak, -m)
      odd = peak - m*tail
      even = 0.5_wp*(e*tail - drift*odd)
      total = odd
      do n = 3, 11, 2
         odd = (1/real(n, wp))*(squared*odd - drift*even)
         even = (1/real(n + 1, wp))*(squared*even - drift*odd)
         total = total + odd
      end do
   end function by_series
end module s30_lookback_premium
