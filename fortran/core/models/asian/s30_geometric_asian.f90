! An option on the geometric average of the spot, taken continuously from now: S30SAF, S30SBF and
! the book `geometric_asian`. That average is lognormal, so the price is the vanilla's with
!
!    volatility sigma/sqrt(3)    and    dividend (r + q)/2 + sigma**2/12,
!
! and the Greeks follow by the chain rule. The symbols are those of s30_black_scholes.
!
! Source: Kemna and Vorst, "A pricing method for options based on average asset values" (1990), as
! in Haug's section 4.20.1.
module s30_geometric_asian
   use s30_black_scholes, only: approach_limits, set_expiries
   use s30_european, only: expiry_terms, hold_any_forward, prepare_strikes, strike_terms
   use s30_geometric_asian_layout
   use s30_flags, only: tame
   use s30_lanes, only: is_wide, lanes, wp
   use s30_vanilla, only: vanilla
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, evaluate

   real(wp), parameter :: per_root_three = 1/sqrt(3.0_wp)

contains

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry
      real(wp), dimension(lanes) :: time, sigma, rate, dividend

      sigma = inputs(:, in_vol)
      rate = inputs(:, in_rate)
      dividend = inputs(:, in_dividend)
      time = inputs(:, in_expiry)
      if (is_wide) call approach_limits(time, sigma)

      ! The carry is passed apart. At the forward, vanna depends on its term sigma**2/12, which
      ! would be lost in rounding if the carry were found from the rate and the dividend.
      call set_expiries(inputs(:, in_kind), inputs(:, in_spot), time, per_root_three*sigma, rate, &
         rate/2 + dividend/2 + sigma**2/12, greeks, expiry, (rate - dividend)/2 - sigma**2/12)
   end subroutine prepare_expiries

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      real(wp), dimension(lanes) :: drag, exposure

      wild = tame
      call vanilla(strike, expiry, greeks, values)
      if (.not. greeks) return

      ! Through the dividend, a rise in sigma lowers ln(S) by T sigma/6.
      drag = expiry%time*expiry%sigma/(6*per_root_three)
      associate (spot => expiry%spot, delta => values(:, out_delta), gamma => values(:, out_gamma))
         exposure = delta + spot*gamma
         values(:, out_vomma) = values(:, out_vomma)/3 - values(:, out_crho)/6 &
            + drag*spot*(drag*exposure - 2*per_root_three*values(:, out_vanna))
         values(:, out_vega) = per_root_three*values(:, out_vega) - drag*spot*delta
         values(:, out_vanna) = per_root_three*values(:, out_vanna) - drag*exposure
         values(:, out_zomma) = per_root_three*values(:, out_zomma) &
            - drag*(2*gamma + spot*values(:, out_speed))
      end associate
      values(:, out_crho) = values(:, out_crho)/2
      values(:, out_rho) = values(:, out_rho) - values(:, out_crho)
      call hold_any_forward(inputs(:, in_on_forward), expiry, values)
   end subroutine evaluate
end module s30_geometric_asian
