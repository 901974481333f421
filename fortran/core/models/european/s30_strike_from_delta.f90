! The strike at which a vanilla has a given delta, under the four conventions of currency markets.
! In the symbols of s30_black_scholes, with the forward F, a forward delta is
!
!    w Phi(w d1),    or if it is premium-adjusted,    w (X/F) Phi(w d2).
!
! A spot delta is that times exp(-q T). Source: Reiswich and Wystup, "A guide to FX options quoting
! conventions" (2010).
!
! Let z be the argument of Phi. The logarithm of the delta's size is concave in z, so Newton's
! method from below climbs to the root without passing it. An adjusted call's delta rises and falls
! again. Its first root is the higher strike, and a slope that turns shows that there is none.
module s30_strike_from_delta
   use s30_elementary, only: exponential
   use s30_flags, only: tame
   use s30_kinds, only: dp, not_a_number
   use s30_lanes, only: lanes, wp
   use s30_normal, only: density, density_at_zero, mills_and_decline
   use s30_one_row, only: expiry_terms, prepare_expiries, prepare_strikes, strike_terms
   use s30_statuses, only: above_upper_bound, invalid_input, solved
   use s30_strike_from_delta_layout
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, evaluate

contains

   pure subroutine evaluate(row, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: row(input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(output_count)
      real(wp), intent(out) :: wild(lanes)
      real(wp) :: side, width, goal, z, exponent
      real(dp) :: no_strike  ! a variable, since gfortran will not convert a constant NaN
      logical :: is_adjusted, is_found

      wild = tame
      side = row(in_kind)
      no_strike = not_a_number
      values = [real(no_strike, wp), invalid_input]
      if (side*row(in_delta) <= 0) return

      ! The codes are 1 to 4 for spot, forward, adjusted spot and adjusted forward.
      is_adjusted = row(in_convention) > 2
      goal = log(abs(row(in_delta)))
      if (any(row(in_convention) == [1, 3])) goal = goal + expiry%dividend*expiry%time
      ! With no volatility the strike is its limit, which the least width gives to within rounding.
      width = max(expiry%sigma*sqrt(expiry%time), 1.0e-20_wp)
      call solve(goal, merge(-side*width, 0.0_wp, is_adjusted), z, is_found)

      values(out_status) = merge(solved, above_upper_bound, is_found)
      if (.not. is_found) return
      exponent = (expiry%rate - expiry%dividend)*expiry%time &
         + width*(merge(-width, width, is_adjusted)/2 - side*z)
      values(out_strike) = expiry%spot*exponential(exponent)
   end subroutine evaluate

   ! Solves ln Phi(z) + tilt z - tilt**2/2 = goal.
   pure subroutine solve(goal, tilt, z, is_found)
      real(wp), intent(in) :: goal, tilt
      real(wp), intent(out) :: z
      logical, intent(out) :: is_found
      integer, parameter :: most_steps = 100  ! a delta within rounding of its bound takes 40
      real(wp) :: ratio, decline, tail, error, slope
      integer :: step

      ! For z <= 0 the left side is under -(z - tilt)**2/2, so this start is under the root.
      z = min(tilt - sqrt(max(-2*goal, 0.0_wp)), 0.0_wp)
      is_found = goal < 0 .or. tilt > 0
      if (.not. is_found) return
      do step = 1, most_steps
         call mills_and_decline(abs(z), ratio, decline)
         if (z <= 0) then
            error = log(density_at_zero*ratio) - (z - tilt)**2/2 - goal
            slope = decline/ratio + (tilt - z)
         else
            ! The logarithm of 1 - tail, in a form that keeps the digits of a tiny tail.
            tail = density(z)*ratio
            error = -2*atanh(tail/(2 - tail)) + tilt*(z - tilt/2) - goal
            slope = density(z)/(1 - tail) + tilt
         end if
         if (error >= 0) return
         is_found = slope > 0
         if (.not. is_found .or. z - error/slope == z) return
         z = z - error/slope
      end do
   end subroutine solve
end module s30_strike_from_delta
