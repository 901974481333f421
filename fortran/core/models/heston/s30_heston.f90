! Heston's model, one option at a time: S30NAF, S30NBF, S30NDF and the book `heston`. The variance u
! follows
!
!    du = kappa (eta - u) dt + xi sqrt(u) dW,
!
! where W has the correlation rho with the spot. In a book, u(0), eta, kappa and xi are `variance`,
! `mean_variance`, `reversion` and `vol_of_vol`. NAG's risk aversion gamma gives the same model with
!
!    kappa* = (1 - gamma) rho xi + sqrt(kappa**2 - gamma (1 - gamma) xi**2),
!
! and with the same product kappa eta, which the code calls the `pull`. The price is an integral of
! the model's transform along a path in the complex plane: s30_heston_transform gives the transform,
! s30_heston_contours the path, and s30_heston_integral the rule.
!
! Source: Heston, "A closed-form solution for options with stochastic volatility" (1993). The
! transform has the form of Gatheral's The Volatility Surface (2006), chapter 2. A leaning path is
! the idea of Andersen and Lake, "Robust high-precision option pricing by Fourier transforms"
! (2018).
module s30_heston
   use s30_black_scholes, only: european_terms => expiry_terms, intrinsic_value, set_expiries, &
      set_strikes, strike_terms
   use s30_flags, only: missed_tolerance, tame
   use s30_heston_integral, only: begin, integral, integrate, integrator, times_b, times_b_b, &
      times_beta, times_c, times_c_b, times_c_z, times_pull, times_square, times_time, times_z, &
      times_z_b, times_z_beta, times_z_time, weight_count
   use s30_heston_layout
   use s30_heston_transform, only: piece
   use s30_lanes, only: is_wide, lanes, wp
   use s30_requests, only: request
   use s30_vanilla, only: vanilla
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate
   public :: price_of

   ! The inputs on which the transform depends.
   integer, parameter :: of_transform(*) = [in_expiry, in_variance, in_mean_variance, &
      in_reversion, in_vol_of_vol, in_correlation, in_aversion]

   type :: expiry_terms
      type(european_terms) :: european
      real(wp) :: given(size(of_transform))  ! their values when the integrator was last begun
      real(wp) :: kappa, eta, xi, rho, aversion, root
      type(integrator) :: integrals
   end type expiry_terms

