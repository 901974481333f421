! S30QCF, by Bjerksund and Stensland's approximation. That is the value of exercising a call
! at one flat trigger until the time t = (sqrt(5) - 1) T/2, and at another after it. A put is the
! call with spot and strike, and rate and dividend, exchanged.
!
! The triggers are I(t) and I(T), where I(u) = B0 + (B - B0) (1 - exp(-(b u + 2 sigma sqrt(u))
! X**2/((B - B0) B0))). B0 = X max(1, r/q) is the boundary at expiry, B = X beta/(beta - 1) is the
! perpetual one, and beta is the root above 1 of sigma**2 beta (beta - 1)/2 + b beta = r. The other
! symbols are those of s30_black_scholes. The price is the sum of what each way to end pays; the
! functions alive_at_t and alive_at_expiry are the usual phi and psi.
!
! Source: Bjerksund and Stensland, "Closed form valuation of American options" (2002), as in Haug's
! section 3.3. Haug's I(t), and not the paper's I(T - t), gives NAG's published figure.
!
! We depart from it in three ways. The price is never under the European or the intrinsic value.
! Each power of the spot is kept as an exponent, since at a low volatility it overflows. And as
! -b T/v nears 2 the triggers collapse onto the strike, so before then the price moves to that of
! s30_american. Prices are in units of the strike, and levels are logarithms in units of v.
module s30_bjerksund_stensland
   use s30_american, only: price_without_cash
   use s30_american_layout, only: american_outputs => output_count
   use s30_bjerksund_stensland_layout, only: input_count, out_price, output_count
   use s30_bivariate, only: scaled_cdf_1, scaled_cdf_2
   use s30_cash_dividends, only: schedules
   use s30_certain_exercise, only: best_exercise
   use s30_elementary, only: exponential_minus_one, log_of_ratio
   use s30_european, only: european_terms => expiry_terms, prepare_european => prepare_expiries, &
      prepare_strikes, strike_terms
   use s30_flags, only: tame
   use s30_lanes, only: any_positive, choose, is_wide, lanes, wp
   use s30_vanilla, only: vanilla
   use s30_vanilla_layout, only: european_outputs => output_count
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, evaluate

   real(wp), parameter :: early_share = (sqrt(5.0_wp) - 1)/2, root_share = sqrt(early_share)

   ! The values of -b T/v between which the price moves to the true one. The approximation is under
   ! that by 0.8% at the first, by 2.3% at the second, and by 11% at 1.75.
   real(wp), parameter :: move_starts = 1.25_wp, move_ends = 1.5_wp

   type :: expiry_terms
      type(european_terms) :: european
      real(wp), dimension(lanes) :: exercises
      real(wp), dimension(lanes) :: true_share  ! of the price, which s30_american gives
      real(wp), dimension(lanes) :: rate_time, yield_time, beta
      real(wp), dimension(lanes) :: drift, beta_drift  ! of the powers 0 and beta of the spot
      real(wp), dimension(lanes, 2) :: triggers, log_gains  ! for t and for T
   end type expiry_terms

