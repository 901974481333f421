! European calls and puts under Black-Scholes-Merton: S30AAF, S30ABF and the book `vanilla`. In the
! symbols of s30_black_scholes:
!
!    price  = w (S exp(-q T) Phi(w d1) - X exp(-r T) Phi(w d2))
!    delta  = w exp(-q T) Phi(w d1)
!    gamma  = exp(-q T) phi(d1)/(S v)
!    vega   = S exp(-q T) phi(d1) sqrt(T)
!    theta  = w (q S exp(-q T) Phi(w d1) - r X exp(-r T) Phi(w d2)) - vega sigma/(2 T)
!    rho    = w T X exp(-r T) Phi(w d2)
!    crho   = T S delta
!    vanna  = -exp(-q T) phi(d1) d2/sigma
!    charm  = q delta - exp(-q T) phi(d1) (b/v - d2/(2 T))
!    speed  = -gamma (1 + d1/v)/S
!    colour = gamma (q + b d1/v + (1 - d1 d2)/(2 T))
!    zomma  = gamma (d1 d2 - 1)/sigma
!    vomma  = vega d1 d2/sigma
!
! Source: Black and Scholes (1973) and Merton (1973), as in Haug's section 1.1.6 and chapter 2.
!
! That price cancels out of the money, so we add intrinsic value to time value, which are both
! positive. One exponential serves both legs, because S exp(-q T) phi(d1) = X exp(-r T) phi(d2). We
! call that number the `peak`, and compute it from the smaller of the two discounted amounts, whose
! d is the nearer to zero. With z = |h| - v/2, the time value is the peak times M(z) - M(z + v).
! Those two Mills ratios are `near` and `far`.
!
! Our Mills ratio needs z >= hazard_start. Below that the option is `reflected`: we use Phi(-z) =
! 1 - Phi(z), and the price is its upper bound less the peak times M(-z) + M(z + v). There v > 1, so
! the subtraction loses no digits.
!
! The Greeks are those above, with the peak for each density and a `leg` for each Phi. Two
! derivatives of d1 recur in them: `d1_by_sigma` is -d2/sigma, and `d1_drift` is 2 b T/v - d2, which
! is 2 T times its derivative by T.
module s30_vanilla
   use s30_black_scholes, only: intrinsic_value, mean_d, move_spot
   use s30_european, only: expiry_terms, hold_any_forward, &
      prepare_expiries => prepare_lean_expiries, prepare_strikes, strike_terms
   use s30_flags, only: tame
   use s30_lanes, only: choose, lanes, wp
   use s30_normal, only: hazard_start, mills_fractions
   use s30_quick_exponentials, only: last_z, split_density
   use s30_vanilla_layout
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, move_spot, evaluate
   public :: vanilla

contains

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)

      wild = tame
      call vanilla(strike, expiry, greeks, values)
      if (greeks) call hold_any_forward(inputs(:, in_on_forward), expiry, values)
   end subroutine evaluate

   pure subroutine vanilla(strike, expiry, greeks, values)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), dimension(lanes) :: h, z, reflected, near_z, gap, cash, bound, base, peak
      real(wp), dimension(lanes) :: power, top, bottom, near, far, drop, under, scale
      real(wp), dimension(lanes) :: d1, d1_by_sigma, d1_drift, peak_per_spot, delta, gamma, cash_leg

      h = mean_d(strike, expiry)
      z = abs(h) - expiry%half_width
      ! Subtracting `reflected` times a number negates it in the lanes that need that.
      reflected = choose(z < hazard_start, 2.0_wp, 0.0_wp)
      near_z = min(z - reflected*z, last_z)
      gap = expiry%width + reflected*z
      call split_density(near_z, power, top, bottom)
      call mills_fractions(near_z, gap, near, far, drop, under)

      ! One division serves the density and both Mills ratios. The power can be tiny, so it is
      ! multiplied in last, where nothing else can underflow.
      cash = strike%strike*expiry%cash_discount
      top = min(cash, expiry%asset)*top
      scale = top/(bottom*under)
      call intrinsic_value(strike, expiry, base)
      bound = choose(expiry%side > 0, expiry%asset, cash)
      base = choose(z < hazard_start, bound, base)
      ! `drop` is positive. abs() only prevents a fused multiply-add, which could round differently
      ! in a copy that gives the price without the Greeks.
      values(:, out_price) = min(base + power*((abs(drop) - reflected*near)*scale), bound)
      if (.not. greeks) return

      peak = power*(top/bottom)
      near = (near - reflected*near)*scale
      far = far*scale
      d1 = h + expiry%half_width
      d1_by_sigma = (expiry%half_width - h)*expiry%per_sigma
      d1_drift = expiry%forward_drift + (expiry%half_width - h)
      peak_per_spot = peak*expiry%per_spot
      gamma = peak_per_spot*expiry%per_spot_width
      delta = &
         leg(expiry%side, expiry%asset_discount, power*expiry%per_spot, choose(h > 0, far, -near))
      cash_leg = leg(expiry%side, cash, power, choose(h > 0, near, -far))

      values(:, out_delta) = delta
      values(:, out_gamma) = gamma
      values(:, out_vega) = peak*expiry%root_time
      ! Theta includes q (asset leg) - r (cash leg), which cancels when r is near q. So the smaller
      ! of the two rates multiplies the whole price, and only the excess of each multiplies its leg.
      values(:, out_theta) = expiry%lesser_yield*values(:, out_price) + expiry%extra_income*delta &
         - expiry%extra_rate*cash_leg - 2*peak*expiry%half_width*expiry%per_two_time
      values(:, out_rho) = expiry%time*cash_leg
      values(:, out_crho) = expiry%spot_time*delta
      values(:, out_vanna) = peak_per_spot*d1_by_sigma
      values(:, out_charm) = expiry%dividend*delta - peak_per_spot*d1_drift*expiry%per_two_time
      values(:, out_speed) = gamma*(-expiry%per_spot - d1*expiry%per_spot_width)
      values(:, out_colour) = gamma*(expiry%dividend + (1 + d1*d1_drift)*expiry%per_two_time)
      values(:, out_zomma) = gamma*(-expiry%per_sigma - d1*d1_by_sigma)
      values(:, out_vomma) = -values(:, out_vega)*d1*d1_by_sigma
   end subroutine vanilla

   ! w amount Phi(w d), given that power times tail is either amount Phi(-d) or -amount Phi(d).
   elemental real(wp) function leg(side, amount, power, tail)
      real(wp), intent(in) :: side, amount, power, tail

      leg = amount*(0.5_wp*side + sign(0.5_wp, tail)) - power*tail
   end function leg
end module s30_vanilla
