! One lane of a vector as the lattice takes it, and the limits within which the lattice is trusted.
module s30_lattice_rows
   use s30_black_scholes, only: expiry_terms, strike_terms
   use s30_cash_dividends, only: amount, ex_date, schedules
   use s30_flags, only: tame, too_fine, too_steep, too_wide
   use s30_kinds, only: dp
   use s30_ladder, only: solution
   use s30_lanes, only: wp
   use s30_lattice_contract, only: contract, dividend, set_incentive
   use s30_shared_layout, only: out_crho, out_vanna, out_vomma, output_count
   implicit none
   private
   public :: contract_in, contract_of, find_dividends, strike_dwarfs_spot, flag_for, in_own_units

   ! A total volatility under this moves a price by less than 4e-7, and the lattice's gamma would be
   ! noise.
   real(dp), parameter, public :: least_width = 1.0e-6_dp

   ! The lattice is tested up to this sigma sqrt(T), and over this range of r T and q T. The
   ! catalogue states the same limits to the caller.
   real(dp), parameter, public :: most_width = 8, least_growth = -3, most_growth = 12

contains

   pure type(contract) function contract_in(strike, expiry, lane, is_american) result(option)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      integer, value :: lane
      logical, value :: is_american

      option = contract_of(expiry%side(lane), is_american, strike%strike(lane)/expiry%spot(lane), &
         expiry%time(lane), expiry%width(lane), expiry%rate(lane), expiry%dividend(lane))
   end function contract_in

   ! Extreme inputs are cut down to just beyond the limits, where flag_for still sees them. A search
   ! that strays there then has a price to steer by, in bounded work and with no overflow.
   pure type(contract) function contract_of(side, is_american, strike, time, width, rate, yield) &
      result(option)
      real(wp), intent(in) :: side, strike, time, width, rate, yield
      logical, value :: is_american
      real(dp), parameter :: widest = 1.01_dp*most_width, steepest = 1.01_dp*most_growth

      option%side = merge(1, -1, side > 0)
      option%is_american = is_american
      option%strike = within(strike, 1.0e-20_dp, 1.0e20_dp)
      option%width = within(width, least_width, widest)
      option%rate = within(rate*time, -steepest, steepest)
      option%yield = within(yield*time, -steepest, steepest)
      option%years = within(time, 1.0e-6_dp, 50.0_dp)
      call set_incentive(option)
   end function contract_of

   pure subroutine find_dividends(dividends, expiry, lane, paid)
      type(schedules), intent(in) :: dividends
      type(expiry_terms), intent(in) :: expiry
      integer, value :: lane
      type(dividend), intent(out) :: paid(dividends%paid(lane))
      integer :: k

      do k = 1, size(paid)
         paid(k)%time = within(ex_date(dividends, lane, k)/expiry%time(lane), 1.0e-12_dp, 1.0_dp)
         paid(k)%amount = within(amount(dividends, lane, k)/expiry%spot(lane), 1.0e-60_dp, &
            1.0e30_dp)
      end do
   end subroutine find_dividends

   ! A search's trial may be NaN, which must not reach the sizes of the lattice's arrays. min and
   ! max do not promise to drop one.
   pure real(dp) function within(value, low, high)
      real(wp), intent(in) :: value
      real(dp), intent(in) :: low, high

      within = low
      if (value > low) within = real(min(value, real(high, wp)), dp)
   end function within

   ! The spot's moves would then be lost in the rounding of the strike. They also change the price
   ! by too little to matter, so the price at zero volatility serves.
   pure logical function strike_dwarfs_spot(option)
      type(contract), intent(in) :: option

      strike_dwarfs_spot = option%strike > 1.0e7_dp*exp(max(option%rate - option%yield, 0.0_dp))
   end function strike_dwarfs_spot

   ! The lattice has no second solution to compare with. So an option is refused if it lies beyond
   ! those on which tests/models/test_cash_dividends.py holds the lattice to its tolerance.
   pure real(wp) function flag_for(option, paid, found) result(flag)
      type(contract), intent(in) :: option
      type(dividend), intent(in) :: paid(:)
      type(solution), intent(in) :: found
      real(dp), parameter :: rounded_up = 1 + 1.0e-12_dp
      real(dp), parameter :: most_strikes_in_a_dividend = 4, least_strike = 1.0e-4_dp
      real(dp), parameter :: felt_by_a_call = 0.05_dp

      flag = tame
      ! The strike's kink and the empty stock's can be too close together for the nodes. The error
      ! is a share of the dividend, so a call that is worth far more does not feel it.
      if (found%is_emptied(1) .and. (option%side < 0 .or. any(paid%amount > felt_by_a_call))) then
         if (option%strike < least_strike) flag = too_fine
         if (.not. found%is_emptied(2) &
            .and. any(paid%amount > most_strikes_in_a_dividend*option%strike)) flag = too_fine
      end if
      if (min(option%rate, option%yield) < rounded_up*least_growth) flag = too_steep
      if (max(option%rate, option%yield) > rounded_up*most_growth) flag = too_steep
      if (option%width > rounded_up*most_width) flag = too_wide
   end function flag_for

   pure function in_own_units(found, spot, time) result(outputs)
      type(solution), intent(in) :: found
      real(wp), intent(in) :: spot, time
      real(wp) :: outputs(output_count), units(output_count)

      units = 0
      units(:out_crho) = [spot, 1.0_wp, 1/spot, spot*sqrt(time), spot/time, spot*time, spot*time]
      units([out_vanna, out_vomma]) = [sqrt(time), spot*time]
      outputs = real(found%outputs, wp)*units
   end function in_own_units
end module s30_lattice_rows
