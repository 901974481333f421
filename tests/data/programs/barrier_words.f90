! Prints IFAIL and a price for each TYPE on standard input, as it is and then padded.
program barrier_words
   use nag_library, only: nag_wp, s30faf
   implicit none
   character(len=2000) :: line
   integer :: status

   do
      read (*, "(a)", iostat=status) line
      if (status /= 0) exit
      call show(trim(line))
      call show(line)
   end do

contains

   subroutine show(word)
      character(len=*), intent(in) :: word
      real(nag_wp), parameter :: spot = 100, one(1) = 1, zero = 0
      real(nag_wp) :: level, p(1, 1)
      integer :: ifail

      ifail = 1
      p = 0
      level = merge(80, 120, scan(word(1:1), "Dd") > 0)
      call s30faf("C", word, 1, 1, 90*one, spot, level, zero, one, 0.2_nag_wp, zero, zero, p, 1, &
         ifail)
      print "(i0, 1x, f7.4)", ifail, p
   end subroutine show
end program barrier_words
