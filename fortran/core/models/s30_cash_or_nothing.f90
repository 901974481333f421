! Cash-or-nothing: K exp(-r T) Phi(w d2).
module s30_cash_or_nothing
   use s30_binary, only: binary, binary_terms
   use s30_cash_or_nothing_layout
   use s30_european, only: expiry_terms, hold_any_forward, prepare_expiries, prepare_strikes, &
      strike_terms
   use s30_lanes, only: lanes, screen, wp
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
      real(wp), dimension(lanes) :: payout, wild_payout, amount, delta

      wild_payout = 0
      call screen(inputs(:, in_payout), 0.0_wp, 1.0e10_wp, payout, wild_payout)
      amount = payout*expiry%cash_discount
      call binary(strike, expiry, amount, expiry%rate, -1.0_wp, greeks, values, wild, terms)
      wild = max(wild, wild_payout)
      if (.not. greeks) return

      delta = terms%slope*expiry%per_spot
      values(:, out_delta) = delta
      values(:, out_rho) = expiry%time*(terms%slope - values(:, out_price))
      values(:, out_crho) = expiry%time*terms%slope
      values(:, out_vanna) = delta*(terms%d*terms%e - 1)*expiry%per_sigma
      values(:, out_charm) = delta*(expiry%rate + (1 + terms%d*terms%d_drift)*expiry%per_two_time)
      call hold_any_forward(inputs, expiry, values)
   end subroutine evaluate
end module s30_cash_or_nothing