contains

   pure subroutine start(job, expiry)
      type(request), intent(in) :: job
      type(expiry_terms), intent(inout) :: expiry

      expiry%given = -1
   end subroutine start

   pure subroutine prepare_strikes(inputs, strike)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(out) :: strike

      call set_strikes(inputs(:, in_spot), inputs(:, in_strike), strike)
   end subroutine prepare_strikes

   ! The rows of a book that follow one another with the same expiry and parameters share nodes.
   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry
      real(wp) :: sigma(lanes), kappa, xi

      sigma = 1  ! only a row at its expiry reads it
      if (has_expired(inputs)) sigma = sqrt(inputs(:, in_variance))
      call set_expiries(inputs(:, in_kind), inputs(:, in_spot), inputs(:, in_expiry), sigma, &
         inputs(:, in_rate), inputs(:, in_dividend), greeks, expiry%european)
      if (has_expired(inputs)) return
      if (all(inputs(1, of_transform) == expiry%given)) return

      expiry%given = inputs(1, of_transform)
      expiry%kappa = inputs(1, in_reversion)
      expiry%eta = inputs(1, in_mean_variance)
      expiry%xi = inputs(1, in_vol_of_vol)
      expiry%rho = inputs(1, in_correlation)
      expiry%aversion = inputs(1, in_aversion)
      kappa = flushed(expiry%kappa)
      xi = flushed(expiry%xi)
      associate (t => expiry%european%time(1), gamma => expiry%aversion, &
         model => expiry%integrals%model)
         expiry%root = sqrt(max(kappa**2 - gamma*(1 - gamma)*xi**2, 0.0_wp))
         model%variance = inputs(1, in_variance)*t
         model%earlier = 0
         model%last = piece(1, ((1 - gamma)*expiry%rho*xi + expiry%root)*t, &
            kappa*flushed(expiry%eta)*t*t, xi*t, expiry%rho, 1)
      end associate
      call begin(greeks, expiry%integrals)
   end subroutine prepare_expiries

   ! Sets a tiny parameter to zero, because its powers could underflow. The limit is derived: at an
   ! ordinary variance and expiry, a smaller value changes no digit of a price.
   ! tests/models/test_heston.py has each parameter on both sides of it.
   elemental real(wp) function flushed(parameter)
      real(wp), intent(in) :: parameter

      flushed = merge(parameter, 0.0_wp, is_wide .or. parameter > 1.0e-35_wp)
   end function flushed

   subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(inout) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      type(integral) :: found
      real(wp) :: assets, cashes

      wild = tame
      if (has_expired(inputs)) then
         call at_expiry(strike, expiry%european, greeks, values)
         return
      end if
      call price_of(strike, expiry%european, expiry%integrals, found, assets, cashes, &
         values(1, out_price))
      if (found%missed) wild = missed_tolerance
      if (greeks) call find_greeks(strike%strike(1), expiry, found, assets, cashes, values(1, :))
      if (greeks .and. inputs(1, in_on_forward) > 0) then  ! held fixed, so the rate only discounts
         values(:, out_rho) = -expiry%european%time*values(:, out_price)
         values(:, out_crho) = 0
      end if
   end subroutine evaluate

   pure logical function has_expired(inputs)
      real(wp), intent(in) :: inputs(lanes, input_count)

      has_expired = inputs(1, in_expiry) <= 0
   end function has_expired

   ! The variance has no time to move, so the limits are a vanilla's, and no parameter matters.
   pure subroutine at_expiry(strike, european, greeks, values)
      use s30_vanilla_layout, only: price => out_price, delta => out_delta, gamma => out_gamma, &
         theta => out_theta, vanilla_outputs => output_count
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: european
      logical, value :: greeks
      real(wp), intent(out) :: values(lanes, output_count)
      real(wp) :: limits(lanes, vanilla_outputs)

      limits = 0
      call vanilla(strike, european, greeks, limits)
      values = 0
      values(:, [out_price, out_delta, out_gamma, out_theta]) = &
         limits(:, [price, delta, gamma, theta])
   end subroutine at_expiry

   ! Moving the path across the pole at 1 adds the asset to the integral, and across the pole at 0
   ! takes away the strike. `assets` and `cashes` count how many of each the price needs.
   subroutine price_of(strike, european, integrals, found, assets, cashes, price)
      type(strike_terms), intent(in) :: strike
      type(european_terms), intent(in) :: european
      type(integrator), intent(inout) :: integrals
      type(integral), intent(out) :: found
      real(wp), intent(out) :: assets, cashes, price
      real(wp) :: asset, cash, least(lanes)

      call integrate(integrals, strike%log_ratio(1) + european%carry(1), found)
      asset = european%spot(1)*european%asset_discount(1)
      cash = strike%strike(1)*european%cash_discount(1)
      assets = merge(1, 0, found%crossing < 1) - merge(1, 0, european%side(1) < 0)
      cashes = merge(1, 0, found%crossing < 0) - merge(1, 0, european%side(1) < 0)
      call intrinsic_value(strike, european, least)
      price = asset*found%value + (assets*asset - cashes*cash)
      if (abs(assets + cashes) > 1 .and. least(1) > 0) price = asset*found%value + least(1)
      price = min(max(price, least(1)), merge(asset, cash, european%side(1) > 0))
   end subroutine price_of

   pure subroutine find_greeks(strike, expiry, found, assets, cashes, values)
      real(wp), intent(in) :: strike, assets, cashes
      type(expiry_terms), intent(in) :: expiry
      type(integral), intent(in) :: found
      real(wp), intent(inout) :: values(output_count)
      real(wp) :: w(weight_count), asset, asset_leg, cash_leg, by_kappa, per_root

      associate (t => expiry%european%time(1), per_spot => expiry%european%per_spot(1), &
         r => expiry%european%rate(1), q => expiry%european%dividend(1), xi => expiry%xi, &
         rho => expiry%rho, gamma => expiry%aversion)
         asset = expiry%european%spot(1)*expiry%european%asset_discount(1)
         w = asset*found%weighted
         asset_leg = w(times_z) + assets*asset
         cash_leg = w(times_z) - asset*found%value + cashes*strike*expiry%european%cash_discount(1)
         values(out_delta) = asset_leg*per_spot
         values(out_gamma) = w(times_c)*per_spot**2
         values(out_speed) = w(times_c_z)*per_spot**3
         values(out_theta) = q*asset_leg - r*cash_leg - w(times_time)/t
         values(out_charm) = (q*asset_leg - (r - q)*w(times_c) - w(times_z_time)/t)*per_spot
         values(out_rho) = t*cash_leg
         values(out_crho) = t*asset_leg
         values(out_d_dividend) = -t*asset_leg
         values(out_d_strike) = -cash_leg/strike
         values(out_d_variance) = t*w(times_b)
         values(out_vanna) = t*w(times_z_b)*per_spot
         values(out_zomma) = t*w(times_c_b)*per_spot**2
         values(out_vomma) = t*t*w(times_b_b)

         ! On the boundary of GRISK's constraint the root's derivatives are infinite.
         by_kappa = t*w(times_beta)
         per_root = 1/max(expiry%root, sqrt(tiny(t)))
         values(out_d_mean_variance) = expiry%kappa*t*t*w(times_pull)
         values(out_d_reversion) = expiry%eta*t*t*w(times_pull) &
            + by_kappa*merge(expiry%kappa*per_root, 1.0_wp, gamma*(1 - gamma) > 0)
         values(out_d_vol_of_vol) = t*(2*xi*t*w(times_square) - rho*w(times_z_beta)) &
            + by_kappa*(1 - gamma)*(rho - gamma*xi*per_root)
         values(out_d_correlation) = xi*(by_kappa*(1 - gamma) - t*w(times_z_beta))
         values(out_d_aversion) = by_kappa*xi*((gamma - 0.5_wp)*xi*per_root - rho)
      end associate
   end subroutine find_greeks
end module s30_heston
