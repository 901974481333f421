! Takes S30AAF from us and everything else, the module included, from another library.
program mixed
   use nag_library, only: a00aaf, nag_wp, s30aaf, x04aaf
   implicit none
   real(nag_wp), parameter :: x(1) = 58, s = 55, t(1) = 0.7_nag_wp, r = 0.1_nag_wp, q = 0
   real(nag_wp) :: p(1)
   integer :: ifail, unit

   unit = 20
   open (unit, file="shared.log", action="write")
   call x04aaf(1, unit)
   call a00aaf()
   ifail = -1
   call s30aaf("C", 1, 1, x, s, t, q, r, q, p, 1, ifail)
   call s30aaf("C", 1, 1, x, s, t, 0.3_nag_wp, r, q, p, 1, ifail)
   print "(f6.4)", p
end program mixed
