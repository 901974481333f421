! Cash-or-nothing, where the volatility changes with the strike. s30_skew has the formula.
module s30_cash_or_nothing_with_skew
   use s30_cash_or_nothing, only: evaluate_flat => evaluate, expiry_terms, prepare_expiries, &
      prepare_strikes, strike_terms
   use s30_cash_or_nothing_with_skew_layout
   use s30_lanes, only: lanes, wp
   use s30_skew, only: add_skew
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
      real(wp) :: flat(lanes, output_count), multiple(lanes)

      flat = 0
      call evaluate_flat(inputs, strike, expiry, greeks, flat, wild)
      multiple = inputs(:, in_kind)*inputs(:, in_skew)*inputs(:, in_payout)
      call add_skew(inputs, strike, flat, multiple, expiry%amount, greeks, values, wild)
   end subroutine evaluate
end module s30_cash_or_nothing_with_skew
