! The Normal distribution and the complementary error function. Neither can fail.

function s15abf(x, ifail)
   use s30_erfc, only: dp, scaled_erfc, wide
   implicit none
   real(dp), intent(in) :: x
   integer, intent(inout) :: ifail
   real(dp) :: s15abf

   s15abf = scaled_erfc(0.5_wide, x, -sqrt(2.0_wide))
   ifail = 0
end function s15abf

function s15adf(x, ifail)
   use s30_erfc, only: dp, scaled_erfc, wide
   implicit none
   real(dp), intent(in) :: x
   integer, intent(inout) :: ifail
   real(dp) :: s15adf

   s15adf = scaled_erfc(1.0_wide, x, 1.0_wide)
   ifail = 0
end function s15adf
