! A refused call, described so that each calling convention can word it in its own way.
module s30_faults
   use, intrinsic :: iso_c_binding, only: c_char, c_double, c_int, c_int64_t, c_null_char
   use s30_kinds, only: dp, int64
   implicit none
   private
   public :: new_fault, text_of

   ! What the refused argument is.
   integer, parameter, public :: about_choice = 1, about_integer = 2, about_real = 3, &
      about_element = 4, about_environment = 5

   ! Warnings: the results are written, but `whole` of them missed their tolerance, or have a status
   ! that says why there is no result.
   integer, parameter, public :: about_accuracy = 6, about_points = 7

   ! If all is well, ifail is 0 and the rest is undefined.
   type, bind(c), public :: fault
      integer(c_int) :: ifail, about
      integer(c_int64_t) :: whole  ! an integer's value, an index, or a choice's letters in base 256
      real(c_double) :: number
      character(kind=c_char, len=1) :: name(16), constraint(64)  ! each ends with a null
   end type fault

contains

   pure type(fault) function new_fault(ifail, about, name, constraint, whole, number) result(found)
      integer, intent(in) :: ifail, about
      character(len=*), intent(in) :: name, constraint
      integer(int64), intent(in), optional :: whole
      real(dp), intent(in), optional :: number

      found = fault(int(ifail, c_int), int(about, c_int), 0, 0, c_null_char, c_null_char)
      found%name(:len(name)) = transfer(name, found%name, len(name))
      found%constraint(:len(constraint)) = transfer(constraint, found%name, len(constraint))
      if (present(whole)) found%whole = whole
      if (present(number)) found%number = number
   end function new_fault

   pure function text_of(letters) result(text)
      character(kind=c_char, len=1), intent(in) :: letters(:)
      character(len=size(letters)) :: text

      text = transfer(merge(" ", letters, letters == c_null_char), text)
   end function text_of
end module s30_faults
