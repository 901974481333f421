! Prices the whole of a small grid, for any model that has a closed form. Most legacy callers price
! a few strikes at a few expiries, which would leave most lanes of s30_grid_engine idle.
!
! Where a model's kernel has twice the hardware's lanes, one that `has_narrow_copy` is priced here
! by a copy with the hardware's own. tests/models/test_determinism.py checks that the bits agree.
module s30_small_engine
   use s30_build, only: lanes
   use s30_flags, only: tame
   use s30_kinds, only: dp, int64
   use s30_loads, only: load_corner, load_lanes, load_point, load_stretch
   use s30_model, only: expiry_terms, strike_terms
   use s30_model_layout, only: flags_options, has_costly_expiries, input_count, output_count
   use s30_requests, only: as_grid, request, run
   use s30_runs, only: store_option
   use s30_sweep, only: prepare, spare_length, sweep
   use s30_usual, only: are_scalars_usual, is_grid_usual
   implicit none
   private
   public :: price_small
   public :: price_several  ! or it would be inlined, and one option would pay to set it up

   logical, parameter :: is_narrow = .false.  ! the generator sets it for such a copy

   ! A costly expiry is better prepared once for its line than again in each vector that holds it.
   integer, parameter :: most_vectors = merge(1, spare_length/lanes, has_costly_expiries)

