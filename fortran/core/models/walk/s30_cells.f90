! A function of y = ln S, as a polynomial on each of a few cells. It is held by its values at each
! cell's Gauss-Lobatto nodes, and may jump between cells. Cell c runs from edges(c - 1) to edges(c).
module s30_cells
   use s30_gauss_rules, only: gauss_points_10, gauss_weights_10
   use s30_kinds, only: dp
   use s30_walk_rules, only: lagrange_scales, nodes, weights
   implicit none
   private
   public :: places_of, value_at, values_in, points_between, add_stretch, second_derivatives

   integer, parameter, public :: degree = size(nodes) - 1, points = size(gauss_points_10)

   ! These are for the cell from -1 to 1. slopes(i, j) is the derivative at node i of the polynomial
   ! that is 1 at node j, and 0 at the rest. stiffness(i, j) is the integral of two such
   ! derivatives.
   integer, parameter :: count = size(nodes)
   real(dp), parameter :: gaps(count, count) = spread(nodes, 2, count) - spread(nodes, 1, count)
   real(dp), parameter :: identity(count, count) = merge(1, 0, gaps == 0)
   real(dp), parameter :: off_diagonal(count, count) = (1 - identity)/(gaps + identity) &
      *spread(lagrange_scales, 1, count)/spread(lagrange_scales, 2, count)
   real(dp), parameter, public :: slopes(0:degree, 0:degree) = &
      off_diagonal - identity*spread(sum(off_diagonal, 2), 2, count)
   real(dp), parameter, public :: stiffness(0:degree, 0:degree) = &
      matmul(transpose(slopes), spread(weights, 2, count)*slopes)

contains

   ! The y of every node. The outer two of a cell are exactly its edges.
   pure function places_of(edges) result(places)
      real(dp), intent(in) :: edges(0:)
      real(dp) :: places(0:degree, ubound(edges, 1))
      integer :: c

      do c = 1, ubound(edges, 1)
         places(:, c) = edges(c - 1)*((1 - nodes)/2) + edges(c)*((1 + nodes)/2)
      end do
   end function places_of

   ! Each node's Lagrange polynomial, at these places in the cell between `ends`.
   pure function basis_at(y, ends) result(basis)
      real(dp), intent(in) :: y(points), ends(2)
      real(dp) :: basis(points, 0:degree), z(points), later(points)
      integer :: j

      z = (y - ends(1))*(2/(ends(2) - ends(1))) - 1
      basis(:, 0) = 1
      do j = 1, degree
         basis(:, j) = basis(:, j - 1)*(z - nodes(j - 1))
      end do
      later = 1
      do j = degree, 0, -1
         basis(:, j) = basis(:, j)*later*lagrange_scales(j)
         later = later*(z - nodes(j))
      end do
   end function basis_at

   ! One cell's polynomial at these places.
   pure function values_in(ends, values, y) result(found)
      real(dp), intent(in) :: ends(2), values(0:degree), y(points)
      real(dp) :: found(points), basis(points, 0:degree)
      integer :: j

      basis = basis_at(y, ends)
      found = 0
      do j = 0, degree
         found = found + values(j)*basis(:, j)
      end do
   end function values_in

   pure real(dp) function value_at(ends, values, y)
      real(dp), intent(in) :: ends(2), values(0:degree), y
      real(dp) :: found(points)

      found = values_in(ends, values, spread(y, 1, points))
      value_at = found(1)
   end function value_at

   ! Those of Gauss's rule.
   pure function points_between(stretch) result(y)
      real(dp), intent(in) :: stretch(2)
      real(dp) :: y(points)

      y = stretch(1) + (stretch(2) - stretch(1))*gauss_points_10
   end function points_between

   ! Adds to a cell's values the projection of a function that is smooth on this stretch of it, and
   ! 0 elsewhere. `samples` are at the stretch's points. A projection keeps the function's integral
   ! against every polynomial, so a kink or a jump may fall anywhere in the cell.
   pure subroutine add_stretch(ends, stretch, samples, values)
      real(dp), intent(in) :: ends(2), stretch(2), samples(points)
      real(dp), intent(inout) :: values(0:degree)
      real(dp) :: basis(points, 0:degree), masses(points)
      integer :: j

      basis = basis_at(points_between(stretch), ends)
      masses = samples*gauss_weights_10*(2*(stretch(2) - stretch(1))/(ends(2) - ends(1)))
      do j = 0, degree
         values(j) = values(j) + sum(masses*basis(:, j))*(1/weights(j))
      end do
   end subroutine add_stretch

   ! At the nodes of cell c. At a node that two cells share, it includes any kink between them, as
   ! the equation does. That is far nearer the truth than either polynomial's own second derivative.
   pure function second_derivatives(edges, values, c) result(found)
      real(dp), intent(in) :: edges(0:), values(0:, :)
      integer, value :: c
      real(dp) :: found(0:degree), masses(0:degree)
      integer :: j

      masses = weights*half(c)
      do j = 0, degree
         found(j) = bend(j, c)
      end do
      if (c > 1) then
         found(0) = found(0) + bend(degree, c - 1)
         masses(0) = masses(0) + weights(degree)*half(c - 1)
      end if
      if (c < size(values, 2)) then
         found(degree) = found(degree) + bend(0, c + 1)
         masses(degree) = masses(degree) + weights(0)*half(c + 1)
      end if
      found = found/masses

   contains

      pure real(dp) function half(cell)
         integer, intent(in) :: cell

         half = (edges(cell) - edges(cell - 1))/2
      end function half

      pure real(dp) function bend(node, cell)
         integer, intent(in) :: node, cell

         bend = -sum(stiffness(:, node)*(values(:, cell) - values(node, cell)))/half(cell)
      end function bend
   end function second_derivatives
end module s30_cells
