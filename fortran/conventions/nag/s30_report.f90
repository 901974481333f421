! What an error prints for a Fortran caller, and how it halts.
module s30_report
   use, intrinsic :: iso_c_binding, only: c_char, c_int, c_int64_t
   use, intrinsic :: iso_fortran_env, only: output_unit
   use s30_faults, only: about_accuracy, about_choice, about_element, about_environment, &
      about_integer, about_points, fault, text_of
   use s30_host, only: halt
   use s30_kinds, only: int64
   implicit none
   private
   public :: s30_report_book, s30_report_fault

   integer, parameter :: record_length = 80

   interface
      ! In c/error_unit.c.
      subroutine read_error_unit(unit) bind(c, name="s30_read_error_unit")
         import :: c_int64_t
         implicit none
         integer(c_int64_t), intent(inout) :: unit
      end subroutine read_error_unit
   end interface

contains

   subroutine s30_report_fault(routine, found, halting) bind(c)
      character(kind=c_char, len=1), intent(in) :: routine(7)
      type(fault), intent(in) :: found
      integer(c_int), value :: halting

      !$omp critical (s30_message)
      call print_message(trim(text_of(routine)), found, halting /= 0)
      if (halting /= 0) call halt()
      !$omp end critical (s30_message)
   end subroutine s30_report_fault

   subroutine s30_report_book(book, book_length, message, message_length, ifail, halting) bind(c)
      integer(c_int), value :: book_length, message_length, ifail, halting
      character(kind=c_char, len=1), intent(in) :: book(book_length), message(message_length)
      character(len=record_length) :: records(12)  ! enough for the longest message
      integer :: used

      call wrap(text_of(message)//".", records(:size(records) - 1), used)
      !$omp critical (s30_message)
      write (records(used + 1), "(3a, i6)") " ** ABNORMAL EXIT from s30_books, ", text_of(book), &
         ": IFAIL =", ifail
      call print_records(records(:used + 1), halting /= 0)
      if (halting /= 0) call halt()
      !$omp end critical (s30_message)
   end subroutine s30_report_book

   ! Breaks the text at blanks, since a caller's unit may take no longer record.
   pure subroutine wrap(text, records, used)
      character(len=*), intent(in) :: text
      character(len=record_length), intent(inout) :: records(:)
      integer, intent(out) :: used
      integer, parameter :: room = record_length - len(" ** ")
      integer :: first, length

      used = 0
      first = 1
      do while (first <= len(text) .and. used < size(records))
         length = len(text) - first + 1
         if (length > room) length = index(text(first:first + room), " ", back=.true.)
         if (length == 0) length = room
         used = used + 1
         records(used) = " ** "//text(first:first + length - 1)
         first = first + length
      end do
   end subroutine wrap

   subroutine print_message(routine, found, halting)
      character(len=*), intent(in) :: routine
      type(fault), intent(in) :: found
      logical, intent(in) :: halting
      character(len=record_length) :: records(3)

      records(1) = " ** On entry, "//trim(offence(found, trim(text_of(found%name))))//"."
      records(2) = " ** Constraint: "//trim(text_of(found%constraint))//"."
      if (found%about == about_accuracy) then
         write (records(1), "(a, i0, a)") " ** The integral missed its tolerance for ", &
            found%whole, " option(s)."
         records(2) = " ** All results are written, but those may be inaccurate."
      else if (found%about == about_points) then
         write (records(1), "(a, i0, a)") " ** On entry, ", found%whole, " point(s) had no result."
         records(2) = " ** All results are written, and "//trim(text_of(found%name))//" says why."
      end if
      write (records(3), "(3a, i6)") " ** ABNORMAL EXIT from NAG Library routine ", routine, &
         ": IFAIL =", found%ifail
      call print_records(records, halting)
   end subroutine print_message

   subroutine print_records(records, halting)
      character(len=*), intent(in) :: records(:)
      logical, intent(in) :: halting
      character(len=record_length) :: ending
      integer(c_int64_t) :: unit
      integer :: i, status

      unit = output_unit
      call read_error_unit(unit)
      if (unit < 0) return

      ending = " ** NAG soft failure - control returned"
      if (halting) ending = " ** NAG hard failure - execution terminated"
      ! A unit that cannot be written must not turn a soft failure into a crash.
      write (unit, "(a)", iostat=status) (trim(records(i)), i=1, size(records)), trim(ending)
      if (status == 0) flush (unit)
   end subroutine print_records

   function offence(found, name) result(text)
      type(fault), intent(in) :: found
      character(len=*), intent(in) :: name
      character(len=record_length) :: text
      integer(int64) :: codes(2)
      integer :: length

      select case (found%about)
      case (about_choice)
         codes = [mod(found%whole, 256_int64), found%whole/256]
         length = merge(2, 1, codes(2) /= 0)
         if (all(codes(:length) >= iachar(" ") .and. codes(:length) <= iachar("~"))) then
            write (text, "(*(a))") name, " = '", achar(codes(:length)), "'"
         else
            write (text, "(2a, i0, a)") name, " = CHAR(", codes(1), ")"
            if (length > 1) write (text(len_trim(text) + 1:), "(a, i0, a)") "//CHAR(", codes(2), ")"
         end if
      case (about_integer)
         write (text, "(2a, i0)") name, " = ", found%whole
      case (about_element)
         write (text, "(2a, i0, a, g0)") name, "(", found%whole, ") = ", found%number
      case (about_environment)
         text = name//" names no usable instruction set"
      case default
         write (text, "(2a, g0)") name, " = ", found%number
      end select
   end function offence
end module s30_report
