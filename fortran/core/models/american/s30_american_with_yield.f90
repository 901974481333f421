! An American option with no cash dividend. In the symbols of s30_black_scholes, its price is the
! vanilla's plus a premium:
!
!    put = vanilla + X premium(S/X, r, q)        call = vanilla + S premium(X/S, q, r).
!
! The second is McDonald and Schroder's symmetry. s30_exercise_premium gives the premium of a put
! with strike 1, with its derivatives by the spot, r T, q T and v. Theta follows from those, as the
! premium depends on T only through them. Gamma then follows from the Black-Scholes equation, since
! its own integral is poor next to the boundary. Vanna and vomma are the changes in delta and vega
! as v rises a little.
module s30_american_with_yield
   use s30_american_layout
   use s30_black_scholes, only: expiry_terms, strike_terms
   use s30_exercise_boundary, only: by_rate, by_width, by_yield, put
   use s30_exercise_premium, only: find_premium, hardness, known_boundaries, premium, quick, &
      thorough
   use s30_lanes, only: any_positive, choose, lanes, wp
   implicit none
   private
   public :: add_early_exercise, is_easy, replace

   ! The share by which v rises. With less, the boundary's tolerance would show in vomma.
   real(wp), parameter :: bend_share = 1.0e-3_wp

   ! A put of strike 1 that stands for an option.
   type :: stand_in
      type(put) :: option
      real(wp), dimension(lanes) :: time, magnified  ! see stand_in_for
   end type stand_in

