! One wild option of any model, in a kind whose exponent no input can exhaust.
module s30_fallback
   use s30_kinds, only: dp, wide
   use s30_model, only: evaluate, expiry_terms, prepare_expiries, prepare_strikes, strike_terms
   use s30_model_layout, only: input_count, output_count
   implicit none
   private
   public :: evaluate_wide

contains

   subroutine evaluate_wide(contract, greeks, results)
      real(dp), intent(in) :: contract(:)
      logical, intent(in) :: greeks
      real(dp), intent(out) :: results(:)
      type(strike_terms) :: strike
      type(expiry_terms) :: expiry
      real(wide) :: inputs(1, input_count), values(1, output_count), unused(1)

      inputs(1, :) = real(contract, wide)
      values = 0
      call prepare_strikes(inputs, strike)
      call prepare_expiries(inputs, greeks, expiry)
      call evaluate(inputs, strike, expiry, greeks, values, unused)
      results = real(values(1, :), dp)
   end subroutine evaluate_wide
end module s30_fallback
