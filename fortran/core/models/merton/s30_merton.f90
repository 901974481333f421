! Merton's jump-diffusion, with jumps that leave the forward unchanged: S30JAF, S30JBF and the book
! `merton`. The price is an average of vanillas, over the number j of jumps before expiry:
!
!    P = sum of exp(-m) m**j/j! vanilla(sigma sqrt(1 - share + share j/m)).
!
! Here m is the `mean`, jump_rate T, and `share` is the part of the variance that jumps cause. The
! root is a term's `scale`.
!
! Source: Merton, "Option pricing when underlying stock returns are discontinuous" (1976), as in
! Haug's section 6.9.1.
!
! That sum starts at j = 0, where exp(-m) can underflow, and its length grows with m. s30_poisson
! gives a rule of bounded length instead.
module s30_merton
   use s30_black_scholes, only: scale_sigma
   use s30_european, only: european_terms => expiry_terms, hold_any_forward, &
      prepare_european => prepare_expiries, prepare_strikes, strike_terms
   use s30_flags, only: tame
   use s30_lanes, only: choose, lanes, wp
   use s30_merton_layout
   use s30_poisson, only: most_counts, poisson_rule
   use s30_vanilla, only: vanilla
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, evaluate

   type :: expiry_terms
      type(european_terms) :: european
      real(wp), dimension(lanes) :: mean, share
      integer :: terms
      real(wp), dimension(lanes, most_counts) :: counts, weights
      real(wp), dimension(lanes, most_counts) :: scales, per_scales  ! of the volatility
   end type expiry_terms

   ! Derived: the price differs from the vanilla's by about 1/(10 m), which here is 1e-13.
   real(wp), parameter :: most_jumps = 1.0e12_wp

contains

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry
      real(wp) :: per_jump(lanes)
      integer :: k

      call prepare_european(inputs, greeks, expiry%european)
      expiry%share = inputs(:, in_jump_share)
      expiry%mean = inputs(:, in_jump_rate)*expiry%european%time
      expiry%mean = choose(min(expiry%share, most_jumps - expiry%mean) > 0, expiry%mean, 0.0_wp)
      expiry%share = choose(expiry%mean > 0, expiry%share, 0.0_wp)

      call poisson_rule(expiry%mean, expiry%counts, expiry%weights, expiry%terms)
      per_jump = expiry%share/max(expiry%mean, tiny(1.0_wp))  ! with no jumps, the share is 0
      do k = 1, expiry%terms
         expiry%scales(:, k) = sqrt((1 - expiry%share) + per_jump*expiry%counts(:, k))
         expiry%per_scales(:, k) = 1/expiry%scales(:, k)
      end do
   end subroutine prepare_expiries

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      integer, parameter :: in_time(3) = [out_theta, out_charm, out_colour]
      integer, parameter :: timeless(3) = [out_price, out_delta, out_gamma]
      integer, parameter :: in_sigma(3) = [out_vega, out_vanna, out_zomma]
      type(european_terms) :: jumped
      real(wp) :: term(lanes, output_count), first(lanes, 3), arrival(lanes, 3)
      real(wp), dimension(lanes) :: weight, scale, excess, thinning, all_excess
      integer :: k, i

      wild = tame
      values = 0
      arrival = 0
      all_excess = 0
      jumped = expiry%european
      do k = 1, expiry%terms
         weight = expiry%weights(:, k)
         scale = expiry%scales(:, k)
         call scale_sigma(expiry%european, scale, expiry%per_scales(:, k), greeks, jumped)
         call vanilla(strike, jumped, greeks, term)
         values(:, out_price) = values(:, out_price) + weight*term(:, out_price)
         if (.not. greeks) cycle

         ! The expiry has two effects on a term. It spreads the variance of that many jumps over
         ! more time, which is the `thinning`. It also makes more jumps likely, which is the
         ! `arrival`. The second is summed from differences between terms, so that it does not
         ! cancel deep in the money.
         thinning = (scale - (1 - expiry%share)*expiry%per_scales(:, k))*expiry%european%sigma &
            *expiry%european%per_two_time
         excess = weight*(expiry%counts(:, k) - expiry%mean)
         all_excess = all_excess + excess
         if (k == 1) first = term(:, timeless)
         do i = 1, 3
            term(:, in_time(i)) = term(:, in_time(i)) + thinning*term(:, in_sigma(i))
            term(:, in_sigma(i)) = scale*term(:, in_sigma(i))
            arrival(:, i) = arrival(:, i) + excess*(term(:, timeless(i)) - first(:, i))
         end do
         term(:, out_vomma) = scale*scale*term(:, out_vomma)
         do i = out_delta, output_count
            values(:, i) = values(:, i) + weight*term(:, i)
         end do
      end do
      if (.not. greeks) return

      do i = 1, 3
         values(:, in_time(i)) = values(:, in_time(i)) - 2*expiry%european%per_two_time &
            *(arrival(:, i) - all_excess*(values(:, timeless(i)) - first(:, i)))
      end do
      call hold_any_forward(inputs(:, in_on_forward), expiry%european, values)
   end subroutine evaluate
end module s30_merton
