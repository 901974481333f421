! What the vanilla and the binaries share, on curves and with cash dividends.
!
! With no dividend before its expiry, a European has the price of the flat market with the same
! totals, which its own kernel gives. Otherwise it is a claim with no levels, for s30_walk.
module s30_european_on_terms
   use s30_corridor_contract, only: contract
   use s30_corridor_events, only: price_with_events
   use s30_curves, only: totals, totals_in
   use s30_flags, only: tame
   use s30_lanes, only: is_wide, wp
   use s30_real_terms, only: as_of_today, expiry_terms
   use s30_one_row, only: theta_from
   use s30_shared_layout
   use s30_timeline, only: watch
   implicit none
   private
   public :: price_unless_flat, from_the_flat_market

contains

   ! `is_flat` is true if it leaves the row to the closed form. The curves may have led to a flat
   ! market that only the wide build can take.
   subroutine price_unless_flat(terms, expiry, greeks, values, wild, is_flat)
      type(contract), intent(in) :: terms
      type(expiry_terms), intent(inout) :: expiry
      logical, value :: greeks
      real(wp), intent(out) :: values(output_count), wild
      logical, intent(out) :: is_flat
      real(wp) :: growths(2)

      values = 0
      wild = tame
      is_flat = expiry%dividends%paid(1) == 0
      if (.not. is_flat) call price_with_events(terms, watch(), expiry, greeks, values, wild)
      if (is_wide .or. .not. is_flat) return

      associate (row => expiry%row)
         growths = [row%rate, row%dividend]*row%time
         is_flat = min(row%spot, 1.0_wp)*row%sigma*sqrt(row%time) >= 1.0e-9_wp &
            .and. row%sigma <= 100 .and. minval(growths) >= -3 .and. maxval(growths) <= 100
      end associate
      if (.not. is_flat) wild = 1
   end subroutine price_unless_flat

   ! Only theta and the Greeks by the volatility depend on the shape of the curves. As every quote
   ! rises, the flat volatility does so at the `pace`, whose own slope is (1 - pace**2)/sigma.
   pure subroutine from_the_flat_market(expiry, values)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(inout) :: values(output_count)
      type(totals) :: built_up
      real(wp) :: pace

      if (expiry%pieces == 1) return
      associate (row => expiry%row)
         values(out_theta) = theta_from(as_of_today(expiry), values(out_price), &
            [row%spot*values(out_delta), row%spot**2*values(out_gamma)])
         if (row%sigma <= 0) return
         built_up = totals_in(expiry%curves, expiry%pieces, row%time)
         pace = built_up%exposure/(row%sigma*row%time)
         values(out_vomma) = values(out_vomma)*pace**2 + values(out_vega)*(1 - pace**2)/row%sigma
         values([out_vega, out_vanna]) = values([out_vega, out_vanna])*pace
      end associate
   end subroutine from_the_flat_market
end module s30_european_on_terms
