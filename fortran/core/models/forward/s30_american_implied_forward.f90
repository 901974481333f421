! The forward and the volatility that an American call and put of one strike imply. Early exercise
! breaks put-call parity, so s30_implied_forward searches for them. The catalogue gives this model
! the columns of that one.
module s30_american_implied_forward
   use s30_american_implied_forward_layout, only: input_count, output_count
   use s30_implied_forward, only: expiry_terms, imply_forward, prepare_expiries, prepare_strikes, &
      start, strike_terms
   use s30_lanes, only: lanes, wp
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate

contains

   subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)

      call imply_forward(inputs, strike, expiry, .true., values, wild)
   end subroutine evaluate
end module s30_american_implied_forward
