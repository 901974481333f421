! The Normal distribution and the complementary error function. Neither can fail.
! The wide kind keeps the rounding of x/sqrt(2) out of the far tail.

function s15abf(x, ifail)
   use s30_kinds, only: dp, wide
   implicit none
   real(dp), intent(in) :: x
   integer, intent(inout) :: ifail
   real(dp) :: s15abf

   s15abf = real(erfc(-real(x, wide)/sqrt(2.0_wide))/2, dp)
   ifail = 0
end function s15abf

function s15adf(x, ifail)
   use s30_kinds, only: dp, wide
   implicit none
   real(dp), intent(in) :: x
   integer, intent(inout) :: ifail
   real(dp) :: s15adf

   s15adf = real(erfc(real(x, wide)), dp)
   ifail = 0
end function s15adf
