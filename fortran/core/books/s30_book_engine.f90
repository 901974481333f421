! Prices a tile of a book, for any model. A row with a missing or impossible input gets NaN.
module s30_book_engine
   use s30_build, only: lanes
   use s30_fallback, only: evaluate_wide
   use s30_kinds, only: dp, int64, not_a_number
   use s30_model, only: evaluate, expiry_terms, prepare_expiries, prepare_strikes, strike_terms
   use s30_model_layout, only: input_count, integrates, output_count, status_output
   use s30_model_rules, only: doubt_rows, judge_rows
   use s30_model_state, only: start
   use s30_requests, only: one_real, refusal, request, status_invalid, status_missing, tile
   use s30_transfers, only: load_point, load_vectors, most_expiry_vectors, store_vector
   implicit none
   private
   public :: price_book

   ! Each step is taken for a run of vectors, so that the processor can overlap them.
   integer, parameter :: run_vectors = min(64/lanes, most_expiry_vectors)
   integer, parameter :: run_length = run_vectors*lanes

contains

   subroutine price_book(job, piece, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: piece
      type(refusal), intent(inout) :: refused
      type(strike_terms) :: strike(run_vectors)
      type(expiry_terms) :: expiry(run_vectors)
      real(dp) :: inputs(lanes, input_count, run_vectors), values(lanes, output_count)
      real(dp) :: wild(lanes), doubt(lanes)
      integer(int64) :: first, row
      integer :: length, vectors, v, k
      logical :: greeks

      greeks = job%greeks /= 0
      if (integrates) call start(job, expiry(1))
      do first = piece%first(1), piece%last(1), run_length
         length = int(min(int(run_length, int64), piece%last(1) - first + 1))
         vectors = (length + lanes - 1)/lanes
         do v = 1, merge(vectors, 0, first == piece%first(1))
            call load_point(job, int(one_real), 1_int64, inputs(:, :, v))
         end do
         do k = 1, input_count
            if (job%inputs(k)%form == one_real) cycle
            call load_vectors(job%inputs(k), k, first, length, inputs)
         end do
         do v = 1, vectors
            call prepare_strikes(inputs(:, :, v), strike(v))
         end do
         do v = 1, vectors
            call prepare_expiries(inputs(:, :, v), greeks, expiry(v))
         end do

         do v = 1, vectors
            row = first + (v - 1)*lanes
            call evaluate(inputs(:, :, v), strike(v), expiry(v), greeks, values, wild)
            call doubt_rows(inputs(:, :, v), doubt)
            if (count(max(wild, doubt) > 0) > 0) then
               call settle(job, inputs(:, :, v), wild, row, values, refused)
            else if (integrates) then
               refused%misses = refused%misses + count(wild < 0)
            end if
            call store_vector(job, values, length - (v - 1)*lanes, row, 1_int64)
         end do
      end do
   end subroutine price_book

   ! A verdict is 0 for a good row, 1/2 for a missing input, or the number of a broken rule.
   subroutine settle(job, inputs, wild, row, values, refused)
      type(request), intent(in) :: job
      real(dp), intent(in) :: inputs(lanes, input_count), wild(lanes)
      integer(int64), value :: row
      real(dp), intent(inout) :: values(lanes, output_count)
      type(refusal), intent(inout) :: refused
      real(dp) :: verdict(lanes), blank(lanes), kept(lanes)
      integer :: lane, k

      call judge_rows(inputs, verdict)
      do k = 1, merge(output_count, 1, job%greeks /= 0)
         blank = not_a_number
         if (k == status_output) then
            blank = merge(real(status_invalid, dp), real(status_missing, dp), verdict >= 1)
         end if
         kept = values(:, k)
         values(:, k) = merge(blank, kept, verdict > 0)
      end do
      kept = wild
      if (count(merge(verdict - 0.5_dp, kept, verdict > 0) > 0) == 0) return

      do lane = 1, lanes
         if (verdict(lane) >= 1 .and. row + lane - 1 < refused%row) then
            refused = refusal(row + lane - 1, int(verdict(lane), int64), refused%misses)
         else if (verdict(lane) <= 0 .and. wild(lane) > 0) then
            call evaluate_wide(job, inputs(lane, :), values(lane, :), refused)
         end if
      end do
   end subroutine settle
end module s30_book_engine
