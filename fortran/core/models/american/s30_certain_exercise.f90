! An option with no volatility, in the symbols of s30_black_scholes. The spot's path is
! then certain, and an American's holder picks the best time t on it:
!
!    P = the greatest of 0 and w (Z exp(-q t) - X exp(-r t)), for t from 0 to T.
!
! Z is what `remains` of the spot: S less D exp(-b u) for each cash dividend D paid at a time u up
! to t, and never below 0. The best time is now, at expiry, on either side of an ex-date, or where
! the slope is zero, at t = ln(q Z/(r X))/(q - r). This price is also the floor at any volatility,
! except for a put whose stock a dividend could empty.
module s30_certain_exercise
   use s30_black_scholes, only: expiry_terms, strike_terms
   use s30_cash_dividends, only: amounts, ex_dates, is_paid, schedules
   use s30_elementary, only: exponential, log_of_ratio
   use s30_kinds, only: dp
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_shared_layout, only: out_crho, out_delta, out_gamma, out_price, out_rho, out_theta, &
      output_count
   implicit none
   private
   public :: best_exercise, exercise_at_expiry, greatest_price, now_price, path_to_expiry, value_of

   type, public :: exercise
      real(wp), dimension(lanes) :: time, price
      real(wp), dimension(lanes) :: remains, remains_by_carry
      real(wp) :: turns(lanes)  ! positive if the time is where the slope is zero
   end type exercise

   real(wp), parameter :: least = sqrt(tiny(1.0_wp))

contains

   ! With no cash dividend, exercise at expiry is not tried. The caller has the vanilla's price,
   ! which is at least as high.
   pure type(exercise) function best_exercise(strike, expiry, dividends) result(best)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      type(schedules), intent(in) :: dividends
      real(wp), dimension(lanes) :: opens, closes, has_peak, log_yields, time, paid
      type(exercise) :: path
      integer :: k

      best = exercise(0, now_price(strike, expiry), expiry%spot, 0, 0)
      path = best
      associate (r => expiry%rate, q => expiry%dividend)
         has_peak = min(r*q, expiry%side*r*(r - q))
         log_yields = log_of_ratio(max(abs(q), least), max(abs(r), least))
         do k = 0, maxval(dividends%paid)
            opens = ex_dates(dividends, k, expiry%time)
            closes = ex_dates(dividends, k + 1, expiry%time)
            if (k > 0) call pay(amounts(dividends, k), opens, expiry, path)

            time = log_yields + log_of_ratio(max(path%remains, least), strike%strike)
            time = time/choose(has_peak > 0, q - r, 1.0_wp)
            path%turns = min(has_peak, path%remains, time - opens, closes - time)
            call try(choose(path%turns > 0, time, opens), path%turns, strike, expiry, path, best)
            if (all(dividends%paid == 0)) exit

            path%turns = 0
            paid = is_paid(dividends, max(k, 1))
            if (k > 0) call try(opens, paid, strike, expiry, path, best)
            call try(closes, paid, strike, expiry, path, best)
         end do
      end associate
   end function best_exercise

   ! For a European, whose holder has no choice of time.
   pure type(exercise) function exercise_at_expiry(strike, expiry, dividends) result(best)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      type(schedules), intent(in) :: dividends
      real(wp), parameter :: allowed(lanes) = 1
      type(exercise) :: path

      path = path_to_expiry(expiry, dividends)
      best = path
      call try(expiry%time, allowed, strike, expiry, path, best)
   end function exercise_at_expiry

   ! What remains of the spot once every dividend is paid.
   pure type(exercise) function path_to_expiry(expiry, dividends) result(path)
      type(expiry_terms), intent(in) :: expiry
      type(schedules), intent(in) :: dividends
      integer :: k

      path = exercise(0, 0, expiry%spot, 0, 0)
      do k = 1, maxval(dividends%paid)
         call pay(amounts(dividends, k), ex_dates(dividends, k, expiry%time), expiry, path)
      end do
   end function path_to_expiry

   pure subroutine pay(amount, time, expiry, path)
      real(wp), intent(in) :: amount(lanes), time(lanes)
      type(expiry_terms), intent(in) :: expiry
      type(exercise), intent(inout) :: path
      real(wp) :: drop(lanes)

      drop = amount*exponential((expiry%dividend - expiry%rate)*time)
      path%remains = max(path%remains - drop, 0.0_wp)
      path%remains_by_carry = path%remains_by_carry + time*drop
   end subroutine pay

   ! The price at an infinite volatility: the strike for a put and the asset for a call. They are
   ! taken at expiry, or for an American now if that is worth more.
   pure function greatest_price(strike, expiry, is_american)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: is_american
      real(wp) :: greatest_price(lanes), now

      now = merge(1, 0, is_american)
      greatest_price = choose(expiry%side > 0, max(now*expiry%spot, expiry%asset), &
         strike%strike*max(expiry%cash_discount, now))
   end function greatest_price

   ! S - X is rounded as a double in the wide kind too: rounding it twice could undercut it.
   pure function now_price(strike, expiry)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp) :: now_price(lanes)

      now_price = real(real(expiry%spot, dp) - real(strike%strike, dp), wp)
      now_price = max(expiry%side*now_price, 0.0_wp)
   end function now_price

   pure subroutine try(time, allowed, strike, expiry, path, best)
      real(wp), intent(in) :: time(lanes), allowed(lanes)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      type(exercise), intent(in) :: path
      type(exercise), intent(inout) :: best
      real(wp), dimension(lanes) :: price, better

      if (.not. any_positive(allowed)) return
      price = expiry%side*(path%remains*exponential(-expiry%dividend*time) &
         - strike%strike*exponential(-expiry%rate*time))
      better = min(allowed, price - best%price)
      best%time = choose(better > 0, time, best%time)
      best%price = choose(better > 0, price, best%price)
      best%remains = choose(better > 0, path%remains, best%remains)
      best%remains_by_carry = choose(better > 0, path%remains_by_carry, best%remains_by_carry)
      best%turns = choose(better > 0, path%turns, best%turns)
   end subroutine try

   pure subroutine value_of(best, strike, expiry, values)
      type(exercise), intent(in) :: best
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(out) :: values(lanes, output_count)
      real(wp), dimension(lanes) :: delta, cash, theta

      associate (r => expiry%rate, q => expiry%dividend, t => best%time)
         delta = choose(min(best%price, best%remains) > 0, expiry%side*exponential(-q*t), 0.0_wp)
         cash = choose(best%price > 0, expiry%side*strike%strike*exponential(-r*t), 0.0_wp)
         theta = choose(best%turns > 0, 0.0_wp, q*best%remains*delta - r*cash) &
            - (r - q)*(expiry%spot - best%remains)*delta
         values = 0
         values(:, out_price) = best%price
         values(:, out_delta) = delta
         values(:, out_gamma) = choose(best%turns > 0, q*delta, 0.0_wp) &
            /choose(best%turns > 0, (r - q)*best%remains, 1.0_wp)
         values(:, out_theta) = choose(t > 0, theta, min(theta, 0.0_wp))
         values(:, out_rho) = t*cash + delta*best%remains_by_carry
         values(:, out_crho) = delta*(t*best%remains + best%remains_by_carry)
      end associate
   end subroutine value_of
end module s30_certain_exercise
