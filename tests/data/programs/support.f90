! Prints the machine constants, then Phi and erfc at each point on standard input.
program support
   use nag_library, only: nag_wp, s15abf, s15adf, x02ajf, x02amf
   implicit none
   real(nag_wp) :: x, phi, tail
   integer :: ifail(2), status

   print "(*(1x, g0))", x02amf(), x02ajf()
   do
      read (*, *, iostat=status) x
      if (status /= 0) exit
      ifail = 1
      phi = s15abf(x, ifail(1))
      tail = s15adf(x, ifail(2))
      print "(*(1x, g0))", phi, tail, ifail
   end do
end program support
