! A standard barrier option, watched continuously: S30FAF and the book `barrier`. A knock-in pays
! its rebate at expiry if it never knocks in, and a knock-out pays it at the hit.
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
! Source: Reiner and Rubinstein, "Breaking down the barriers" (1991). Haug's section 4.17.1 has the
! terms A to F, and a table of their 16 cases.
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
   use s30_barrier_images, only: beyond_vanilla, edges, edges_of, images, images_of
   use s30_barrier_layout
   use s30_elementary, only: log_of_ratio
   use s30_european, only: european_terms => expiry_terms, prepare_european => prepare_expiries, &
      prepare_strikes, strike_terms
   use s30_flags, only: tame
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_market, only: add_greeks
   use s30_numbers, only: number
   use s30_vanilla, only: vanilla
   implicit none
   private
   public :: strike_terms, expiry_terms, prepare_strikes, prepare_expiries, evaluate

   type :: expiry_terms
      type(european_terms) :: european
      real(wp), dimension(lanes) :: level, rebate, log_ratio
      real(wp), dimension(lanes) :: down, knocks_in, untouched  ! each 1 or -1
      real(wp), dimension(lanes) :: watched  ! likewise: untouched, and not yet expired
      ! The edges are found for the first strike that needs them. Their flag fills a vector, so that
      ! every vector of an array of these terms stays aligned in memory.
      real(wp) :: has_edges(lanes)
      type(edges) :: edge
   end type expiry_terms

contains

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry

      call prepare_european(inputs, greeks, expiry%european)
      expiry%level = inputs(:, in_level)
      expiry%rebate = inputs(:, in_rebate)

      ! The codes are 1 to 4 for down-and-in, down-and-out, up-and-in and up-and-out.
      expiry%down = choose(inputs(:, in_knock) <= 2, 1.0_wp, -1.0_wp)
      expiry%knocks_in = choose(inputs(:, in_knock) + expiry%down < 3, 1.0_wp, -1.0_wp)
      expiry%untouched = &
         choose(expiry%down*(expiry%european%spot - expiry%level) > 0, 1.0_wp, -1.0_wp)
      expiry%watched = choose(expiry%european%time > 0, expiry%untouched, -1.0_wp)
      expiry%log_ratio = log_of_ratio(expiry%european%spot, expiry%level)
      expiry%log_ratio = choose(expiry%untouched > 0, expiry%log_ratio, expiry%down)
      expiry%has_edges(1) = 0
   end subroutine prepare_expiries

   pure subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(inout) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      real(wp), dimension(lanes) :: alive, edge_share, on_edges, with_vanilla, rebate_due
      type(images) :: reflected
      type(number) :: beyond
      logical :: needs_edges
      integer :: k

      wild = tame
      call vanilla(strike, expiry%european, greeks, values)

      ! Once the barrier is touched or the option has expired, it is the vanilla or its rebate.
      alive = choose(min(expiry%down*(strike%strike - expiry%level), expiry%watched) > 0, &
         1.0_wp, 0.0_wp)
      with_vanilla = expiry%knocks_in*choose(expiry%watched > 0, 1 - 2*alive, -expiry%untouched)
      rebate_due = choose(max(expiry%watched, with_vanilla) > 0, 0.0_wp, expiry%rebate)
      !GCC$ unroll 13
      do k = 1, output_count
         if (k == 1 .or. greeks) values(:, k) = choose(with_vanilla > 0, values(:, k), 0.0_wp)
      end do

      edge_share = choose(expiry%european%side*expiry%down > 0, alive - 1, alive)
      on_edges = min(expiry%watched, edge_share**2 + expiry%rebate)
      needs_edges = any_positive(on_edges)
      if (needs_edges .and. expiry%has_edges(1) <= 0) call find_edges(expiry)
      call images_of(expiry%european, expiry%log_ratio, reflected)
      beyond = beyond_vanilla(reflected, strike, expiry%down, expiry%knocks_in, alive, &
         edge_share, expiry%edge, needs_edges)
      values(:, out_price) = &
         max(values(:, out_price) + choose(expiry%watched > 0, beyond%c(:, 1), rebate_due), 0.0_wp)
      if (.not. greeks) return

      call add_greeks_beyond_vanilla(strike, expiry, alive, edge_share, needs_edges, values)
      ! A knock-in's rebate is paid at expiry, so it gains value until then.
      values(:, out_theta) = values(:, out_theta) &
         + choose(expiry%knocks_in > 0, expiry%european%rate*rebate_due, 0.0_wp)
      if (inputs(1, in_on_forward) <= 0) return

      ! With the forward held fixed, the dividend moves with the rate. That only discounts, unless a
      ! rebate is paid before the expiry.
      values(:, out_rho) = choose(expiry%knocks_in*expiry%rebate < 0, &
         values(:, out_rho) - values(:, out_crho), -expiry%european%time*values(:, out_price))
      values(:, out_crho) = 0
   end subroutine evaluate

   pure subroutine find_edges(expiry)
      type(expiry_terms), intent(inout) :: expiry
      type(images) :: reflected

      call images_of(expiry%european, expiry%log_ratio, reflected)
      expiry%edge = edges_of(reflected, expiry%level, expiry%log_ratio, expiry%down, &
         expiry%knocks_in, expiry%rebate)
      expiry%has_edges(1) = 1
   end subroutine find_edges

   ! The same steps as for the price, on series.
   pure subroutine add_greeks_beyond_vanilla(strike, expiry, alive, edge_share, needs_edges, values)
      use s30_barrier_images_taylor, only: beyond_vanilla, edges, edges_of, images, images_of
      use s30_numbers_taylor, only: number, pick
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), dimension(lanes), intent(in) :: alive, edge_share
      logical, value :: needs_edges
      real(wp), intent(inout) :: values(lanes, output_count)
      type(images) :: reflected
      type(edges) :: edge
      type(number) :: beyond

      call images_of(expiry%european, expiry%log_ratio, reflected)
      if (needs_edges) edge = edges_of(reflected, expiry%level, expiry%log_ratio, expiry%down, &
         expiry%knocks_in, expiry%rebate)
      beyond = pick(expiry%watched, beyond_vanilla(reflected, strike, expiry%down, &
         expiry%knocks_in, alive, edge_share, edge, needs_edges))
      call add_greeks(beyond%c, expiry%european, values)
   end subroutine add_greeks_beyond_vanilla
end module s30_barrier
