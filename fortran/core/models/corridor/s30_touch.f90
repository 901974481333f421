! A fixed payout that depends on whether the spot touches one level, or either of two.
module s30_touch
   use s30_touch_layout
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

      ! The codes are 1 for a no-touch, 2 for a one-touch, and 3 for one that pays at the hit.
      terms = contract(lower=row(in_lower), upper=row(in_upper), knocks_in=row(in_kind) == 2)
      if (row(in_kind) < 3) terms%cash = row(in_payout)
      if (row(in_kind) == 3) terms%rebate = row(in_payout)
      call price_row(terms, row, expiry, greeks, values, wild(1))
   end subroutine evaluate
end module s30_touch
