! An option that may be exercised at any time, under Black-Scholes-Merton. Each lane takes the first
! of these that serves it:
!
!    s30_vanilla                     where early exercise never pays
!    s30_certain_exercise            where the volatility is too small to matter
!    s30_american_with_yield         with no cash dividend before expiry
!    s30_american_with_dividends     otherwise
module s30_american
   use s30_american_layout
   use s30_american_with_dividends, only: by_finite_differences
   use s30_american_with_yield, only: add_early_exercise, replace
   use s30_black_scholes, only: european_terms => expiry_terms, strike_terms
   use s30_cash_dividends, only: is_paid, schedule, schedule_in
   use s30_certain_exercise, only: best_exercise, exercise, now_price, value_of
   use s30_european, only: prepare_european => prepare_expiries, prepare_strikes
   use s30_flags, only: missed_tolerance
   use s30_kinds, only: dp, infinity
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_requests, only: request
   use s30_vanilla, only: vanilla
   use s30_vanilla_layout, only: european_outputs => output_count
   implicit none
   private
   public :: strike_terms, start, prepare_strikes, prepare_expiries, evaluate
   public :: american, greatest_price, may_exercise_early

   type, public :: expiry_terms
      type(european_terms) :: european
      type(schedule) :: dividends
   end type expiry_terms

contains

   subroutine start(job, expiry)
      type(request), intent(in) :: job
      type(expiry_terms), intent(inout) :: expiry

      expiry%dividends = schedule_in(job%inputs(in_cash_dividends))
   end subroutine start

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry

      call prepare_european(inputs, greeks, expiry%european)
   end subroutine prepare_expiries

   subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      real(wp), parameter :: every_lane(lanes) = 1

      call american(strike, expiry%european, expiry%dividends, every_lane, &
         merge(output_count, out_price, greeks), values, wild)
      if (.not. greeks .or. inputs(1, in_on_forward) <= 0) return

      ! With the forward held fixed, the dividend moves with the rate.
      values(:, out_rho) = choose(may_exercise_early(expiry%european) > 0, &
         values(:, out_rho) - values(:, out_crho), -expiry%european%time*values(:, out_price))
      values(:, out_crho) = 0
   end subroutine evaluate

   ! The results are meaningful only in the lanes that are `wanted`, and only up to `last_output`.
   subroutine american(strike, expiry, dividends, wanted, last_output, values, wild)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: expiry
      type(schedule), intent(in) :: dividends
      real(wp), intent(in) :: wanted(lanes)
      integer, value :: last_output
      real(wp), intent(out) :: values(lanes, output_count), wild(lanes)
      ! Derived: a width this small moves a price by under 4e-7, and a grid's gamma would be noise.
      real(wp), parameter :: least_grid_width = 1.0e-6_wp
      real(wp) :: european(lanes, european_outputs), others(lanes, output_count)
      real(wp), dimension(lanes) :: with_cash, with_yield, on_grid, certain, concave
      real(wp), dimension(lanes) :: at_strike, drifts_out, missed, least, bounded
      type(exercise) :: best

      european = 0
      call vanilla(strike, expiry, last_output > out_price, european, wild)
      values = european(:, :output_count)
      with_cash = is_paid(dividends, 1, expiry%time)
      with_yield = min(may_exercise_early(expiry), 1 - with_cash)
      at_strike = choose(max(expiry%width, abs(strike%log_ratio)) > 0, 0.0_wp, with_yield)
      drifts_out = choose(expiry%side*expiry%carry < 0, at_strike, 0.0_wp)
      call replace(drifts_out, limits_when_drifting_out(expiry%side), values)
      with_yield = with_yield - drifts_out
      ! The other limits at the strike come from the wide build's tiny volatility.
      wild = max(wild, at_strike - drifts_out)
      with_cash = choose(wild > 0, 0.0_wp, min(with_cash, wanted))
      with_yield = choose(wild > 0, 0.0_wp, min(with_yield, wanted))

      best = best_exercise(strike, expiry, dividends)
      least = choose(with_cash > 0, best%price, max(best%price, european(:, out_price)))
      call add_early_exercise(strike, expiry, with_yield, last_output > out_price, values, &
         certain, missed)
      certain = choose(best%price < european(:, out_price), 0.0_wp, min(certain, best%price))
      on_grid = choose(expiry%width > least_grid_width, with_cash, 0.0_wp)
      call value_of(best, strike, expiry, others)
      call replace(max(certain, with_cash), others, values)
      wild = choose(missed > 0, real(missed_tolerance, wp), wild)
      if (any_positive(on_grid)) then
         call by_finite_differences(strike, expiry, dividends, on_grid, last_output, others, &
            concave, missed)
         least = choose(min(on_grid, concave) > 0, now_price(strike, expiry), least)
         call replace(on_grid, others, values)
         wild = choose(min(on_grid, missed) > 0, real(missed_tolerance, wp), wild)
      end if

      bounded = max(min(values(:, out_price), greatest_price(strike, expiry)), least)
      values(:, out_price) = choose(max(with_cash, with_yield) > 0, bounded, values(:, out_price))
   end subroutine american

   ! The outputs at the strike as the volatility falls to 0, if the carry takes the spot out of the
   ! money. The holder's chance then passes so soon that the option might as well be perpetual. A
   ! perpetual put is worth X (1 + 1/p)**(-p)/(1 + p) there, where p = 2 (r - q)/sigma**2 grows
   ! without limit. So the price vanishes, and delta tends to -1/e.
   pure function limits_when_drifting_out(side) result(values)
      real(wp), intent(in) :: side(lanes)
      real(wp) :: values(lanes, output_count)
      real(dp) :: gamma

      gamma = infinity  ! in a variable, because gfortran refuses to convert an infinite constant
      values = 0
      values(:, out_delta) = side*exp(-1.0_wp)
      values(:, out_gamma) = real(gamma, wp)
   end function limits_when_drifting_out

   ! The price at an infinite volatility: the strike for a put and the asset for a call, taken now
   ! or at expiry.
   pure function greatest_price(strike, expiry)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: expiry
      real(wp) :: greatest_price(lanes)

      greatest_price = choose(expiry%side > 0, max(expiry%spot, expiry%asset), &
         strike%strike*max(expiry%cash_discount, 1.0_wp))
   end function greatest_price

   ! 1 if the holder of a put gains by taking the strike early at some spot, or of a call the asset.
   pure function may_exercise_early(expiry) result(early)
      type(european_terms), intent(in) :: expiry
      real(wp) :: early(lanes)

      early = choose(expiry%side > 0, expiry%dividend - min(expiry%rate, 0.0_wp), &
         expiry%rate - min(expiry%dividend, 0.0_wp))
      early = choose(early > 0, 1.0_wp, 0.0_wp)
   end function may_exercise_early
end module s30_american
