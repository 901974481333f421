! What the two binaries share. Each is worth amount Phi(w d), where the amount is discounted at some
! yield. For the asset, d is d1 and `d_sign` is 1. For cash, d is d2 and `d_sign` is -1. The other
! of d1 and d2 is called e, and appears in the derivatives.
!
! The headers of s30_cash_or_nothing and s30_asset_or_nothing have the textbook formulas. Written in
! d, e and the yield, their gamma, vega, theta, speed, colour, zomma and vomma are the same. In the
! code, `offset` is d - h, so -e is offset - h. The `curvature` is slope/(S**2 v), and `d_drift` is
! 2 b T/v - e. Phi's tail comes from the Mills ratio, so a far price keeps its relative accuracy.
module s30_binary
   use s30_black_scholes, only: european_terms => expiry_terms, mean_d, strike_terms
   use s30_lanes, only: lanes, wp
   use s30_normal, only: hazard_terms
   use s30_quick_exponentials, only: last_z, split_density
   use s30_shared_layout
   implicit none
   private
   public :: set_payoff, binary

   type, public :: expiry_terms
      type(european_terms) :: european
      real(wp), dimension(lanes) :: amount
      real(wp), dimension(lanes) :: stretch, shift  ! w d = (ln(S/X) + b T) stretch + shift
   end type expiry_terms

   type, public :: binary_terms
      real(wp), dimension(lanes) :: d, e
      real(wp), dimension(lanes) :: d_drift  ! 2 T dd/dT
      real(wp), dimension(lanes) :: p, q     ! the hazard rate at |d| is |d| + p/q
      real(wp), dimension(lanes) :: slope    ! w amount phi(d)/v
      real(wp), dimension(lanes) :: slope_per_spot
   end type binary_terms

contains

   ! Completes an expiry whose European terms and amount are set.
   pure subroutine set_payoff(d_sign, payoff)
      real(wp), intent(in) :: d_sign
      type(expiry_terms), intent(inout) :: payoff

      associate (expiry => payoff%european)
         payoff%shift = expiry%side*(d_sign*expiry%half_width)
         payoff%stretch = expiry%side*expiry%per_width
      end associate
   end subroutine set_payoff

   ! Fills the outputs that have the same form for both. With Greeks, it also fills the terms from
   ! which each payoff makes its delta, rho, crho, vanna and charm.
   pure subroutine binary(strike, payoff, yield, d_sign, greeks, values, terms)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: payoff
      real(wp), intent(in) :: yield(lanes), d_sign
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      type(binary_terms), intent(out) :: terms
      real(wp), dimension(lanes) :: w_d, z, signed, power, top, bottom, peak

      w_d = (strike%log_ratio + payoff%european%carry)*payoff%stretch + payoff%shift
      z = min(abs(w_d), last_z)
      call split_density(z, power, top, bottom)
      call hazard_terms(z, terms%p, terms%q)

      ! The tail is amount phi(z) M(z). Out of the money it is the price, and in the money it is
      ! taken from the amount. Giving the amount the sign of w d serves both cases.
      signed = sign(payoff%amount, w_d)
      values(:, out_price) = max(signed, 0.0_wp) &
         - power*(((signed*top)*terms%q)/(bottom*(z*terms%q + terms%p)))
      if (.not. greeks) return

      peak = (payoff%european%side*power)*((payoff%amount*top)/bottom)
      call add_greeks(strike, payoff%european, peak, yield, d_sign, values, terms)
   end subroutine binary

   ! The peak is w amount phi(d).
   pure subroutine add_greeks(strike, expiry, peak, yield, d_sign, values, terms)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: expiry
      real(wp), intent(in) :: peak(lanes), yield(lanes), d_sign
      real(wp), intent(inout) :: values(lanes, output_count)
      type(binary_terms), intent(inout) :: terms
      real(wp), dimension(lanes) :: h, offset, d, e, drift, curvature, peak_per_sigma

      h = mean_d(strike, expiry)
      offset = d_sign*expiry%half_width
      d = h + offset
      e = h - offset
      drift = expiry%forward_drift - h
      peak_per_sigma = peak*expiry%per_sigma
      terms%d = d
      terms%e = e
      terms%d_drift = drift + offset
      terms%slope = peak*expiry%per_width
      terms%slope_per_spot = terms%slope*expiry%per_spot
      curvature = terms%slope_per_spot*expiry%per_spot_width

      values(:, out_gamma) = curvature*(offset - h)
      values(:, out_vega) = peak_per_sigma*(offset - h)
      values(:, out_theta) = yield*values(:, out_price) - peak*terms%d_drift*expiry%per_two_time
      values(:, out_speed) = curvature*(e*(h + 1.5_wp*expiry%width) - 1)*expiry%per_spot_width
      values(:, out_colour) = curvature*((drift - offset) &
         - e*(d*terms%d_drift + 2*(1 + yield*expiry%time)))*expiry%per_two_time
      values(:, out_zomma) = curvature*(d + e*(2 - d*e))*expiry%per_sigma
      values(:, out_vomma) = peak_per_sigma*(2*h - d*e*e)*expiry%per_sigma
   end subroutine add_greeks
end module s30_binary
