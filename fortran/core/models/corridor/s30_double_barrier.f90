! A call or a put that knocks in or out at either of two barriers.
module s30_double_barrier
   use s30_double_barrier_layout
   use s30_corridor_rows, only: contract, price_row, watch_of
   use s30_lanes, only: lanes, wp
   use s30_one_row, only: expiry_terms, prepare_expiries, prepare_strikes, strike_terms
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, evaluate

contains

   subroutine evaluate(row, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: row(input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(output_count)
      real(wp), intent(out) :: wild(lanes)
      type(contract) :: terms

      ! The codes are 1 for in, and 2 for out.
      terms = contract(side=row(in_kind), strike=strike%strike, lower=row(in_lower), &
         upper=row(in_upper), knocks_in=row(in_knock) == 1)
      call price_row(terms, watch_of(expiry, row(in_has_observations), row(in_observations), &
         row(in_has_first_observation), row(in_first_observation)), expiry, row(in_on_forward), &
         greeks, values, wild(1))
   end subroutine evaluate
end module s30_double_barrier
