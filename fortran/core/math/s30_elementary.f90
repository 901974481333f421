! exp and log in double precision, with no branch, table or call, so that they vectorise.
module s30_elementary
   use s30_coefficients, only: exp_series, log_series
   use s30_kinds, only: dp, int64
   use s30_lanes, only: choose
   use s30_polynomials, only: polynomial
   implicit none
   private
   public :: exponential, exponential_minus_one, log_of_ratio, split_exponential

   ! ln(2) = ln2_high + ln2_low, where multiples of ln2_high by an exponent are exact.
   real(dp), parameter :: ln2_high = anint(log(2.0_dp)*2.0_dp**32)/2.0_dp**32
   real(dp), parameter :: ln2_low = -4.2009150726810846e-11_dp

   ! Adding this leaves the nearest integer in the low bits of a double.
   real(dp), parameter :: integer_shift = 1.5_dp*2.0_dp**52
   integer, parameter :: fraction_bits = 52, exponent_bias = 1023

   ! Smaller exponentials are taken as zero: subnormal products of them would be very slow.
   real(dp), parameter :: flush_exponent = -680

contains

   ! exp(x) for x < 700, and 0 below flush_exponent.
   elemental real(dp) function exponential(x)
      real(dp), intent(in) :: x
      real(dp) :: power, excess

      call split_exponential(max(x, flush_exponent), power, excess)
      power = choose(x < flush_exponent, 0.0_dp, power)
      exponential = power + power*excess
   end function exponential

   elemental real(dp) function exponential_minus_one(x)
      real(dp), intent(in) :: x
      real(dp) :: power, excess

      call split_exponential(max(x, flush_exponent), power, excess)
      exponential_minus_one = (power - 1) + power*excess
   end function exponential_minus_one

   ! exp(x) = power (1 + excess), where power = 2**k and k is the integer nearest to x/ln(2).
   ! It needs |x| < 700.
   elemental subroutine split_exponential(x, power, excess)
      real(dp), intent(in) :: x
      real(dp), intent(out) :: power, excess
      real(dp) :: shifted, k, r

      shifted = x*(1/log(2.0_dp)) + (integer_shift + exponent_bias)
      k = shifted - (integer_shift + exponent_bias)
      r = (x - k*ln2_high) - k*ln2_low
      power = transfer(shiftl(transfer(shifted, 0_int64), fraction_bits), 1.0_dp)
      excess = r + r*r*polynomial(exp_series, size(exp_series), r)
   end subroutine split_exponential

   ! ln(a/b) for positive normal numbers below 1e307. The quotient is never formed, so the result
   ! keeps its relative accuracy when a is close to b.
   elemental real(dp) function log_of_ratio(a, b)
      real(dp), intent(in) :: a, b
      integer(int64), parameter :: one = shiftl(1_int64, fraction_bits), offset = 2047
      integer(int64) :: offset_k
      real(dp) :: k, scaled, f

      ! The bits of a double are a piecewise linear log2. Scaling b by 2**k brings a/b within
      ! [2/3, 3/2], where a - scaled is exact. The offset keeps the shifted number positive.
      offset_k = shiftr(shiftr(transfer(a, 0_int64), 1) - shiftr(transfer(b, 0_int64), 1) &
         + offset*(one/2) + one/4, fraction_bits - 1)
      k = transfer(transfer(integer_shift, 0_int64) + offset_k, 1.0_dp) - (integer_shift + offset)
      scaled = transfer(transfer(b, 0_int64) + (offset_k - offset)*one, 1.0_dp)

      f = (a - scaled)/(a + scaled)
      log_of_ratio = k*ln2_high &
         + ((f + f) + (k*ln2_low + f*(f*f)*polynomial(log_series, size(log_series), f*f)))
   end function log_of_ratio
end module s30_elementary
