! An American option with no volatility, on curves. The problem and its symbols are those of
! s30_certain_exercise, with r t and q t the curves' totals. Within a piece the rates are flat, so
! the best time is at a knot, on either side of an ex-date, or where the slope is zero between
! those.
module s30_certain_on_curves
   use s30_course, only: course
   use s30_elementary, only: exponential, log_of_ratio
   use s30_kinds, only: dp, infinity
   use s30_lanes, only: wp
   use s30_lattice_contract, only: dividend
   use s30_one_row, only: carry, discounting, theta_from
   use s30_real_terms, only: as_of_today, expiry_terms
   use s30_shared_layout
   implicit none
   private
   public :: certain_outputs

   ! The path at one time, which is a share of the expiry.
   type :: moment
      real(wp) :: time = 0, rate = 0, yield = 0  ! the last two are totals
      real(wp) :: remains, remains_by_carry = 0
      real(wp) :: bend = 0  ! q/(r - q), if the slope is zero there
   end type moment

contains

   pure function certain_outputs(side, strike, expiry, market, paid) result(values)
      real(wp), intent(in) :: side, strike
      type(expiry_terms), intent(in) :: expiry
      type(course), intent(in) :: market
      type(dividend), intent(in) :: paid(:)
      real(wp) :: values(output_count), cash
      real(dp) :: without_bound
      type(moment) :: best

      best = best_moment(side, strike, expiry%row%spot, market, paid)
      values = 0
      associate (price => values(out_price), delta => values(out_delta), time => expiry%row%time)
         price = max(gain_at(side, strike, best), 0.0_wp)
         if (price > 0) then
            if (best%remains > 0) delta = side*exponential(-best%yield)
            if (best%remains > 0) values(out_gamma) = best%bend*delta/best%remains
            cash = side*strike*exponential(-best%rate)
            values(out_theta) = theta_from(as_of_today(expiry), price, &
               [expiry%row%spot*delta, 0*cash])
            if (best%time == 0) values(out_theta) = min(values(out_theta), 0.0_wp)
            values(out_rho) = time*(best%time*cash + delta*best%remains_by_carry)
            values(out_crho) = time*delta*(best%time*best%remains + best%remains_by_carry)
         else if (time == 0 .and. expiry%row%spot == strike) then
            without_bound = infinity  ! in a variable, as gfortran cannot convert the constant
            delta = side/2
            values([out_gamma, out_theta]) = [1, -1]*real(without_bound, wp)
         end if
      end associate
   end function certain_outputs

   pure real(wp) function gain_at(side, strike, path)
      real(wp), intent(in) :: side, strike
      type(moment), intent(in) :: path

      gain_at = side*(path%remains*exponential(-path%yield) - strike*exponential(-path%rate))
   end function gain_at

   pure type(moment) function best_moment(side, strike, spot, market, paid) result(best)
      real(wp), intent(in) :: side, strike, spot
      type(course), intent(in) :: market
      type(dividend), intent(in) :: paid(:)
      type(moment) :: path, tries(3)
      real(wp) :: r, q, drop
      real(dp) :: next
      integer :: k, i, try

      path = moment(remains=spot)
      best = path
      k = 1
      i = 1
      do while (k < size(market%times))
         associate (gains => (market%totals(:, k) - market%totals(:, k - 1)) &
            /(market%times(k) - market%times(k - 1)))
            r = real(gains(discounting), wp)
            q = real(gains(discounting) - gains(carry), wp)
         end associate
         next = market%times(k)
         if (i <= size(paid)) next = min(next, paid(i)%time)
         tries(1) = turning_point(strike, r, q, next - path%time, path)
         path = after(next - path%time, r, q, path)
         tries(2) = path
         do while (i <= size(paid))
            if (paid(i)%time > next) exit
            drop = spot*paid(i)%amount*exponential(path%yield - path%rate)
            path%remains = max(path%remains - drop, 0.0_wp)
            path%remains_by_carry = path%remains_by_carry + path%time*drop
            i = i + 1
         end do
         tries(3) = path
         if (next == market%times(k)) k = k + 1
         do try = 1, size(tries)
            if (gain_at(side, strike, tries(try)) > gain_at(side, strike, best)) best = tries(try)
         end do
      end do
   end function best_moment

   pure type(moment) function after(wait, r, q, path) result(later)
      real(wp), intent(in) :: wait, r, q
      type(moment), intent(in) :: path

      later = moment(path%time + wait, path%rate + r*wait, path%yield + q*wait, path%remains, &
         path%remains_by_carry)
   end function after

   ! Where the slope is zero within this length of time, or else the path as it is.
   pure type(moment) function turning_point(strike, r, q, length, path) result(found)
      real(wp), intent(in) :: strike, r, q, length
      type(moment), intent(in) :: path
      real(wp) :: distance

      found = path
      if (min(r*q, abs(r - q), path%remains) < 1.0e-200_wp) return
      distance = log_of_ratio(abs(q), abs(r)) + log_of_ratio(path%remains, strike) &
         + path%rate - path%yield
      if (distance*(q - r) <= 0 .or. abs(distance) >= abs(q - r)*length) return
      found = after(distance/(q - r), r, q, path)
      found%bend = q/(r - q)
   end function turning_point
end module s30_certain_on_curves
