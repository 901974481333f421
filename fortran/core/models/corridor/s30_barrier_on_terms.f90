! A standard barrier option with dates, a window, cash dividends or curves. s30_barrier has the
! plain one.
module s30_barrier_on_terms
   use s30_barrier_on_terms_layout
   use s30_corridor_contract, only: contract
   use s30_corridor_rows, only: price_row
   use s30_lanes, only: lanes, wp
   use s30_one_row, only: prepare_strikes, strike_terms
   use s30_real_terms, only: expiry_terms, prepare_expiries, start
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate

contains

   subroutine evaluate(row, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: row(input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(inout) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(output_count)
      real(wp), intent(out) :: wild(lanes)
      type(contract) :: terms

      ! The codes are 1 to 4 for down-and-in, down-and-out, up-and-in and up-and-out.
      terms = contract(side=row(in_kind), strike=strike%strike, rebate=row(in_rebate), &
         knocks_in=any(row(in_knock) == [1, 3]))
      if (row(in_knock) <= 2) terms%lower = row(in_level)
      if (row(in_knock) > 2) terms%upper = row(in_level)
      call price_row(terms, row, expiry, greeks, values, wild(1))
   end subroutine evaluate
end module s30_barrier_on_terms
