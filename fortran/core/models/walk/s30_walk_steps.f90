! One time step of the walk, across which the equation's coefficients are constant in time:
!
!    dU = (diffusion U'' + drift U' - decay U) dt,    with dt = 1.
!
! Galerkin's method on the cells, with the nodes as its rule of integration, makes that
! M dU = -K U dt, where M is diagonal. The step is exp(-K/M), which s30_walk_rules writes as a sum
! over four poles. Each term solves (pole M + K) w = M U. The four solves fill one vector.
module s30_walk_steps
   use s30_cells, only: degree, slopes, stiffness
   use s30_kinds, only: dp
   use s30_walk_rules, only: pole_imag, pole_real, residue_imag, residue_real, weights
   implicit none
   private
   public :: factorise, take_step

   integer, parameter :: poles = size(pole_real)

   ! A complex number for each pole.
   type, public :: by_pole
      real(dp) :: re(poles), im(poles)
   end type by_pole

contains

   ! The LU factors of pole M + K, as lu(column, row, cell), with the reciprocal of each pivot. Only
   ! its last node ties a cell to the next. The poles are far from the real line, so the elimination
   ! needs no exchange of rows.
   pure subroutine factorise(cells, halves, diffusion, drift, decay, lu)
      integer, value :: cells
      real(dp), intent(in) :: halves(cells)  ! of each cell's width
      real(dp), dimension(0:degree, cells), intent(in) :: diffusion, drift, decay
      type(by_pole), intent(out) :: lu(0:degree, 0:degree, cells)
      type(by_pole) :: carried, ratio
      real(dp) :: mass
      integer :: c, row, column, k

      carried = by_pole(0, 0)
      do c = 1, cells
         associate (a => lu)
            do row = 0, degree
               do column = 0, degree
                  a(column, row, c) = by_pole(diffusion(row, c)/halves(c)*stiffness(column, row) &
                     - drift(row, c)*weights(row)*slopes(row, column), 0)
               end do
               mass = halves(c)*weights(row)
               a(row, row, c) = by_pole(a(row, row, c)%re + mass*(pole_real + decay(row, c)), &
                  mass*pole_imag)
            end do
            a(0, 0, c) = by_pole(a(0, 0, c)%re + carried%re, a(0, 0, c)%im + carried%im)

            do k = 0, degree
               carried = a(k, k, c)
               a(k, k, c) = reciprocal(carried)
               do row = k + 1, degree
                  ratio = times(a(k, row, c), a(k, k, c))
                  a(k, row, c) = ratio
                  do column = k + 1, degree
                     call take_product(a(column, row, c), ratio, a(column, k, c))
                  end do
               end do
            end do
         end associate
      end do
   end subroutine factorise

   ! `solved` is work space. The compiler vectorises the loops over the poles only if it does not
   ! unroll them, and keeps the unknowns in registers only if it does unroll those within.
   pure subroutine take_step(cells, halves, lu, values, solved)
      integer, value :: cells
      real(dp), intent(in) :: halves(cells)
      type(by_pole), intent(in) :: lu(0:degree, 0:degree, cells)
      real(dp), intent(inout) :: values(0:degree, cells)
      type(by_pole), intent(out) :: solved(0:degree, cells)
      type(by_pole) :: shared
      complex(dp) :: w(0:degree)
      integer :: c, p, row, column

      shared = by_pole(0, 0)
      do c = 1, cells
         !GCC$ unroll 1
         do p = 1, poles
            !GCC$ unroll 9
            do row = 0, degree
               w(row) = halves(c)*weights(row)*values(row, c)
               if (row == 0) w(row) = w(row) + at_pole(shared, p)
               !GCC$ unroll 9
               do column = 0, degree
                  if (column < row) w(row) = w(row) - at_pole(lu(column, row, c), p)*w(column)
               end do
               solved(row, c)%re(p) = real(w(row))
               solved(row, c)%im(p) = aimag(w(row))
            end do
         end do
         shared = solved(degree, c)
      end do

      shared = times(shared, lu(degree, degree, cells))
      do c = cells, 1, -1
         solved(degree, c) = shared
         !GCC$ unroll 1
         do p = 1, poles
            w(degree) = at_pole(shared, p)
            !GCC$ unroll 9
            do row = degree - 1, 0, -1
               w(row) = at_pole(solved(row, c), p)
               !GCC$ unroll 9
               do column = degree, 0, -1
                  if (column > row) w(row) = w(row) - at_pole(lu(column, row, c), p)*w(column)
               end do
               w(row) = w(row)*at_pole(lu(row, row, c), p)
               solved(row, c)%re(p) = real(w(row))
               solved(row, c)%im(p) = aimag(w(row))
            end do
         end do
         shared = solved(0, c)
         do row = 0, degree
            values(row, c) = sum(residue_real*solved(row, c)%re - residue_imag*solved(row, c)%im)
         end do
      end do
   end subroutine take_step

   pure complex(dp) function at_pole(z, p)
      type(by_pole), intent(in) :: z
      integer, value :: p

      at_pole = cmplx(z%re(p), z%im(p), dp)
   end function at_pole

   pure type(by_pole) function reciprocal(z)
      type(by_pole), intent(in) :: z
      real(dp) :: per_square(poles)

      per_square = 1/(z%re**2 + z%im**2)
      reciprocal = by_pole(z%re*per_square, -z%im*per_square)
   end function reciprocal

   pure type(by_pole) function times(a, b)
      type(by_pole), intent(in) :: a, b
      integer :: p

      !GCC$ unroll 1
      do p = 1, poles
         times%re(p) = a%re(p)*b%re(p) - a%im(p)*b%im(p)
         times%im(p) = a%re(p)*b%im(p) + a%im(p)*b%re(p)
      end do
   end function times

   pure subroutine take_product(total, a, b)
      type(by_pole), intent(inout) :: total
      type(by_pole), intent(in) :: a, b
      integer :: p

      !GCC$ unroll 1
      do p = 1, poles
         total%re(p) = total%re(p) - a%re(p)*b%re(p) + a%im(p)*b%im(p)
         total%im(p) = total%im(p) - a%re(p)*b%im(p) - a%im(p)*b%re(p)
      end do
   end subroutine take_product
end module s30_walk_steps