contains

   ! Turns the vanilla's values into the American's, in the lanes that are `wanted`. A lane is left
   ! alone, and flagged as `certain`, if the better of a vanilla and s30_certain_exercise will do.
   ! `known` serves a caller that comes back with other spots. A second asks for vanna and vomma.
   pure subroutine add_early_exercise(strike, expiry, wanted, greeks, rough, values, certain, &
      missed, known)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: wanted(lanes)
      logical, value :: greeks, rough
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: certain(lanes), missed(lanes)
      type(known_boundaries), intent(inout) :: known(:)
      type(stand_in) :: unit_put

      ! The outcome is taken as certain in two cases, whose limits are derived. In the first, the
      ! total volatility is so small beside the distance to the strike, or the carry, that it
      ! changes the price by under 1e-8. In the second, exercise earns so little that it is lost in
      ! the vanilla's rounding.
      unit_put = stand_in_for(strike, expiry)
      associate (x => unit_put%option%log_spot, r => unit_put%option%rate, &
         q => unit_put%option%yield, v => unit_put%option%width)
         certain = choose(v > 1.0e-4_wp*min(max(abs(x), q - r), 1.0_wp), 0.0_wp, wanted)
         certain = choose(r - min(q, 0.0_wp) > 1.0e-14_wp*min(v, 1.0_wp), certain, wanted)
      end associate
      call add_premium(strike, expiry, unit_put, wanted - certain, greeks, rough, known, values, &
         missed)
   end subroutine add_early_exercise

   ! 1 in each lane that is `wanted`, and that the quick scheme prices. Only those have a rough
   ! price.
   pure function is_easy(strike, expiry, wanted)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: wanted(lanes)
      real(wp) :: is_easy(lanes)
      type(stand_in) :: unit_put

      unit_put = stand_in_for(strike, expiry)
      is_easy = choose(unit_put%option%width > 1.0e-4_wp, wanted, 0.0_wp)
      is_easy = choose(hardness(or_easy(unit_put%option, is_easy)) <= 1, is_easy, 0.0_wp)
   end function is_easy

   ! The put of strike 1 that has the same premium as the option, with two adjustments. A payment
   ! after the time 50/r is discounted by exp(-50), so a longer expiry is cut to that. And if the
   ! moneyness, the carry and the total volatility are all tiny, the premium scales with them but
   ! would be lost in rounding. So all three are `magnified` by one factor, to a size of 1e-10, at
   ! which the wide kind keeps nine digits.
   pure type(stand_in) function stand_in_for(strike, expiry) result(unit_put)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), dimension(lanes) :: rate, yield, size

      rate = choose(expiry%side > 0, expiry%dividend, expiry%rate)
      yield = choose(expiry%side > 0, expiry%rate, expiry%dividend)
      unit_put%time = expiry%time/max(rate*expiry%time/50, 1.0_wp)
      unit_put%option = put(choose(expiry%side > 0, -strike%log_ratio, strike%log_ratio), &
         rate*unit_put%time, yield*unit_put%time, expiry%sigma*sqrt(unit_put%time))

      associate (x => unit_put%option%log_spot, r => unit_put%option%rate, &
         q => unit_put%option%yield, v => unit_put%option%width)
         size = max(abs(x), abs(r - q), v)
         unit_put%magnified = max(1.0e-10_wp/choose(size > 0, size, 1.0_wp), 1.0_wp)
         x = unit_put%magnified*x
         q = choose(unit_put%magnified > 1, r - unit_put%magnified*(r - q), q)
         v = unit_put%magnified*v
      end associate
   end function stand_in_for

   ! Each lane takes the quick scheme or the thorough one, as its own inputs need. In a narrow band
   ! between the two it takes a weighted mean. Otherwise the price would jump there, and a quote
   ! could have two implied volatilities.
   pure subroutine add_premium(strike, expiry, unit_put, wanted, greeks, rough, known, values, &
      missed)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      type(stand_in), intent(in) :: unit_put
      real(wp), intent(in) :: wanted(lanes)
      logical, value :: greeks, rough
      type(known_boundaries), intent(inout) :: known(:)
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: missed(lanes)
      real(wp), parameter :: band = 0.02_wp
      real(wp) :: share(lanes), needed(lanes), found(lanes, output_count, quick:thorough)
      type(put) :: option
      type(premium) :: extra, wider
      integer :: scheme, k, outputs

      outputs = merge(output_count, 1, greeks)
      missed = 0
      share = min(max((hardness(or_easy(unit_put%option, wanted)) - 1)/band, 0.0_wp), 1.0_wp)
      if (rough) share = 0
      do scheme = quick, thorough
         found(:, :outputs, scheme) = values(:, :outputs)
         needed = min(wanted, merge(1 - share, share, scheme == quick))
         if (.not. any_positive(needed)) cycle
         option = or_easy(unit_put%option, needed)
         call find_premium(option, scheme, greeks, rough, known(1), extra)
         if (size(known) > 1) then
            call find_premium(put(option%log_spot, option%rate, option%yield, &
               option%width*(1 + bend_share)), scheme, greeks, rough, known(2), wider)
            call add_bends(strike, expiry, unit_put, option, extra, wider, found(:, :, scheme))
         end if
         call add_outputs(strike, expiry, unit_put, option, extra, greeks, found(:, :, scheme))
         missed = max(missed, min(needed, extra%missed))
      end do
      do k = 1, outputs
         associate (first => found(:, k, quick), second => found(:, k, thorough))
            first = choose(share > 0, first + share*(second - first), first)
            values(:, k) = choose(wanted > 0, choose(share < 1, first, second), values(:, k))
         end associate
      end do
   end subroutine add_premium

   ! A lane that is not wanted is given an easy problem.
   pure type(put) function or_easy(option, wanted)
      type(put), intent(in) :: option
      real(wp), intent(in) :: wanted(lanes)

      or_easy = put(choose(wanted > 0, option%log_spot, 0.0_wp), &
         choose(wanted > 0, option%rate, 0.05_wp), choose(wanted > 0, option%yield, 0.0_wp), &
         choose(wanted > 0, option%width, 0.25_wp))
   end function or_easy

   pure subroutine add_outputs(strike, expiry, unit_put, option, extra, greeks, values)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      type(stand_in), intent(in) :: unit_put
      type(put), intent(in) :: option
      type(premium), intent(in) :: extra
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), dimension(lanes) :: unit, time, ageing, curvature
      real(wp) :: more(lanes, output_count)

      unit = choose(expiry%side > 0, expiry%spot, strike%strike)
      more(:, out_price) = unit*extra%value/unit_put%magnified
      values(:, out_price) = choose(extra%exercised > 0, &
         expiry%side*(expiry%spot - strike%strike), values(:, out_price) + more(:, out_price))
      if (.not. greeks) return

      associate (r => option%rate, q => option%yield, v => option%width, by => extra%slopes, &
         w => expiry%side)
         ageing = r*by(:, by_rate) + q*by(:, by_yield) + 0.5_wp*v*by(:, by_width)
         curvature = 2*(ageing - (r - q)*extra%by_log_spot + r*extra%value)/(v*v)
         time = choose(unit_put%time > 0, unit_put%time, 1.0_wp)
         more(:, out_delta) = &
            choose(w > 0, more(:, out_price) - unit*extra%by_log_spot, unit*extra%by_log_spot) &
            /expiry%spot
         more(:, out_gamma) = unit*curvature*unit_put%magnified/expiry%spot**2
         more(:, out_vega) = unit*by(:, by_width)*sqrt(time)
         more(:, out_theta) = -unit*ageing/(time*unit_put%magnified)
         more(:, out_rho) = unit*time*choose(w > 0, by(:, by_yield), by(:, by_rate))
         more(:, out_crho) = -unit*time*choose(w > 0, by(:, by_rate), by(:, by_yield))
      end associate
      values(:, out_delta:out_crho) = values(:, out_delta:out_crho) + more(:, out_delta:out_crho)
      values(:, out_gamma) = max(values(:, out_gamma), 0.0_wp)

      more = 0
      more(:, out_price) = values(:, out_price)
      more(:, out_delta) = expiry%side
      call replace(extra%exercised, more, values)
   end subroutine add_outputs

   pure subroutine add_bends(strike, expiry, unit_put, option, extra, wider, values)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      type(stand_in), intent(in) :: unit_put
      type(put), intent(in) :: option
      type(premium), intent(in) :: extra, wider
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), dimension(lanes) :: scale, per_step, change

      scale = choose(expiry%side > 0, expiry%spot, strike%strike)*sqrt(unit_put%time)
      per_step = unit_put%magnified/(bend_share*option%width)
      change = (wider%by_log_spot - extra%by_log_spot)*per_step
      values(:, out_vanna) = values(:, out_vanna) &
         + scale/expiry%spot*choose(expiry%side > 0, extra%slopes(:, by_width) - change, change)
      values(:, out_vomma) = values(:, out_vomma) + scale*sqrt(unit_put%time) &
         *(wider%slopes(:, by_width) - extra%slopes(:, by_width))*per_step
   end subroutine add_bends

   pure subroutine replace(flags, others, values)
      real(wp), intent(in) :: flags(lanes), others(lanes, output_count)
      real(wp), intent(inout) :: values(lanes, output_count)
      integer :: k

      do k = 1, output_count
         values(:, k) = choose(flags > 0, others(:, k), values(:, k))
      end do
   end subroutine replace
end module s30_american_with_yield
