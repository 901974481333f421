! Where a put of strike 1 is exercised, in the symbols of s30_exercise_boundary.
!
!    r > 0, or r = 0 > q     under one boundary
!    q < r < 0               between two, which start at 1 and r/q
!    otherwise               nowhere, and this module is not called
!
! Two boundaries obey their own equations until they meet. With more time left than that, nobody
! exercises. Every constant here is tuned, and guarded by the suites of
! tests/models/test_american.py.
module s30_exercise_region
   use s30_elementary, only: exponential, log_of_ratio
   use s30_exercise_boundary, only: boundary, by_rate, by_width, by_yield, newton_step, put
   use s30_exercise_nodes
   use s30_exercise_schemes, only: most_nodes, rule, rule_of, scheme, scheme_of
   use s30_gauss_rules
   use s30_lanes, only: any_positive, choose, lanes, wp
   implicit none
   private
   public :: find_quickly, find_thoroughly

   type, public :: region
      type(boundary) :: upper, lower  ! the second is set only if some lane has two
      real(wp) :: two(lanes)
      real(wp) :: lasts(lanes)  ! the most time left at which exercise can pay
      real(wp) :: missed(lanes)
   end type region

   real(wp), parameter :: one(lanes) = 1

   ! A boundary that starts at r/q leaves it as this multiple of sigma sqrt(tau). It is derived, and
   ! tools/fit_boundary_guess.py solves its equation.
   real(wp), parameter :: least_widths = 0.639_wp

