! One finite-difference solution for an American option with cash dividends, in the symbols of
! s30_dividend_grid. It goes back from expiry, one interval between ex-dates at a time.
!
! Each interval has its own grid, which spans what the spot can reach by the interval's end. So the
! grids follow the spot through any drop, and grow finer towards today, when the spot is their
! middle node. The steps are BDF2's, crowded towards both ends: after a kink, and before the answer.
!
! Every constant here is tuned, and guarded by the suites of tests/models/test_cash_dividends.py.
module s30_dividend_descent
   use s30_cash_dividends, only: amount, count_paid, ex_date, is_paid, schedule
   use s30_dividend_grid, only: carry_over, grid, grid_between, offer_exercise, payoff, take_step
   use s30_elementary, only: exponential
   use s30_host, only: must_stop
   use s30_lanes, only: any_positive, choose, lanes, wp
   implicit none
   private
   public :: descend

   type, public :: contract
      real(wp), dimension(lanes) :: side, spot, strike, time, sigma, rate, dividend
   end type contract

   type, public :: solution
      real(wp), dimension(lanes) :: price, delta, gamma
      real(wp) :: exercised(lanes)  ! positive where the holder exercises now
      real(wp) :: may_be_emptied(lanes)  ! positive where a dividend could take the whole spot
   end type solution

   integer, parameter, public :: coarse = 1, fine = 2
   integer, parameter :: coarse_cells = 200, most_cells = fine*coarse_cells
   integer, parameter :: today = -1  ! see time_of_stop

