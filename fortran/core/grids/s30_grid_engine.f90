! Prices a tile of a grid, for any model. The terms of a strip of the long axis are computed once,
! and meet those of each point of the other axis.
module s30_grid_engine
   use s30_build, only: lanes
   use s30_fallback, only: evaluate_wide
   use s30_kinds, only: dp, int64
   use s30_model, only: evaluate, expiry_terms, prepare_expiries, prepare_strikes, strike_terms
   use s30_model_layout, only: input_count, output_count
   use s30_requests, only: one_real, reals_by_column, reals_by_row, request, tile
   use s30_transfers, only: any_flagged, load_point, load_vectors, run_length, run_vectors, &
      store_run
   implicit none
   private
   public :: price_grid

   ! The vectors in a strip, of strikes and of expiries. Their terms live on the stack.
   integer, parameter :: strip_vectors(2) = [1024/lanes, 256/lanes]

contains

   subroutine price_grid(job, piece)
      type(request), intent(in) :: job
      type(tile), intent(in) :: piece
      integer(int64) :: first, most

      most = lanes*strip_vectors(piece%along)
      first = piece%first(piece%along)
      do while (first <= piece%last(piece%along))
         call price_strip(job, piece, first, int(min(most, piece%last(piece%along) - first + 1)))
         first = first + most
      end do
   end subroutine price_grid

   subroutine price_strip(job, piece, first, length)
      type(request), intent(in) :: job
      type(tile), intent(in) :: piece
      integer(int64), value :: first
      integer, value :: length
      type(strike_terms) :: strike(0:strip_vectors(1) - 1)
      type(expiry_terms) :: expiry(0:strip_vectors(2) - 1)
      real(dp) :: inputs(lanes, input_count), values(lanes, output_count, run_vectors)
      real(dp) :: wild(lanes, run_vectors)
      integer(int64) :: point(2), line
      integer :: along, across, start, filled, v, b, k
      logical :: greeks

      greeks = job%last_output > 1
      along = piece%along
      across = 3 - along
      call load_point(job, int(one_real), 1_int64, inputs)
      do start = 0, length - 1, lanes
         do k = 1, input_count
            if (job%inputs(k)%form /= along) cycle
            call load_vectors(job%inputs(k), k, first + start, min(lanes, length - start), inputs)
         end do
         call prepare(along, start/lanes)
      end do

      do line = piece%first(across), piece%last(across)
         call load_point(job, across, line, inputs)
         call prepare(across, 0)
         do start = 0, length - 1, run_length
            filled = min(run_length, length - start)
            do v = 1, (filled + lanes - 1)/lanes
               b = start/lanes + v - 1
               call evaluate(inputs, strike(merge(b, 0, along == 1)), &
                  expiry(merge(0, b, along == 1)), greeks, values(:, :, v), wild(:, v))
            end do
            point(along) = first + start
            point(across) = line
            if (any_flagged(wild, v - 1)) call price_wild(job, point, along, filled, wild, values)
            call store_run(job, values, filled, 1 + sum((point - 1)*job%stride), job%stride(along))
         end do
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

   subroutine price_wild(job, start, along, filled, wild, values)
      type(request), intent(in) :: job
      integer(int64), intent(in) :: start(2)
      integer, intent(in) :: along, filled
      real(dp), intent(in) :: wild(run_length)
      real(dp), intent(inout) :: values(lanes, output_count, run_vectors)
      real(dp) :: inputs(lanes, input_count)
      integer :: i

      call load_point(job, int(one_real), 1_int64, inputs)
      do i = 0, filled - 1
         if (wild(i + 1) <= 0) cycle
         call load_point(job, int(reals_by_row), start(1) + merge(i, 0, along == 1), inputs)
         call load_point(job, int(reals_by_column), start(2) + merge(0, i, along == 1), inputs)
         call evaluate_wide(inputs(1, :), job%last_output > 1, &
            values(mod(i, lanes) + 1, :, i/lanes + 1))
      end do
   end subroutine price_wild
end module s30_grid_engine
