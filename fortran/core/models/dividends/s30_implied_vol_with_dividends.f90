! The volatility at which s30_vanilla_with_dividends gives a quoted price.
module s30_implied_vol_with_dividends
   use s30_cash_dividends, only: choose_schedules
   use s30_certain_exercise, only: exercise, exercise_at_expiry
   use s30_dividend_terms, only: expiry_terms, start
   use s30_dividend_vols, only: imply_with_dividends
   use s30_flags, only: tame
   use s30_implied_vol, only: imply_european, prepare_european => prepare_expiries, &
      prepare_strikes, strike_terms
   use s30_implied_vol_with_dividends_layout
   use s30_lanes, only: lanes, wp
   use s30_quotes, only: nan_unless_solved
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate

contains

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry

      call prepare_european(inputs, greeks, expiry%european)
      call choose_schedules(inputs, in_underlying, expiry%european%time, expiry%dividends)
   end subroutine prepare_expiries

   subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      type(exercise) :: certain

      wild = tame
      call imply_european(inputs(:, in_price), strike, expiry%european, values)
      if (all(expiry%dividends%paid == 0)) return
      certain = exercise_at_expiry(strike, expiry%european, expiry%dividends)
      call imply_with_dividends(strike, expiry%european, expiry%dividends, .false., &
         inputs(:, in_price), certain%price, values(:, out_vol), values(:, out_status), wild)
      values(:, out_vol) = nan_unless_solved(values(:, out_vol), values(:, out_status))
   end subroutine evaluate
end module s30_implied_vol_with_dividends
