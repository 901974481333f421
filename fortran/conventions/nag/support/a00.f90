! What NAG's manual tells a program to call first.

! Prints which library this is.
subroutine a00aaf()
   use, intrinsic :: iso_c_binding, only: c_char
   use, intrinsic :: iso_fortran_env, only: output_unit
   use s30_faults, only: text_of
   use s30_identity, only: identify, identity_size
   implicit none
   character(kind=c_char, len=1) :: text(identity_size)

   call identify(text)
   write (output_unit, "(1x, a)") trim(text_of(text))
   flush (output_unit)
end subroutine a00aaf

! Whether the library may be used. It needs no licence key.
logical function a00acf()
   implicit none

   a00acf = .true.
end function a00acf
