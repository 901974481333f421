! The link between s30_black_scholes and a model that gets its Greeks from a Taylor series.
! set_market turns the market's terms into numbers of s30_numbers, and add_greeks reads the Greeks
! from the coefficients of the price.
!
! The series' five variables have no units: u, s and t are relative changes of S, sigma and T, and r
! and q are changes of r T and q T.
module s30_market
   use s30_black_scholes, only: expiry_terms, least_divisor
   use s30_lanes, only: lanes, wp
   use s30_numbers, only: expansion, number
   use s30_order, only: terms
   use s30_series
   use s30_shared_layout
   implicit none
   private
   public :: set_market, log_of_spot_over, add_greeks

   type, public :: market
      real(wp) :: side(lanes)
      type(number) :: width, per_width, carry, rate_time
      type(number) :: spot, asset, cash_discount  ! the asset is S exp(-q T)
   end type market

   real(wp), parameter :: one(lanes) = 1

contains

   pure subroutine set_market(expiry, m)
      type(expiry_terms), intent(in) :: expiry
      type(market), intent(out) :: m
      real(wp), dimension(lanes) :: width, rate_time, asset_by_t

      width = max(expiry%width, least_divisor)  ! a model may divide by it in an expired lane
      rate_time = expiry%rate*expiry%time
      asset_by_t = -expiry%dividend*expiry%time*expiry%asset
      m%side = expiry%side
      m%width = expansion(width, s=width, t=width/2)
      m%per_width = expansion(expiry%per_width, s=-expiry%per_width, ss=expiry%per_width, &
         t=-expiry%per_width/2)
      m%carry = expansion(expiry%carry, t=expiry%carry, r=one, q=-one)
      m%rate_time = expansion(rate_time, t=rate_time, r=one)
      m%spot = expansion(expiry%spot, u=expiry%spot)
      m%cash_discount = expansion(expiry%cash_discount, t=-rate_time*expiry%cash_discount, &
         r=-expiry%cash_discount)
      m%asset = expansion(expiry%asset, u=expiry%asset, t=asset_by_t, q=-expiry%asset)
      if (terms > 1) m%asset%c(:, min(by_ut, terms)) = asset_by_t
   end subroutine set_market

   ! ln(S/L) for a fixed level L, given its value.
   pure type(number) function log_of_spot_over(log_ratio)
      real(wp), intent(in) :: log_ratio(lanes)

      log_of_spot_over = expansion(log_ratio, u=one, uu=-one/2, uuu=one/3)
   end function log_of_spot_over

   ! Adds the Greeks of a series. The caller takes the price from the plain formula, so that it has
   ! the same bits with and without them.
   pure subroutine add_greeks(c, expiry, values)
      real(wp), intent(in) :: c(lanes, series_terms)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp) :: more(lanes, out_delta:output_count), per_time(lanes)

      per_time = 2*expiry%per_two_time
      associate (per_spot => expiry%per_spot, per_sigma => expiry%per_sigma)
         more(:, out_delta) = c(:, by_u)*per_spot
         more(:, out_gamma) = 2*c(:, by_uu)*per_spot**2
         more(:, out_vega) = c(:, by_s)*per_sigma
         more(:, out_theta) = -c(:, by_t)*per_time
         more(:, out_rho) = c(:, by_r)*expiry%time
         more(:, out_crho) = -c(:, by_q)*expiry%time
         more(:, out_vanna) = c(:, by_us)*per_spot*per_sigma
         more(:, out_charm) = -c(:, by_ut)*per_spot*per_time
         more(:, out_speed) = 6*c(:, by_uuu)*per_spot**3
         more(:, out_colour) = -2*c(:, by_uut)*per_spot**2*per_time
         more(:, out_zomma) = 2*c(:, by_uus)*per_spot**2*per_sigma
         more(:, out_vomma) = 2*c(:, by_ss)*per_sigma**2
      end associate
      values(:, out_delta:) = values(:, out_delta:) + more
   end subroutine add_greeks
end module s30_market
