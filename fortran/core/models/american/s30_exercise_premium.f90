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
   use s30_normal, only: from_tail, hazard_terms, vanishing_z
   use s30_quick_exponentials, only: last_z, split_density
   implicit none
   private
   public :: hardness, forget, find_premium

   integer, parameter, public :: quick = 1, thorough = 2

   type, public :: premium
      real(wp), dimension(lanes) :: value, by_log_spot
      real(wp) :: slopes(lanes, by_rate:by_width)
      real(wp) :: exercised(lanes)  ! positive where the holder exercises now, and the rest is moot
      real(wp) :: missed(lanes)
   end type premium

   ! All that does not depend on the spot, at one point of the integral.
   type :: point
      real(wp), dimension(lanes) :: s, root_s, u, per_u, weight
      real(wp), dimension(lanes) :: drift, level  ! (r - q) s - ln B, and B
      real(wp), dimension(lanes) :: cash_discount, asset_discount
      real(wp) :: edge_slopes(lanes, by_rate:by_width)  ! of ln B
   end type point

   ! What the spot adds there: d2, its density, and that times the Mills ratios of |d2| and |d1|.
   type :: tails
      real(wp), dimension(lanes) :: d2, density, cash, asset
   end type tails

   ! The boundary that each scheme found last. It is most of the work, and serves any other spot.
   type, public :: known_boundaries
      private
      type(put) :: options(quick:thorough)
      real(wp) :: log_level(lanes)
      type(point) :: at(size(gauss_points_24))
      type(region) :: exercised
   end type known_boundaries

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

   ! No put has a width of 0.
   elemental subroutine forget(known)
      type(known_boundaries), intent(inout) :: known

      known%options = put(0, 0, 0, 0)
   end subroutine forget

   ! Every call with the same `known` must have the same `greeks` and `rough`.
   pure subroutine find_premium(option, scheme, greeks, rough, known, total)
      type(put), intent(in) :: option
      integer, value :: scheme
      logical, value :: greeks, rough
      type(known_boundaries), intent(inout) :: known
      type(premium), intent(out) :: total
      real(wp) :: change(lanes)

      associate (last => known%options(scheme))
         change = abs(option%rate - last%rate) + abs(option%yield - last%yield) &
            + abs(option%width - last%width)
      end associate
      if (any_positive(choose(change == 0, 0.0_wp, 1.0_wp))) then
         if (scheme == quick) call lay_out_quickly(option, greeks, rough, known)
         if (scheme == thorough) call find_thoroughly(option, greeks, known%exercised)
      end if
      known%options(scheme) = option
      if (scheme == quick) total = quick_premium(option, known, greeks)
      if (scheme == thorough) total = thorough_premium(option, known%exercised, greeks)
   end subroutine find_premium

   ! A Gauss rule in t, where s = sin(pi t**2/2)**2. Its points crowd towards the present, where a
   ! spot near the boundary makes the integrand change quickly.
   pure subroutine lay_out_quickly(option, greeks, rough, known)
      type(put), intent(in) :: option
      logical, value :: greeks, rough
      type(known_boundaries), intent(inout) :: known
      real(wp), parameter :: t(*) = real(gauss_points_24, wp), angle(*) = 0.5_wp*pi*t*t
      real(wp), parameter :: passed(*) = sin(angle)**2, x(*) = cos(angle)**(2/3.0_wp)
      real(wp), parameter :: weight(*) = pi*t*sin(2*angle)*real(gauss_weights_24, wp)
      type(boundary) :: edge
      real(wp) :: shared(size(t), most_nodes), weights(lanes, most_nodes)
      integer :: j, k

      call find_quickly(option, greeks, rough, edge)
      call interpolate(edge%nodes, size(t), x, shared)
      known%log_level = log_level(edge)
      do k = 1, size(t)
         do j = 1, edge%nodes%count
            weights(:, j) = shared(k, j)
         end do
         call set_point(option, edge, zero + passed(k), weights, zero + weight(k), greeks, &
            known%at(k))
      end do
   end subroutine lay_out_quickly

   pure type(premium) function quick_premium(option, known, greeks) result(total)
      type(put), intent(in) :: option
      type(known_boundaries), intent(in) :: known
      logical, value :: greeks
      type(tails) :: found(size(known%at))
      real(wp) :: spot(lanes)
      integer :: k

      total = premium(0, 0, 0, known%log_level - option%log_spot, 0)
      spot = exponential(option%log_spot)
      do k = 1, size(known%at)
         call find_tails(option, known%at(k), found(k))
      end do
      do k = 1, size(known%at)
         call add_flow(option, spot, known%at(k), found(k), greeks, total)
      end do
   end function quick_premium

   pure type(premium) function thorough_premium(option, found, greeks) result(total)
      type(put), intent(in) :: option
      type(region), intent(in) :: found
      logical, value :: greeks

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
      real(wp), dimension(lanes) :: first, drift, crossing, passed, left, spot
      type(point) :: at
      type(tails) :: found
      real(wp) :: length(lanes, 2), half(lanes, 0:1), weights(lanes, most_nodes)
      integer :: odd, part

      first = 1 - lasts
      drift = option%rate - option%yield - 0.5_wp*option%width**2
      crossing = (log_level(edge) - option%log_spot)/choose(drift == 0, 1.0_wp, drift) - first
      length(:, 1) = choose(min(crossing, lasts - crossing) > 0, crossing, &
         min(2*edge%horizon, 0.5_wp*lasts))
      length(:, 2) = lasts - length(:, 1)

      total = premium(0, 0, 0, log_level(edge) - option%log_spot, 0)
      spot = exponential(option%log_spot)
      do odd = 0, 1
         do part = 1, 2
            do k = odd - reach, reach, 2
               passed = first + length(:, 1)*(part - 1) + length(:, part)*share(k)
               left = length(:, 2)*(2 - part) + length(:, part)*share(-k)
               call interpolate(edge%nodes, lanes, &
                  exponential(log_of_ratio(min(left, edge%horizon), edge%horizon)/3), weights)
               call set_point(option, edge, passed, weights, length(:, part)*weight(k), greeks, at)
               call find_tails(option, at, found)
               call add_flow(option, spot, at, found, greeks, total)
            end do
         end do
         half(:, odd) = total%value
      end do
      total%missed = choose(abs(half(:, 1) - 2*half(:, 0)) &
         < widest_disagreement*max(abs(total%value), 1.0_wp), 0.0_wp, 1.0_wp)
   end function flow_under

   ! The point at the time s. It overwrites the `weights` that interpolate the boundary there.
   pure subroutine set_point(option, edge, s, weights, weight, greeks, at)
      type(put), intent(in) :: option
      type(boundary), intent(in) :: edge
      real(wp), dimension(lanes), intent(in) :: s, weight
      real(wp), intent(inout) :: weights(lanes, most_nodes)
      logical, value :: greeks
      type(point), intent(inout) :: at
      real(wp), dimension(lanes) :: square, depth, log_edge, moved, per_depth
      integer :: j, k

      square = 0
      do j = 1, edge%nodes%count
         weights(:, j) = weights(:, j)*edge%depth(:, j)
         square = square + weights(:, j)*edge%depth(:, j)
      end do
      depth = sqrt(max(square, 0.0_wp))
      log_edge = edge%start - edge%way*depth
      at%s = s
      at%root_s = sqrt(s)
      at%u = option%width*at%root_s
      at%per_u = 1/at%u
      at%weight = weight
      at%drift = (option%rate - option%yield)*s - log_edge
      at%level = exponential(min(log_edge, 1.0_wp))
      at%cash_discount = exponential(-option%rate*s)
      at%asset_discount = exponential(-option%yield*s)
      if (.not. greeks) return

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
         at%edge_slopes(:, k) = edge%start_slopes(:, k) - moved*per_depth
      end do
   end subroutine set_point

   ! These two steps are apart, so that a loop over either is short enough for the processor to
   ! overlap its points.
   pure subroutine find_tails(option, at, found)
      type(put), intent(in) :: option
      type(point), intent(in) :: at
      type(tails), intent(out) :: found
      real(wp), dimension(lanes) :: z1, z2, p1, p2, q1, q2, power, top, bottom, scale

      found%d2 = (option%log_spot + at%drift)*at%per_u - 0.5_wp*at%u
      z1 = min(abs(found%d2 + at%u), vanishing_z)
      z2 = min(abs(found%d2), last_z)
      call split_density(z2, power, top, bottom)
      call hazard_terms(z1, p1, q1)
      call hazard_terms(z2, p2, q2)
      p1 = z1*q1 + p1
      p2 = z2*q2 + p2
      scale = top/(bottom*p1*p2)  ! one division serves all three
      found%density = power*(p1*p2*scale)
      found%cash = power*(p1*q2*scale)
      found%asset = power*(q1*p2*scale)
   end subroutine find_tails

   pure subroutine add_flow(option, spot, at, found, greeks, total)
      type(put), intent(in) :: option
      real(wp), intent(in) :: spot(lanes)
      type(point), intent(in) :: at
      type(tails), intent(in) :: found
      logical, value :: greeks
      type(premium), intent(inout) :: total
      real(wp), dimension(lanes) :: peak, cash, asset, by_edge
      integer :: k

      ! As in the vanilla, one density serves both legs. The asset's amount is read only where
      ! d1 < 0, and there it is less than the cash's.
      cash = at%weight*from_tail(at%cash_discount, at%cash_discount*found%cash, -found%d2)
      asset = min(spot*at%asset_discount, at%cash_discount)
      asset = at%weight*from_tail(asset, at%level*at%cash_discount*found%asset, -(found%d2 + at%u))
      total%value = total%value + (option%rate*cash - option%yield*asset)
      if (.not. greeks) return

      peak = at%cash_discount*found%density
      by_edge = at%weight*peak*(option%rate - option%yield*at%level)*at%per_u
      total%by_log_spot = total%by_log_spot - (option%yield*asset + by_edge)
      associate (by => total%slopes, s => at%s)
         by(:, by_rate) = by(:, by_rate) + (1 - option%rate*s)*cash - by_edge*s
         by(:, by_yield) = by(:, by_yield) - (1 - option%yield*s)*asset + by_edge*s
         by(:, by_width) = by(:, by_width) &
            + at%root_s*(by_edge*found%d2 + at%weight*peak*option%rate)
         do k = by_rate, by_width
            by(:, k) = by(:, k) + by_edge*at%edge_slopes(:, k)  ! the boundary moves too
         end do
      end associate
   end subroutine add_flow
end module s30_exercise_premium
