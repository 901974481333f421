! The forward and the volatility that a European call C and put P of one strike imply. In the
! symbols of s30_black_scholes, put-call parity gives the forward,
!
!    F = X + (C - P) exp(r T),
!
! and the cheaper of the two options then gives the volatility. The dividend yield q is that at
! which the stock has this forward: F = (S - the sum of each cash dividend D exp(-b t)) exp(b T).
!
! With a cash dividend, or early exercise, those are only the first guess of s30_forward_search.
module s30_implied_forward
   use s30_black_scholes, only: european_terms => expiry_terms, set_expiries, strike_terms
   use s30_cash_dividends, only: choose_schedules, is_paid
   use s30_certain_exercise, only: exercise, path_to_expiry
   use s30_dividend_terms, only: expiry_terms, start
   use s30_elementary, only: exponential, log_of_ratio
   use s30_european, only: prepare_strikes
   use s30_flags, only: tame
   use s30_forward_search, only: least_time_value, pair, search, the_call, the_put
   use s30_implied_forward_layout
   use s30_implied_vol, only: solve_width
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_quotes, only: highest_vol, nan_unless_solved
   use s30_statuses, only: above_upper_bound, below_intrinsic, invalid_input, solved, undetermined
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate
   public :: imply_forward

   real(wp), parameter :: one(lanes) = 1

