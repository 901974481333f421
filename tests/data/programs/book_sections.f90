! Each line is T if the books take these arrays as they take plain ones.
program book_sections
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use s30_books, only: american, cash_dividend, implied_vol, s30_overlap, s30_status_solved, &
      vanilla
   implicit none
   type :: contract
      character(len=6) :: kind
      real(dp) :: strike, price, vol
      integer :: status
   end type contract
   real(dp), parameter :: strikes(4) = [50, 55, 60, 65]
   real(dp), parameter :: s(1) = 55, t(1) = 0.7_dp, v(1) = 0.3_dp, r(1) = 0.1_dp
   type(contract) :: rows(4)
   type(cash_dividend) :: paid(3)
   character(len=1) :: kinds(8)
   real(dp) :: plain(4), table(3, 8), each(4), ladder(6, 3)
   integer :: ifail, i

   ifail = 0
   call vanilla(kind=["P"], spot=s, strike=strikes, expiry=t, vol=v, rate=r, price=plain, &
      ifail=ifail)

   table = -7
   table(1, 1::2) = strikes
   call vanilla(kind=["P"], spot=s, strike=table(1, 1::2), expiry=t, vol=v, rate=r, &
      price=table(2, 8:1:-2), ifail=ifail)
   print *, all(abs(table(2, 8:1:-2) - plain) <= 0) .and. count(table < 0) == 16

   rows = [(contract(" Put", strikes(i), plain(i), -7, -7), i=1, 4)]
   call implied_vol(kind=rows%kind, price=rows%price, spot=s, strike=rows%strike, expiry=t, &
      rate=r, vol=rows%vol, status=rows%status, ifail=ifail)
   print *, all(abs(rows%vol - v(1)) < 1.0e-12_dp) .and. all(rows%status == s30_status_solved)

   !$omp parallel do firstprivate(ifail)
   do i = 1, 4
      call vanilla(kind=["P"], spot=s, strike=strikes(i:i), expiry=t, vol=v, rate=r, &
         price=each(i:i), ifail=ifail)
   end do
   print *, all(abs(each - plain) <= 0)

   ifail = 1
   table(:, 1) = 60
   call vanilla(kind=["P"], spot=s, strike=table(1:2, 1), expiry=t, vol=v, rate=r, &
      price=table(2:3, 1), ifail=ifail)
   print *, ifail == s30_overlap .and. all(abs(table(:, 1) - 60) <= 0)

   ifail = 0
   paid = [cash_dividend(0.1_dp, 1), cash_dividend(0.2_dp, 9), cash_dividend(0.3_dp, 2)]
   kinds = ["C", "?", "P", "?", "P", "?", "C", "?"]
   call american(kind=kinds(::2), spot=s, strike=strikes, expiry=t, vol=v, rate=r, &
      cash_dividends=paid(3:1:-2), price=each, ifail=ifail)
   call american(kind=["C", "P", "P", "C"], spot=s, strike=strikes, expiry=t, vol=v, rate=r, &
      cash_dividends=[paid(1), paid(3)], price=plain, ifail=ifail)
   print *, all(abs(each - plain) <= 0)

   ladder = -7
   call american(kind=["C", "P", "P", "C"], spot=s, strike=strikes, expiry=t, vol=v, rate=r, &
      spot_shifts=[0.0_dp, 0.1_dp], cash_dividends=[paid(1), paid(3)], price=ladder(2:5, 3:1:-2), &
      ifail=ifail)
   print *, all(abs(ladder(2:5, 3) - plain) < 1.0e-6_dp) .and. count(ladder < 0) == 10

   ! With no output, a call only checks its inputs.
   call vanilla(kind=["P"], spot=s, strike=strikes, expiry=t, vol=v, rate=r, ifail=ifail)
   print *, ifail == 0
end program book_sections
