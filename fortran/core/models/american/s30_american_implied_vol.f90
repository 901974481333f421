! The volatility at which s30_american gives a quoted price.
!
! An option with a cash dividend goes to s30_dividend_vols. For any other we start from the European
! volatility, and improve that on a rough American price, whose exercise boundary is only a guess.
! The true price then needs about two steps.
!
! Each step applies Newton's method to whichever function of the
! price is nearest to a straight line. A price's `excess` is what it has over the price at zero
! volatility, and its `headroom` is what it lacks of the price at an infinite one.
!
!    in the money          the root of the excess, which grows as a square once exercise stops
!    out of the money      the logarithm of the excess, which fades exponentially
!    near the upper bound  the logarithm of the headroom, which fades as a power of the volatility
!
! A step that leaves the bracket, or has no slope to go by, is replaced by bisection. So is every
! step of a long search: a tiny vega is only roughly the slope, and the steps can go to and fro.
!
! The constants are tuned, and guarded by the round trips in tests/models/test_american_implied.py.
module s30_american_implied_vol
   use s30_american, only: may_exercise_early, price_without_cash
   use s30_american_implied_vol_layout
   use s30_american_layout, only: american_outputs => output_count, out_price, out_vega
   use s30_american_with_yield, only: is_easy
   use s30_black_scholes, only: european_terms => expiry_terms, intrinsic_value
   use s30_cash_dividends, only: choose_schedules, is_paid
   use s30_certain_exercise, only: best_exercise, exercise, greatest_price
   use s30_dividend_terms, only: expiry_terms, start
   use s30_dividend_vols, only: imply_with_dividends
   use s30_elementary, only: exponential_minus_one, log_of_ratio
   use s30_flags, only: missed_tolerance, tame
   use s30_implied_vol, only: imply_european, prepare_european => prepare_expiries, &
      prepare_strikes, strike_terms
   use s30_kinds, only: dp
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_quotes, only: highest_vol, judge_quotes, nan_unless_solved, set_trial, straightened_gap
   use s30_statuses, only: above_upper_bound, solved
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate

   ! What each lane's search is for. A lane with no excess has nothing to search for.
   type :: goal
      type(exercise) :: best  ! with no volatility
      real(wp), dimension(lanes) :: least, greatest  ! the prices at zero and infinite volatility
      real(wp) :: excess(lanes)  ! of the quote, over the least price
   end type goal

