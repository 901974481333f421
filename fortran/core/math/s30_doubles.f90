! The core's functions in double precision, whatever the build. A solver that works in units which
! keep its numbers ordinary has no use for the wide kind.
module s30_doubles
   use s30_elementary, only: exponential, exponential_minus_one, log_of_ratio
   use s30_kinds, only: dp
   use s30_lanes, only: wp
   use s30_normal, only: exact_density_at_zero => density_at_zero, mills_and_decline
   implicit none
   private
   public :: exp_of, exp_less_one, log_of, mills, density, normal_cdf

   real(dp), parameter, public :: density_at_zero = real(exact_density_at_zero, dp)

contains

   ! For x < 700. It may be 0 below -680.
   elemental real(dp) function exp_of(x)
      real(dp), intent(in) :: x

      exp_of = real(exponential(real(x, wp)), dp)
   end function exp_of

   elemental real(dp) function exp_less_one(x)
      real(dp), intent(in) :: x

      exp_less_one = real(exponential_minus_one(real(x, wp)), dp)
   end function exp_less_one

   ! For a normal number above 0.
   elemental real(dp) function log_of(x)
      real(dp), intent(in) :: x

      log_of = real(log_of_ratio(real(x, wp), 1.0_wp), dp)
   end function log_of

   ! The Mills ratio Phi(-z)/phi(z), for z >= 0.
   elemental real(dp) function mills(z)
      real(dp), intent(in) :: z
      real(wp) :: ratio, decline

      call mills_and_decline(real(z, wp), ratio, decline)
      mills = real(ratio, dp)
   end function mills

   ! The Normal density phi(z).
   elemental real(dp) function density(z)
      real(dp), intent(in) :: z

      density = density_at_zero*exp_of(-z*z/2)
   end function density

   elemental real(dp) function normal_cdf(z)
      real(dp), intent(in) :: z

      normal_cdf = density(z)*mills(abs(z))
      normal_cdf = merge(1 - normal_cdf, normal_cdf, z > 0)
   end function normal_cdf
end module s30_doubles
