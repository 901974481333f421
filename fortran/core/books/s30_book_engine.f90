! Prices a tile of a book, for any model. A row with a missing or impossible input gets NaN.
module s30_book_engine
   use s30_build, only: lanes
   use s30_fallback, only: evaluate_wide
   use s30_kinds, only: dp, int64, not_a_number
   use s30_model, only: evaluate, expiry_terms, prepare_expiries, prepare_strikes, strike_terms
   use s30_model_layout, only: input_count, output_count, status_output
   use s30_model_rules, only: judge_rows
   use s30_requests, only: one_real, refusal, request, status_invalid, status_missing, tile
   use s30_transfers, only: any_flagged, load_point, load_vectors, run_length, run_vectors, &
      store_run
   implicit none
   private
   public :: price_book

contains

   subroutine price_book(job, piece, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: piece
      type(refusal), intent(inout) :: refused
      type(strike_terms) :: strike
      type(expiry_terms) :: expiry
      real(dp) :: inputs(lanes, input_count, run_vectors), values(lanes, output_count, run_vectors)
      real(dp), dimension(lanes, run_vectors) :: wild, verdict
      integer(int64) :: row
      integer :: filled, vectors, v, k
      logical :: greeks

      greeks = job%last_output > 1
      do row = piece%first(1), piece%last(1), run_length
         filled = int(min(int(run_length, int64), piece%last(1) - row + 1))
         vectors = (filled + lanes - 1)/lanes
         do v = 1, merge(vectors, 0, row == piece%first(1))
            call load_point(job, int(one_real), 1_int64, inputs(:, :, v))
         end do
         do k = 1, input_count
            if (job%inputs(k)%form /= one_real) then
               call load_vectors(job%inputs(k), k, row, filled, inputs)
            end if
         end do

         do v = 1, vectors
            call judge_rows(inputs(:, :, v), verdict(:, v))
            call prepare_strikes(inputs(:, :, v), strike)
            call prepare_expiries(inputs(:, :, v), greeks, expiry)
            call evaluate(inputs(:, :, v), strike, expiry, greeks, values(:, :, v), wild(:, v))
         end do
         if (any_flagged(verdict, vectors)) then
            call blank_rows(verdict, vectors, int(job%last_output), values, wild)
            call note_refusal(verdict, row, filled, refused)
         end if
         if (any_flagged(wild, vectors)) call price_wild(inputs, filled, greeks, wild, values)
         call store_run(job, values, filled, row, 1_int64)
      end do
   end subroutine price_book

   ! A verdict is 0 for a good row, 1/2 for a missing input, or the number of a broken rule.
   pure subroutine blank_rows(verdict, vectors, last_output, values, wild)
      real(dp), intent(in) :: verdict(lanes, run_vectors)
      integer, value :: vectors, last_output
      real(dp), intent(inout) :: values(lanes, output_count, run_vectors), wild(lanes, run_vectors)
      real(dp) :: blank(lanes), kept(lanes)
      integer :: v, k

      do v = 1, vectors
         kept = wild(:, v)
         wild(:, v) = merge(0.0_dp, kept, verdict(:, v) > 0)
         do k = 1, last_output
            blank = not_a_number
            if (k == status_output) then
               blank = merge(real(status_invalid, dp), real(status_missing, dp), verdict(:, v) >= 1)
            end if
            kept = values(:, k, v)
            values(:, k, v) = merge(blank, kept, verdict(:, v) > 0)
         end do
      end do
   end subroutine blank_rows

   pure subroutine note_refusal(verdict, first, filled, refused)
      real(dp), intent(in) :: verdict(run_length)
      integer(int64), intent(in) :: first
      integer, intent(in) :: filled
      type(refusal), intent(inout) :: refused
      integer :: i

      if (refused%row < first) return
      do i = filled, 1, -1
         if (verdict(i) >= 1) refused = refusal(first + i - 1, int(verdict(i), int64))
      end do
   end subroutine note_refusal

   subroutine price_wild(inputs, filled, greeks, wild, values)
      real(dp), intent(in) :: inputs(lanes, input_count, run_vectors), wild(run_length)
      integer, intent(in) :: filled
      logical, intent(in) :: greeks
      real(dp), intent(inout) :: values(lanes, output_count, run_vectors)
      integer :: i

      do i = 0, filled - 1
         if (wild(i + 1) > 0) call evaluate_wide(inputs(mod(i, lanes) + 1, :, i/lanes + 1), &
            greeks, values(mod(i, lanes) + 1, :, i/lanes + 1))
      end do
   end subroutine price_wild
end module s30_book_engine
