! What the two binaries share. Each is worth amount Phi(w d), where the amount is discounted at some
! yield. For the asset, d is d1 and `d_sign` is 1. For cash, d is d2 and `d_sign` is -1. The other
! of d1 and d2 is called e, and appears in the derivatives.
module s30_binary
   use s30_black_scholes, only: expiry_terms, mean_d, strike_terms
   use s30_lanes, only: lanes, wp
   use s30_normal, only: density, from_tail, mills_ratio
   use s30_shared_layout
   implicit none
   private
   public :: binary

   type, public :: binary_terms
      real(wp), dimension(lanes) :: d, e
      real(wp), dimension(lanes) :: d_drift  ! 2 T dd/dT
      real(wp), dimension(lanes) :: p, q     ! the hazard rate at |d| is |d| + p/q
      real(wp), dimension(lanes) :: slope    ! w amount phi(d)/v
      real(wp), dimension(lanes) :: slope_per_spot
   end type binary_terms

contains

   ! Fills the outputs that have the same form for both. With Greeks, it also fills the terms from
   ! which each payoff makes its delta, rho, crho, vanna and charm.
   pure subroutine binary(strike, expiry, amount, yield, d_sign, greeks, values, terms)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: amount(lanes), yield(lanes), d_sign
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      type(binary_terms), intent(out) :: terms
      real(wp), dimension(lanes) :: h, offset, d, e, drift, peak, mills
      real(wp), dimension(lanes) :: curvature, peak_per_sigma

      h = mean_d(strike, expiry)
      offset = d_sign*expiry%half_width
      d = h + offset
      peak = amount*density(d)
      call mills_ratio(abs(d), mills, terms%p, terms%q)
      values(:, out_price) = from_tail(amount, peak*mills, expiry%side*d)
      if (.not. greeks) return

      e = h - offset
      drift = expiry%forward_drift - h
      peak = expiry%side*peak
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
   end subroutine binary
end module s30_binary
