! The volatility at which s30_american gives a quoted price.
!
! The European volatility is too high, and is our start. A price's `excess` over that at zero
! volatility grows as a square from where the holder stops exercising, so Newton's method is applied
! to its root. Out of the money it fades exponentially, and its logarithm is taken instead. A step
! that leaves the bracket, or has no slope to go by, is replaced by bisection.
!
! The constants are tuned, and guarded by the round trips in tests/test_american_implied.py.
module s30_american_implied_vol
   use s30_american, only: american, greatest_price, may_exercise_early
   use s30_american_implied_vol_layout
   use s30_american_layout, only: american_outputs => output_count, out_price, out_vega
   use s30_black_scholes, only: intrinsic_value, set_expiries
   use s30_certain_exercise, only: best_exercise, exercise
   use s30_elementary, only: log_of_ratio
   use s30_flags, only: missed_tolerance
   use s30_implied_vol, only: above_upper_bound, below_intrinsic, european_vol => evaluate, &
      expiry_terms, prepare_expiries, prepare_strikes, solved, strike_terms
   use s30_kinds, only: dp, not_a_number
   use s30_lanes, only: any_positive, choose, lanes, wp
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
      real(wp), dimension(lanes) :: early, quote, least, excess, slack, status, sigma
      type(exercise) :: best

      call european_vol(inputs, strike, expiry, greeks, values, wild)
      early = choose(wild > 0, 0.0_wp, may_exercise_early(expiry))
      early = choose(inputs(:, in_expiry) > 0, early, 0.0_wp)
      quote = choose(early > 0, inputs(:, in_price), 0.0_wp)
      best = best_exercise(strike, expiry)
      call intrinsic_value(strike, expiry, least)
      least = max(least, best%price)

      ! In the money, an excess within the rounding of the inputs is none.
      slack = 4*epsilon(1.0_dp)*max(expiry%spot, strike%strike, least)
      excess = choose(abs(quote - least) <= min(slack, least), 0.0_wp, quote - least)
      status = choose(quote < greatest_price(strike, expiry), solved, above_upper_bound)
      status = choose(excess > 0, status, choose(excess < 0, below_intrinsic, solved))

      sigma = choose(values(:, out_status) > solved, 0.0_wp, values(:, out_vol))
      sigma = choose(sigma > 0, sigma, 0.5_wp/max(expiry%root_time, tiny(sigma)**0.25_wp))
      call search(strike, expiry, least, choose(status > solved, 0.0_wp, excess), sigma, wild)
      sigma = choose(excess > 0, sigma, 0.0_wp)
      sigma = real(merge(not_a_number, real(sigma, dp), status > solved), wp)
      values(:, out_vol) = choose(early > 0, sigma, values(:, out_vol))
      values(:, out_status) = choose(early > 0, status, values(:, out_status))
   end subroutine evaluate

   ! In each lane with a goal above 0, finds the sigma at which the price exceeds `least` by that.
   pure subroutine search(strike, expiry, least, goal, sigma, wild)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: least(lanes), goal(lanes)
      real(wp), intent(inout) :: sigma(lanes), wild(lanes)
      integer, parameter :: most_steps = 60
      ! A step this small beside sigma, from a gap this small beside the goal, is the last.
      real(wp), parameter :: last_step = 1.0e-4_wp, narrowest = 1.0e-9_wp
      real(wp), dimension(lanes) :: moving, low, high, excess, vega, next, trouble, is_last
      real(wp) :: values(lanes, american_outputs)
      type(expiry_terms) :: trial
      integer :: step

      moving = choose(goal > 0, 1.0_wp, 0.0_wp)
      low = 0
      high = huge(1.0_dp)
      do step = 1, most_steps
         if (.not. any_positive(moving)) return
         call set_expiries(expiry%side, expiry%spot, expiry%time, sigma, expiry%rate, &
            expiry%dividend, .true., trial)
         call american(strike, trial, moving, .true., values, trouble)
         wild = choose(moving > 0, trouble, wild)
         moving = choose(trouble > 0, 0.0_wp, moving)

         excess = max(values(:, out_price) - least, 0.0_wp)
         vega = values(:, out_vega)
         low = choose(excess < goal, sigma, low)
         high = choose(excess < goal, high, sigma)
         next = choose(least > 0, 2*(sqrt(excess)*sqrt(max(goal, 0.0_wp)) - excess), &
            excess*log_of_ratio(max(goal, tiny(goal)), max(excess, tiny(goal))))
         next = sigma + next/max(vega, abs(next)/(2*sigma), tiny(vega))
         is_last = min(last_step*sigma - abs(next - sigma), last_step*goal - abs(excess - goal))
         next = choose(max(is_last, min(next - low, high - next)) > 0, next, &
            min(0.5_wp*(low + high), 3*sigma))

         ! A finished lane stands still, so that its bits do not depend on its neighbours.
         sigma = choose(moving > 0, next, sigma)
         moving = choose(max(is_last, narrowest*sigma - (high - low)) > 0, 0.0_wp, moving)
      end do
      wild = choose(moving > 0, real(missed_tolerance, wp), wild)
   end subroutine search
end module s30_american_implied_vol
