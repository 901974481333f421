! Steps a survivor's value back through equally spaced dates, on Gauss-Legendre panels that end on
! the barriers. The value jumps there, which would spoil a rule that did not.
!
! A step is a convolution with the Normal density. The panels are equal, so it is a few blocks that
! every panel shares. Its eigenvalues lie from 0 to about 1. There the power x**n is a sum of
! Chebyshev polynomials whose weights fall as exp(-j**2/n), so n steps cost about 5 sqrt(n).
!
! The constants are tuned, and guarded by the suites of tests/models/test_traded.py.
module s30_corridor_steps
   use s30_corridor, only: law
   use s30_doubles, only: density, exp_of
   use s30_kinds, only: dp
   use s30_panels, only: nodes_of, panel_nodes, weights_of
   implicit none
   private
   public :: step_back, steps_cost

   ! In deviations of one step: the widest panel, and how far a step is followed.
   real(dp), parameter, public :: widest_panel = 7.5_dp, reach = 6.8_dp

contains

   ! Takes `count` steps. Each also adds `constant` to every value.
   pure subroutine step_back(step, panel_width, constant, count, panels, values)
      type(law), intent(in) :: step
      real(dp), intent(in) :: panel_width, constant
      integer, value :: count, panels
      real(dp), intent(inout) :: values(panel_nodes, panels)
      real(dp), allocatable :: all_blocks(:, :, :), before(:, :), now(:, :), next(:, :)
      real(dp) :: weight, all_weights
      integer :: reached(2), stage, j

      if (count == 0) return
      reached = offsets_reached(step, panel_width, panels)
      allocate (all_blocks(panel_nodes, panel_nodes, reached(1):reached(2)))
      do j = reached(1), reached(2)
         all_blocks(:, :, j) = block_at(step, panel_width, j)
      end do
      allocate (before, now, next, mold=values)

      do while (count > 0)
         stage = longest_stage(step, count)
         before = values
         call take_step(reached, all_blocks, constant, panels, before, next)
         now = 2*next - before
         weight = 2*stage/(stage + 1.0_dp)
         values = before + weight*now
         all_weights = 1 + weight
         do j = 2, degree_for(step, stage)
            call take_step(reached, all_blocks, constant, panels, now, next)
            next = 4*next - 2*now - before
            before = now
            now = next
            weight = weight*(stage - j + 1)/(stage + j)
            values = values + weight*now
            all_weights = all_weights + weight
         end do
         values = values/all_weights
         count = count - stage
      end do
   end subroutine step_back

   ! About how many products of a block and a panel those steps take.
   pure real(dp) function steps_cost(step, count, panels)
      type(law), intent(in) :: step
      integer, value :: count, panels
      integer :: stage

      stage = longest_stage(step, max(count, 1))
      steps_cost = 3.0_dp*panels*degree_for(step, stage)*count/stage
   end function steps_cost

   ! Drift and discounting take the eigenvalues away from [0, 1], and make the polynomials grow and
   ! cancel. This measures both, in deviations a step.
   pure real(dp) function lean(step)
      type(law), intent(in) :: step

      lean = sqrt((abs(step%mean)/step%width + step%width)**2 + 2*abs(step%discounting))
   end function lean

   ! A stage may lean by 4 deviations in all.
   pure integer function longest_stage(step, count)
      type(law), intent(in) :: step
      integer, value :: count

      longest_stage = max(int(min(16/lean(step)**2, real(count, dp))), 1)
   end function longest_stage

   ! Beyond this degree, the terms are under exp(-24).
   pure integer function degree_for(step, stage)
      type(law), intent(in) :: step
      integer, value :: stage
      real(dp) :: drift

      drift = lean(step)*sqrt(stage/2.0_dp)
      degree_for = &
         int(min(sqrt(real(stage, dp))*(drift + sqrt(drift**2 + 24)) + 1, real(stage, dp)))
   end function degree_for

   ! The first and the last panel that a step can reach, counted from its own. The asset's share of
   ! a payoff comes from one variance higher than the cash's.
   pure function offsets_reached(step, panel_width, panels) result(reached)
      type(law), intent(in) :: step
      real(dp), intent(in) :: panel_width
      integer, value :: panels
      integer :: reached(2)
      real(dp) :: ends(2)

      ends = (step%mean + [-reach, reach + step%width]*step%width)/panel_width
      ends = min(max(ends, -real(panels, dp)), real(panels, dp))
      reached = [max(floor(ends(1)), 1 - panels), min(ceiling(ends(2)), panels - 1)]
   end function offsets_reached

   ! What each node of a panel takes from each node of the panel that lies `offset` above it.
   pure function block_at(step, panel_width, offset) result(shares)
      type(law), intent(in) :: step
      real(dp), intent(in) :: panel_width
      integer, value :: offset
      real(dp) :: shares(panel_nodes, panel_nodes), nodes(panel_nodes), weights(panel_nodes)
      integer :: j

      nodes = nodes_of(0.0_dp, panel_width, 1)
      weights = weights_of(0.0_dp, panel_width, 1)*(exp_of(-step%discounting)/step%width)
      do j = 1, panel_nodes
         shares(:, j) = weights(j) &
            *density((nodes(j) - nodes + (offset*panel_width - step%mean))/step%width)
      end do
   end function block_at

   pure subroutine take_step(reached, all_blocks, constant, panels, later, earlier)
      integer, intent(in) :: reached(2)
      real(dp), intent(in) :: all_blocks(panel_nodes, panel_nodes, reached(1):reached(2))
      real(dp), intent(in) :: constant
      integer, value :: panels
      real(dp), intent(in) :: later(panel_nodes, panels)
      real(dp), intent(out) :: earlier(panel_nodes, panels)
      real(dp) :: total(panel_nodes)
      integer :: panel, offset, j

      do panel = 1, panels
         total = constant
         do offset = max(reached(1), 1 - panel), min(reached(2), panels - panel)
            do j = 1, panel_nodes, 2  ! in pairs, so that fewer additions wait on each other
               total = total + (all_blocks(:, j, offset)*later(j, panel + offset) &
                  + all_blocks(:, j + 1, offset)*later(j + 1, panel + offset))
            end do
         end do
         earlier(:, panel) = total
      end do
   end subroutine take_step
end module s30_corridor_steps
