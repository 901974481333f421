! S30NCF: Heston's model with piecewise constant parameters, on a forward. The last piece extends to
! the expiry, and any beyond it are ignored. On each piece,
!
!    dF/F = level sqrt(u) dW1    and    du = lambda (1 - u) dt + alpha sqrt(u) dW2.
!
! The transform is taken back across one piece after another, and is then integrated as in
! s30_heston. Source: Elices, "Models with time-dependent parameters using transform methods"
! (2007).
!
! With several pieces the path stays upright, since one that leans could pass a singularity.
module s30_heston_term
   use, intrinsic :: iso_c_binding, only: c_f_pointer
   use s30_black_scholes, only: european_terms => expiry_terms, set_expiries, set_strikes, &
      strike_terms
   use s30_flags, only: missed_tolerance
   use s30_heston, only: price_of
   use s30_heston_integral, only: begin, integral, integrator
   use s30_heston_term_layout
   use s30_heston_transform, only: piece_of
   use s30_kinds, only: dp
   use s30_lanes, only: is_wide, lanes, wp
   use s30_requests, only: request
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate

   type :: expiry_terms
      type(european_terms) :: european
      logical :: has_tame_pieces
      type(integrator) :: integrals
   end type expiry_terms

contains

   subroutine start(job, expiry)
      type(request), intent(in) :: job
      type(expiry_terms), intent(inout) :: expiry
      real(dp), pointer :: pieces

      call c_f_pointer(job%inputs(in_pieces)%address, pieces)
      associate (model => expiry%integrals%model)
         call c_f_pointer(job%inputs(in_lengths)%address, model%lengths, [int(pieces)])
         call c_f_pointer(job%inputs(in_alphas)%address, model%alphas, [int(pieces)])
         call c_f_pointer(job%inputs(in_lambdas)%address, model%lambdas, [int(pieces)])
         call c_f_pointer(job%inputs(in_rhos)%address, model%rhos, [int(pieces)])
         call c_f_pointer(job%inputs(in_levels)%address, model%levels, [int(pieces)])
      end associate
   end subroutine start

   pure subroutine prepare_strikes(inputs, strike)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(out) :: strike

      call set_strikes(inputs(:, in_forward), inputs(:, in_strike), strike)
   end subroutine prepare_strikes

   subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry
      real(wp), parameter :: any_sigma(lanes) = 1, no_yield(lanes) = 0
      real(wp) :: left
      integer :: k

      call set_expiries(inputs(:, in_kind), inputs(:, in_forward), inputs(:, in_expiry), &
         any_sigma, no_yield, no_yield, .false., expiry%european)
      associate (model => expiry%integrals%model)
         model%time = expiry%european%time(1)
         expiry%has_tame_pieces = .true.
         left = model%time
         do k = 1, size(model%lengths)
            if (.not. is_tame(model%alphas(k), model%lambdas(k), model%levels(k))) then
               expiry%has_tame_pieces = .false.
               return
            end if
            if (k == size(model%lengths) .or. real(model%lengths(k), wp) >= left) exit
            left = left - real(model%lengths(k), wp)
         end do

         model%variance = inputs(1, in_variance)*model%time
         model%earlier = k - 1
         model%last = piece_of(model, k)
         model%last%length = left/model%time
         call begin(.false., expiry%integrals)
      end associate
   end subroutine prepare_expiries

   ! The engine screens each row's inputs, but does not look inside the tables of pieces.
   pure logical function is_tame(alpha, lambda, level)
      real(dp), intent(in) :: alpha, lambda, level

      is_tame = is_wide .or. all([alpha, lambda, level] >= [1.0e-15_dp, 1.0e-12_dp, 1.0e-6_dp] &
         .and. [alpha, lambda, level] <= [1.0e3_dp, 1.0e6_dp, 1.0e2_dp])
   end function is_tame

   subroutine evaluate(inputs, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: inputs(lanes, input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(inout) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(lanes, output_count)
      real(wp), intent(out) :: wild(lanes)
      type(integral) :: found
      real(wp) :: assets, cashes, price

      wild = merge(0, 1, expiry%has_tame_pieces)
      if (wild(1) > 0) return
      call price_of(strike, expiry%european, expiry%integrals, found, assets, cashes, price)
      values(1, out_price) = inputs(1, in_discount)*price
      if (found%missed) wild = missed_tolerance
   end subroutine evaluate
end module s30_heston_term
