! Prices each row of a book at every rung of its ladder, for any model. A run of rows is loaded
! once. Each rung then moves its spots, and is screened and priced as s30_row_engine would do it.
!
! A kernel need know nothing of this. But a run's terms last from one rung to the next, so a kernel
! may keep work in them. One that `moves_spot` has its expiries prepared once, and a solver can
! leave its results for later rungs: see s30_ladder.
module s30_ladder_engine
   use, intrinsic :: iso_c_binding, only: c_associated, c_f_pointer, c_loc
   use s30_build, only: lanes
   use s30_host, only: must_stop
   use s30_kinds, only: dp, int64
   use s30_loads, only: load_corner
   use s30_model, only: expiry_terms, strike_terms
   use s30_model_layout, only: flags_options, has_relations, has_state, in_spot, input_count, &
      integrates, moves_spot, output_count
   use s30_model_rules, only: breaks_a_relation
   use s30_model_state, only: start
   use s30_requests, only: column, factors_of, reals_by_row, refusal, request, run, tile
   use s30_row_engine, only: load_run, mark_suspects, most_rows, run_vectors, screen, settle
   use s30_sweep, only: move_spots, prepare, spare_length, sweep
   use s30_usual, only: are_scalars_usual, is_usual
   implicit none
   private
   public :: price_ladder

contains

   subroutine price_ladder(job, region, refused)
      type(request), intent(in) :: job
      type(tile), intent(in) :: region
      type(refusal), intent(inout) :: refused
      type(expiry_terms) :: expiry(run_vectors)
      real(dp) :: given(lanes, input_count, run_vectors)
      type(run) :: rows
      integer(int64) :: first
      integer :: length, vectors, v
      logical :: suspect(input_count)

      if (integrates) call start(job, expiry(1))
      suspect = .not. are_scalars_usual(job, all_inputs=.false.)
      do first = region%first(1), region%last(1), most_rows
         length = int(min(int(most_rows, int64), region%last(1) - first + 1))
         vectors = (length + lanes - 1)/lanes
         do v = 1, vectors
            call load_corner(job, given(:, :, v))
         end do
         call load_run(job, 1, first, length, given)
         call mark_suspects(job, 1, first, length, suspect)
         suspect(in_spot) = .not. are_usual_at_every_rung(job, vectors, given)
         rows = run(length, 1 + (first - 1)*job%stride(1), job%stride(1), vectors - 1, 1, 1, 1)
         call climb(job, first, rows, vectors, given, suspect, expiry, refused)
      end do
   end subroutine price_ladder

   logical function are_usual_at_every_rung(job, vectors, given)
      type(request), intent(in) :: job
      integer, value :: vectors
      real(dp), intent(in) :: given(lanes, input_count, vectors)
      real(dp), target :: spots(lanes, 2, run_vectors)

      spots(:, 1, :vectors) = given(:, in_spot, :)*minval(factors_of(job))
      spots(:, 2, :vectors) = given(:, in_spot, :)*maxval(factors_of(job))
      are_usual_at_every_rung = is_usual(column(c_loc(spots), reals_by_row), in_spot, 1_int64, &
         int(2*lanes*vectors, int64))
   end function are_usual_at_every_rung

   ! Prices one run at each rung. `rows` comes in with the place of the first rung's results.
   subroutine climb(job, first, rows, vectors, given, suspect, expiry, refused)
      type(request), intent(in) :: job
      integer(int64), value :: first
      type(run), intent(inout) :: rows
      integer, value :: vectors
      real(dp), intent(in) :: given(lanes, input_count, vectors)
      logical, intent(in) :: suspect(input_count)
      type(expiry_terms), intent(inout) :: expiry(run_vectors)
      type(refusal), intent(inout) :: refused
      type(strike_terms) :: strike(run_vectors)
      type(expiry_terms) :: at_one(merge(run_vectors, 1, moves_spot))  ! with a spot of 1
      real(dp) :: inputs(lanes, input_count, run_vectors), spare(spare_length, output_count)
      real(dp), dimension(lanes, run_vectors) :: verdict, screened, flags
      real(dp) :: wildest(lanes)
      real(dp), pointer, contiguous :: factors(:)
      type(request) :: step
      integer :: rung, v
      logical :: is_plain, keeps_terms

      step = job
      factors => factors_of(job)
      inputs(:, :, :vectors) = given
      keeps_terms = moves_spot .and. .not. (has_relations .or. any(suspect))
      if (keeps_terms) then
         inputs(:, in_spot, :vectors) = 1
         call prepare(.false., .true., vectors, inputs, job%greeks /= 0, strike, at_one)
         call prepare(.false., .true., vectors, inputs, job%greeks /= 0, strike, expiry)
      end if

      do rung = 1, job%rungs
         step%rung = int(rung, kind(step%rung))
         inputs(:, in_spot, :vectors) = given(:, in_spot, :)*factors(rung)
         is_plain = .not. any(suspect)
         do v = 1, vectors
            if (has_relations .and. is_plain) is_plain = .not. breaks_a_relation(inputs(:, :, v))
            if (has_state .and. .not. integrates) call start(step, expiry(v))
         end do
         if (.not. is_plain) call screen(job, vectors, inputs, suspect, verdict, screened)

         call prepare(.true., .not. keeps_terms, vectors, inputs, job%greeks /= 0, strike, expiry)
         if (keeps_terms) call move_spots(vectors, inputs, job%greeks /= 0, at_one, expiry)
         call sweep(job, rows, inputs, strike, expiry, flags, wildest, 0_int64, spare)
         call store_run(job, rows, spare)

         if (flags_options .or. .not. is_plain) then
            call settle(step, 1, [first, int(rung, int64)], rows, is_plain, flags, verdict, &
               screened, refused)
            if (must_stop() /= 0) return
         end if
         if (.not. is_plain) inputs(:, :, :vectors) = given  ! some rows may have been replaced
         rows%first = rows%first + job%stride(2)
      end do
   end subroutine climb

   subroutine store_run(job, rows, values)
      type(request), intent(in) :: job
      type(run), intent(in) :: rows
      real(dp), intent(in) :: values(0:spare_length - 1, output_count)
      real(dp), pointer, contiguous :: reals(:)
      integer(int64) :: i
      integer :: k

      do k = 1, output_count
         if (.not. c_associated(job%outputs(k))) cycle
         call c_f_pointer(job%outputs(k), reals, [rows%first + (rows%length - 1)*rows%stride])
         !GCC$ unroll 4
         do i = 0, rows%length - 1
            reals(rows%first + i*rows%stride) = values(i, k)
         end do
      end do
   end subroutine store_run
end module s30_ladder_engine
