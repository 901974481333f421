! An option that pays the asset if it ends in the money: S30CCF, S30CDF and the book
! `asset_or_nothing`. In the symbols of s30_black_scholes:
!
!    price  = S exp(-q T) Phi(w d1)
!    slope  = w S exp(-q T) phi(d1)/v
!    delta  = (price + slope)/S
!    gamma  = -slope d2/(S**2 v)
!    vega   = -slope d2 sqrt(T)
!    theta  = q price - slope (b - d2 v/(2 T))
!    rho    = T slope
!    crho   = T S delta
!    vanna  = slope (d2**2 - 1)/(S sigma)
!    charm  = q delta + slope (b d2/v + (1 - d2**2)/(2 T))/S
!    speed  = slope (d2 (d1 + v) - 1)/(S**3 v**2)
!    colour = slope (b (1 - d1 d2)/v - q d2 - (d1 + d2 (2 - d1 d2))/(2 T))/(S**2 v)
!    zomma  = slope (d1 + d2 (2 - d1 d2))/(S**2 v sigma)
!    vomma  = slope v (d1 + d2 - d1 d2**2)/sigma**2
!
! Source: Cox and Rubinstein, Options Markets (1985), as in Haug's section 4.19.3. The Greeks are
! our own derivatives of that price.
!
! s30_binary computes the price and the Greeks that both binaries share. Here its d is d1, and its e
! is d2.
module s30_asset_or_nothing
   use s30_asset_or_nothing_layout
   use s30_binary, only: binary, binary_terms, expiry_terms, set_payoff
   use s30_black_scholes, only: move_european => move_spot
   use s30_european, only: hold_any_forward, prepare_lean_expiries, prepare_strikes, strike_terms
   use s30_flags, only: tame
   use s30_lanes, only: choose, lanes, wp
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, move_spot, evaluate

   real(wp), parameter :: d_sign = 1

contains

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry

      call prepare_lean_expiries(inputs, greeks, expiry%european)
      expiry%amount = expiry%european%asset
      call set_payoff(d_sign, expiry)
   end subroutine prepare_expiries

   pure subroutine move_spot(spot, greeks, at_one, expiry)
      real(wp), intent(in) :: spot(lanes)
      logical, value :: greeks
      type(expiry_terms), intent(in) :: at_one
      type(expiry_terms), intent(inout) :: expiry

      call move_european(spot, greeks, at_one%european, expiry%european)
      expiry%amount = expiry%european%asset
   end subroutine move_spot

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      type(binary_terms) :: terms
      real(wp) :: exposure(lanes)

      wild = tame
      associate (shared => expiry%european)
         call binary(strike, expiry, shared%dividend, d_sign, greeks, values, terms)
         if (.not. greeks) return

         ! S delta = price + slope. For a put far out of the money those two nearly cancel, so
         ! their sum is written through the Normal hazard rate instead.
         exposure = choose(min(terms%d, -shared%side) > 0, &
            -values(:, out_price)*(terms%e + terms%p/terms%q)*shared%per_width, &
            values(:, out_price) + terms%slope)
         values(:, out_delta) = exposure*shared%per_spot
         values(:, out_rho) = shared%time*terms%slope
         values(:, out_crho) = shared%time*exposure
         values(:, out_vanna) = terms%slope_per_spot*(terms%e*terms%e - 1)*shared%per_sigma
         values(:, out_charm) = shared%dividend*values(:, out_delta) &
            + terms%slope_per_spot*(1 + terms%e*terms%d_drift)*shared%per_two_time
         call hold_any_forward(inputs(:, in_on_forward), shared, values)
      end associate
   end subroutine evaluate
end module s30_asset_or_nothing
