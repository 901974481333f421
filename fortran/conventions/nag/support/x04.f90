! Reads (iflag = 0) or sets (iflag = 1) the unit for error messages. A negative unit silences them.
subroutine x04aaf(iflag, nerr)
   use, intrinsic :: iso_fortran_env, only: output_unit
   implicit none
   integer, intent(in) :: iflag
   integer, intent(inout) :: nerr
   integer, save :: error_unit = output_unit

   if (iflag == 0) then
      !$omp atomic read
      nerr = error_unit
   else if (iflag == 1) then
      !$omp atomic write
      error_unit = nerr
   end if
end subroutine x04aaf
