! Written by tools/fit_coefficients.py: change that, not this.
module s30_walk_rules
   use s30_kinds, only: dp
   implicit none
   private

   ! The Gauss-Lobatto rule from -1 to 1. A node's scale is the factor in its Lagrange polynomial.
   real(dp), parameter, public :: nodes(0:8) = [ &
      -1.00000000000000000e+00_dp, &
      -8.99757995411460176e-01_dp, &
      -6.77186279510737732e-01_dp, &
      -3.63117463826178155e-01_dp, &
      0.00000000000000000e+00_dp, &
      3.63117463826178155e-01_dp, &
      6.77186279510737732e-01_dp, &
      8.99757995411460176e-01_dp, &
      1.00000000000000000e+00_dp]
   real(dp), parameter, public :: weights(0:8) = [ &
      2.77777777777777762e-02_dp, &
      1.65495361560805521e-01_dp, &
      2.74538712500161708e-01_dp, &
      3.46428510973046333e-01_dp, &
      3.71519274376417241e-01_dp, &
      3.46428510973046333e-01_dp, &
      2.74538712500161708e-01_dp, &
      1.65495361560805521e-01_dp, &
      2.77777777777777762e-02_dp]
   real(dp), parameter, public :: lagrange_scales(0:8) = [ &
      5.58593750000000000e+00_dp, &
      -1.36345320004901147e+01_dp, &
      1.75609949844536999e+01_dp, &
      -1.97266861982492969e+01_dp, &
      2.04285714285714270e+01_dp, &
      -1.97266861982492969e+01_dp, &
      1.75609949844536999e+01_dp, &
      -1.36345320004901147e+01_dp, &
      5.58593750000000000e+00_dp]

   ! For a real matrix Z, exp(Z) is the real part of the sum of residue/(pole - Z). The error is
   ! 5.8e-08 min(|z|, 1), for eigenvalues z within the parabola 0.1 - k**2/2 + i k/2.
   real(dp), parameter, public :: pole_real(0:3) = [ &
      3.83757769725219777e+00_dp, &
      2.93545564310108098e+00_dp, &
      9.69488682352258824e-01_dp, &
      -2.60777791140560256e+00_dp]
   real(dp), parameter, public :: pole_imag(0:3) = [ &
      1.25138327579969855e+00_dp, &
      3.77332526747189556e+00_dp, &
      6.36775839854068337e+00_dp, &
      9.16811476261337077e+00_dp]
   real(dp), parameter, public :: residue_real(0:3) = [ &
      5.45752492873158612e+00_dp, &
      -7.39965257136130106e+00_dp, &
      2.03946993287349931e+00_dp, &
      -9.74022006423378023e-02_dp]
   real(dp), parameter, public :: residue_imag(0:3) = [ &
      3.71863059859901242e+01_dp, &
      -1.57322185651456472e+01_dp, &
      2.37866560623837398e+00_dp, &
      -9.21657744074824564e-02_dp]
end module s30_walk_rules
