! Evaluating polynomials. The coefficients rise in degree.
module s30_polynomials
   use s30_kinds, only: dp
   use s30_lanes, only: wp
   implicit none
   private
   public :: polynomial

contains

   ! The even and the odd terms make two Horner chains, which the processor can overlap.
   pure real(wp) function polynomial(series, terms, x)
      integer, value :: terms
      real(dp), intent(in) :: series(0:terms - 1)
      real(wp), value :: x
      real(wp) :: even, odd
      integer :: k

      even = real(series(2*((terms - 1)/2)), wp)
      odd = real(series(2*(terms/2) - 1), wp)
      !GCC$ unroll 16
      do k = terms - 3, 0, -1
         if (mod(k, 2) == 0) even = even*(x*x) + real(series(k), wp)
         if (mod(k, 2) == 1) odd = odd*(x*x) + real(series(k), wp)
      end do
      polynomial = even + x*odd
   end function polynomial
end module s30_polynomials