contains

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry

      call prepare_european(inputs, greeks, expiry%european)
      call choose_schedules(inputs, in_underlying, expiry%european%time, expiry%dividends)
   end subroutine prepare_expiries

   subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      real(wp), dimension(lanes) :: with_cash, early
      type(exercise) :: best

      associate (market => expiry%european, sigma => values(:, out_vol), &
         status => values(:, out_status))
         wild = tame
         call imply_european(inputs(:, in_price), strike, market, values)
         best = best_exercise(strike, market, expiry%dividends)
         with_cash = is_paid(expiry%dividends, 1)
         early = choose(with_cash > 0, 0.0_wp, may_exercise_early(market))
         early = choose(inputs(:, in_expiry) > 0, early, 0.0_wp)
         if (any_positive(early)) call imply_without_cash(strike, market, best, early, &
            choose(early > 0, inputs(:, in_price), 0.0_wp), sigma, status, wild)
         if (any_positive(with_cash)) call imply_with_dividends(strike, market, expiry%dividends, &
            .true., inputs(:, in_price), best%price, sigma, status, wild)
         sigma = nan_unless_solved(sigma, status)
      end associate
   end subroutine evaluate

   ! Replaces the European volatility and status, in the lanes that are `wanted`.
   pure subroutine imply_without_cash(strike, expiry, best, wanted, quote, sigma, status, wild)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: expiry
      type(exercise), intent(in) :: best
      real(wp), intent(in) :: wanted(lanes), quote(lanes)
      real(wp), intent(inout) :: sigma(lanes), status(lanes), wild(lanes)
      real(wp), dimension(lanes) :: verdict, per_root_time, found, too_high
      type(goal) :: aim

      aim%best = best
      call intrinsic_value(strike, expiry, aim%least)
      aim%least = max(aim%least, best%price)
      aim%greatest = greatest_price(strike, expiry, .true.)
      call judge_quotes(strike, expiry, quote, aim%least, aim%greatest, aim%excess, verdict)
      aim%excess = choose(wanted > 0, aim%excess, 0.0_wp)

      per_root_time = 1/max(expiry%root_time, tiny(sigma)**0.25_wp)
      found = choose(status > solved, 0.0_wp, sigma)
      found = choose(found > 0, found, 0.5_wp*per_root_time)
      found = min(choose(status == above_upper_bound, 4*per_root_time, found), highest_vol(expiry))
      call approach(strike, expiry, aim, found)
      call search(strike, expiry, aim, found, too_high, wild)
      sigma = choose(wanted > 0, choose(aim%excess > 0, found, 0.0_wp), sigma)
      status = choose(wanted > 0, choose(too_high > 0, above_upper_bound, verdict), status)
   end subroutine imply_without_cash

   ! Takes a few steps on the rough price. A lane stops once its step is small, or if the rough
   ! price has no slope there.
   pure subroutine approach(strike, expiry, aim, sigma)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: expiry
      type(goal), intent(in) :: aim
      real(wp), intent(inout) :: sigma(lanes)
      integer, parameter :: most_steps = 3
      real(wp), parameter :: last_step = 0.03_wp
      real(wp), dimension(lanes) :: moving, excess, next, trouble
      type(european_terms) :: trial
      integer :: step

      moving = choose(aim%excess > 0, 1.0_wp, 0.0_wp)
      do step = 1, most_steps
         call set_trial(strike, expiry, expiry%side, sigma, expiry%dividend, trial, trouble)
         moving = is_easy(strike, trial, choose(trouble > 0, 0.0_wp, moving))
         if (.not. any_positive(moving)) return
         call try(strike, trial, aim, moving, .true., excess, next, trouble)
         moving = choose(trouble > 0, 0.0_wp, min(moving, excess))
         next = choose(moving > 0, min(max(next, sigma/3), highest_vol(expiry)), sigma)
         moving = choose(abs(next - sigma) < last_step*sigma, 0.0_wp, moving)
         sigma = next
      end do
   end subroutine approach

   ! The quote is `too_high` if even the highest volatility does not reach it.
   pure subroutine search(strike, expiry, aim, sigma, too_high, wild)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: expiry
      type(goal), intent(in) :: aim
      real(wp), intent(inout) :: sigma(lanes), wild(lanes)
      real(wp), intent(out) :: too_high(lanes)
      integer, parameter :: most_steps = 60, most_newton_steps = 20
      ! The search ends when the step is within `last_step` of sigma and the price is within it of
      ! the goal, both relatively. It also ends when the bracket is `narrowest`.
      real(wp), parameter :: last_step = 1.0e-4_wp, narrowest = 1.0e-9_wp
      real(wp), dimension(lanes) :: moving, highest, low, high, excess, next, trouble, is_last
      real(wp) :: trusted(lanes)
      type(european_terms) :: trial
      integer :: step

      moving = choose(aim%excess > 0, 1.0_wp, 0.0_wp)
      highest = highest_vol(expiry)
      too_high = 0
      low = 0
      high = huge(1.0_dp)
      do step = 1, most_steps
         if (.not. any_positive(moving)) return
         call set_trial(strike, expiry, expiry%side, sigma, expiry%dividend, trial, trouble)
         wild = choose(min(moving, trouble) > 0, trouble, wild)
         moving = choose(trouble > 0, 0.0_wp, moving)
         call try(strike, trial, aim, moving, .false., excess, next, trouble)
         wild = choose(moving > 0, trouble, wild)
         moving = choose(trouble > 0, 0.0_wp, moving)
         too_high = max(too_high, choose(sigma < highest, 0.0_wp, min(moving, aim%excess - excess)))
         moving = choose(too_high > 0, 0.0_wp, moving)

         low = choose(excess < aim%excess, sigma, low)
         high = choose(excess < aim%excess, high, sigma)
         is_last = min(last_step*sigma - abs(next - sigma), &
            last_step*aim%excess - abs(excess - aim%excess))
         trusted = min(next - low, high - next)
         if (step > most_newton_steps) trusted = 0
         next = choose(max(is_last, trusted) > 0, next, min(0.5_wp*(low + high), 3*sigma))

         ! A finished lane stands still, so that its bits do not depend on its neighbours.
         sigma = choose(moving > 0, min(next, highest), sigma)
         moving = choose(max(is_last, narrowest*sigma - (high - low)) > 0, 0.0_wp, moving)
      end do
      wild = choose(moving > 0, real(missed_tolerance, wp), wild)
   end subroutine search

   ! The excess at the trial's volatility, and the volatility that Newton's method would try next.
   pure subroutine try(strike, trial, aim, wanted, rough, excess, next, wild)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: trial
      type(goal), intent(in) :: aim
      real(wp), intent(in) :: wanted(lanes)
      logical, value :: rough
      real(wp), dimension(lanes), intent(out) :: excess, next, wild
      real(wp) :: values(lanes, american_outputs), room(lanes)

      call price_without_cash(strike, trial, aim%best, wanted, .true., rough, values, wild)
      excess = max(values(:, out_price) - aim%least, 0.0_wp)
      room = aim%greatest - aim%least
      associate (sigma => trial%sigma, vega => values(:, out_vega))
         next = sigma + choose(aim%excess > 0.75_wp*room, &
            step_on_headroom(room - excess, room - aim%excess, sigma, vega), &
            step_on_excess(aim%least, excess, aim%excess, sigma, vega))
      end associate
   end subroutine try

   ! It is at most twice sigma, however small vega is.
   pure function step_on_excess(least, excess, wanted, sigma, vega) result(step)
      real(wp), dimension(lanes), intent(in) :: least, excess, wanted, sigma, vega
      real(wp) :: step(lanes)

      step = straightened_gap(least, excess, wanted)
      step = step/max(vega, abs(step)/(2*sigma), tiny(vega))
   end function step_on_excess

   ! Newton's step in the logarithm of sigma. It changes sigma by a factor of at most exp(2).
   pure function step_on_headroom(headroom, wanted, sigma, vega) result(step)
      real(wp), dimension(lanes), intent(in) :: headroom, wanted, sigma, vega
      real(wp), dimension(lanes) :: step, positive

      positive = max(headroom, 1.0e-3_wp*wanted, tiny(wanted))
      step = positive*log_of_ratio(positive, max(wanted, tiny(wanted)))
      step = sigma*exponential_minus_one(step/max(sigma*vega, 0.5_wp*abs(step), tiny(vega)))
   end function step_on_headroom
end module s30_american_implied_vol
