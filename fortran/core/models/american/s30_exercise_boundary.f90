! One Newton step towards the spot B at which an American put of strike 1 is exercised.
!
! Time is in units of the expiry, so r, q and v stand for r T, q T and sigma sqrt(T). With tau left,
!
!    ln B(tau) = start - way y(tau),
!
! where y is the `depth`, and is 0 at expiry. The `way` is 1, except for the lower of two
! boundaries, where it is -1. The start is ln(r/q) for that one or if q > r, and otherwise 0.
!
! At the boundary, delta is -1. Differentiating the formula of s30_exercise_premium gives
!
!    exp(-q tau) Phi(e) + q integral of exp(-q s) Phi(d) = integral of gain exp(-q s) phi(d)/u,
!
! where s runs from 0 to tau, u = v sqrt(s), and gain = r/B(tau - s) - q. Here d is the d1 of a spot
! B(tau) and a strike B(tau - s) over s, and e that of B(tau) and 1 over tau. The three terms are
! called `ending`, `held` and `earned`. A lower boundary has no ending, and its Phi(d) is less 1.
!
! Source: Kim's equation, imposed at a few nodes as Andersen, Lake and Offengenden do in
! "High-performance American option pricing" (2016). They iterate a fixed point, which can diverge.
! We apply Newton's method to the logarithm of one side over the other, with each term moved to the
! side on which it is positive. Its Jacobian also gives the boundary's own change with r, q and v.
module s30_exercise_boundary
   use s30_elementary, only: exponential, exponential_minus_one, log_of_ratio
   use s30_exercise_schemes, only: interpolate, most_nodes, most_points, rule, scheme
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_normal, only: density_at_zero, mills_ratio
   implicit none
   private
   public :: newton_step, log_level, damping

   integer, parameter, public :: by_rate = 1, by_yield = 2, by_width = 3

   type, public :: put
      real(wp), dimension(lanes) :: log_spot, rate, yield, width
   end type put

   type, public :: boundary
      type(scheme) :: nodes
      real(wp), dimension(lanes) :: way, start
      real(wp) :: start_slopes(lanes, by_rate:by_width)
      real(wp) :: horizon(lanes)  ! the time left at the last node. Beyond it, B is constant.
      real(wp) :: depth(lanes, most_nodes)
      real(wp) :: slopes(lanes, most_nodes, by_rate:by_width)  ! of the depth
      real(wp) :: steady(lanes)  ! see damping
   end type boundary

   ! The integrands at one point of a rule. The last three include its weight.
   type :: point
      real(wp), dimension(lanes) :: depth, growth, gain, d  ! the growth is exp(way depth) - 1
      real(wp), dimension(lanes) :: held, peak  ! exp(-q s) Phi(d), and exp(-q s) phi(d)/u
      real(wp) :: by_gap(lanes)  ! the equation's derivative by ln(B(tau)/B(tau - s))
   end type point

   ! The equation at one node. Its residual is ln(left side/right side). Each `per_` field is 1 over
   ! the side on which that term stands, and so is the size of the residual's derivative by the
   ! term.
   type :: equation
      real(wp), dimension(lanes) :: time, width, residual
      real(wp), dimension(lanes) :: ending, e, ending_by_gap
      real(wp), dimension(lanes) :: per_ending, per_held, per_earned
      type(point) :: at(most_points)
   end type equation

   ! The most that one Newton step may raise or lower a depth, as a share of it. With longer steps,
   ! the first node of a deep boundary can collapse to zero. Both are tuned, and guarded by the
   ! negative rates in tests/models/test_american.py.
   real(wp), parameter :: most_rise = 0.3_wp, most_fall = 0.2_wp
   real(wp), parameter :: least = sqrt(sqrt(tiny(1.0_wp)))

