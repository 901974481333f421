! NAG's external subroutines for geometric Asian options. README.md in this folder says what they
! all share.

! Geometric Asian options: prices.
! The formulas are in fortran/core/models/asian/s30_geometric_asian.f90.
subroutine s30saf(calput, m, n, x, s, t, sigma, r, b, p, ldp, ifail)
   use s30_entries, only: dp, s30saf_with_ifail
   implicit none
   character(len=1), intent(in) :: calput  !! 'C' for a call or 'P' for a put, in either case
   integer, intent(in) :: m                !! The number of strikes, at least 1
   integer, intent(in) :: n                !! The number of expiries, at least 1
   real(dp), intent(in) :: x(m)            !! The strikes, in the safe range
   real(dp), intent(in) :: s               !! The spot price, in the safe range
   real(dp), intent(in) :: t(n)            !! The expiries in years, each at least z
   real(dp), intent(in) :: sigma           !! The annual volatility, above 0
   real(dp), intent(in) :: r               !! The interest rate, at least 0
   real(dp), intent(in) :: b               !! The cost of carry, r - q, of either sign
   integer, intent(in) :: ldp              !! The outputs' leading dimension, at least m
   real(dp), intent(inout) :: p(ldp, n)    !! The prices
   integer, intent(inout) :: ifail         !! On entry the mode, and on exit 0 or the fault

   call s30saf_with_ifail(calput, m, n, x, s, t, sigma, r, b, p, ldp, ifail)
end subroutine s30saf

! Geometric Asian options: prices and Greeks.
! The formulas are in fortran/core/models/asian/s30_geometric_asian.f90.
subroutine s30sbf(calput, m, n, x, s, t, sigma, r, b, p, ldp, delta, gamma, vega, theta, rho, &
   crho, vanna, charm, speed, colour, zomma, vomma, ifail)
   use s30_entries, only: dp, s30sbf_with_ifail
   implicit none
   character(len=1), intent(in) :: calput     !! 'C' for a call or 'P' for a put, in either case
   integer, intent(in) :: m                   !! The number of strikes, at least 1
   integer, intent(in) :: n                   !! The number of expiries, at least 1
   real(dp), intent(in) :: x(m)               !! The strikes, in the safe range
   real(dp), intent(in) :: s                  !! The spot price, in the safe range
   real(dp), intent(in) :: t(n)               !! The expiries in years, each at least z
   real(dp), intent(in) :: sigma              !! The annual volatility, above 0
   real(dp), intent(in) :: r                  !! The interest rate, at least 0
   real(dp), intent(in) :: b                  !! The cost of carry, r - q, of either sign
   integer, intent(in) :: ldp                 !! The outputs' leading dimension, at least m
   real(dp), intent(inout) :: p(ldp, n)       !! The prices
   real(dp), intent(inout) :: delta(ldp, n)   !! dP/dS
   real(dp), intent(inout) :: gamma(ldp, n)   !! d2P/dS2
   real(dp), intent(inout) :: vega(ldp, n)    !! dP/dsigma
   real(dp), intent(inout) :: theta(ldp, n)   !! Minus dP/dT
   real(dp), intent(inout) :: rho(ldp, n)     !! dP/dr, with b moving along with r
   real(dp), intent(inout) :: crho(ldp, n)    !! dP/db
   real(dp), intent(inout) :: vanna(ldp, n)   !! d2P/dS dsigma
   real(dp), intent(inout) :: charm(ldp, n)   !! Minus d2P/dS dT
   real(dp), intent(inout) :: speed(ldp, n)   !! d3P/dS3
   real(dp), intent(inout) :: colour(ldp, n)  !! Minus d3P/dS2 dT
   real(dp), intent(inout) :: zomma(ldp, n)   !! d3P/dS2 dsigma
   real(dp), intent(inout) :: vomma(ldp, n)   !! d2P/dsigma2
   integer, intent(inout) :: ifail            !! On entry the mode, and on exit 0 or the fault

   call s30sbf_with_ifail(calput, m, n, x, s, t, sigma, r, b, p, ldp, delta, gamma, vega, theta, &
      rho, crho, vanna, charm, speed, colour, zomma, vomma, ifail)
end subroutine s30sbf
