! Prepares the terms of s30_black_scholes from the inputs that lognormal models share, and adjusts
! the Greeks of an option on a forward. The catalogue keeps those inputs at the places that
! s30_shared_layout gives, in every model.
module s30_european
   use s30_black_scholes, only: expiry_terms, set_expiries, set_strikes, strike_terms
   use s30_lanes, only: lanes, wp
   use s30_shared_layout
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, prepare_lean_expiries
   public :: hold_any_forward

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

   ! For a model whose price reads only the first group of terms. Storing fewer speeds up a book.
   pure subroutine prepare_lean_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, in_vol)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry

      call set_expiries(inputs(:, in_kind), inputs(:, in_spot), inputs(:, in_expiry), &
         inputs(:, in_vol), inputs(:, in_rate), inputs(:, in_dividend), greeks, expiry, lean=.true.)
   end subroutine prepare_lean_expiries

   ! A forward is priced as a spot whose dividend yield equals the rate. With the forward held
   ! fixed, the rate only discounts, and the carry has no effect. Every lane has the same flag.
   pure subroutine hold_any_forward(on_forward, expiry, values)
      real(wp), intent(in) :: on_forward(lanes)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(inout) :: values(lanes, output_count)

      if (on_forward(1) <= 0) return
      values(:, out_rho) = -expiry%time*values(:, out_price)
      values(:, out_crho) = 0
   end subroutine hold_any_forward
end module s30_european
