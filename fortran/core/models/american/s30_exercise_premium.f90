! What the right to exercise early adds to a put of strike 1, in the units of s30_exercise_boundary.
!
! Under the boundary, the holder earns the interest on the strike and loses the yield on the spot.
! The premium is the value of that flow:
!
!    integral from 0 to 1 of r exp(-r s) Phi(-d2) - q S exp(-q s) Phi(-d1),
!
! where d1 and d2 are those of the spot S and a strike B(1 - s) over s. The same integral for any
! lower boundary is taken away. Source: Kim, "The analytic valuation of American options" (1990).
!
! Every rule and limit here is tuned, and guarded by the suites of tests/models/test_american.py.
module s30_exercise_premium
   use s30_elementary, only: exponential, log_of_ratio
   use s30_exercise_boundary, only: boundary, by_rate, by_width, by_yield, damping, log_level, put
   use s30_exercise_region, only: find_quickly, find_thoroughly, region
   use s30_exercise_schemes, only: interpolate, most_nodes
   use s30_gauss_rules, only: gauss_points_24, gauss_weights_24
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_normal, only: density_at_zero, from_tail, mills_ratio
   implicit none
   private
   public :: hardness, quick_premium, thorough_premium

   type, public :: premium
      real(wp), dimension(lanes) :: value, by_log_spot
      real(wp) :: slopes(lanes, by_rate:by_width)
      real(wp) :: exercised(lanes)  ! positive where the holder exercises now, and the rest is moot
      real(wp) :: missed(lanes)
   end type premium

   real(wp), parameter :: pi = acos(-1.0_wp), zero(lanes) = 0

