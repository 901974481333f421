! The volatility at which s30_american gives a quoted price.
!
! We start from the European volatility, and apply Newton's method to whichever function of the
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
   use s30_american, only: american, expiry_terms, greatest_price, may_exercise_early
   use s30_american_implied_vol_layout
   use s30_american_layout, only: american_outputs => output_count, out_price, out_vega
   use s30_black_scholes, only: european_terms => expiry_terms, intrinsic_value, set_expiries
   use s30_cash_dividends, only: is_paid, schedule, schedule_in
   use s30_certain_exercise, only: best_exercise, exercise
   use s30_elementary, only: exponential_minus_one, log_of_ratio
   use s30_flags, only: missed_tolerance
   use s30_implied_vol, only: above_upper_bound, below_intrinsic, european_vol => evaluate, &
      prepare_european => prepare_expiries, prepare_strikes, solved, strike_terms
   use s30_kinds, only: dp, not_a_number
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_requests, only: request
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate

   ! An American price nears its upper bound so slowly that a quote just under it would need a
   ! volatility of millions. None over this is sought, unless sigma sqrt(T) is still under 1.
   real(wp), parameter :: highest_vol = 100

contains

   subroutine start(job, expiry)
      type(request), intent(in) :: job
      type(expiry_terms), intent(inout) :: expiry

      expiry%dividends = schedule_in(job%inputs(in_cash_dividends))
   end subroutine start

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry

      call prepare_european(inputs, greeks, expiry%european)
   end subroutine prepare_expiries

   subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)

      call european_vol(inputs, strike, expiry%european, greeks, values, wild)
      call correct(inputs, strike, expiry%european, expiry%dividends, values, wild)
   end subroutine evaluate

   ! Replaces the European results, in each lane in which the American price can differ.
   subroutine correct(inputs, strike, expiry, dividends, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: expiry
      type(schedule), intent(in) :: dividends
      real(wp), intent(inout) :: values(lanes, output_count), wild(lanes)
      real(wp), dimension(lanes) :: with_cash, early, quote, least, excess, slack, status, sigma
      real(wp), dimension(lanes) :: per_root_time, highest, too_high
      type(exercise) :: best

      with_cash = is_paid(dividends, 1, expiry%time)
      early = choose(wild > 0, 0.0_wp, max(may_exercise_early(expiry), with_cash))
      early = choose(inputs(:, in_expiry) > 0, early, 0.0_wp)
      quote = choose(early > 0, inputs(:, in_price), 0.0_wp)
      best = best_exercise(strike, expiry, dividends)
      call intrinsic_value(strike, expiry, least)
      least = choose(with_cash > 0, best%price, max(least, best%price))

      ! In the money, an excess no larger than the rounding error of the inputs counts as zero.
      slack = 4*epsilon(1.0_dp)*max(expiry%spot, strike%strike, least)
      excess = choose(abs(quote - least) <= min(slack, least), 0.0_wp, quote - least)
      status = choose(quote < greatest_price(strike, expiry), solved, above_upper_bound)
      status = choose(excess > 0, status, choose(excess < 0, below_intrinsic, solved))

      per_root_time = 1/max(expiry%root_time, tiny(sigma)**0.25_wp)
      highest = choose(with_cash > 0, 8*per_root_time, huge(sigma))
      highest = min(highest, max(highest_vol, per_root_time))
      sigma = choose(values(:, out_status) > solved, 0.0_wp, values(:, out_vol))
      sigma = choose(sigma > 0, sigma, 0.5_wp*per_root_time)
      sigma = choose(values(:, out_status) == above_upper_bound, 4*per_root_time, sigma)
      sigma = min(sigma, highest)
      excess = choose(status > solved, 0.0_wp, excess)
      call search(strike, expiry, dividends, least, excess, highest, sigma, too_high, wild)
      status = choose(too_high > 0, above_upper_bound, status)
      sigma = choose(excess > 0, sigma, 0.0_wp)
      sigma = real(merge(not_a_number, real(sigma, dp), status > solved), wp)
      values(:, out_vol) = choose(early > 0, sigma, values(:, out_vol))
      values(:, out_status) = choose(early > 0, status, values(:, out_status))
   end subroutine correct

   ! In each lane with a goal above 0, finds the sigma at which the price exceeds `least` by that.
   ! The goal is `too_high` if the `highest` sigma does not reach it.
   subroutine search(strike, expiry, dividends, least, goal, highest, sigma, too_high, wild)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: expiry
      type(schedule), intent(in) :: dividends
      real(wp), intent(in) :: least(lanes), goal(lanes), highest(lanes)
      real(wp), intent(inout) :: sigma(lanes), wild(lanes)
      real(wp), intent(out) :: too_high(lanes)
      integer, parameter :: most_steps = 60, most_newton_steps = 20
      ! The search ends when the step is within `last_step` of sigma and the price is within it of
      ! the goal, both relatively. It also ends when the bracket is `narrowest`.
      real(wp), parameter :: last_step = 1.0e-4_wp, narrowest = 1.0e-9_wp
      real(wp), dimension(lanes) :: moving, low, high, excess, next, trouble, is_last, trusted
      real(wp), dimension(lanes) :: most_excess, vega
      real(wp) :: values(lanes, american_outputs)
      type(european_terms) :: trial
      integer :: step

      moving = choose(goal > 0, 1.0_wp, 0.0_wp)
      most_excess = greatest_price(strike, expiry) - least
      too_high = 0
      low = 0
      high = huge(1.0_dp)
      do step = 1, most_steps
         if (.not. any_positive(moving)) return
         call set_expiries(expiry%side, expiry%spot, expiry%time, sigma, expiry%rate, &
            expiry%dividend, .true., trial)
         call american(strike, trial, dividends, moving, out_vega, values, trouble)
         wild = choose(moving > 0, trouble, wild)
         moving = choose(trouble > 0, 0.0_wp, moving)

         excess = max(values(:, out_price) - least, 0.0_wp)
         too_high = max(too_high, choose(sigma < highest, 0.0_wp, min(moving, goal - excess)))
         moving = choose(too_high > 0, 0.0_wp, moving)
         low = choose(excess < goal, sigma, low)
         high = choose(excess < goal, high, sigma)
         vega = values(:, out_vega)
         next = sigma + choose(goal > 0.75_wp*most_excess, &
            step_on_headroom(most_excess - excess, most_excess - goal, sigma, vega), &
            step_on_excess(least, excess, goal, sigma, vega))
         is_last = min(last_step*sigma - abs(next - sigma), last_step*goal - abs(excess - goal))
         trusted = min(next - low, high - next)
         if (step > most_newton_steps) trusted = 0
         next = choose(max(is_last, trusted) > 0, next, min(0.5_wp*(low + high), 3*sigma))

         ! A finished lane stands still, so that its bits do not depend on its neighbours.
         sigma = choose(moving > 0, min(next, highest), sigma)
         moving = choose(max(is_last, narrowest*sigma - (high - low)) > 0, 0.0_wp, moving)
      end do
      wild = choose(moving > 0, real(missed_tolerance, wp), wild)
   end subroutine search

   ! It is at most twice sigma, however small vega is.
   pure function step_on_excess(least, excess, goal, sigma, vega) result(step)
      real(wp), dimension(lanes), intent(in) :: least, excess, goal, sigma, vega
      real(wp), dimension(lanes) :: step, by_root, by_logarithm

      by_root = 2*(sqrt(excess)*sqrt(max(goal, 0.0_wp)) - excess)
      by_logarithm = excess*log_of_ratio(max(goal, tiny(goal)), max(excess, tiny(goal)))
      step = choose(least > 0, by_root, by_logarithm)
      step = step/max(vega, abs(step)/(2*sigma), tiny(vega))
   end function step_on_excess

   ! Newton's step in the logarithm of sigma. It changes sigma by a factor of at most exp(2).
   pure function step_on_headroom(headroom, goal, sigma, vega) result(step)
      real(wp), dimension(lanes), intent(in) :: headroom, goal, sigma, vega
      real(wp), dimension(lanes) :: step, positive

      positive = max(headroom, 1.0e-3_wp*goal, tiny(goal))
      step = positive*log_of_ratio(positive, max(goal, tiny(goal)))
      step = sigma*exponential_minus_one(step/max(sigma*vega, 0.5_wp*abs(step), tiny(vega)))
   end function step_on_headroom
end module s30_american_implied_vol
