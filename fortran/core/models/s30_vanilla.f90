! Black-Scholes-Merton: w (S exp(-q T) Phi(w d1) - X exp(-r T) Phi(w d2)).
!
! The price is intrinsic value plus time value, both positive. Of the two legs, the smaller one
! has the d that is nearer to zero, and one exponential of that d serves both, because
! S exp(-q T) phi(d1) = X exp(-r T) phi(d2), here called the peak. The time value is the peak times
! M(z) - M(z + v), where z = |h| - v/2.
module s30_vanilla
   use s30_black_scholes, only: find_mean_d, intrinsic_value, mean_d_drift
   use s30_european, only: expiry_terms, hold_any_forward, prepare_expiries, prepare_strikes, &
      strike_terms
   use s30_lanes, only: choose, lanes, wp
   use s30_normal, only: density, from_tail, hazard_start, mills_pair
   use s30_vanilla_layout
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, evaluate, vanilla

contains

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)

      call vanilla(strike, expiry, greeks, values, wild)
      if (greeks) call hold_any_forward(inputs, expiry, values)
   end subroutine evaluate

   pure subroutine vanilla(strike, expiry, greeks, values, wild)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      real(wp), dimension(lanes) :: h, half_width, z, asset, cash, smaller, peak
      real(wp), dimension(lanes) :: argument, gap, near, far, drop, intrinsic, time_value
      real(wp), dimension(lanes) :: d1, d2, d1_drift, peak_per_spot, delta, gamma, cash_leg
      real(wp), dimension(lanes) :: signed_side, yield, leg

      call find_mean_d(strike, expiry, h, wild)
      half_width = 0.5_wp*expiry%width
      z = abs(h) - half_width
      asset = expiry%spot*expiry%asset_discount
      cash = strike%strike*expiry%cash_discount
      smaller = choose(h > 0, cash, asset)
      peak = smaller*density(z)

      ! Below hazard_start the near leg is reflected. There v > 1, and subtracting is harmless.
      argument = choose(z < hazard_start, -z, z)
      gap = choose(z < hazard_start, 2*abs(h), expiry%width)
      call mills_pair(argument, gap, near, far, drop)

      call intrinsic_value(strike, expiry, intrinsic)
      ! Bare, near and far would fuse with their sum in a model that drops the Greeks, and its
      ! European part would then round differently from this price.
      time_value = choose(z < hazard_start, smaller - peak*(abs(near) + abs(far)), peak*drop)
      values(:, out_price) = min(intrinsic + time_value, choose(expiry%side > 0, asset, cash))
      if (.not. greeks) return

      d1 = h + half_width
      d2 = h - half_width
      d1_drift = mean_d_drift(strike%log_ratio, expiry%carry, expiry%per_width) + half_width
      peak_per_spot = peak*expiry%per_spot
      gamma = peak_per_spot*expiry%per_spot*expiry%per_width

      ! The signs of d1 and d2 count as that of h, unless the near leg was reflected.
      signed_side = choose(h > 0, expiry%side, -expiry%side)
      delta = expiry%side*from_tail(expiry%asset_discount, peak_per_spot*choose(h > 0, far, near), &
         choose(z < hazard_start, expiry%side, signed_side))
      cash_leg = expiry%side*from_tail(cash, peak*choose(h > 0, near, far), &
         choose(z < hazard_start, -expiry%side, signed_side))

      values(:, out_delta) = delta
      values(:, out_gamma) = gamma
      values(:, out_vega) = peak*expiry%root_time
      ! Theta holds q (asset leg) - r (cash leg). The lesser yield is taken out through the price,
      ! so that legs with nearly equal yields do not cancel.
      yield = choose(abs(expiry%rate) > abs(expiry%dividend), expiry%dividend, expiry%rate)
      leg = expiry%spot*delta
      leg = choose(abs(expiry%rate) > abs(expiry%dividend), cash_leg, leg)
      values(:, out_theta) = yield*values(:, out_price) - (expiry%rate - expiry%dividend)*leg &
         - peak*expiry%width*expiry%per_two_time
      values(:, out_rho) = expiry%time*cash_leg
      values(:, out_crho) = expiry%time*expiry%spot*delta
      values(:, out_vanna) = -peak_per_spot*d2*expiry%per_sigma
      values(:, out_charm) = expiry%dividend*delta - peak_per_spot*d1_drift*expiry%per_two_time
      values(:, out_speed) = -gamma*expiry%per_spot*(d1 + expiry%width)*expiry%per_width
      values(:, out_colour) = gamma*(expiry%dividend + (1 + d1*d1_drift)*expiry%per_two_time)
      values(:, out_zomma) = gamma*(d1*d2 - 1)*expiry%per_sigma
      values(:, out_vomma) = peak*expiry%root_time*(d1*d2)*expiry%per_sigma
   end subroutine vanilla
end module s30_vanilla
