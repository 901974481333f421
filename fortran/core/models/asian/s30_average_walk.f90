! The law of an arithmetic average of lognormal fixings, and from it an option's value.
!
! The expiry is 1, and A is the average over its own forward. We walk from the last fixing to the
! first. `atoms` and `mass` hold the law of ln B, where B is the sum of the fixings from this date
! on, over its forward on this date. A step blurs that law with the Normal move since the date
! before, samples it on a grid, and mixes in that date's fixing. The step from today to the first
! fixing is Black's formula. The carry only weights the fixings, so it never moves a grid.
!
! The constants are tuned, and guarded by the suites of tests/models/test_traded.py.
module s30_average_walk
   use s30_doubles, only: density, exp_of, log_of, normal_cdf
   use s30_kinds, only: dp
   use s30_panels, only: nodes_of, panels_for, weights_of
   implicit none
   private
   public :: cap_average

   real(dp), parameter :: reach = 6.5_dp  ! deviations, at which a Normal is cut off
   real(dp), parameter :: spacing = 0.95_dp  ! of the grid, in deviations
   real(dp), parameter :: widest = 0.7_dp  ! of those deviations: ln(1 + exp(x)) is singular at i pi
   real(dp), parameter :: negligible = 1.0e-13_dp  ! the mass of a node that is dropped from an end

   ! Fixings that are nearer than this count as one, which moves a price by under 1e-8.
   real(dp), parameter :: least_gap = 2.0e-8_dp

   ! Under this total volatility, the average is lognormal to within 1e-10.
   real(dp), parameter :: least_width = 1.0e-5_dp

   ! These bound a row's work, to about half a second and 20 MB. The first counts pairs of an atom
   ! and a node.
   real(dp), parameter :: most_pairs = 5.0e8_dp, most_nodes = 4.0e5_dp

   integer, parameter :: block = 4  ! of nodes that take their shares of an atom together

