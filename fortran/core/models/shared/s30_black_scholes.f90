! The terms that lognormal models share, split so that a grid computes each part once. Every
! kernel's header uses these symbols:
!
!    S  spot       X  strike     T  time            w  side: +1 for a call, -1 for a put
!    r  rate       q  dividend   b  r - q           v  total volatility: sigma sqrt(T)
!    h  (ln(S/X) + b T)/v        d1 = h + v/2       d2 = h - v/2
!
! The code calls v the `width`, since it is the width of the distribution of ln S at expiry. Phi and
! phi are the Normal distribution and density, and M(z) = Phi(-z)/phi(z) is the Mills ratio. A
! source that is a path under ql/ is a file of QuantLib, which has the formula in its usual form.
!
! To screen an input is to test it against the range that double precision can serve. An option
! outside that range is `wild`, and is priced again in a wider kind. The limits are derived: within
! them nothing overflows, and no European output exceeds 1e45 times the density, so flushing a tiny
! density to zero costs less than 1e-250. tests/models/test_bounds.py scores an option on each side
! of each limit.
module s30_black_scholes
   use s30_elementary, only: exponential, exponential_minus_one, log_of_ratio
   use s30_kinds, only: dp, wide
   use s30_lanes, only: choose, is_wide, lanes, screen, screen_or_zero, wp
   implicit none
   private
   public :: set_strikes, set_expiries, approach_limits, scale_sigma, flag_wild, flag_no_volatility
   public :: find_mean_d, intrinsic_value

   type, public :: strike_terms
      real(wp), dimension(lanes) :: strike
      real(wp), dimension(lanes) :: log_ratio     ! ln(S/X)
      real(wp), dimension(lanes) :: wild
   end type strike_terms

   ! All that does not depend on the strike.
   type, public :: expiry_terms
      real(wp), dimension(lanes) :: side          ! w: +1 for a call, -1 for a put
      real(wp), dimension(lanes) :: spot, sigma, rate, dividend, time, root_time
      real(wp), dimension(lanes) :: width         ! v = sigma sqrt(T)
      real(wp), dimension(lanes) :: half_width, per_width
      real(wp), dimension(lanes) :: carry         ! (r - q) T
      real(wp), dimension(lanes) :: cash_discount, asset_discount
      real(wp), dimension(lanes) :: asset         ! S exp(-q T)
      real(wp), dimension(lanes) :: discount_gap  ! exp(-q T) - exp(-r T), without cancellation
      real(wp), dimension(lanes) :: signed_discount, spot_gap, gap_by_strike  ! see intrinsic_value
      real(wp), dimension(lanes) :: wild
      real(wp), dimension(lanes) :: least_tame_d  ! an option whose |h| is smaller is wild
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
   real(wp), parameter :: least_divisor = merge(0.0_wp, 1.0e-30_wp, is_wide)
   real(wp), parameter :: beyond_any_d = 1.0e100_wp

   ! The logarithms of the largest and the smallest tame discount.
   real(wp), parameter :: most_growth = merge(huge(1.0_wp), 3.0_wp, is_wide), most_decay = -100

