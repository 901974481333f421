! The functions of s30_elementary over the whole range of the wide kind.
module s30_elementary_wide
   use s30_kinds, only: wp => wide
   implicit none
   private
   public :: exponential, exponential_minus_one, log_of_ratio

contains

   ! Far beyond any double it levels off, so that products of it stay finite.
   elemental real(wp) function exponential(x)
      real(wp), intent(in) :: x

      exponential = exp(min(x, 3000.0_wp))
   end function exponential

   elemental real(wp) function exponential_minus_one(x)
      real(wp), intent(in) :: x

      if (x > 1) then
         exponential_minus_one = exponential(x) - 1
      else
         exponential_minus_one = 2*tanh(x/2)/(1 - tanh(x/2))
      end if
   end function exponential_minus_one

   elemental real(wp) function log_of_ratio(a, b)
      real(wp), intent(in) :: a, b

      if (a < 2*b .and. b < 2*a) then
         log_of_ratio = 2*atanh((a - b)/(a + b))
      else
         log_of_ratio = log(a/b)
      end if
   end function log_of_ratio
end module s30_elementary_wide
