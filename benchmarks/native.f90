! Calls one of the Fortran contenders again and again, on one thread, for ctypes.
module native
   use, intrinsic :: iso_c_binding, only: c_double, c_int
   use libm, only: by_libm
   use nag_library, only: s30abf, x06aaf, x06acf
   implicit none
   private
   public :: call_often

contains

   subroutine call_often(on_libm, calls, m, n, x, s, t, sigma, r, q, o) bind(c)
      integer(c_int), value :: on_libm, calls, m, n
      real(c_double), value :: s, sigma, r, q
      real(c_double), intent(in) :: x(m), t(n)
      real(c_double), intent(inout) :: o(m, n, 13)
      integer :: ifail, threads, i

      threads = x06acf()
      ifail = 0
      call x06aaf(1, ifail)
      do i = 1, calls
         if (on_libm /= 0) then
            call by_libm(m, n, x, s, t, sigma, r, q, o)
         else
            call s30abf("C", m, n, x, s, t, sigma, r, q, o(:, :, 1), m, o(:, :, 2), o(:, :, 3), &
               o(:, :, 4), o(:, :, 5), o(:, :, 6), o(:, :, 7), o(:, :, 8), o(:, :, 9), &
               o(:, :, 10), o(:, :, 11), o(:, :, 12), o(:, :, 13), ifail)
         end if
      end do
      call x06aaf(threads, ifail)
   end subroutine call_often
end module native
