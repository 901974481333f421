! A standard barrier option, watched continuously. A knock-in pays its rebate at expiry if it never
! knocks in, and a knock-out pays it at the hit.
!
! Reiner and Rubinstein's price is a sum of six terms. Let H be the level, K the rebate, y = `down`
! (+1 for a down barrier and -1 for an up one), mu = b/sigma**2 - 1/2, and the other symbols be
! those of s30_black_scholes. Write d(L) = ln(S/L)/v + (1 + mu) v, and
!
!    G(d) = w (S exp(-q T) Phi(w d) - X exp(-r T) Phi(w (d - v))),
!    R(d) = w (H/S)**(2 mu) ((H/S)**2 S exp(-q T) Phi(y d) - X exp(-r T) Phi(y (d - v))).
!
!    A = G(d(X)), the vanilla                 C = R(d(X) - 2 ln(S/H)/v)
!    B = G(d(H))                              D = R(d(H) - 2 ln(S/H)/v)
!    E = K exp(-r T) times the chance of no hit      F = K times the value of 1 paid at the hit
!
! Source: the functions A to F in ql/pricingengines/barrier/analyticbarrierengine.cpp, and the table
! of their 16 cases in its `calculate`.
!
! We fold that table into one expression, so that a vector can hold any mix of cases. A strike is
! `alive` if it is on the spot's side of the barrier. Before its rebate, a knock-in is worth
!
!                 alive                 not alive
!    w = y        C                     A - (B - D)
!    w = -y       (B + D) - C           A
!
! and a knock-out is worth A less that. In s30_barrier_images, B - w y D is the `edge` term.
module s30_barrier
   use s30_barrier_images, only: beyond_vanilla, images, images_of
   use s30_barrier_images_taylor, only: beyond_series => beyond_vanilla, series_of => images_of
   use s30_barrier_layout
   use s30_black_scholes, only: flag_limits, flag_wild
   use s30_elementary, only: log_of_ratio
   use s30_european, only: european_terms => expiry_terms, prepare_european => prepare_expiries, &
      prepare_strikes, strike_terms
   use s30_lanes, only: choose, lanes, screen, wp
   use s30_market, only: add_greeks
   use s30_numbers, only: number
   use s30_numbers_taylor, only: pick, series => number
   use s30_vanilla, only: vanilla
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, evaluate

   type :: expiry_terms
      type(european_terms) :: european
      real(wp), dimension(lanes) :: level, rebate, log_ratio
      real(wp), dimension(lanes) :: down, knocks_in, untouched  ! each 1 or -1
      type(images) :: reflected
   end type expiry_terms

contains

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry
      real(wp) :: wild(lanes)

      call prepare_european(inputs, greeks, expiry%european)
      call flag_limits(expiry%european)
      wild = 0
      call screen(inputs(:, in_level), 1.0e-30_wp, 1.0e30_wp, expiry%level, wild)
      call screen(inputs(:, in_rebate), 0.0_wp, 1.0e15_wp, expiry%rebate, wild)
      call flag_wild(wild, expiry%european)

      ! The codes are 1 to 4 for down-and-in, down-and-out, up-and-in and up-and-out.
      expiry%down = choose(inputs(:, in_knock) <= 2, 1.0_wp, -1.0_wp)
      expiry%knocks_in = choose(inputs(:, in_knock) + expiry%down < 3, 1.0_wp, -1.0_wp)
      expiry%untouched = &
         choose(expiry%down*(expiry%european%spot - expiry%level) > 0, 1.0_wp, -1.0_wp)
      expiry%log_ratio = log_of_ratio(expiry%european%spot, expiry%level)
      expiry%log_ratio = choose(expiry%untouched > 0, expiry%log_ratio, expiry%down)
      expiry%reflected = &
         images_of(expiry%european, expiry%log_ratio, expiry%down, expiry%knocks_in, expiry%rebate)
   end subroutine prepare_expiries

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      real(wp), dimension(lanes) :: alive, with_vanilla, rest
      type(number) :: beyond
      type(series) :: expanded
      integer :: k

      call vanilla(strike, expiry%european, greeks, values, wild)

      ! Once the barrier is touched, a knock-in is the vanilla and a knock-out is its rebate.
      alive = choose(min(expiry%down*(strike%strike - expiry%level), expiry%untouched) > 0, &
         1.0_wp, 0.0_wp)
      with_vanilla = choose(expiry%knocks_in > 0, 1 - alive, alive)
      do k = 1, merge(output_count, 1, greeks)
         values(:, k) = choose(with_vanilla > 0, values(:, k), 0.0_wp)
      end do
      beyond = beyond_vanilla(expiry%reflected, strike, expiry%down, expiry%knocks_in, alive)
      rest = choose(expiry%knocks_in > 0, 0.0_wp, expiry%rebate)
      rest = choose(expiry%untouched > 0, beyond%c(:, 1), rest)
      values(:, out_price) = max(values(:, out_price) + rest, 0.0_wp)
      if (.not. greeks) return

      expanded = pick(expiry%untouched, beyond_series(series_of(expiry%european, expiry%log_ratio, &
         expiry%down, expiry%knocks_in, expiry%rebate), strike, expiry%down, expiry%knocks_in, &
         alive))
      call add_greeks(expanded%c, expiry%european, values)
   end subroutine evaluate
end module s30_barrier
