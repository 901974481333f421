! An American option whose stock pays cash dividends, in the symbols of s30_black_scholes. The spot
! drops by each amount, and the holder may exercise just before it does. This is the model of
! QuantLib's ql/pricingengines/vanilla/fdblackscholesvanillaengine.hpp, with its `Spot` dividends.
!
! s30_dividend_descent solves it on a coarse and a fine grid. Their errors are as 4 to 1, so
! Richardson's extrapolation gives the price, and their gap says whether to trust it. The Greeks
! come from the fine grid: delta and gamma from its nodes, theta from the Black-Scholes equation,
! and the rest from solving again with one input moved.
!
! Every constant here is tuned, and guarded by the suites of tests/models/test_cash_dividends.py.
module s30_american_with_dividends
   use s30_american_layout
   use s30_black_scholes, only: expiry_terms, strike_terms
   use s30_cash_dividends, only: schedule
   use s30_dividend_descent, only: coarse, contract, descend, fine, solution
   use s30_lanes, only: choose, lanes, wp
   implicit none
   private
   public :: by_finite_differences

contains

   ! Only the lanes that are `wanted`, and the outputs up to the last one named, are of any use.
   !
   ! A put gains nothing from a drop beyond zero. So where that can happen, its price may be
   ! `concave` in the spot: gamma may be negative, and volatility may lower the price.
   subroutine by_finite_differences(strike, expiry, dividends, wanted, last_output, values, &
      concave, missed)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      type(schedule), intent(in) :: dividends
      real(wp), intent(in) :: wanted(lanes)
      integer, value :: last_output
      real(wp), intent(out) :: values(lanes, output_count), concave(lanes), missed(lanes)
      real(wp), parameter :: nudge = 3.0e-6_wp  ! small, as a boundary at r/q is quick to move
      type(contract) :: option, moved
      type(solution) :: found, rough
      real(wp) :: step(lanes)
      integer :: k

      option = or_easy(strike, expiry, wanted)
      rough = descend(option, option, dividends, coarse)
      found = descend(option, option, dividends, fine)
      missed = may_have_missed(option, found%price, rough%price)
      values = 0
      values(:, out_price) = found%price + (found%price - rough%price)/3
      values(:, out_delta) = found%delta
      values(:, out_gamma) = found%gamma
      values(:, out_theta) = option%rate*found%price &
         - option%spot*((option%rate - option%dividend)*found%delta &
         + 0.5_wp*option%sigma**2*option%spot*found%gamma)

      do k = out_vega, last_output
         if (k == out_theta) cycle
         moved = option
         ! At a zero rate the price has a kink. As with no cash, we take the side of less exercise.
         step = option%side*nudge*min(option%sigma*sqrt(option%time), 1.0_wp)/option%time
         if (k == out_vega) step = nudge*option%sigma
         if (k == out_vega) moved%sigma = option%sigma + step
         if (k == out_rho) moved%rate = option%rate + step
         if (k == out_crho) moved%dividend = option%dividend - step
         rough = descend(option, moved, dividends, fine)
         values(:, k) = (rough%price - found%price)/step
      end do
      values(:, out_delta) = choose(found%exercised > 0, option%side, values(:, out_delta))
      do k = out_gamma, output_count
         values(:, k) = choose(found%exercised > 0, 0.0_wp, values(:, k))
      end do
      concave = choose(option%side > 0, 0.0_wp, found%may_be_emptied)
      values(:, out_gamma) = &
         choose(max(concave, values(:, out_gamma)) > 0, values(:, out_gamma), 0.0_wp)
   end subroutine by_finite_differences

   ! Beyond the widest width both grids may end too soon, and beyond the most growth both may step
   ! too far, so that their agreement would prove nothing.
   pure function may_have_missed(option, price, rough_price) result(missed)
      type(contract), intent(in) :: option
      real(wp), intent(in) :: price(lanes), rough_price(lanes)
      real(wp), parameter :: widest_gap = 1.5e-4_wp, widest_width = 3, most_growth = 10
      real(wp) :: missed(lanes)

      missed = max(option%sigma*sqrt(option%time) - widest_width, &
         max(abs(option%rate), abs(option%dividend))*option%time - most_growth)
      missed = &
         choose(abs(price - rough_price) < widest_gap*max(option%strike, price), missed, 1.0_wp)
   end function may_have_missed

   ! A lane that is not wanted is given a contract that expires at once.
   pure type(contract) function or_easy(strike, expiry, wanted) result(it)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: wanted(lanes)

      it%side = choose(expiry%side > 0, 1.0_wp, -1.0_wp)
      it%spot = expiry%spot
      it%strike = strike%strike
      it%time = choose(wanted > 0, expiry%time, 1.0e-6_wp)
      it%sigma = choose(wanted > 0, expiry%sigma, 1.0_wp)
      it%rate = choose(wanted > 0, expiry%rate, 0.0_wp)
      it%dividend = choose(wanted > 0, expiry%dividend, 0.0_wp)
   end function or_easy
end module s30_american_with_dividends
