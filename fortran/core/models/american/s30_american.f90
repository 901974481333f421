! An option that may be exercised at any time, under Black-Scholes-Merton. Each lane takes the first
! of these that serves it:
!
!    s30_dividend_prices        with a cash dividend before expiry
!    s30_vanilla                where early exercise never pays
!    s30_certain_exercise       where the volatility is too small to matter
!    s30_american_with_yield    otherwise
module s30_american
   use s30_american_layout
   use s30_american_with_yield, only: add_early_exercise, replace
   use s30_black_scholes, only: european_terms => expiry_terms, strike_terms
   use s30_cash_dividends, only: choose_schedules, is_paid
   use s30_certain_exercise, only: best_exercise, exercise, greatest_price, value_of
   use s30_dividend_prices, only: price_with_dividends
   use s30_dividend_terms, only: dividend_terms => expiry_terms, start_dividends => start
   use s30_european, only: prepare_european => prepare_expiries, prepare_strikes
   use s30_exercise_premium, only: forget, known_boundaries
   use s30_flags, only: missed_tolerance, tame
   use s30_kinds, only: dp, infinity
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_requests, only: as_ladder, request
   use s30_vanilla, only: vanilla
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate
   public :: price_without_cash, may_exercise_early

   type, extends(dividend_terms) :: expiry_terms
      type(known_boundaries), allocatable :: known(:)  ! only for a ladder, vanna or vomma
   end type expiry_terms

contains

   subroutine start(job, expiry)
      type(request), intent(in) :: job
      type(expiry_terms), intent(inout) :: expiry
      logical :: has_bends

      call start_dividends(job, expiry%dividend_terms)
      has_bends = any(expiry%wanted([out_vanna, out_vomma]))
      if (allocated(expiry%known) .or. .not. (has_bends .or. job%layout == as_ladder)) return
      allocate (expiry%known(merge(2, 1, has_bends)))
      call forget(expiry%known)
   end subroutine start

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry

      call prepare_european(inputs, greeks, expiry%european)
      call choose_schedules(inputs, in_underlying, expiry%european%time, expiry%dividends)
   end subroutine prepare_expiries

   subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(inout) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      type(exercise) :: best
      real(wp) :: with_cash(lanes)

      associate (market => expiry%european)
         best = best_exercise(strike, market, expiry%dividends)
         with_cash = is_paid(expiry%dividends, 1)
         call price_without_cash(strike, market, best, 1 - with_cash, greeks, .false., values, &
            wild, expiry%known)
         if (any_positive(with_cash)) call price_with_dividends(strike, market, expiry%dividends, &
            .true., best, expiry%wanted, .false., expiry%ladders, values, wild)
         if (.not. greeks .or. inputs(1, in_on_forward) <= 0) return

         ! With the forward held fixed, the dividend moves with the rate.
         values(:, out_rho) = choose(may_exercise_early(market) > 0, &
            values(:, out_rho) - values(:, out_crho), -market%time*values(:, out_price))
         values(:, out_crho) = 0
      end associate
   end subroutine evaluate

   ! The lanes that are not `wanted` get the European's results. `best` is how each option is
   ! exercised with no volatility. A `rough` price is for the first steps of a search. `known` is as
   ! add_early_exercise takes it.
   pure subroutine price_without_cash(strike, expiry, best, wanted, greeks, rough, values, wild, &
      known)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: expiry
      type(exercise), intent(in) :: best
      real(wp), intent(in) :: wanted(lanes)
      logical, value :: greeks, rough
      real(wp), intent(out) :: values(lanes, output_count), wild(lanes)
      type(known_boundaries), intent(inout), optional :: known(:)
      type(known_boundaries) :: own(1)
      real(wp) :: european(lanes), limits(lanes, output_count)
      real(wp), dimension(lanes) :: early, at_strike, drifts_out, certain, missed, bounded

      values = 0
      wild = tame
      call vanilla(strike, expiry, greeks, values)
      european = values(:, out_price)
      early = min(may_exercise_early(expiry), wanted)
      if (.not. any_positive(early)) return

      at_strike = choose(max(expiry%width, abs(strike%log_ratio)) > 0, 0.0_wp, early)
      drifts_out = choose(expiry%side*expiry%carry < 0, at_strike, 0.0_wp)
      if (any_positive(drifts_out)) then
         call replace(drifts_out, limits_when_drifting_out(expiry), values)
      end if
      ! The other limits at the strike come from the wide build's tiny volatility.
      wild = at_strike - drifts_out
      early = choose(wild > 0, 0.0_wp, early - drifts_out)

      ! To pass on an array that is absent, gfortran would compute with bounds that it never set.
      if (present(known)) then
         call add_early_exercise(strike, expiry, early, greeks, rough, values, certain, missed, &
            known)
      else
         call forget(own)
         call add_early_exercise(strike, expiry, early, greeks, rough, values, certain, missed, own)
      end if
      certain = choose(best%price < european, 0.0_wp, min(certain, best%price))
      if (any_positive(certain)) then
         call value_of(best, strike, expiry, limits)
         call replace(certain, limits, values)
      end if
      wild = choose(missed > 0, real(missed_tolerance, wp), wild)

      bounded = min(values(:, out_price), greatest_price(strike, expiry, .true.))
      bounded = max(bounded, best%price, european)
      values(:, out_price) = choose(early > 0, bounded, values(:, out_price))
   end subroutine price_without_cash

   ! The outputs at the strike as the volatility falls to 0, if the carry takes the spot out of the
   ! money. The holder's chance then passes so soon that the option might as well be perpetual. A
   ! perpetual put is worth X (1 + 1/p)**(-p)/(1 + p) there, where p = 2 (r - q)/sigma**2 grows
   ! without limit. So the price vanishes as X/(e p), and delta tends to -1/e.
   pure function limits_when_drifting_out(expiry) result(values)
      type(european_terms), intent(in) :: expiry
      real(wp) :: values(lanes, output_count)
      real(dp) :: gamma

      gamma = infinity  ! in a variable, because gfortran refuses to convert an infinite constant
      values = 0
      values(:, out_delta) = expiry%side*exp(-1.0_wp)
      values(:, out_gamma) = real(gamma, wp)
      values(:, out_vomma) = expiry%spot*exp(-1.0_wp) &
         /choose(expiry%carry == 0, 1.0_wp, abs(expiry%rate - expiry%dividend))
   end function limits_when_drifting_out

   ! 1 if the holder of a put gains by taking the strike early at some spot, or of a call the asset.
   pure function may_exercise_early(expiry) result(early)
      type(european_terms), intent(in) :: expiry
      real(wp) :: early(lanes)

      early = choose(expiry%side > 0, expiry%dividend - min(expiry%rate, 0.0_wp), &
         expiry%rate - min(expiry%dividend, 0.0_wp))
      early = choose(early > 0, 1.0_wp, 0.0_wp)
   end function may_exercise_early
end module s30_american
