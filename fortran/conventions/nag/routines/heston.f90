! NAG's external subroutines for Heston's model. README.md in this folder says what they all share.

! European options under Heston's model: prices.
! The formulas are in fortran/core/models/heston/s30_heston.f90.
subroutine s30naf(calput, m, n, x, s, t, sigmav, kappa, corr, var0, eta, grisk, r, q, p, ldp, &
   ifail)
   use s30_entries, only: dp, s30naf_with_ifail
   implicit none
   character(len=1), intent(in) :: calput  !! 'C' for a call or 'P' for a put, in either case
   integer, intent(in) :: m                !! The number of strikes, at least 1
   integer, intent(in) :: n                !! The number of expiries, at least 1
   real(dp), intent(in) :: x(m)            !! The strikes, in the safe range
   real(dp), intent(in) :: s               !! The spot price, in the safe range
   real(dp), intent(in) :: t(n)            !! The expiries in years, each at least z
   real(dp), intent(in) :: sigmav          !! The volatility of the variance, above 0
   real(dp), intent(in) :: kappa           !! The variance's rate of reversion, above 0
   real(dp), intent(in) :: corr            !! Of the spot and the variance, from -1 to 1
   real(dp), intent(in) :: var0            !! The variance now, at least 0
   real(dp), intent(in) :: eta             !! The variance to which it reverts, above 0
   real(dp), intent(in) :: grisk           !! The risk aversion, 0 to 1; 1 is the plain model
   real(dp), intent(in) :: r               !! The interest rate, at least 0
   real(dp), intent(in) :: q               !! The dividend yield, at least 0
   integer, intent(in) :: ldp              !! The outputs' leading dimension, at least m
   real(dp), intent(inout) :: p(ldp, n)    !! The prices
   integer, intent(inout) :: ifail         !! On entry the mode, and on exit 0 or the fault

   call s30naf_with_ifail(calput, m, n, x, s, t, sigmav, kappa, corr, var0, eta, grisk, r, q, p, &
      ldp, ifail)
end subroutine s30naf

! European options under Heston's model: prices and Greeks.
! The formulas are in fortran/core/models/heston/s30_heston.f90.
subroutine s30nbf(calput, m, n, x, s, t, sigmav, kappa, corr, var0, eta, grisk, r, q, p, ldp, &
   delta, gamma, vega, theta, rho, vanna, charm, speed, zomma, vomma, ifail)
   use s30_entries, only: dp, s30nbf_with_ifail
   implicit none
   character(len=1), intent(in) :: calput    !! 'C' for a call or 'P' for a put, in either case
   integer, intent(in) :: m                  !! The number of strikes, at least 1
   integer, intent(in) :: n                  !! The number of expiries, at least 1
   real(dp), intent(in) :: x(m)              !! The strikes, in the safe range
   real(dp), intent(in) :: s                 !! The spot price, in the safe range
   real(dp), intent(in) :: t(n)              !! The expiries in years, each at least z
   real(dp), intent(in) :: sigmav            !! The volatility of the variance, above 0
   real(dp), intent(in) :: kappa             !! The variance's rate of reversion, above 0
   real(dp), intent(in) :: corr              !! Of the spot and the variance, from -1 to 1
   real(dp), intent(in) :: var0              !! The variance now, at least 0
   real(dp), intent(in) :: eta               !! The variance to which it reverts, above 0
   real(dp), intent(in) :: grisk             !! The risk aversion, 0 to 1; 1 is the plain model
   real(dp), intent(in) :: r                 !! The interest rate, at least 0
   real(dp), intent(in) :: q                 !! The dividend yield, at least 0
   integer, intent(in) :: ldp                !! The outputs' leading dimension, at least m
   real(dp), intent(inout) :: p(ldp, n)      !! The prices
   real(dp), intent(inout) :: delta(ldp, n)  !! dP/dS
   real(dp), intent(inout) :: gamma(ldp, n)  !! d2P/dS2
   real(dp), intent(inout) :: vega(ldp, n)   !! dP/dvar0
   real(dp), intent(inout) :: theta(ldp, n)  !! Minus dP/dT
   real(dp), intent(inout) :: rho(ldp, n)    !! dP/dr
   real(dp), intent(inout) :: vanna(ldp, n)  !! d2P/dS dvar0
   real(dp), intent(inout) :: charm(ldp, n)  !! Minus d2P/dS dT
   real(dp), intent(inout) :: speed(ldp, n)  !! d3P/dS3
   real(dp), intent(inout) :: zomma(ldp, n)  !! d3P/dS2 dvar0
   real(dp), intent(inout) :: vomma(ldp, n)  !! d2P/dvar02
   integer, intent(inout) :: ifail           !! On entry the mode, and on exit 0 or the fault

   call s30nbf_with_ifail(calput, m, n, x, s, t, sigmav, kappa, corr, var0, eta, grisk, r, q, p, &
      ldp, delta, gamma, vega, theta, rho, vanna, charm, speed, zomma, vomma, ifail)
end subroutine s30nbf