contains

   ! Gives E min(A, k), and its first two derivatives by the average's forward. The times must rise.
   ! `forwards` are those of the fixings, in any unit.
   ! If that would take too long it sets `gave_up`, and the results mean nothing.
   pure subroutine cap_average(k, times, forwards, width, capped, gave_up)
      real(dp), intent(in) :: k, times(:), forwards(:), width
      real(dp), intent(out) :: capped(3)
      logical, intent(inout) :: gave_up
      real(dp), allocatable :: dates(:), to_come(:), own(:), atoms(:), mass(:)
      real(dp) :: first_width, pairs
      integer :: last, i

      call merge_dates(times, forwards, dates, own, to_come, last)
      allocate (atoms(1), source=0.0_dp)
      allocate (mass(1), source=1.0_dp)
      first_width = width*sqrt(dates(1))
      pairs = 0
      do i = merge(last, 1, width > least_width), 2, -1
         associate (step => width*sqrt(dates(i) - dates(i - 1)), &
            kept => own(i - 1)/to_come(i - 1), later => to_come(i)/to_come(i - 1))
            if (i == 2 .and. 17*dates(1) <= dates(2)) then
               first_width = max(first_width, 1.0e-6_dp*step)
               call blur_around_kink(step, (k*exp_of(3.5_dp*first_width*[-2, -1, 0, 1, 2]) - kept) &
                  /later, atoms, mass, pairs)
            else
               ! The grid resolves both this step and all the blurring that is still to come.
               call blur_onto_grid(step, spacing/sqrt(dates(i)/(dates(i - 1)*step**2) &
                  + 1/widest**2), atoms, mass, pairs)
            end if
            if (pairs > most_pairs) exit
            call mix_in(kept, later, atoms, mass)
         end associate
      end do

      capped = 0
      gave_up = gave_up .or. pairs > most_pairs
      if (gave_up) return

      if (width <= least_width) then
         first_width = width*sqrt(dates(1) &
            + sum((dates(2:last) - dates(:last - 1))*(to_come(2:last)/to_come(1))**2))
      end if
      first_width = max(first_width, 1.0e-30_dp)
      associate (d => (log_of(k) - atoms)/first_width + first_width/2)
         capped(2) = sum(mass*exp_of(atoms)*normal_cdf(d - first_width))
         capped(1) = capped(2) + k*sum(mass*normal_cdf(-d))
         capped(3) = -k*sum(mass*density(d))/first_width
      end associate
   end subroutine cap_average

   ! The `last` distinct dates, the forward of each one's fixings, and that of all from it on.
   pure subroutine merge_dates(times, forwards, dates, own, to_come, last)
      real(dp), intent(in) :: times(:), forwards(:)
      real(dp), allocatable, intent(out) :: dates(:), own(:), to_come(:)
      integer, intent(out) :: last
      integer :: i

      dates = times
      own = forwards
      last = 1
      do i = 2, size(times)
         if (times(i) - dates(last) < least_gap) then
            own(last) = own(last) + own(i)
         else
            last = last + 1
            dates(last) = times(i)
            own(last) = own(i)
         end if
      end do
      to_come = own(:last)
      do i = last - 1, 1, -1
         to_come(i) = own(i) + to_come(i + 1)
      end do
   end subroutine merge_dates

   ! The new atoms are the multiples of `gap`. Each old one takes only two exponentials, because
   ! phi(z + j r) = phi(z) exp(-z r)**j exp(-(j r)**2/2), and every atom shares the last factor.
   pure subroutine blur_onto_grid(step, gap, atoms, mass, pairs)
      real(dp), intent(in) :: step, gap
      real(dp), allocatable, intent(inout) :: atoms(:), mass(:)
      real(dp), intent(inout) :: pairs
      real(dp), allocatable :: z(:), growth(:), shared(:, :), blurred(:, :)
      integer, allocatable :: firsts(:)
      real(dp) :: r, lowest, nodes, shares(block), leap
      integer :: spanned, i, j

      r = gap/step
      nodes = (atoms(size(atoms)) - atoms(1) + 2*reach*step)/gap
      pairs = pairs + merge(size(atoms)*2*reach/r, 2*most_pairs, nodes < most_nodes)
      if (pairs > most_pairs) return

      ! Each atom starts at the block of nodes that holds its lower reach, counted from the lowest.
      lowest = gap*ceiling((atoms(1) - step**2/2 - reach*step)/gap)
      z = (atoms - step**2/2 - lowest)/gap
      firsts = int(max(z - reach/r + 1, 0.0_dp)/block)
      z = (block*firsts - z)*r
      mass = mass*density(z)
      growth = exp_of(-z*r)
      spanned = int((2*reach/r + 2*block - 1)/block)
      shared = reshape(density([(j*r, j=0, block*spanned - 1)]), [block, spanned])

      allocate (blurred(block, maxval(firsts) + spanned), source=0.0_dp)
      do i = 1, size(atoms)
         shares = mass(i)*[1.0_dp, growth(i), growth(i)**2, growth(i)**3]
         leap = growth(i)**block
         do j = 1, spanned
            blurred(:, firsts(i) + j) = blurred(:, firsts(i) + j) + shares*shared(:, j)
            shares = shares*leap
         end do
      end do
      mass = reshape(blurred, [size(blurred)])
      atoms = lowest + gap*[(j, j=0, size(mass) - 1)]
   end subroutine blur_onto_grid

   ! If the first fixing is very near, the payoff is still almost a kink, which no even grid would
   ! resolve. So panels end at these values of B, which lie around it.
   pure subroutine blur_around_kink(step, around, atoms, mass, pairs)
      real(dp), intent(in) :: step, around(:)
      real(dp), allocatable, intent(inout) :: atoms(:), mass(:)
      real(dp), intent(inout) :: pairs
      real(dp), allocatable :: nodes(:), weights(:)
      real(dp) :: edges(0:size(around) + 1), panel
      integer :: panels, near, beyond, i

      atoms = atoms - step**2/2
      edges(0) = atoms(1) - reach*step
      edges(size(around) + 1) = atoms(size(atoms)) + reach*step
      edges(1:size(around)) = log_of(min(max(around, 1.0e-300_dp), 1.0e300_dp))
      edges = min(max(edges, edges(0)), edges(size(around) + 1))
      panel = min(5*step, 2.5_dp)
      if (16*(maxval(edges) - edges(0)) > most_nodes*panel) pairs = 2*most_pairs
      if (pairs > most_pairs) return

      allocate (nodes(0), weights(0))
      do i = 0, size(around)
         panels = panels_for(edges(i), edges(i + 1), panel)
         nodes = [nodes, nodes_of(edges(i), edges(i + 1), panels)]
         weights = [weights, weights_of(edges(i), edges(i + 1), panels)]
      end do

      near = 1
      beyond = 1
      do i = 1, size(nodes)
         do while (near < size(atoms) .and. atoms(near) < nodes(i) - reach*step)
            near = near + 1
         end do
         do while (beyond < size(atoms) .and. atoms(beyond) < nodes(i) + reach*step)
            beyond = beyond + 1
         end do
         weights(i) = &
            weights(i)*sum(mass(near:beyond)*density((nodes(i) - atoms(near:beyond))/step))
      end do
      atoms = nodes
      mass = weights
   end subroutine blur_around_kink

   ! The new fixing is the share `kept` of the sum's forward, and those after it the share `later`.
   pure subroutine mix_in(kept, later, atoms, mass)
      real(dp), intent(in) :: kept, later
      real(dp), allocatable, intent(inout) :: atoms(:), mass(:)
      real(dp) :: total
      integer :: first, last

      total = sum(mass)
      first = 1
      do while (mass(first) < negligible*total)
         first = first + 1
      end do
      last = size(mass)
      do while (mass(last) < negligible*total)
         last = last - 1
      end do
      atoms = log_of(kept + later*exp_of(atoms(first:last)))
      mass = mass(first:last)*(1/total)
   end subroutine mix_in
end module s30_average_walk
