! A grid of spots for one interval between ex-dates, and the steps on it.
!
! The grid is geometric, and moves with the forward: a node holds Z = S exp(-b t). Its values U are
! discounted to today. In those terms the Black-Scholes equation has no drift and no rate,
!
!    -dU/dt = sigma**2 Z**2 (d2U/dZ2)/2,    and    U >= w (Z exp(-q t) - X exp(-r t)).
!
! Node 0 is at the end where the holder exercises: the lowest for a put, and the highest for a call.
!
! With each node rho times the one before, an implicit step has constant coefficients, and factors
! exactly into two exponential smoothers, with the weights a and a rho. So no step divides, or keeps
! a factorisation. The second smoother starts from node 0 and projects as it goes, which solves the
! problem of exercise exactly. That is Brennan and Schwartz's method.
module s30_dividend_grid
   use s30_elementary, only: exponential, exponential_minus_one, log_of_ratio
   use s30_lanes, only: any_positive, choose, lanes, wp
   implicit none
   private
   public :: grid_between, carry_over, offer_exercise, take_step

   type, public :: grid
      integer :: last  ! of its nodes
      real(wp), dimension(lanes) :: first, spacing  ! node 0, and ln(rho)
      real(wp), dimension(lanes) :: ratio, growth  ! rho, and rho - 1
   end type grid

   ! What exercise is worth at some time: asset Z - cash.
   type, public :: payoff
      real(wp), dimension(lanes) :: asset, cash
   end type payoff

