! One expiry's prices as a spline in x = K/F. They are undiscounted, and in units of the forward.
!
! The call is the B-spline whose coefficients are the payoff at the `nodes` plus a time value. Each
! node is the mean of `degree` knots in a row. Such a spline is exact for a line, is convex if its
! coefficients are, and rises if they do.
!
! Time values grow by implicit steps of Dupire's equation. Each solves an M-matrix, so it keeps the
! coefficients convex and only raises them, whatever the local variance is. So no smile has a
! butterfly or a calendar arbitrage, even if its fit has not converged.
!
! Source: Andreasen and Huge, "Volatility interpolation" (2011), who take one step an expiry.
module s30_smile_grid
   use s30_kinds, only: dp
   implicit none
   private
   public :: grid_for, find_splines, coefficients_at, read_price, diffuse

   integer, parameter, public :: degree = 5
   integer, parameter :: cells_a_side = 90
   integer, parameter, public :: node_count = 2*cells_a_side + degree

   type, public :: grid
      real(dp) :: knots(node_count + degree + 1), nodes(node_count), gaps(node_count - 1)
      real(dp) :: kinks(2:node_count - 1)  ! the payoff's change of slope at each node
   end type grid

contains

   ! The knots are even in ln x out to about scales(1), and then widen in proportion until
   ! scales(2).
   pure type(grid) function grid_for(scales) result(mesh)
      real(dp), intent(in) :: scales(2)
      real(dp) :: cell, slopes(node_count - 1)
      integer :: i

      cell = asinh(scales(2)/scales(1))/cells_a_side
      do i = 1, size(mesh%knots)
         mesh%knots(i) = exp(scales(1) &
            *sinh(cell*max(min(i - cells_a_side - degree - 1, cells_a_side), -cells_a_side)))
      end do
      mesh%nodes = [(sum(mesh%knots(i + 1:i + degree))/degree, i=1, node_count)]
      mesh%gaps = mesh%nodes(2:) - mesh%nodes(:node_count - 1)
      slopes = max(min((mesh%nodes(2:) - 1)/mesh%gaps, 1.0_dp), 0.0_dp)
      mesh%kinks = slopes(2:) - slopes(:node_count - 2)
   end function grid_for

   ! The splines that are not 0 at x are those of the nodes from `first` on. Column d of `splines`
   ! holds those of degree d, by de Boor's recurrence.
   pure subroutine find_splines(mesh, x, first, splines)
      type(grid), intent(in) :: mesh
      real(dp), intent(in) :: x
      integer, intent(out) :: first
      real(dp), intent(out) :: splines(0:degree, 0:degree)
      real(dp) :: moved
      integer :: below, above, d, i

      below = degree + 1
      above = node_count + 1
      do while (above > below + 1)
         i = (below + above)/2
         if (mesh%knots(i) <= x) below = i
         if (mesh%knots(i) > x) above = i
      end do
      first = below - degree
      splines = 0
      splines(0, 0) = 1
      do d = 1, degree
         do i = 0, d - 1
            associate (left => mesh%knots(above - d + i), right => mesh%knots(above + i))
               moved = splines(i, d - 1)*(x - left)/(right - left)
            end associate
            splines(i, d) = splines(i, d) + splines(i, d - 1) - moved
            splines(i + 1, d) = moved
         end do
      end do
   end subroutine find_splines

   ! Of the option that is out of the money at x, from the node `first` on.
   pure function coefficients_at(mesh, time_values, x, first) result(found)
      type(grid), intent(in) :: mesh
      real(dp), intent(in) :: time_values(node_count), x
      integer, intent(in) :: first
      real(dp) :: found(0:degree)

      found = time_values(first:first + degree) &
         + max(merge(1, -1, x < 1)*(mesh%nodes(first:first + degree) - 1), 0.0_dp)
   end function coefficients_at

   ! The price out of the money, and its first two derivatives by x.
   pure function read_price(mesh, time_values, x) result(found)
      type(grid), intent(in) :: mesh
      real(dp), intent(in) :: time_values(node_count), x
      real(dp) :: found(0:2), splines(0:degree, 0:degree), terms(0:degree)
      integer :: first, d

      call find_splines(mesh, x, first, splines)
      terms = coefficients_at(mesh, time_values, x, first)
      associate (above => first + degree + 1)
         do d = degree, degree - 2, -1
            found(degree - d) = sum(splines(:d, d)*terms(:d))
            terms(:d - 1) = d*(terms(1:d) - terms(:d - 1)) &
               /(mesh%knots(above:above + d - 1) - mesh%knots(above - d:above - 1))
         end do
      end associate
   end function read_price

   ! Adds the local `variances` in so many steps. The two outer time values stay 0. If the log of
   ! the local deviation is a sum of `shapes`, `slopes` are the derivatives by their weights.
   pure subroutine diffuse(mesh, variances, steps, time_values, shapes, slopes)
      type(grid), intent(in) :: mesh
      real(dp), intent(in) :: variances(node_count)
      integer, intent(in) :: steps
      real(dp), intent(inout) :: time_values(node_count)
      real(dp), intent(in), contiguous, optional :: shapes(:, :)
      real(dp), intent(out), contiguous, optional :: slopes(:, :)
      real(dp), dimension(node_count) :: own, left, right, source, before
      real(dp) :: mass, pivot
      integer :: step, i

      right(1) = 0
      do i = 2, node_count - 1
         mass = steps*(mesh%gaps(i - 1) + mesh%gaps(i))/(variances(i)*mesh%nodes(i)**2)
         pivot = 1/(mass + (1 - right(i - 1))/mesh%gaps(i - 1) + 1/mesh%gaps(i))
         own(i) = pivot*mass
         left(i) = pivot/mesh%gaps(i - 1)
         right(i) = pivot/mesh%gaps(i)
         source(i) = pivot*mesh%kinks(i)
      end do

      if (present(slopes)) slopes = 0
      do step = 1, steps
         before = time_values
         do i = 2, node_count - 1
            time_values(i) = (own(i)*time_values(i) + source(i)) + left(i)*time_values(i - 1)
         end do
         do i = node_count - 1, 2, -1
            time_values(i) = time_values(i) + right(i)*time_values(i + 1)
         end do
         if (.not. present(slopes)) cycle
         do i = 2, node_count - 1
            slopes(:, i) = own(i)*(slopes(:, i) + 2*(time_values(i) - before(i))*shapes(:, i)) &
               + left(i)*slopes(:, i - 1)
         end do
         do i = node_count - 1, 2, -1
            slopes(:, i) = slopes(:, i) + right(i)*slopes(:, i + 1)
         end do
      end do
   end subroutine diffuse
end module s30_smile_grid
