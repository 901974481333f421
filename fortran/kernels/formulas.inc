! Every formula, for a module that defines the kind wp and the block length lanes.

include "terms.inc"
include "normal.inc"
include "vanilla.inc"
include "binary.inc"
include "cash_or_nothing.inc"
include "asset_or_nothing.inc"
include "implied.inc"

! Fills the wanted columns of values, and always that of the price.
pure subroutine evaluate(payoff, market, strike, expiry, wanted, values)
   integer, intent(in) :: payoff
   type(market_terms), intent(in) :: market
   type(strike_terms), intent(in) :: strike
   type(expiry_terms), intent(in) :: expiry
   integer, value :: wanted
   real(wp), intent(inout) :: values(lanes, output_count)

   select case (mod(payoff, on_forward))
   case (payoff_cash)
      call cash_or_nothing(market, strike, expiry, wanted, values)
   case (payoff_asset)
      call asset_or_nothing(market, strike, expiry, wanted, values)
   case default
      call vanilla(market, strike, expiry, wanted, values)
   end select

   ! With the forward fixed, the rate only discounts and the carry does nothing.
   if (payoff > on_forward) then
      values(:, out_rho) = -expiry%time*values(:, out_price)
      values(:, out_crho) = 0
   end if
end subroutine evaluate
