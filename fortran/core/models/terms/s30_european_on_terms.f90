! What the vanilla and the binaries share, on curves and with cash dividends.
!
! With no dividend before its expiry, a European has the price of the flat market with the same
! totals, which its own kernel gives. Otherwise it is a claim with no levels, for s30_walk.
module s30_european_on_terms
   use s30_corridor_rows, only: contract, price_with_events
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
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(out) :: values(out_crho), wild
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

   ! Only vega and theta depend on the shape of the curves.
   pure subroutine from_the_flat_market(flat, expiry, greeks, values)
      real(wp), intent(in) :: flat(output_count)
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(out_crho)
      type(totals) :: built_up

      values(out_price) = flat(out_price)
      if (.not. greeks) return
      values = flat(:out_crho)
      if (expiry%pieces == 1) return

      associate (row => expiry%row)
         built_up = totals_in(expiry%curves, expiry%pieces, row%time)
         if (row%sigma > 0) then
            values(out_vega) = flat(out_vega)*(built_up%exposure/(row%sigma*row%time))
         end if
         values(out_theta) = theta_from(as_of_today(expiry), flat(out_price), &
            [row%spot*flat(out_delta), row%spot**2*flat(out_gamma)])
      end associate
   end subroutine from_the_flat_market
end module s30_european_on_terms
