! The tests from which each routine's entry is built. None raises a floating-point exception.
module s30_checks
   use, intrinsic :: iso_c_binding, only: c_char
   use s30_faults, only: about_choice, about_environment, fault, new_fault
   use s30_kinds, only: dp, int64
   implicit none
   private
   public :: obeys, first_breach, spells, choice_fault, isa_fault

contains

   elemental logical function obeys(x, low, high)
      real(dp), value :: x, low, high
      integer(int64) :: bits

      ! The bits of a positive number are its rank, which settles the usual case at once.
      bits = transfer(x, bits)
      obeys = bits >= max(rank_of(low), 0_int64) .and. bits <= rank_of(high)
      if (.not. obeys) obeys = rank_of(x) >= rank_of(low) .and. rank_of(x) <= rank_of(high)
   end function obeys

   ! The index of the first element outside the limits, or 0.
   pure integer(int64) function first_breach(given, low, high) result(i)
      real(dp), intent(in), contiguous :: given(:)
      real(dp), intent(in) :: low, high
      integer, parameter :: too_few_for_vectors = 3

      if (size(given, kind=int64) > too_few_for_vectors) then
         i = 0
         if (all_positive_within(given, low, high)) return
      end if
      do i = 1, size(given, kind=int64)
         if (.not. obeys(given(i), low, high)) return
      end do
      i = 0
   end function first_breach

   ! A pass that vectorises: any other element leaves a sign bit.
   pure logical function all_positive_within(given, low, high)
      real(dp), intent(in), contiguous :: given(:)
      real(dp), intent(in) :: low, high
      integer(int64) :: bits, signs, i

      signs = 0
      !GCC$ unroll 4
      do i = 1, size(given, kind=int64)
         bits = transfer(given(i), bits)
         signs = ior(ior(signs, bits), ior(ibclr(bits, 63) - max(rank_of(low), 0_int64), &
            rank_of(high) - ibclr(bits, 63)))
      end do
      all_positive_within = signs >= 0
   end function all_positive_within

   ! An integer that sorts as x does, with NaN beyond infinity. Comparing NaN as a real would
   ! stop a caller that traps invalid operations, before it could be told what was wrong.
   elemental integer(int64) function rank_of(x)
      real(dp), intent(in) :: x

      rank_of = ibclr(transfer(x, 0_int64), 63)
      if (transfer(x, 0_int64) < 0) rank_of = -rank_of
   end function rank_of

   ! Whether the letters are those of the upper-case word, in either case.
   pure logical function spells(letters, word)
      character(len=*), intent(in) :: word
      character(kind=c_char, len=1), intent(in) :: letters(len(word))
      integer, parameter :: case_bit = 5
      integer :: i

      spells = .true.
      do i = 1, len(word)
         spells = spells .and. ibclr(ichar(letters(i)), case_bit) == ichar(word(i:i))
      end do
   end function spells

   pure type(fault) function choice_fault(ifail, name, constraint, letters)
      integer, intent(in) :: ifail
      character(len=*), intent(in) :: name, constraint
      character(kind=c_char, len=1), intent(in) :: letters(:)
      integer :: i

      choice_fault = new_fault(ifail, about_choice, name, constraint, &
         sum([(ichar(letters(i), int64)*256**(i - 1), i=1, size(letters))]))
   end function choice_fault

   pure type(fault) function isa_fault()
      integer, parameter :: unexpected_ifail = -99

      isa_fault = new_fault(unexpected_ifail, about_environment, "PYNAG_S30_ISA", &
         "one of generic, avx2 and avx512 that this CPU has")
   end function isa_fault
end module s30_checks