contains

   ! One boundary, by a fixed amount of work. s30_exercise_premium says where that is enough. A
   ! `rough` boundary is just the first guess. It gives a price for about a fifth of the work.
   pure subroutine find_quickly(option, greeks, rough, edge)
      type(put), intent(in) :: option
      logical, value :: greeks, rough
      type(boundary), intent(out) :: edge
      real(wp) :: change(lanes)

      call guess_upper(option, scheme_of(quick_nodes, quick_scales), one, edge)
      if (rough) return
      call newton_step(option, rule_of(gauss_points_6, gauss_weights_6), one, .false., edge, change)
      call newton_step(option, rule_of(gauss_points_10, gauss_weights_10), one, greeks, edge, &
         change)
   end subroutine find_quickly

   ! Two boundaries are first found over a time too short for them to meet. That `horizon` is then
   ! stretched until they do meet, or it reaches the longest that matters. Each stretch assumes that
   ! their depths grow as a power of the time.
   pure subroutine find_thoroughly(given, greeks, exercised)
      type(put), intent(in) :: given
      logical, value :: greeks
      type(region), intent(out) :: exercised
      integer, parameter :: most_stretches = 24
      real(wp), parameter :: close_enough = 1.0e-5_wp
      real(wp), dimension(lanes) :: longest, horizon, apart, moving, room, power
      type(put) :: option
      type(scheme) :: nodes
      integer :: k

      option = with_least_rate(given)
      nodes = scheme_of(thorough_nodes, thorough_scales)
      exercised%two = choose(option%rate < 0, 1.0_wp, 0.0_wp)
      exercised%lasts = 1
      exercised%missed = 0
      longest = settling_time(option)
      apart = log_of_ratio(choose(exercised%two > 0, -option%yield, 2.0_wp), &
         choose(exercised%two > 0, -option%rate, 1.0_wp))
      horizon = choose(exercised%two > 0, min(longest, (apart/(10*option%width))**2), longest)
      call guess_upper(option, nodes, horizon, exercised%upper)
      call converge(option, one, greeks, exercised%upper, exercised%missed)
      if (greeks) call damp_slopes(option, exercised%upper)
      if (.not. any_positive(exercised%two)) return

      call guess_lower(with_two(option, exercised%two), nodes, horizon, exercised%lower)
      moving = exercised%two
      do k = 1, most_stretches
         call converge(with_two(option, exercised%two), moving, greeks, exercised%lower, &
            exercised%missed)
         call measure(exercised, apart, room, power)
         moving = choose(abs(room) > close_enough, moving, 0.0_wp)
         moving = choose(min(room, horizon/longest - (1 - close_enough)) > 0, 0.0_wp, moving)
         if (k == most_stretches .or. .not. any_positive(moving)) exit
         horizon = choose(moving > 0, &
            min(longest, horizon*exponential(min(max(room/power, -1.0_wp), 1.5_wp))), horizon)
         call stretch(horizon, power, exercised%upper)
         call stretch(horizon, power, exercised%lower)
         call converge(option, moving, greeks, exercised%upper, exercised%missed)
      end do
      exercised%lasts = choose(min(exercised%two, close_enough - room) > 0, horizon, 1.0_wp)
      exercised%missed = max(exercised%missed, moving)
   end subroutine find_thoroughly

   ! Finds the boundary's derivatives again in the lanes that need `damping`, which
   ! s30_exercise_boundary explains. Damping makes the Newton step itself wrong, so the depths are
   ! restored afterwards.
   pure subroutine damp_slopes(option, edge)
      type(put), intent(in) :: option
      type(boundary), intent(inout) :: edge
      real(wp) :: needed(lanes), change(lanes), depth(lanes, most_nodes)

      needed = min(option%rate, -option%yield - 10*option%rate)
      if (.not. any_positive(needed)) return
      edge%steady = choose(needed > 0, option%rate, 1.0_wp) &
         /choose(needed > 0, option%rate - option%yield, 1.0_wp)
      depth = edge%depth
      call newton_step(option, rule_of(gauss_points_24, gauss_weights_24), needed, .true., edge, &
         change)
      edge%depth = depth
   end subroutine damp_slopes

   ! With no rate and a high volatility the boundary falls without end, and outruns the nodes. A
   ! tiny rate stops it at a spot so low that it no longer matters.
   pure type(put) function with_least_rate(option) result(floored)
      type(put), intent(in) :: option

      floored = option
      floored%rate = choose(max(-floored%rate, floored%yield) > 0, floored%rate, &
         max(floored%rate, 1.0e-12_wp*min(floored%width**2, -floored%yield)))
   end function with_least_rate

   ! A lane with one boundary is given an easy put that has two.
   pure type(put) function with_two(option, two)
      type(put), intent(in) :: option
      real(wp), intent(in) :: two(lanes)

      with_two = put(option%log_spot, choose(two > 0, option%rate, -0.01_wp), &
         choose(two > 0, option%yield, -0.02_wp), choose(two > 0, option%width, 0.1_wp))
   end function with_two

   ! `room` is the logarithm of the factor by which both depths could grow before they meet.
   pure subroutine measure(exercised, apart, room, power)
      type(region), intent(in) :: exercised
      real(wp), intent(in) :: apart(lanes)
      real(wp), intent(out) :: room(lanes), power(lanes)
      real(wp), dimension(lanes) :: last, before

      associate (n => exercised%upper%nodes%count)
         last = exercised%upper%depth(:, n) + exercised%lower%depth(:, n)
         before = exercised%upper%depth(:, n - 1) + exercised%lower%depth(:, n - 1)
         room = log_of_ratio(apart, last)
         power = log_of_ratio(last, before)/(3*log_of_ratio(one, exercised%upper%nodes%x(n - 1)))
         power = max(power, 0.01_wp)
      end associate
   end subroutine measure

   pure subroutine stretch(horizon, power, edge)
      real(wp), intent(in) :: horizon(lanes), power(lanes)
      type(boundary), intent(inout) :: edge
      real(wp) :: growth(lanes)
      integer :: i

      growth = exponential(min(power, 0.5_wp)*log_of_ratio(horizon, edge%horizon))
      edge%horizon = horizon
      do i = 1, edge%nodes%count
         edge%depth(:, i) = growth*edge%depth(:, i)
      end do
   end subroutine stretch

   ! A lane stands still once it has converged, so that its bits do not depend on its neighbours.
   pure subroutine converge(option, wanted, greeks, edge, missed)
      type(put), intent(in) :: option
      real(wp), intent(in) :: wanted(lanes)
      logical, value :: greeks
      type(boundary), intent(inout) :: edge
      real(wp), intent(inout) :: missed(lanes)
      integer, parameter :: most_steps = 16
      real(wp), parameter :: last_change = 1.0e-5_wp  ! it leaves an error of about its square
      real(wp) :: moving(lanes), change(lanes)
      type(rule) :: points
      integer :: step

      points = rule_of(gauss_points_24, gauss_weights_24)
      moving = wanted
      do step = 1, most_steps
         call newton_step(option, points, moving, greeks, edge, change)
         moving = choose(change < last_change, 0.0_wp, moving)
         if (.not. any_positive(moving)) return
      end do
      missed = max(missed, moving)
   end subroutine converge

   ! The time left beyond which the boundary can be taken as constant. It approaches the perpetual
   ! put's boundary as exp(-pace tau), once it has had time to get near. Two boundaries that drift
   ! towards each other never settle.
   pure function settling_time(option) result(time)
      type(put), intent(in) :: option
      real(wp), dimension(lanes) :: time, drift, pace

      drift = (option%rate - option%yield)/option%width - 0.5_wp*option%width
      pace = choose(max(option%rate, drift) < 0, 0.0_wp, option%rate + 0.5_wp*drift**2)
      time = 14 + 0.5_wp*perpetual_depth(option)
      time = time/max(pace, time)
   end function settling_time

   ! ln(1 + 1/p), where p is the positive root of v**2 p (p + 1)/2 = |r - q| p + max(r, q). A rate
   ! of 0 or less may give no such root, so a tiny one stands in for it.
   pure function perpetual_depth(option) result(depth)
      type(put), intent(in) :: option
      real(wp), dimension(lanes) :: depth, variance, greater, drift, total

      variance = option%width**2
      greater = max(option%rate, option%yield, 1.0e-15_wp*variance)
      drift = abs(option%rate - option%yield) - 0.5_wp*variance
      total = sqrt(drift**2 + 2*greater*variance) + abs(drift)
      depth = log_of_one_plus(choose(drift > 0, variance/total, 0.5_wp*total/greater))
   end function perpetual_depth

   elemental real(wp) function log_of_one_plus(x)
      real(wp), intent(in) :: x

      log_of_one_plus = choose(x < 1.0e-8_wp, x, log_of_ratio(1 + x, 1.0_wp))
   end function log_of_one_plus

   ! A first guess at the upper boundary. Near expiry its depth is some number of `widths`, or total
   ! volatilities: least_widths if q > r, and otherwise about sqrt(2 ln z), where z is the total
   ! volatility over the interest still to be earned. `early` joins those two cases smoothly, and a
   ! rational function then bends it towards the depth of the perpetual put's boundary.
   !
   ! The constants are fitted. tools/fit_boundary_guess.py fits them to the oracle's boundaries.
   pure subroutine guess_upper(option, nodes, horizon, edge)
      type(put), intent(in) :: option
      type(scheme), intent(in) :: nodes
      real(wp), intent(in) :: horizon(lanes)
      type(boundary), intent(out) :: edge
      real(wp), parameter :: carry_weight = 2.14_wp, rate_weight = 1.5_wp, log_weight = 0.79_wp, &
         start_weight = 0.975_wp, width_weight = 0.06_wp, large_width = 1.75_wp, &
         smoothing = 0.224_wp, linear_bend = 0.565_wp, cubic_bend = 0.413_wp
      real(wp), dimension(lanes) :: farthest, time, width, carry, z, widths, early
      integer :: i

      call begin(option, nodes, horizon, one, option%yield - option%rate, edge)
      farthest = perpetual_depth(option)
      do i = 1, nodes%count
         time = horizon*nodes%root_time(i)**2
         width = option%width*sqrt(time)
         carry = time*max(option%rate - option%yield, 0.0_wp)/width
         z = 1/(carry_weight*carry + rate_weight*time*max(min(option%rate, option%yield), 0.0_wp))
         widths = sqrt(log_weight*(1 + log_of_one_plus(z*z))) + start_weight*edge%start/width &
            - width_weight*width + max(0.5_wp*(width - large_width) - carry, 0.0_wp)
         widths = max(widths, -1000.0_wp) - least_widths
         early = (least_widths + 0.5_wp*(widths + sqrt(widths**2 + smoothing)))*width/farthest
         edge%depth(:, i) = farthest*(early + cubic_bend*early**3) &
            /(1 + linear_bend*early + cubic_bend*early**3)
      end do
   end subroutine guess_upper

   pure subroutine guess_lower(option, nodes, horizon, edge)
      type(put), intent(in) :: option
      type(scheme), intent(in) :: nodes
      real(wp), intent(in) :: horizon(lanes)
      type(boundary), intent(out) :: edge
      real(wp), dimension(lanes) :: farthest, early
      integer :: i

      call begin(option, nodes, horizon, -one, one, edge)
      farthest = 0.5_wp*option%width**2/(option%rate - option%yield)
      do i = 1, nodes%count
         early = least_widths*option%width*sqrt(horizon)*nodes%root_time(i)
         edge%depth(:, i) = early*farthest/sqrt(early**2 + farthest**2)
      end do
   end subroutine guess_lower

   ! Where `from_ratio` is positive, the boundary starts at r/q.
   pure subroutine begin(option, nodes, horizon, way, from_ratio, edge)
      type(put), intent(in) :: option
      type(scheme), intent(in) :: nodes
      real(wp), dimension(lanes), intent(in) :: horizon, way, from_ratio
      type(boundary), intent(out) :: edge
      real(wp), dimension(lanes) :: rate, yield

      rate = choose(from_ratio > 0, option%rate, 1.0_wp)
      yield = choose(from_ratio > 0, option%yield, 1.0_wp)
      edge%nodes = nodes
      edge%horizon = horizon
      edge%way = way
      edge%start = log_of_ratio(abs(rate), abs(yield))
      edge%start_slopes(:, by_rate) = choose(from_ratio > 0, 1/rate, 0.0_wp)
      edge%start_slopes(:, by_yield) = choose(from_ratio > 0, -1/yield, 0.0_wp)
      edge%start_slopes(:, by_width) = 0
      edge%slopes(:, :nodes%count, :) = 0
      edge%steady = 1
   end subroutine begin
end module s30_exercise_region
