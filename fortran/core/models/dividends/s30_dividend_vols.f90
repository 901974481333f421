! The implied volatilities of the options in a vector that have a cash dividend before their expiry.
!
! The first guess comes from the escrowed model, which takes the dividends' present value off the
! spot and has a closed form. s30_lattice_vol then finds each lane's volatility in turn.
module s30_dividend_vols
   use s30_black_scholes, only: expiry_terms, strike_terms
   use s30_cash_dividends, only: is_paid, most_dividends, schedules
   use s30_certain_exercise, only: exercise, exercise_at_expiry, greatest_price
   use s30_elementary, only: log_of_ratio
   use s30_flags, only: missed_tolerance
   use s30_implied_vol, only: solve_width
   use s30_kinds, only: dp
   use s30_lanes, only: choose, lanes, wp
   use s30_lattice_contract, only: contract, dividend
   use s30_lattice_rows, only: contract_in, find_dividends, flag_for, least_width, most_width
   use s30_lattice_vol, only: find_width, search, straightened
   use s30_normal, only: density
   use s30_quotes, only: highest_vol, judge_quotes
   use s30_statuses, only: above_upper_bound
   implicit none
   private
   public :: imply_with_dividends

contains

   ! `least` is the price at zero volatility. The other lanes are left as they are.
   subroutine imply_with_dividends(strike, expiry, dividends, is_american, price, least, sigma, &
      status, wild)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      type(schedules), intent(in) :: dividends
      logical, value :: is_american
      real(wp), intent(in) :: price(lanes), least(lanes)
      real(wp), intent(inout) :: sigma(lanes), status(lanes), wild(lanes)
      real(wp), dimension(lanes) :: wanted, quote, excess, verdict, guess, vega, highest
      type(dividend) :: paid(most_dividends)
      type(contract) :: option
      type(search) :: solver
      integer :: lane

      wanted = choose(wild > 0, 0.0_wp, is_paid(dividends, 1))
      quote = choose(wanted > 0, price, 0.0_wp)
      call judge_quotes(strike, expiry, quote, least, greatest_price(strike, expiry, is_american), &
         excess, verdict)
      call solve_escrowed(strike, expiry, dividends, quote, guess, vega)
      highest = min(highest_vol(expiry)*expiry%root_time, real(most_width, wp))
      do lane = 1, lanes
         if (wanted(lane) <= 0) cycle
         if (dividends%is_repeat(lane)) then
            sigma(lane) = sigma(max(lane - 1, 1))
            status(lane) = status(max(lane - 1, 1))
            wild(lane) = wild(max(lane - 1, 1))
            cycle
         end if

         status(lane) = verdict(lane)
         sigma(lane) = 0
         if (excess(lane) <= 0) cycle

         option = contract_in(strike, expiry, lane, is_american)
         call find_dividends(dividends, expiry, lane, paid)
         solver%least = in_spots(least(lane))
         solver%excess = max(in_spots(excess(lane)), tiny(1.0_dp))
         solver%lowest = least_width
         solver%highest = real(highest(lane), dp)
         ! This slope is that of ln(excess).
         solver%slope = min(in_spots(vega(lane)), 1.0e6_dp*solver%excess)/solver%excess
         solver%slope = solver%slope*straightened(solver%excess)/4
         option%width = min(max(real(guess(lane), dp), 10*least_width), solver%highest)
         call find_width(option, paid(:dividends%paid(lane)), solver)

         sigma(lane) = real(option%width, wp)/expiry%root_time(lane)
         if (solver%is_too_high) status(lane) = above_upper_bound
         wild(lane) = flag_for(option, paid(:dividends%paid(lane)), solver%latest)
         if (.not. solver%has_settled) wild(lane) = min(wild(lane), real(missed_tolerance, wp))
      end do

   contains

      pure real(dp) function in_spots(value)
         real(wp), intent(in) :: value

         in_spots = real(min(value/expiry%spot(lane), 1.0e30_wp), dp)
      end function in_spots
   end subroutine imply_with_dividends

   ! The total volatility in the escrowed model, and the price's derivative by it. A quote that is
   ! outside that model's bounds is moved just inside them.
   pure subroutine solve_escrowed(strike, expiry, dividends, quote, width, vega)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      type(schedules), intent(in) :: dividends
      real(wp), intent(in) :: quote(lanes)
      real(wp), intent(out) :: width(lanes), vega(lanes)
      real(wp), parameter :: least = sqrt(tiny(1.0_wp))
      real(wp), dimension(lanes) :: asset, cash, smaller, moneyness, share
      type(exercise) :: path

      path = exercise_at_expiry(strike, expiry, dividends)
      asset = max(max(path%remains, 1.0e-3_wp*expiry%spot)*expiry%asset_discount, least)
      cash = max(strike%strike*expiry%cash_discount, least)
      smaller = min(asset, cash)
      moneyness = abs(log_of_ratio(asset, cash))
      share = min(max((quote - path%price)/smaller, 1.0e-15_wp), 0.99_wp)
      call solve_width(moneyness, share, 1 - share, width)
      vega = smaller*density(moneyness/width - width/2)
   end subroutine solve_escrowed
end module s30_dividend_vols
