! The volatility at which s30_vanilla gives a quoted price: S30ACF and the book `implied_vol`.
! solve_width states the equation, in the symbols of s30_black_scholes. The method is our own, on
! the pricer's Mills ratios.
!
! Its constants are tuned, and affect only how many steps it takes. tests/models/test_implied.py
! holds the result to the oracle over the whole domain.
module s30_implied_vol
   use s30_black_scholes, only: expiry_terms, intrinsic_value, set_expiries, set_strikes, &
      strike_terms
   use s30_elementary, only: log_of_ratio
   use s30_implied_vol_layout, only: in_as_nag, in_dividend, in_expiry, in_kind, in_price, &
      in_rate, in_spot, in_strike, input_count, out_status, out_vol, output_count
   use s30_kinds, only: dp, not_a_number
   use s30_flags, only: tame
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_normal, only: density_at_zero, hazard_start, mills_pair
   use s30_statuses, only: above_upper_bound, below_intrinsic, invalid_input, solved, undetermined
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, evaluate
   public :: imply_european, solve_width, without_time_value


contains

   pure subroutine prepare_strikes(inputs, strike)
      real(wp), intent(in) :: inputs(lanes, in_price)
      type(strike_terms), intent(out) :: strike

      call set_strikes(inputs(:, in_spot), inputs(:, in_strike), strike)
   end subroutine prepare_strikes

   ! The solver reads only terms that do not depend on the volatility, so any volatility will do
   ! here.
   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, in_price)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry
      real(wp), parameter :: any_sigma(lanes) = 1

      call set_expiries(inputs(:, in_kind), inputs(:, in_spot), inputs(:, in_expiry), any_sigma, &
         inputs(:, in_rate), inputs(:, in_dividend), .false., expiry)
   end subroutine prepare_expiries

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)

      wild = tame
      call imply_european(inputs(:, in_price), strike, expiry, values)
      if (inputs(1, in_as_nag) <= 0) return
      values(:, out_vol) = choose(values(:, out_status) == undetermined, 0.0_wp, values(:, out_vol))
      values(:, out_status) = choose(values(:, out_status) == undetermined, solved, &
         values(:, out_status))
   end subroutine evaluate

   pure subroutine imply_european(quote, strike, expiry, values)
      real(wp), intent(in) :: quote(lanes)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(out) :: values(lanes, output_count)
      real(wp), dimension(lanes) :: cash, smaller, intrinsic, slack, time_value
      real(wp), dimension(lanes) :: headroom, width, status

      cash = strike%strike*expiry%cash_discount
      smaller = min(expiry%asset, cash)
      call intrinsic_value(strike, expiry, intrinsic)
      time_value = quote - intrinsic
      headroom = choose(expiry%side > 0, expiry%asset, cash) - quote

      ! In the money, a time value no larger than the rounding error of the inputs and the discount
      ! factors counts as zero.
      slack = abs(expiry%asset_discount - expiry%cash_discount)*min(expiry%spot, strike%strike)
      slack = 4*(intrinsic + slack)
      slack = choose(max(abs(expiry%rate), abs(expiry%dividend)) > 0, slack, 0.0_wp)
      slack = epsilon(1.0_dp)*(slack + 0.5_wp*(expiry%asset + cash + quote))
      time_value = choose(abs(time_value) <= min(slack, intrinsic), 0.0_wp, time_value)

      status = choose(headroom <= 0, above_upper_bound, solved)
      status = choose(time_value > 0, status, choose(time_value < 0, below_intrinsic, &
         without_time_value(abs(strike%log_ratio + expiry%carry))))
      ! At expiry every volatility gives the same price.
      status = choose(expiry%time > 0, status, invalid_input)

      ! A lane with nothing to solve is given an easy problem.
      smaller = choose(min(time_value, headroom, smaller) > 0, smaller, 1.0_wp)
      call solve_width(abs(strike%log_ratio + expiry%carry), &
         choose(min(time_value, headroom) > 0, time_value/smaller, 0.125_wp), &
         headroom/smaller, width)
      width = choose(time_value > 0, width/max(expiry%root_time, tiny(width)**0.25_wp), 0.0_wp)
      values(:, out_vol) = real(merge(not_a_number, real(width, dp), status > solved), wp)
      values(:, out_status) = status
   end subroutine imply_european

   ! The status of a quote that is the price at zero volatility. Any low volatility gives that price
   ! too, to within rounding, unless the strike is no `distance` from the forward.
   elemental real(wp) function without_time_value(distance)
      real(wp), intent(in) :: distance

      without_time_value = choose(distance > 0, undetermined, solved)
   end function without_time_value

   ! Finds v = sigma sqrt(T) from x = |ln(forward/strike)| and the time value as a share of the
   ! smaller leg. With z = x/v - v/2,
   !
   !    share = phi(z) (M(z) - M(z + v))    and    rest = 1 - share = phi(z) (M(-z) + M(z + v)).
   !
   ! The logarithm of whichever is small is a gentle function of v and needs no exponential.
   ! Householder's third-order method on it multiplies the correct digits by four at each step.
   pure subroutine solve_width(x, share, rest, width)
      real(wp), intent(in) :: x(lanes), share(lanes), rest(lanes)
      real(wp), intent(out) :: width(lanes)
      ! The first form is used below this share, and the second above it. Either way, the solution
      ! keeps the argument of M above hazard_start.
      real(wp), parameter :: branch_point = 0.38_wp
      ! A step from a residual this small leaves only rounding error.
      real(wp), parameter :: last_residual = 1.0e-4_wp
      integer, parameter :: most_steps = 8
      real(wp), dimension(lanes) :: branch, goal, edge, h, z, near, far, drop
      real(wp), dimension(lanes) :: ratio, error, residual
      integer :: step

      branch = choose(share > branch_point, -1.0_wp, 1.0_wp)
      goal = choose(branch > 0, share, rest)
      edge = width_at(branch*hazard_start, x)
      width = first_width(x, goal, branch)
      residual = 1
      do step = 1, most_steps
         width = choose(branch*(width - edge) > 0, edge, width)
         h = x/width
         z = max(branch*(h - 0.5_wp*width), real(hazard_start, wp))
         call mills_pair(z, choose(branch > 0, width, 2*h), near, far, drop)
         ratio = choose(branch > 0, drop, near + far)
         error = log_of_ratio(density_at_zero*ratio, goal) - 0.5_wp*z*z

         ! A finished lane stands still, so that its bits do not depend on its neighbours.
         width = choose(residual > last_residual, &
            width + width*householder_step(error, branch*width/ratio, h, 0.5_wp*width), width)
         residual = min(residual, abs(error))
         if (.not. any_positive(residual - last_residual)) exit
      end do
   end subroutine solve_width

   ! The v at which x/v - v/2 = z.
   elemental real(wp) function width_at(z, x)
      real(wp), intent(in) :: z, x
      real(wp) :: total

      total = sqrt(z*z + 2*x) + abs(z)
      width_at = choose(z > 0, 2*x/max(total, tiny(x)), total)
   end function width_at

   ! A start for the iteration. It follows the limits of the share at the money, v phi(0), and in
   ! either tail, exp(-z**2/2); the constants only smooth the joins.
   elemental real(wp) function first_width(x, goal, branch)
      real(wp), intent(in) :: x, goal, branch
      real(wp) :: depth, z

      depth = log_of_ratio(choose(branch > 0, goal + 0.4_wp*x/(1 + 0.8_wp*x), 1.0_wp), goal)
      z = choose(branch > 0, depth*sqrt(2/(depth + 3.5_wp)), 0.6_wp - sqrt(2*abs(depth)))
      first_width = max(width_at(z, x), choose(branch > 0, goal/density_at_zero, 0.0_wp))
   end function first_width

   ! The relative change of v that cancels the error, given slope = v d(error)/dv.
   elemental real(wp) function householder_step(error, slope, h, half_width)
      real(wp), intent(in) :: error, slope, h, half_width
      real(wp) :: bend, newton, second, third

      bend = (h - half_width)*(h + half_width)
      newton = -error/slope
      second = bend - slope
      third = second*(bend - 2*slope) - 3*h*h - half_width*half_width
      householder_step = newton*max(1 + 0.5_wp*newton*second, 0.25_wp) &
         /max(1 + newton*(second + newton*third/6), 0.25_wp)
      householder_step = min(max(householder_step, -0.75_wp), 3.0_wp)
   end function householder_step
end module s30_implied_vol
