! S30QCF's approximate American puts, and the book that replaces it.
!    gfortran $(pynag-s30-config --fflags) american_puts.f90 $(pynag-s30-config --libs)
program american_puts
   use nag_library, only: nag_wp, s30qcf
   use s30_books, only: american, cash_dividend
   implicit none
   integer, parameter :: m = 3
   real(nag_wp), parameter :: x(m) = [36, 40, 44], t(1) = 1
   real(nag_wp), parameter :: s = 40, sigma = 0.2_nag_wp, r = 0.06_nag_wp, q = 0
   real(nag_wp) :: approximate(m, 1), prices(m), deltas(m), with_cash(m)
   integer :: i, ifail

   ifail = 0  ! on bad input, print a message and halt
   call s30qcf("P", m, 1, x, s, t, sigma, r, q, approximate, m, ifail)

   call american(kind=["P"], spot=[s], strike=x, expiry=t, vol=[sigma], rate=[r], dividend=[q], &
      price=prices, delta=deltas, ifail=ifail)

   call american(kind=["P"], spot=[s], strike=x, expiry=t, vol=[sigma], rate=[r], &
      cash_dividends=[cash_dividend(time=0.4_nag_wp, amount=0.5_nag_wp)], &
      price=with_cash, ifail=ifail)

   print "(a)", "  strike    S30QCF  american     delta with cash"
   print "(f8.2, 4f10.4)", (x(i), approximate(i, 1), prices(i), deltas(i), with_cash(i), i=1, m)
end program american_puts
