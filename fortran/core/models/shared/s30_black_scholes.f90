! The terms that lognormal models share, split so that a grid computes each part once. Every
! kernel's header uses these symbols:
!
!    S  spot       X  strike     T  time            w  side: +1 for a call, -1 for a put
!    r  rate       q  dividend   b  r - q           v  total volatility: sigma sqrt(T)
!    h  (ln(S/X) + b T)/v        d1 = h + v/2       d2 = h - v/2
!
! The code calls v the `width`, since it is the width of the distribution of ln S at expiry. Phi and
! phi are the Normal distribution and density, and M(z) = Phi(-z)/phi(z) is the Mills ratio.
! "Haug" is E. G. Haug, The Complete Guide to Option Pricing Formulas, second edition (2007).
!
! In double precision every input is within the tame range that its description gives.
module s30_black_scholes
   use s30_elementary, only: log_of_ratio
   use s30_kinds, only: dp, wide
   use s30_lanes, only: choose, is_wide, lanes, wp
   use s30_quick_exponentials, only: split_discount
   implicit none
   private
   public :: set_strikes, set_expiries, approach_limits, move_spot, scale_sigma
   public :: mean_d, intrinsic_value

   type, public :: strike_terms
      real(wp), dimension(lanes) :: strike
      real(wp), dimension(lanes) :: log_ratio     ! ln(S/X)
   end type strike_terms

   ! All that does not depend on the strike. The price of a vanilla or a binary reads only the first
   ! group of terms.
   type, public :: expiry_terms
      real(wp), dimension(lanes) :: side          ! w: +1 for a call, -1 for a put
      real(wp), dimension(lanes) :: spot
      real(wp), dimension(lanes) :: width         ! v = sigma sqrt(T)
      real(wp), dimension(lanes) :: half_width, per_width
      real(wp), dimension(lanes) :: carry         ! (r - q) T
      real(wp), dimension(lanes) :: cash_discount
      real(wp), dimension(lanes) :: asset         ! S exp(-q T)
      real(wp), dimension(lanes) :: lesser_discount
      real(wp), dimension(lanes) :: asset_excess, cash_excess  ! see intrinsic_value

      real(wp), dimension(lanes) :: sigma, rate, dividend, time, root_time, asset_discount

      ! The remaining terms are set only for Greeks. The price reads none of them, so that a call
      ! for prices alone need not compute them.
      real(wp), dimension(lanes) :: per_spot, per_sigma, per_two_time, per_spot_width, spot_time
      real(wp), dimension(lanes) :: forward_drift  ! 2 b T/v, so that 2 T dh/dT is this less h
      real(wp), dimension(lanes) :: lesser_yield  ! y: whichever of r and q is nearer to zero
      real(wp), dimension(lanes) :: extra_rate, extra_income  ! r - y and (q - y) S
   end type expiry_terms

   ! In double precision, a zero expiry or volatility is replaced by this as a divisor. Unless the
   ! forward equals the strike, the density is then 0, and so is every term that holds such a
   ! quotient.
   real(wp), parameter, public :: least_divisor = merge(0.0_wp, 1.0e-30_wp, is_wide)

