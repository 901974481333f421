! The nodes of the lattice at one time, and the values between them.
!
! The nodes are equally spaced in ln S. They hold the `excess` of the option's value over w (S - X),
! which is 0 wherever the holder exercises. Node 0 is at that end of the grid: it has the lowest
! spot for a put, and the highest for a call.
module s30_lattice_grid
   use s30_kinds, only: dp
   implicit none
   private
   public :: lay_out, interpolate, correct_kinks

   ! A time step takes the nodes in blocks of this many, which are whole vectors in any build.
   integer, parameter, public :: block = 8

   ! A grid needs so many nodes only to resolve a kink that comes just after an ex-date.
   integer, parameter, public :: most_nodes = 3600

   ! A time step reads this many nodes beyond each end.
   integer, parameter, public :: margin = 4

   type, public :: grid
      integer :: last  ! of its nodes
      real(dp) :: spacing  ! in ln S, and negative for a call
      real(dp) :: spots(0:most_nodes), excess(-margin:most_nodes + margin)
   end type grid

contains

   ! Places nodes from just under `lowest` to just over `highest`. They are `wanted_spacing` apart,
   ! unless that would take too many. They are counted from the anchor, so that they do not move
   ! with the spot, and the price is smooth in it.
   pure subroutine lay_out(side, lowest, highest, anchor, wanted_spacing, mesh)
      real(dp), intent(in) :: side, lowest, highest, anchor, wanted_spacing
      type(grid), intent(inout) :: mesh
      ! The anchor is just off a node. On one, rounding would decide which cell holds its kink.
      real(dp), parameter :: offset = 0.01_dp
      integer, parameter :: beyond = 2
      real(dp) :: low, high, spacing, ratio
      integer :: i

      low = log(lowest/anchor)
      high = log(highest/anchor)
      spacing = max(wanted_spacing, (high - low)/(most_nodes - 2*(block + beyond)))
      low = anint(low/spacing) - beyond + offset
      high = anint(high/spacing) + beyond + offset
      mesh%last = block*(nint(high - low)/block + 1) - 1
      mesh%spacing = -side*spacing

      ratio = exp(mesh%spacing)
      mesh%spots(0) = anchor*exp(spacing*merge(high, low, side > 0))
      do i = 1, block - 1
         mesh%spots(i) = mesh%spots(i - 1)*ratio
      end do
      ratio = ratio**block
      do i = block, mesh%last, block
         mesh%spots(i:i + block - 1) = mesh%spots(i - block:i - 1)*ratio
      end do
   end subroutine lay_out

   ! The excess at these spots, which must run the same way as the nodes. Under the lowest node it
   ! is a straight line to `at_zero`, and over the highest it continues straight on.
   !
   ! Between them it is a sum of the powers of S from -2 to 3, through the nearest six nodes. That
   ! is exact for a straight line, and nearly as good as a polynomial in ln S for anything else.
   pure subroutine interpolate(mesh, count, spots, at_zero, excess, first_cell)
      type(grid), intent(in) :: mesh
      integer, value :: count
      integer, value :: first_cell  ! no spot comes before it
      real(dp), intent(in) :: spots(count), at_zero
      real(dp), intent(out) :: excess(count)
      real(dp), dimension(-2:3) :: places, weights, gaps, terms
      real(dp) :: spot, ratio, pairs(3)
      integer :: way, bottom, top, cell, i

      ! Lagrange's weights, for the six nodes measured against the third. Every cell has the same.
      places = mesh%spots(0:5)/mesh%spots(2)
      do i = -2, 3
         gaps = places(i) - places
         gaps(i) = 1
         weights(i) = places(i)**2/product(gaps)
      end do

      way = merge(1, -1, mesh%spacing > 0)
      bottom = merge(0, mesh%last, way > 0)
      top = mesh%last - bottom
      cell = max(min(first_cell, mesh%last - 3), 2)
      do i = 1, count
         spot = max(spots(i), 0.0_dp)
         if (spot < mesh%spots(bottom)) then
            excess(i) = at_zero + (mesh%excess(bottom) - at_zero)*(spot/mesh%spots(bottom))
         else if (spot > mesh%spots(top)) then
            excess(i) = mesh%excess(top) + (mesh%excess(top) - mesh%excess(top - way)) &
               *((spot - mesh%spots(top))/(mesh%spots(top) - mesh%spots(top - way)))
         else
            do while (cell < mesh%last - 3 .and. way*(spot - mesh%spots(cell + 1)) > 0)
               cell = cell + 1
            end do
            ratio = spot/mesh%spots(cell)
            gaps = ratio - places
            terms = weights*mesh%excess(cell - 2:cell + 3)
            pairs = gaps(-2::2)*gaps(-1::2)
            excess(i) = ((terms(-2)*gaps(-1) + terms(-1)*gaps(-2))*(pairs(2)*pairs(3)) &
               + (terms(0)*gaps(1) + terms(1)*gaps(0))*(pairs(1)*pairs(3)) &
               + (terms(2)*gaps(3) + terms(3)*gaps(2))*(pairs(1)*pairs(2)))/ratio**2
         end if
      end do
   end subroutine interpolate

   ! The excess is a smooth function plus `factor` max(f, 0), so it has a kink at each root of f.
   !
   ! The lattice in effect sums the nodes against a smooth density. Across a kink, that sum differs
   ! from the integral by the terms of the Euler-Maclaurin formula. We add the missing mass, and its
   ! first two moments, to the four nodes around the root. Some of them may then be negative, and
   ! must stay so. Without this correction, prices err by 3e-4 of the strike.
   pure subroutine correct_kinks(f, factor, mesh)
      real(dp), intent(in) :: f(0:most_nodes), factor
      type(grid), intent(inout) :: mesh
      real(dp) :: t, slopes(3), bernoulli(2:4), mass, first_moment, second_moment, bump(3)
      integer :: i

      do i = 1, mesh%last - 2
         if ((f(i) > 0) .eqv. (f(i + 1) > 0)) cycle
         call find_root(f(i - 1:i + 2)*merge(1, -1, f(i + 1) > 0), t, slopes)
         bernoulli = [t*(t - 1) + 1/6.0_dp, t*(t - 1)*(t - 0.5_dp), (t*(t - 1))**2 - 1/30.0_dp]
         mass = bernoulli(2)*slopes(1)/2 + bernoulli(3)*slopes(2)/6 + bernoulli(4)*slopes(3)/24
         first_moment = bernoulli(3)*slopes(1)/3 + bernoulli(4)*slopes(2)/8
         ! Sharing the bump between two places adds t (1 - t) of variance, which is taken off here.
         second_moment = bernoulli(4)*slopes(1)/4 - t*(1 - t)*mass
         bump = factor*[(second_moment - first_moment)/2, mass - second_moment, &
            (second_moment + first_moment)/2]
         mesh%excess(i - 1:i + 1) = mesh%excess(i - 1:i + 1) + t*bump
         mesh%excess(i:i + 2) = mesh%excess(i:i + 2) + (1 - t)*bump
      end do
   end subroutine correct_kinks

   ! The cubic through these values rises through 0 at t cells before node 1. `slopes` are its first
   ! three derivatives there. Two Newton steps from the chord's root are enough.
   pure subroutine find_root(values, t, slopes)
      real(dp), intent(in) :: values(-1:2)
      real(dp), intent(out) :: t, slopes(3)
      real(dp) :: rise, residual
      integer :: step

      rise = values(1) - values(0)
      t = values(1)/rise
      slopes(3) = values(2) - values(-1) - 3*rise
      do step = 0, 2
         slopes(2) = values(2) - 2*values(1) + values(0) - t*slopes(3)
         slopes(1) = (values(2) - values(0))/2 - slopes(3)/6 - t*(slopes(2) + t*slopes(3)/2)
         if (step == 2) exit
         residual = values(1) - t*(slopes(1) + t*(slopes(2)/2 + t*slopes(3)/6))
         t = min(max(t + residual/max(slopes(1), rise/2), 0.0_dp), 1.0_dp)
      end do
   end subroutine find_root
end module s30_lattice_grid
