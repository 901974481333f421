! An option that pays K, the payout, if it ends in the money: S30CAF, S30CBF and the book
! `cash_or_nothing`. In the symbols of s30_black_scholes:
!
!    price  = K exp(-r T) Phi(w d2)
!    slope  = w K exp(-r T) phi(d2)/v
!    delta  = slope/S
!    gamma  = -slope d1/(S**2 v)
!    vega   = -slope d1 sqrt(T)
!    theta  = r price - slope (b - d1 v/(2 T))
!    rho    = T (slope - price)
!    crho   = T slope
!    vanna  = delta (d1 d2 - 1)/sigma
!    charm  = delta (r + b d2/v + (1 - d1 d2)/(2 T))
!    speed  = slope (d1 (d1 + v) - 1)/(S**3 v**2)
!    colour = slope (b (1 - d1 d2)/v - r d1 - (d2 + d1 (2 - d1 d2))/(2 T))/(S**2 v)
!    zomma  = slope (d2 + d1 (2 - d1 d2))/(S**2 v sigma)
!    vomma  = slope v (d1 + d2 - d2 d1**2)/sigma**2
!
! Source: Reiner and Rubinstein, "Unscrambling the binary code" (1991), as in Haug's section 4.19.2.
! The Greeks are our own derivatives of that price.
!
! s30_binary computes the price and the Greeks that both binaries share. Here its d is d2, and its e
! is d1.
module s30_cash_or_nothing
   use s30_binary, only: binary, binary_terms, expiry_terms, set_payoff
   use s30_cash_or_nothing_layout
   use s30_black_scholes, only: move_european => move_spot
   use s30_european, only: hold_any_forward, prepare_lean_expiries, prepare_strikes, strike_terms
   use s30_flags, only: tame
   use s30_lanes, only: lanes, wp
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, move_spot, evaluate

   real(wp), parameter :: d_sign = -1

contains

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry

      call prepare_lean_expiries(inputs, greeks, expiry%european)
      expiry%amount = inputs(:, in_payout)*expiry%european%cash_discount
      call set_payoff(d_sign, expiry)
   end subroutine prepare_expiries

   pure subroutine move_spot(spot, greeks, at_one, expiry)
      real(wp), intent(in) :: spot(lanes)
      logical, value :: greeks
      type(expiry_terms), intent(in) :: at_one
      type(expiry_terms), intent(inout) :: expiry

      call move_european(spot, greeks, at_one%european, expiry%european)
   end subroutine move_spot

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      type(binary_terms) :: terms
      real(wp) :: delta(lanes)

      wild = tame
      associate (shared => expiry%european)
         call binary(strike, expiry, shared%rate, d_sign, greeks, values, terms)
         if (.not. greeks) return

         delta = terms%slope_per_spot
         values(:, out_delta) = delta
         values(:, out_rho) = shared%time*(terms%slope - values(:, out_price))
         values(:, out_crho) = shared%time*terms%slope
         values(:, out_vanna) = delta*(terms%d*terms%e - 1)*shared%per_sigma
         values(:, out_charm) = &
            delta*(shared%rate + (1 + terms%d*terms%d_drift)*shared%per_two_time)
         call hold_any_forward(inputs(:, in_on_forward), shared, values)
      end associate
   end subroutine evaluate
end module s30_cash_or_nothing
