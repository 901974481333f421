! A hoisted loop on libm that prices calls. It has a file of its own, so that it is not inlined.
module libm
   use, intrinsic :: iso_c_binding, only: c_double, c_int
   implicit none
   private
   public :: by_libm

contains

   subroutine by_libm(m, n, x, s, t, sigma, r, q, o)
      integer(c_int), intent(in) :: m, n
      real(c_double), intent(in) :: s, sigma, r, q
      real(c_double), intent(in) :: x(m), t(n)
      real(c_double), intent(inout) :: o(m, n, 13)
      real(c_double), parameter :: per_root_two = sqrt(0.5_c_double)
      real(c_double), parameter :: density_at_zero = 1/sqrt(8*atan(1.0_c_double))
      real(c_double) :: log_ratio(m), per_s, per_sigma, root, v, per_v, per_2t, dr, dq
      real(c_double) :: d1, d2, d1_t, delta, bond, pdf, gamma, vega
      integer :: i, j

      log_ratio = log(s/x)
      per_s = 1/s
      per_sigma = 1/sigma
      do j = 1, n
         root = sqrt(t(j))
         v = sigma*root
         per_v = 1/v
         per_2t = 1/(2*t(j))
         dr = exp(-r*t(j))
         dq = exp(-q*t(j))
         do i = 1, m
            d1 = (log_ratio(i) + (r - q)*t(j))*per_v + v/2
            d2 = d1 - v
            d1_t = (r - q)*per_v - d2*per_2t
            delta = dq*erfc(-d1*per_root_two)/2
            bond = x(i)*dr*erfc(-d2*per_root_two)/2
            pdf = dq*density_at_zero*exp(-d1*d1/2)
            gamma = pdf*per_s*per_v
            vega = s*pdf*root
            o(i, j, 1) = s*delta - bond
            o(i, j, 2) = delta
            o(i, j, 3) = gamma
            o(i, j, 4) = vega
            o(i, j, 5) = q*s*delta - r*bond - vega*sigma*per_2t
            o(i, j, 6) = t(j)*bond
            o(i, j, 7) = t(j)*s*delta
            o(i, j, 8) = -pdf*d2*per_sigma
            o(i, j, 9) = q*delta - pdf*d1_t
            o(i, j, 10) = -gamma*per_s*(1 + d1*per_v)
            o(i, j, 11) = gamma*(q + per_2t + d1*d1_t)
            o(i, j, 12) = gamma*(d1*d2 - 1)*per_sigma
            o(i, j, 13) = vega*d1*d2*per_sigma
         end do
      end do
   end subroutine by_libm
end module libm