contains

   pure subroutine set_strikes(spots, strikes, strike)
      real(wp), dimension(lanes), intent(in) :: spots, strikes
      type(strike_terms), intent(out) :: strike
      real(wp) :: spot(lanes)

      strike%wild = 0
      call screen(spots, 1.0e-9_wp, 1.0e15_wp, spot, strike%wild)
      call screen(strikes, 1.0e-30_wp, 1.0e30_wp, strike%strike, strike%wild)
      strike%log_ratio = log_of_ratio(spot, strike%strike)
   end subroutine set_strikes

   ! `carry_rate` is r - q. A model that derives its own dividend yield passes it, where forming r -
   ! q here would lose digits.
   pure subroutine set_expiries(side, spot, time, sigma, rate, dividend, greeks, expiry, carry_rate)
      real(wp), dimension(lanes), intent(in) :: side, spot, time, sigma, rate, dividend
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry
      real(wp), intent(in), optional :: carry_rate(lanes)
      real(wp), parameter :: beyond_any_density = 1000

      expiry%side = side
      call screen_expiries(spot, time, sigma, rate, dividend, expiry)
      expiry%carry = (expiry%rate - expiry%dividend)*expiry%time
      if (present(carry_rate)) then
         expiry%carry = choose(expiry%wild > 0, 0.0_wp, carry_rate)*expiry%time
      end if
      expiry%root_time = sqrt(expiry%time)
      expiry%width = expiry%sigma*expiry%root_time
      expiry%half_width = 0.5_wp*expiry%width
      expiry%per_width = 1/max(expiry%width, least_divisor)
      call set_discounts(expiry)
      if (.not. is_wide) call screen_products(expiry)  ! last, so that nothing waits for it
      expiry%least_tame_d = choose(expiry%wild > 0, beyond_any_d, &
         choose(expiry%width > 0, 0.0_wp, beyond_any_density))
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

   pure subroutine screen_expiries(spot, time, sigma, rate, dividend, expiry)
      real(wp), dimension(lanes), intent(in) :: spot, time, sigma, rate, dividend
      type(expiry_terms), intent(inout) :: expiry
      real(wp) :: wild(lanes)

      wild = 0
      call screen(spot, 1.0e-9_wp, 1.0e15_wp, expiry%spot, wild)
      call screen_or_zero(time, 1.0e-9_wp, 1000.0_wp, expiry%time, wild)
      call screen_or_zero(sigma, 1.0e-9_wp, 100.0_wp, expiry%sigma, wild)
      call screen(rate, -10.0_wp, 10.0_wp, expiry%rate, wild)
      call screen(dividend, -10.0_wp, 10.0_wp, expiry%dividend, wild)
      if (is_wide) call approach_limits(expiry%time, expiry%sigma)
      expiry%wild = wild
   end subroutine screen_expiries

   ! An option is also wild if its variance is tiny but not zero, or if a discount factor is
   ! extreme.
   pure subroutine screen_products(expiry)
      type(expiry_terms), intent(inout) :: expiry
      real(wp), dimension(lanes) :: variance, excess

      variance = (min(expiry%spot, 1.0_wp)*expiry%sigma)**2*expiry%time
      excess = max(-most_growth - min(expiry%rate, expiry%dividend)*expiry%time, &
         max(expiry%rate, expiry%dividend)*expiry%time + most_decay)
      expiry%wild = max(expiry%wild, min(variance, 1.0e-18_wp - variance), excess)
      expiry%time = choose(excess > 0, 1.0_wp, expiry%time)
      expiry%carry = choose(excess > 0, 0.0_wp, expiry%carry)
   end subroutine screen_products

   pure subroutine set_discounts(expiry)
      type(expiry_terms), intent(inout) :: expiry
      real(wp) :: signed_gap(lanes)

      expiry%cash_discount = exponential(min(-expiry%rate*expiry%time, most_growth))
      expiry%asset_discount = exponential(min(-expiry%dividend*expiry%time, most_growth))
      expiry%discount_gap = choose(expiry%carry > 0, -expiry%asset_discount, expiry%cash_discount) &
         *exponential_minus_one(-abs(expiry%carry))
      expiry%asset = expiry%spot*expiry%asset_discount
      expiry%signed_discount = expiry%side*min(expiry%cash_discount, expiry%asset_discount)
      signed_gap = expiry%side*expiry%discount_gap
      expiry%spot_gap = choose(expiry%carry > 0, expiry%spot*signed_gap, 0.0_wp)
      expiry%gap_by_strike = choose(expiry%carry > 0, 0.0_wp, signed_gap)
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

   ! Marks these lanes as wild. It is for a model that has inputs of its own to screen.
   pure subroutine flag_wild(wild, expiry)
      real(wp), intent(in) :: wild(lanes)
      type(expiry_terms), intent(inout) :: expiry

      expiry%least_tame_d = choose(wild > 0, beyond_any_d, expiry%least_tame_d)
   end subroutine flag_wild

   ! Marks as wild the lanes that have time left but no volatility. It is for a model whose limits
   ! there come only from the wide build.
   pure subroutine flag_no_volatility(expiry)
      type(expiry_terms), intent(inout) :: expiry

      call flag_wild(choose(expiry%width > 0, 0.0_wp, expiry%time), expiry)
   end subroutine flag_no_volatility

   ! h = (d1 + d2)/2. Adding d1 and d2 themselves would cancel near the money.
   pure subroutine find_mean_d(strike, expiry, h, wild)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(out) :: h(lanes), wild(lanes)

      h = (strike%log_ratio + expiry%carry)*expiry%per_width
      wild = max(strike%wild, expiry%least_tame_d - abs(h))
   end subroutine find_mean_d

   ! max(0, w (S exp(-q T) - X exp(-r T))), in a form that is exact when r = q = 0 and that loses
   ! nothing when the two legs are close: S - X at the smaller discount, plus the gap between the
   ! discounts times S if r > q, and otherwise times X.
   pure subroutine intrinsic_value(strike, expiry, intrinsic)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(out) :: intrinsic(lanes)

      ! S - X is rounded as a double in the wide kind too: rounding it twice could undercut it.
      intrinsic = max(0.0_wp, real(real(expiry%spot, dp) - real(strike%strike, dp), wp) &
         *expiry%signed_discount + (expiry%spot_gap + strike%strike*expiry%gap_by_strike))
   end subroutine intrinsic_value
end module s30_black_scholes
