! Finds the dividend yield q and the volatility at which a call and a put of one strike both have
! their quoted prices, where those have no closed form. The method is Newton's, in both unknowns.
!
! Both prices rise with the volatility. The call's falls as q rises, and the put's rises. So the
! signs of the two errors at any trial bracket one of the unknowns:
!
!    both too high, or both too low      the volatility is too high, or too low
!    only the call too high, or the put  q is too low, or too high
!
! A step that leaves the brackets, or has no slopes to go by, is replaced by a bisection of the
! unknown that was just bracketed. With cash dividends a coarse lattice is solved first. Its slopes
! then serve the full lattice, which would need three more solutions to find its own.
!
! The constants are tuned, and guarded by the round trips in tests/models/test_implied_forward.py.
module s30_forward_search
   use s30_american, only: price_without_cash
   use s30_black_scholes, only: european_terms => expiry_terms, strike_terms
   use s30_cash_dividends, only: is_paid
   use s30_certain_exercise, only: best_exercise, exercise, exercise_at_expiry
   use s30_dividend_prices, only: price_with_dividends
   use s30_dividend_terms, only: expiry_terms
   use s30_ladder, only: ladder
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_lattice_rows, only: most_width
   use s30_quotes, only: highest_vol, set_trial, straightened_gap
   use s30_shared_layout, only: out_crho, out_price, out_vega, output_count
   use s30_statuses, only: below_intrinsic, solved, undetermined
   implicit none
   private
   public :: search

   integer, parameter, public :: the_call = 1, the_put = 2

   ! A quote must exceed its least price by this share of the strike, or the error in a computed
   ! price would decide the result.
   real(wp), parameter, public :: least_time_value = 1.0e-7_wp

   type, public :: pair
      logical :: is_american
      real(wp) :: quotes(lanes, the_call:the_put)
      real(wp) :: floors(lanes, the_call:the_put)  ! the value of exercising now, or 0
      real(wp), dimension(lanes) :: dividend, sigma  ! the latest trial
      real(wp), dimension(lanes, the_call:the_put) :: prices, vegas, crhos  ! at that trial
      real(wp) :: least(lanes, the_call:the_put)  ! the prices at its yield, with no volatility
      real(wp) :: spare_work(lanes)  ! of the lattice, before the search is given up
   end type pair

   type :: bracket
      real(wp), dimension(lanes) :: low, high
   end type bracket

