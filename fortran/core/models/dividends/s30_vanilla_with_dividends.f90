! A European call or put on a stock that pays cash, in the model of s30_lattice. An option with no
! dividend before its expiry is the vanilla.
module s30_vanilla_with_dividends
   use s30_cash_dividends, only: choose_schedules
   use s30_certain_exercise, only: exercise_at_expiry
   use s30_dividend_prices, only: price_with_dividends
   use s30_dividend_terms, only: expiry_terms, start
   use s30_european, only: prepare_european => prepare_expiries, prepare_strikes, strike_terms
   use s30_flags, only: tame
   use s30_lanes, only: lanes, wp
   use s30_vanilla, only: vanilla
   use s30_vanilla_with_dividends_layout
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
      type(expiry_terms), intent(inout) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)

      wild = tame
      values = 0
      call vanilla(strike, expiry%european, greeks, values)
      if (all(expiry%dividends%paid == 0)) return
      call price_with_dividends(strike, expiry%european, expiry%dividends, .false., &
         exercise_at_expiry(strike, expiry%european, expiry%dividends), expiry%wanted, .false., &
         expiry%ladders, values, wild)
   end subroutine evaluate
end module s30_vanilla_with_dividends
