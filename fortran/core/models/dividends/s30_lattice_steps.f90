! Equal time steps back across an interval that holds no ex-date.
!
! In a step, ln S moves down a node, stays, or moves up a node, with the chances 1/6, 2/3 and 1/6.
! Those match the Normal distribution's first five moments, so the error is of fourth order in the
! spacing wherever the value is smooth. The whole grid moves with the drift, which keeps the chances
! symmetric. No node waits for another, so vectors run over the nodes of one option.
module s30_lattice_steps
   use s30_kinds, only: dp
   use s30_lattice_contract, only: contract
   use s30_lattice_grid, only: block, grid, margin, most_nodes
   implicit none
   private
   public :: step_back

   ! Where nobody exercises, this many steps are taken at once, with their combined chances.
   integer, parameter, public :: leap = 4

   type :: step
      real(dp) :: chance  ! of each move; it is under 1/6 if the grid is coarser than was wanted
      real(dp) :: weights(0:leap)  ! the discounted chance of moving so many nodes, either way
      real(dp) :: ratio(2)  ! of the gap beyond each end of the grid to the gap just inside it
      real(dp) :: asset, cash  ! by waiting for the step, the holder forgoes asset S - cash
      real(dp) :: floor  ! on the excess: 0 if the holder may exercise, and otherwise none
   end type step