contains

   ! How hard this put is for the quick scheme. That scheme meets its tolerance wherever the
   ! hardness is at most 1, and a little beyond.
   pure function hardness(option) result(most)
      type(put), intent(in) :: option
      real(wp) :: most(lanes), growth(lanes)

      associate (r => option%rate, q => option%yield, v => option%width)
         most = max(abs(r - q)/(3.5_wp*v), v/1.75_wp, max(r, q)/0.3_wp)
         most = choose(q < 0, max(most, -q/0.08_wp, v/0.8_wp), most)
         most = choose(r < 0, 2.0_wp, most)
         ! If the rate is tiny, and ln(q/r) is a few total volatilities, the boundary bends sharply.
         ! The quick scheme still gets the price right, but not rho.
         growth = exponential(min(v, 2.0_wp))
         most = choose(min(q - r*growth, r*growth**7 - q) > 0, max(most, 2 - r/(1.0e-4_wp*v)), most)
      end associate
   end function hardness

   ! A Gauss rule in t, where s = sin(pi t**2/2)**2. Its points crowd towards the present, where a
   ! spot near the boundary makes the integrand change quickly.
   pure type(premium) function quick_premium(option, greeks, rough) result(total)
      type(put), intent(in) :: option
      logical, value :: greeks, rough
      real(wp), parameter :: t(*) = real(gauss_points_24, wp), angle(*) = 0.5_wp*pi*t*t
      real(wp), parameter :: passed(*) = sin(angle)**2, x(*) = cos(angle)**(2/3.0_wp)
      real(wp), parameter :: weight(*) = pi*t*sin(2*angle)*real(gauss_weights_24, wp)
      type(boundary) :: edge
      real(wp) :: shared(size(t), most_nodes), weights(lanes, most_nodes)
      integer :: j, k

      call find_quickly(option, greeks, rough, edge)
      call interpolate(edge%nodes, size(t), x, shared)
      total = premium(0, 0, 0, log_level(edge) - option%log_spot, 0)
      do k = 1, size(t)
         do j = 1, edge%nodes%count
            weights(:, j) = shared(k, j)
         end do
         call add_flow(option, edge, zero + passed(k), weights, zero + weight(k), greeks, total)
      end do
   end function quick_premium

   pure type(premium) function thorough_premium(option, greeks) result(total)
      type(put), intent(in) :: option
      logical, value :: greeks
      type(region) :: found

      call find_thoroughly(option, greeks, found)
      total = flow_under(option, found%upper, found%lasts, greeks)
      if (any_positive(found%two)) then
         call take_away(flow_under(option, found%lower, found%lasts, greeks), found, total)
      end if
      total%missed = max(found%missed, choose(total%exercised > 0, 0.0_wp, total%missed))
   end function thorough_premium

   pure subroutine take_away(lower, found, total)
      type(premium), intent(in) :: lower
      type(region), intent(in) :: found
      type(premium), intent(inout) :: total
      integer :: k

      total%value = total%value - choose(found%two > 0, lower%value, 0.0_wp)
      total%by_log_spot = total%by_log_spot - choose(found%two > 0, lower%by_log_spot, 0.0_wp)
      do k = by_rate, by_width
         total%slopes(:, k) = total%slopes(:, k) - choose(found%two > 0, lower%slopes(:, k), 0.0_wp)
      end do
      total%missed = max(total%missed, choose(found%two > 0, lower%missed, 0.0_wp))
      total%exercised = choose(min(found%two, max(lower%exercised, 1 - found%lasts)) > 0, 0.0_wp, &
         total%exercised)
   end subroutine take_away

   ! At a low volatility the integrand jumps where the drift takes the spot across the boundary. So
   ! the range is split there, and each part has the tanh-sinh rule, whose points crowd towards both
   ! ends at every scale. Its error is about the square of that with every other point.
   pure type(premium) function flow_under(option, edge, lasts, greeks) result(total)
      type(put), intent(in) :: option
      type(boundary), intent(in) :: edge
      real(wp), intent(in) :: lasts(lanes)
      logical, value :: greeks
      integer, parameter :: reach = 50
      integer :: k
      real(wp), parameter :: step = 1/16.0_wp, places(-reach:reach) = [(step*k, k=-reach, reach)]
      real(wp), parameter :: share(-reach:reach) = 1/(1 + exp(-pi*sinh(places)))
      real(wp), parameter :: weight(-reach:reach) = &
         step*pi*cosh(places)*share*share(reach:-reach:-1)
      real(wp), parameter :: widest_disagreement = 2.0e-6_wp
      real(wp), dimension(lanes) :: first, drift, crossing, passed, left
      real(wp) :: length(lanes, 2), half(lanes, 0:1), weights(lanes, most_nodes)
      integer :: odd, part

      first = 1 - lasts
      drift = option%rate - option%yield - 0.5_wp*option%width**2
      crossing = (log_level(edge) - option%log_spot)/choose(drift == 0, 1.0_wp, drift) - first
      length(:, 1) = choose(min(crossing, lasts - crossing) > 0, crossing, &
         min(2*edge%horizon, 0.5_wp*lasts))
      length(:, 2) = lasts - length(:, 1)

      total = premium(0, 0, 0, log_level(edge) - option%log_spot, 0)
      do odd = 0, 1
         do part = 1, 2
            do k = odd - reach, reach, 2
               passed = first + length(:, 1)*(part - 1) + length(:, part)*share(k)
               left = length(:, 2)*(2 - part) + length(:, part)*share(-k)
               call interpolate(edge%nodes, lanes, &
                  exponential(log_of_ratio(min(left, edge%horizon), edge%horizon)/3), weights)
               call add_flow(option, edge, passed, weights, length(:, part)*weight(k), greeks, &
                  total)
            end do
         end do
         half(:, odd) = total%value
      end do
      total%missed = choose(abs(half(:, 1) - 2*half(:, 0)) &
         < widest_disagreement*max(abs(total%value), 1.0_wp), 0.0_wp, 1.0_wp)
   end function flow_under

   ! Adds one point, at the time s. It overwrites the `weights` that interpolate the boundary there.
   pure subroutine add_flow(option, edge, s, weights, weight, greeks, total)
      type(put), intent(in) :: option
      type(boundary), intent(in) :: edge
      real(wp), dimension(lanes), intent(in) :: s, weight
      real(wp), intent(inout) :: weights(lanes, most_nodes)
      logical, value :: greeks
      type(premium), intent(inout) :: total
      real(wp), dimension(lanes) :: square, depth, log_edge, level, root_s, u, per_u, d1, d2
      real(wp), dimension(lanes) :: peak, cash, asset, mills, p, q, flow, by_edge, moved, per_depth
      integer :: j, k

      square = 0
      do j = 1, edge%nodes%count
         weights(:, j) = weights(:, j)*edge%depth(:, j)
         square = square + weights(:, j)*edge%depth(:, j)
      end do
      depth = sqrt(max(square, 0.0_wp))
      log_edge = edge%start - edge%way*depth
      level = exponential(min(log_edge, 1.0_wp))
      root_s = sqrt(s)
      u = option%width*root_s
      per_u = 1/u
      d2 = (option%log_spot - log_edge + (option%rate - option%yield)*s)*per_u - 0.5_wp*u
      d1 = d2 + u

      ! As in the vanilla, one density serves both legs. The asset's amount is read only where
      ! d1 < 0, and there it is less than the cash's.
      peak = density_at_zero*exponential(-option%rate*s - 0.5_wp*d2*d2)
      call mills_ratio(abs(d2), mills, p, q)
      cash = weight*from_tail(exponential(-option%rate*s), peak*mills, -d2)
      call mills_ratio(abs(d1), mills, p, q)
      asset = exponential(min(option%log_spot - option%yield*s, -option%rate*s))
      asset = weight*from_tail(asset, level*peak*mills, -d1)
      total%value = total%value + (option%rate*cash - option%yield*asset)
      if (.not. greeks) return

      flow = option%rate - option%yield*level
      by_edge = weight*peak*flow*per_u
      total%by_log_spot = total%by_log_spot - (option%yield*asset + by_edge)
      total%slopes(:, by_rate) = total%slopes(:, by_rate) + (1 - option%rate*s)*cash - by_edge*s
      total%slopes(:, by_yield) = total%slopes(:, by_yield) - (1 - option%yield*s)*asset + by_edge*s
      total%slopes(:, by_width) = total%slopes(:, by_width) &
         + root_s*(by_edge*d2 + weight*peak*option%rate)

      ! The boundary moves too.
      per_depth = choose(depth > 0, edge%way/max(depth, tiny(depth)), 0.0_wp)
      if (any_positive(1 - edge%steady)) then
         per_depth = per_depth/damping(edge%steady, exponential(-depth))
         do j = 1, edge%nodes%count
            weights(:, j) = weights(:, j)*damping(edge%steady, exponential(-edge%depth(:, j)))
         end do
      end if
      do k = by_rate, by_width
         moved = 0
         do j = 1, edge%nodes%count
            moved = moved + weights(:, j)*edge%slopes(:, j, k)
         end do
         total%slopes(:, k) = total%slopes(:, k) &
            + by_edge*(edge%start_slopes(:, k) - moved*per_depth)
      end do
   end subroutine add_flow
end module s30_exercise_premium
