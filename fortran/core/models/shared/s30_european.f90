! The terms of any model whose inputs start as the vanilla's do, and options on forwards. This
! module, s30_binary and s30_market find a model's columns by the vanilla's positions, so
! tools/generate/contracts.py stops the build if a description puts them elsewhere.
module s30_european
   use s30_black_scholes, only: expiry_terms, set_expiries, set_strikes, strike_terms
   use s30_lanes, only: lanes, wp
   use s30_vanilla_layout, only: in_dividend, in_expiry, in_kind, in_on_forward, in_rate, in_spot, &
      in_strike, in_vol, input_count, out_crho, out_price, out_rho, output_count
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, hold_any_forward

contains

   pure subroutine prepare_strikes(inputs, strike)
      real(wp), intent(in) :: inputs(lanes, in_strike)
      type(strike_terms), intent(out) :: strike

      call set_strikes(inputs(:, in_spot), inputs(:, in_strike), strike)
   end subroutine prepare_strikes

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, in_vol)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry

      call set_expiries(inputs(:, in_kind), inputs(:, in_spot), inputs(:, in_expiry), &
         inputs(:, in_vol), inputs(:, in_rate), inputs(:, in_dividend), greeks, expiry)
   end subroutine prepare_expiries

   ! A forward comes as a spot whose dividend is the rate. Held fixed, it leaves the rate only to
   ! discount, and the carry to do nothing.
   pure subroutine hold_any_forward(inputs, expiry, values)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(inout) :: values(lanes, output_count)

      if (inputs(1, in_on_forward) <= 0) return
      values(:, out_rho) = -expiry%time*values(:, out_price)
      values(:, out_crho) = 0
   end subroutine hold_any_forward
end module s30_european
