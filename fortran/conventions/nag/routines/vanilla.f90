! NAG's external subroutines for Black-Scholes-Merton prices, Greeks and implied volatilities.
! README.md in this folder says what they all share.

! European Black-Scholes-Merton options: prices.
! The formulas are in fortran/core/models/european/s30_vanilla.f90.
subroutine s30aaf(calput, m, n, x, s, t, sigma, r, q, p, ldp, ifail)
   use s30_entries, only: dp, s30aaf_with_ifail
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

   call s30aaf_with_ifail(calput, m, n, x, s, t, sigma, r, q, p, ldp, ifail)
end subroutine s30aaf

! European Black-Scholes-Merton options: prices and Greeks.
! The formulas are in fortran/core/models/european/s30_vanilla.f90.
subroutine s30abf(calput, m, n, x, s, t, sigma, r, q, p, ldp, delta, gamma, vega, theta, rho, &
   crho, vanna, charm, speed, colour, zomma, vomma, ifail)
   use s30_entries, only: dp, s30abf_with_ifail
   implicit none
   character(len=1), intent(in) :: calput     !! 'C' for a call or 'P' for a put, in either case
   integer, intent(in) :: m                   !! The number of strikes, at least 1
   integer, intent(in) :: n                   !! The number of expiries, at least 1
   real(dp), intent(in) :: x(m)               !! The strikes, in the safe range
   real(dp), intent(in) :: s                  !! The spot price, in the safe range
   real(dp), intent(in) :: t(n)               !! The expiries in years, each at least z
   real(dp), intent(in) :: sigma              !! The annual volatility, above 0
   real(dp), intent(in) :: r                  !! The interest rate, at least 0
   real(dp), intent(in) :: q                  !! The dividend yield, at least 0
   integer, intent(in) :: ldp                 !! The outputs' leading dimension, at least m
   real(dp), intent(inout) :: p(ldp, n)       !! The prices
   real(dp), intent(inout) :: delta(ldp, n)   !! dP/dS
   real(dp), intent(inout) :: gamma(ldp, n)   !! d2P/dS2
   real(dp), intent(inout) :: vega(ldp, n)    !! dP/dsigma
   real(dp), intent(inout) :: theta(ldp, n)   !! Minus dP/dT
   real(dp), intent(inout) :: rho(ldp, n)     !! dP/dr
   real(dp), intent(inout) :: crho(ldp, n)    !! Minus dP/dq
   real(dp), intent(inout) :: vanna(ldp, n)   !! d2P/dS dsigma
   real(dp), intent(inout) :: charm(ldp, n)   !! Minus d2P/dS dT
   real(dp), intent(inout) :: speed(ldp, n)   !! d3P/dS3
   real(dp), intent(inout) :: colour(ldp, n)  !! Minus d3P/dS2 dT
   real(dp), intent(inout) :: zomma(ldp, n)   !! d3P/dS2 dsigma
   real(dp), intent(inout) :: vomma(ldp, n)   !! d2P/dsigma2
   integer, intent(inout) :: ifail            !! On entry the mode, and on exit 0 or the fault

   call s30abf_with_ifail(calput, m, n, x, s, t, sigma, r, q, p, ldp, delta, gamma, vega, theta, &
      rho, crho, vanna, charm, speed, colour, zomma, vomma, ifail)
end subroutine s30abf

! Implied volatilities.
! The formulas are in fortran/core/models/european/s30_implied_vol.f90.
subroutine s30acf(calput, n, p, k, s0, t, r, sigma, mode, ivalid, ifail)
   use s30_entries, only: dp, s30acf_with_ifail
   implicit none
   character(len=1), intent(in) :: calput  !! 'C' for a call or 'P' for a put, in either case
   integer, intent(in) :: n                !! The number of quotes, at least 0
   real(dp), intent(in) :: p(n)            !! The quoted prices
   real(dp), intent(in) :: k(n)            !! The strikes
   real(dp), intent(in) :: s0(n)           !! The spot prices
   real(dp), intent(in) :: t(n)            !! The expiries, in years
   real(dp), intent(in) :: r(n)            !! The interest rates, of either sign
   real(dp), intent(inout) :: sigma(n)     !! The volatilities, or NaN for a bad quote
   integer, intent(in) :: mode             !! 0, 1 or 2, which all give full accuracy
   integer, intent(inout) :: ivalid(n)     !! 0, or the status that says why a quote is bad
   integer, intent(inout) :: ifail         !! On entry the mode, and on exit 0 or the fault

   call s30acf_with_ifail(calput, n, p, k, s0, t, r, sigma, mode, ivalid, ifail)
end subroutine s30acf