contains

   ! It prices nothing unless the grid is small, and its inputs are all usual. If the kernel finds
   ! an option wild, that too is left to s30_grid_engine.
   subroutine price_small(job, is_priced)
      type(request), intent(in) :: job
      logical, intent(out) :: is_priced

      is_priced = .false.
      if (job%layout /= as_grid .or. product(job%extent) > most_vectors*lanes) return
      if (product(job%extent) > 1) then
         call price_several(job, int(job%extent(1)), int(job%extent(2)), is_priced)
      else if (are_scalars_usual(job, all_inputs=.true.)) then
         call price_one(job, is_priced)
      end if
   end subroutine price_small

   subroutine price_several(job, m, n, is_priced)
      type(request), intent(in) :: job
      integer, value :: m, n
      logical, intent(out) :: is_priced

      is_priced = suits_columns(job, m, n) .or. suits_packing(m, n)
      if (is_priced) is_priced = is_grid_usual(job, [1_int64, 1_int64], job%extent)
      if (.not. is_priced) return

      if (suits_columns(job, m, n)) then
         call price_by_columns(job, m, n)
      else
         call price_packed(job, m, n, is_priced)
      end if
   end subroutine price_several

   ! The columns must nearly fill their narrow vectors. If there are many, only the Greeks repay a
   ! vector of terms for each.
   pure logical function suits_columns(job, m, n)
      type(request), intent(in) :: job
      integer, value :: m, n

      suits_columns = is_narrow .and. job%stride(1) == 1 .and. m >= lanes .and. n > 1 &
         .and. 4*vectors_for(m)*n <= 5*vectors_for(m*n) .and. (n <= m .or. job%greeks /= 0)
   end function suits_columns

   ! Packed options share no terms. That pays if it saves a third of the vectors, unless the grid
   ! engine would prepare its expiries a vector at a time. Narrow vectors save as much by
   ! themselves.
   pure logical function suits_packing(m, n)
      integer, value :: m, n

      suits_packing = m*n <= lanes .or. (is_narrow .and. max(m, n) <= 2*lanes) &
         .or. (m >= n .and. 3*vectors_for(m*n) <= 2*vectors_for(m)*n)
   end function suits_packing

   pure integer function vectors_for(options)
      integer, value :: options

      vectors_for = (options + lanes - 1)/lanes
   end function vectors_for

   ! Where there is no s30_lone_engine. Packing one option would add a tenth to such a call.
   subroutine price_one(job, is_tame)
      type(request), intent(in) :: job
      logical, intent(out) :: is_tame
      type(run), parameter :: lone = run(length=1)
      type(strike_terms) :: strike(1)
      type(expiry_terms) :: expiry(1)
      real(dp) :: inputs(lanes, input_count), wild(lanes), wildest(lanes)
      real(dp) :: spare(spare_length, output_count)

      call load_corner(job, inputs)
      call prepare(.true., .true., 1, inputs, job%greeks /= 0, strike, expiry)
      call sweep(job, lone, inputs, strike, expiry, wild, wildest, 0_int64, spare)
      call store_option(job, spare(1, :), 1_int64)
      is_tame = .not. flags_options .or. sum(wildest) <= tame
   end subroutine price_one

   ! Lays the lines end to end in the order of the outputs, like the rows of a book.
   subroutine price_packed(job, m, n, is_tame)
      type(request), intent(in) :: job
      integer, value :: m, n
      logical, intent(out) :: is_tame
      type(strike_terms) :: strike(most_vectors)
      type(expiry_terms) :: expiry(most_vectors)
      real(dp) :: inputs(lanes, input_count, most_vectors), wild(lanes, most_vectors)
      real(dp) :: wildest(lanes), spare(0:spare_length - 1, output_count)
      integer, dimension(0:spare_length + lanes - 1) :: rows, columns
      type(run) :: options
      integer(int64) :: direct
      integer :: v, k

      call list_in_order(job%stride(1) == 1, m, n, rows, columns)
      options = run(m*n, 1, 1, vectors_for(m*n) - 1, 1, 1, 1)
      ! Outputs with no gaps take whole vectors, and the last overlaps the one before to be full.
      direct = 0
      if (m*n >= lanes .and. (m - 1)*job%stride(1) + (n - 1)*job%stride(2) == m*n - 1) then
         options%last_start = m*n - lanes
         direct = m*n
      end if
      do v = 0, int(options%last)
         k = int(min(int(v*lanes, int64), options%last_start))
         call load_corner(job, inputs(:, :, v + 1))
         if (m > 1) call load_lanes(job, 1, rows(k:), inputs(:, :, v + 1))
         if (n > 1) call load_lanes(job, 2, columns(k:), inputs(:, :, v + 1))
      end do

      call prepare(.true., .true., vectors_for(m*n), inputs, job%greeks /= 0, strike, expiry)
      call sweep(job, options, inputs, strike, expiry, wild, wildest, direct, spare)
      do k = int(direct), m*n - 1
         call store_option(job, spare(k, :), &
            1 + (rows(k) - 1)*job%stride(1) + (columns(k) - 1)*job%stride(2))
      end do
      is_tame = .not. flags_options .or. sum(wildest) <= tame
   end subroutine price_packed

   ! The row and the column of each option. The first option follows again, to fill spare lanes.
   pure subroutine list_in_order(is_by_columns, m, n, rows, columns)
      logical, value :: is_by_columns
      integer, value :: m, n
      integer, dimension(0:m*n + lanes - 1), intent(out) :: rows, columns
      integer :: along, line, k

      along = 1
      line = 1
      do k = 0, m*n - 1
         rows(k) = merge(along, line, is_by_columns)
         columns(k) = merge(line, along, is_by_columns)
         along = along + 1
         if (along <= merge(m, n, is_by_columns)) cycle
         along = 1
         line = line + 1
      end do
      rows(m*n:m*n + lanes - 1) = 1
      columns(m*n:m*n + lanes - 1) = 1
   end subroutine list_in_order

   ! For columns that nearly fill their vectors. All the terms are prepared before any option is
   ! priced, so that the processor can overlap their square roots and divisions.
   subroutine price_by_columns(job, m, n)
      type(request), intent(in) :: job
      integer, value :: m, n
      type(strike_terms) :: strike(most_vectors)
      type(expiry_terms) :: expiry(most_vectors)
      real(dp) :: inputs(lanes, input_count, most_vectors), wild(lanes, most_vectors)
      real(dp) :: wildest(lanes), spare(0:spare_length - 1, output_count)
      type(run) :: column
      integer :: v

      ! Vector v serves both the v-th vector of strikes and the v-th expiry.
      do v = 1, max(vectors_for(m), n)
         call load_corner(job, inputs(:, :, v))
         call load_point(job, 1_int64, int(min(v, n), int64), inputs(:, :, v))
         call load_stretch(job, 1, int(min(v*lanes, m) - lanes + 1, int64), lanes, inputs(:, :, v))
      end do
      call prepare(.true., .false., vectors_for(m), inputs, job%greeks /= 0, strike, expiry)
      call prepare(.false., .true., n, inputs, job%greeks /= 0, strike, expiry)

      column = run(length=m, last=vectors_for(m) - 1, strike_step=1, last_start=m - lanes)
      do v = 1, n
         column%first = 1 + (v - 1)*job%stride(2)
         call sweep(job, column, inputs, strike, expiry(v), wild, wildest, column%length, spare)
      end do
   end subroutine price_by_columns
end module s30_small_engine
