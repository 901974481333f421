! A call or a put that knocks in or out at either of two barriers.
module s30_double_barrier
   use s30_double_barrier_layout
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

      ! The codes are 1 for in, and 2 for out.
      terms = contract(side=row(in_kind), strike=strike%strike, lower=row(in_lower), &
         upper=row(in_upper), knocks_in=row(in_knock) == 1)
      call price_row(terms, row, expiry, greeks, values, wild(1))
   end subroutine evaluate
end module s30_double_barrier
