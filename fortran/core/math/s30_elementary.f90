! exp and log in double precision, with no branch, table or call, so that they vectorise.
module s30_elementary
   use s30_coefficients, only: exp_series, log_series
   use s30_kinds, only: dp, int64
   use s30_lanes, only: choose
   use s30_polynomials, only: polynomial
   implicit none
   private
   public :: exponential, exponential_minus_one, log_of_ratio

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
      integer(int64), parameter :: binade = shiftl(1_int64, fraction_bits)
      real(dp), parameter :: signed_shift = integer_shift + 2048
      integer(int64) :: scaling
      real(dp) :: k, scaled, f

      ! The bits of a double are a piecewise linear log2. Scaling b by 2**k brings a/b within
      ! [2/3, 3/2], where a - scaled is exact. The top 12 bits of `scaling` are k, with its sign.
      scaling = iand(transfer(a, 0_int64) - transfer(b, 0_int64) + binade/2, -binade)
      scaled = transfer(transfer(b, 0_int64) + scaling, 1.0_dp)
      k = transfer(ieor(shiftr(scaling, fraction_bits), transfer(signed_shift, 0_int64)), 1.0_dp) &
         - signed_shift

      f = (a - scaled)/(a + scaled)
      log_of_ratio = k*ln2_high &
         + ((f + f) + (k*ln2_low + f*(f*f)*polynomial(log_series, size(log_series), f*f)))
   end function log_of_ratio
end module s30_elementary
