! The functions of fortran/core/math, for ctypes. Each takes whole vectors.
module primitives
   use, intrinsic :: iso_c_binding, only: c_double, c_int
   use s30_bivariate, only: scaled_cdf_2
   use s30_elementary, only: exponential, exponential_minus_one, log_of_ratio
   use s30_lanes, only: lanes, wp
   use s30_normal, only: mills_pair, mills_ratio
   use s30_quick_exponentials, only: last_z, split_density, split_discount
   implicit none
   private
   public :: apply

contains

   subroutine apply(which, vectors, arguments, results) bind(c)
      integer(c_int), value :: which, vectors
      real(c_double), intent(in) :: arguments(lanes, vectors, 4)
      real(c_double), intent(out) :: results(lanes, vectors)
      real(wp), parameter :: no_cap(lanes) = 700
      real(wp), dimension(lanes) :: a, b, c, found, p, q
      integer :: v

      do v = 1, vectors
         a = real(arguments(:, v, 1), wp)
         b = real(arguments(:, v, 2), wp)
         c = real(arguments(:, v, 3), wp)
         select case (which)
         case (0)
            found = exponential(a)
         case (1)
            found = exponential_minus_one(a)
         case (2)
            found = log_of_ratio(a, b)
         case (3)
            call mills_ratio(a, found, p, q)
         case (4)
            call mills_pair(a, b, p, q, found)
         case (5)
            call split_discount(a, p, q)
            found = p + q
         case (6)
            b = min(abs(a), last_z)
            call split_density(b, found, p, q)
            found = found*(p/q)
         case default
            found = scaled_cdf_2(c, a, b, real(arguments(1, v, 4), wp), no_cap)
         end select
         results(:, v) = real(found, c_double)
      end do
   end subroutine apply
end module primitives
