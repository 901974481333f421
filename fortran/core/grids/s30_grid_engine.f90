! Prices a tile of a grid, for any model. The terms of a strip of the long axis are computed once,
! and meet those of each point of the other axis.
module s30_grid_engine
   use s30_build, only: lanes
   use s30_fallback, only: evaluate_wide
   use s30_kinds, only: dp, int64
   use s30_model, only: evaluate, expiry_terms, prepare_expiries, prepare_strikes, strike_terms
   use s30_model_layout, only: input_count, integrates, output_count
   use s30_model_state, only: start
   use s30_requests, only: reals_by_column, reals_by_row, refusal, request, tile
   use s30_transfers, only: load_corner, load_point, load_vectors, most_expiry_vectors, &
      store_lane, store_vector
   implicit none
   private
   public :: price_grid

   ! The vectors in a strip, of strikes and of expiries. Their terms live on the stack.
   integer, parameter :: strip_vectors(2) = [1024/lanes, min(256/lanes, most_expiry_vectors)]

contains

   subroutine price_grid(job, piece, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: piece
      type(refusal), intent(inout) :: refused
      integer(int64) :: first, most
      integer :: along, length

      along = merge(1, piece%along, integrates)  ! an expiry's strikes share its nodes
      most = lanes*strip_vectors(along)
      first = piece%first(along)
      do while (first <= piece%last(along))
         length = int(min(most, piece%last(along) - first + 1))
         ! With the axis as a constant, the compiler makes a leaner copy for each.
         if (along == 1) call price_strip(job, piece, 1, first, length, refused)
         if (along == 2) call price_strip(job, piece, 2, first, length, refused)
         first = first + most
      end do
   end subroutine price_grid

   subroutine price_strip(job, piece, along, first, length, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: piece
      integer(int64), value :: first
      integer, value :: along, length
      type(refusal), intent(inout) :: refused
      type(strike_terms) :: strike(0:strip_vectors(1) - 1)
      type(expiry_terms) :: expiry(0:strip_vectors(2) - 1)
      real(dp) :: inputs(lanes, input_count), values(lanes, output_count)
      real(dp) :: wild(lanes, 0:strip_vectors(1) - 1), wildest(lanes)
      integer(int64) :: line, corner, stride
      integer :: across, v, k, last
      logical :: greeks

      greeks = job%greeks /= 0
      across = 3 - along
      stride = job%stride(along)
      last = (length - 1)/lanes
      if (integrates) call start(job, expiry(0))
      call load_corner(job, inputs)
      do v = 0, last
         do k = 1, merge(input_count, 0, job%extent(along) > 1)
            if (job%inputs(k)%form /= along) cycle
            call load_vectors(job%inputs(k), k, first + v*lanes, min(lanes, length - v*lanes), &
               inputs)
         end do
         call prepare(along, v)
      end do

      do line = piece%first(across), piece%last(across)
         if (line > 1) call load_point(job, across, line, inputs)
         call prepare(across, 0)
         corner = 1 + (first - 1)*stride + (line - 1)*job%stride(across)
         wildest = 0
         do v = 0, last
            call evaluate(inputs, strike(v*(2 - along)), expiry(v*(along - 1)), greeks, values, &
               wild(:, v))
            wildest = max(wildest, wild(:, v))
            call store_vector(job, values, length - v*lanes, corner + v*lanes*stride, stride)
         end do
         if (count(wildest > 0) > 0) call price_wild(job, along, first, line, length, wild, refused)
         if (integrates) refused%misses = refused%misses + count(wild(:, :last) < 0)
      end do

   contains

      subroutine prepare(axis, slot)
         integer, value :: axis, slot

         if (axis == 1) then
            call prepare_strikes(inputs, strike(slot))
         else
            call prepare_expiries(inputs, greeks, expiry(slot))
         end if
      end subroutine prepare
   end subroutine price_strip

   ! Overwrites the wild options of one line of a strip.
   subroutine price_wild(job, along, first, line, length, wild, refused)
      type(request), intent(in) :: job
      integer, value :: along, length
      integer(int64), value :: first, line
      real(dp), intent(in) :: wild(length)
      type(refusal), intent(inout) :: refused
      real(dp) :: inputs(lanes, input_count), values(lanes, output_count)
      integer(int64) :: point(2)
      integer :: i

      point = line
      call load_corner(job, inputs)
      do i = 1, length
         if (wild(i) <= 0) cycle
         point(along) = first + i - 1
         call load_point(job, int(reals_by_row), point(1), inputs)
         call load_point(job, int(reals_by_column), point(2), inputs)
         call evaluate_wide(job, inputs(1, :), values(1, :), refused)
         call store_lane(job, values, 1, 1 + sum((point - 1)*job%stride))
      end do
   end subroutine price_wild
end module s30_grid_engine
