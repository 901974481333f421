! An American option with no volatility, in the symbols of s30_black_scholes. The spot's path is
! then certain, and the holder picks the best time t on it:
!
!    P = the greatest of 0 and w (S exp(-q t) - X exp(-r t)), for t from 0 to T.
!
! That is now, at expiry, or where the slope is zero, at t = ln(q S/(r X))/(q - r). No volatility
! gives a lower price, so this is also every American option's floor.
module s30_certain_exercise
   use s30_american_layout
   use s30_black_scholes, only: expiry_terms, strike_terms
   use s30_elementary, only: exponential, log_of_ratio
   use s30_lanes, only: choose, lanes, wp
   implicit none
   private
   public :: best_exercise, value_of

   type, public :: exercise
      real(wp), dimension(lanes) :: time, price
      real(wp) :: turns(lanes)  ! positive if the time is where the slope is zero
   end type exercise

contains

   ! The best before expiry: at expiry, a vanilla is worth more.
   pure type(exercise) function best_exercise(strike, expiry) result(best)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), parameter :: least_rate = sqrt(tiny(1.0_wp))
      real(wp), dimension(lanes) :: has_peak, time, price

      associate (r => expiry%rate, q => expiry%dividend)
         has_peak = min(r*q, expiry%side*r*(r - q))
         time = log_of_ratio(max(abs(q), least_rate), max(abs(r), least_rate))
         time = (time + strike%log_ratio)/choose(has_peak > 0, q - r, 1.0_wp)
         best%turns = min(has_peak, time, expiry%time - time)
         best%time = choose(best%turns > 0, time, 0.0_wp)
         price = expiry%side*strike%strike*exponential(-r*best%time)*(r - q) &
            /choose(best%turns > 0, q, 1.0_wp)
      end associate
      best%price = max(expiry%side*(expiry%spot - strike%strike), &
         choose(best%turns > 0, price, 0.0_wp), 0.0_wp)
   end function best_exercise

   ! The outputs, where the best exercise is worth something.
   pure subroutine value_of(best, strike, expiry, values)
      type(exercise), intent(in) :: best
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(out) :: values(lanes, output_count)

      associate (r => expiry%rate, q => expiry%dividend, delta => values(:, out_delta))
         values(:, out_price) = best%price
         delta = expiry%side*exponential(-q*best%time)
         values(:, out_gamma) = choose(best%turns > 0, q*delta, 0.0_wp) &
            /choose(best%turns > 0, (r - q)*expiry%spot, 1.0_wp)
         values(:, out_vega) = 0
         values(:, out_theta) = choose(best%time > 0, 0.0_wp, &
            min(r*best%price - (r - q)*expiry%spot*delta, 0.0_wp))
         values(:, out_rho) = expiry%side*best%time*strike%strike*exponential(-r*best%time)
         values(:, out_crho) = best%time*expiry%spot*delta
      end associate
   end subroutine value_of
end module s30_certain_exercise
