! NAG's external subroutines for American options. README.md in this folder says what they all
! share.

! American options, by Bjerksund and Stensland's approximation: prices.
! The formulas are in fortran/core/models/american/s30_bjerksund_stensland.f90.
subroutine s30qcf(calput, m, n, x, s, t, sigma, r, q, p, ldp, ifail)
   use s30_entries, only: dp, s30qcf_with_ifail
   implicit none
   character(len=1), intent(in) :: calput  !! 'C' for a call or 'P' for a put, in either case
   integer, intent(in) :: m                !! The number of strikes, at least 1
   integer, intent(in) :: n                !! The number of expiries, at least 1
   real(dp), intent(in) :: x(m)            !! The strikes, in the safe range
   real(dp), intent(in) :: s               !! The spot price, in the safe range
   real(dp), intent(in) :: t(n)            !! The expiries in years, each at least z
   real(dp), intent(in) :: sigma           !! The annual volatility, above 0
   real(dp), intent(in) :: r               !! The interest rate, at least 0
   real(dp), intent(in) :: q               !! The dividend yield, at least 0
   integer, intent(in) :: ldp              !! The outputs' leading dimension, at least m
   real(dp), intent(inout) :: p(ldp, n)    !! The prices
   integer, intent(inout) :: ifail         !! On entry the mode, and on exit 0 or the fault

   call s30qcf_with_ifail(calput, m, n, x, s, t, sigma, r, q, p, ldp, ifail)
end subroutine s30qcf
