! A schedule of cash dividends, which every row of a call shares. At each time the spot drops by the
! amount, but never below zero. The caller's table holds the count, and then each time and amount.
! The times rise, and they and the amounts are above 0.
module s30_cash_dividends
   use, intrinsic :: iso_c_binding, only: c_f_pointer
   use, intrinsic :: iso_fortran_env, only: real32
   use s30_kinds, only: dp
   use s30_lanes, only: any_positive, choose, is_wide, lanes, wp
   use s30_requests, only: column
   implicit none
   private
   public :: schedule_in, ex_date, amount, is_paid, count_paid

   type, public :: schedule
      integer :: count
      real(dp), pointer, contiguous :: table(:)
   end type schedule

   ! More than any tame spot, so it empties the stock just as a larger amount would.
   real(wp), parameter :: largest_amount = merge(huge(1.0_wp), 1.0e100_wp, is_wide)

   ! Times this close, relative to their size, are the same time. A dividend often falls on the
   ! expiry, and the two times may have been rounded differently, even in single precision.
   real(wp), parameter :: same_time = 4*epsilon(1.0_real32)

contains

   type(schedule) function schedule_in(source) result(it)
      type(column), intent(in) :: source

      call c_f_pointer(source%address, it%table, [1])
      it%count = int(it%table(1))
      call c_f_pointer(source%address, it%table, [1 + 2*it%count])
   end function schedule_in

   ! Number 0 is now, and the one after the last is never.
   pure real(wp) function ex_date(it, k)
      type(schedule), intent(in) :: it
      integer, value :: k

      ex_date = merge(0.0_wp, huge(1.0_wp), k < 1)
      if (k >= 1 .and. k <= it%count) ex_date = real(it%table(2*k), wp)
   end function ex_date

   pure real(wp) function amount(it, k)
      type(schedule), intent(in) :: it
      integer, value :: k

      amount = 0
      if (k >= 1 .and. k <= it%count) amount = min(real(it%table(2*k + 1), wp), largest_amount)
   end function amount

   ! 1 in each lane whose option lives until this ex-date, and otherwise 0.
   pure function is_paid(it, k, expiry)
      type(schedule), intent(in) :: it
      integer, value :: k
      real(wp), intent(in) :: expiry(lanes)
      real(wp) :: is_paid(lanes)

      is_paid = choose((1 - same_time)*ex_date(it, k) <= expiry, 1.0_wp, 0.0_wp)
   end function is_paid

   ! How many are paid before the latest of these expiries.
   pure integer function count_paid(it, expiry)
      type(schedule), intent(in) :: it
      real(wp), intent(in) :: expiry(lanes)

      do count_paid = 0, it%count - 1
         if (.not. any_positive(is_paid(it, count_paid + 1, expiry))) exit
      end do
   end function count_paid
end module s30_cash_dividends
