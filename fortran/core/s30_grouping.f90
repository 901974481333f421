! Prices a book in an order that puts together the rows which share work. Heston's rows of one
! expiry and one set of parameters share the nodes of their integral, which take ten times as long
! as a price. A row's bits do not depend on its neighbours, so the order changes only the speed.
module s30_grouping
   use, intrinsic :: iso_c_binding, only: c_associated, c_f_pointer, c_loc
   use s30_host, only: must_stop
   use s30_kinds, only: dp, int8, int64
   use s30_requests, only: as_check, codes_by_row, most_inputs, most_outputs, reals_by_row, &
      refusal, request
   implicit none
   private
   public :: may_gain_from_grouping, run_grouped

   ! Rows are grouped within a block, and copied a batch at a time. Together they take under 7 MB.
   ! pynag_s30/_books/rows.py hands over a whole block at a time.
   integer(int64), parameter :: block_rows = 2**17, batch_rows = 2**13

   abstract interface
      subroutine runner(job, refused)
         import :: refusal, request
         implicit none
         type(request), intent(in) :: job
         type(refusal), intent(out) :: refused
      end subroutine runner
   end interface

contains

   ! For a book. It can gain only if one of the inputs that its rows would share varies.
   pure logical function may_gain_from_grouping(job)
      type(request), intent(in) :: job
      integer :: k

      may_gain_from_grouping = .false.
      if (job%grouped_by == 0 .or. job%extent(1) <= 2) return
      may_gain_from_grouping = any([(is_a_key(job, k), k=1, most_inputs)])
   end function may_gain_from_grouping

   pure logical function is_a_key(job, k)
      type(request), intent(in) :: job
      integer, value :: k

      is_a_key = btest(job%grouped_by, k - 1) .and. job%inputs(k)%form == reals_by_row
   end function is_a_key

   ! `price_rows` prices a request's rows in the order in which they stand.
   subroutine run_grouped(job, price_rows, refused)
      type(request), intent(in) :: job
      procedure(runner) :: price_rows
      type(refusal), intent(out) :: refused
      integer(int64), allocatable :: order(:)
      type(refusal) :: found
      type(request) :: check
      integer(int64) :: start, last, first

      refused = refusal(huge(refused%row), 0, 0)
      allocate (order(min(block_rows, job%extent(1))))
      do start = 1, job%extent(1), block_rows
         last = min(start + block_rows - 1, job%extent(1))
         order = start - 1 + by_group(keys_of(job, start, last))
         do first = 1, size(order, kind=int64), batch_rows
            if (must_stop() /= 0) return
            call run_batch(job, order(first:min(first + batch_rows - 1, size(order, kind=int64))), &
               price_rows, found)
            refused%misses = refused%misses + found%misses
            if (found%rule /= 0) refused%rule = found%rule
         end do
      end do
      if (refused%rule <= 0) return

      ! The caller is told of the first bad row in its own order.
      check = job
      check%layout = as_check
      call price_rows(check, found)
      refused = refusal(found%row, found%rule, refused%misses)
   end subroutine run_grouped

   ! A hash of the inputs that each row would share. Two groups with one hash only lose some speed.
   function keys_of(job, first, last) result(keys)
      type(request), intent(in) :: job
      integer(int64), value :: first, last
      integer(int64), allocatable :: keys(:)
      integer(int64), pointer, contiguous :: bits(:)
      integer :: k

      allocate (keys(last - first + 1), source=0_int64)
      do k = 1, most_inputs
         if (.not. is_a_key(job, k)) cycle
         call c_f_pointer(job%inputs(k)%address, bits, [last])
         keys = ieor(ishftc(keys, 23), bits(first:))
      end do
   end function keys_of

   ! The places of the keys, with equal ones together. A hash table holds the first place of each
   ! key, and each place leads on to the next that has that key.
   pure function by_group(keys) result(order)
      integer(int64), intent(in) :: keys(:)
      integer(int64), allocatable :: order(:)
      integer, allocatable :: heads(:), next(:)
      integer :: slot, place, done

      allocate (order(size(keys)), next(size(keys)))
      allocate (heads(0:prime_from(2*size(keys)) - 1), source=0)
      do place = size(keys), 1, -1
         slot = int(modulo(keys(place), size(heads, kind=int64)))
         do while (heads(slot) /= 0)
            if (keys(heads(slot)) == keys(place)) exit
            slot = modulo(slot + 1, size(heads))
         end do
         next(place) = heads(slot)
         heads(slot) = place
      end do

      done = 0
      do slot = 0, size(heads) - 1
         place = heads(slot)
         do while (place /= 0)
            done = done + 1
            order(done) = place
            place = next(place)
         end do
      end do
   end function by_group

   ! A table of a prime size spreads out keys that are evenly spaced, as expiries often are.
   pure integer function prime_from(least) result(prime)
      integer, value :: least
      integer :: divisor

      prime = least
      divisor = 2
      do while (divisor**2 <= prime)
         if (mod(prime, divisor) == 0) then
            prime = prime + 1
            divisor = 1
         end if
         divisor = divisor + 1
      end do
   end function prime_from

   ! Prices copies of these rows, and puts each result in its own row. Every output must be a real.
   subroutine run_batch(job, rows, price_rows, refused)
      type(request), intent(in) :: job
      integer(int64), intent(in) :: rows(:)
      procedure(runner) :: price_rows
      type(refusal), intent(out) :: refused
      real(dp), allocatable, target :: inputs(:, :), outputs(:, :)
      integer(int8), allocatable, target :: input_codes(:, :)
      real(dp), pointer, contiguous :: reals(:)
      integer(int8), pointer, contiguous :: codes(:)
      type(request) :: batch
      integer :: k, i

      allocate (inputs(size(rows), most_inputs), input_codes(size(rows), most_inputs))
      allocate (outputs(size(rows), most_outputs))
      batch = job
      batch%extent(1) = size(rows)
      do k = 1, most_inputs
         if (job%inputs(k)%form == reals_by_row) then
            call c_f_pointer(job%inputs(k)%address, reals, [job%extent(1)])
            inputs(:, k) = reals(rows)
            batch%inputs(k)%address = c_loc(inputs(1, k))
         else if (job%inputs(k)%form == codes_by_row) then
            call c_f_pointer(job%inputs(k)%address, codes, [job%extent(1)])
            input_codes(:, k) = codes(rows)
            batch%inputs(k)%address = c_loc(input_codes(1, k))
         end if
      end do
      do k = 1, most_outputs
         if (c_associated(job%outputs(k))) batch%outputs(k) = c_loc(outputs(1, k))
      end do

      call price_rows(batch, refused)
      if (refused%rule < 0) return  ! nothing was priced
      do k = 1, most_outputs
         if (.not. c_associated(job%outputs(k))) cycle
         call c_f_pointer(job%outputs(k), reals, [job%extent(1)])
         do i = 1, size(rows)
            reals(rows(i)) = outputs(i, k)
         end do
      end do
   end subroutine run_batch
end module s30_grouping
