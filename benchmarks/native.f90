! Calls one of the Fortran contenders again and again, on one thread, for ctypes.
module native
   use, intrinsic :: iso_c_binding, only: c_char, c_double, c_int
   use libm, only: by_libm
   use nag_library, only: s30abf, s30cbf, s30cdf, x06aaf, x06acf
   use s30_books, only: vanilla
   implicit none
   private
   public :: call_a_book, call_often

contains

   subroutine call_often(contender, calls, m, n, x, s, k, t, sigma, r, q, o) bind(c)
      integer(c_int), value :: contender, calls, m, n
      real(c_double), value :: s, k, sigma, r, q
      real(c_double), intent(in) :: x(m), t(n)
      real(c_double), intent(inout) :: o(m, n, 13)
      integer :: ifail, threads, i

      threads = x06acf()
      ifail = 0
      call x06aaf(1, ifail)
      do i = 1, calls
         select case (contender)
         case (1)
            call s30abf("C", m, n, x, s, t, sigma, r, q, o(:, :, 1), m, o(:, :, 2), o(:, :, 3), &
               o(:, :, 4), o(:, :, 5), o(:, :, 6), o(:, :, 7), o(:, :, 8), o(:, :, 9), &
               o(:, :, 10), o(:, :, 11), o(:, :, 12), o(:, :, 13), ifail)
         case (2)
            call s30cbf("C", m, n, x, s, k, t, sigma, r, q, o(:, :, 1), m, o(:, :, 2), o(:, :, 3), &
               o(:, :, 4), o(:, :, 5), o(:, :, 6), o(:, :, 7), o(:, :, 8), o(:, :, 9), &
               o(:, :, 10), o(:, :, 11), o(:, :, 12), o(:, :, 13), ifail)
         case (3)
            call s30cdf("C", m, n, x, s, t, sigma, r, q, o(:, :, 1), m, o(:, :, 2), o(:, :, 3), &
               o(:, :, 4), o(:, :, 5), o(:, :, 6), o(:, :, 7), o(:, :, 8), o(:, :, 9), &
               o(:, :, 10), o(:, :, 11), o(:, :, 12), o(:, :, 13), ifail)
         case default
            call by_libm(m, n, x, s, t, sigma, r, q, o)
         end select
      end do
      call x06aaf(threads, ifail)
   end subroutine call_often

   ! With `outputs` 1, only the price is wanted.
   subroutine call_a_book(calls, n, outputs, kinds, x, t, sigma, s, r, o) bind(c)
      integer(c_int), value :: calls, n, outputs
      character(kind=c_char, len=1), intent(in) :: kinds(n)
      real(c_double), intent(in) :: x(n), t(n), sigma(n)
      real(c_double), value :: s, r
      real(c_double), intent(inout) :: o(n, 13)
      integer :: ifail, i

      ifail = 0
      do i = 1, calls
         if (outputs == 1) then
            call vanilla(kind=kinds, spot=[s], strike=x, expiry=t, vol=sigma, rate=[r], &
               price=o(:, 1), ifail=ifail)
         else
            call vanilla(kind=kinds, spot=[s], strike=x, expiry=t, vol=sigma, rate=[r], &
               price=o(:, 1), delta=o(:, 2), gamma=o(:, 3), vega=o(:, 4), theta=o(:, 5), &
               rho=o(:, 6), crho=o(:, 7), vanna=o(:, 8), charm=o(:, 9), speed=o(:, 10), &
               colour=o(:, 11), zomma=o(:, 12), vomma=o(:, 13), ifail=ifail)
         end if
      end do
   end subroutine call_a_book
end module native