contains

   ! The terms that are read here depend on neither the side, the volatility nor the dividend.
   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry

      call set_expiries(one, inputs(:, in_spot), inputs(:, in_expiry), one, inputs(:, in_rate), &
         inputs(:, in_rate), .false., expiry%european)
      call choose_schedules(inputs, in_underlying, expiry%european%time, expiry%dividends)
   end subroutine prepare_expiries

   subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)

      call imply_forward(inputs, strike, expiry, .false., values, wild)
   end subroutine evaluate

   subroutine imply_forward(inputs, strike, expiry, is_american, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: is_american
      real(wp), intent(out) :: values(lanes, output_count), wild(lanes)
      real(wp), dimension(lanes) :: needs_search, status, wanted, forward, time
      type(pair) :: legs

      associate (market => expiry%european)
         wild = tame
         legs%is_american = is_american
         legs%quotes(:, the_call) = inputs(:, in_call)
         legs%quotes(:, the_put) = inputs(:, in_put)
         legs%floors(:, the_call) = merge(max(market%spot - strike%strike, 0.0_wp), 0.0_wp, &
            is_american)
         legs%floors(:, the_put) = merge(max(strike%strike - market%spot, 0.0_wp), 0.0_wp, &
            is_american)
         needs_search = merge(one, is_paid(expiry%dividends, 1), is_american)
         status = choose(inputs(:, in_expiry) > 0, judged(strike, market, legs, needs_search), &
            invalid_input)
         wanted = choose(status > solved, 0.0_wp, 1.0_wp)
         time = choose(wanted > 0, market%time, 1.0_wp)

         call solve_by_parity(strike, market, wanted, needs_search, legs, forward)
         legs%dividend = market%rate - log_of_ratio(forward, market%spot)/time
         wanted = min(wanted, needs_search)
         if (any_positive(wanted)) then
            call allow_for_cash(expiry, wanted, forward, legs%dividend)
            call search(strike, expiry, wanted, legs, status, wild)
            forward = choose(wanted > 0, forward_at(expiry, legs%dividend), forward)
         end if
      end associate
      values(:, out_forward) = nan_unless_solved(forward, status)
      values(:, out_dividend) = nan_unless_solved(legs%dividend, status)
      values(:, out_vol) = nan_unless_solved(legs%sigma, status)
      values(:, out_status) = status
   end subroutine imply_forward

   ! The status that the quotes have whatever the yield is. A call has no upper bound, as a negative
   ! yield can raise it without limit. A quote at its floor says nothing, because it has that price
   ! over a whole range of yields and volatilities. A search needs a little more than the floor.
   pure function judged(strike, expiry, legs, needs_search) result(status)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: expiry
      type(pair), intent(in) :: legs
      real(wp), intent(in) :: needs_search(lanes)
      real(wp), dimension(lanes) :: status, excess, slack, greatest

      excess = min(legs%quotes(:, the_call) - legs%floors(:, the_call), &
         legs%quotes(:, the_put) - legs%floors(:, the_put))
      slack = needs_search*least_time_value*strike%strike
      greatest = strike%strike*max(expiry%cash_discount, merge(1.0_wp, 0.0_wp, legs%is_american))
      status = choose(legs%quotes(:, the_put) < greatest, solved, above_upper_bound)
      status = choose(excess > slack, status, choose(excess < -slack, below_intrinsic, &
         undetermined))
   end function judged

   ! American quotes may break the bounds of European ones, so a first guess is kept inside them.
   pure subroutine solve_by_parity(strike, expiry, wanted, is_a_guess, legs, forward)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: expiry
      real(wp), intent(in) :: wanted(lanes), is_a_guess(lanes)
      type(pair), intent(inout) :: legs
      real(wp), intent(out) :: forward(lanes)
      real(wp), dimension(lanes) :: call_value, put_value, headroom, smaller, share, width

      ! Undiscounted, and in units of the strike.
      call_value = choose(wanted > 0, legs%quotes(:, the_call), 0.0_wp) &
         /(strike%strike*expiry%cash_discount)
      put_value = choose(wanted > 0, legs%quotes(:, the_put), 0.0_wp) &
         /(strike%strike*expiry%cash_discount)
      headroom = max(1 - put_value, choose(is_a_guess > 0, 0.01_wp, epsilon(1.0_wp)))
      forward = call_value + headroom
      smaller = min(forward, 1.0_wp)
      share = choose(wanted > 0, min(min(call_value, put_value)/smaller, 1.0_wp), 0.125_wp)
      call solve_width(abs(log_of_ratio(forward, 1.0_wp)), share, headroom/smaller, width)
      legs%sigma = width/choose(wanted > 0, expiry%root_time, 1.0_wp)
      legs%sigma = choose(is_a_guess > 0, min(legs%sigma, highest_vol(expiry)), legs%sigma)
      forward = forward*strike%strike
   end subroutine solve_by_parity

   ! Lowers the yield until the stock has this forward after its cash dividends, by Newton's method.
   pure subroutine allow_for_cash(expiry, wanted, forward, dividend)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: wanted(lanes), forward(lanes)
      real(wp), intent(inout) :: dividend(lanes)
      real(wp), dimension(lanes) :: with_cash, time, remains, gap
      type(exercise) :: path
      integer :: step

      with_cash = min(wanted, is_paid(expiry%dividends, 1))
      time = choose(with_cash > 0, expiry%european%time, 1.0_wp)
      do step = 1, merge(3, 0, any_positive(with_cash))
         path = path_at(expiry, dividend)
         remains = max(path%remains, 0.01_wp*expiry%european%spot)
         gap = log_of_ratio(remains, forward) + (expiry%european%rate - dividend)*time
         dividend = choose(with_cash > 0, dividend + gap/(time + path%remains_by_carry/remains), &
            dividend)
      end do
   end subroutine allow_for_cash

   pure function forward_at(expiry, dividend) result(forward)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: dividend(lanes)
      real(wp) :: forward(lanes)
      type(exercise) :: path

      path = path_at(expiry, dividend)
      forward = path%remains &
         *exponential(min((expiry%european%rate - dividend)*expiry%european%time, 300.0_wp))
   end function forward_at

   ! The stock's path to the expiry with no volatility, at this yield.
   pure type(exercise) function path_at(expiry, dividend)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: dividend(lanes)
      type(european_terms) :: trial

      ! The path needs no other term. A yield that would overflow is wild, as the search then finds.
      trial = expiry%european
      trial%dividend = min(dividend, trial%rate + 300/max(trial%time, tiny(dividend)**0.25_wp))
      path_at = path_to_expiry(trial, expiry%dividends)
   end function path_at
end module s30_implied_forward
