! One lane of a vector as the lattice takes it, and the limits within which the lattice is trusted.
module s30_lattice_rows
   use s30_black_scholes, only: expiry_terms, strike_terms
   use s30_cash_dividends, only: amount, ex_date, schedules
   use s30_kinds, only: dp
   use s30_lanes, only: wp
   use s30_lattice, only: solution
   use s30_lattice_contract, only: contract, dividend, set_incentive
   implicit none
   private
   public :: contract_in, find_dividends, strike_dwarfs_spot, may_have_missed

   ! A total volatility under the first moves a price by less than 4e-7, and the lattice's gamma
   ! would be noise. A larger one than the second is cut down to it, so that nothing overflows.
   real(dp), parameter, public :: least_width = 1.0e-6_dp, most_width = 8

contains

   ! Extreme inputs are cut down, so that the work is bounded and nothing overflows.
   pure type(contract) function contract_in(strike, expiry, lane, is_american) result(it)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      integer, value :: lane
      logical, value :: is_american
      real(dp), parameter :: most_growth = 12

      associate (time => expiry%time(lane))
         it%side = merge(1, -1, expiry%side(lane) > 0)
         it%is_american = is_american
         it%strike = within(strike%strike(lane)/expiry%spot(lane), 1.0e-20_dp, 1.0e20_dp)
         it%width = within(expiry%width(lane), least_width, most_width)
         it%rate = within(expiry%rate(lane)*time, -most_growth, most_growth)
         it%yield = within(expiry%dividend(lane)*time, -most_growth, most_growth)
         it%years = within(time, 1.0e-6_dp, 50.0_dp)
         call set_incentive(it)
      end associate
   end function contract_in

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

   ! The lattice has no second solution to compare with. So any option counts as a miss if it lies
   ! beyond those on which tests/models/test_cash_dividends.py holds the lattice to its tolerance.
   pure logical function may_have_missed(option, paid, found)
      type(contract), intent(in) :: option
      type(dividend), intent(in) :: paid(:)
      type(solution), intent(in) :: found
      real(dp), parameter :: widest = 3*(1 + 1.0e-12_dp), least_growth = -3, most_growth = 10
      real(dp), parameter :: most_strikes_in_a_dividend = 4, least_strike = 1.0e-4_dp

      may_have_missed = option%width > widest .or. min(option%rate, option%yield) < least_growth &
         .or. max(option%rate, option%yield) > most_growth
      if (found%is_emptied(1)) may_have_missed = may_have_missed .or. option%strike < least_strike
      ! The strike's kink and the empty stock's are then too close together for the nodes.
      if (found%is_emptied(1) .and. .not. found%is_emptied(2)) may_have_missed = may_have_missed &
         .or. any(paid%amount > most_strikes_in_a_dividend*option%strike)
   end function may_have_missed
end module s30_lattice_rows
