! Prices a call of one option, for a model that `has_lone_copy`. Many legacy callers price one
! option at a time, and filling a whole vector with it would take twice as long.
!
! Its kernel is a second copy of the source, compiled with one lane. That copy must fuse the same
! multiplications and additions as the vectors do, or it would round differently. So its three
! subroutines are not inlined here, and tests/models/test_determinism.py compares the bits.
module s30_lone_engine
   use, intrinsic :: iso_c_binding, only: c_associated, c_f_pointer
   use s30_kinds, only: dp
   use s30_model, only: evaluate, expiry_terms, prepare_expiries, prepare_strikes, strike_terms
   use s30_model_layout, only: input_count, output_count
   use s30_requests, only: as_book, as_grid, request
   use s30_usual, only: are_scalars_usual
   implicit none
   private
   public :: price_lone

contains

   ! It prices nothing unless the call is of one option, whose inputs are all usual.
   subroutine price_lone(job, is_priced)
      type(request), intent(in) :: job
      logical, intent(out) :: is_priced
      type(strike_terms) :: strike
      type(expiry_terms) :: expiry
      real(dp) :: inputs(1, input_count), values(1, output_count), wild(1)
      real(dp), pointer :: place
      integer :: k

      is_priced = all(job%extent == 1) .and. any(job%layout == [as_grid, as_book])
      if (is_priced) is_priced = are_scalars_usual(job, all_inputs=.true.)
      if (.not. is_priced) return
      !GCC$ unroll 16
      do k = 1, input_count
         call c_f_pointer(job%inputs(k)%address, place)
         inputs(1, k) = place
      end do

      call prepare_strikes(inputs, strike)
      call prepare_expiries(inputs, job%greeks /= 0, expiry)
      call evaluate(inputs, strike, expiry, job%greeks /= 0, values, wild)
      !GCC$ unroll 24
      do k = 1, output_count
         if (k == 2 .and. job%greeks == 0) exit
         if (.not. c_associated(job%outputs(k))) cycle
         call c_f_pointer(job%outputs(k), place)
         place = values(1, k)
      end do
   end subroutine price_lone
end module s30_lone_engine
