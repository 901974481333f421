! The Fortran view of c/identity.h.
module s30_identity
   use, intrinsic :: iso_c_binding, only: c_char
   implicit none
   private
   public :: announce, identify

   integer, parameter, public :: identity_size = 80

   interface
      subroutine identify(text) bind(c, name="s30_identify")
         import :: c_char, identity_size
         implicit none
         character(kind=c_char, len=1), intent(out) :: text(identity_size)
      end subroutine identify

      subroutine announce(routine) bind(c, name="s30_announce")
         import :: c_char
         implicit none
         character(kind=c_char, len=1), intent(in) :: routine(7)
      end subroutine announce
   end interface
end module s30_identity
