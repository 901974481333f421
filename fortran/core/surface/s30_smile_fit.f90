! Finds the local variance that takes one expiry's prices to the next one's quotes.
!
! The log of the local deviation is a cubic spline in u = asinh(ln x/width), with the weights theta.
! Gauss and Newton's method lowers the sum of
!
!    each quote's cost, for a miss of m half spreads from its mid:
!       cap ln(1 + (m**2 + wall max(|m| - edge, 0)**2)/cap),
!    bend times the integral of theta''**2 + tilt theta'**2, and
!    anchor times the squared distance of theta from its start.
!
! The logarithm disarms a stale quote. A quote with no bid keeps only its upper wall. The constants
! are tuned on real chains, and guarded by tests/models/test_surface.py.
module s30_smile_fit
   use, intrinsic :: iso_c_binding, only: c_double
   use s30_cholesky, only: solution_of
   use s30_kinds, only: dp
   use s30_smile_grid, only: coefficients_at, degree, diffuse, find_splines, grid, node_count
   implicit none
   private
   public :: fit_smile

   ! Of one strike. Each pair is for the bid and the ask. A width is Black's sigma sqrt(T).
   type, bind(c), public :: quote
      real(c_double) :: x, widths(2), prices(2)
      real(c_double) :: elasticity  ! the derivative of the ask's log by its width
      real(c_double) :: agreeing(2)  ! the prices that agree with a firm quote; for any other, 0
   end type quote

   ! A quote as the cost sees it. Its price is payoff + sum(splines*time_values(first:)).
   type :: target_range
      real(dp) :: low, high, payoff, splines(0:degree)
      integer :: first
   end type target_range

   real(dp), parameter :: knot_gap = 0.25_dp, bend = 0.15_dp, tilt = 0.5_dp, anchor = 0.01_dp
   real(dp), parameter :: edge = 0.85_dp, wall = 20, cap = 9
   integer, parameter :: steps_a_variance = 32, most_rounds = 50, most_halvings = 12

