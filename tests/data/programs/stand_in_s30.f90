! The stand-in's own pricer, which a mixed program must not reach.
subroutine s30aaf()
   implicit none

   error stop "s30aaf of the stand-in"
end subroutine s30aaf