contains

   pure subroutine set_strikes(spots, strikes, strike)
      real(wp), dimension(lanes), intent(in) :: spots, strikes
      type(strike_terms), intent(out) :: strike

      strike%strike = strikes
      strike%log_ratio = log_of_ratio(spots, strikes)
   end subroutine set_strikes

   ! `carry_rate` is r - q. A model that derives its own dividend yield passes it, where forming r -
   ! q here would lose digits. If `lean` is true, a price gets only the first group of terms.
   pure subroutine set_expiries(side, spot, time, sigma, rate, dividend, greeks, expiry, &
      carry_rate, lean)
      real(wp), dimension(lanes), intent(in) :: side, spot, time, sigma, rate, dividend
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry
      real(wp), intent(in), optional :: carry_rate(lanes)
      logical, intent(in), optional :: lean
      real(wp), dimension(lanes) :: years, vol, root_time, asset_discount

      years = time
      vol = sigma
      if (is_wide) call approach_limits(years, vol)
      expiry%side = side
      expiry%spot = spot
      expiry%carry = (rate - dividend)*years
      if (present(carry_rate)) expiry%carry = carry_rate*years
      root_time = sqrt(years)
      expiry%width = vol*root_time
      expiry%half_width = 0.5_wp*expiry%width
      expiry%per_width = 1/max(expiry%width, least_divisor)
      call set_discounts(rate*years, dividend*years, expiry, asset_discount)
      if (present(lean)) then
         if (lean .and. .not. greeks) return
      end if

      expiry%time = years
      expiry%sigma = vol
      expiry%rate = rate
      expiry%dividend = dividend
      expiry%root_time = root_time
      expiry%asset_discount = asset_discount
      if (.not. greeks) return

      expiry%per_spot = 1/expiry%spot
      expiry%per_sigma = 1/max(expiry%sigma, least_divisor)
      expiry%per_two_time = 0.5_wp/max(expiry%time, least_divisor)
      expiry%per_spot_width = expiry%per_spot*expiry%per_width
      expiry%spot_time = expiry%spot*expiry%time
      expiry%forward_drift = 2*expiry%carry*expiry%per_width
      expiry%lesser_yield = &
         choose(abs(expiry%rate) > abs(expiry%dividend), expiry%dividend, expiry%rate)
      expiry%extra_rate = expiry%rate - expiry%lesser_yield
      expiry%extra_income = (expiry%dividend - expiry%lesser_yield)*expiry%spot
   end subroutine set_expiries

   ! Each discount factor is an exact power of two, its head, plus a smaller tail. Where the two are
   ! close their heads cancel exactly, so the gap between them keeps its digits.
   pure subroutine set_discounts(rate_time, dividend_time, expiry, asset_discount)
      real(wp), dimension(lanes), intent(in) :: rate_time, dividend_time
      type(expiry_terms), intent(inout) :: expiry
      real(wp), intent(out) :: asset_discount(lanes)
      real(wp), dimension(lanes) :: cash_head, cash_tail, asset_head, asset_tail, gap

      call split_discount(rate_time, cash_head, cash_tail)
      call split_discount(dividend_time, asset_head, asset_tail)
      expiry%cash_discount = cash_head + cash_tail
      asset_discount = asset_head + asset_tail
      expiry%asset = expiry%spot*asset_discount
      gap = (asset_head - cash_head) + (asset_tail - cash_tail)
      expiry%lesser_discount = min(expiry%cash_discount, asset_discount)
      expiry%asset_excess = expiry%spot*max(gap, 0.0_wp)
      expiry%cash_excess = max(-gap, 0.0_wp)
   end subroutine set_discounts

   ! In the wide kind, a zero expiry or volatility is replaced by a number far smaller than any
   ! double. Each output then rounds to its limit, whether that is zero, finite or infinite. If both
   ! are zero, the limit in the expiry is taken first.
   elemental subroutine approach_limits(time, sigma)
      real(wp), intent(inout) :: time, sigma
      real(wp), parameter :: no_time = real(merge(1.0e-1300_wide, 0.0_wide, is_wide), wp)
      real(wp), parameter :: no_sigma = sqrt(no_time), no_sigma_at_expiry = 1.0e-50_wp

      if (sigma <= 0) sigma = merge(no_sigma, no_sigma_at_expiry, time > 0)
      if (time <= 0) time = no_time
   end subroutine approach_limits

   ! Scales the terms that hold the spot, from those at a spot of 1. That keeps every bit.
   pure subroutine move_spot(spot, greeks, at_one, expiry)
      real(wp), intent(in) :: spot(lanes)
      logical, value :: greeks
      type(expiry_terms), intent(in) :: at_one
      type(expiry_terms), intent(inout) :: expiry

      expiry%spot = spot
      expiry%asset = spot*at_one%asset
      expiry%asset_excess = spot*at_one%asset_excess
      if (.not. greeks) return

      expiry%per_spot = 1/spot
      expiry%per_spot_width = expiry%per_spot*at_one%per_spot_width
      expiry%spot_time = spot*at_one%spot_time
      expiry%extra_income = spot*at_one%extra_income
   end subroutine move_spot

   ! Gives a copy of `expiry` the terms that a vanilla needs at another volatility.
   pure subroutine scale_sigma(expiry, scale, per_scale, greeks, scaled)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: scale(lanes), per_scale(lanes)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: scaled

      scaled%width = expiry%width*scale
      scaled%half_width = expiry%half_width*scale
      scaled%per_width = expiry%per_width*per_scale
      if (.not. greeks) return

      scaled%per_sigma = expiry%per_sigma*per_scale
      scaled%per_spot_width = expiry%per_spot_width*per_scale
      scaled%forward_drift = expiry%forward_drift*per_scale
   end subroutine scale_sigma

   ! h = (d1 + d2)/2. Adding d1 and d2 themselves would cancel near the money.
   pure function mean_d(strike, expiry) result(h)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp) :: h(lanes)

      h = (strike%log_ratio + expiry%carry)*expiry%per_width
   end function mean_d

   ! max(0, w (S exp(-q T) - X exp(-r T))), in a form that is exact when r = q = 0 and that loses
   ! nothing when the two legs are close: S - X at the lesser discount, plus the excess of the other
   ! discount on its own leg.
   pure subroutine intrinsic_value(strike, expiry, intrinsic)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(out) :: intrinsic(lanes)

      ! S - X is rounded as a double in the wide kind too: rounding it twice could undercut it.
      intrinsic = real(real(expiry%spot, dp) - real(strike%strike, dp), wp)*expiry%lesser_discount &
         + (expiry%asset_excess - strike%strike*expiry%cash_excess)
      intrinsic = max(0.0_wp, expiry%side*intrinsic)
   end subroutine intrinsic_value
end module s30_black_scholes
