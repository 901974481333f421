! Written by tools/fit_coefficients.py: change that, not this.
module s30_coefficients
   use s30_kinds, only: dp
   implicit none
   private

   ! The errors below are those of the rounded coefficients in exact arithmetic.

   ! exp(r) - 1 = r + r**2 E(r) for |r| <= ln(2)/2.
   ! Worst relative error 4.1e-17, at -0.33.
   real(dp), parameter, public :: exp_series(0:9) = [ &
      5.00000000000000111e-01_dp, &
      1.66666666666666685e-01_dp, &
      4.16666666666241636e-02_dp, &
      8.33333333333006500e-03_dp, &
      1.38888889171967186e-03_dp, &
      1.98412698630405450e-04_dp, &
      2.48015213223686919e-05_dp, &
      2.75572684803100238e-06_dp, &
      2.76200758799833672e-07_dp, &
      2.51003758325612340e-08_dp]

   ! exp(r) = (E(r**2) + r O(r**2))/(E(r**2) - r O(r**2)) for |r| <= ln(2)/2.
   ! Worst relative error of exp(r) - 1: 2.3e-17, at 0.347.
   real(dp), parameter, public :: exp_even(0:2) = [ &
      1.00000000000000000e+00_dp, &
      1.11108703530036268e-01_dp, &
      9.91822755507316273e-04_dp]
   real(dp), parameter, public :: exp_odd(0:2) = [ &
      5.00000000000000000e-01_dp, &
      1.38876850983515477e-02_dp, &
      3.30487306472923559e-05_dp]

   ! ln((1 + f)/(1 - f)) = 2 f + f**3 L(f**2) for |f| <= 0.201.
   ! Worst relative error 7.4e-19, at 0.201.
   real(dp), parameter, public :: log_series(0:7) = [ &
      6.66666666666666630e-01_dp, &
      4.00000000000083789e-01_dp, &
      2.85714285670805479e-01_dp, &
      2.22222230807594900e-01_dp, &
      1.81817350928663718e-01_dp, &
      1.53889686105185997e-01_dp, &
      1.32077334137025632e-01_dp, &
      1.36241374928884412e-01_dp]

   ! The Normal hazard rate phi(z)/Phi(-z) = z + P(z)/Q(z) for z >= hazard_start.
   ! Worst relative error 1.2e-14, at 124.
   real(dp), parameter, public :: hazard_start = -0.5_dp
   real(dp), parameter, public :: hazard_p(0:9) = [ &
      7.97884560802865406e-01_dp, &
      9.29972476114336755e-01_dp, &
      5.60283391064587355e-01_dp, &
      2.19411979671997520e-01_dp, &
      6.04984217702764435e-02_dp, &
      1.20646292049002776e-02_dp, &
      1.73207768890227122e-03_dp, &
      1.72429245827675177e-04_dp, &
      1.08220318624600978e-05_dp, &
      3.28065955300096669e-07_dp]
   real(dp), parameter, public :: hazard_q(0:10) = [ &
      1.00000000000000000e+00_dp, &
      1.62097722814103440e+00_dp, &
      1.30383229510563137e+00_dp, &
      6.71312339162405403e-01_dp, &
      2.42522724644112397e-01_dp, &
      6.38975074058053677e-02_dp, &
      1.24075256369858694e-02_dp, &
      1.75372154010637517e-03_dp, &
      1.73085382551359203e-04_dp, &
      1.08220317979121502e-05_dp, &
      3.28065955678436694e-07_dp]

   ! sin(x) = x (1 + x**2 S(x**2)) for |x| <= 1.587.
   ! Worst error of x**2 times the series 2.3e-17, at 1.59.
   real(dp), parameter, public :: sine_series(0:8) = [ &
      -1.66666666666666657e-01_dp, &
      8.33333333333333322e-03_dp, &
      -1.98412698412698006e-04_dp, &
      2.75573192239694135e-06_dp, &
      -2.50521083820736988e-08_dp, &
      1.60590434499633133e-10_dp, &
      -7.64713761798762615e-13_dp, &
      2.81042899273463601e-15_dp, &
      -8.00181321794785895e-18_dp]

   ! cos(x) = 1 + x**2 C(x**2) for |x| <= 1.587.
   ! Worst error of x**2 times the series 1.1e-17, at 1.59.
   real(dp), parameter, public :: cosine_series(0:8) = [ &
      -5.00000000000000000e-01_dp, &
      4.16666666666666644e-02_dp, &
      -1.38888888888888049e-03_dp, &
      2.48015873015527765e-05_dp, &
      -2.75573192169274780e-07_dp, &
      2.08767561770640549e-09_dp, &
      -1.14706908602157064e-11_dp, &
      4.77732154652630840e-14_dp, &
      -1.51602499956493046e-16_dp]

   ! atan(x) = x (1 + x**2 A(x**2)) for |x| <= 0.415.
   ! Worst error of x**2 times the series 6.9e-18, at 0.415.
   real(dp), parameter, public :: arctangent_series(0:10) = [ &
      -3.33333333333333315e-01_dp, &
      1.99999999999954381e-01_dp, &
      -1.42857142846491730e-01_dp, &
      1.11111110138606875e-01_dp, &
      -9.09090452147169048e-02_dp, &
      7.69218187603684517e-02_dp, &
      -6.66449294580626350e-02_dp, &
      5.85798835024576234e-02_dp, &
      -5.08461035763176500e-02_dp, &
      3.92074332126119626e-02_dp, &
      -1.91472489646117676e-02_dp]
end module s30_coefficients
