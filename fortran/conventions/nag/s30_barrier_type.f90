! S30FAF's argument TYPE. NAG reads two letters, which would make 'down-and-in' a down-and-out, so
! we read whole words too.
!
! C callers often leave out the hidden length, so `len(type)` may be any number. We therefore read
! on only while the letters spell a word, and only where that cannot fault.
module s30_barrier_type
   use, intrinsic :: iso_c_binding, only: c_char, c_f_pointer, c_intptr_t, c_loc
   implicit none
   private
   public :: letters_of

   character(len=*), parameter :: words(4) = &
      [character(len=12) :: "down-and-in", "down-and-out", "up-and-in", "up-and-out"]
   character(len=2), parameter :: letters_of_words(4) = ["DI", "DO", "UI", "UO"]

   ! Any other length must be what a C caller happened to leave in its place.
   integer, parameter :: shortest = 2, longest = 1024

   integer(c_intptr_t), parameter :: least_page_size = 4096

contains

   ! The two letters that the routine checks. A word that starts with 'down', but is none of ours,
   ! gives letters that it refuses.
   character(len=2) function letters_of(type)
      character(kind=c_char, len=*), intent(in), target :: type
      character(kind=c_char, len=1), pointer :: given(:)
      integer :: readable, k

      readable = len(type)
      if (readable < shortest .or. readable > longest) then
         readable = int(least_page_size - modulo(transfer(c_loc(type), 0_c_intptr_t), &
            least_page_size))
      end if
      call c_f_pointer(c_loc(type), given, [max(readable, shortest)])

      letters_of = given(1)//given(2)
      if (size(given) == shortest) return
      if (starts_with(given, "down")) letters_of = given(1)//"?"
      do k = 1, size(words)
         if (is_word(given, trim(words(k)))) letters_of = letters_of_words(k)
      end do
   end function letters_of

   ! Only padding, or the null that ends C's text, may follow it.
   pure logical function is_word(given, word)
      character(kind=c_char, len=1), intent(in) :: given(:)
      character(len=*), intent(in) :: word

      is_word = starts_with(given, word)
      if (is_word .and. size(given) > len(word)) is_word = given(len(word) + 1) <= " "
   end function is_word

   ! In either case. Nothing is read after the first letter that differs.
   pure logical function starts_with(given, word)
      character(kind=c_char, len=1), intent(in) :: given(:)
      character(len=*), intent(in) :: word
      integer :: i, code

      starts_with = .false.
      if (size(given) < len(word)) return
      do i = 1, len(word)
         code = iachar(given(i))
         if (code >= iachar("A") .and. code <= iachar("Z")) code = code - iachar("A") + iachar("a")
         if (code /= iachar(word(i:i))) return
      end do
      starts_with = .true.
   end function starts_with
end module s30_barrier_type
