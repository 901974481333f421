! Implied volatility of a vanilla option. The terms are those of any sigma.
pure subroutine implied_volatility(market, strike, expiry, quote, sigma, status)
   type(market_terms), intent(in) :: market
   type(strike_terms), intent(in) :: strike
   type(expiry_terms), intent(in) :: expiry
   real(wp), intent(in) :: quote(lanes)
   real(wp), intent(out) :: sigma(lanes)
   integer, intent(out) :: status(lanes)
   real(wp), dimension(lanes) :: asset, cash, smaller, intrinsic, slack, time_value, headroom, width

   asset = market%spot*expiry%asset_discount
   cash = strike%strike*expiry%cash_discount
   smaller = min(asset, cash)
   call intrinsic_value(market, strike, expiry, intrinsic)
   time_value = quote - intrinsic
   headroom = choose(market%side > 0, asset, cash) - quote

   ! In the money, a time value within the rounding of the inputs, and of any discounting, is none.
   slack = 4*epsilon(1.0_dp)*(intrinsic + abs(expiry%discount_gap)*min(market%spot, strike%strike))
   slack = choose(max(abs(market%rate), abs(market%dividend)) > 0, slack, 0.0_wp) &
      + 0.5_wp*epsilon(1.0_dp)*(asset + cash + quote)
   time_value = choose(abs(time_value) <= min(slack, intrinsic), 0.0_wp, time_value)
   status = status_solved
   where (time_value > 0 .and. headroom <= 0) status = status_above_upper_bound
   where (time_value < 0) status = status_below_intrinsic

   ! A lane with nothing to solve is given an easy problem.
   smaller = choose(min(time_value, headroom, smaller) > 0, smaller, 1.0_wp)
   call solve_width(abs(strike%log_ratio + expiry%carry), &
      choose(min(time_value, headroom) > 0, time_value/smaller, 0.125_wp), headroom/smaller, width)
   sigma = choose(time_value > 0, width/expiry%root_time, 0.0_wp)
end subroutine implied_volatility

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
   ! Either side of this share, the root has the argument of M above hazard_start.
   real(wp), parameter :: branch_point = 0.38_wp
   ! A step from a residual this small leaves only rounding error.
   real(wp), parameter :: last_residual = 1.0e-4_wp
   integer, parameter :: most_steps = 8
   real(wp), dimension(lanes) :: branch, goal, edge, h, z, near, far, drop, ratio, error, residual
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

      ! A finished lane stands still, so its bits do not depend on how long its neighbours take.
      width = choose(residual > last_residual, &
         width + width*householder_step(error, branch*width/ratio, h, 0.5_wp*width), width)
      residual = min(residual, abs(error))
      if (count(residual > last_residual) == 0) exit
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
