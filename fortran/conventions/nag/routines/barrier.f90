! NAG's external subroutines for barrier options. README.md in this folder says what they all
! share.

! Standard barrier options: prices.
! The formulas are in fortran/core/models/barrier/s30_barrier.f90.
subroutine s30faf(calput, type, m, n, x, s, h, k, t, sigma, r, q, p, ldp, ifail)
   use s30_barrier_type, only: letters_of
   use s30_entries, only: dp, s30faf_with_ifail
   implicit none
   character(len=1), intent(in) :: calput  !! 'C' for a call or 'P' for a put, in either case
   character(len=*), intent(in) :: type    !! 'DI', 'DO', 'UI' or 'UO', or a word: 'down-and-in'
   integer, intent(in) :: m                !! The number of strikes, at least 1
   integer, intent(in) :: n                !! The number of expiries, at least 1
   real(dp), intent(in) :: x(m)            !! The strikes, in the safe range
   real(dp), intent(in) :: s               !! The spot price, in the safe range
   real(dp), intent(in) :: h               !! The barrier, in the safe range; s is not past it
   real(dp), intent(in) :: k               !! The rebate, at least 0
   real(dp), intent(in) :: t(n)            !! The expiries in years, each at least z
   real(dp), intent(in) :: sigma           !! The annual volatility, above 0
   real(dp), intent(in) :: r               !! The interest rate, at least 0
   real(dp), intent(in) :: q               !! The dividend yield, at least 0
   integer, intent(in) :: ldp              !! The outputs' leading dimension, at least m
   real(dp), intent(inout) :: p(ldp, n)    !! The prices
   integer, intent(inout) :: ifail         !! On entry the mode, and on exit 0 or the fault

   call s30faf_with_ifail(calput, letters_of(type), m, n, x, s, h, k, t, sigma, r, q, p, ldp, ifail)
end subroutine s30faf
