! Calls S30ACF on four quotes, with the IFAIL, CALPUT, N and MODE on standard input.
program call_quotes
   use nag_library, only: nag_wp, nagf_specfun_opt_imp_vol
   implicit none
   real(nag_wp), parameter :: p(4) = [15, 1, 150, 15], k(4) = [90, 90, 90, -90], one(4) = 1
   real(nag_wp) :: sigma(4)
   character(len=1) :: calput
   integer :: ifail, n, mode, ivalid(4)

   read (*, *) ifail, calput, n, mode
   sigma = -7
   ivalid = -7
   call nagf_specfun_opt_imp_vol(calput, n, p, k, 100*one, one, one/32, sigma, mode, ivalid, ifail)
   print "(a, i0, *(1x, g0))", "result ", ifail, sigma, ivalid
end program call_quotes