! European options under Heston's model with piecewise constant parameters: prices.
! The formulas are in fortran/core/models/heston/s30_heston_term.f90.
subroutine s30ncf(calput, m, numts, x, fwd, disc, ts, t, alpha, lambda, corr, sigmat, var0, p, &
   ifail)
   use s30_entries, only: dp, s30ncf_with_ifail
   implicit none
   character(len=1), intent(in) :: calput  !! 'C' for a call or 'P' for a put, in either case
   integer, intent(in) :: m                !! The number of strikes, at least 1
   integer, intent(in) :: numts            !! The number of intervals, at least 1
   real(dp), intent(in) :: x(m)            !! The strikes, in the safe range
   real(dp), intent(in) :: fwd             !! The forward price, above 0
   real(dp), intent(in) :: disc            !! The discount factor, above 0
   real(dp), intent(in) :: ts(numts)       !! The intervals' lengths in years, above 0
   real(dp), intent(in) :: t               !! The expiry in years, at least z
   real(dp), intent(in) :: alpha(numts)    !! Each one's volatility of the variance, above 0
   real(dp), intent(in) :: lambda(numts)   !! Each one's rate of reversion, above 0
   real(dp), intent(in) :: corr(numts)     !! Each one's correlation, from -1 to 1
   real(dp), intent(in) :: sigmat(numts)   !! Each one's level of volatility, above 0
   real(dp), intent(in) :: var0            !! The scaled variance now, at least 0
   real(dp), intent(inout) :: p(m)         !! The prices
   integer, intent(inout) :: ifail         !! On entry the mode, and on exit 0 or the fault

   call s30ncf_with_ifail(calput, m, numts, x, fwd, disc, ts, t, alpha, lambda, corr, sigmat, &
      var0, p, ifail)
end subroutine s30ncf

! European options under Heston's model: prices and Greeks.
! The formulas are in fortran/core/models/heston/s30_heston.f90.
subroutine s30ndf(calput, m, n, x, s, t, sigmav, kappa, corr, var0, eta, grisk, r, q, p, ldp, &
   delta, gamma, vega, theta, rho, vanna, charm, speed, zomma, vomma, dp_dx, dp_dq, dp_deta, &
   dp_dkappa, dp_dsigmav, dp_dcorr, dp_dgrisk, ifail)
   use s30_entries, only: dp, s30ndf_with_ifail
   implicit none
   character(len=1), intent(in) :: calput      !! 'C' for a call or 'P' for a put, in either case
   integer, intent(in) :: m                    !! The number of strikes, at least 1
   integer, intent(in) :: n                    !! The number of expiries, at least 1
   real(dp), intent(in) :: x(m)                !! The strikes, in the safe range
   real(dp), intent(in) :: s                   !! The spot price, in the safe range
   real(dp), intent(in) :: t(n)                !! The expiries in years, each at least z
   real(dp), intent(in) :: sigmav              !! The volatility of the variance, above 0
   real(dp), intent(in) :: kappa               !! The variance's rate of reversion, above 0
   real(dp), intent(in) :: corr                !! Of the spot and the variance, from -1 to 1
   real(dp), intent(in) :: var0                !! The variance now, at least 0
   real(dp), intent(in) :: eta                 !! The variance to which it reverts, above 0
   real(dp), intent(in) :: grisk               !! The risk aversion, 0 to 1; 1 is the plain model
   real(dp), intent(in) :: r(n)                !! Each expiry's interest rate, of either sign
   real(dp), intent(in) :: q(n)                !! Each expiry's dividend yield, of either sign
   integer, intent(in) :: ldp                  !! The outputs' leading dimension, at least m
   real(dp), intent(inout) :: p(ldp, n)        !! The prices
   real(dp), intent(inout) :: delta(ldp, n)    !! dP/dS
   real(dp), intent(inout) :: gamma(ldp, n)    !! d2P/dS2
   real(dp), intent(inout) :: vega(ldp, n)     !! dP/dvar0
   real(dp), intent(inout) :: theta(ldp, n)    !! Minus dP/dT
   real(dp), intent(inout) :: rho(ldp, n)      !! dP/dr
   real(dp), intent(inout) :: vanna(ldp, n)    !! d2P/dS dvar0
   real(dp), intent(inout) :: charm(ldp, n)    !! Minus d2P/dS dT
   real(dp), intent(inout) :: speed(ldp, n)    !! d3P/dS3
   real(dp), intent(inout) :: zomma(ldp, n)    !! d3P/dS2 dvar0
   real(dp), intent(inout) :: vomma(ldp, n)    !! d2P/dvar02
   real(dp), intent(inout) :: dp_dx(ldp, n)    !! dP/dX
   real(dp), intent(inout) :: dp_dq(ldp, n)    !! dP/dq
   real(dp), intent(inout) :: dp_deta(ldp, n)  !! dP/deta
   real(dp), intent(inout) :: dp_dkappa(ldp, n)  !! dP/dkappa
   real(dp), intent(inout) :: dp_dsigmav(ldp, n)  !! dP/dsigmav
   real(dp), intent(inout) :: dp_dcorr(ldp, n)  !! dP/dcorr
   real(dp), intent(inout) :: dp_dgrisk(ldp, n)  !! dP/dgrisk
   integer, intent(inout) :: ifail             !! On entry the mode, and on exit 0 or the fault

   call s30ndf_with_ifail(calput, m, n, x, s, t, sigmav, kappa, corr, var0, eta, grisk, r, q, p, &
      ldp, delta, gamma, vega, theta, rho, vanna, charm, speed, zomma, vomma, dp_dx, dp_dq, &
      dp_deta, dp_dkappa, dp_dsigmav, dp_dcorr, dp_dgrisk, ifail)
end subroutine s30ndf
