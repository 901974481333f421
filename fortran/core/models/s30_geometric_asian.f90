! A geometric Asian option, averaged continuously from now. It is the vanilla at volatility
! sigma/sqrt(3) and dividend (r + q)/2 + sigma**2/12, and its Greeks follow by the chain rule.
module s30_geometric_asian
   use s30_black_scholes, only: set_expiries
   use s30_european, only: expiry_terms, prepare_strikes, strike_terms
   use s30_geometric_asian_layout
   use s30_lanes, only: lanes, wp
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

      call set_expiries(inputs(:, in_kind), inputs(:, in_spot), inputs(:, in_expiry), &
         per_root_three*inputs(:, in_vol), inputs(:, in_rate), &
         inputs(:, in_rate)/2 + inputs(:, in_dividend)/2 + inputs(:, in_vol)**2/12, greeks, expiry)
   end subroutine prepare_expiries

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      real(wp), dimension(lanes) :: drag, exposure

      call vanilla(strike, expiry, greeks, values, wild)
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
   end subroutine evaluate
end module s30_geometric_asian
