! An asset-or-nothing option pays the asset if it ends in the money:
!
!    P = S exp(-q T) Phi(w d1).
!
! Source: BlackCalculator::value in ql/pricingengines/blackcalculator.cpp, for an
! AssetOrNothingPayoff. The symbols are those of s30_black_scholes, and s30_binary takes Phi's tail
! from the Mills ratio.
module s30_asset_or_nothing
   use s30_asset_or_nothing_layout
   use s30_binary, only: binary, binary_terms
   use s30_european, only: expiry_terms, hold_any_forward, prepare_expiries, prepare_strikes, &
      strike_terms
   use s30_flags, only: tame
   use s30_lanes, only: choose, lanes, wp
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, evaluate

contains

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      type(binary_terms) :: terms
      real(wp) :: exposure(lanes)

      wild = tame
      call binary(strike, expiry, expiry%asset, expiry%dividend, 1.0_wp, greeks, values, terms)
      if (.not. greeks) return

      ! S delta = price + slope. For a put far out of the money those two nearly cancel, so their
      ! sum is written through the Normal hazard rate instead.
      exposure = choose(min(terms%d, -expiry%side) > 0, &
         -values(:, out_price)*(terms%e + terms%p/terms%q)*expiry%per_width, &
         values(:, out_price) + terms%slope)
      values(:, out_delta) = exposure*expiry%per_spot
      values(:, out_rho) = expiry%time*terms%slope
      values(:, out_crho) = expiry%time*exposure
      values(:, out_vanna) = terms%slope_per_spot*(terms%e*terms%e - 1)*expiry%per_sigma
      values(:, out_charm) = expiry%dividend*values(:, out_delta) &
         + terms%slope_per_spot*(1 + terms%e*terms%d_drift)*expiry%per_two_time
      call hold_any_forward(inputs(:, in_on_forward), expiry, values)
   end subroutine evaluate
end module s30_asset_or_nothing
