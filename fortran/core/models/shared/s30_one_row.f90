! What the kernels that take one row at a time share: the market in units of the expiry, and the
! Greeks that follow from a solver's results. Such a kernel has one lane.
!
! A solver takes the spot and the expiry as 1, and works in double precision in every build. It
! gives delta and gamma with the price. Each other Greek needs bumps, so it is found only if wanted.
module s30_one_row
   use s30_flags, only: tame, too_steep, too_wide
   use s30_kinds, only: dp
   use s30_lanes, only: lanes, wp
   use s30_shared_layout
   implicit none
   private
   public :: prepare_strikes, prepare_expiries, share_of_expiry, bumped, slope_from, set_greeks
   public :: bump_size, bend_step, is_too_steep, slopes_needed, theta_from

   ! The market's three numbers: sigma sqrt(T), (r - q) T and r T.
   integer, parameter, public :: width = 1, carry = 2, discounting = 3

   ! A list of slopes has the price's derivatives by those, and then the two of s30_bends.
   integer, parameter, public :: first_bend = 4, slope_count = 5

   type, public :: strike_terms
      real(wp) :: strike
   end type strike_terms

   type, public :: expiry_terms
      real(wp) :: spot, time, sigma, rate, dividend
      real(dp) :: market(3)
      real(wp) :: flag  ! tame, unless the market is beyond the solvers
   end type expiry_terms

   ! A width of 0 would give the same price as the least one does, to within rounding.
   real(wp), parameter, public :: least_width = 1.0e-20_wp

   ! The solvers are tested up to these. Under the least r T or q T, discounting would magnify their
   ! errors too much. The catalogue states the same limits to the caller.
   real(wp), parameter :: most_width = 12, least_growth = -10, most_growth = 100

contains

   pure subroutine prepare_strikes(inputs, strike)
      real(wp), intent(in) :: inputs(lanes, in_strike)
      type(strike_terms), intent(out) :: strike

      strike%strike = inputs(1, in_strike)
   end subroutine prepare_strikes

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, in_vol)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry
      real(wp) :: market(3)

      expiry%spot = inputs(1, in_spot)
      expiry%time = inputs(1, in_expiry)
      expiry%sigma = inputs(1, in_vol)
      expiry%rate = inputs(1, in_rate)
      expiry%dividend = inputs(1, in_dividend)
      market(width) = expiry%sigma*sqrt(expiry%time)
      market(carry) = (expiry%rate - expiry%dividend)*expiry%time
      market(discounting) = expiry%rate*expiry%time
      market(width) = max(market(width), least_width)
      expiry%flag = tame
      if (is_too_steep([expiry%rate, expiry%dividend]*expiry%time)) expiry%flag = too_steep
      if (market(width) > most_width) expiry%flag = too_wide
      expiry%market = real(merge(market, 1.0_wp, expiry%flag == tame), dp)
   end subroutine prepare_expiries

   ! Of r t and q t.
   pure logical function is_too_steep(growths)
      real(wp), intent(in) :: growths(2)

      is_too_steep = minval(growths) < least_growth .or. maxval(growths) > most_growth
   end function is_too_steep

   ! A date in the solver's units. One that rounding has put after the expiry is on it.
   elemental real(dp) function share_of_expiry(time, expiry)
      real(wp), intent(in) :: time
      type(expiry_terms), intent(in) :: expiry

      share_of_expiry = 1
      if (time < expiry%time) share_of_expiry = real(time/expiry%time, dp)
   end function share_of_expiry

   ! The market with its number k moved up, for a `way` of 1, or down, for -1.
   pure function bumped(market, k, way)
      real(dp), intent(in) :: market(3)
      integer, value :: k, way
      real(dp) :: bumped(3)

      bumped = market
      bumped(k) = market(k) + way*bump_size(market, k)
      bumped(width) = max(bumped(width), market(width)/2)
   end function bumped

   pure real(dp) function slope_from(market, k, up, down)
      real(dp), intent(in) :: market(3), up, down
      integer, value :: k
      real(dp) :: change(3)

      change = bumped(market, k, 1) - bumped(market, k, -1)
      slope_from = (up - down)/change(k)
   end function slope_from

   ! It balances a solver's noise, of about 1e-10, against the difference's own error. The price
   ! bends over a change of carry as large as the width, or as 1 if that is less. The least
   ! bump keeps rounding errors out of the Greeks of a row with almost no volatility.
   pure real(dp) function bump_size(market, k)
      real(dp), intent(in) :: market(3)
      integer, value :: k
      real(dp), parameter :: share = 5.0e-4_dp, least_bump = 1.0e-8_dp

      select case (k)
      case (width)
         bump_size = max(share*market(width), least_bump)
      case (carry)
         bump_size = max(share*min(market(width), 1.0_dp), least_bump)
      case default
         bump_size = share
      end select
   end function bump_size

   ! Of the width, for s30_bends.
   pure real(dp) function bend_step(market)
      real(dp), intent(in) :: market(3)

      bend_step = 10*bump_size(market, width)
   end function bend_step

   ! The slopes from which set_greeks makes the `wanted` outputs.
   pure function slopes_needed(wanted, on_forward) result(needed)
      logical, intent(in) :: wanted(output_count), on_forward
      logical :: needed(slope_count)

      needed(width) = wanted(out_vega)
      needed(carry) = any(wanted([out_rho, out_crho])) .and. .not. on_forward
      needed(discounting) = wanted(out_rho)
      needed(first_bend:) = any(wanted([out_vanna, out_vomma]))
   end function slopes_needed

   ! The price must be set already. `by_spot` is S delta and S**2 gamma. A slope that is not
   ! needed is 0.
   pure subroutine set_greeks(expiry, by_spot, slopes, values)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: by_spot(2), slopes(slope_count)
      real(wp), intent(inout) :: values(output_count)

      values(out_delta) = by_spot(1)/expiry%spot
      values(out_gamma) = by_spot(2)/expiry%spot**2
      values(out_vega) = slopes(width)*sqrt(expiry%time)
      values(out_theta) = theta_from(expiry, values(out_price), by_spot)
      values(out_crho) = slopes(carry)*expiry%time
      values(out_rho) = slopes(discounting)*expiry%time + values(out_crho)
      values(out_vanna) = slopes(first_bend)*sqrt(expiry%time)/expiry%spot
      values(out_vomma) = slopes(slope_count)*expiry%time
   end subroutine set_greeks

   ! Theta brings every date nearer. Between dates the Black-Scholes equation holds, and gives it.
   pure real(wp) function theta_from(expiry, price, by_spot)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: price, by_spot(2)

      theta_from = expiry%rate*price - (expiry%rate - expiry%dividend)*by_spot(1) &
         - expiry%sigma**2*by_spot(2)/2
   end function theta_from
end module s30_one_row
