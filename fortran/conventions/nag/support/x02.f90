! Machine constants.

! The safe range.
pure function x02amf()
   use s30_kinds, only: dp, safe_minimum
   implicit none
   real(dp) :: x02amf

   x02amf = safe_minimum
end function x02amf

! The unit roundoff.
pure function x02ajf()
   use s30_kinds, only: dp
   implicit none
   real(dp) :: x02ajf

   x02ajf = epsilon(1.0_dp)/2
end function x02ajf