contains

   ! The grids are laid out for `frame`. A Greek moves one input of `option` and keeps the frame.
   type(solution) function descend(frame, option, dividends, refinement) result(found)
      type(contract), intent(in) :: frame, option
      type(schedule), intent(in) :: dividends
      integer, value :: refinement
      real(wp) :: levels(lanes, 0:most_cells, 0:2), taken(lanes, 2)
      real(wp), dimension(lanes) :: opens, closes, paid, drop, may_be_emptied
      type(grid) :: old, new
      integer :: last, now, k, i

      last = count_paid(dividends, option%time)
      taken = 0
      do k = 1, last
         taken = taken + taken_by(frame, dividends, k)
      end do
      may_be_emptied = choose(taken(:, 1) < frame%spot, 0.0_wp, 1.0_wp)
      now = 0
      levels(:, :, :1) = 0
      do k = last, today, -1
         opens = time_of_stop(dividends, k, option%time)
         closes = time_of_stop(dividends, k + 1, option%time)
         paid = is_paid(dividends, k + 1, option%time)
         taken = taken - taken_by(frame, dividends, k + 1)
         if (k < last) old = new
         new = grid_until(frame, closes, taken, k == today, refinement*coarse_cells)

         if (k < last) then
            drop = amount(dividends, k + 1)*exponential((option%dividend - option%rate)*closes)
            call carry_over(old, levels(:, :, now), drop, emptied(option, closes), new, &
               levels(:, :, 1 - now))
         end if
         ! At expiry, holding is worth nothing. Not quite 0 keeps far nodes from going subnormal.
         do i = 0, new%last
            levels(:, i, 1 - now) = &
               choose(paid > 0, levels(:, i, 1 - now), 1.0e-100_wp*option%strike)
         end do
         call offer_exercise(new, payoff_at(option, closes), levels(:, :, 1 - now), &
            levels(:, :, now))
         call cross(option, new, opens, closes, refinement, levels, now)
         if (must_stop() /= 0) exit
      end do
      found = at_the_spot(option, new, levels(:, new%last/2 - 2:new%last/2 + 2, now))
      found%may_be_emptied = may_be_emptied
   end function descend

   ! The stops from 1 on are the ex-dates. Stop 0 pays nothing, and comes soon after today. It gives
   ! the last steps a far finer grid, which the Greeks need next to the boundary.
   pure function time_of_stop(dividends, k, expiry) result(time)
      type(schedule), intent(in) :: dividends
      integer, value :: k
      real(wp), intent(in) :: expiry(lanes)
      real(wp) :: time(lanes)

      time = min(ex_date(dividends, k), expiry)
      if (k == 0) time = min(ex_date(dividends, 1), expiry)/25
   end function time_of_stop

   ! The logarithms of the least and the greatest factor by which Z may have moved by this time.
   pure function reach(frame, time)
      type(contract), intent(in) :: frame
      real(wp), intent(in) :: time(lanes)
      real(wp), parameter :: deviations = 4.2_wp, farthest = 100
      real(wp) :: reach(lanes, 2)

      ! A much narrower grid would magnify the joints of the cubics that it is carried over from.
      reach(:, 2) = frame%sigma*max(deviations*sqrt(time), 0.03_wp*sqrt(frame%time))
      reach(:, 1) = -min(reach(:, 2) + 0.5_wp*frame%sigma**2*time, farthest)
      reach(:, 2) = min(reach(:, 2), farthest)
   end function reach

   ! What a dividend takes from today's spot, along the lowest path and the highest.
   pure function taken_by(frame, dividends, k) result(taken)
      type(contract), intent(in) :: frame
      type(schedule), intent(in) :: dividends
      integer, value :: k
      real(wp) :: taken(lanes, 2), time(lanes), paid(lanes)
      integer :: path

      time = min(ex_date(dividends, k), frame%time)
      paid = is_paid(dividends, k, frame%time)
      taken = reach(frame, time)
      do path = 1, 2
         taken(:, path) = paid*min(frame%spot, &
            amount(dividends, k)*exponential((frame%dividend - frame%rate)*time - taken(:, path)))
      end do
   end function taken_by

   ! Far from the strike the values are nearly straight in Z, so the grid need not go there.
   pure type(grid) function grid_until(frame, time, taken, is_first, cells) result(it)
      type(contract), intent(in) :: frame
      real(wp), intent(in) :: time(lanes), taken(lanes, 2)
      logical, value :: is_first
      integer, value :: cells
      real(wp), parameter :: widest = 7
      real(wp) :: moved(lanes, 2)
      real(wp), dimension(lanes) :: lowest, highest, strike, share

      moved = reach(frame, time)
      if (is_first) then
         highest = exponential(min(moved(:, 2), widest))
         it = grid_between(frame%side, frame%spot/highest, frame%spot*highest, cells)
         return
      end if
      strike = frame%strike*exponential(max((frame%dividend - frame%rate)*frame%time, -30.0_wp))
      highest = min((frame%spot - taken(:, 2))*exponential(moved(:, 2)), &
         exp(widest)*max(frame%spot, frame%strike, strike))
      highest = max(highest, 1.0e-6_wp*frame%spot)
      share = max(0.03_wp*exponential(-1.5_wp*frame%sigma*sqrt(frame%time)), 1.0e-6_wp)
      lowest = max((frame%spot - taken(:, 1))*exponential(moved(:, 1)), &
         share*min(highest, frame%spot, frame%strike, strike))
      it = grid_between(frame%side, lowest, highest, cells)
   end function grid_until

   pure type(payoff) function payoff_at(option, time)
      type(contract), intent(in) :: option
      real(wp), intent(in) :: time(lanes)

      payoff_at%asset = option%side*exponential(-option%dividend*time)
      payoff_at%cash = option%side*option%strike*exponential(-option%rate*time)
   end function payoff_at

   ! The value once the stock is worth nothing: a put then gets its strike, at once or at expiry.
   pure function emptied(option, time)
      type(contract), intent(in) :: option
      real(wp), intent(in) :: time(lanes)
      real(wp) :: emptied(lanes)

      emptied = choose(option%side > 0, 0.0_wp, &
         option%strike*exponential(max(-option%rate*time, -option%rate*option%time)))
   end function emptied

   ! Steps back from `closes` to `opens`. A lane takes as many steps as its own interval needs, and
   ! then stands still, so that its bits do not depend on its neighbours. The number does not depend
   ! on sigma, so that the price is continuous in it.
   pure subroutine cross(option, on, opens, closes, refinement, levels, now)
      type(contract), intent(in) :: option
      type(grid), intent(in) :: on
      real(wp), intent(in) :: opens(lanes), closes(lanes)
      integer, value :: refinement
      real(wp), intent(inout) :: levels(lanes, 0:most_cells, 0:2)
      integer, intent(inout) :: now
      real(wp), dimension(lanes) :: steps, share, passed, length, previous, ratio, two_sided
      type(payoff) :: exercise
      integer :: step

      steps = refinement*int(min(8 + 24*sqrt(closes - opens), 100.0_wp))
      two_sided = choose(option%side > 0, -option%rate, -option%dividend)
      passed = 0
      length = 0
      step = 0
      do while (any_positive(choose(closes > opens, steps - step, 0.0_wp)))
         step = step + 1
         share = min(step/steps, 1.0_wp)
         share = share*share*(3 - 2*share)
         previous = length
         length = choose(step > steps, 0.0_wp, (closes - opens)*(share - passed))
         passed = share
         ratio = choose(previous > 0, length/max(previous, tiny(length)), 0.0_wp)
         exercise = payoff_at(option, closes - (closes - opens)*share)
         exercise%cash = choose(length > 0, exercise%cash, huge(length)/2)
         call take_step(on, option%sigma**2*length*(1 + ratio)/(1 + 2*ratio), &
            ratio*ratio/(1 + 2*ratio), exercise, two_sided, levels(:, :, now), &
            levels(:, :, 1 - now), levels(:, :, 2))
         now = 1 - now
      end do
   end subroutine cross

   ! From the five nodes around the spot. Gamma jumps at the boundary, and at a node next to it the
   ! second difference is the share of its cell that lies outside. So if that share is over a half,
   ! the spot is outside, though its node is exercised. Theta is 0 there, which gives gamma.
   pure type(solution) function at_the_spot(option, on, near) result(found)
      type(contract), intent(in) :: option
      type(grid), intent(in) :: on
      real(wp), intent(in) :: near(lanes, -2:2)
      real(wp) :: cells(lanes, -2:1), slopes(lanes, -2:1), gammas(lanes, -1:1)
      real(wp), dimension(lanes) :: outside, at_boundary
      integer :: i

      cells(:, -2) = option%spot*on%growth/on%ratio**2
      slopes(:, -2) = (near(:, -1) - near(:, -2))/cells(:, -2)
      do i = -1, 1
         cells(:, i) = cells(:, i - 1)*on%ratio
         slopes(:, i) = (near(:, i + 1) - near(:, i))/cells(:, i)
         gammas(:, i) = 2*(slopes(:, i) - slopes(:, i - 1))/(cells(:, i) + cells(:, i - 1))
      end do
      found%price = near(:, 0)
      found%delta = (on%ratio*slopes(:, -1) + slopes(:, 0))/(1 + on%ratio)
      ! The nodes are products of many factors, so the payoff at this one is not exactly S - X.
      found%exercised = option%side*(option%spot - option%strike)
      found%exercised = min(found%exercised, found%exercised + 1.0e-13_wp*option%spot - found%price)
      outside = max(gammas(:, -1), gammas(:, 1))
      at_boundary = 2*option%side*(option%dividend*option%spot - option%rate*option%strike) &
         /(option%sigma*option%spot)**2
      found%gamma = choose(found%exercised > 0, at_boundary, gammas(:, 0))
      found%exercised = choose(min(2*gammas(:, 0) - outside, &
         outside*cells(:, 0)**2 - 1.0e-12_wp*option%spot) > 0, 0.0_wp, found%exercised)
   end function at_the_spot
end module s30_dividend_descent
