! Discount factors and the Normal density, for the closed forms that spend much of their time on
! them. Here exp is a quotient of two short polynomials. That takes half the multiplications of the
! series in s30_elementary, and one division, which a caller can often share with another.
module s30_quick_exponentials
   use s30_coefficients, only: exp_even, exp_odd, hazard_p
   use s30_elementary, only: exponential, exponential_minus_one
   use s30_kinds, only: dp, int64
   use s30_lanes, only: is_wide, lanes, wp
   implicit none
   private
   public :: split_discount, split_density

   ! 1/sqrt(2 pi), as half the hazard rate at zero. Sharing its rounding makes Phi(0) exactly 1/2.
   real(wp), parameter, public :: density_at_zero = real(hazard_p(0), wp)/2

   ! Adding this leaves the nearest integer in the low bits of a double.
   real(wp), parameter :: integer_shift = 1.5_wp*2.0_wp**52
   real(wp), parameter :: ln2 = log(2.0_wp)
   integer, parameter :: fraction_bits = 52, exponent_bias = 1023

   ! A density under about 2**-fading_power is taken as zero, as subnormal products of it would be
   ! very slow. That happens at last_z. In the wide kind, last_z is where the density underflows.
   integer, parameter :: fading_power = 981
   real(wp), parameter, public :: last_z = merge(200.0_wp, sqrt(2*fading_power*ln2), is_wide)

contains

   ! exp(-x) = head + tail for |x| < 700. The head is a power of two, and is 1 for a small x.
   pure subroutine split_discount(x, head, tail)
      real(wp), intent(in) :: x(lanes)
      real(wp), dimension(lanes), intent(out) :: head, tail
      real(wp), dimension(lanes) :: r, even, odd

      if (is_wide) then
         head = merge(1.0_wp, exponential(-x), abs(x) < 0.5_wp)
         tail = merge(exponential_minus_one(-x), 0.0_wp, abs(x) < 0.5_wp)
      else
         call reduce(-1.0_wp, x, exponent_bias, head, r, even, odd)
         odd = r*odd
         tail = (head + head)*(odd/(even - odd))
      end if
   end subroutine split_discount

   ! phi(z) = power top/bottom for |z| <= last_z, where top and bottom are near 1.
   pure subroutine split_density(z, power, top, bottom)
      real(wp), intent(in) :: z(lanes)
      real(wp), dimension(lanes), intent(out) :: power, top, bottom
      real(wp), dimension(lanes) :: r, even, odd

      if (is_wide) then
         power = density_at_zero*exponential((-0.5_wp)*z*z)
         top = 1
         bottom = 1
      else
         ! With this bias the power's exponent field is 0 at last_z, so no test is needed there.
         call reduce(-0.5_wp, z*z, fading_power, power, r, even, odd)
         power = (density_at_zero*2.0_wp**(exponent_bias - fading_power))*power
         top = even + r*odd
         bottom = even - r*odd
      end if
   end subroutine split_density

   ! exp(factor x) = 2**k (even + r odd)/(even - r odd). The exponent field of `power` is k + bias.
   ! The factor is a constant power of two, which the compiler folds exactly into the coefficients.
   ! One constant serves for ln(2), since its error matters less than the rounding of x itself.
   pure subroutine reduce(factor, x, bias, power, r, even, odd)
      real(wp), value :: factor
      real(wp), intent(in) :: x(lanes)
      integer, value :: bias
      real(wp), dimension(lanes), intent(out) :: power, r, even, odd
      real(wp), parameter :: e(0:2) = real(exp_even, wp), o(0:2) = real(exp_odd, wp)
      real(wp), dimension(lanes) :: shifted, square

      shifted = x*(factor/ln2) + (integer_shift + real(bias, wp))
      power = power_of_two(shifted)
      r = x - (shifted - (integer_shift + real(bias, wp)))*(ln2/factor)
      square = r*r
      even = (e(2)*factor**4)*square + e(1)*factor**2
      odd = (o(2)*factor**5)*square + o(1)*factor**3
      even = even*square + e(0)
      odd = odd*square + o(0)*factor
   end subroutine reduce

   ! The double whose exponent field is the integer in the low bits of `shifted`.
   elemental real(wp) function power_of_two(shifted)
      real(wp), intent(in) :: shifted

      power_of_two = &
         real(transfer(shiftl(transfer(real(shifted, dp), 0_int64), fraction_bits), 1.0_dp), wp)
   end function power_of_two
end module s30_quick_exponentials