contains

   pure type(grid) function grid_between(side, lowest, highest, last) result(it)
      real(wp), dimension(lanes), intent(in) :: side, lowest, highest
      integer, value :: last

      it%last = last
      it%first = choose(side > 0, highest, lowest)
      it%spacing = -side*log_of_ratio(highest, lowest)/last
      it%growth = exponential_minus_one(it%spacing)
      it%ratio = 1 + it%growth
   end function grid_between

   ! The values on the new grid just before a drop, from those on the old one just after it. They
   ! are cubic in Z between nodes, and under the lowest they run straight to `emptied`, at Z = 0.
   pure subroutine carry_over(old, after, drop, emptied, new, before)
      type(grid), intent(in) :: old, new
      real(wp), intent(in) :: after(lanes, 0:old%last), drop(lanes), emptied(lanes)
      real(wp), intent(out) :: before(lanes, 0:new%last)
      real(wp), dimension(lanes) :: z, lowest, at_lowest, slope, place, per_spacing, per_growth, u
      real(wp), dimension(lanes) :: behind, ahead, cubic
      real(wp) :: scales(lanes, -1:2), near(lanes, -1:2)
      integer :: cell(lanes), i, lane

      lowest = old%first*exponential(min(old%spacing*old%last, 0.0_wp))
      at_lowest = choose(old%spacing > 0, after(:, 0), after(:, old%last))
      slope = (at_lowest - emptied)/lowest
      per_spacing = 1/old%spacing
      per_growth = 1/old%growth
      ! In a cell's own units its four nodes lie at `behind`, 0, 1 and `ahead`.
      behind = -1/old%ratio
      ahead = 1 + old%ratio
      scales(:, -1) = 1/(behind*(behind - 1)*(behind - ahead))
      scales(:, 1) = 1/((1 - behind)*(1 - ahead))
      scales(:, 2) = 1/((ahead - behind)*ahead*(ahead - 1))

      ! The places come first, in a loop of their own, which lets the processor overlap the nodes.
      z = new%first
      do i = 0, new%last
         before(:, i) = log_of_ratio(max(z - drop, lowest), old%first)*per_spacing
         z = z + z*new%growth
      end do
      z = new%first
      do i = 0, new%last
         place = min(max(before(:, i), -1.0_wp), old%last + 1.0_wp)
         cell = min(max(int(place), 1), old%last - 2)
         u = exponential_minus_one((place - cell)*old%spacing)*per_growth
         do lane = 1, lanes
            near(lane, :) = after(lane, cell(lane) - 1:cell(lane) + 2)
         end do
         cubic = near(:, 0) + u*((near(:, -1) - near(:, 0))*scales(:, -1)*(u - 1)*(u - ahead) &
            + (u - behind)*((near(:, 1) - near(:, 0))*scales(:, 1)*(u - ahead) &
            + (near(:, 2) - near(:, 0))*scales(:, 2)*(u - 1)))
         before(:, i) = choose(z - drop < lowest, emptied + slope*max(z - drop, 0.0_wp), cubic)
         z = z + z*new%growth
      end do
   end subroutine carry_over

   ! The greater of holding and exercising. Where they cross, the node takes the mean over its cell,
   ! so that the error does not depend on where the kink falls, and can be extrapolated away.
   pure subroutine offer_exercise(it, exercise, held, values)
      type(grid), intent(in) :: it
      type(payoff), intent(in) :: exercise
      real(wp), intent(in) :: held(lanes, 0:it%last)
      real(wp), intent(out) :: values(lanes, 0:it%last)
      real(wp), dimension(lanes) :: z, gain, range, part
      integer :: i

      z = it%first
      do i = 0, it%last
         gain = exercise%asset*z - exercise%cash - held(:, i)
         range = abs(exercise%asset*z*it%spacing &
            - 0.5_wp*(held(:, min(i + 1, it%last)) - held(:, max(i - 1, 0))))
         part = min(max(gain + 0.5_wp*range, 0.0_wp), range)
         values(:, i) = held(:, i) + max(gain - 0.5_wp*range, 0.0_wp) &
            + 0.5_wp*part*(part/max(range, tiny(range)))
         z = z + z*it%growth
      end do
   end subroutine offer_exercise

   ! One implicit step across this variance, from now + lean (now - before). It replaces `before`.
   ! A lane with no variance, no lean and no reason to exercise is copied exactly.
   !
   ! In a lane that is `two_sided`, the holder may also wait near node 0. Each projection is exact
   ! only on the side at which it ends, and too low on the other, so both are made.
   pure subroutine take_step(it, variance, lean, exercise, two_sided, now, before, spare)
      type(grid), intent(in) :: it
      real(wp), dimension(lanes), intent(in) :: variance, lean, two_sided
      type(payoff), intent(in) :: exercise
      real(wp), intent(in) :: now(lanes, 0:it%last)
      real(wp), intent(inout) :: before(lanes, 0:it%last), spare(lanes, 0:it%last)
      ! Derived: with more, a weight could round to 1. By then the step has spread over any grid.
      real(wp), parameter :: stiffest = 1.0e9_wp
      real(wp), dimension(lanes) :: stiffness, total, a, asset
      integer :: i

      stiffness = min(variance*it%ratio/(it%growth**2*(1 + it%ratio)), stiffest)
      total = stiffness*(1 + it%ratio)
      a = 2*stiffness/(1 + total + sqrt(1 + 2*total + (stiffness*it%growth)**2))
      asset = exercise%asset*it%first
      if (any_positive(two_sided)) then
         spare = before
         call smooth(it%last, 0, -1, a*it%ratio, a, lean, now, spare)
         call project(it%last, 0, -1, a, a*it%ratio, payoff(asset*exponential(it%spacing*it%last), &
            exercise%cash), -it%growth/it%ratio, spare)
      end if
      call smooth(0, it%last, 1, a, a*it%ratio, lean, now, before)
      call project(0, it%last, 1, a*it%ratio, a, payoff(asset, exercise%cash), it%growth, before)
      if (.not. any_positive(two_sided)) return
      do i = 0, it%last
         before(:, i) = choose(two_sided > 0, max(before(:, i), spare(:, i)), before(:, i))
      end do
   end subroutine take_step

   ! The first smoother, from the far end to the near one. Each node waits for the one before, so
   ! both smoothers stride over two at a time, which halves the wait. The cells are an even number.
   pure subroutine smooth(near, far, way, weight, other_weight, lean, now, values)
      integer, value :: near, far, way
      real(wp), dimension(lanes), intent(in) :: weight, other_weight, lean
      real(wp), intent(in) :: now(lanes, 0:max(near, far))
      real(wp), intent(inout) :: values(lanes, 0:max(near, far))
      real(wp), dimension(lanes) :: smoothed, first, second
      integer :: i

      smoothed = run_in(leant(now(:, far), values(:, far), lean), &
         leant(now(:, far - way), values(:, far - way), lean), other_weight)
      values(:, far) = smoothed
      do i = far - way, near, -2*way
         first = (1 - weight)*leant(now(:, i), values(:, i), lean)
         second = (1 - weight)*leant(now(:, i - way), values(:, i - way), lean)
         values(:, i) = weight*smoothed + first
         smoothed = weight**2*smoothed + (weight*first + second)
         values(:, i - way) = smoothed
      end do
   end subroutine smooth

   elemental real(wp) function leant(now, before, lean)
      real(wp), intent(in) :: now, before, lean

      leant = now + lean*(now - before)
   end function leant

   ! The second, and back again. The payoff's asset is that at the near end.
   pure subroutine project(near, far, way, weight, other_weight, exercise, growth, values)
      integer, value :: near, far, way
      real(wp), dimension(lanes), intent(in) :: weight, other_weight, growth
      type(payoff), intent(in) :: exercise
      real(wp), intent(inout) :: values(lanes, 0:max(near, far))
      real(wp), dimension(lanes) :: asset, smoothed, first, second, first_payoff
      integer :: i

      asset = exercise%asset
      smoothed = max(run_in(values(:, near), values(:, near + way), other_weight), &
         asset - exercise%cash)
      values(:, near) = smoothed
      do i = near + way, far, 2*way
         first = (1 - weight)*values(:, i)
         second = (1 - weight)*values(:, i + way)
         first_payoff = asset + asset*growth - exercise%cash
         asset = asset + asset*(growth*(2 + growth))
         values(:, i) = max(weight*smoothed + first, first_payoff)
         smoothed = max(weight**2*smoothed + (weight*first + second), &
            max(weight*first_payoff + second, asset - exercise%cash))
         values(:, i + way) = smoothed
      end do
   end subroutine project

   ! Where a smoother stands at an end node, if beyond it the values are a straight line in Z.
   elemental real(wp) function run_in(at_end, next, other_weight)
      real(wp), intent(in) :: at_end, next, other_weight

      run_in = at_end + (at_end - next)*other_weight/(1 - other_weight)
   end function run_in
end module s30_dividend_grid
