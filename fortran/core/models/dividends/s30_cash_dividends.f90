! The cash dividends of one vector of options. Each option may be on a stock of its own.
!
! The caller's table starts with its own length. The schedule of each stock follows: the number of
! its dividends, and then three numbers for each: the time of the drop, the amount, and the first
! expiry that it touches. That is later than the drop if the market is shut between the last close
! and the ex-date. The times rise, and all the numbers are above 0. A row's input `underlying` is
! the offset of its schedule, which is 0 for the first.
module s30_cash_dividends
   use, intrinsic :: iso_c_binding, only: c_f_pointer
   use s30_kinds, only: dp
   use s30_lanes, only: is_wide, lanes, wp
   use s30_lattice_contract, only: same_time
   use s30_requests, only: column
   implicit none
   private
   public :: find_table, has_any, choose_schedules, is_paid, ex_dates, amounts, ex_date, amount

   integer, parameter, public :: most_dividends = 1000  ! of one stock

   type, public :: schedules
      real(dp), pointer, contiguous :: table(:)
      integer :: starts(lanes)  ! where each lane's schedule starts in the table
      integer :: paid(lanes)  ! how many of its dividends come by its expiry
      logical :: is_repeat(lanes)  ! whether its inputs are those of the lane before
   end type schedules

   ! More than any tame spot, so it empties the stock just as a larger amount would.
   real(wp), parameter :: largest_amount = merge(huge(1.0_wp), 1.0e100_wp, is_wide)

contains

   subroutine find_table(source, dividends)
      type(column), intent(in) :: source
      type(schedules), intent(inout) :: dividends
      real(dp), pointer :: length

      call c_f_pointer(source%address, length)
      call c_f_pointer(source%address, dividends%table, [int(length)])
   end subroutine find_table

   ! A table of none holds just its length, and one count of 0.
   pure logical function has_any(dividends)
      type(schedules), intent(in) :: dividends

      has_any = size(dividends%table) > 2
   end function has_any

   ! The engine fills the last vector by repeating its last row. A lattice takes one lane at a time,
   ! so it skips such repeats, or a lone option would cost as much as a whole vector.
   pure subroutine choose_schedules(inputs, in_underlying, expiry, dividends)
      real(wp), intent(in) :: inputs(:, :), expiry(lanes)
      integer, value :: in_underlying
      type(schedules), intent(inout) :: dividends
      integer :: lane, k

      do lane = 1, lanes
         dividends%starts(lane) = 2 + int(inputs(lane, in_underlying))
         do k = 1, int(dividends%table(dividends%starts(lane)))
            if (real(1 - same_time, wp)*first_expiry(dividends, lane, k) > expiry(lane)) exit
         end do
         dividends%paid(lane) = k - 1
         dividends%is_repeat(lane) = .false.
         if (lane == 1 .or. dividends%paid(lane) == 0) cycle
         dividends%is_repeat(lane) = all(inputs(lane, :) == inputs(max(lane - 1, 1), :))
      end do
   end subroutine choose_schedules

   ! Of the k-th dividend of this lane.
   pure real(wp) function ex_date(dividends, lane, k)
      type(schedules), intent(in) :: dividends
      integer, value :: lane, k

      ex_date = real(dividends%table(dividends%starts(lane) + 3*k - 2), wp)
   end function ex_date

   pure real(wp) function amount(dividends, lane, k)
      type(schedules), intent(in) :: dividends
      integer, value :: lane, k

      amount = min(real(dividends%table(dividends%starts(lane) + 3*k - 1), wp), largest_amount)
   end function amount

   pure real(wp) function first_expiry(dividends, lane, k)
      type(schedules), intent(in) :: dividends
      integer, value :: lane, k

      first_expiry = real(dividends%table(dividends%starts(lane) + 3*k), wp)
   end function first_expiry

   ! 1 in each lane whose option lives until its k-th ex-date, and otherwise 0.
   pure function is_paid(dividends, k)
      type(schedules), intent(in) :: dividends
      integer, value :: k
      real(wp) :: is_paid(lanes)

      is_paid = merge(1.0_wp, 0.0_wp, k <= dividends%paid)
   end function is_paid

   ! Each lane's k-th ex-date, or its expiry if that comes first. Number 0 is now.
   pure function ex_dates(dividends, k, expiry) result(times)
      type(schedules), intent(in) :: dividends
      integer, value :: k
      real(wp), intent(in) :: expiry(lanes)
      real(wp) :: times(lanes)
      integer :: lane

      times = merge(expiry, 0.0_wp, k > 0)
      do lane = 1, merge(lanes, 0, k > 0)
         if (k <= dividends%paid(lane)) times(lane) = min(ex_date(dividends, lane, k), expiry(lane))
      end do
   end function ex_dates

   ! Each lane's k-th amount, or 0 if it is not paid by the expiry.
   pure function amounts(dividends, k)
      type(schedules), intent(in) :: dividends
      integer, value :: k
      real(wp) :: amounts(lanes)
      integer :: lane

      amounts = 0
      do lane = 1, merge(lanes, 0, k > 0)
         if (k <= dividends%paid(lane)) amounts(lane) = amount(dividends, lane, k)
      end do
   end function amounts
end module s30_cash_dividends
