! One wild option of any model, in a kind whose exponent no input can exhaust.
module s30_fallback
   use s30_flags, only: tame
   use s30_kinds, only: dp, wide
   use s30_model, only: evaluate, expiry_terms, prepare_expiries, prepare_strikes, strike_terms
   use s30_model_layout, only: flags_options, input_count, output_count
   use s30_model_state, only: start
   use s30_requests, only: request
   implicit none
   private
   public :: evaluate_wide

contains

   subroutine evaluate_wide(job, contract, results, flag)
      type(request), intent(in) :: job
      real(dp), intent(in) :: contract(:)
      real(dp), intent(out) :: results(:)
      real(dp), intent(out) :: flag  ! as the kernel sets it
      type(strike_terms) :: strike
      type(expiry_terms) :: expiry
      real(wide) :: inputs(1, input_count), values(1, output_count), wild(1)

      inputs(1, :) = real(contract, wide)
      values = 0
      call start(job, expiry)
      call prepare_strikes(inputs, strike)
      call prepare_expiries(inputs, job%greeks /= 0, expiry)
      call evaluate(inputs, strike, expiry, job%greeks /= 0, values, wild)
      flag = tame
      if (flags_options) flag = real(min(wild(1), real(tame, wide)), dp)
      results = real(values(1, :), dp)
   end subroutine evaluate_wide
end module s30_fallback