contains

   ! In a `quiet` stage exercise hardly matters, and the steps are a multiple of `leap`. `spare` is
   ! work space.
   pure subroutine step_back(option, steps, duration, is_quiet, mesh, spare)
      type(contract), intent(in) :: option
      integer, value :: steps
      real(dp), value :: duration
      logical, value :: is_quiet
      type(grid), intent(inout) :: mesh
      real(dp), intent(out) :: spare(-margin:most_nodes + margin)
      type(step) :: each
      real(dp) :: length, ratio, growth, moved, asset
      integer :: joined, k, edge

      joined = merge(leap, 1, is_quiet)
      length = joined*(duration/steps)
      ratio = exp(mesh%spacing)
      each%ratio = [1/ratio, ratio]
      each%chance = option%width**2*(duration/steps)/(2*mesh%spacing**2)
      each%weights = exp(-option%rate*length)*chances(each%chance, joined)
      each%cash = option%side*option%strike*(1 - exp(-option%rate*length))
      each%floor = merge(0.0_dp, -huge(1.0_dp), option%may_exercise)
      asset = option%side*(1 - exp(-option%yield*length))
      ! The grid moves by this factor in each step, which makes the lattice's forward exact.
      growth = (1 + each%chance*(ratio - 1)**2/ratio)**joined &
         *exp((option%yield - option%rate)*length)

      moved = 1
      edge = mesh%last - 2
      do k = 1, steps/joined
         moved = moved*growth
         each%asset = asset*moved
         if (is_quiet) then
            if (mod(k, 2) == 1) call take_leap(each, mesh%last, mesh%spots, mesh%excess, spare)
            if (mod(k, 2) == 0) call take_leap(each, mesh%last, mesh%spots, spare, mesh%excess)
         else
            if (mod(k, 2) == 1) then
               call take_step(each, mesh%last, mesh%spots, mesh%excess, spare, edge)
            else
               call take_step(each, mesh%last, mesh%spots, spare, mesh%excess, edge)
            end if
         end if
      end do
      if (mod(steps/joined, 2) == 1) mesh%excess(0:mesh%last) = spare(0:mesh%last)
      mesh%spots(:mesh%last) = mesh%spots(:mesh%last)*moved
   end subroutine step_back

   ! Of ending so many nodes away, on one side, after this many steps.
   pure function chances(chance, steps)
      real(dp), intent(in) :: chance
      integer, value :: steps
      real(dp) :: chances(0:leap), both_sides(-leap - 1:leap + 1)
      integer :: k

      both_sides = 0
      both_sides(0) = 1
      do k = 1, steps
         both_sides(-leap:leap) = chance*(both_sides(:leap - 1) + both_sides(1 - leap:)) &
            + (1 - 2*chance)*both_sides(-leap:leap)
      end do
      chances = both_sides(0:leap)
   end function chances

   pure subroutine take_step(each, last, spots, later, now, edge)
      type(step), intent(in) :: each
      integer, value :: last
      real(dp), intent(in) :: spots(0:last)
      real(dp), intent(inout) :: later(-margin:last + margin), now(-margin:last + margin)
      integer, intent(inout) :: edge
      integer :: i

      call extend(each, last, 1, later)
      do i = 0, block*(last/block) + block - 1
         now(i) = best_of(each, spots(i), &
            each%weights(0)*later(i) + each%weights(1)*(later(i - 1) + later(i + 1)))
      end do
      call correct_boundary(each, last, spots, later(0:), now(0:), edge)
   end subroutine take_step

   pure subroutine take_leap(each, last, spots, later, now)
      type(step), intent(in) :: each
      integer, value :: last
      real(dp), intent(in) :: spots(0:last)
      real(dp), intent(inout) :: later(-margin:last + margin), now(-margin:last + margin)
      integer :: i

      call extend(each, last, leap, later)
      associate (w => each%weights)
         do i = 0, block*(last/block) + block - 1
            now(i) = best_of(each, spots(i), w(0)*later(i) &
               + w(1)*(later(i - 1) + later(i + 1)) + w(2)*(later(i - 2) + later(i + 2)) &
               + w(3)*(later(i - 3) + later(i + 3)) + w(4)*(later(i - 4) + later(i + 4)))
         end do
      end associate
   end subroutine take_leap

   ! Adds so many nodes beyond each end of the grid, where the value is a straight line in S.
   pure subroutine extend(each, last, nodes, excess)
      type(step), intent(in) :: each
      integer, value :: last, nodes
      real(dp), intent(inout) :: excess(-margin:last + margin)
      integer :: i

      do i = 1, nodes
         excess(-i) = excess(1 - i) + each%ratio(1)*(excess(1 - i) - excess(2 - i))
         excess(last + i) = excess(last + i - 1) &
            + each%ratio(2)*(excess(last + i - 1) - excess(last + i - 2))
      end do
   end subroutine extend

   ! The better of holding and exercising, given the discounted mean of the later excess. A negative
   ! mean is not raised to 0: it comes from a correction at a kink, which must be kept.
   pure real(dp) function best_of(each, spot, mean)
      type(step), intent(in) :: each
      real(dp), value :: spot, mean

      best_of = max(mean + (each%cash - each%asset*spot), min(mean, each%floor))
   end function best_of

   ! Corrects the two nodes next to the exercise boundary. Without this, prices err by 2.5e-5.
   !
   ! By smooth pasting, a node d < 1 cells outside the boundary has the excess c d**2, where c is
   ! what the holder forgoes in a step, over twice the chance of a move. Its exercised neighbour
   ! holds 0, but the step needs the same parabola continued there, which is c (1 - d)**2. With
   ! that, the step is a quadratic equation for d. Solving it again allows for a moving boundary.
   !
   ! `edge` is the last exercised node. The excess is convex, so a walk downhill from its place in
   ! the step before finds it. Of two boundaries, the far one earns little, and is not corrected.
   pure subroutine correct_boundary(each, last, spots, later, now, edge)
      type(step), intent(in) :: each
      integer, value :: last
      real(dp), intent(in) :: spots(0:last), later(0:last)
      real(dp), intent(inout) :: now(0:last)
      integer, intent(inout) :: edge
      real(dp) :: c, per_c, held, d, lag
      integer :: i

      if (each%chance < 0.01_dp) return  ! with almost no variance, the excess has a kink instead
      do while (edge > 1 .and. later(edge) > max(later(edge - 1), 0.0_dp))
         edge = edge - 1
      end do
      do while (edge < last - 2 .and. later(edge + 1) <= max(later(edge), 0.0_dp))
         edge = edge + 1
      end do
      if (later(edge) > 0) return

      associate (p => each%chance)
         do i = edge, edge + 1
            c = (each%asset*(spots(i) + spots(i - 1))/2 - each%cash)*(0.5_dp/p)
            held = each%weights(0)*later(i) + each%weights(1)*(later(i - 1) + later(i + 1)) &
               + (each%cash - each%asset*spots(i))
            if (held >= c .or. held + p*c <= 0) cycle  ! the node is not within a cell of it
            per_c = 1/max(c, tiny(c))
            held = held*per_c + p
            d = (sqrt(p*p + (1 - p)*held) - p)*(1/(1 - p))
            lag = 2*p*(1 - d)
            held = max(held - lag*(min(max(later(i), 0.0_dp), 1.0e6_dp*c)*per_c), 0.0_dp)
            d = (sqrt(p*p + (1 - lag - p)*held) - p)*(1/(1 - lag - p))
            now(i) = c*d*d
         end do
      end associate
   end subroutine correct_boundary
end module s30_lattice_steps
