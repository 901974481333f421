! NAG's external subroutines for Merton's jump-diffusion. README.md in this folder says what they
! all share.

! European options under Merton's jump-diffusion: prices.
! The formulas are in fortran/core/models/merton/s30_merton.f90.
subroutine s30jaf(calput, m, n, x, s, t, sigma, r, lambda, jvol, p, ldp, ifail)
   use s30_entries, only: dp, s30jaf_with_ifail
   implicit none
   character(len=1), intent(in) :: calput  !! 'C' for a call or 'P' for a put, in either case
   integer, intent(in) :: m                !! The number of strikes, at least 1
   integer, intent(in) :: n                !! The number of expiries, at least 1
   real(dp), intent(in) :: x(m)            !! The strikes, in the safe range
   real(dp), intent(in) :: s               !! The spot price, in the safe range
   real(dp), intent(in) :: t(n)            !! The expiries in years, each at least z
   real(dp), intent(in) :: sigma           !! The total volatility, jumps included, above 0
   real(dp), intent(in) :: r               !! The interest rate, at least 0
   real(dp), intent(in) :: lambda          !! The jumps expected in a year, above 0
   real(dp), intent(in) :: jvol            !! The jumps' share of the variance, 0 to below 1
   integer, intent(in) :: ldp              !! The outputs' leading dimension, at least m
   real(dp), intent(inout) :: p(ldp, n)    !! The prices
   integer, intent(inout) :: ifail         !! On entry the mode, and on exit 0 or the fault

   call s30jaf_with_ifail(calput, m, n, x, s, t, sigma, r, lambda, jvol, p, ldp, ifail)
end subroutine s30jaf

! European options under Merton's jump-diffusion: prices and Greeks.
! The formulas are in fortran/core/models/merton/s30_merton.f90.
subroutine s30jbf(calput, m, n, x, s, t, sigma, r, lambda, jvol, p, ldp, delta, gamma, vega, &
   theta, rho, vanna, charm, speed, colour, zomma, vomma, ifail)
   use s30_entries, only: dp, s30jbf_with_ifail
   implicit none
   character(len=1), intent(in) :: calput     !! 'C' for a call or 'P' for a put, in either case
   integer, intent(in) :: m                   !! The number of strikes, at least 1
   integer, intent(in) :: n                   !! The number of expiries, at least 1
   real(dp), intent(in) :: x(m)               !! The strikes, in the safe range
   real(dp), intent(in) :: s                  !! The spot price, in the safe range
   real(dp), intent(in) :: t(n)               !! The expiries in years, each at least z
   real(dp), intent(in) :: sigma              !! The total volatility, jumps included, above 0
   real(dp), intent(in) :: r                  !! The interest rate, at least 0
   real(dp), intent(in) :: lambda             !! The jumps expected in a year, above 0
   real(dp), intent(in) :: jvol               !! The jumps' share of the variance, 0 to below 1
   integer, intent(in) :: ldp                 !! The outputs' leading dimension, at least m
   real(dp), intent(inout) :: p(ldp, n)       !! The prices
   real(dp), intent(inout) :: delta(ldp, n)   !! dP/dS
   real(dp), intent(inout) :: gamma(ldp, n)   !! d2P/dS2
   real(dp), intent(inout) :: vega(ldp, n)    !! dP/dsigma
   real(dp), intent(inout) :: theta(ldp, n)   !! Minus dP/dT
   real(dp), intent(inout) :: rho(ldp, n)     !! dP/dr
   real(dp), intent(inout) :: vanna(ldp, n)   !! d2P/dS dsigma
   real(dp), intent(inout) :: charm(ldp, n)   !! Minus d2P/dS dT
   real(dp), intent(inout) :: speed(ldp, n)   !! d3P/dS3
   real(dp), intent(inout) :: colour(ldp, n)  !! Minus d3P/dS2 dT
   real(dp), intent(inout) :: zomma(ldp, n)   !! d3P/dS2 dsigma
   real(dp), intent(inout) :: vomma(ldp, n)   !! d2P/dsigma2
   integer, intent(inout) :: ifail            !! On entry the mode, and on exit 0 or the fault

   call s30jbf_with_ifail(calput, m, n, x, s, t, sigma, r, lambda, jvol, p, ldp, delta, gamma, &
      vega, theta, rho, vanna, charm, speed, colour, zomma, vomma, ifail)
end subroutine s30jbf
