! Prices the options of a vector that have a cash dividend before their expiry. Each has a lattice
! to itself, so it cannot depend on its neighbours, and costs the same alone as in a book.
module s30_dividend_prices
   use s30_black_scholes, only: expiry_terms, strike_terms
   use s30_cash_dividends, only: most_dividends, schedules
   use s30_certain_exercise, only: exercise, greatest_price, now_price, value_of
   use s30_flags, only: tame
   use s30_ladder, only: ladder, solution
   use s30_lanes, only: lanes, wp
   use s30_lattice, only: full_effort, rough_effort, solve_rung
   use s30_lattice_contract, only: contract, dividend, one_piece
   use s30_lattice_rows, only: contract_in, find_dividends, flag_for, in_own_units, least_width, &
      strike_dwarfs_spot
   use s30_shared_layout, only: out_gamma, out_price, output_count
   implicit none
   private
   public :: price_with_dividends

contains

   ! `certain` is how each option ends with no volatility. The other lanes are left as they are.
   ! Only a search gives `work`. It needs a price to steer by, even beyond the lattice's limits.
   subroutine price_with_dividends(strike, expiry, dividends, is_american, certain, wanted, rough, &
      ladders, values, wild, work)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      type(schedules), intent(in) :: dividends
      logical, value :: is_american, rough
      logical, intent(in) :: wanted(output_count)
      type(ladder), intent(inout) :: ladders(lanes)
      type(exercise), intent(in) :: certain
      real(wp), intent(inout) :: values(lanes, output_count), wild(lanes)
      real(wp), intent(inout), optional :: work(lanes)  ! a running total, as the lattice counts it
      real(wp) :: limits(lanes, output_count), greatest(lanes), now(lanes), least
      type(dividend) :: paid(most_dividends)
      type(contract) :: option
      type(solution) :: found
      integer :: lane

      call value_of(certain, strike, expiry, limits)
      greatest = greatest_price(strike, expiry, is_american)
      now = merge(now_price(strike, expiry), 0.0_wp, is_american)
      do lane = 1, lanes
         if (dividends%paid(lane) == 0 .or. wild(lane) > 0) cycle
         if (dividends%is_repeat(lane)) then
            values(lane, :) = values(max(lane - 1, 1), :)
            wild(lane) = wild(max(lane - 1, 1))
            if (present(work)) work(lane) = work(max(lane - 1, 1))
            cycle
         end if

         option = contract_in(strike, expiry, lane, is_american)
         call find_dividends(dividends, expiry, lane, paid)
         found = solution()
         values(lane, :) = limits(lane, :)
         least = certain%price(lane)
         if (option%width <= least_width) cycle
         if (.not. present(work)) then
            wild(lane) = flag_for(option, paid(:dividends%paid(lane)), found)
            if (wild(lane) /= tame) cycle
         end if

         if (.not. strike_dwarfs_spot(option)) then
            call solve_rung(option, [one_piece(option)], paid(:dividends%paid(lane)), &
               merge(rough_effort, full_effort, rough), wanted, ladders(lane), found)
            values(lane, :) = in_own_units(found, expiry%spot(lane), expiry%time(lane))
            if (found%is_exercised) values(lane, out_price) = now(lane)
         end if
         ! A put gains nothing from a drop beyond zero. Where that can happen its price may be
         ! concave in the spot, so gamma may be negative, and volatility may lower the price.
         if (option%side < 0 .and. found%is_emptied(1)) then
            least = now(lane)
         else
            values(lane, out_gamma) = max(values(lane, out_gamma), 0.0_wp)
         end if
         values(lane, out_price) = max(min(values(lane, out_price), greatest(lane)), least)
         wild(lane) = flag_for(option, paid(:dividends%paid(lane)), found)
         if (present(work)) work(lane) = work(lane) + real(found%work, wp)
      end do
   end subroutine price_with_dividends
end module s30_dividend_prices
