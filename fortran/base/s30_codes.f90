! The numbers that name payoffs, inputs, outputs and outcomes in every layer.
! pynag_s30/_codes.py and fortran/c/bridge.h mirror those that cross to them.
module s30_codes
   implicit none
   private

   integer, parameter, public :: payoff_vanilla = 1, payoff_cash = 2, payoff_asset = 3

   ! Added to a payoff whose spot is a forward, given with a dividend equal to the rate.
   integer, parameter, public :: on_forward = 4

   ! The real inputs of one contract. A quote is a price to be turned into a volatility.
   integer, parameter, public :: in_spot = 1, in_strike = 2, in_expiry = 3, in_rate = 4, &
      in_dividend = 5, in_sigma = 6, in_payout = 7, in_quote = 8, input_count = 8

   integer, parameter, public :: out_price = 1, out_delta = 2, out_gamma = 3, out_vega = 4, &
      out_theta = 5, out_rho = 6, out_crho = 7, out_vanna = 8, out_charm = 9, out_speed = 10, &
      out_colour = 11, out_zomma = 12, out_vomma = 13, output_count = 13

   ! A set of wanted outputs is an integer with their bits set.
   integer, parameter, public :: price_alone = ibset(0, out_price)

   ! What became of a quote; also S30ACF's IVALID.
   integer, parameter, public :: status_solved = 0, status_below_intrinsic = 1, &
      status_above_upper_bound = 2, status_missing = 3, status_invalid = 4
end module s30_codes