contains

   ! ln B at the horizon.
   pure function log_level(edge)
      type(boundary), intent(in) :: edge
      real(wp) :: log_level(lanes)

      log_level = edge%start - edge%way*edge%depth(:, edge%nodes%count)
   end function log_level

   ! With q < 0 and a tiny r, the boundary's derivative by r grows as 1/(r - q B) through many
   ! powers of ten, which no polynomial can follow. So the derivative is multiplied by this factor
   ! before it is interpolated. In that case `steady` is r/(r - q). In any other it is 1, and so is
   ! the factor. `fall` is exp(-depth).
   elemental real(wp) function damping(steady, fall)
      real(wp), intent(in) :: steady, fall

      damping = steady + (1 - steady)*fall
   end function damping

   ! Only the `moving` lanes change. `change` is the largest step at any node, as a share of the
   ! depth at the last node. A step counts for less where it barely affects the price: near expiry,
   ! or where B is tiny.
   pure subroutine newton_step(option, points, moving, with_slopes, edge, change)
      type(put), intent(in) :: option
      type(rule), intent(in) :: points
      real(wp), intent(in) :: moving(lanes)
      logical, value :: with_slopes
      type(boundary), intent(inout) :: edge
      real(wp), intent(out) :: change(lanes)
      ! Each row holds a node's derivatives by the depths, its residual, and those by r, q and v.
      real(wp) :: rows(lanes, most_nodes + 1 + by_width, most_nodes)
      real(wp) :: weights(most_points*most_nodes), step(lanes)
      type(equation) :: balance
      integer :: n, i, k

      n = edge%nodes%count
      do i = 1, n
         call interpolate(edge%nodes, points%count, edge%nodes%x(i)*points%x, weights)
         call set_up(option, edge, i, points, weights, balance)
         call by_depths(option, edge, i, points, weights, balance, rows(:, :, i))
         rows(:, n + 1, i) = balance%residual
         if (with_slopes) call by_inputs(option, edge, points, balance, rows(:, n + 2:, i))
      end do
      call solve(n, merge(n + 1 + by_width, n + 1, with_slopes), rows)

      change = 0
      do i = 1, n
         change = max(change, abs(rows(:, n + 1, i))*edge%nodes%root_time(i) &
            *exponential(min(14 - edge%depth(:, i), 0.0_wp)))
         step = min(max(rows(:, n + 1, i), -most_rise*edge%depth(:, i)), most_fall*edge%depth(:, i))
         edge%depth(:, i) = choose(moving > 0, edge%depth(:, i) - step, edge%depth(:, i))
         do k = 1, merge(by_width, 0, with_slopes)
            edge%slopes(:, i, k) = choose(moving > 0, -rows(:, n + 1 + k, i), edge%slopes(:, i, k))
         end do
      end do
      change = change/edge%depth(:, n)
   end subroutine newton_step

   pure subroutine set_up(option, edge, i, points, weights, balance)
      type(put), intent(in) :: option
      type(boundary), intent(in) :: edge
      integer, value :: i
      type(rule), intent(in) :: points
      real(wp), intent(in) :: weights(points%count, edge%nodes%count)
      type(equation), intent(out) :: balance
      real(wp), dimension(lanes) :: per_width, yield, drift, less, first_rate, peak
      real(wp), dimension(lanes) :: held, earned, left, right
      integer :: k

      balance%time = edge%horizon*edge%nodes%root_time(i)**2
      balance%width = option%width*sqrt(balance%time)
      per_width = 1/balance%width
      yield = option%yield*balance%time
      drift = (option%rate - option%yield)*balance%time*per_width + 0.5_wp*balance%width
      first_rate = choose(edge%start < 0, option%yield, option%rate)  ! r/B(0)
      ! With a very negative q, exp(-q s) grows and the terms on the left would cancel. So each Phi
      ! is replaced by Phi - 1. That lowers the left side by exactly 1, which is added back.
      less = choose(min(edge%way, yield + 1) < 0, 1.0_wp, 0.0_wp)

      call find_depths(edge, points%count, weights, balance%at)
      do k = 1, points%count
         associate (at => balance%at(k))
            at%growth = exponential_minus_one(edge%way*at%depth)
            at%gain = (first_rate - option%yield) + first_rate*at%growth
            at%d = edge%way*(at%depth - edge%depth(:, i))*(per_width*points%per_root_time(k)) &
               + drift*points%root_time(k)
         end associate
      end do
      held = 0
      earned = 0
      do k = 1, points%count
         associate (at => balance%at(k))
            call discounted_cdf(yield*points%time(k), at%d, less, at%held, peak)
            at%held = at%held*(balance%time*points%weight(k))
            at%peak = peak*(balance%time*per_width)*(points%weight(k)*points%per_root_time(k))
            held = held + option%yield*at%held
            earned = earned + at%gain*at%peak
         end associate
      end do

      balance%e = (edge%start - edge%depth(:, i))*per_width + drift
      call discounted_cdf(yield, balance%e, less, balance%ending, peak)
      balance%ending = choose(edge%way > 0, balance%ending, 0.0_wp)
      left = choose(edge%way > 0, less, 0.0_wp) + max(balance%ending, 0.0_wp) + max(held, 0.0_wp)
      left = max(left, least)
      right = max(earned - min(balance%ending, 0.0_wp) - min(held, 0.0_wp), least)
      balance%residual = log_of_ratio(left, right)
      balance%per_earned = 1/right
      balance%per_ending = choose(balance%ending < 0, balance%per_earned, 1/left)
      balance%per_held = choose(held < 0, balance%per_earned, 1/left)
      balance%ending_by_gap = choose(edge%way > 0, peak*per_width*balance%per_ending, 0.0_wp)
      do k = 1, points%count
         associate (at => balance%at(k))
            at%by_gap = at%peak*(option%yield*balance%per_held &
               + at%gain*at%d*(per_width*balance%per_earned)*points%per_root_time(k))
         end associate
      end do
   end subroutine set_up

   pure subroutine find_depths(edge, count, weights, at)
      type(boundary), intent(in) :: edge
      integer, value :: count
      real(wp), intent(in) :: weights(count, edge%nodes%count)
      type(point), intent(inout) :: at(count)
      real(wp) :: squares(lanes, most_points), square(lanes)
      integer :: j, k

      squares(:, :count) = 0
      do j = 1, edge%nodes%count
         square = edge%depth(:, j)**2
         do k = 1, count
            squares(:, k) = squares(:, k) + weights(k, j)*square
         end do
      end do
      do k = 1, count
         at(k)%depth = sqrt(max(squares(:, k), 0.0_wp))
      end do
   end subroutine find_depths

   ! exp(-decay) (Phi(d) - less) and exp(-decay) phi(d), where `less` is 0 or 1.
   elemental subroutine discounted_cdf(decay, d, less, cdf, peak)
      real(wp), intent(in) :: decay, d, less
      real(wp), intent(out) :: cdf, peak
      real(wp) :: mills, p, q

      peak = density_at_zero*exponential(-decay - 0.5_wp*d*d)
      call mills_ratio(abs(d), mills, p, q)
      cdf = exponential(-decay)*(choose(d > 0, 1.0_wp, 0.0_wp) - less) &
         + choose(d > 0, -peak, peak)*mills
   end subroutine discounted_cdf

   pure subroutine by_depths(option, edge, i, points, weights, balance, row)
      type(put), intent(in) :: option
      type(boundary), intent(in) :: edge
      integer, value :: i
      type(rule), intent(in) :: points
      real(wp), intent(in) :: weights(points%count, edge%nodes%count)
      type(equation), intent(in) :: balance
      real(wp), intent(out) :: row(lanes, edge%nodes%count)
      real(wp), dimension(lanes) :: by_own, by_square
      logical :: is_damped
      integer :: j, k

      is_damped = any_positive(1 - edge%steady)
      row = 0
      by_own = balance%ending_by_gap
      do k = 1, points%count
         associate (at => balance%at(k))
            by_own = by_own + at%by_gap
            by_square = at%by_gap - (at%gain + option%yield)*at%peak*balance%per_earned
            by_square = choose(at%depth > 0, by_square/max(at%depth, tiny(1.0_wp)), 0.0_wp)
            if (is_damped) by_square = by_square/damping(edge%steady, 1/(1 + at%growth))
         end associate
         do j = 1, edge%nodes%count
            row(:, j) = row(:, j) + weights(k, j)*by_square
         end do
      end do
      do j = 1, edge%nodes%count
         row(:, j) = edge%way*row(:, j)*edge%depth(:, j)
         if (is_damped) row(:, j) = row(:, j)*damping(edge%steady, exponential(-edge%depth(:, j)))
      end do
      row(:, i) = row(:, i) - edge%way*by_own
   end subroutine by_depths

   ! The equation's derivatives by r, q and v, with the depths held fixed.
   pure subroutine by_inputs(option, edge, points, balance, slopes)
      type(put), intent(in) :: option
      type(boundary), intent(in) :: edge
      type(rule), intent(in) :: points
      type(equation), intent(in) :: balance
      real(wp), intent(out) :: slopes(lanes, by_rate:by_width)
      real(wp), dimension(lanes) :: s, u, by_carry, by_first_rate, by_discount, by_log_width
      integer :: k

      by_carry = balance%ending_by_gap*balance%time
      by_first_rate = 0
      by_discount = -balance%time*balance%ending*balance%per_ending
      by_log_width = balance%ending_by_gap*balance%width*(balance%width - balance%e)
      do k = 1, points%count
         associate (at => balance%at(k))
            s = balance%time*points%time(k)
            u = balance%width*points%root_time(k)
            by_carry = by_carry + at%by_gap*s
            by_first_rate = by_first_rate &
               - at%peak*balance%per_earned*choose(edge%start < 0, at%growth, 1 + at%growth)
            by_discount = by_discount + at%held*balance%per_held*(1 - option%yield*s) &
               + at%peak*balance%per_earned*(at%gain*s + choose(edge%start < 0, 0.0_wp, 1.0_wp))
            by_log_width = by_log_width + at%by_gap*u*(u - at%d) &
               + at%gain*at%peak*balance%per_earned
         end associate
      end do
      slopes(:, by_rate) = by_carry + choose(edge%start < 0, 0.0_wp, by_first_rate)
      slopes(:, by_yield) = by_discount - by_carry + choose(edge%start < 0, by_first_rate, 0.0_wp)
      slopes(:, by_width) = by_log_width/option%width
      do k = by_rate, by_yield
         slopes(:, k) = slopes(:, k) + balance%ending_by_gap*edge%start_slopes(:, k)
      end do
   end subroutine by_inputs

   ! Replaces the columns after the first n by their solutions. A node depends mostly on itself and
   ! on those before it, so Gauss's elimination needs no pivoting.
   pure subroutine solve(n, columns, rows)
      integer, value :: n, columns
      real(wp), intent(inout) :: rows(lanes, most_nodes + 1 + by_width, n)
      real(wp) :: factor(lanes)
      integer :: pivot, i, j

      do pivot = 1, n
         factor = 1/choose(abs(rows(:, pivot, pivot)) > least, rows(:, pivot, pivot), least)
         do j = pivot + 1, columns
            rows(:, j, pivot) = factor*rows(:, j, pivot)
         end do
         do i = pivot + 1, n
            call subtract(columns - pivot, rows(:, pivot, i), rows(:, pivot + 1:, pivot), &
               rows(:, pivot + 1:, i))
         end do
      end do
      do pivot = n, 2, -1
         do i = 1, pivot - 1
            call subtract(columns - n, rows(:, pivot, i), rows(:, n + 1:, pivot), &
               rows(:, n + 1:, i))
         end do
      end do
   end subroutine solve

   pure subroutine subtract(count, factor, other, row)
      integer, value :: count
      real(wp), intent(in) :: factor(lanes), other(lanes, count)
      real(wp), intent(inout) :: row(lanes, count)
      integer :: j

      do j = 1, count
         row(:, j) = row(:, j) - factor*other(:, j)
      end do
   end subroutine subtract
end module s30_exercise_boundary
