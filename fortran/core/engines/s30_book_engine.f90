! Prices a tile of a book, for any model. A row with a missing or impossible input gets NaN.
module s30_book_engine
   use s30_build, only: lanes
   use s30_flags, only: first_rule, good_row, missed_tolerance, tame
   use s30_kinds, only: dp, int64, not_a_number
   use s30_loads, only: load_point, load_vectors, most_expiry_vectors
   use s30_model, only: expiry_terms, prepare_expiries, prepare_strikes, strike_terms
   use s30_model_layout, only: has_state, input_count, may_miss, output_count, status_output
   use s30_model_rules, only: doubt_rows, judge_rows
   use s30_model_state, only: start
   use s30_requests, only: one_real, refusal, request, run, status_invalid, status_missing, tile, &
      whole_table
   use s30_runs, only: price_run, price_wide, store_option
   use s30_sweep, only: spare_length
   implicit none
   private
   public :: price_book

   ! Rows are loaded, prepared and priced several vectors at a time. The vectors are independent, so
   ! the processor can overlap their work.
   integer, parameter :: run_vectors = min(spare_length/lanes, most_expiry_vectors)
   integer, parameter :: most_rows = run_vectors*lanes

contains

   subroutine price_book(job, region, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: region
      type(refusal), intent(inout) :: refused
      type(strike_terms) :: strike(run_vectors)
      type(expiry_terms) :: expiry(run_vectors)
      real(dp) :: inputs(lanes, input_count, run_vectors), wild(most_rows), trouble(lanes)
      type(run) :: rows
      integer(int64) :: first
      integer :: length, vectors, v, k

      do v = 1, run_vectors
         if (has_state) call start(job, expiry(v))
      end do
      do first = region%first(1), region%last(1), most_rows
         length = int(min(int(most_rows, int64), region%last(1) - first + 1))
         vectors = (length + lanes - 1)/lanes
         do v = 1, merge(vectors, 0, first == region%first(1))
            call load_point(job, one_real, 1_int64, inputs(:, :, v))
         end do
         do k = 1, input_count
            if (any(job%inputs(k)%form == [one_real, whole_table])) cycle
            call load_vectors(job%inputs(k), k, first, length, inputs)
         end do
         do v = 1, vectors
            call prepare_strikes(inputs(:, :, v), strike(v))
         end do
         do v = 1, vectors
            call prepare_expiries(inputs(:, :, v), job%greeks /= 0, expiry(v))
         end do

         rows = run(length, first, last=vectors - 1, input_step=1, strike_step=1, expiry_step=1)
         call price_run(job, rows, inputs, strike, expiry, wild, trouble)
         call doubt_rows(inputs, vectors, trouble)
         if (count(trouble > 0) > 0) call settle(job, rows, inputs, wild, refused)
         if (may_miss) refused%misses = refused%misses + count(wild(:length) == missed_tolerance)
      end do
   end subroutine price_book

   ! Overwrites the rows that are bad or wild.
   subroutine settle(job, rows, inputs, wild, refused)
      type(request), intent(in) :: job
      type(run), intent(in) :: rows
      real(dp), intent(in) :: inputs(0:lanes - 1, input_count, 0:run_vectors - 1)
      real(dp), intent(inout) :: wild(0:most_rows - 1)
      type(refusal), intent(inout) :: refused
      real(dp) :: verdict(0:most_rows - 1), values(output_count)
      integer :: picked(most_rows), found, i, j, k

      do i = 0, int(rows%length) - 1, lanes
         call judge_rows(inputs(:, :, i/lanes), verdict(i))
      end do
      ! Collect the bad rows first, without branching: they are scattered, so a branch would be
      ! mispredicted.
      found = 0
      do i = 0, int(rows%length) - 1
         picked(found + 1) = i
         found = found + merge(1, 0, verdict(i) > good_row .or. wild(i) > tame)
      end do

      do j = 1, found
         i = picked(j)
         if (verdict(i) > good_row) then
            wild(i) = tame  ! it has no tolerance to miss
            values = not_a_number
            where ([(k, k = 1, output_count)] == status_output) &
               values = merge(status_invalid, status_missing, verdict(i) >= first_rule)
         else
            call price_wide(job, inputs(mod(i, lanes), :, i/lanes), values, refused)
         end if
         call store_option(job, values, rows%first + i)
         if (verdict(i) >= first_rule .and. rows%first + i < refused%row) then
            refused = refusal(rows%first + i, int(verdict(i), int64), refused%misses)
         end if
      end do
   end subroutine settle
end module s30_book_engine
