! Prices one option by each long name, passing flat arrays as older code does.
program long_names
   use nag_library, only: nagf_specfun_opt_binary_aon_greeks, nagf_specfun_opt_binary_aon_price, &
      nagf_specfun_opt_binary_con_greeks, nagf_specfun_opt_binary_con_price, &
      nagf_specfun_opt_bsm_greeks, nagf_specfun_opt_bsm_price
   use nag_precisions, only: wp
   implicit none
   real(wp), parameter :: x(1) = 80, s = 100, k = 7, t(1) = 0.4_wp
   real(wp), parameter :: sigma = 0.3_wp, r = 0.05_wp, q = 0.02_wp
   real(wp) :: p(6), g(12)
   integer :: ifail

   ifail = 0
   call nagf_specfun_opt_bsm_greeks("p", 1, 1, x, s, t, sigma, r, q, p(1), 1, g(1), g(2), g(3), &
      g(4), g(5), g(6), g(7), g(8), g(9), g(10), g(11), g(12), ifail)
   call nagf_specfun_opt_binary_con_greeks("p", 1, 1, x, s, k, t, sigma, r, q, p(2), 1, g(1), &
      g(2), g(3), g(4), g(5), g(6), g(7), g(8), g(9), g(10), g(11), g(12), ifail)
   call nagf_specfun_opt_binary_aon_greeks("Put", 1, 1, x, s, t, sigma, r, q, p(3), 1, g(1), &
      g(2), g(3), g(4), g(5), g(6), g(7), g(8), g(9), g(10), g(11), g(12), ifail)
   call nagf_specfun_opt_bsm_price("P", 1, 1, x, s, t, sigma, r, q, p(4), 1, ifail)
   call nagf_specfun_opt_binary_con_price("P", 1, 1, x, s, k, t, sigma, r, q, p(5), 1, ifail)
   call nagf_specfun_opt_binary_aon_price("P", 1, 1, x, s, t, sigma, r, q, p(6), 1, ifail)
   print "(*(1x, g0))", p
end program long_names