contains

   ! The pair comes with a first guess. Only the lanes that are `wanted` change.
   subroutine search(strike, expiry, wanted, legs, status, wild)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: wanted(lanes)
      type(pair), intent(inout) :: legs
      real(wp), intent(inout) :: status(lanes), wild(lanes)
      real(wp) :: verdict(lanes)

      legs%prices = 0
      legs%least = 0
      legs%vegas = 0
      legs%crhos = 0
      legs%spare_work = most_work(expiry)
      call converge(strike, expiry, min(wanted, is_paid(expiry%dividends, 1)), .true., legs, &
         verdict, &
         wild)
      call converge(strike, expiry, wanted, .false., legs, verdict, wild)
      verdict = choose(verdict > solved, verdict, &
         choose(is_well_determined(strike, expiry%european, legs) > 0, solved, undetermined))
      status = choose(wanted > 0, verdict, status)
      ! With no solution, it does not matter how well the last trial was priced.
      wild = choose(min(wanted, verdict - solved) > 0, max(wild, 0.0_wp), wild)
   end subroutine search

   ! About a hundred times the work of a usual pair with as many years and dividends. Quotes that
   ! nothing fits lead a search to yields and volatilities at which one lattice takes seconds.
   pure function most_work(expiry)
      type(expiry_terms), intent(in) :: expiry
      real(wp), parameter :: for_a_quarter = 1.0e7_wp
      real(wp) :: most_work(lanes), quarters(lanes)

      quarters = max(min(expiry%european%time, 50.0_wp) + 0.75_wp*expiry%dividends%paid, 3.0_wp)
      most_work = for_a_quarter*quarters*sqrt(quarters)
   end function most_work

   subroutine converge(strike, expiry, wanted, rough, legs, verdict, wild)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: wanted(lanes)
      logical, value :: rough
      type(pair), intent(inout) :: legs
      real(wp), intent(out) :: verdict(lanes)
      real(wp), intent(inout) :: wild(lanes)
      integer, parameter :: most_steps = 40, most_rough_steps = 12, steps_on_rough_slopes = 4
      real(wp), dimension(lanes) :: moving, time, highest, lowest, last_step, reach, by_sigma
      real(wp), dimension(lanes) :: by_dividend, has_slopes, is_last, trusted, call_gap, put_gap
      real(wp), dimension(lanes) :: both, apart
      type(bracket) :: sigmas, dividends
      integer :: step, side

      time = choose(wanted > 0, expiry%european%time, 1.0_wp)
      highest = min(highest_vol(expiry%european), &
         choose(is_paid(expiry%dividends, 1) > 0, real(most_width, wp)/sqrt(time), huge(time)))
      lowest = 1.0e-3_wp*legs%sigma
      last_step = merge(3.0e-3_wp, 2.0e-5_wp, rough)
      sigmas = bracket(0, 2*highest)
      dividends = bracket(expiry%european%rate - 30/time, expiry%european%rate + 30/time)
      verdict = undetermined
      moving = choose(wild > 0, 0.0_wp, wanted)
      do step = 1, merge(most_rough_steps, most_steps, rough)
         moving = choose(legs%spare_work > 0, moving, 0.0_wp)
         if (.not. any_positive(moving)) return
         wild = choose(moving > 0, 0.0_wp, wild)
         do side = the_call, the_put
            call try(strike, expiry, side, moving, rough, rough .or. step > steps_on_rough_slopes, &
               legs, wild)
         end do
         moving = choose(wild > 0, 0.0_wp, moving)

         ! `both` is 1 if both prices are too high and -1 if both are too low. Otherwise it is 0,
         ! and `apart` is 1 if the call's is the one too high.
         call_gap = choose(legs%prices(:, the_call) > legs%quotes(:, the_call), 0.5_wp, -0.5_wp)
         put_gap = choose(legs%prices(:, the_put) > legs%quotes(:, the_put), 0.5_wp, -0.5_wp)
         both = call_gap + put_gap
         apart = call_gap - put_gap
         call narrow(sigmas, legs%sigma, both)
         call narrow(dividends, legs%dividend, -apart)
         verdict = choose(min(moving, both, lowest - legs%sigma) > 0, below_intrinsic, verdict)
         moving = choose(min(both, lowest - legs%sigma) > 0, 0.0_wp, moving)
         moving = choose(legs%sigma < highest, moving, min(moving, both + 1))

         ! A step in q is measured by what it does to the forward, beside the total volatility.
         reach = legs%sigma/sqrt(time)
         call newton_step(legs, reach, by_sigma, by_dividend, has_slopes)
         is_last = min(has_slopes, last_step*legs%sigma - abs(by_sigma), &
            last_step*min(reach, max(1.0_wp, 1.0e-6_wp/time)) - abs(by_dividend))
         trusted = max(is_last, min(has_slopes, room_in(sigmas, legs%sigma + by_sigma), &
            room_in(dividends, legs%dividend + by_dividend)))
         by_sigma = &
            choose(trusted > 0, by_sigma, abs(both)*to_middle(sigmas, legs%sigma, legs%sigma))
         by_dividend = choose(trusted > 0, by_dividend, &
            abs(apart)*to_middle(dividends, legs%dividend, reach))

         ! A finished lane stands still, so that its bits do not depend on its neighbours.
         legs%sigma = choose(moving > 0, min(legs%sigma + by_sigma, highest), legs%sigma)
         legs%dividend = choose(moving > 0, legs%dividend + by_dividend, legs%dividend)
         verdict = choose(min(moving, is_last) > 0, solved, verdict)
         moving = choose(is_last > 0, 0.0_wp, moving)
      end do
   end subroutine converge

   ! Prices one side of the pair at its trial. A lattice keeps its old slopes unless asked for new.
   subroutine try(strike, expiry, side, wanted, rough, new_slopes, legs, wild)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      integer, value :: side
      real(wp), intent(in) :: wanted(lanes)
      logical, value :: rough, new_slopes
      type(pair), intent(inout) :: legs
      real(wp), intent(inout) :: wild(lanes)
      real(wp), dimension(lanes) :: sides, with_cash, trouble, has_slopes, work
      real(wp) :: values(lanes, output_count)
      logical :: greeks(output_count)
      type(ladder) :: no_ladders(lanes)
      type(european_terms) :: trial
      type(exercise) :: certain

      sides = merge(1, -1, side == the_call)
      call set_trial(strike, expiry%european, sides, legs%sigma, legs%dividend, trial, trouble)
      wild = choose(min(wanted, trouble) > 0, trouble, wild)
      if (legs%is_american) then
         certain = best_exercise(strike, trial, expiry%dividends)
      else
         certain = exercise_at_expiry(strike, trial, expiry%dividends)
      end if
      with_cash = is_paid(expiry%dividends, 1)
      call price_without_cash(strike, trial, certain, min(wanted, 1 - with_cash), .true., .false., &
         values, trouble)
      ! The lattice skips any lane that is flagged.
      trouble = choose(choose(wild > 0, 0.0_wp, wanted) > 0, trouble, 1.0_wp)
      work = 0
      greeks = .false.
      greeks([out_vega, out_crho]) = new_slopes
      if (any_positive(min(wanted, with_cash))) call price_with_dividends(strike, trial, &
         expiry%dividends, legs%is_american, certain, greeks, rough, no_ladders, values, trouble, &
         work)
      legs%spare_work = legs%spare_work - work

      has_slopes = merge(wanted, min(wanted, 1 - with_cash), new_slopes)
      legs%prices(:, side) = choose(wanted > 0, values(:, out_price), legs%prices(:, side))
      legs%least(:, side) = choose(wanted > 0, certain%price, legs%least(:, side))
      legs%vegas(:, side) = choose(has_slopes > 0, values(:, out_vega), legs%vegas(:, side))
      legs%crhos(:, side) = choose(has_slopes > 0, values(:, out_crho), legs%crhos(:, side))
      ! A lane that was priced takes any flag of this trial, unless it needs the wide build already.
      wild = choose(wanted > 0, choose(wild > 0, wild, choose(trouble == 0, wild, trouble)), wild)
   end subroutine try

   ! It is shortened if need be, to at most half of the volatility and to the `reach` in q.
   pure subroutine newton_step(legs, reach, by_sigma, by_dividend, has_slopes)
      type(pair), intent(in) :: legs
      real(wp), intent(in) :: reach(lanes)
      real(wp), dimension(lanes), intent(out) :: by_sigma, by_dividend, has_slopes
      real(wp), dimension(lanes, the_call:the_put) :: excess, gaps
      real(wp) :: divisor(lanes)
      integer :: side

      excess = max(legs%prices - legs%floors, 0.0_wp)
      do side = the_call, the_put
         gaps(:, side) = straightened_gap(legs%floors(:, side), excess(:, side), &
            legs%quotes(:, side) - legs%floors(:, side))
      end do
      by_sigma = gaps(:, the_put)*legs%crhos(:, the_call) - gaps(:, the_call)*legs%crhos(:, the_put)
      by_dividend = gaps(:, the_put)*legs%vegas(:, the_call) &
         - gaps(:, the_call)*legs%vegas(:, the_put)
      has_slopes = min(determinant(legs), excess(:, the_call), excess(:, the_put))
      divisor = &
         max(determinant(legs), 2*abs(by_sigma)/legs%sigma, abs(by_dividend)/reach, tiny(reach))
      by_sigma = by_sigma/divisor
      by_dividend = by_dividend/divisor
   end subroutine newton_step

   ! Of the two prices' slopes by the volatility and q. It is positive if they fix both.
   pure function determinant(legs)
      type(pair), intent(in) :: legs
      real(wp) :: determinant(lanes)

      determinant = legs%vegas(:, the_put)*legs%crhos(:, the_call) &
         - legs%vegas(:, the_call)*legs%crhos(:, the_put)
   end function determinant

   ! Positive where both quotes have time value, and the noise in a computed price moves neither
   ! result by more than about 2e-6.
   pure function is_well_determined(strike, expiry, legs) result(margin)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: expiry
      type(pair), intent(in) :: legs
      real(wp), parameter :: noise = 1.0e-11_wp, tolerance = 2.0e-6_wp
      real(wp), dimension(lanes) :: margin, of_sigma, of_dividend

      of_sigma = (legs%crhos(:, the_call) - legs%crhos(:, the_put))/max(legs%sigma, 1.0_wp)
      ! Within hours of the expiry, it is the forward that must be well determined, and not q.
      of_dividend = &
         (legs%vegas(:, the_call) + legs%vegas(:, the_put))*min(1.0e3_wp*expiry%time, 1.0_wp)
      margin = tolerance*determinant(legs) &
         - noise*max(expiry%spot, strike%strike)*max(of_sigma, of_dividend)
      margin = min(margin, minval(legs%quotes - legs%least, dim=2) - least_time_value*strike%strike)
   end function is_well_determined

   ! `excess` is positive where the trial is too high, and negative where it is too low.
   pure subroutine narrow(bounds, trial, excess)
      type(bracket), intent(inout) :: bounds
      real(wp), intent(in) :: trial(lanes), excess(lanes)

      bounds%low = choose(excess < 0, trial, bounds%low)
      bounds%high = choose(excess > 0, trial, bounds%high)
   end subroutine narrow

   pure function room_in(bounds, trial)
      type(bracket), intent(in) :: bounds
      real(wp), intent(in) :: trial(lanes)
      real(wp) :: room_in(lanes)

      room_in = min(trial - bounds%low, bounds%high - trial)
   end function room_in

   ! The step from one end of a bracket to its middle, if the other end is taken to be within reach.
   pure function to_middle(bounds, trial, reach)
      type(bracket), intent(in) :: bounds
      real(wp), intent(in) :: trial(lanes), reach(lanes)
      real(wp) :: to_middle(lanes)

      to_middle = 0.5_wp*(max(bounds%low - trial, -reach) + min(bounds%high - trial, reach))
   end function to_middle
end module s30_forward_search
