! The complementary error function in the wide kind, which keeps the rounding of its argument out of
! the far tail.
module s30_erfc
   use, intrinsic :: iso_c_binding, only: c_int
   use s30_host, only: enter_wide, leave_wide
   use s30_kinds, only: dp, wide
   implicit none
   private
   public :: dp, wide, scaled_erfc

contains

   ! factor erfc(x/divisor).
   real(dp) function scaled_erfc(factor, x, divisor)
      real(wide), intent(in) :: factor, divisor
      real(dp), intent(in) :: x
      real(dp), volatile :: staged  ! which holds the arithmetic between the two calls
      integer(c_int) :: callers_settings

      staged = x
      callers_settings = enter_wide()
      staged = real(factor*erfc(real(staged, wide)/divisor), dp)
      call leave_wide(callers_settings)
      scaled_erfc = staged
   end function scaled_erfc
end module s30_erfc
