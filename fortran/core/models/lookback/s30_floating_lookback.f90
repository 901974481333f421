! A floating-strike lookback buys at the lowest price seen, or sells at the highest: S30BAF, S30BBF
! and the book `floating_lookback`. With X the extreme so far, k = 2 b/sigma**2, and the other
! symbols of s30_black_scholes:
!
!    P = vanilla + w S exp(-r T) ((S/X)**(-k) Phi(w (k v - d1)) - exp(b T) Phi(-w d1))/k.
!
! Source: Goldman, Sosin and Gatto, "Path dependent options: buy at the low, sell at the high"
! (1979), as in Haug's section 4.15.1.
!
! The second term is the premium. It is 0/0 when r = q, and its power overflows at a low volatility,
! so s30_lookback_premium computes it in another form.
module s30_floating_lookback
   use s30_european, only: expiry_terms, hold_any_forward, prepare_expiries, prepare_strikes, &
      strike_terms
   use s30_floating_lookback_layout
   use s30_flags, only: tame
   use s30_lanes, only: choose, lanes, wp
   use s30_lookback_premium, only: lookback_premium
   use s30_lookback_premium_taylor, only: premium_series => lookback_premium
   use s30_market, only: add_greeks
   use s30_numbers, only: number
   use s30_numbers_taylor, only: series => number
   use s30_vanilla, only: vanilla
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, evaluate

contains

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      integer, parameter :: by_spot(3) = [out_delta, out_vanna, out_charm]
      integer, parameter :: of_price(3) = [out_price, out_vega, out_theta]
      type(number) :: premium
      type(series) :: expanded
      integer :: k

      wild = tame
      call vanilla(strike, expiry, greeks, values)
      premium = lookback_premium(strike, expiry)
      values(:, out_price) = values(:, out_price) + max(premium%c(:, 1), 0.0_wp)
      if (.not. greeks) return

      expanded = premium_series(strike, expiry)
      call add_greeks(expanded%c, expiry, values)
      call hold_any_forward(inputs(:, in_on_forward), expiry, values)

      ! With the spot at its extreme, delta is exactly the price over the spot. Adding the deltas of
      ! the vanilla and the premium gives the same, but cancels at a low volatility.
      do k = 1, 3
         values(:, by_spot(k)) = choose(strike%log_ratio == 0, &
            values(:, of_price(k))*expiry%per_spot, values(:, by_spot(k)))
      end do
   end subroutine evaluate
end module s30_floating_lookback