contains

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry
      real(wp), parameter :: least_yield = merge(0.0_wp, 1.0e-30_wp, is_wide)
      real(wp), dimension(lanes) :: carry, lead, root, above_one, floor, span, reach, gain, moved
      integer :: k

      call prepare_european(inputs, greeks, expiry%european)
      associate (shared => expiry%european, v => expiry%european%width, q => expiry%yield_time)
         expiry%rate_time = choose(shared%side > 0, shared%rate, shared%dividend)
         q = choose(shared%side > 0, shared%dividend, shared%rate)
         carry = shared%side*shared%carry

         moved = min(max(-carry*shared%per_width - move_starts, 0.0_wp)/(move_ends - move_starts), &
            1.0_wp)
         expiry%true_share = moved*moved*(3 - 2*moved)

         ! With no yield, waiting is best.
         expiry%exercises = min(q - least_yield, 1 - moved)
         expiry%rate_time = expiry%rate_time*shared%time
         q = choose(expiry%exercises > 0, q*shared%time, 1.0_wp)
         carry = choose(expiry%exercises > 0, carry, 0.0_wp)

         lead = carry + v*v/2
         root = sqrt(lead*lead + 2*v*v*q)
         above_one = choose(lead > 0, 2*q/(root + abs(lead)), (root + abs(lead))/(v*v))
         expiry%beta = 1 + above_one
         expiry%drift = carry*shared%per_width - v/2
         expiry%beta_drift = root*shared%per_width

         floor = max(carry/q, 0.0_wp)  ! B0 - 1
         span = min(v*v*expiry%beta/(2*q), 1/above_one)  ! B(infinity) - B0
         do k = 1, 2
            reach = merge(early_share, 1.0_wp, k == 1)*carry + merge(root_share, 1.0_wp, k == 1)*2*v
            gain = floor - span*exponential_minus_one(-max(reach, 0.0_wp)/(span*(1 + floor)))
            gain = max(gain, tiny(gain))
            expiry%triggers(:, k) = log_of_ratio(1 + gain, 1.0_wp)*shared%per_width
            expiry%log_gains(:, k) = log_of_ratio(gain, 1.0_wp)
         end do
      end associate
   end subroutine prepare_expiries

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      ! This is tuned, and guarded by tests/models/test_closed_forms.py.
      real(wp), parameter :: steepest_drift = 3000
      real(wp) :: european(lanes, european_outputs)
      real(wp), dimension(lanes) :: level, waits, own_spot, own_strike, early

      wild = tame
      call vanilla(strike, expiry%european, .false., european)
      own_spot = choose(expiry%european%side > 0, expiry%european%spot, strike%strike)
      own_strike = choose(expiry%european%side > 0, strike%strike, expiry%european%spot)
      level = expiry%european%side*strike%log_ratio*expiry%european%per_width
      waits = min(expiry%exercises, expiry%triggers(:, 2) - level)
      early = 0
      if (any_positive(waits)) then
         early = own_strike*strategy(min(level, expiry%triggers(:, 2)), expiry)
         early = choose(waits > 0, min(early, own_spot), 0.0_wp)
         ! A steep drift makes huge exponents cancel, so any premium needs the wider kind.
         wild = min(expiry%beta_drift - steepest_drift, &
            early - european(:, out_price) - 1.0e-13_wp*own_spot)
         wild = max(wild, real(tame, wp))
      end if
      values(:, out_price) = max(european(:, out_price), own_spot - own_strike, early)
      if (any_positive(expiry%true_share)) then
         call move_to_true_price(strike, expiry, values(:, out_price), wild)
      end if
   end subroutine evaluate

   pure subroutine move_to_true_price(strike, expiry, price, wild)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(inout) :: price(lanes), wild(lanes)
      real(wp) :: american(lanes, american_outputs), trouble(lanes)
      type(schedules) :: no_dividends

      no_dividends%paid = 0
      associate (market => expiry%european, share => expiry%true_share)
         call price_without_cash(strike, market, best_exercise(strike, market, no_dividends), &
            choose(share > 0, 1.0_wp, 0.0_wp), .false., .false., american, trouble)
         price = choose(share > 0, (1 - share)*price + share*american(:, out_price), price)
      end associate
      wild = max(wild, trouble)
   end subroutine move_to_true_price

   pure function strategy(level, expiry) result(total)
      real(wp), intent(in) :: level(lanes)
      type(expiry_terms), intent(in) :: expiry
      real(wp), parameter :: at_the_strike(lanes) = 0
      real(wp), dimension(lanes) :: total, cap, power, drift, v
      integer :: leg

      v = expiry%european%width
      cap = max(level*v, 0.0_wp) + 3  ! no term is worth more than a few spots or strikes
      associate (first => expiry%triggers(:, 1), second => expiry%triggers(:, 2))
         ! Hitting the second trigger before t, and the first one after it.
         power = expiry%log_gains(:, 2) + expiry%beta*v*(level - second)
         drift = expiry%beta_drift
         total = scaled_cdf_1(power, standard(level - second, drift, root_share), cap) &
            + scaled_cdf_1(power + 2*drift*(second - level), &
            -standard(second - level, drift, root_share), cap)
         power = expiry%log_gains(:, 1) + expiry%beta*v*(level - first)
         total = total + alive_at_t(power, drift, first) - alive_at_expiry(power, drift, first)

         ! The spot less the strike: between the triggers at t, and in the money at T.
         do leg = 1, 2
            drift = expiry%drift + merge(v, 0*v, leg == 1)
            power = merge(level*v, 0*v, leg == 1) &
               - early_share*merge(expiry%yield_time, expiry%rate_time, leg == 1)
            total = total + merge(1, -1, leg == 1) &
               *(alive_at_t(power, drift, second) - alive_at_t(power, drift, first))
            power = power - (1 - early_share)*merge(expiry%yield_time, expiry%rate_time, leg == 1)
            total = total + merge(1, -1, leg == 1)*(alive_at_expiry(power, drift, first) &
               - alive_at_expiry(power, drift, at_the_strike))
         end do
      end associate

   contains

      ! exp(log_size) times the chance of being under the bound at t, having met no trigger.
      pure function alive_at_t(log_size, trend, bound) result(chance)
         real(wp), intent(in), dimension(lanes) :: log_size, trend, bound
         real(wp), dimension(lanes) :: chance, gap

         gap = expiry%triggers(:, 2) - level
         chance = scaled_cdf_1(log_size, -standard(level - bound, trend, root_share), cap) &
            - scaled_cdf_1(log_size + 2*trend*gap, &
            -standard(level + 2*gap - bound, trend, root_share), cap)
      end function alive_at_t

      ! The same at T: the spot's own term, and its three reflections in the triggers.
      pure function alive_at_expiry(log_size, trend, bound) result(chance)
         real(wp), intent(in), dimension(lanes) :: log_size, trend, bound
         real(wp), dimension(lanes) :: chance, start, image
         real(wp) :: turn
         integer :: k

         chance = 0
         do k = 0, 3
            start = merge(2*expiry%triggers(:, 2) - level, level, btest(k, 0))
            image = merge(2*expiry%triggers(:, 1) - start, start, btest(k, 1))
            turn = merge(-1, 1, btest(k, 1))
            chance = chance + merge(-turn, turn, btest(k, 0))*scaled_cdf_2( &
               log_size + trend*(image - level), &
               -standard(start - expiry%triggers(:, 1), turn*trend, root_share), &
               -standard(image - bound, trend, 1.0_wp), turn*root_share, cap)
         end do
      end function alive_at_expiry
   end function strategy

   ! How far above a level the spot is expected to be, in deviations, at the time T root**2.
   elemental real(wp) function standard(gap, drift, root)
      real(wp), intent(in) :: gap, drift, root

      standard = gap/root + drift*root
   end function standard
end module s30_bjerksund_stensland
