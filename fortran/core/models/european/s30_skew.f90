! What a skew k = d sigma/dK takes off a binary. A binary is the slope of the vanillas' prices in
! the strike, and their volatility changes along it. So with the vanilla's vega V,
!
!    cash-or-nothing  = its flat price - w k V payout
!    asset-or-nothing = its flat price - w k V K
!
! The Greeks hold sigma and k fixed, so each takes off the same multiple of a derivative of V. Since
! V = sigma T S**2 gamma, most of those are the vanilla's own higher Greeks. Vanna and vomma take
! the derivatives of its vomma, V d1 d2/sigma.
!
! Source: Gatheral, "The volatility surface" (2006), chapter 8.
module s30_skew
   use s30_black_scholes, only: mean_d
   use s30_european, only: expiry_terms, prepare_lean_expiries
   use s30_flags, only: tame, too_wide
   use s30_lanes, only: choose, lanes, wp
   use s30_shared_layout, only: in_expiry, in_spot, in_vol, out_colour, out_crho, out_delta, &
      out_gamma, out_price, out_rho, out_theta, out_vanna, out_vega, out_vomma, out_zomma
   use s30_vanilla, only: evaluate, strike_terms
   use s30_vanilla_layout, only: in_on_forward
   implicit none
   private
   public :: add_skew

   real(wp), parameter :: rounding = 1.0e-14_wp

contains

   ! `multiple` is that of V, and `most` is what the binary is worth if it is sure to pay.
   pure subroutine add_skew(inputs, strike, flat, multiple, most, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, in_on_forward), flat(lanes, out_vomma)
      type(strike_terms), intent(in) :: strike
      real(wp), intent(in) :: multiple(lanes), most(lanes)
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, out_vomma)
      real(wp), intent(out) :: wild(lanes)
      type(expiry_terms) :: expiry
      real(wp) :: plain(lanes, out_vomma), price(lanes), crho(lanes)
      real(wp), dimension(lanes) :: d1, d2

      call prepare_lean_expiries(inputs, .true., expiry)
      plain = 0
      call evaluate(inputs, strike, expiry, .true., plain, wild)
      price = flat(:, out_price) - multiple*plain(:, out_vega)
      wild = choose(abs(price - most/2) > (0.5_wp + rounding)*most, real(too_wide, wp), &
         real(tame, wp))
      values = flat
      values(:, out_price) = max(min(price, max(most, flat(:, out_price))), 0.0_wp)
      if (.not. greeks) return

      associate (spot => inputs(:, in_spot), time => inputs(:, in_expiry))
         crho = choose(inputs(:, in_on_forward) > 0, 0.0_wp, time*spot*plain(:, out_vanna))
         values(:, out_delta) = less(out_delta, plain(:, out_vanna))
         values(:, out_gamma) = less(out_gamma, plain(:, out_zomma))
         values(:, out_vega) = less(out_vega, plain(:, out_vomma))
         values(:, out_theta) = less(out_theta, inputs(:, in_vol)*spot**2 &
            *(time*plain(:, out_colour) - plain(:, out_gamma)))
         values(:, out_rho) = less(out_rho, crho - time*plain(:, out_vega))
         values(:, out_crho) = less(out_crho, crho)
      end associate

      d1 = mean_d(strike, expiry) + expiry%half_width
      d2 = d1 - expiry%width
      associate (vega => plain(:, out_vega), per_sigma => expiry%per_sigma)
         values(:, out_vanna) = less(out_vanna, &
            (plain(:, out_vanna)*d1*d2 + vega*(d1 + d2)*expiry%per_spot_width)*per_sigma)
         values(:, out_vomma) = less(out_vomma, &
            (plain(:, out_vomma)*(d1*d2 - 1) - vega*(d1*d1 + d2*d2)*per_sigma)*per_sigma)
      end associate

   contains

      ! At the strike, with no time or volatility left, the terms may be infinite. The flat one
      ! stands.
      pure function less(output, of_vega) result(found)
         integer, intent(in) :: output
         real(wp), intent(in) :: of_vega(lanes)
         real(wp) :: found(lanes)

         found = flat(:, output) - multiple*of_vega
         found = choose(found /= found, flat(:, output), found)
      end function less
   end subroutine add_skew
end module s30_skew