contains

   ! `width` is that at the money, and `fresh` is the share of its variance that is new since the
   ! `time_values`. At least one quote has a bid.
   pure subroutine fit_smile(mesh, quotes, width, fresh, time_values, variances, steps)
      type(grid), intent(in) :: mesh
      type(quote), intent(in) :: quotes(:)
      real(dp), intent(in) :: width, fresh
      real(dp), intent(inout) :: time_values(node_count)
      real(dp), intent(out) :: variances(node_count)
      integer, intent(out) :: steps
      real(dp), allocatable :: places(:), logs(:), quoted(:, :), rough(:, :), start(:), noise(:)
      logical :: is_bid(size(quotes))
      integer :: knots(2)

      is_bid = quotes%widths(1) > 0
      allocate (places, source=place_of(pack(quotes%x, is_bid), width))
      knots = [floor(minval(places) - 1/knot_gap), ceiling(maxval(places) + 1/knot_gap)]
      quoted = shapes_at(places, knots)
      rough = roughness(size(quoted, 1))

      ! A plain spline through the mids is the start. Its misses give a spread to quotes with none.
      logs = log(pack(quotes%widths(1) + quotes%widths(2), is_bid)/2)
      start = solution_of(matmul(quoted, transpose(quoted)) + 1.0e-4_dp*rough, matmul(quoted, logs))
      noise = matmul(matmul(quoted, abs(matmul(start, quoted) - logs)) &
         /(sum(quoted, 2) + 1.0e-9_dp), quoted)
      start = max(min(start, maxval(logs)), minval(logs)) + log(fresh)/2

      steps = max(ceiling(steps_a_variance*fresh), 3)
      call descend(mesh, target_of(mesh, quotes, unpack(noise, is_bid, 0.0_dp)), &
         shapes_at(place_of(mesh%nodes, width), knots), bend*rough, start, steps, time_values, &
         variances)
   end subroutine fit_smile

   ! u, in gaps between knots.
   elemental real(dp) function place_of(x, width)
      real(dp), intent(in) :: x, width

      place_of = asinh(log(x)/width)/knot_gap
   end function place_of

   ! Cubic B-splines on the whole numbers in the range `knots`. Any sum of them is flat beyond it.
   pure function shapes_at(places, knots) result(shapes)
      real(dp), intent(in) :: places(:)
      integer, intent(in) :: knots(2)
      real(dp) :: shapes(knots(1):knots(2), size(places)), place, distance
      integer :: i, k, own

      shapes = 0
      do i = 1, size(places)
         place = max(min(places(i), knots(2) + 1.0_dp), knots(1) - 1.0_dp)
         do k = floor(place) - 1, floor(place) + 2
            distance = abs(place - k)
            own = max(min(k, knots(2)), knots(1))
            shapes(own, i) = shapes(own, i) &
               + (max(2 - distance, 0.0_dp)**3 - 4*max(1 - distance, 0.0_dp)**3)/6
         end do
      end do
   end function shapes_at

   ! The matrix of the integral of theta''**2 + tilt theta'**2.
   pure function roughness(count) result(rough)
      integer, intent(in) :: count
      real(dp) :: rough(count, count)
      real(dp), parameter :: of_a_slope(2, 2) = reshape([1, -1, -1, 1], [2, 2])*tilt/knot_gap
      real(dp), parameter :: of_a_bend(3, 3) = &
         reshape([1, -2, 1, -2, 4, -2, 1, -2, 1], [3, 3])/knot_gap**3
      integer :: i

      rough = 0
      do i = 1, count - 1
         rough(i:i + 1, i:i + 1) = rough(i:i + 1, i:i + 1) + of_a_slope
      end do
      do i = 1, count - 2
         rough(i:i + 2, i:i + 2) = rough(i:i + 2, i:i + 2) + of_a_bend
      end do
   end function roughness

   ! `noise` is that of the log widths nearby.
   elemental type(target_range) function target_of(mesh, given, noise) result(found)
      type(grid), intent(in) :: mesh
      type(quote), intent(in) :: given
      real(dp), intent(in) :: noise
      real(dp), parameter :: none(node_count) = 0
      real(dp) :: splines(0:degree, 0:degree), factor, x

      factor = 1
      if (given%widths(2) <= given%widths(1)) factor = &
         exp(min(given%elasticity*given%widths(2)*max(min(3*noise, 0.5_dp), 5.0e-4_dp), 5.0_dp))
      found%low = given%prices(1)/factor
      found%high = given%prices(2)*factor
      x = max(min(given%x, mesh%nodes(node_count)), mesh%nodes(1))
      call find_splines(mesh, x, found%first, splines)
      found%splines = splines(:, degree)
      found%payoff = sum(found%splines*coefficients_at(mesh, none, x, found%first)) + 1.0e-200_dp
   end function target_of

   pure subroutine descend(mesh, targets, shapes, penalty, start, steps, time_values, variances)
      type(grid), intent(in) :: mesh
      type(target_range), intent(in) :: targets(:)
      real(dp), intent(in), contiguous :: shapes(:, :)
      real(dp), intent(in) :: penalty(:, :), start(:)
      integer, intent(in) :: steps
      real(dp), intent(inout) :: time_values(node_count)
      real(dp), intent(out) :: variances(node_count)
      real(dp) :: theta(size(start)), move(size(start)), slopes(size(start), node_count)
      real(dp) :: trial(node_count), old, new
      integer :: round, halving

      theta = start
      variances = exp(2*matmul(theta, shapes))
      do round = 1, most_rounds
         trial = time_values
         call diffuse(mesh, variances, steps, trial, shapes, slopes)
         old = total_cost(theta)
         move = newton_move(targets, trial, slopes, penalty, &
            matmul(penalty, theta) + anchor*(theta - start))
         move = move/max(maxval(abs(move)), 1.0_dp)
         do halving = 1, most_halvings
            variances = exp(2*matmul(theta + move, shapes))
            trial = time_values
            call diffuse(mesh, variances, steps, trial)
            new = total_cost(theta + move)
            if (new <= old .or. halving == most_halvings) exit
            move = move/2
         end do
         theta = theta + move
         if (old - new < 1.0e-4_dp*(old + 0.1_dp)) exit
      end do
      time_values = trial

   contains

      pure real(dp) function total_cost(weights)
         real(dp), intent(in) :: weights(:)
         real(dp) :: own(0:2)
         integer :: i

         total_cost = sum(weights*matmul(penalty, weights)) + anchor*sum((weights - start)**2)
         do i = 1, size(targets)
            own = cost_of(targets(i), trial)
            total_cost = total_cost + own(0)
         end do
      end function total_cost
   end subroutine descend

   ! `pull` is half the gradient of all but the quotes' costs.
   pure function newton_move(targets, time_values, slopes, penalty, pull) result(move)
      type(target_range), intent(in) :: targets(:)
      real(dp), intent(in) :: time_values(node_count), penalty(:, :), pull(:)
      real(dp), intent(in), contiguous :: slopes(:, :)
      real(dp), dimension(size(pull)) :: move, gradient, row
      real(dp) :: hessian(size(pull), size(pull)), own(0:2)
      integer :: i, j

      gradient = pull
      hessian = penalty
      do j = 1, size(pull)
         hessian(j, j) = hessian(j, j) + anchor
      end do
      do i = 1, size(targets)
         own = cost_of(targets(i), time_values)
         if (own(2) <= 0) cycle
         row = 0
         do j = 0, degree
            row = row + targets(i)%splines(j)*slopes(:, targets(i)%first + j)
         end do
         gradient = gradient + own(1)*row
         do j = 1, size(pull)
            hessian(:j, j) = hessian(:j, j) + (own(2)*row(j))*row(:j)
         end do
      end do
      move = -solution_of(hessian, gradient)
   end function newton_move

   ! The cost, and half of its first two derivatives by the price. Outside the spread the miss goes
   ! on in logarithms, so that a wing that starts far too cheap still pulls.
   pure function cost_of(wanted, time_values) result(found)
      type(target_range), intent(in) :: wanted
      real(dp), intent(in) :: time_values(node_count)
      real(dp) :: found(0:2), price, half, held, miss, slope, to_the_mid, excess, damping

      found = 0
      half = (wanted%high - wanted%low)/2
      if (half < 1.0e-100_dp) return
      price = wanted%payoff + sum(wanted%splines*time_values(wanted%first:wanted%first + degree))
      held = max(min(price, wanted%high), wanted%low)
      miss = (held - wanted%low)/half - 1
      if (price < wanted%low .or. price > wanted%high) miss = miss + held*log(price/held)/half
      slope = held/price/half
      to_the_mid = merge(1, 0, wanted%low > 0)
      excess = sign(max(abs(miss) - edge, 0.0_dp), miss)
      if (wanted%low <= 0) excess = max(excess, 0.0_dp)
      damping = 1 + (to_the_mid*miss**2 + wall*excess**2)/cap
      found = [cap*log(damping), slope/damping*(to_the_mid*miss + wall*excess), &
         slope**2/damping*(to_the_mid + merge(wall, 0.0_dp, abs(excess) > 0))]
   end function cost_of
end module s30_smile_fit
